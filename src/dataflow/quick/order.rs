//! The reachable nodes in reverse postorder, with their edges by position in it.

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::{DiGraph, EdgeIndex};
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

struct Search<'a> {
    graph: &'a DiGraph<u32, ()>,
    along: petgraph::Direction,
    positions: IndexVec<Node, Position>,
    postorder: Vec<Node>,
}

impl Order {
    pub fn forward(graph: &FlowGraph) -> Self {
        let mut search = Search::new(graph, Outgoing, Position::UNSEEN);
        let entry = graph.entry();
        entry.into_iter().for_each(|entry| search.visit(entry));
        search.postorder.reverse();
        search.finish(Incoming, |node| Some(node) == entry)
    }

    /// What ENTRY reaches, in postorder and with the edges turned round. Also gives each node's position.
    pub(super) fn postorder(graph: &FlowGraph) -> (Self, IndexVec<Node, Position>) {
        let mut search = Search::new(graph, Outgoing, Position::UNSEEN);
        graph.entry().into_iter().for_each(|entry| search.visit(entry));
        let mut is_exit = IndexVec::filled(false, graph.len());
        graph.exits().iter().for_each(|&exit| is_exit[exit] = true);
        (search.finish(Outgoing, |node| is_exit[node]), search.positions)
    }

    /// What ENTRY reaches, from the exits back.
    pub fn backward(graph: &FlowGraph) -> Self {
        let mut search = Search::new(graph, Incoming, Position::EXCLUDED);
        search.admit_reachable(graph);
        search.order_from(graph.exits().iter().copied(), (0..graph.len()).rev().map(Node::new))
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

impl<'a> Search<'a> {
    fn new(graph: &'a FlowGraph, along: petgraph::Direction, state: Position) -> Self {
        let positions = IndexVec::filled(state, graph.len());
        Self {
            graph: graph.graph(),
            along,
            positions,
            postorder: Vec::with_capacity(graph.len() + 1),
        }
    }

    /// Lets the search find the nodes that ENTRY reaches.
    fn admit_reachable(&mut self, graph: &FlowGraph) {
        let Some(entry) = graph.entry() else { return };
        // Edges come in source order, so one pass over them usually finds every node.
        self.positions[entry] = Position::UNSEEN;
        for edge in self.graph.raw_edges() {
            self.positions[edge.target()] =
                self.positions[edge.target()].max(self.positions[edge.source()]);
        }
        if !self.positions.iter().any(|&state| state == Position::EXCLUDED) {
            return;
        }
        self.positions.iter_mut().for_each(|state| *state = Position::EXCLUDED);
        let mut stack = vec![entry];
        while let Some(node) = stack.pop() {
            if self.positions[node] == Position::EXCLUDED {
                self.positions[node] = Position::UNSEEN;
                stack.extend(graph.successors(node));
            }
        }
    }

    /// The node at the other end of an edge in the list of `direction`, and the next edge there.
    #[inline]
    fn follow(&self, edge: EdgeIndex, direction: petgraph::Direction) -> Option<(Node, EdgeIndex)> {
        let edge = self.graph.raw_edges().get(edge.index())?;
        let other = if direction == Outgoing { edge.target() } else { edge.source() };
        Some((other, edge.next_edge(direction)))
    }

    #[inline]
    fn first_edge(&self, node: Node, direction: petgraph::Direction) -> EdgeIndex {
        self.graph.raw_nodes()[node.index()].next_edge(direction)
    }

    #[inline]
    fn visit(&mut self, start: Node) {
        if self.positions[start] != Position::UNSEEN {
            return;
        }
        let mut stack = SmallVec::<[_; 64]>::new();
        let mut node = start;
        let mut edge = self.first_edge(node, self.along);
        self.positions[node] = Position::BOUNDARY;
        loop {
            match self.follow(edge, self.along) {
                Some((next, later)) if self.positions[next] == Position::UNSEEN => {
                    stack.push((node, later));
                    self.positions[next] = Position::BOUNDARY;
                    node = next;
                    edge = self.first_edge(node, self.along);
                }
                Some((_, later)) => edge = later,
                None => {
                    self.postorder.push(node);
                    let Some(above) = stack.pop() else { return };
                    (node, edge) = above;
                }
            }
        }
    }

    /// Searches from the nodes that the boundary leads to, and then from any `others` that are left.
    fn order_from(
        mut self,
        connected: impl Iterator<Item = Node>,
        others: impl Iterator<Item = Node>,
    ) -> Order {
        let mut is_connected = IndexVec::filled(false, self.positions.len());
        for start in connected {
            is_connected[start] = true;
            self.visit(start);
        }
        let reached = self.postorder.len();
        others.for_each(|start| self.visit(start));
        let has_unconnected_starts = self.postorder.len() > reached;
        self.postorder.reverse();
        Order { has_unconnected_starts, ..self.finish(Outgoing, |node| is_connected[node]) }
    }

    /// Numbers the nodes as `postorder` now lists them. A node's predecessors are its neighbours in the
    /// direction `against`.
    #[inline]
    fn finish(
        &mut self,
        against: petgraph::Direction,
        follows_boundary: impl Fn(Node) -> bool,
    ) -> Order {
        self.postorder.insert(0, Node::end());
        let nodes = IndexVec::<Position, _>::from(std::mem::take(&mut self.postorder));
        for (position, &node) in nodes.enumerate().skip(1) {
            self.positions[node] = position;
        }
        let mut predecessors = Lists::with_capacity(nodes.len(), self.graph.edge_count() + 1);
        let mut headers = SmallVec::new();
        predecessors.end_list();
        for (position, &node) in nodes.enumerate().skip(1) {
            if follows_boundary(node) {
                predecessors.add_item(Position::BOUNDARY);
            }
            let mut edge = self.first_edge(node, against);
            let mut latest = Position::BOUNDARY;
            while let Some((from, later)) = self.follow(edge, against) {
                if let Some(from) = self.positions[from].if_found() {
                    predecessors.add_item(from);
                    latest = latest.max(from);
                }
                edge = later;
            }
            predecessors.end_list();
            if latest >= position {
                headers.push(position);
            }
        }
        let graph_len = self.positions.len();
        Order { nodes, predecessors, graph_len, headers, has_unconnected_starts: false }
    }
}
