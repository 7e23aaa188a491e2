//! Loop versioning: new code that runs in place of a loop, and may fall back on the loop itself.

use rustc_hash::FxHashMap;

use crate::analysis::Analyzer;
use crate::graph::LoopId;
use crate::ir::{Block, BlockId, Function, Target};

/// The new versions of some loops of a function. None of the loops may be inside another.
#[derive(Default)]
pub(crate) struct LoopVersions {
    /// Each new block, after the header of the loop that it stands in for.
    blocks: Vec<(Target, Block)>,
    /// The first new block for each header.
    entries: FxHashMap<Target, Target>,
    /// The edges into the loops: a block, and the header that it leads to.
    edges: Vec<(BlockId, Target)>,
}

impl LoopVersions {
    /// The index that the first block of the next version will have.
    pub fn next_index(&self, function: &Function) -> usize {
        function.blocks.len() + self.blocks.len()
    }

    /// Whatever enters the loop will go to the first of `blocks` instead.
    pub fn add(&mut self, analyzer: &Analyzer<'_>, id: LoopId, blocks: Vec<Block>) {
        let header = Target::Block(analyzer.loops().header(id));
        let first = BlockId::new(self.next_index(analyzer.function));
        self.entries.insert(header, Target::Block(first));
        self.edges.extend(analyzer.loop_predecessors(id).map(|from| (from, header)));
        self.blocks.extend(blocks.into_iter().map(|block| (header, block)));
    }

    /// Makes the changes, and says whether there were any. A loop that no version falls back on goes.
    pub fn apply(self, function: &mut Function) -> bool {
        let Self { mut blocks, entries, edges } = self;
        if blocks.is_empty() {
            return false;
        }
        for (from, header) in edges {
            function.blocks[from].retarget(|to| if to == header { entries[&to] } else { to });
        }
        // One version may lead straight into the loop of another.
        for (own, block) in &mut blocks {
            block.retarget(|to| entries.get(&to).copied().filter(|_| to != *own).unwrap_or(to));
        }
        function.insert_blocks(blocks);
        function.remove_unreachable_blocks();
        true
    }
}
