//! Sets of facts that share what they have in common.
//!
//! A set is a tree of fixed height whose leaves are 512-bit chunks. Trees never change: an
//! operation makes new nodes only where its result differs from its operands, and skips a subtree
//! whose result it can tell from the handles alone. A block changes a few facts, so its cost in
//! time and memory hardly depends on how many facts there are.
//!
//! Recursion here goes no deeper than the height, which is at most 6.

use std::ops::Range;

use bitvec::array::BitArray;
use bitvec::order::Lsb0;
use wide::{u32x4, u32x16};

const CHUNK_BITS: usize = 512;
const WORD_BITS: usize = u32::BITS as usize;
const WORDS: usize = CHUNK_BITS / WORD_BITS;
const FANOUT: usize = 16;
/// Fewer nodes than this fit in a cache, and are not worth compacting.
const COMPACT_FROM: usize = 1 << 11;

/// bitvec's own `|` and `==` are many times slower than a loop over the words, so operations on
/// whole chunks go through `data`.
type Chunk = BitArray<[u32; WORDS], Lsb0>;
type Branch = [FactSet; FANOUT];

/// A set of facts: a handle that means something only to the problem that made it.
#[derive(Clone, Copy, Debug)]
pub struct FactSet(u32);

impl FactSet {
    /// The empty set, in any problem.
    pub const EMPTY: Self = Self(0);
    /// A subtree of any height in which every bit is set.
    const FULL: Self = Self(1);

    /// The same handle is the same set, but the same set may have two handles.
    fn is(self, other: Self) -> bool {
        self.0 == other.0
    }
}

/// The nodes of all the sets over one universe.
#[derive(Clone, Debug)]
pub(crate) struct Store {
    chunks: Vec<Chunk>,
    branches: Vec<Branch>,
    height: u32,
    facts: usize,
    /// How many nodes the last compaction kept.
    survivors: usize,
}

/// The size of a store at some moment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watermark {
    chunks: usize,
    branches: usize,
}

/// A bitwise operation on three sets, whose result is mostly the first.
trait Operation {
    fn words(x: u32x16, y: u32x16, z: u32x16) -> u32x16;
    /// The result, if the handles alone tell it.
    fn shortcut(x: FactSet, y: FactSet, z: FactSet) -> Option<FactSet>;
    /// Which children of three branches surely give the child of `x`, all tested at once.
    fn unchanged(x: u32x16, y: u32x16, z: u32x16) -> u32x16;
}

/// y ∪ (x − z).
struct Update;
/// x ∩ y.
struct Intersection;

impl Operation for Update {
    fn words(x: u32x16, y: u32x16, z: u32x16) -> u32x16 {
        y | (x & !z)
    }
    fn shortcut(x: FactSet, y: FactSet, z: FactSet) -> Option<FactSet> {
        let (empty, full) = (FactSet::EMPTY, FactSet::FULL);
        let is_x = z.is(empty) & (y.is(empty) | x.is(full));
        let is_y = x.is(empty) | x.is(y) | z.is(full) | y.is(full);
        (is_x | is_y).then_some(if is_x { x } else { y })
    }
    fn unchanged(x: u32x16, y: u32x16, z: u32x16) -> u32x16 {
        (y | z).simd_eq(u32x16::ZERO) | x.simd_eq(y)
    }
}

impl Operation for Intersection {
    fn words(x: u32x16, y: u32x16, _: u32x16) -> u32x16 {
        x & y
    }
    fn shortcut(x: FactSet, y: FactSet, _: FactSet) -> Option<FactSet> {
        let (empty, full) = (FactSet::EMPTY, FactSet::FULL);
        let is_x = x.is(empty) | y.is(full) | x.is(y);
        (is_x | y.is(empty) | x.is(full)).then_some(if is_x { x } else { y })
    }
    fn unchanged(x: u32x16, y: u32x16, _: u32x16) -> u32x16 {
        x.simd_eq(u32x16::ZERO) | x.simd_eq(y)
    }
}

#[inline]
fn is_zero(words: u32x16) -> bool {
    let [a, b, c, d]: [u32x4; 4] = wide::bytemuck::cast(words);
    (a | b | c | d).simd_eq(u32x4::ZERO).all()
}

/// The number of facts under a node of this height.
fn width(height: u32) -> usize {
    CHUNK_BITS << (FANOUT.ilog2() * height)
}

impl Store {
    pub fn new(facts: usize) -> Self {
        Self {
            chunks: vec![Chunk::ZERO, Chunk::new([u32::MAX; WORDS])],
            branches: vec![[FactSet::EMPTY; FANOUT], [FactSet::FULL; FANOUT]],
            height: (0..).find(|&height| width(height) >= facts).unwrap_or(0),
            facts,
            survivors: 0,
        }
    }

    /// `add` ∪ (`set` − `remove`).
    #[inline]
    pub fn update(&mut self, set: FactSet, add: FactSet, remove: FactSet) -> FactSet {
        self.combine::<Update>(self.height, set, add, remove)
    }

    #[inline]
    pub fn union(&mut self, x: FactSet, y: FactSet) -> FactSet {
        self.update(x, y, FactSet::EMPTY)
    }

    pub fn difference(&mut self, x: FactSet, y: FactSet) -> FactSet {
        self.update(x, FactSet::EMPTY, y)
    }

    #[inline]
    pub fn intersection(&mut self, x: FactSet, y: FactSet) -> FactSet {
        self.combine::<Intersection>(self.height, x, y, FactSet::EMPTY)
    }

    #[inline]
    fn combine<O: Operation>(
        &mut self,
        height: u32,
        x: FactSet,
        y: FactSet,
        z: FactSet,
    ) -> FactSet {
        match O::shortcut(x, y, z) {
            Some(result) => result,
            None if height == 0 => self.combine_chunks::<O>(x, y, z),
            None => self.combine_branches::<O>(height, x, y, z),
        }
    }

    #[inline]
    fn combine_chunks<O: Operation>(&mut self, x: FactSet, y: FactSet, z: FactSet) -> FactSet {
        let words = |set: FactSet| u32x16::from_array(self.chunks[set.0 as usize].data);
        let (a, b) = (words(x), words(y));
        let result = O::words(a, b, words(z));
        if is_zero(result ^ a) {
            x
        } else if is_zero(result ^ b) {
            y
        } else {
            self.add_chunk(Chunk::new(result.to_array()))
        }
    }

    fn combine_branches<O: Operation>(
        &mut self,
        height: u32,
        x: FactSet,
        y: FactSet,
        z: FactSet,
    ) -> FactSet {
        let lanes =
            |set: FactSet| u32x16::from_array(self.branches[set.0 as usize].map(|child| child.0));
        let mut pending = !O::unchanged(lanes(x), lanes(y), lanes(z)).to_bitmask() as u16;
        let (copy, mut changed) = (self.add_branch(self.branches[x.0 as usize]), false);
        while pending != 0 {
            let n = pending.trailing_zeros() as usize;
            pending &= pending - 1;
            let child = |set: FactSet| self.branches[set.0 as usize][n];
            let (a, b, c) = (child(x), child(y), child(z));
            // Combining two chunks costs less than guessing wrongly whether it is needed.
            let combined = match height {
                1 => self.combine_chunks::<O>(a, b, c),
                _ => self.combine::<O>(height - 1, a, b, c),
            };
            changed |= !combined.is(a);
            self.branches[copy.0 as usize][n] = combined;
        }
        if changed {
            return copy;
        }
        self.branches.truncate(copy.0 as usize);
        x
    }

    #[inline]
    fn add_chunk(&mut self, chunk: Chunk) -> FactSet {
        self.chunks.push(chunk);
        FactSet(self.chunks.len() as u32 - 1)
    }

    #[inline]
    fn add_branch(&mut self, branch: Branch) -> FactSet {
        self.branches.push(branch);
        FactSet(self.branches.len() as u32 - 1)
    }

    /// Makes room for what setting up and solving a problem on `nodes` nodes typically needs, so
    /// that the store need not be moved as it grows. Room that is never used costs nothing.
    pub fn reserve(&mut self, nodes: usize) {
        self.chunks.reserve(8 * nodes);
        self.branches.reserve(8 * nodes * self.height as usize);
    }

    pub fn of(&mut self, facts: impl IntoIterator<Item = usize>) -> FactSet {
        self.of_ranges(&mut facts.into_iter().map(|fact| fact..fact + 1).collect())
    }

    /// The union of `ranges`, which are used up.
    pub fn of_ranges(&mut self, ranges: &mut Vec<Range<usize>>) -> FactSet {
        ranges.retain(|range| !range.is_empty());
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        assert!(ranges.last().is_none_or(|last| last.end <= self.facts), "a fact is out of range");
        let set = self.build(self.height, 0, ranges);
        ranges.clear();
        set
    }

    fn build(&mut self, height: u32, start: usize, ranges: &[Range<usize>]) -> FactSet {
        let end = start + width(height);
        match ranges {
            [] => FactSet::EMPTY,
            [first, ..] if first.start <= start && end <= first.end => FactSet::FULL,
            _ if height == 0 => {
                let mut chunk = Chunk::ZERO;
                for range in ranges {
                    let bits = range.start.max(start) - start..range.end.min(end) - start;
                    if bits.len() == 1 {
                        chunk.set(bits.start, true)
                    } else {
                        chunk[bits].fill(true)
                    }
                }
                self.add_chunk(chunk)
            }
            _ => {
                let (step, mut children, mut rest) =
                    (width(height - 1), [FactSet::EMPTY; FANOUT], ranges);
                let mut from = start;
                while let Some(next) = rest.first().filter(|_| from < end) {
                    from = from.max(next.start / step * step);
                    let inside = &rest[..rest.partition_point(|it| it.start < from + step)];
                    children[(from - start) / step] = self.build(height - 1, from, inside);
                    from += step;
                    rest = &rest[inside.partition_point(|it| it.end <= from)..];
                }
                self.add_branch(children)
            }
        }
    }

    pub fn equal(&self, x: FactSet, y: FactSet) -> bool {
        self.equal_at(self.height, x, y)
    }

    fn equal_at(&self, height: u32, x: FactSet, y: FactSet) -> bool {
        let (a, b) = (x.0 as usize, y.0 as usize);
        let mut children = (0..FANOUT).map(|n| (self.branches[a][n], self.branches[b][n]));
        a == b
            || match height {
                0 => self.chunks[a].data == self.chunks[b].data,
                _ => children.all(|(x, y)| x.is(y) || self.equal_at(height - 1, x, y)),
            }
    }

    /// The chunk that holds `fact`, or else the height of the empty subtree that would.
    fn chunk_of(&self, mut set: FactSet, fact: usize) -> Result<&Chunk, u32> {
        for height in (0..self.height).rev() {
            set = self.branches[set.0 as usize][fact / width(height) % FANOUT];
            if set.is(FactSet::EMPTY) {
                return Err(height);
            }
        }
        Ok(&self.chunks[set.0 as usize])
    }

    pub fn contains(&self, set: FactSet, fact: usize) -> bool {
        self.chunk_of(set, fact).is_ok_and(|chunk| chunk[fact % CHUNK_BITS])
    }

    /// The members of `set` that are in `range`, in order.
    pub fn members(&self, set: FactSet, range: Range<usize>) -> impl Iterator<Item = usize> {
        let (mut next, end) = (range.start, range.end.min(self.facts));
        let (mut base, mut word) = (0, 0_u32);
        std::iter::from_fn(move || {
            while word == 0 && next < end {
                let skipped = match self.chunk_of(set, next) {
                    Ok(chunk) => {
                        base = next;
                        word = chunk.data[next % CHUNK_BITS / WORD_BITS] >> (next % WORD_BITS);
                        WORD_BITS
                    }
                    Err(height) => width(height),
                };
                next = (next / skipped + 1) * skipped;
            }
            let fact = (word != 0).then(|| base + word.trailing_zeros() as usize)?;
            word &= word - 1;
            (fact < end).then_some(fact)
        })
    }

    /// The total size of `sets`. A subtree that several of them share is counted once.
    pub fn total_len(&self, sets: impl Iterator<Item = FactSet>) -> u64 {
        let mut known = vec![None; self.branches.len()];
        sets.map(|set| u64::from(self.len_at(self.height, set, &mut known))).sum()
    }

    fn len_at(&self, height: u32, set: FactSet, known: &mut [Option<u32>]) -> u32 {
        let at = set.0 as usize;
        match height {
            _ if set.is(FactSet::EMPTY) => 0,
            _ if set.is(FactSet::FULL) => width(height) as u32,
            0 => self.chunks[at].data.iter().map(|word| word.count_ones()).sum(),
            _ => known[at].unwrap_or_else(|| {
                let len = self.branches[at].iter().map(|&it| self.len_at(height - 1, it, known));
                let len = len.sum();
                *known[at].insert(len)
            }),
        }
    }

    pub(super) fn watermark(&self) -> Watermark {
        Watermark { chunks: self.chunks.len(), branches: self.branches.len() }
    }

    /// Drops the nodes made since `from` that `live` does not need, if there are enough of them to
    /// pay for the work.
    pub(super) fn compact<'a>(
        &mut self,
        from: Watermark,
        live: impl Iterator<Item = &'a mut FactSet>,
    ) {
        let made = self.chunks.len() - from.chunks + self.branches.len() - from.branches;
        if made > COMPACT_FROM + 4 * self.survivors + live.size_hint().0 {
            self.keep_only(from, live);
        }
    }

    fn keep_only<'a>(&mut self, from: Watermark, live: impl Iterator<Item = &'a mut FactSet>) {
        let moved = [self.chunks.len() - from.chunks, self.branches.len() - from.branches]
            .map(|len| vec![0; len]);
        let mut kept = Survivors { chunks: Vec::new(), branches: Vec::new(), from, moved };
        live.for_each(|set| *set = kept.rescue(self, self.height, *set));
        self.survivors = kept.chunks.len() + kept.branches.len();
        self.chunks.splice(from.chunks.., kept.chunks);
        self.branches.splice(from.branches.., kept.branches);
    }
}

/// The nodes that will take the place of those made since `from`.
struct Survivors {
    chunks: Vec<Chunk>,
    branches: Vec<Branch>,
    from: Watermark,
    /// For the chunks and for the branches made since then, the new handle, or 0.
    moved: [Vec<u32>; 2],
}

impl Survivors {
    fn rescue(&mut self, store: &Store, height: u32, set: FactSet) -> FactSet {
        let (kind, first) =
            if height == 0 { (0, self.from.chunks) } else { (1, self.from.branches) };
        let Some(at) = (set.0 as usize).checked_sub(first) else { return set };
        if self.moved[kind][at] == 0 {
            let count = if height == 0 {
                self.chunks.push(store.chunks[first + at]);
                self.chunks.len()
            } else {
                let children =
                    store.branches[first + at].map(|it| self.rescue(store, height - 1, it));
                self.branches.push(children);
                self.branches.len()
            };
            self.moved[kind][at] = (first + count - 1) as u32;
        }
        FactSet(self.moved[kind][at])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn random_set(rng: &mut fastrand::Rng, store: &mut Store) -> (FactSet, BTreeSet<usize>) {
        let mut ends: Vec<_> = (0..2 * rng.usize(..4)).map(|_| rng.usize(..=store.facts)).collect();
        ends.sort_unstable();
        let short = rng.bool();
        let range = |it: &[usize]| it[0]..if short { it[1].min(it[0] + 2) } else { it[1] };
        let ranges: Vec<_> = ends.chunks(2).map(range).filter(|it| !it.is_empty()).collect();
        (store.of_ranges(&mut ranges.clone()), ranges.into_iter().flatten().collect())
    }

    #[test]
    fn operations_and_compaction_agree_with_ordered_sets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for facts in [0, 1, 64, 511, 512, 513, 8192, 8193, 20_000] {
            let mut store = Store::new(facts);
            let start = store.watermark();
            let mut pool: Vec<_> = (0..8).map(|_| random_set(&mut rng, &mut store)).collect();
            for round in 0..60 {
                let [x, y, z] = [(); 3].map(|()| pool[rng.usize(..pool.len())].clone());
                assert_eq!(store.equal(x.0, y.0), x.1 == y.1);
                pool[round % 8] = match round % 3 {
                    0 => (store.update(x.0, y.0, z.0), &y.1 | &(&x.1 - &z.1)),
                    1 => (store.intersection(x.0, y.0), &x.1 & &y.1),
                    _ => random_set(&mut rng, &mut store),
                };
                if round % 7 == 0 {
                    store.keep_only(start, pool.iter_mut().map(|(set, _)| set));
                }
                let ((set, expected), from) = (&pool[round % 8], rng.usize(..=facts));
                let to = rng.usize(from..=facts);
                assert!(store.members(*set, 0..facts).eq(expected.iter().copied()));
                assert!(store.members(*set, from..to).eq(expected.range(from..to).copied()));
                assert_eq!(store.total_len([*set, *set].into_iter()), 2 * expected.len() as u64);
                assert!(from == facts || store.contains(*set, from) == expected.contains(&from));
            }
        }
    }
}
