//! Each node's gen and kill as masks on the words of a row. A word becomes `word & keep | add`.

use std::ops::Range;

use crate::dataflow::fact_set::{FactSet, Store, Word};
use crate::graph::Node;

#[derive(Clone, Debug)]
pub(in crate::dataflow) enum Changes {
    /// For narrow rows. Each node has a whole row of `keep` and then one of `add`, so that applying them
    /// needs no loop and no test.
    Dense { width: usize, masks: Vec<Word> },
    /// For wide rows. Each node has the few words that it changes.
    Sparse { all: Vec<Change>, of_node: Vec<Range<u32>> },
}

#[derive(Clone, Copy, Debug)]
pub(in crate::dataflow) struct Change {
    word: u32,
    keep: Word,
    add: Word,
}

impl Changes {
    pub fn new(sets: &Store) -> Self {
        match sets.rows.narrow_width() {
            Some(width) => Self::Dense { width, masks: Vec::new() },
            None => Self::Sparse { all: Vec::new(), of_node: Vec::new() },
        }
    }

    pub fn reserve(&mut self, nodes: usize) {
        match self {
            Self::Dense { width, masks } => masks.reserve(nodes * 2 * *width),
            Self::Sparse { all, of_node } => {
                all.reserve(3 * nodes);
                of_node.reserve(nodes);
            }
        }
    }

    pub fn set(&mut self, sets: &Store, node: Node, gens: FactSet, kills: FactSet) {
        match *self {
            Self::Dense { width, ref mut masks } => {
                let start = 2 * width * node.index();
                while masks.len() <= start {
                    masks.extend(std::iter::repeat_n(Word::MAX, width));
                    masks.extend(std::iter::repeat_n(0, width));
                }
                sets.words_of_both(gens, kills, |(word, add, kill)| {
                    masks[start + word as usize] = !kill;
                    masks[start + width + word as usize] = add;
                });
            }
            Self::Sparse { ref mut all, ref mut of_node } => {
                let start = all.len() as u32;
                sets.words_of_both(gens, kills, |(word, add, kill)| {
                    all.push(Change { word, keep: !kill, add })
                });
                of_node.resize(of_node.len().max(node.index() + 1), 0..0);
                of_node[node.index()] = start..all.len() as u32;
            }
        }
    }

    /// The `keep` and the `add` of each node, if rows are narrow and have `N` words.
    pub(super) fn dense<const N: usize>(&self) -> &[[[Word; N]; 2]] {
        match self {
            Self::Dense { masks, .. } => masks.as_chunks().0.as_chunks().0,
            Self::Sparse { .. } => unreachable!("narrow rows have dense masks"),
        }
    }

    /// The words that `node` changes, if rows are wide.
    #[inline]
    pub(super) fn sparse(&self, node: Node) -> &[Change] {
        match self {
            Self::Sparse { all, of_node } if let Some(range) = of_node.get(node.index()) => {
                &all[range.start as usize..range.end as usize]
            }
            _ => &[],
        }
    }

    /// Applies the effect of `node` to a row of either kind.
    #[inline]
    pub(super) fn apply(&self, node: Node, row: &mut [Word]) {
        let Self::Dense { width, masks } = self else { return apply(self.sparse(node), row) };
        if let Some(own) = masks.get(2 * width * node.index()..2 * width * (node.index() + 1)) {
            let (keep, add) = own.split_at(*width);
            row.iter_mut()
                .zip(keep)
                .zip(add)
                .for_each(|((word, keep), add)| *word = *word & keep | add);
        }
    }
}

#[inline]
pub(super) fn apply(changes: &[Change], row: &mut [Word]) {
    for &Change { word, keep, add } in changes {
        row[word as usize] = row[word as usize] & keep | add;
    }
}
