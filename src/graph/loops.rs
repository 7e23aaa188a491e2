//! Natural loops and how they nest (Tarjan, *Testing Flow Graph Reducibility*, 1974).

use std::sync::OnceLock;

use super::{DepthFirst, Dominators, FlowGraph, Node};
use crate::index::{Idx, IndexVec, Lists, find, index_type};

index_type! {
    /// A natural loop. Inner loops come before outer ones, and otherwise headers are in order.
    pub struct LoopId
}

/// The natural loops of a flow graph. Those that share a header are one loop.
#[derive(Clone, Debug)]
pub struct Loops {
    loops: IndexVec<LoopId, Loop>,
    /// Empty if there are no loops.
    innermost: IndexVec<Node, Option<LoopId>>,
    /// The nodes of each loop that are in no inner loop. Building regions has no need of them.
    own_nodes: OnceLock<Lists<LoopId, Node>>,
    reducible: bool,
}

#[derive(Clone, Debug)]
struct Loop {
    header: Node,
    parent: Option<LoopId>,
    /// The loops inside this one are those from here up to it.
    first_inside: LoopId,
}

/// For each node, the header of the innermost loop around it that it does not head itself.
struct Nesting {
    enclosing: IndexVec<Node, Option<Node>>,
    headers: Vec<Node>,
}

impl Loops {
    /// Finds the natural loops of `graph`.
    pub fn new(graph: &FlowGraph) -> Self {
        Self::from_search(&DepthFirst::new(graph))
    }

    pub(crate) fn from_search(search: &DepthFirst) -> Self {
        Self::if_reducible(search).unwrap_or_else(|| {
            let dominators = Dominators::from_search(search);
            let nesting = collapse(search, |from, to| dominators.dominates(to, from));
            Self::number(search, nesting.expect("a header dominates its loop"), false)
        })
    }

    /// In a reducible graph every retreating edge is a back edge, so no dominators are needed.
    pub(crate) fn if_reducible(search: &DepthFirst) -> Option<Self> {
        if search.retreated_to.is_empty() {
            let (loops, innermost, own_nodes) = Default::default();
            return Some(Self { loops, innermost, own_nodes, reducible: true });
        }
        let nesting = collapse(search, |from, to| search.is_ancestor(to, from))?;
        Some(Self::number(search, nesting, true))
    }

    /// Numbers the loops in a postorder of their tree.
    fn number(search: &DepthFirst, nesting: Nesting, reducible: bool) -> Self {
        let Nesting { enclosing, mut headers } = nesting;
        headers.sort_unstable();
        let slot = |header: Node| headers.partition_point(|&other| other < header);
        let outside = headers.len();
        let parents = headers.iter().map(|&header| enclosing[header].map_or(outside, slot));
        let inner: Lists<usize, usize> = Lists::group(outside + 1, parents.zip(0..));

        let mut loops = IndexVec::<LoopId, Loop>::default();
        let mut innermost = IndexVec::filled(None, search.len());
        let mut stack = vec![(outside, inner[outside].iter(), LoopId::new(0))];
        while let Some((at, rest, first_inside)) = stack.last_mut() {
            if let Some(&child) = rest.next() {
                stack.push((child, inner[child].iter(), LoopId::new(loops.len())));
                continue;
            }
            if let Some(&header) = headers.get(*at) {
                let first_inside = *first_inside;
                innermost[header] = Some(loops.push(Loop { header, parent: None, first_inside }));
            }
            stack.pop();
        }
        for (node, header) in enclosing.enumerate() {
            let around = header.and_then(|header| innermost[header]);
            match innermost[node] {
                Some(headed) => loops[headed].parent = around,
                None => innermost[node] = around,
            }
        }
        Self { loops, innermost, own_nodes: OnceLock::new(), reducible }
    }

    /// Whether every cycle of the graph has a single entry.
    pub fn is_reducible(&self) -> bool {
        self.reducible
    }

    /// Every loop, inner before outer.
    pub fn all(&self) -> impl DoubleEndedIterator<Item = LoopId> + Clone + use<> {
        self.loops.indices()
    }

    /// The one node at which the loop is entered.
    pub fn header(&self, id: LoopId) -> Node {
        self.loops[id].header
    }

    /// The loop immediately around this one.
    pub fn parent(&self, id: LoopId) -> Option<LoopId> {
        self.loops[id].parent
    }

    /// The smallest loop that holds `node`.
    pub fn innermost(&self, node: Node) -> Option<LoopId> {
        *self.innermost.get(node)?
    }

    /// The nodes of the loop, those of its inner loops included, in no particular order.
    pub fn nodes(&self, id: LoopId) -> &[Node] {
        let placed = self.innermost.enumerate().filter_map(|(node, &id)| Some((id?, node)));
        let own_nodes = self.own_nodes.get_or_init(|| Lists::group(self.len(), placed));
        own_nodes.span(self.loops[id].first_inside..=id)
    }

    /// Whether the loop holds `node`.
    pub fn contains(&self, id: LoopId, node: Node) -> bool {
        self.innermost(node).is_some_and(|it| (self.loops[id].first_inside..=id).contains(&it))
    }

    /// The loops inside this one are those from the result up to it.
    pub(crate) fn first_inside(&self, id: LoopId) -> LoopId {
        self.loops[id].first_inside
    }

    /// The loop that `node` is the header of.
    pub(crate) fn headed_by(&self, node: Node) -> Option<LoopId> {
        self.innermost(node).filter(|&id| self.header(id) == node)
    }

    pub(crate) fn len(&self) -> usize {
        self.loops.len()
    }
}

/// Walks back from each back edge to its header, inner headers first, and collapses what it meets
/// into the header, so that no node is walked twice. Fails if a walk escapes its header's subtree:
/// that cycle has a second entry.
fn collapse(search: &DepthFirst, is_back_edge: impl Fn(Node, Node) -> bool) -> Option<Nesting> {
    let mut leader: IndexVec<Node, Node> = (0..search.len()).map(Node::new).collect();
    let mut enclosing = IndexVec::filled(None, search.len());
    let (mut headers, mut stack) =
        (Vec::with_capacity(search.retreated_to.len()), Vec::with_capacity(32));
    for &header in &search.retreated_to {
        stack.extend(search.predecessors[header].iter().filter(|&&p| is_back_edge(p, header)));
        if !stack.is_empty() {
            headers.push(header);
        }
        while let Some(node) = stack.pop() {
            if !search.is_ancestor(header, node) {
                return None;
            }
            let node = find(&mut leader, node);
            if node != header {
                (leader[node], enclosing[node]) = (header, Some(header));
                stack.extend(&search.predecessors[node]);
            }
        }
    }
    Some(Nesting { enclosing, headers })
}
