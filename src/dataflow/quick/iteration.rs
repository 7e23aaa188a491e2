//! The iterative solver on flat rows, so that regions and iteration can be compared on equal terms.

use super::order::{Order, Position};
use super::rows::{Matrix, combine_into};
use crate::dataflow::fact_set::FactSet;
use crate::dataflow::framework::Meet;
use crate::dataflow::solution::{Flow, Values};
use crate::dataflow::worklist::Worklist;
use crate::index::{Idx, IndexVec, Lists};

/// Each position has two rows, which are updated in place until no OUT changes.
pub(in crate::dataflow) fn solve(
    order: &Order,
    matrix: Matrix<'_>,
    boundary: FactSet,
) -> Values<FactSet> {
    let Matrix { words, width, meet, changes, ends: [top, _] } = matrix;
    let first = words.len() / width;
    let input = |position: Position| first + 2 * position.index();
    let output = |position: Position| input(position) + 1;
    let span = |row: usize| row * width..(row + 1) * width;
    for row in 0..2 * order.nodes.len() {
        words.extend_from_within(span(if row < 2 { boundary } else { top }.row_index()));
    }

    let edges = order.predecessors.pairs().map(|(to, from)| (from, to));
    let successors: Lists<Position, Position> = Lists::group(order.nodes.len(), edges);
    let mut worklist = Worklist::new(order.nodes.len());
    // The boundary is settled.
    worklist.next_in_pass();
    let mut scratch = vec![0; width];
    while !worklist.is_empty() {
        while let Some(position) = worklist.next_in_pass().map(Position::new) {
            let mut arriving = order.predecessors[position].iter().map(|&from| output(from));
            scratch.copy_from_slice(&words[span(arriving.next().unwrap_or(top.row_index()))]);
            arriving
                .for_each(|row| combine_into(meet == Meet::Union, &mut scratch, &words[span(row)]));
            words[span(input(position))].copy_from_slice(&scratch);
            changes.apply(order.nodes[position], &mut scratch);
            if scratch != words[span(output(position))] {
                words[span(output(position))].copy_from_slice(&scratch);
                successors[position].iter().for_each(|next| worklist.add(next.index()));
            }
        }
    }
    let mut values = IndexVec::filled(None, order.graph_len);
    for position in order.positions() {
        let [before, after] = [input(position), output(position)].map(FactSet::row);
        values[order.nodes[position]] = Some(Flow { before, after });
    }
    values
}
