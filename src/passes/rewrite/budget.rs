//! The bound on growth: one run of a pass that copies code adds no more to a function than its own
//! size, or than [`SMALL`] statements if that is more.

use crate::ir::{BlockId, Function};

const SMALL: usize = 400;

/// How many statements may still be added.
pub(crate) struct Budget(usize);

impl Budget {
    /// The reason that a remark gives for a change that [`Budget::take`] refuses.
    pub const SPENT: &str = "the code has already grown as much as the pass allows";

    pub fn of(function: &Function) -> Self {
        Self::for_size(function.size())
    }

    pub fn for_size(size: usize) -> Self {
        Self(size.max(SMALL))
    }

    /// Spends `statements` of the budget, if that many are left, and says whether it did.
    pub fn take(&mut self, statements: usize) -> bool {
        self.0.checked_sub(statements).map(|left| self.0 = left).is_some()
    }
}

/// The statements of `blocks`. An empty one may come to need a jump, and counts as that.
pub(crate) fn size_of(function: &Function, blocks: &[BlockId]) -> usize {
    blocks.iter().map(|&block| function.blocks[block].statements.len().max(1)).sum()
}
