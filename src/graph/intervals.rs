//! Intervals and the derived sequence (Allen and Cocke).
//!
//! An interval takes in a node once it holds all of that node's predecessors. That is T2 applied
//! until it no longer applies, with T1 put off until the partition is complete. Seen so, each
//! partition costs only what it changes, and a nest of any depth takes near-linear time.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{DepthFirst, Node};
use crate::index::{IndexVec, find};

/// An interval of one graph of the sequence. A node of a derived graph is named by its header.
#[derive(Clone, Debug)]
pub(crate) struct Interval {
    /// The header, then the others in topological order.
    pub members: Vec<Node>,
    /// Whether an edge leads from the interval back to its header.
    pub is_loop: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct DerivedSequence {
    /// For each graph before the limit, its intervals, less those that are one node and no loop.
    pub partitions: Vec<Vec<Interval>>,
    /// The nodes of the limit graph in reverse postorder: one, if the graph is reducible.
    pub limit: Vec<Node>,
}

/// The graph being reduced.
struct Reduced<'a> {
    search: &'a DepthFirst,
    header: IndexVec<Node, Node>,
    successors: IndexVec<Node, FxHashSet<Node>>,
    predecessor_count: IndexVec<Node, usize>,
    /// Nodes with one predecessor, to which T2 applies.
    ready: Vec<Node>,
}

impl DerivedSequence {
    pub fn new(search: &DepthFirst) -> Self {
        let (mut graph, ranks) = (Reduced::new(search), search.ranks());
        let mut self_loops = search.order.clone();
        self_loops.retain(|node| graph.successors[*node].contains(node));
        let mut partitions = Vec::new();
        loop {
            let mut absorbed = Vec::new();
            while let Some(node) = graph.ready.pop() {
                graph.t2(node);
                absorbed.push(node);
            }
            absorbed.sort_unstable_by_key(|&node| ranks[node]);
            let mut intervals = IndexMap::<_, _, FxBuildHasher>::default();
            intervals.extend(self_loops.drain(..).map(|header| (header, vec![header])));
            for node in absorbed {
                let header = find(&mut graph.header, node);
                intervals.entry(header).or_insert_with(|| vec![header]).push(node);
            }
            if intervals.is_empty() {
                break;
            }
            intervals.sort_unstable_keys();
            let close = |(header, members)| Interval { members, is_loop: graph.t1(header) };
            partitions.push(intervals.into_iter().map(close).collect());
        }
        let limit = search.order.iter().copied().filter(|&node| graph.header[node] == node);
        Self { partitions, limit: limit.collect() }
    }
}

impl<'a> Reduced<'a> {
    fn new(search: &'a DepthFirst) -> Self {
        let header: IndexVec<_, _> = (0..search.len()).map(Node::new).collect();
        let mut successors = IndexVec::filled(FxHashSet::default(), search.len());
        for (to, from) in search.predecessors.pairs() {
            successors[from].insert(to);
        }
        // ENTRY is one more predecessor of the first node.
        let count = |n: Node| search.predecessors[n].len() + usize::from(search.number(n) == 0);
        let predecessor_count: IndexVec<_, _> = header.indices().map(count).collect();
        let ready = search.order.iter().skip(1).copied().filter(|&n| predecessor_count[n] == 1);
        Self { search, header, successors, ready: ready.collect(), predecessor_count }
    }

    /// Removes the edge from `node` to itself, if there is one.
    fn t1(&mut self, node: Node) -> bool {
        let had_loop = self.successors[node].remove(&node);
        if had_loop {
            self.lose_predecessor(node);
        }
        had_loop
    }

    /// Merges `node` into its only predecessor.
    fn t2(&mut self, node: Node) {
        let search = self.search;
        let headers = search.predecessors[node].iter().map(|&from| find(&mut self.header, from));
        let into = { headers }.find(|&from| from != node).expect("the node is reachable");
        self.header[node] = into;
        self.successors[into].remove(&node);
        // Moving the smaller set into the larger moves an edge O(log n) times.
        let mut moved = std::mem::take(&mut self.successors[node]);
        if moved.len() > self.successors[into].len() {
            std::mem::swap(&mut moved, &mut self.successors[into]);
        }
        for successor in moved {
            if !self.successors[into].insert(successor) {
                self.lose_predecessor(successor);
            }
        }
    }

    fn lose_predecessor(&mut self, node: Node) {
        self.predecessor_count[node] -= 1;
        if self.predecessor_count[node] == 1 && self.search.number(node) != 0 {
            self.ready.push(node);
        }
    }
}
