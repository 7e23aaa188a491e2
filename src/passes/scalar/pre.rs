//! Partial-redundancy elimination by lazy code motion (Knoop, Rüthing and Steffen; Dragon Book,
//! section 9.5).
//!
//! An expression is computed into a temporary as late as it can be, among the places that make its
//! other computations redundant. No path computes it more often than before, or where it did not.

use std::collections::BTreeMap;

use crate::analysis::lazy_code_motion::{Motion, Place};
use crate::index::Lists;
use crate::ir::{Block, BlockId, Function, Instruction, Operand, Rvalue, Statement, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;
use crate::passes::rewrite::edits::Edits;
use crate::syntax::expression;

/// What is computed on each edge, from a block or from ENTRY.
type OnEdges = BTreeMap<(Option<BlockId>, BlockId), Vec<Statement>>;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze_memory(function);
    let motion = Motion::within_budget(&analyzer, context.callees);
    let count = motion.expressions.len();
    let mut insertions = Vec::new();
    for (node, &place) in motion.places.enumerate() {
        insertions.extend(motion.inserted(node).iter_ones().map(|at| (at, place)));
    }
    let insertions = Lists::group(count, insertions.iter().copied());
    let replaced = motion.computations.iter().filter(|it| motion.is_replaced(it.1, it.2));
    let replaced = Lists::group(count, replaced.map(|&(point, _, at)| (at, point)));

    let mut edits = Edits::default();
    let mut on_edges = OnEdges::new();
    let mut budget = Budget::of(function);
    for (at, &value) in motion.expressions.iter().enumerate() {
        let Some(&first) = replaced[at].first() else { continue };
        if !budget.take(insertions[at].len()) {
            context.remark(function, first, || "is kept: moving it takes too much code".into());
            continue;
        }
        let targets = replaced[at].iter().filter_map(|&it| function[it].instruction.writes());
        let type_set = context.types.of_any(targets.map(Operand::from));
        let temporary = edits.fresh(function, context, "t", type_set);
        let Statement { instruction, span, .. } = &function[first];
        let ty = instruction.declared_type();
        let computation = Statement::assignment(temporary, ty, value.clone(), *span);
        for &place in &insertions[at] {
            match place {
                Place::Piece(point) if !function.blocks[point.block].statements.is_empty() => {
                    edits.insert_before(point, computation.instruction.clone());
                }
                // An empty block has one way out, so its end is as good as its top.
                Place::Piece(point) => {
                    let to = function.blocks[point.block].falls_to.block();
                    let edge = to.map(|to| on_edges.entry((Some(point.block), to)).or_default());
                    edge.into_iter().for_each(|code| code.push(computation.clone()));
                }
                Place::Edge(from, to) => {
                    on_edges.entry((from, to)).or_default().push(computation.clone());
                }
            }
        }
        for &point in &replaced[at] {
            edits.set_value(function, point, Rvalue::Copy(temporary.into()));
            let name = edits.name(function, temporary);
            context.remark(function, point, || {
                let value = expression(function, value);
                format!("reads {name}, which is given {value} once on every path that leads here")
            });
        }
    }
    let changed = edits.apply(function);
    put_on_edges(function, on_edges);
    Ok(changed)
}

fn put_on_edges(function: &mut Function, on_edges: OnEdges) {
    let mut new_blocks = Vec::new();
    for ((from, to), code) in on_edges {
        let (head, span) = (Target::Block(to), function.blocks[to].span);
        let Some(from) = from else {
            new_blocks.push((head, Block::new(code, head, span)));
            continue;
        };
        let own = Target::Block(BlockId::new(function.blocks.len() + new_blocks.len()));
        let next = function.next(from);
        let tail = &mut function.blocks[from];
        if matches!(tail.jump(), None | Some(Instruction::Goto(_))) {
            tail.append(code);
        } else {
            tail.retarget(|target| if target == head { own } else { target });
            new_blocks.push((next, Block::new(code, head, span)));
        }
    }
    function.insert_blocks(new_blocks);
}
