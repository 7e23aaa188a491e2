//! A toy function may return a value on some paths only, and a call may drop it. In Bril a function
//! has a result always or never, and `main` never.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{TypeSet, Types};
use crate::ir::{Function, Instruction, Program, Target};

pub(super) enum Returns {
    Nothing,
    Value(TypeSet),
    /// Neither would keep every run, and why.
    Either(&'static str),
}

pub(super) fn of<'p>(program: &'p Program, types: &[Types]) -> FxHashMap<&'p str, Returns> {
    let mut used = FxHashSet::default();
    let mut dropped = FxHashSet::default();
    for instruction in program.functions.iter().flat_map(Function::instructions) {
        let calls = if instruction.writes().is_some() { &mut used } else { &mut dropped };
        calls.extend(instruction.call().map(|call| &call.callee));
    }
    let returns = |(function, types): (&'p Function, &Types)| {
        let name = &function.name;
        let may_be_absent = dropped.contains(name) && may_return_nothing(function);
        let returns = match (used.contains(name), name == "main") {
            _ if types.result == TypeSet::NONE => Returns::Nothing,
            (true, true) => Returns::Either("is used, but Bril's `main` cannot have a result"),
            (true, false) if may_be_absent => {
                Returns::Either("is used, but the function may also return nothing")
            }
            (false, is_main) if is_main || may_be_absent => Returns::Nothing,
            _ => Returns::Value(types.result),
        };
        (name.as_str(), returns)
    };
    program.functions.iter().zip(types).map(returns).collect()
}

fn may_return_nothing(function: &Function) -> bool {
    let unreachable: FxHashSet<_> = function.unreachable_blocks().collect();
    function.blocks.enumerate().any(|(id, block)| {
        !matches!(block.jump(), Some(Instruction::Return(Some(_))))
            && block.successors().any(|target| target == Target::Exit)
            && !unreachable.contains(&id)
    })
}
