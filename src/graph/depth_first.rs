//! Depth-first search: reachability, preorder and reverse postorder.

use super::{FlowGraph, Node};
use crate::index::{IndexVec, Lists};

const UNREACHED: u32 = u32::MAX;

/// A depth-first spanning tree of the reachable nodes.
#[derive(Clone, Debug)]
pub(crate) struct DepthFirst {
    pub preorder: Vec<Node>,
    /// Reverse postorder, which the book calls depth-first order.
    pub order: Vec<Node>,
    /// Reachable predecessors only, so that unreachable code can affect nothing.
    pub predecessors: Lists<Node, Node>,
    /// The preorder numbers of a node's subtree, its own first.
    subtree: IndexVec<Node, (u32, u32)>,
    /// The heads of the retreating edges, latest in preorder first.
    pub retreated_to: Vec<Node>,
}

impl DepthFirst {
    pub fn new(graph: &FlowGraph) -> Self {
        let mut subtree = IndexVec::filled((UNREACHED, 0), graph.len());
        let mut preorder = Vec::with_capacity(graph.len());
        let mut order = Vec::with_capacity(graph.len());
        let mut stack = Vec::with_capacity(graph.len().min(256));
        let (mut found, mut retreated_to) = (graph.entry(), Vec::new());
        loop {
            if let Some(node) = found {
                subtree[node].0 = preorder.len() as u32;
                preorder.push(node);
                stack.push((node, graph.successors(node)));
            }
            let Some((node, successors)) = stack.last_mut() else { break };
            found = successors.find(|&successor| {
                let (first, end) = subtree[successor];
                // A node that has been found and is not finished is on the stack.
                if first != UNREACHED && end == 0 {
                    retreated_to.push(successor);
                }
                first == UNREACHED
            });
            if found.is_none() {
                subtree[*node].1 = preorder.len() as u32;
                order.push(*node);
                stack.pop();
            }
        }
        order.reverse();
        retreated_to.sort_unstable_by_key(|&node| std::cmp::Reverse(subtree[node].0));
        retreated_to.dedup();
        let edges = graph.edges().filter(|&(from, _)| subtree[from].0 != UNREACHED);
        let predecessors = Lists::group(graph.len(), edges.map(|(from, to)| (to, from)));
        Self { preorder, order, predecessors, subtree, retreated_to }
    }

    /// The edges of `predecessors`, listed by their source.
    pub fn successors(&self) -> Lists<Node, Node> {
        Lists::group(self.len(), self.predecessors.pairs().map(|(to, from)| (from, to)))
    }

    /// The number of nodes, reachable or not.
    pub fn len(&self) -> usize {
        self.subtree.len()
    }

    pub fn reaches(&self, node: Node) -> bool {
        self.subtree[node].0 != UNREACHED
    }

    /// The position of a reachable node in preorder.
    pub fn number(&self, node: Node) -> usize {
        self.subtree[node].0 as usize
    }

    /// Whether `above` is `below` or its ancestor. An edge to an ancestor is a retreating edge.
    pub fn is_ancestor(&self, above: Node, below: Node) -> bool {
        let (first, end) = self.subtree[above];
        (first..end).contains(&self.subtree[below].0)
    }

    /// The position of each reachable node in reverse postorder.
    pub fn ranks(&self) -> IndexVec<Node, usize> {
        let mut ranks = IndexVec::filled(usize::MAX, self.len());
        self.order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        ranks
    }
}
