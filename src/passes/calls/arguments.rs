//! What the passes that rewrite calls share.

use rustc_hash::FxHashSet;

use crate::analysis::Analyzer;
use crate::index::Idx;
use crate::ir::{
    Arguments, Block, BlockId, Call, Function, Instruction, Language, Rvalue, Statement, Variable,
};
use crate::passes::manager::PassContext;

/// Turns `param x; call f, 1` into `t = x; call f(t)`, for the calls that are `wanted` and have all
/// their `param` statements in their own block. Says whether there were any.
pub(crate) fn list_arguments(
    function: &mut Function,
    context: &mut PassContext<'_>,
    wanted: impl Fn(&Call) -> bool,
) -> bool {
    let is_pushed = function.instructions().any(|it| matches!(it, Instruction::PushParam(_)));
    // Where both forms are used, taking one statement away could change the order for another call.
    if is_pushed && function.instructions().any(|it| matches!(it, Instruction::Param(_))) {
        return false;
    }
    let mut changed = false;
    for block in function.blocks.iter_mut() {
        let mut waiting = Vec::new();
        for index in 0..block.statements.len() {
            let instruction = &block.statements[index].instruction;
            waiting.extend(instruction.passed().map(|value| (index, value)));
            let Some(call @ &Call { arguments: Arguments::Passed(count), .. }) = instruction.call()
            else {
                continue;
            };
            let taken = waiting.split_off(waiting.len().saturating_sub(count));
            if taken.len() < count || !wanted(call) {
                continue;
            }
            let mut list = Vec::new();
            for (at, value) in taken {
                let target = function.variables.fresh("t");
                context.types.variables.push(context.types.of(value));
                block.statements[at].instruction =
                    Instruction::Assign { target, ty: None, value: Rvalue::Copy(value) };
                list.push(target.into());
            }
            if is_pushed {
                list.reverse();
            }
            let call = block.statements[index].instruction.call_mut().expect("it is a call");
            call.arguments = Arguments::Listed(list);
            changed = true;
        }
    }
    changed
}

/// What each call of the function has anew, and running its blocks once more would not give it.
pub(crate) fn own_state(analyzer: &Analyzer<'_>) -> Option<&'static str> {
    let function = analyzer.function;
    if function.language == Language::Bril || function.blocks.is_empty() {
        return None;
    }
    let globals: FxHashSet<_> = function.globals.iter().collect();
    let mut locals = function.variables.all().filter(|variable| !globals.contains(variable));
    if locals.clone().any(|local| analyzer.aliases().is_memory(local)) {
        return Some(
            "each call of the function needs its own array, or its own variable whose address is \
             taken",
        );
    }
    let live = analyzer.live();
    let is_free = |local: Variable| {
        local.index() >= function.parameters.len() && live.holds_entering(BlockId::new(0), local)
    };
    locals
        .any(is_free)
        .then_some("the function may read a variable before it assigns that variable")
}

/// Whether its calls take just what its `param` statements pass, and in that order.
pub(crate) fn takes_its_own_arguments(block: &Block) -> bool {
    let step = |waiting: usize, statement: &Statement| match statement.instruction.call() {
        Some(call) => waiting.checked_sub(call.passed_count()),
        None if matches!(statement.instruction, Instruction::PushParam(_)) => None,
        None => Some(waiting + usize::from(statement.instruction.passed().is_some())),
    };
    block.statements.iter().try_fold(0, step) == Some(0)
}
