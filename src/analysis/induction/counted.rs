//! Loops that count their trips.

use super::{ExitTest, Induction, Inductions, TripCount};
use crate::analysis::ranges::Interval;
use crate::ir::{BlockId, Operand, Operator, Point, Variable};

/// How many of a loop's exits are looked at.
const MOST_TRIED: usize = 8;

/// An exit test on a counter, where the test and the counter's one update both run once on every trip.
/// The loop goes on while `counter stays_while bound`. It may have other exits.
#[derive(Clone, Copy)]
pub(crate) struct CounterTest {
    /// Where the two sides are compared. That is in the block of the branch.
    pub at: Point,
    pub counter: Variable,
    pub step: i64,
    /// What the counter gains between the loop's header and the test: its step, or 0.
    pub lead: i64,
    pub stays_while: Operator,
    pub bound: Operand,
}

impl CounterTest {
    pub fn all(inductions: &Inductions<'_>, induction: &Induction) -> impl Iterator<Item = Self> {
        let (analyzer, id) = (inductions.constants.analyzer, induction.id);
        let exits = analyzer.exits(id).map(|(block, _)| block).take(MOST_TRIED);
        exits.filter(move |&block| analyzer.is_once_a_trip(id, block)).filter_map(move |block| {
            let test = ExitTest::of(analyzer, inductions.types, id, block)?;
            let mut sides = test.sides.iter().filter_map(|side| side.variable());
            let counter = sides.find(|side| induction.basic.contains_key(side))?;
            let [update] = induction.basic[&counter][..] else { return None };
            let lead = if analyzer.precedes(update.point, test.at) { update.step } else { 0 };
            let (stays_while, bound) = test.on(counter)?;
            let test = Self { at: test.at, counter, step: update.step, lead, stays_while, bound };
            analyzer.is_once_a_trip(id, update.point.block).then_some(test)
        })
    }
}

/// A [`CounterTest`] whose count of trips is a known number.
pub(crate) struct CountedExit {
    pub block: BlockId,
    /// The test leaves the loop when it is made for this time, counting from 1.
    pub tests: u64,
}

impl CountedExit {
    /// An exit that tests a counter against a constant, where the counter starts at a constant too.
    pub fn of(inductions: &Inductions<'_>, induction: &Induction) -> Option<Self> {
        let constants = inductions.constants;
        CounterTest::all(inductions, induction).find_map(|test| {
            let first =
                constants.int_on_entry(induction.id, test.counter)?.checked_add(test.lead)?;
            let bound = constants.int(test.at, test.bound)?;
            let trips = TripCount::of_numbers(first, test.step, test.stays_while, bound)?;
            Some(Self { block: test.at.block, tests: trips.checked_add(1)? })
        })
    }

    /// The range at the header of a basic variable that starts at a constant. The count bounds the
    /// variable even if no test reads it, which interval analysis cannot see. The graph must be reducible.
    pub fn range_of(
        &self,
        inductions: &Inductions<'_>,
        induction: &Induction,
        variable: Variable,
    ) -> Option<Interval> {
        let (constants, id) = (inductions.constants, induction.id);
        let mut in_one_trip = Interval::point(0);
        for update in &induction.basic[&variable] {
            if constants.analyzer.loops().innermost(update.point.block) != Some(id) {
                return None;
            }
            let step = Interval::point(update.step).hull(Interval::point(0));
            in_one_trip = in_one_trip.checked(Operator::Add, step)?;
        }
        let trips = Interval::new(0, i64::try_from(self.tests - 1).ok()?);
        let start = Interval::point(constants.int_on_entry(id, variable)?);
        start.checked(Operator::Add, in_one_trip.checked(Operator::Mul, trips)?)
    }
}
