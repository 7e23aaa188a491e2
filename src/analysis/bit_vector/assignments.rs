//! Available copies and assignments.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::analysis::Analyzer;
use crate::analysis::bit_vector::available;
use crate::analysis::gen_kill::effects::{Class, Classes, Fact, Step, steps};
use crate::analysis::gen_kill::solved::Solved;
use crate::dataflow::Direction;
use crate::index::{Idx, Lists};
use crate::ir::{Address, Instruction, Operand, Point, Rvalue, Variable};

/// Available expressions with whole assignments for facts: `x = e` is available if on every path it
/// has run and neither side has changed since, so that x still holds the value of e.
pub(crate) struct Assignments<Key> {
    assignments: IndexSet<(Operand, Rvalue), FxBuildHasher>,
    keys: IndexSet<Key, FxBuildHasher>,
    first_key: usize,
    solved: Solved,
}

impl Assignments<Address> {
    /// Follows stores: after `a[i] = x`, x holds the value of `a[i]`.
    pub fn of_stores(analyzer: &Analyzer<'_>) -> Self {
        Self::of_cells(analyzer, |instruction| match *instruction {
            Instruction::Store(_, value) => Some(value),
            _ => None,
        })
    }

    /// Follows the cells that have been loaded or stored since they last may have changed. No variable
    /// need still hold the value, so every fact has the same literal for its holder.
    pub fn of_accesses(analyzer: &Analyzer<'_>) -> Self {
        Self::of_cells(analyzer, |_| Some(Operand::int(0)))
    }

    fn of_cells(analyzer: &Analyzer<'_>, holder: impl Fn(&Instruction) -> Option<Operand>) -> Self {
        Self::following(analyzer, |instruction| {
            let address = *instruction.address()?;
            let target = instruction.writes();
            let in_memory = |&name: &Variable| analyzer.aliases().is_scalar_in_memory(name);
            let changes_itself = instruction.reads().iter().chain(&target).any(in_memory)
                || target.is_some_and(|target| instruction.reads().contains(&target));
            (!changes_itself).then_some((address, holder(instruction)?, Rvalue::Load(address)))
        })
    }
}

impl<Key: Hash + Eq> Assignments<Key> {
    /// Follows the assignments to which `key` gives a key, by which they can be looked up.
    pub fn new(analyzer: &Analyzer<'_>, key: impl Fn(Variable, &Rvalue) -> Option<Key>) -> Self {
        Self::following(analyzer, |instruction| {
            let (target, value) = instruction.assignment()?;
            let key = key(target, value)?;
            let kills_itself =
                value.reads().contains(&target) || analyzer.aliases().is_address_taken(target);
            (!kills_itself).then(|| (key, target.into(), value.clone()))
        })
    }

    fn following(
        analyzer: &Analyzer<'_>,
        fact_of: impl Fn(&Instruction) -> Option<(Key, Operand, Rvalue)>,
    ) -> Self {
        let mut assignments = IndexSet::default();
        let mut keys = IndexSet::default();
        let mut classes = Lists::default();
        let steps = steps(analyzer.function, Direction::Forward, |_, instruction, step| {
            analyzer.kill_clobbered(instruction, step);
            let Some((key, holder, value)) = fact_of(instruction) else { return };
            let (fact, is_new) = assignments.insert_full((holder, value));
            if is_new {
                let group = Class::new(analyzer.location_count() + keys.insert_full(key).0);
                let killed_by = analyzer.classes_of(&assignments[fact].1, holder.variable());
                classes.push([group].into_iter().chain(killed_by));
            }
            step(Step::Gen(Fact::new(fact)));
        });
        let classes = Classes { of: classes, count: analyzer.location_count() + keys.len() };
        let solved = Solved::new(analyzer, available::DESCRIPTION.problem(classes, steps));
        Self { assignments, keys, first_key: analyzer.location_count(), solved }
    }

    /// The assignments with this key that are available at `point`: what holds which value.
    pub fn at(
        &self,
        point: Point,
        key: &Key,
    ) -> impl Iterator<Item = &(Operand, Rvalue)> + use<'_, Key> {
        let group = self.keys.get_index_of(key).map(|index| Class::new(self.first_key + index));
        // Only passes ask this, and a pass that misses an assignment only does less.
        const LATEST: usize = 32;
        let facts =
            group.into_iter().flat_map(move |group| self.solved.holding(point, group, LATEST));
        facts.map(|fact| &self.assignments[fact.index()])
    }
}
