//! Strength reduction (Aho, Sethi and Ullman).
//!
//! For a derived variable with the triple (i, c, d), a new variable s is set to c × i + d in the
//! preheader, and gains c × n after each `i = i + n`. The derived variable then copies s. Arithmetic
//! wraps and so is a ring: s equals c × i + d exactly, overflow or not.
//!
//! `selection` chooses the variables to reduce, and `trial` decides for `-O` whether that pays.

mod selection;
pub(in crate::passes) mod trial;

use rustc_hash::FxHashMap;

use self::selection::{Selection, Selector};
use crate::analysis::induction::{Induction, Inductions, Triple};
use crate::analysis::{Constants, TypeSet};
use crate::ir::{Function, Instruction, Operand, Operator, Rvalue, Value, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::formulas::Code;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    Ok(reduce_chains(function, context)? | reduce_triples(function, context)?)
}

/// Reduces the ends of the chains that have a variable for a factor, or that give an address.
pub(in crate::passes) fn reduce_chains(
    function: &mut Function,
    context: &mut PassContext<'_>,
) -> Outcome {
    Ok(reduce(function, context, Selection::Chains))
}

/// Reduces each variable whose triple has only numbers, as the book does.
fn reduce_triples(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    Ok(reduce(function, context, Selection::Triples))
}

fn reduce(function: &mut Function, context: &mut PassContext<'_>, selection: Selection) -> bool {
    let analyzer = context.analyze(function);
    let mut loops = context.loops(&analyzer);
    loops.retain(|&id| context.may_touch(&analyzer, id));
    if loops.is_empty() {
        return false;
    }
    let (constants, types) = (Constants::new(&analyzer), context.types.clone());
    let inductions = Inductions::new(&constants, &types);
    let mut selector = Selector::new(&inductions);
    let mut edits = Edits::default();
    // Outer loops come first: a variable that is derived in several is then set up only once.
    for id in loops {
        let induction = inductions.of(id);
        let groups = selector.choose(selection, &induction, context, &edits);
        let mut reducer =
            Reducer { inductions: &inductions, induction, reduced: FxHashMap::default() };
        groups.iter().for_each(|group| reducer.reduce(group, context, &mut edits));
    }
    edits.apply(function)
}

/// Strength reduction in one loop.
struct Reducer<'a> {
    inductions: &'a Inductions<'a>,
    induction: Induction,
    /// The new variable of each triple. Derived variables with equal triples share one.
    reduced: FxHashMap<Triple, Variable>,
}

impl Reducer<'_> {
    /// The variables of one `group` share whatever their triples have in common.
    fn reduce(&mut self, group: &[Variable], context: &mut PassContext<'_>, edits: &mut Edits) {
        let analyzer = self.inductions.constants.analyzer;
        let function = analyzer.function;
        let span = function[self.induction.derived[&group[0]].point].span;
        let mut code = edits.code(function, context.types, span);
        let mut steps = Vec::new();
        for &variable in group {
            let triple = self.induction.derived[&variable].triple;
            if !self.reduced.contains_key(&triple) {
                let (s, factor) = self.initialise(&mut code, variable);
                self.reduced.insert(triple, s);
                for update in &self.induction.basic[&triple.variable] {
                    let size = code.binary(Operator::Mul, factor, Operand::int(update.step));
                    steps.push((update.point, self.step(&mut code, variable, s, size)));
                }
            }
        }
        let statements = code.into_statements();
        edits.preheader(analyzer, self.induction.id).extend(statements);
        steps.into_iter().for_each(|(update, step)| edits.insert_after(update, step));

        for variable in group {
            let derived = self.induction.derived[variable];
            let s = self.reduced[&derived.triple];
            edits.set_value(function, derived.point, Rvalue::Copy(s.into()));
            let (s, i) = (edits.name(function, s), &function.variables[derived.triple.variable]);
            context.remark(function, derived.point, || {
                let triple = self.induction.triple_text(function, derived.triple);
                format!(
                    "becomes a copy of the new variable {s}, which has the triple {triple} and is \
                     updated whenever {i} is updated"
                )
            });
        }
    }

    /// Writes s = c × i + d for the triple of `variable`. Returns s, and an operand that holds c.
    fn initialise(&mut self, code: &mut Code<'_>, variable: Variable) -> (Variable, Operand) {
        let constants = self.inductions.constants;
        let derived = self.induction.derived[&variable];
        let Triple { variable: i, c, d } = derived.triple;
        let start = constants.int_on_entry(self.induction.id, i).map_or(i.into(), Operand::int);
        let (base, offset) =
            self.inductions.split_address(&mut self.induction.formulas, d).unwrap_or((None, d));
        let [c, offset] =
            [c, offset].map(|formula| code.formula(&self.induction.formulas, formula));
        let mut value = code.linear(c, start, offset);
        if let Some(base) = base {
            value = match code.operand(value) {
                Operand::Literal(Value::Int(0)) => Rvalue::Copy(base.into()),
                offset => self.sum(variable, base, offset),
            };
        }
        let type_set = if self.is_address(variable) { TypeSet::POINTER } else { TypeSet::INT };
        let ty = constants.analyzer.function[derived.point].instruction.declared_type();
        (code.define("s", (type_set, ty), value), c)
    }

    /// s = s + `size`, where s stands in for `variable`.
    fn step(
        &self,
        code: &mut Code<'_>,
        variable: Variable,
        s: Variable,
        size: Operand,
    ) -> Instruction {
        let function = self.inductions.constants.analyzer.function;
        let value = match size {
            Operand::Literal(Value::Int(size @ ..0)) if !self.is_address(variable) => {
                let size = code.invariant(Operand::int(size.wrapping_neg()));
                Rvalue::Binary(function.language.on_ints(Operator::Sub), s.into(), size)
            }
            _ => self.sum(variable, s, code.invariant(size)),
        };
        let ty = function[self.induction.derived[&variable].point].instruction.declared_type();
        Instruction::Assign { target: s, ty, value }
    }

    /// `left` + `right`, by the addition that suits the type of `variable`.
    fn sum(&self, variable: Variable, left: Variable, right: Operand) -> Rvalue {
        let add = self.inductions.types.addition(variable);
        Rvalue::Binary(add, left.into(), right)
    }

    fn is_address(&self, variable: Variable) -> bool {
        self.inductions.types.variables[variable] == TypeSet::POINTER
    }
}
