//! Code that runs on an edge of the flow graph. An edge out of a branch is split to hold it.

use std::collections::BTreeMap;

use crate::ir::{Block, BlockId, Function, Instruction, Statement, Target};

/// The new statements of each edge. An edge starts at a block, or at ENTRY.
#[derive(Default)]
pub(crate) struct OnEdges(BTreeMap<(Option<BlockId>, Target), Vec<Statement>>);

impl OnEdges {
    /// The statements of one edge. The caller must add at least one.
    pub fn code(&mut self, from: Option<BlockId>, to: Target) -> &mut Vec<Statement> {
        self.0.entry((from, to)).or_default()
    }

    /// Makes the changes. The blocks must still have the numbers by which the edges were named.
    pub fn apply(self, function: &mut Function) {
        let mut new_blocks = Vec::new();
        for ((from, head), code) in self.0 {
            let span = head.block().map_or(code[0].span, |to| function.blocks[to].span);
            let Some(from) = from else {
                new_blocks.push((head, Block::new(code, head, span)));
                continue;
            };
            let own = Target::Block(BlockId::new(function.blocks.len() + new_blocks.len()));
            let next = function.next(from);
            let tail = &mut function.blocks[from];
            if matches!(tail.jump(), None | Some(Instruction::Goto(_))) {
                tail.append(code);
            } else {
                tail.retarget(|target| if target == head { own } else { target });
                new_blocks.push((next, Block::new(code, head, span)));
            }
        }
        function.insert_blocks(new_blocks);
    }
}
