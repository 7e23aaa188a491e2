//! Constant folding: computes what is known now, applies identities such as `x * 1`, and decides
//! branches on constants. A computation that would fail is left to fail when it runs.

use crate::analysis::Constants;
use crate::analysis::value_numbering::identity;
use crate::ir::{Function, Instruction, Language, Operand, Point, Rvalue, Value};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::literals::has_literal;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let constants = Constants::conditional(&analyzer, context.types);
    let mut edits = Edits::default();
    for (point, _) in function.statements().filter(|(point, _)| constants.can_run(point.block)) {
        fold(function, context, &mut edits, &constants, point);
    }
    Ok(edits.apply(function))
}

fn fold(
    function: &Function,
    context: &mut PassContext<'_>,
    edits: &mut Edits,
    constants: &Constants<'_>,
    point: Point,
) {
    let original = &function[point].instruction;
    let known = |operand| constants.value(point, operand);
    if let Instruction::Branch { condition, when, target } = *original
        && let Some(outcome) =
            condition.as_value().and_then(|test| test.evaluate(known)).map(Value::is_true)
    {
        let block = &function.blocks[point.block];
        match outcome == when {
            true => edits.replace(point, Instruction::Goto(target)),
            false if function.names_both_arms(block) => {
                edits.replace(point, Instruction::Goto(block.falls_to))
            }
            false => edits.delete(point),
        }
        return context.remark(function, point, || {
            format!("no longer needs its test: the test is always {outcome}")
        });
    }
    let literal = |value: Option<Value>| {
        value.filter(|&value| has_literal(function.language, value)).map(Operand::Literal)
    };
    let mut instruction = original.clone();
    let mut reason = "every definition that reaches the operand gives the same constant";
    if let Some((_, value)) = original.assignment() {
        // In Bril a copy of a constant costs the same as the constant, and `gcse` prefers it.
        let is_copy = function.language == Language::Bril && matches!(value, Rvalue::Copy(_));
        if let Some(result) = literal(value.evaluate(known)).filter(|_| !is_copy) {
            instruction.set_value(Rvalue::Copy(result));
            reason = "its operands are constants";
        } else if let Some(operand) = identity(known, context.types, value) {
            instruction.set_value(Rvalue::Copy(operand));
            reason = "a law of algebra, such as x + 0 = x, gives the result";
        }
    }
    if function.language == Language::Tac {
        instruction.visit_operands_mut(|it| *it = literal(known(*it)).unwrap_or(*it));
    }
    if instruction != *original {
        context.remark_on_replacement(function, point, &instruction, reason);
        edits.replace(point, instruction);
    }
}
