//! Sets as flat rows of bits. A narrow row is a value, which stays in registers; a wide one is a
//! place in the problem's matrix.

use super::changes::{Changes, apply};
use super::sets::Sets;
use crate::dataflow::fact_set::{FactSet, Word};
use crate::dataflow::framework::Meet;
use crate::dataflow::solution::Flow;
use crate::graph::Node;

/// The matrix of a problem during a solve, and what the rows are computed with.
pub(in crate::dataflow) struct Matrix<'a> {
    pub words: &'a mut Vec<Word>,
    pub width: usize,
    pub meet: Meet,
    pub changes: &'a Changes,
    /// The rows of ⊤ and ⊥.
    pub ends: [FactSet; 2],
}

/// Rows of `N` words.
pub(in crate::dataflow) struct Narrow<'a, const N: usize> {
    words: &'a mut Vec<Word>,
    meet: Meet,
    masks: &'a [[[Word; N]; 2]],
    /// ⊤ and ⊥.
    ends: [[Word; N]; 2],
}

impl<'a, const N: usize> Narrow<'a, N> {
    #[inline]
    pub fn new(Matrix { words, meet, changes, ends, .. }: Matrix<'a>) -> Self {
        let ends = ends.map(|end| words.as_chunks().0[end.row_index()]);
        Self { words, meet, masks: changes.dense(), ends }
    }

    #[inline]
    fn combine(is_union: bool, x: [Word; N], y: [Word; N]) -> [Word; N] {
        std::array::from_fn(|at| if is_union { x[at] | y[at] } else { x[at] & y[at] })
    }
}

impl<const N: usize> Sets for Narrow<'_, N> {
    type Set = [Word; N];
    type Mark = ();

    #[inline]
    fn top(&self) -> [Word; N] {
        self.ends[0]
    }

    fn bottom(&self) -> [Word; N] {
        self.ends[1]
    }

    #[inline]
    fn meet(&mut self, x: [Word; N], y: [Word; N]) -> [Word; N] {
        Self::combine(self.meet == Meet::Union, x, y)
    }

    #[inline]
    fn join(&mut self, x: [Word; N], y: [Word; N]) -> [Word; N] {
        Self::combine(self.meet != Meet::Union, x, y)
    }

    #[inline]
    fn after(&mut self, node: Node, x: [Word; N]) -> [Word; N] {
        let Some([keep, add]) = self.masks.get(node.index()) else { return x };
        std::array::from_fn(|at| x[at] & keep[at] | add[at])
    }

    fn mark(&self) {}

    fn keep_only(&mut self, (): (), _: &mut [[Word; N]]) {}

    #[inline]
    fn load(&mut self, set: FactSet) -> [Word; N] {
        self.words.as_chunks().0[set.row_index()]
    }

    #[inline]
    fn store(&mut self, Flow { before, after }: Flow<[Word; N]>) -> Flow<FactSet> {
        let index = self.words.len() / N;
        self.words.extend_from_slice([before, after].as_flattened());
        Flow { before: FactSet::row(index), after: FactSet::row(index + 1) }
    }
}

/// An operation appends its result, and rows never change. So a node with one predecessor shares
/// that one's row, and so does a node with no effect.
pub(in crate::dataflow) struct Wide<'a> {
    matrix: Matrix<'a>,
    /// The row that is made next.
    next: usize,
    kept: Vec<Word>,
}

impl<'a> Wide<'a> {
    pub fn new(matrix: Matrix<'a>) -> Self {
        let next = matrix.words.len() / matrix.width;
        Self { matrix, next, kept: Vec::new() }
    }

    /// Appends a copy of x. Returns its name, the earlier words, and its own.
    #[inline]
    fn copy(&mut self, x: FactSet) -> (FactSet, &[Word], &mut [Word]) {
        let Matrix { words, width, .. } = &mut self.matrix;
        let start = x.row_index() * *width;
        words.extend_from_within(start..start + *width);
        let (earlier, copy) = words.split_at_mut(self.next * *width);
        self.next += 1;
        (FactSet::row(self.next - 1), earlier, copy)
    }

    #[inline]
    fn combine(&mut self, is_union: bool, x: FactSet, y: FactSet) -> FactSet {
        if x.is(y) {
            return x;
        }
        let (result, earlier, row) = self.copy(x);
        combine_into(is_union, row, &earlier[y.row_index() * row.len()..]);
        result
    }
}

#[inline]
pub(super) fn combine_into(is_union: bool, row: &mut [Word], other: &[Word]) {
    let pairs = row.iter_mut().zip(other);
    match is_union {
        true => pairs.for_each(|(word, other)| *word |= other),
        false => pairs.for_each(|(word, other)| *word &= other),
    }
}

impl Sets for Wide<'_> {
    type Set = FactSet;
    type Mark = usize;

    fn top(&self) -> FactSet {
        self.matrix.ends[0]
    }

    fn bottom(&self) -> FactSet {
        self.matrix.ends[1]
    }

    #[inline]
    fn meet(&mut self, x: FactSet, y: FactSet) -> FactSet {
        self.combine(self.matrix.meet == Meet::Union, x, y)
    }

    #[inline]
    fn join(&mut self, x: FactSet, y: FactSet) -> FactSet {
        self.combine(self.matrix.meet != Meet::Union, x, y)
    }

    #[inline]
    fn after(&mut self, node: Node, x: FactSet) -> FactSet {
        let changes = self.matrix.changes.sparse(node);
        if changes.is_empty() {
            return x;
        }
        let (result, _, row) = self.copy(x);
        apply(changes, row);
        result
    }

    /// One new row, however many sets there are.
    #[inline]
    fn meet_all(&mut self, mut sets: impl Iterator<Item = FactSet>) -> FactSet {
        let first = sets.next().unwrap_or(self.top());
        let Some(second) = sets.find(|set| !set.is(first)) else { return first };
        let is_union = self.matrix.meet == Meet::Union;
        let (result, earlier, row) = self.copy(first);
        for set in std::iter::once(second).chain(sets) {
            combine_into(is_union, row, &earlier[set.row_index() * row.len()..]);
        }
        result
    }

    fn mark(&self) -> usize {
        self.next
    }

    fn keep_only(&mut self, mark: usize, sets: &mut [FactSet]) {
        let Matrix { words, width, .. } = &mut self.matrix;
        self.next = mark;
        for set in sets.iter_mut().filter(|set| set.row_index() >= mark) {
            self.kept.extend_from_slice(&words[set.row_index() * *width..][..*width]);
            *set = FactSet::row(self.next);
            self.next += 1;
        }
        words.truncate(mark * *width);
        words.append(&mut self.kept);
    }

    fn load(&mut self, set: FactSet) -> FactSet {
        set
    }

    fn store(&mut self, flow: Flow<FactSet>) -> Flow<FactSet> {
        flow
    }
}
