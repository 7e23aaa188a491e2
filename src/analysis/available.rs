//! Available expressions (Dragon Book, section 9.2.6): forward, by intersection.
//!
//! `x = y + z` generates `y + z` and then kills every expression that uses x, so `x = x + 1`
//! leaves nothing available. A write to memory kills the loads that it may change.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Analyzer;
use super::effects::{Class, Effects, Fact, Step, Steps, steps};
use super::results::{Facts, Solved};
use crate::dataflow::{Direction, Meet};
use crate::index::{Idx, IndexVec, Lists};
use crate::ir::{Aliases, Clobber, Instruction, Point, Rvalue, Variable};

/// The ways in which a computed value goes stale, as classes. Each variable has one for what
/// reads it and one for what loads from it, and two more follow.
struct Spoilers<'a> {
    aliases: &'a Aliases,
    variables: usize,
}

impl<'a> Spoilers<'a> {
    fn new(analyzer: &'a Analyzer<'_>) -> Self {
        Self { aliases: analyzer.aliases(), variables: analyzer.function.variables.count() }
    }

    fn loads_from(&self, array: Variable) -> Class {
        Class::new(self.variables + array.index())
    }

    fn loads_through_pointers(&self) -> Class {
        Class::new(2 * self.variables)
    }

    /// Every load, and every use of a variable whose address is taken.
    fn in_memory(&self) -> Class {
        Class::new(2 * self.variables + 1)
    }

    fn count(&self) -> usize {
        2 * self.variables + 2
    }

    /// The classes of a fact about `value` that also depends on the variable `holder`.
    fn of(&self, value: &Rvalue, holder: Option<Variable>) -> SmallVec<[Class; 6]> {
        let mut variables = value.reads();
        variables.extend(holder);
        let mut classes: SmallVec<_> = variables.iter().map(|&it| Class::from(it)).collect();
        classes.extend(value.address().map(|it| match self.aliases.is_plain_array(it.base) {
            true => self.loads_from(it.base),
            false => self.loads_through_pointers(),
        }));
        if value.address().is_some()
            || variables.iter().any(|&it| self.aliases.is_address_taken(it))
        {
            classes.push(self.in_memory());
        }
        classes
    }

    fn kill(&self, instruction: &Instruction, step: &mut dyn FnMut(Step)) {
        if let Some(variable) = instruction.writes() {
            step(Step::Kill(variable.into()));
        }
        match self.aliases.may_write(instruction) {
            Some(Clobber::Object(object)) => {
                step(Step::Kill(self.loads_from(object)));
                step(Step::Kill(self.loads_through_pointers()));
            }
            Some(Clobber::Everything) => step(Step::Kill(self.in_memory())),
            None => {}
        }
    }
}

pub(super) fn effects(analyzer: &Analyzer<'_>) -> (Facts, Effects) {
    let (expressions, effects) = expression_effects(analyzer);
    (
        Facts::Expressions(expressions.into_iter().map(|(it, at)| (it.clone(), at)).collect()),
        effects,
    )
}

type FirstUses<'f> = IndexMap<&'f Rvalue, Point, FxBuildHasher>;

fn expression_effects<'f>(analyzer: &Analyzer<'f>) -> (FirstUses<'f>, Effects) {
    let (function, spoilers) = (analyzer.function, Spoilers::new(analyzer));
    let mut expressions = FirstUses::default();
    let steps = steps(function, Direction::Forward, |point, instruction, step| {
        if let Some((_, value)) = instruction.assignment().filter(|(_, it)| it.is_expression()) {
            let entry = expressions.entry(value);
            step(Step::Gen(Fact::new(entry.index())));
            entry.or_insert(point);
        }
        spoilers.kill(instruction, step);
    });
    let mut kills = IndexVec::<Class, u32>::filled(0, spoilers.count());
    for &(_, step) in steps.items() {
        if let Step::Kill(class) = step {
            kills[class] += 1;
        }
    }
    let mut classes = Lists::default();
    for value in expressions.keys() {
        let mut own = spoilers.of(value, None);
        own.sort_by_key(|&class| std::cmp::Reverse(kills[class]));
        classes.push(own);
    }
    (expressions, must_hold(classes, spoilers.count(), steps))
}

fn must_hold(classes: Lists<Fact, Class>, class_count: usize, steps: Steps) -> Effects {
    let (direction, meet) = (Direction::Forward, Meet::Intersection);
    Effects { direction, meet, classes, class_count, steps, boundary: Vec::new() }
}

/// Available expressions, for a pass.
pub(crate) struct Expressions<'f> {
    expressions: FirstUses<'f>,
    solved: Solved,
}

impl<'f> Expressions<'f> {
    pub fn new(analyzer: &Analyzer<'f>) -> Self {
        let (expressions, effects) = expression_effects(analyzer);
        Self { expressions, solved: Solved::new(analyzer, effects) }
    }

    pub fn is_available(&self, point: Point, value: &Rvalue) -> bool {
        self.fact(value).is_some_and(|fact| self.solved.holds(point, fact))
    }

    /// The last statement before `point` in its block to compute or spoil `value`.
    pub fn last_mention(&self, point: Point, value: &Rvalue) -> Option<Point> {
        Some(self.solved.last_step(point, self.fact(value)?)?.0)
    }

    fn fact(&self, value: &Rvalue) -> Option<Fact> {
        self.expressions.get_index_of(value).map(Fact::new)
    }
}

/// The same analysis with whole assignments for facts: `x = e` is available if on every path it
/// has run and neither side has changed since, so that x still holds the value of e.
pub(crate) struct Assignments<'f, Key> {
    assignments: IndexSet<(Variable, &'f Rvalue), FxBuildHasher>,
    keys: IndexSet<Key, FxBuildHasher>,
    first_key: usize,
    solved: Solved,
}

impl<'f, Key: std::hash::Hash + Eq> Assignments<'f, Key> {
    /// Follows the assignments to which `key` gives a key, by which they can be looked up.
    pub fn new(analyzer: &Analyzer<'f>, key: impl Fn(Variable, &'f Rvalue) -> Option<Key>) -> Self {
        let spoilers = Spoilers::new(analyzer);
        let (mut assignments, mut keys) = (IndexSet::default(), IndexSet::default());
        let mut classes = Lists::default();
        let steps = steps(analyzer.function, Direction::Forward, |_, instruction, step| {
            spoilers.kill(instruction, step);
            let Some((target, value)) = instruction.assignment() else { return };
            let spoils_itself =
                value.reads().contains(&target) || spoilers.aliases.is_address_taken(target);
            let Some(key) = key(target, value).filter(|_| !spoils_itself) else { return };
            let (fact, is_new) = assignments.insert_full((target, value));
            if is_new {
                let group = Class::new(spoilers.count() + keys.insert_full(key).0);
                classes.push([group].into_iter().chain(spoilers.of(value, Some(target))));
            }
            step(Step::Gen(Fact::new(fact)));
        });
        let solved =
            Solved::new(analyzer, must_hold(classes, spoilers.count() + keys.len(), steps));
        Self { assignments, keys, first_key: spoilers.count(), solved }
    }

    /// The assignments with this key that are available at `point`.
    pub fn at(
        &self,
        point: Point,
        key: &Key,
    ) -> impl Iterator<Item = (Variable, &'f Rvalue)> + use<'_, 'f, Key> {
        let group = self.keys.get_index_of(key).map(|index| Class::new(self.first_key + index));
        let facts = group.into_iter().flat_map(move |group| self.solved.holding(point, group));
        facts.map(|fact| self.assignments[fact.index()])
    }
}
