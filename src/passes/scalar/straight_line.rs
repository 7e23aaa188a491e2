//! Straight-line strength reduction: after `p = a + i`, the statements `j = i + 1; q = a + j` can be
//! `q = p + 1`. Often nothing needs j then. Unrolling leaves such code in each copy of a loop's body.

use rustc_hash::FxHashMap;

use crate::analysis::formulas::Affine;
use crate::analysis::ssa::Version;
use crate::analysis::{Constants, TypeSet};
use crate::index::IndexVec;
use crate::ir::{Function, Operand, Operator, Point, Rvalue, Value, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::literals::has_literal;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let constants = Constants::new(&analyzer);
    let ssa = &constants.ssa;
    if !ssa.is_complete {
        return Ok(false);
    }
    let mut assignments = IndexVec::filled(0, function.variables.count());
    function.assignments().for_each(|(_, variable)| assignments[variable] += 1);
    let types = context.types.clone();
    let is = |variable: Variable, type_set: TypeSet| {
        types.variables[variable] == type_set && !analyzer.aliases().is_scalar_in_memory(variable)
    };

    // The latest sum of each base and index, and the variable that holds it for good.
    let mut sums = FxHashMap::<(Version, Version), (Point, Variable)>::default();
    let mut edits = Edits::default();
    let blocks = analyzer.search().order.iter();
    for (point, statement) in blocks.flat_map(|&block| function.statements_of(block)) {
        let Some((
            target,
            &Rvalue::Binary(binary, Operand::Variable(left), Operand::Variable(right)),
        )) = statement.instruction.assignment()
        else {
            continue;
        };
        let is_sum = |&(base, index): &(Variable, Variable)| {
            binary.operator == Operator::Add
                && is(index, TypeSet::INT)
                && [TypeSet::INT, TypeSet::POINTER]
                    .into_iter()
                    .any(|it| is(base, it) && is(target, it))
                && [base, index].iter().all(|&it| constants.value(point, it.into()).is_none())
        };
        for (base, index) in [(left, right), (right, left)].into_iter().filter(is_sum) {
            if let Some(step) = ssa.sole_definition(point, index)
                && let Some(Affine { variable: old_index, c: 1, d }) = Affine::at(&constants, step)
                && let Some(&(earlier, holder)) =
                    sums.get(&(ssa.at(point, base), ssa.at(step, old_index)))
                && analyzer.precedes(earlier, point)
                && has_literal(function.language, Value::Int(d))
                && !edits.is_changed(point)
            {
                edits.set_value(
                    function,
                    point,
                    Rvalue::Binary(binary, holder.into(), Operand::int(d)),
                );
                context.remark(function, point, || {
                    format!(
                        "is now computed from {}: the two values differ by {d}",
                        &function.variables[holder]
                    )
                });
            }
            if assignments[target] == 1 {
                sums.insert((ssa.at(point, base), ssa.at(point, index)), (point, target));
            }
        }
    }
    Ok(edits.apply(function))
}
