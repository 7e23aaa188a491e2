//! The order of an iteration: round after round, skipping the items whose inputs have not changed.

use bitvec::vec::BitVec;

const WORD_BITS: usize = usize::BITS as usize;

/// The positions that are due for a visit.
pub(super) struct Worklist {
    due: BitVec,
    count: usize,
    next: usize,
}

impl Worklist {
    /// Every position below `len` is due.
    pub fn new(len: usize) -> Self {
        let mut due = BitVec::repeat(true, len);
        due.set_uninitialized(false);
        Self { due, count: len, next: 0 }
    }

    pub fn add(&mut self, position: usize) {
        self.count += usize::from(!self.due.replace(position, true));
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The next position of this pass. After `None` a new pass begins.
    pub fn next_in_pass(&mut self) -> Option<usize> {
        let from = std::mem::take(&mut self.next);
        let words = self.due.as_raw_mut_slice();
        let mut at = from / WORD_BITS;
        let mut word = words.get(at)? & (usize::MAX << (from % WORD_BITS));
        while word == 0 {
            at += 1;
            word = *words.get(at)?;
        }
        let bit = word.trailing_zeros() as usize;
        words[at] &= !(1 << bit);
        self.count -= 1;
        self.next = at * WORD_BITS + bit + 1;
        Some(self.next - 1)
    }
}
