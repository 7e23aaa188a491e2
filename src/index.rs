//! Typed indices, and the tables they index.
//!
//! The trait is our own so that petgraph's `NodeIndex` can implement it too.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, RangeInclusive};

use petgraph::graph::NodeIndex;

/// A small integer that names one kind of thing.
pub trait Idx: Copy {
    /// The index at `position`.
    fn new(position: usize) -> Self;
    /// The position that this index stands for.
    fn index(self) -> usize;
}

impl Idx for NodeIndex {
    fn new(position: usize) -> Self {
        NodeIndex::new(position)
    }
    fn index(self) -> usize {
        NodeIndex::index(self)
    }
}

impl Idx for usize {
    fn new(position: usize) -> Self {
        position
    }
    fn index(self) -> usize {
        self
    }
}

macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::index::Idx for $name {
            fn new(position: usize) -> Self {
                debug_assert!(position <= u32::MAX as usize);
                Self(position as u32)
            }
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

/// A vector that only an `I` can index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Idx, T> IndexVec<I, T> {
    pub(crate) fn filled(value: T, len: usize) -> Self
    where
        T: Clone,
    {
        vec![value; len].into()
    }

    /// Appends `value` and returns its index.
    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The element at `index`, if there is one.
    pub fn get(&self, index: I) -> Option<&T> {
        self.0.get(index.index())
    }

    /// Every index, in order.
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    /// Every element, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    /// Every element, mutably.
    pub fn iter_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.iter_mut()
    }

    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.0
    }

    /// Every element with its index.
    pub fn enumerate(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.0.iter().enumerate().map(|(position, value)| (I::new(position), value))
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IndexVec<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<I, T> From<IndexVec<I, T>> for Vec<T> {
    fn from(values: IndexVec<I, T>) -> Self {
        values.0
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<I: Idx, T> Index<I> for IndexVec<I, T> {
    type Output = T;
    fn index(&self, index: I) -> &T {
        &self.0[index.index()]
    }
}

impl<I: Idx, T> IndexMut<I> for IndexVec<I, T> {
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.0[index.index()]
    }
}

/// A list for each `I`, all in one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Lists<I, T> {
    starts: Vec<u32>,
    items: Vec<T>,
    key: PhantomData<I>,
}

impl<I: Idx, T: Copy> Lists<I, T> {
    /// Groups `pairs` by key. Each list keeps the order in which its items came.
    pub fn group(keys: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self {
        // A counting sort. `starts` is two places ahead while counting and one while filling.
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key.index() + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let filler = pairs.clone().next();
        let mut items = filler.map_or(Vec::new(), |(_, item)| vec![item; total as usize]);
        pairs.for_each(|(key, item)| {
            let next = &mut starts[key.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items, key: PhantomData }
    }

    /// Appends the list of the next key.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.extend(list);
        self.end_list();
        I::new(self.len() - 1)
    }

    pub fn with_capacity(keys: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(keys + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items), key: PhantomData }
    }

    /// Appends an item to the list of the next key, which `end_list` completes.
    #[inline]
    pub fn add_item(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn end_list(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The lists of consecutive keys, end to end.
    pub fn span(&self, keys: RangeInclusive<I>) -> &[T] {
        let (start, end) = (self.starts[keys.start().index()], self.starts[keys.end().index() + 1]);
        &self.items[start as usize..end as usize]
    }

    /// The items of all the lists, end to end.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Where the list of `key` begins in [`Self::items`].
    pub fn start(&self, key: I) -> usize {
        self.starts[key.index()] as usize
    }

    /// Every item with its key.
    pub fn pairs(&self) -> impl Iterator<Item = (I, T)> + Clone {
        (0..self.len()).map(I::new).flat_map(|key| self[key].iter().map(move |&item| (key, item)))
    }
}

impl<I, T> Default for Lists<I, T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new(), key: PhantomData }
    }
}

impl<I: Idx, T: Copy> Index<I> for Lists<I, T> {
    type Output = [T];
    #[inline]
    fn index(&self, key: I) -> &[T] {
        let bounds = &self.starts[key.index()..key.index() + 2];
        &self.items[bounds[0] as usize..bounds[1] as usize]
    }
}

/// Follows `leader` links from `start` to the index that leads itself, halving the path.
pub(crate) fn find<I: Idx + PartialEq>(leader: &mut IndexVec<I, I>, start: I) -> I {
    let mut at = start;
    while leader[at] != at {
        leader[at] = leader[leader[at]];
        at = leader[at];
    }
    at
}
