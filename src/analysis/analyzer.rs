//! What is known of the shape of one function.

use std::cell::OnceCell;
use std::sync::Arc;

use super::conventions::{Conventions, DRAGON_BOOK};
use super::memory::{Callees, Memory};
use crate::dataflow::{Direction, Plan, Solver};
use crate::graph::{DepthFirst, Dominators, FlowGraph, Frontiers, LoopId, Loops, PostDominators};
use crate::index::IndexVec;
use crate::ir::{Aliases, BlockId, Function, Instruction, Point, Rvalue, Statement, Target};

/// A function with its flow graph. What several analyses share, such as the regions, is built
/// once, when the first of them needs it.
pub struct Analyzer<'f> {
    pub(crate) function: &'f Function,
    pub(crate) solver: Solver,
    pub(crate) conventions: &'f Conventions,
    graph: FlowGraph,
    search: OnceCell<DepthFirst>,
    loops: OnceCell<Loops>,
    dominators: OnceCell<Dominators>,
    memory: OnceCell<Memory>,
    plans: [OnceCell<Plan>; 2],
    landmarks: OnceCell<IndexVec<LoopId, Landmarks>>,
}

/// The last block of a loop that dominates its exits, and the last that dominates its latches.
type Landmarks = (OnceCell<BlockId>, OnceCell<BlockId>);

impl<'f> Analyzer<'f> {
    /// Builds the flow graph of `function`, for analyses that `solver` will solve.
    ///
    /// # Panics
    /// The analyses may panic if `function` fails [`Function::check`].
    pub fn new(function: &'f Function, solver: Solver) -> Self {
        Self::without_edges_from(function, solver, |_| false)
    }

    /// The same, where control never leaves the blocks that `stop`.
    pub(crate) fn without_edges_from(
        function: &'f Function,
        solver: Solver,
        stop: impl Fn(BlockId) -> bool,
    ) -> Self {
        let (mut edges, mut exits) = (Vec::with_capacity(2 * function.blocks.len()), Vec::new());
        for (id, block) in function.blocks.enumerate().filter(|&(id, _)| !stop(id)) {
            for successor in block.successors() {
                match successor {
                    Target::Block(to) => edges.push((id, to)),
                    Target::Exit => exits.push(id),
                }
            }
        }
        exits.dedup();
        let weights = function.blocks.iter().map(|block| block.statements.len() as u32).collect();
        Self {
            function,
            solver,
            conventions: &DRAGON_BOOK,
            graph: FlowGraph::new(weights, edges, BlockId::new(0), exits),
            search: OnceCell::new(),
            loops: OnceCell::new(),
            dominators: OnceCell::new(),
            memory: OnceCell::new(),
            plans: Default::default(),
            landmarks: OnceCell::new(),
        }
    }

    /// The same, for analyses that follow `conventions`.
    #[must_use]
    pub fn with_conventions(self, conventions: &'f Conventions) -> Self {
        Self { conventions, ..self }
    }

    /// The same, for a pass that moves loads or calls.
    pub(crate) fn knowing(self, callees: &Arc<Callees>) -> Self {
        Self { memory: Memory::refined(self.function, callees).into(), ..self }
    }

    /// The flow graph, whose nodes are the function's blocks.
    pub fn graph(&self) -> &FlowGraph {
        &self.graph
    }

    /// The statements of the reachable blocks, in source order.
    pub(crate) fn reachable_statements(
        &self,
    ) -> impl Iterator<Item = (Point, &'f Statement)> + Clone {
        self.reachable_blocks().flat_map(|block| self.function.statements_of(block))
    }

    /// Whether some path leads from ENTRY to `block`.
    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.search().reaches(block)
    }

    /// The natural loops.
    pub fn loops(&self) -> &Loops {
        self.loops.get_or_init(|| Loops::from_search(self.search()))
    }

    /// The dominator tree.
    pub fn dominators(&self) -> &Dominators {
        self.dominators.get_or_init(|| Dominators::from_search(self.search()))
    }

    pub(crate) fn frontiers(&self) -> Frontiers {
        Frontiers::new(&self.graph, self.search(), self.dominators())
    }

    pub(crate) fn post_dominators(&self) -> PostDominators {
        PostDominators::new(&self.graph, self.search())
    }

    /// The flow graph made ready for problems that flow in `direction`.
    pub fn plan(&self, direction: Direction) -> &Plan {
        self.plans[direction as usize]
            .get_or_init(|| Plan::new(&self.graph, direction, self.solver))
    }

    pub(crate) fn search(&self) -> &DepthFirst {
        self.search.get_or_init(|| DepthFirst::new(&self.graph))
    }

    /// Whether `value`, such as `a + b` or `a[i]`, may be different after `instruction` has run.
    pub fn may_change(&self, instruction: &Instruction, value: &Rvalue) -> bool {
        self.memory().may_change(instruction, value)
    }

    pub(crate) fn memory(&self) -> &Memory {
        self.memory.get_or_init(|| Memory::of(self.function))
    }

    pub(crate) fn aliases(&self) -> &Aliases {
        &self.memory().aliases
    }

    pub(crate) fn reachable_blocks(&self) -> impl Iterator<Item = BlockId> + Clone {
        self.function.blocks.indices().filter(|&block| self.is_reachable(block))
    }

    /// The reachable blocks that lead to EXIT.
    pub(crate) fn exit_blocks(&self) -> impl Iterator<Item = BlockId> + Clone {
        self.graph.exits().iter().copied().filter(|&block| self.is_reachable(block))
    }

    /// The reachable blocks that lead to `block`.
    pub(crate) fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.search().predecessors[block]
    }

    /// The blocks with a back edge to the loop's header.
    pub(crate) fn latches(&self, id: LoopId) -> impl Iterator<Item = BlockId> + Clone {
        let predecessors = self.predecessors(self.loops().header(id)).iter().copied();
        predecessors.filter(move |&block| self.loops().contains(id, block))
    }

    /// The blocks that lead into the loop from outside. ENTRY may too.
    pub(crate) fn loop_predecessors(&self, id: LoopId) -> impl Iterator<Item = BlockId> + Clone {
        let predecessors = self.predecessors(self.loops().header(id)).iter().copied();
        predecessors.filter(move |&block| !self.loops().contains(id, block))
    }

    /// The statements of the loop, those of its inner loops included.
    pub(crate) fn loop_statements(
        &self,
        id: LoopId,
    ) -> impl Iterator<Item = (Point, &'f Statement)> {
        self.loops().nodes(id).iter().flat_map(|&block| self.function.statements_of(block))
    }

    /// Whether every path to the statement at `later` passes the statement at `earlier`.
    pub(crate) fn precedes(&self, earlier: Point, later: Point) -> bool {
        match earlier.block == later.block {
            true => earlier <= later,
            false => self.dominators().dominates(earlier.block, later.block),
        }
    }

    /// The edges that leave the loop.
    pub(crate) fn exits(&self, id: LoopId) -> impl Iterator<Item = (BlockId, Target)> + Clone {
        let edges = self.loops().nodes(id).iter().flat_map(|&block| {
            self.function.blocks[block].successors().map(move |target| (block, target))
        });
        edges.filter(move |(_, to)| to.block().is_none_or(|to| !self.loops().contains(id, to)))
    }

    /// The last block that every way through the loop passes. It and its dominators run at least
    /// once each time the loop is entered and left.
    pub(crate) fn last_certain_block(&self, id: LoopId) -> BlockId {
        *self.landmarks(id).0.get_or_init(|| {
            let exits = self.exits(id).map(|(from, _)| from);
            self.common_dominator(exits).unwrap_or(self.loops().header(id))
        })
    }

    /// Whether every trip round the loop passes `block`.
    pub(crate) fn is_on_every_trip(&self, id: LoopId, block: BlockId) -> bool {
        let last = self
            .landmarks(id)
            .1
            .get_or_init(|| self.common_dominator(self.latches(id)).expect("a loop has a latch"));
        self.dominators().dominates(block, *last)
    }

    /// Whether every trip passes `block` exactly once. The graph must be reducible.
    pub(crate) fn is_once_a_trip(&self, id: LoopId, block: BlockId) -> bool {
        self.loops().innermost(block) == Some(id) && self.is_on_every_trip(id, block)
    }

    fn landmarks(&self, id: LoopId) -> &Landmarks {
        &self.landmarks.get_or_init(|| IndexVec::filled(Default::default(), self.loops().len()))[id]
    }

    fn common_dominator(&self, blocks: impl Iterator<Item = BlockId>) -> Option<BlockId> {
        let dominators = self.dominators();
        blocks.reduce(|mut above, other| {
            while !dominators.dominates(above, other) {
                above = dominators.immediate(above).expect("the entry dominates both");
            }
            above
        })
    }
}
