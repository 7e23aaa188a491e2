//! Backward gen and kill on the loops of the flow graph itself.
//!
//! A loop with several exits is irreducible once the graph is turned round, so a backward problem does
//! better on the graph as it is. For gen and kill, only the paths that repeat no node matter. In a
//! reducible graph, each back edge on such a path leads to a header further out than the one before. So
//! one sweep in postorder, and then one over each loop from the outside in, gives the solution. Nothing
//! is compared and nothing is split, but a node is visited once more for each loop around it.

use petgraph::Direction::Incoming;
use smallvec::SmallVec;

use super::order::{Order, Position};
use super::sets::Sets;
use crate::dataflow::fact_set::FactSet;
use crate::dataflow::solution::{Flow, Values};
use crate::graph::FlowGraph;
use crate::index::IndexVec;

/// The sweeps of one graph.
#[derive(Clone, Debug)]
pub struct Sweeps {
    order: Order,
    /// The nodes that the sweeps over the loops visit, one sweep after another.
    revisits: Vec<Position>,
}

impl Sweeps {
    /// There are none if the graph is irreducible, or if its nodes are on average in more than `deepest`
    /// loops.
    pub fn of(graph: &FlowGraph, deepest: usize) -> Option<Self> {
        let (order, positions) = Order::postorder(graph);
        let mut revisits = Vec::new();
        if order.headers.is_empty() {
            return Some(Self { order, revisits });
        }
        // Here a header comes after its loop, so the `headers` of the order are the latches.
        let back_edges = order.headers.iter().flat_map(|&latch| {
            let headers = order.predecessors[latch].iter().filter(move |&&header| header >= latch);
            headers.map(move |&header| (header, latch))
        });
        let mut back_edges = SmallVec::<[_; 16]>::from_iter(back_edges);
        back_edges.sort_unstable_by(|a, b| b.cmp(a));

        revisits.reserve(order.len());
        let mut swept_for = IndexVec::filled(Position::BOUNDARY, order.len());
        for edges in back_edges.chunk_by(|a, b| a.0 == b.0) {
            // A back edge can affect the nodes that lead to its latch by forward edges.
            let (header, first) = (edges[0].0, revisits.len());
            swept_for[header] = header;
            for &(_, latch) in edges.iter().filter(|&&(_, latch)| latch != header) {
                swept_for[latch] = header;
                revisits.push(latch);
            }
            let mut next = first;
            while let Some(&position) = revisits.get(next) {
                next += 1;
                for source in graph.graph().neighbors_directed(order.nodes[position], Incoming) {
                    let Some(source) = positions[source].if_found().filter(|&it| it > position)
                    else {
                        continue;
                    };
                    if source > header {
                        // This edge enters the loop from the side.
                        return None;
                    } else if std::mem::replace(&mut swept_for[source], header) != header {
                        revisits.push(source);
                    }
                }
            }
            revisits[first..].sort_unstable();
            // The header's IN is final already, but its OUT is not.
            revisits.push(header);
            if revisits.len() > deepest * order.len() {
                return None;
            }
        }
        Some(Self { order, revisits })
    }

    /// A guess at how many loops a node is in on average, which needs no search. It counts the nodes that
    /// each edge jumps back over, since nodes are usually numbered in the order of their text.
    pub fn likely_depth(graph: &FlowGraph) -> usize {
        let edges = graph.graph().raw_edges().iter();
        let lengths = edges.map(|edge| edge.source().index().saturating_sub(edge.target().index()));
        lengths.sum::<usize>() / graph.len().max(1)
    }

    pub(in crate::dataflow) fn order(&self) -> &Order {
        &self.order
    }

    pub(in crate::dataflow) fn solve<S: Sets>(
        &self,
        sets: &mut S,
        boundary: FactSet,
    ) -> Values<FactSet> {
        let order = &self.order;
        let top = sets.top();
        let mut flows = IndexVec::filled(Flow { before: top, after: top }, order.len());
        flows[Position::BOUNDARY].after = sets.load(boundary);
        for position in order.positions().chain(self.revisits.iter().copied()) {
            let before = match order.predecessors[position] {
                [only] => flows[only].after,
                ref all => sets.meet_all(all.iter().map(|&from| flows[from].after)),
            };
            flows[position] = Flow { before, after: sets.after(order.nodes[position], before) };
        }

        let mut values = IndexVec::filled(None, order.graph_len);
        for position in order.positions() {
            values[order.nodes[position]] = Some(sets.store(flows[position]));
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use petgraph::graph::DiGraph;

    use super::*;
    use crate::graph::Node;

    /// The nodes that the sweeps over the loops visit, in order.
    fn revisits(edges: &[(u32, u32)]) -> Option<Vec<usize>> {
        let graph = FlowGraph::from_graph(&DiGraph::<(), ()>::from_edges(edges), Node::new(0));
        let Sweeps { order, revisits } = Sweeps::of(&graph, 4)?;
        Some(revisits.iter().map(|&position| order.nodes[position].index()).collect())
    }

    #[test]
    fn an_outer_loop_is_swept_before_an_inner_one_whatever_its_exits() {
        let nest = [(0, 1), (1, 2), (2, 1), (2, 3), (3, 0), (0, 4), (1, 4), (2, 4)];
        assert_eq!(revisits(&nest), Some(vec![3, 2, 1, 0, 2, 1]));
    }

    #[test]
    fn a_cycle_with_two_entries_has_no_sweeps() {
        assert_eq!(revisits(&[(0, 1), (0, 2), (1, 2), (2, 1)]), None);
    }
}
