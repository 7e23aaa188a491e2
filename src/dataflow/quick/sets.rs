//! What the quick solver needs of sets.

use crate::dataflow::fact_set::FactSet;
use crate::dataflow::solution::Flow;
use crate::graph::Node;

/// The sets of one problem, in some representation.
pub(in crate::dataflow) trait Sets {
    type Set: Copy;
    /// A moment in the making of sets.
    type Mark: Copy;

    fn top(&self) -> Self::Set;
    fn bottom(&self) -> Self::Set;
    fn meet(&mut self, x: Self::Set, y: Self::Set) -> Self::Set;
    /// x ∨ y: the intersection if the meet is the union, and the other way round.
    fn join(&mut self, x: Self::Set, y: Self::Set) -> Self::Set;
    /// What `node` makes of x.
    fn after(&mut self, node: Node, x: Self::Set) -> Self::Set;

    #[inline]
    fn meet_all(&mut self, sets: impl Iterator<Item = Self::Set>) -> Self::Set {
        sets.reduce(|x, y| self.meet(x, y)).unwrap_or_else(|| self.top())
    }

    fn mark(&self) -> Self::Mark;
    /// Says that of the sets made since `mark`, only these are needed.
    fn keep_only(&mut self, mark: Self::Mark, sets: &mut [Self::Set]);

    fn load(&mut self, set: FactSet) -> Self::Set;
    fn store(&mut self, flow: Flow<Self::Set>) -> Flow<FactSet>;
}
