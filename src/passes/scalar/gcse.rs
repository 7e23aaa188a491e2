//! Global common subexpressions (Aho, Sethi and Ullman).
//!
//! Where an expression is available, its evaluation becomes a copy: of a variable that still holds
//! the value, if there is one, or else of a new variable that the last evaluation on each path
//! fills. The second way adds copies, so `-O` leaves it out. A call of a pure function counts as
//! an expression for the first way.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::value_numbering::commuted;
use crate::analysis::{Analyzer, Assignments, Availability};
use crate::ir::{Binary, Function, Instruction, Language, Operand, Point, Rvalue};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

/// The searches of one function take this many steps for each block. After that, every evaluation
/// fills the new variable, whether it is a last one or not.
const SEARCH_STEPS: usize = 32;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let reused = reuse_holders(function, context);
    let saved = !context.only_if_profitable && save_in_temporaries(function, context);
    Ok(reused || saved)
}

fn reuse_holders(function: &mut Function, context: &mut PassContext<'_>) -> bool {
    let analyzer = context.analyze_memory(function);
    let PassContext { only_if_profitable, callees, .. } = *context;
    let key = |value: &Rvalue| match *value {
        Rvalue::Binary(binary, left, right) if only_if_profitable => {
            Some(in_order(binary, left, right))
        }
        // Making a constant takes an instruction in Bril, so one is worth sharing there.
        Rvalue::Copy(Operand::Literal(_)) if function.language == Language::Bril => {
            Some(value.clone())
        }
        Rvalue::Call(ref call) => callees.is_pure(call).then(|| value.clone()),
        _ => value.is_expression().then(|| value.clone()),
    };
    // Only what is written twice can be computed twice.
    let mut mentions = FxHashMap::<_, usize>::default();
    for (_, value) in function.instructions().filter_map(Instruction::assignment) {
        key(value).into_iter().for_each(|key| *mentions.entry(key).or_default() += 1);
    }
    mentions.retain(|_, count| *count > 1);
    if mentions.is_empty() {
        return false;
    }
    let key = |value: &Rvalue| key(value).filter(|key| mentions.contains_key(key));
    let held = Assignments::new(&analyzer, |_, value| key(value));
    let mut edits = Edits::default();
    for (point, statement) in analyzer.reachable_statements() {
        let Some((target, value)) = statement.instruction.assignment() else { continue };
        let Some(key) = key(value) else { continue };
        let holders = held.at(point, &key).take(64).filter_map(|(holder, _)| holder.variable());
        let Some(holder) = holders.min_by_key(|&holder| (holder != target, holder)) else {
            continue;
        };
        if holder == target {
            edits.delete(point);
        } else {
            edits.set_value(function, point, Rvalue::Copy(holder.into()));
        }
        let name = &function.variables[holder];
        context.remark(function, point, || {
            format!(
                "is not computed again: the expression is available, and the variable {name} \
                 holds its value"
            )
        });
    }
    edits.apply(function)
}

/// One spelling for `a + b` and `b + a`, and for `a < b` and `b > a`.
fn in_order(binary: Binary, left: Operand, right: Operand) -> Rvalue {
    match commuted(binary).filter(|_| left.variable() > right.variable()) {
        Some(commuted) => Rvalue::Binary(commuted, right, left),
        None => Rvalue::Binary(binary, left, right),
    }
}

fn save_in_temporaries(function: &mut Function, context: &mut PassContext<'_>) -> bool {
    let analyzer = context.analyze_memory(function);
    let expressions = Availability::new(&analyzer);
    // For each expression, its evaluations that are needed and those that are redundant.
    let mut evaluations = IndexMap::<_, [Vec<_>; 2], FxBuildHasher>::default();
    for (point, statement) in analyzer.reachable_statements() {
        if let Some((_, value)) = statement.instruction.assignment() {
            let is_redundant = expressions.is_available(point, value);
            evaluations.entry(value).or_default()[usize::from(is_redundant)].push(point);
        }
    }
    evaluations.retain(|_, [_, redundant]| !redundant.is_empty());
    evaluations.sort_by_key(|_, [_, redundant]| redundant[0]);
    let mut edits = Edits::default();
    let mut steps = SEARCH_STEPS * function.blocks.len();
    for (value, [needed, uses]) in evaluations {
        let targets =
            needed.iter().chain(&uses).filter_map(|&it| function[it].instruction.writes());
        let type_set = context.types.of_any(targets.map(Operand::from));
        let saved = edits.fresh(function, context, "t", type_set);
        let copy = Rvalue::Copy(saved.into());
        for &point in &uses {
            edits.set_value(function, point, copy.clone());
            let name = edits.name(function, saved);
            context.remark(function, point, || {
                format!(
                    "is not computed again: the expression is available, and the new variable \
                     {name} holds its value"
                )
            });
        }
        for point in
            last_evaluations(&analyzer, &expressions, value, uses, &mut steps).unwrap_or(needed)
        {
            if let (Instruction::Assign { target, ty, .. }, false) =
                (&function[point].instruction, edits.is_changed(point))
            {
                edits.replace(
                    point,
                    Instruction::Assign { target: saved, ty: *ty, value: value.clone() },
                );
                edits.insert_after(
                    point,
                    Instruction::Assign { target: *target, ty: *ty, value: copy.clone() },
                );
            }
        }
    }
    edits.apply(function)
}

/// The evaluations that make `value` available at `uses`, found by searching backward.
fn last_evaluations(
    analyzer: &Analyzer<'_>,
    expressions: &Availability<'_>,
    value: &Rvalue,
    uses: Vec<Point>,
    steps: &mut usize,
) -> Option<Vec<Point>> {
    let (mut stack, mut seen, mut found) = (uses, FxHashSet::default(), Vec::new());
    while let Some(point) = stack.pop() {
        *steps = steps.checked_sub(1)?;
        if let Some(evaluation) = expressions.last_mention(point, value) {
            found.push(evaluation);
        } else {
            let unseen =
                analyzer.predecessors(point.block).iter().filter(|&&block| seen.insert(block));
            stack.extend(unseen.map(|&block| analyzer.function.end_of(block)));
        }
    }
    Some(found)
}
