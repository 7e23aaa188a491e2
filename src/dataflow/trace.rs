//! The observer: a record of the solver's own steps, for showing the working.

use super::plan::Flow;
use super::{Framework, Plan, Solver};
use crate::graph::{Hierarchy, Node, Region, RegionId};
use crate::index::{Idx, IndexVec};

/// One function of the bottom-up step: f[region,OUT[block]], or f[region,IN[subregion]].
#[derive(Clone, Debug)]
pub(crate) struct Row<Function> {
    pub region: RegionId,
    pub subregion: RegionId,
    /// The leaf of an exit block of the subregion.
    pub block: Option<RegionId>,
    pub function: Function,
}

pub(crate) struct Trace<F: Framework> {
    pub rows: Vec<Row<F::Function>>,
    /// IN of each region.
    pub inputs: IndexVec<RegionId, F::Value>,
    /// The values after each pass of the iterative solver, in the order of the visits.
    pub passes: Vec<Vec<(Node, Flow<F::Value>)>>,
    /// Whether recording stopped because it would have passed its limit.
    pub overflowed: bool,
    /// How many more lines of working may be recorded.
    room: u64,
    /// The exit blocks of each region whose parent has not taken them over.
    exits: IndexVec<RegionId, Vec<RegionId>>,
    /// For each leaf, the region that holds all its edges, if it is not shown all the way up.
    closed_by: IndexVec<RegionId, Option<RegionId>>,
}

impl<F: Framework> Trace<F> {
    /// An empty record for `plan`, unless the working would take more than `room` lines.
    pub fn new(plan: &Plan, room: u64) -> Option<Self> {
        let mut trace = Self {
            rows: Vec::new(),
            inputs: IndexVec::default(),
            passes: Vec::new(),
            overflowed: false,
            room,
            exits: IndexVec::default(),
            closed_by: IndexVec::default(),
        };
        let Some(hierarchy) = plan.hierarchy() else { return Some(trace) };
        trace.exits = IndexVec::filled(Vec::new(), hierarchy.len());
        trace.closed_by = IndexVec::filled(None, hierarchy.len());
        // The T1/T2 method tabulates every block of a region, not only the exits.
        if plan.solver() != Solver::T1T2 {
            for region in hierarchy.all() {
                for &block in hierarchy.predecessors(region) {
                    trace.closed_by[block] = trace.closed_by[block].max(hierarchy.parent(region));
                }
            }
        }
        let mut depth = IndexVec::filled(0, hierarchy.len());
        for &region in hierarchy.preorder() {
            depth[region] = hierarchy.parent(region).map_or(0, |parent| depth[parent] + 1);
        }
        let mut lines = 0;
        for leaf in hierarchy.leaves() {
            if plan.is_exit(hierarchy.header(leaf)) {
                trace.closed_by[leaf] = None;
            }
            trace.exits[leaf].push(leaf);
            lines += depth[leaf] - trace.closed_by[leaf].map_or(0, |region| depth[region]);
        }
        (lines <= room).then_some(trace)
    }

    /// The blocks of `subregion` that get a row in `region`.
    pub(super) fn exit_blocks(
        &mut self,
        hierarchy: &Hierarchy,
        region: RegionId,
        subregion: RegionId,
    ) -> Vec<RegionId> {
        let mut blocks = std::mem::take(&mut self.exits[subregion]);
        blocks.sort();
        let leaves_region =
            |block: &RegionId| self.closed_by[*block].is_none_or(|it| it.index() > region.index());
        self.exits[region].extend(blocks.iter().copied().filter(leaves_region));
        match hierarchy.region(region) {
            Region::Loop(_) => self.exits[region].clone(),
            _ => blocks,
        }
    }

    pub(super) fn record_pass(&mut self, order: &[Node], flows: &[Flow<F::Value>]) {
        match self.room.checked_sub(order.len() as u64) {
            Some(room) => {
                self.room = room;
                self.passes.push(order.iter().copied().zip(flows.iter().cloned()).collect());
            }
            None => self.overflowed = true,
        }
    }
}
