//! Sinking: an assignment that only one arm of a branch needs moves into that arm.

use rustc_hash::FxHashSet;

use crate::ir::{Function, Instruction, Point, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    if function.blocks.len() < 2 {
        return Ok(false);
    }
    let (live, aliases) = (analyzer.live(), analyzer.aliases());
    let mut edits = Edits::default();
    for block in analyzer.reachable_blocks() {
        let Some(&Instruction::Branch { target, .. }) = function.blocks[block].jump() else {
            continue;
        };
        let arms = [target, function.blocks[block].falls_to].map(Target::block);
        // What the statements that stay behind read and write, and what those that go to each arm read.
        let (mut read, mut written) = (FxHashSet::default(), FxHashSet::default());
        let mut needed = [FxHashSet::default(), FxHashSet::default()];
        let mut moved = Vec::new();
        for (point, statement) in function.statements_of(block).rev() {
            let instruction = &statement.instruction;
            let reads = instruction.reads();
            let arm = instruction.assignment().and_then(|(variable, value)| {
                let is_free_to_move = value.is_pure()
                    && value.address().is_none()
                    && !read.contains(&variable)
                    && !reads
                        .iter()
                        .chain([&variable])
                        .any(|it| written.contains(it) || aliases.is_memory(*it));
                let needs = |arm: usize| {
                    needed[arm].contains(&variable)
                        || arms[arm].is_some_and(|to| live.holds_entering(to, variable))
                };
                let arm = (0..2).find(|&arm| is_free_to_move && needs(arm) && !needs(1 - arm))?;
                let to = arms[arm]
                    .filter(|&to| to.index() > 0 && analyzer.predecessors(to).len() == 1)?;
                (!function.blocks[to].statements.is_empty()).then_some((arm, to))
            });
            match arm {
                Some((arm, to)) => {
                    needed[arm].extend(reads);
                    moved.push((point, to));
                }
                None => {
                    read.extend(reads);
                    written.extend(instruction.writes());
                }
            }
        }
        for (point, to) in moved.into_iter().rev() {
            edits.delete(point);
            edits.insert_before(Point { block: to, index: 0 }, function[point].instruction.clone());
            context.remark(function, point, || {
                "moves into one arm of the branch: only that arm needs its value".into()
            });
        }
    }
    Ok(edits.apply(function))
}
