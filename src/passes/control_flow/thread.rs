//! Jump threading: where the way into a branch settles its test, that way gets its own copy of the
//! statements before the branch, and goes straight to the arm that will be taken.

use crate::analysis::Constants;
use crate::analysis::constants::PathConstants;
use crate::ir::{Block, BlockId, Function, Instruction, Point, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;

/// How many statements and blocks one way may pass.
const LONGEST_WAY: usize = 24;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let is_join = |block| analyzer.predecessors(block).len() > 1;
    if !analyzer.reachable_blocks().any(is_join) {
        return Ok(false);
    }
    let constants = Constants::conditional(&analyzer, context.types);
    let mut budget = Budget::of(function);
    let mut ways = Vec::new();
    for from in analyzer.reachable_blocks() {
        let successors = || function.blocks[from].successors();
        let [first, second] = [0, 1].map(|n| successors().nth(n));
        let is_choice = matches!(function.blocks[from].jump(), Some(Instruction::Choose(_)));
        if first == second || is_choice || !successors().filter_map(Target::block).any(is_join) {
            continue;
        }
        let taken =
            successors().filter_map(Target::block).filter(|&to| constants.can_take(from, to));
        for to in taken.filter(|&to| is_join(to)) {
            let Some((way, branch)) = follow(&constants, from, to) else { continue };
            if budget.take(way.statements.len() + 1) {
                let line = function.blocks[from].statements.last().map_or(0, |it| it.span.line);
                context.remark(function, branch, || {
                    format!(
                        "is bypassed on the path from line {line}: on that path, the outcome of \
                         the test is known"
                    )
                });
                ways.push((from, Target::Block(to), way));
            }
        }
    }
    let mut copies = Vec::new();
    // Both arms of a branch are redirected at once, since one may now lead where the other did.
    for own in ways.chunk_by(|a, b| a.0 == b.0) {
        let from = own[0].0;
        let mut moves = Vec::new();
        for (_, old, way) in own {
            if way.statements.is_empty() {
                moves.push((*old, way.falls_to));
            } else {
                moves.push((
                    *old,
                    Target::Block(BlockId::new(function.blocks.len() + copies.len())),
                ));
                copies.push((function.next(from), way.clone()));
            }
        }
        function.blocks[from].absorb_goto();
        function.blocks[from]
            .retarget(|to| moves.iter().find(|it| it.0 == to).map_or(to, |it| it.1));
    }
    function.insert_blocks(copies);
    Ok(!ways.is_empty())
}

/// The statements from `start` up to the last branch that is settled, and that branch. A way may
/// not end inside a loop whose header it has passed, or the loop would have a second entry.
fn follow(constants: &Constants<'_>, from: BlockId, start: BlockId) -> Option<(Block, Point)> {
    let analyzer = constants.analyzer;
    let (function, loops) = (analyzer.function, analyzer.loops());
    let on_edge = |variable| constants.on_edge(from, start, variable).constant();
    let mut known = PathConstants::new(analyzer.aliases(), on_edge);
    let (mut passed, mut size, mut best) = (Vec::new(), 0, None);
    let mut next = Target::Block(start);
    while let Some(id) = next.block().filter(|id| !passed.contains(id)) {
        let block = &function.blocks[id];
        size += block.statements.len().max(1);
        if size > LONGEST_WAY {
            break;
        }
        block.statements.iter().for_each(|statement| _ = known.execute(&statement.instruction));
        let Some(only) = block.only_successor(|test| known.evaluate(test)) else { break };
        passed.push(id);
        next = only;
        let mut entered = passed.iter().filter_map(|&block| loops.headed_by(block));
        let is_inside = entered.any(|id| only.block().is_some_and(|to| loops.contains(id, to)));
        if matches!(block.jump(), Some(Instruction::Branch { .. })) && !is_inside {
            best =
                Some((passed.len(), only, Point { block: id, index: block.statements.len() - 1 }));
        }
    }
    let (length, end, branch) = best?;
    let statements = passed[..length].iter().flat_map(|&id| &function.blocks[id].statements);
    let statements = statements.filter(|it| !it.instruction.ends_block()).cloned().collect();
    Some((Block::new(statements, end, function.blocks[start].span), branch))
}
