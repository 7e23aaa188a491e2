//! Copies of a loop's body.

use crate::analysis::Analyzer;
use crate::graph::LoopId;
use crate::ir::{Block, BlockId, Function, Target};
use crate::passes::rewrite::budget::size_of;

/// The innermost loops that have at most `largest` statements. An irreducible graph has none.
pub(super) fn small_loops(analyzer: &Analyzer<'_>, largest: usize) -> Vec<LoopId> {
    let loops = analyzer.loops();
    let is_small = |&id: &LoopId| {
        loops.first_inside(id) == id && size_of(analyzer.function, loops.nodes(id)) <= largest
    };
    loops.all().filter(|_| loops.is_reducible()).filter(is_small).collect()
}

/// What a copy does in place of the counter's test.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exit {
    Tested,
    NeverTaken,
    AlwaysTaken,
}

pub(super) struct Body {
    header: BlockId,
    /// In source order.
    pub blocks: Vec<BlockId>,
    /// The block that ends with the counter's test.
    test: BlockId,
    /// How many statements it has.
    pub size: usize,
}

impl Body {
    pub fn new(analyzer: &Analyzer<'_>, id: LoopId, test: BlockId) -> Self {
        let mut blocks = analyzer.loops().nodes(id).to_vec();
        blocks.sort_unstable();
        let size = size_of(analyzer.function, &blocks);
        Self { header: analyzer.loops().header(id), blocks, test, size }
    }

    /// The indices of the blocks of `count` copies that follow one another from the index `first`.
    pub fn indices(&self, first: usize, count: usize) -> impl Iterator<Item = Vec<BlockId>> {
        let length = self.blocks.len();
        let starts = (first..).step_by(length).take(count);
        starts.map(move |start| (start..start + length).map(BlockId::new).collect())
    }

    /// The header of the copy whose blocks have these indices.
    pub fn header_in(&self, indices: &[BlockId]) -> Target {
        Target::Block(indices[self.blocks.partition_point(|&block| block < self.header)])
    }

    /// The copy whose blocks will have these indices. Its back edges lead to `next`.
    pub fn copy(
        &self,
        function: &Function,
        indices: &[BlockId],
        exit: Exit,
        next: Target,
    ) -> Vec<Block> {
        let position = |to: Target| self.blocks.binary_search(&to.block()?).ok();
        let copy = |&id: &BlockId| {
            let mut block = function.blocks[id].duplicate();
            if id == self.test && exit != Exit::Tested {
                let stays = exit == Exit::NeverTaken;
                let taken = block.successors().find(|&to| position(to).is_some() == stays);
                block.statements.pop();
                block.falls_to = taken.expect("the test has an arm on each side");
            }
            block.retarget(|to| match position(to) {
                _ if to == Target::Block(self.header) => next,
                Some(position) => Target::Block(indices[position]),
                None => to,
            });
            block
        };
        self.blocks.iter().map(copy).collect()
    }
}
