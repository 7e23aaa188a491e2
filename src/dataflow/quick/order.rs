//! The reachable nodes in reverse postorder, with their edges by position in it.

use smallvec::SmallVec;

use crate::graph::{FlowGraph, Node};
use crate::index::{Idx, IndexVec, Lists, index_type};

index_type! {
    /// A place in an [`Order`].
    pub struct Position
}

impl Position {
    /// ENTRY, or EXIT in a backward problem, which comes before every node.
    pub const BOUNDARY: Self = Self(0);
    /// During the search, a node that it may find, and one that it may not.
    const UNSEEN: Self = Self(u32::MAX);
    const EXCLUDED: Self = Self(u32::MAX - 1);

    /// The position, unless it is that of a node which the search did not find.
    #[inline]
    pub(super) fn if_found(self) -> Option<Self> {
        (self < Self::EXCLUDED).then_some(self)
    }
}

/// Edges run in the direction of the problem. One to an earlier position is a retreating edge.
#[derive(Clone, Debug)]
pub struct Order {
    pub(super) nodes: IndexVec<Position, Node>,
    pub(super) predecessors: Lists<Position, Position>,
    /// The number of nodes of the caller's graph, reachable or not.
    pub(super) graph_len: usize,
    /// The positions that a retreating edge leads to, in order.
    pub(super) headers: SmallVec<[Position; 8]>,
    /// Whether the boundary does not lead to every node, as with a loop that has no exit.
    pub has_unconnected_starts: bool,
}

/// A depth-first search.
struct Search {
    /// The edges that it follows. petgraph's linked lists would miss the cache at each step, while this
    /// copy is made by reading the edges in a row.
    successors: Lists<Node, Node>,
    positions: IndexVec<Node, Position>,
    /// The nodes that are finished, after a place for the boundary.
    postorder: Vec<Node>,
    /// The path to the current node, each node with the number of its edges that are left.
    stack: Vec<(Node, u32)>,
}

fn edges(graph: &FlowGraph) -> impl Iterator<Item = (Node, Node)> + Clone {
    graph.graph().raw_edges().iter().map(|edge| (edge.source(), edge.target()))
}

fn reversed_edges(graph: &FlowGraph) -> impl Iterator<Item = (Node, Node)> + Clone {
    edges(graph).map(|(from, to)| (to, from))
}

impl Order {
    pub fn forward(graph: &FlowGraph) -> Self {
        let mut search = Search::from_entry(graph);
        search.postorder[1..].reverse();
        search.number(edges(graph), graph.entry().as_slice())
    }

    /// What ENTRY reaches, in postorder and with the edges turned round. Also gives each node's position.
    pub(super) fn postorder(graph: &FlowGraph) -> (Self, IndexVec<Node, Position>) {
        let mut search = Search::from_entry(graph);
        (search.number(reversed_edges(graph), graph.exits()), search.positions)
    }

    /// What ENTRY reaches, from the exits back.
    pub fn backward(graph: &FlowGraph) -> Self {
        let mut search = Search::new(reversed_edges(graph), Search::reachable(graph));
        graph.exits().iter().for_each(|&exit| search.visit(exit));
        let connected = search.postorder.len();
        if connected <= graph.len() {
            (0..graph.len()).rev().for_each(|node| search.visit(Node::new(node)));
        }
        let has_unconnected_starts = search.postorder.len() > connected;
        search.postorder[1..].reverse();
        Self { has_unconnected_starts, ..search.number(reversed_edges(graph), graph.exits()) }
    }

    /// The number of positions.
    pub(in crate::dataflow) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Every position but the boundary.
    pub(super) fn positions(&self) -> impl DoubleEndedIterator<Item = Position> + use<> {
        (1..self.nodes.len()).map(Position::new)
    }
}

impl Search {
    /// The search may find the nodes that `states` marks as unseen.
    fn new(
        edges: impl Iterator<Item = (Node, Node)> + Clone,
        states: IndexVec<Node, Position>,
    ) -> Self {
        let mut postorder = Vec::with_capacity(states.len() + 1);
        postorder.push(Node::end());
        let (successors, stack) =
            (Lists::group(states.len(), edges), Vec::with_capacity(states.len()));
        Self { successors, positions: states, postorder, stack }
    }

    fn from_entry(graph: &FlowGraph) -> Self {
        let mut search = Self::new(edges(graph), IndexVec::filled(Position::UNSEEN, graph.len()));
        graph.entry().into_iter().for_each(|entry| search.visit(entry));
        search
    }

    /// Marks the nodes that ENTRY reaches as unseen, and excludes the others.
    fn reachable(graph: &FlowGraph) -> IndexVec<Node, Position> {
        let mut states = IndexVec::filled(Position::EXCLUDED, graph.len());
        graph.entry().into_iter().for_each(|entry| states[entry] = Position::UNSEEN);
        // Edges come in source order, so one pass over them usually finds every node.
        edges(graph).for_each(|(from, to)| states[to] = states[to].max(states[from]));
        if states.iter().all(|&state| state == Position::UNSEEN) {
            return states;
        }
        let state =
            |found: &Position| found.if_found().map_or(Position::EXCLUDED, |_| Position::UNSEEN);
        Self::from_entry(graph).positions.iter().map(state).collect()
    }

    /// Takes each node's last edge first, so that reverse postorder follows the source text.
    fn visit(&mut self, start: Node) {
        let Self { successors, positions, postorder, stack } = self;
        if positions[start] != Position::UNSEEN {
            return;
        }
        positions[start] = Position::BOUNDARY;
        let (mut node, mut left) = (start, &successors[start]);
        loop {
            if let [earlier @ .., next] = left {
                left = earlier;
                if positions[*next] == Position::UNSEEN {
                    positions[*next] = Position::BOUNDARY;
                    stack.push((node, left.len() as u32));
                    (node, left) = (*next, &successors[*next]);
                }
            } else {
                postorder.push(node);
                let Some((above, count)) = stack.pop() else { return };
                (node, left) = (above, &successors[above][..count as usize]);
            }
        }
    }

    /// Gives the nodes their positions, as `postorder` now lists them. `edges` run in the direction of
    /// the problem, and the boundary leads to `starts`.
    fn number(&mut self, edges: impl Iterator<Item = (Node, Node)>, starts: &[Node]) -> Order {
        let nodes = IndexVec::<Position, _>::from(std::mem::take(&mut self.postorder));
        for (position, &node) in nodes.enumerate().skip(1) {
            self.positions[node] = position;
        }
        let position = |node: Node| self.positions[node].if_found();
        let mut arrivals = Vec::with_capacity(starts.len() + self.successors.items().len());
        arrivals.extend(
            starts.iter().filter_map(|&start| Some((position(start)?, Position::BOUNDARY))),
        );
        let mut headers = SmallVec::new();
        for (from, to) in edges.filter_map(|(from, to)| position(from).zip(position(to))) {
            arrivals.push((to, from));
            if from >= to {
                headers.push(to);
            }
        }
        headers.sort_unstable();
        headers.dedup();
        let predecessors = Lists::group(nodes.len(), arrivals.iter().copied());
        let graph_len = self.positions.len();
        Order { nodes, predecessors, graph_len, headers, has_unconnected_starts: false }
    }
}
