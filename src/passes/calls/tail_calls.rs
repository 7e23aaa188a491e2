//! Tail recursion: a function's last call of itself becomes a jump to its start.
//!
//! `return n * f(n - 1)` is no tail call, but the product can be gathered on the way down, in an
//! accumulator that every remaining `return` applies. That takes an operator that is associative
//! and commutative, as integer `+` and `*` are even when they wrap, and the same one at each call.

use rustc_hash::FxHashSet;

use super::arguments::{list_arguments, own_state, takes_its_own_arguments};
use crate::analysis::{Analyzer, TypeSet, Types};
use crate::index::Idx;
use crate::ir::{
    Block, BlockId, Function, Instruction, Operand, Operator, Point, Rvalue, Statement, Target,
    Variable,
};
use crate::passes::manager::{Outcome, PassContext};

/// How many statements and jumps may lie between a call and its `return`.
const LONGEST_TAIL: usize = 16;

/// What happens between a call and the end of the function.
#[derive(Default)]
struct Tail {
    /// The statements that do not need the call, with the accumulator's step among them.
    code: Vec<Statement>,
    /// Where in `code` the result is combined, how, and with what.
    step: Option<(usize, Operator, Operand)>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let name = function.name.clone();
    let is_recursive =
        |instruction: &Instruction| instruction.call().is_some_and(|it| it.callee == name);
    if !function.instructions().any(is_recursive) {
        return Ok(false);
    }
    let listed = list_arguments(function, context, |call| call.callee == name);
    let analyzer = context.analyze(function);
    let leaves_arguments = !function.blocks.iter().all(takes_its_own_arguments);
    let obstacle = own_state(&analyzer);
    let (mut sites, mut family) = (Vec::new(), None);
    for (point, statement) in
        analyzer.reachable_statements().filter(|it| is_recursive(&it.1.instruction))
    {
        let list = statement.instruction.call().and_then(|call| call.arguments_for(function));
        let Some((list, tail)) = list.zip(Tail::after(&analyzer, context.types, point)) else {
            continue;
        };
        let own = tail.step.map(
            |(_, operator, _)| if operator == Operator::Sub { Operator::Add } else { operator },
        );
        let may_halt =
            statement.instruction.call().is_some_and(|call| context.callees.may_halt(call));
        let objection = if obstacle.is_some() {
            obstacle
        } else if leaves_arguments {
            Some("some `param` statements may belong to a later call")
        } else if may_halt && (own.is_some() || !tail.code.is_empty()) {
            Some("the call may stop the program, so the code after the call must not run before it")
        } else if own.is_some() && family.is_some() && own != family {
            Some("another recursive call uses its result with a different operator")
        } else {
            let is_costly =
                context.only_if_profitable && exchanges_too_many(function, list, statement);
            is_costly
                .then_some("copying the arguments to the parameters would cost more than the call")
        };
        context.remark(function, point, || match (objection, own) {
            (Some(reason), _) => format!("is a tail call, but does not become a jump: {reason}"),
            (None, None) => {
                "becomes a jump to the start of the function: nothing is computed after the call"
                    .into()
            }
            (None, Some(_)) => {
                "becomes a jump to the start of the function: a new variable accumulates what was \
                 computed after the call"
                    .into()
            }
        });
        if objection.is_none() {
            family = family.or(own);
            sites.push((point, list.to_vec(), tail));
        }
    }
    if sites.is_empty() {
        return Ok(listed);
    }

    let start = Target::Block(BlockId::new(0));
    let accumulator = family.map(|it| (it, context.fresh_like(function, "acc", TypeSet::INT)));
    for (point, list, tail) in sites {
        let code = jump_code(function, context, point, &list, tail, accumulator.map(|it| it.1));
        let block = &mut function.blocks[point.block];
        block.statements.splice(point.index.., code);
        block.falls_to = start;
    }
    if let Some((operator, accumulator)) = accumulator {
        accumulate(function, operator, accumulator);
    }
    Ok(true)
}

/// Each parameter that is given another's value costs a copy that cannot be merged away.
fn exchanges_too_many(function: &Function, list: &[Operand], call: &Statement) -> bool {
    let is_other_parameter = |(position, argument): &(usize, &Operand)| {
        argument
            .variable()
            .is_some_and(|it| it.index() < function.parameters.len() && it.index() != *position)
    };
    let saved = 1 + usize::from(call.instruction.writes().is_some());
    list.iter().enumerate().filter(is_other_parameter).count() > saved
}

impl Tail {
    /// Follows the one path from the call at `call` to the end, if there is only one.
    fn after(analyzer: &Analyzer<'_>, types: &Types, call: Point) -> Option<Self> {
        let (function, aliases) = (analyzer.function, analyzer.aliases());
        let result = function[call].instruction.writes();
        if result.is_some_and(|it| aliases.is_memory(it)) {
            return None;
        }
        let mut tail = Self::default();
        // The variables that hold the result as it now is, and all that have depended on it.
        let mut carriers = FxHashSet::from_iter(result);
        let mut dependent = carriers.clone();
        let mut at = call.next();
        for _ in 0..LONGEST_TAIL {
            let block = &function.blocks[at.block];
            let statement = block.statements.get(at.index);
            at.index += 1;
            let (target, value) = match statement.map(|it| &it.instruction) {
                Some(Instruction::Assign { target, value, .. }) => (*target, value),
                Some(Instruction::Nop) => continue,
                Some(Instruction::Return(Some(value))) => {
                    return carriers.contains(&value.variable()?).then_some(tail);
                }
                Some(Instruction::Return(None)) => return tail.step.is_none().then_some(tail),
                Some(Instruction::Goto(_)) | None => match block.successors().next()? {
                    Target::Block(block) => {
                        at = Point { block, index: 0 };
                        continue;
                    }
                    Target::Exit => return tail.step.is_none().then_some(tail),
                },
                Some(_) => return None,
            };
            // The call may change memory, and may not return.
            let reads = value.reads();
            if value.can_fail() || reads.iter().chain([&target]).any(|&it| aliases.is_memory(it)) {
                return None;
            }
            let carries =
                |operand: Operand| operand.variable().is_some_and(|it| carriers.contains(&it));
            match *value {
                _ if !reads.iter().any(|it| dependent.contains(it)) => {
                    tail.code.extend(statement.cloned());
                    carriers.remove(&target);
                    dependent.remove(&target);
                    continue;
                }
                Rvalue::Copy(source) if carries(source) => {}
                Rvalue::Binary(binary, left, right) if tail.step.is_none() => {
                    let other = match binary.operator {
                        Operator::Add | Operator::Mul | Operator::Sub if carries(left) => right,
                        Operator::Add | Operator::Mul if carries(right) => left,
                        _ => return None,
                    };
                    let is_exact = types.result == TypeSet::INT
                        && types.is_int(other)
                        && binary.takes_integers();
                    if !is_exact || other.variable().is_some_and(|it| dependent.contains(&it)) {
                        return None;
                    }
                    tail.step = Some((tail.code.len(), binary.operator, other));
                    carriers.clear();
                }
                _ => return None,
            }
            carriers.insert(target);
            dependent.insert(target);
        }
        None
    }
}

/// What replaces the call and the rest of its block. All arguments are read before any parameter
/// is assigned, since one may be another's value.
fn jump_code(
    function: &mut Function,
    context: &mut PassContext<'_>,
    call: Point,
    list: &[Operand],
    mut tail: Tail,
    accumulator: Option<Variable>,
) -> Vec<Statement> {
    let (language, span) = (function.language, function[call].span);
    if let Some(((at, operator, other), accumulator)) = tail.step.zip(accumulator) {
        let value = Rvalue::Binary(language.on_ints(operator), accumulator.into(), other);
        tail.code.insert(at, Statement::assignment(accumulator, language.int_type(), value, span));
    }
    let (mut reads, mut writes) = (Vec::new(), Vec::new());
    for (&(parameter, ty), &argument) in function.parameters.clone().iter().zip(list) {
        let is_kept = !tail.code.iter().any(|it| it.instruction.writes() == Some(parameter));
        if argument == parameter.into() && is_kept {
            continue;
        }
        let name = function.variables[parameter].to_string();
        let next = context.fresh_like(function, &name, context.types.variables[parameter]);
        reads.push(Statement::assignment(next, ty, Rvalue::Copy(argument), span));
        writes.push(Statement::assignment(parameter, ty, Rvalue::Copy(next.into()), span));
    }
    [reads, tail.code, writes].concat()
}

/// Starts the accumulator at the operator's identity, and applies it at each `return`.
fn accumulate(function: &mut Function, operator: Operator, accumulator: Variable) {
    let language = function.language;
    let assign = |value, span| Statement::assignment(accumulator, language.int_type(), value, span);
    for block in function.blocks.iter_mut() {
        if let Some(Statement { instruction: Instruction::Return(Some(result)), span, .. }) =
            block.statements.last_mut()
        {
            let value = std::mem::replace(result, accumulator.into());
            let last = assign(
                Rvalue::Binary(language.on_ints(operator), accumulator.into(), value),
                *span,
            );
            block.statements.insert(block.statements.len() - 1, last);
        }
    }
    let identity = Rvalue::Copy(Operand::int((operator == Operator::Mul).into()));
    let start = Target::Block(BlockId::new(0));
    let entry = Block::new(vec![assign(identity, function.span)], start, function.span);
    function.insert_blocks(vec![(start, entry)]);
}
