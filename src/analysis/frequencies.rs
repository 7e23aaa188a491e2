//! A guess at how often each block and each function runs. A loop is taken to make eight trips, and the
//! arms of any other branch to be equally likely.

use crate::analysis::Analyzer;
use crate::analysis::calls::CallGraph;
use crate::dataflow::Solver;
use crate::graph::LoopId;
use crate::index::IndexVec;
use crate::ir::{BlockId, FunctionId, Target};

const TRIPS: f64 = 8.0;
/// Keeps the products of a deep nest finite.
const HIGHEST: f64 = 1e30;

impl CallGraph<'_> {
    /// How often each function is called in one run of the program. Recursion counts as a loop. A
    /// function that nothing calls is taken to run once.
    pub fn frequencies(&self) -> IndexVec<FunctionId, f64> {
        let mut frequencies = IndexVec::<FunctionId, f64>::filled(0.0, self.bottom_up.len());
        for &id in self.bottom_up.iter().rev() {
            let calls = if frequencies[id] > 0.0 { frequencies[id] } else { 1.0 };
            let repeats = if self.cycles[id].is_some() { TRIPS } else { 1.0 };
            frequencies[id] = f64::min(calls * repeats, HIGHEST);
            if self.callees[id].is_empty() {
                continue;
            }
            let analyzer = Analyzer::new(self.function(id), Solver::Regions);
            let of_blocks = analyzer.frequencies();
            for (point, statement) in analyzer.reachable_statements() {
                if let Some(callee) = self.callee(&statement.instruction)
                    && self.ranks[callee] < self.ranks[id]
                {
                    frequencies[callee] += frequencies[id] * of_blocks[point.block];
                }
            }
        }
        frequencies
    }
}

impl Analyzer<'_> {
    /// How often each block runs in one call of the function.
    pub(crate) fn frequencies(&self) -> IndexVec<BlockId, f64> {
        let (blocks, loops) = (&self.function.blocks, self.loops());
        let leaves = |from: BlockId, to: Target| {
            let is_outside = |&id: &LoopId| to.block().is_none_or(|to| !loops.contains(id, to));
            loops.innermost(from).filter(is_outside)
        };
        let mut exits = IndexVec::<LoopId, f64>::filled(0.0, loops.len());
        for block in self.reachable_blocks() {
            let left = blocks[block].successors().filter_map(|to| leaves(block, to));
            left.for_each(|id| exits[id] += 1.0);
        }
        let mut frequencies = IndexVec::filled(0.0, blocks.len());
        frequencies.iter_mut().take(1).for_each(|entry| *entry = 1.0);
        for &block in &self.search().order {
            if loops.headed_by(block).is_some() {
                frequencies[block] = f64::min(frequencies[block] * TRIPS, HIGHEST);
            }
            let here = frequencies[block];
            let of_exit = |to| leaves(block, to).map(|id| here / (TRIPS * exits[id]));
            let staying = blocks[block].successors().filter(|&to| of_exit(to).is_none()).count();
            let rest = here - blocks[block].successors().filter_map(of_exit).sum::<f64>();
            for target in blocks[block].successors() {
                if let Some(to) = target.block().filter(|&to| !self.search().is_ancestor(to, block))
                {
                    frequencies[to] += of_exit(target).unwrap_or_else(|| rest / staying as f64);
                }
            }
        }
        frequencies
    }
}
