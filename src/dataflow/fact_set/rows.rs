//! Sets as the rows of one bit matrix.

use std::cell::RefCell;
use std::ops::Range;

use bitvec::slice::BitSlice;
use bitvec::vec::BitVec;

use super::FactSet;

pub(in crate::dataflow) type Word = u32;
pub(super) const WORD_BITS: usize = Word::BITS as usize;

/// The widths, in words, for which the quick solver is compiled specially.
const NARROW: [usize; 4] = [2, 4, 8, 16];
/// A wider row is padded to whole vectors of this many words.
const VECTOR: usize = 8;

/// An allocator gives a matrix of this many words back to the system, and mapping it again takes
/// longer than a solve does. So a thread keeps its last few matrices, unless they are very large.
const WORTH_KEEPING: Range<usize> = 1 << 14..1 << 21;
const MOST_SPARES: usize = 2;

thread_local! {
    static SPARES: RefCell<Vec<Vec<Word>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Debug)]
pub(in crate::dataflow) struct Rows {
    bits: BitVec<Word>,
    width: usize,
}

impl Rows {
    pub(super) fn new(facts: usize) -> Self {
        let words = facts.div_ceil(WORD_BITS);
        let narrow = NARROW.into_iter().find(|&width| width >= words);
        Self { bits: BitVec::new(), width: narrow.unwrap_or(words.next_multiple_of(VECTOR)) }
    }

    /// The words of a row.
    pub fn width(&self) -> usize {
        self.width
    }

    pub(super) fn len(&self) -> usize {
        self.bits.len() / (self.width * WORD_BITS)
    }

    pub(super) fn truncate(&mut self, rows: usize) {
        self.bits.truncate(rows * self.width * WORD_BITS);
    }

    pub fn narrow_width(&self) -> Option<usize> {
        NARROW.contains(&self.width).then_some(self.width)
    }

    pub(super) fn bits(&self, set: FactSet) -> &BitSlice<Word> {
        BitSlice::from_slice(self.words(set))
    }

    #[inline]
    pub(super) fn words(&self, set: FactSet) -> &[Word] {
        &self.bits.as_raw_slice()[set.row_index() * self.width..][..self.width]
    }

    /// bitvec's own `|` and `==` are many times slower than work on whole words, so a solve takes
    /// the words out, and puts them back when it is done. There is room for `more` rows.
    pub(super) fn take(&mut self, more: usize) -> Vec<Word> {
        let mut words = std::mem::take(&mut self.bits).into_vec();
        let capacity = more * self.width;
        if words.is_empty() && capacity >= WORTH_KEEPING.start {
            words =
                SPARES.try_with(|spares| spares.borrow_mut().pop()).ok().flatten().unwrap_or(words);
        }
        words.reserve(capacity);
        words
    }

    pub(super) fn put_back(&mut self, words: Vec<Word>) {
        self.bits = BitVec::from_vec(words);
    }
}

impl Drop for Rows {
    fn drop(&mut self) {
        let mut words = self.take(0);
        if WORTH_KEEPING.contains(&words.capacity()) {
            words.clear();
            // This fails only while the thread is ending.
            let _ = SPARES.try_with(|spares| {
                let mut spares = spares.borrow_mut();
                spares.truncate(MOST_SPARES - 1);
                spares.push(words);
            });
        }
    }
}
