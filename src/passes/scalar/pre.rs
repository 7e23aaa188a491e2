//! Partial-redundancy elimination by lazy code motion (Knoop, Rüthing and Steffen; Dragon Book,
//! section 9.5).
//!
//! An expression is computed into a temporary as late as it can be, among the places that make its
//! other computations redundant. No path computes it more often than before, or where it did not.

use crate::analysis::lazy_code_motion::{Motion, Place};
use crate::index::Lists;
use crate::ir::{Function, Operand, Rvalue, Statement, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;
use crate::passes::rewrite::edges::OnEdges;
use crate::passes::rewrite::edits::Edits;
use crate::syntax::expression;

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
    let mut on_edges = OnEdges::default();
    let mut budget = Budget::of(function);
    for (at, &value) in motion.expressions.iter().enumerate() {
        let Some(&first) = replaced[at].first() else { continue };
        if !budget.take(insertions[at].len()) {
            context.remark(function, first, || {
                "is kept: moving the expression would add too much code".into()
            });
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
                    if let to @ Target::Block(_) = function.blocks[point.block].falls_to {
                        on_edges.code(Some(point.block), to).push(computation.clone());
                    }
                }
                Place::Edge(from, to) => {
                    on_edges.code(from, Target::Block(to)).push(computation.clone());
                }
            }
        }
        for &point in &replaced[at] {
            edits.set_value(function, point, Rvalue::Copy(temporary.into()));
            let name = edits.name(function, temporary);
            context.remark(function, point, || {
                let value = expression(function, value);
                format!(
                    "becomes a copy of {name}: every path to it now computes {name} = {value} once"
                )
            });
        }
    }
    let changed = edits.apply(function);
    on_edges.apply(function);
    Ok(changed)
}
