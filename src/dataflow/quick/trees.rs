//! Sets as shared trees, for functions so large that a row for each block is too much to write.

use super::sets::Sets;
use crate::dataflow::fact_set::{FactSet, Store, Watermark};
use crate::dataflow::framework::Meet;
use crate::dataflow::solution::Flow;
use crate::graph::Node;

pub(in crate::dataflow) struct Trees<'a, Transfer> {
    pub sets: &'a mut Store,
    pub meet: Meet,
    /// The gen and the kill of a node.
    pub transfer: Transfer,
    /// ⊤ and ⊥.
    pub ends: [FactSet; 2],
}

impl<Transfer: Fn(Node) -> (FactSet, FactSet)> Sets for Trees<'_, Transfer> {
    type Set = FactSet;
    type Mark = Watermark;

    fn top(&self) -> FactSet {
        self.ends[0]
    }

    fn bottom(&self) -> FactSet {
        self.ends[1]
    }

    #[inline]
    fn meet(&mut self, x: FactSet, y: FactSet) -> FactSet {
        match self.meet {
            Meet::Union => self.sets.union(x, y),
            Meet::Intersection => self.sets.intersection(x, y),
        }
    }

    fn join(&mut self, x: FactSet, y: FactSet) -> FactSet {
        match self.meet {
            Meet::Union => self.sets.intersection(x, y),
            Meet::Intersection => self.sets.union(x, y),
        }
    }

    #[inline]
    fn after(&mut self, node: Node, x: FactSet) -> FactSet {
        let (gens, kills) = (self.transfer)(node);
        self.sets.update(x, gens, kills)
    }

    fn mark(&self) -> Watermark {
        self.sets.watermark()
    }

    fn keep_only(&mut self, mark: Watermark, sets: &mut [FactSet]) {
        self.sets.keep_only(mark, sets.iter_mut());
    }

    fn load(&mut self, set: FactSet) -> FactSet {
        set
    }

    fn store(&mut self, flow: Flow<FactSet>) -> Flow<FactSet> {
        flow
    }
}
