//! Induction-variable elimination (Aho, Sethi and Ullman).
//!
//! If a loop uses the counter i only in tests, and s = c × i + d moves in step with it, then
//! `i < x` becomes `s < c × x + d` and i can go. For a negative c the comparison is mirrored, not
//! complemented: `<` becomes `>`, and `==` stays. Unlike strength reduction this is wrong if either
//! side wraps, so that must be ruled out, or assumed.

mod counters;
mod lockstep;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use self::counters::{Bound, Counters, Facts, Test};
use self::lockstep::Lockstep;
use crate::analysis::formulas::Affine;
use crate::analysis::induction::Inductions;
use crate::analysis::{Analyzer, Constants};
use crate::graph::LoopId;
use crate::ir::{Condition, Function, Instruction, Operand, Operator, Rvalue, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::formulas::Code;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let ids = context.loops(&analyzer);
    if ids.is_empty() {
        return Ok(false);
    }
    let (constants, types) = (Constants::new(&analyzer), context.types.clone());
    let inductions = Inductions::new(&constants, &types);
    let facts = Facts {
        inductions: &inductions,
        constants: &constants,
        loops: &ids,
        ranges: OnceCell::new(),
        defined: analyzer.defined(),
        assume_no_overflow: context.options.assume_no_overflow,
    };
    let mut edits = Edits::default();
    // The updates of the variables that tests now rely on.
    let mut pinned = FxHashSet::default();
    for &id in &ids {
        if !context.may_touch(&analyzer, id) {
            continue;
        }
        let induction = &inductions.of(id);
        let counters = Counters::new(&facts, induction);
        for (&counter, updates) in &induction.basic {
            let is_settled =
                updates.iter().any(|it| edits.is_changed(it.point) || pinned.contains(&it.point));
            let Some(tests) = counters.tests.get(&counter).filter(|_| !is_settled) else {
                continue;
            };
            let tests: Vec<_> =
                tests.iter().copied().filter(|it| !edits.is_changed(it.point)).collect();
            if !tests.is_empty() {
                let (lockstep, bounds) = match counters.plan(counter, &tests, &edits) {
                    Ok(plan) => plan,
                    Err(objection) => {
                        context
                            .remark(function, tests[0].point, || format!("is kept: {objection}"));
                        continue;
                    }
                };
                for (test, bound) in tests.into_iter().zip(bounds) {
                    let other = if let Bound::Partner(it) = bound { Some(it) } else { None };
                    let partners = other.into_iter().chain([lockstep.partner]);
                    pinned.extend(partners.flat_map(|it| &induction.basic[&it]).map(|it| it.point));
                    let rewriting = Rewriting { id: induction.id, counter, lockstep };
                    rewriting.test(&analyzer, context, &mut edits, test, &bound);
                }
            }
            let is_live_after = counters.is_live_after(counter);
            for update in updates {
                if is_live_after {
                    context.remark(function, update.point, || {
                        "is kept: the counter is live after the loop".into()
                    });
                } else {
                    edits.delete(update.point);
                    context.remark(function, update.point, || {
                        "is deleted: nothing uses the counter any more".into()
                    });
                }
            }
        }
    }
    Ok(edits.apply(function))
}

/// The replacement of one counter by its partner.
struct Rewriting {
    id: LoopId,
    counter: Variable,
    lockstep: Lockstep,
}

impl Rewriting {
    fn test(
        &self,
        analyzer: &Analyzer<'_>,
        context: &mut PassContext<'_>,
        edits: &mut Edits,
        test: Test,
        bound: &Bound,
    ) {
        let (function, Lockstep { partner, c, d }) = (analyzer.function, self.lockstep);
        let mut code = edits.code(function, context.types, function[test.point].span);
        let scaled = self.scaled_bound(&mut code, bound);
        let statements = code.into_statements();
        if !statements.is_empty() {
            edits.preheader(analyzer, self.id).extend(statements);
        }
        let mut instruction = function[test.point].instruction.clone();
        if let Instruction::Branch { condition: Condition::Compare(binary, left, right), .. }
        | Instruction::Assign { value: Rvalue::Binary(binary, left, right), .. } =
            &mut instruction
        {
            binary.operator = if c < 0 { binary.operator.mirrored() } else { binary.operator };
            (*left, *right) = match *left == self.counter.into() {
                true => (partner.into(), scaled),
                false => (scaled, partner.into()),
            };
        }
        edits.replace(test.point, instruction);
        context.remark(function, test.point, || {
            let (s, i) = (&function.variables[partner], &function.variables[self.counter]);
            let offset = d.map_or("an invariant".into(), |d| d.to_string());
            format!(
                "now tests {s} in place of {i}: {s} = {c} * {i} + {offset} holds throughout the \
                 loop"
            )
        });
    }

    /// Writes c × bound + d, for the preheader.
    fn scaled_bound(&self, code: &mut Code<'_>, bound: &Bound) -> Operand {
        let Lockstep { partner, c, d } = self.lockstep;
        let scale = |number: i64| number.wrapping_mul(c).wrapping_add(d.unwrap_or(0));
        let mut scaled = match *bound {
            Bound::Partner(other) => other.into(),
            Bound::Constant(number) => Operand::int(scale(number)),
            Bound::Invariant(Affine { variable, c: factor, d: addend }) => {
                let [factor, addend] = [factor.wrapping_mul(c), scale(addend)].map(Operand::int);
                let value = code.linear(factor, variable.into(), addend);
                code.operand(value)
            }
        };
        if d.is_none() {
            // On entry, d = s − c × i.
            let product = code.binary(Operator::Mul, Operand::int(c), self.counter.into());
            let offset = code.binary(Operator::Sub, partner.into(), product);
            scaled = code.binary(Operator::Add, scaled, offset);
        }
        code.invariant(scaled)
    }
}
