//! Loops that count their trips.

use super::variables::Update;
use super::{Derived, ExitTest, Induction, Inductions, TripCount};
use crate::analysis::Analyzer;
use crate::analysis::ranges::Interval;
use crate::ir::{BlockId, Operand, Operator, Point, Variable};

/// How many of a loop's exits are looked at.
const MOST_TRIED: usize = 8;

/// An exit test on a counter, where the test and the counter's one update both run once on every trip.
/// The loop goes on while `counter + lead stays_while bound`, with the value that the counter has at the
/// header. The loop may have other exits.
#[derive(Clone, Copy)]
pub(crate) struct CounterTest {
    /// Where the two sides are compared. That is in the block of the branch.
    pub at: Point,
    pub counter: Variable,
    pub step: i64,
    /// The step, if the test sees the counter after its update, and otherwise 0.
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
            sides.find_map(|side| Self::on_side(analyzer, induction, test, side))
        })
    }

    /// `side` may be the counter, or the `t` of `t = i + 1; …; i = t`.
    fn on_side(
        analyzer: &Analyzer<'_>,
        induction: &Induction,
        test: ExitTest,
        side: Variable,
    ) -> Option<Self> {
        let derived = induction.derived.get(&side);
        let counter = derived.map_or(side, |derived| derived.triple.variable);
        let [Update { point: update, step }] = induction.basic.get(&counter)?[..] else {
            return None;
        };
        let is_next_value = |&Derived { point, triple, .. }: &Derived| {
            [triple.c, triple.d].map(|it| induction.formulas.as_constant(it))
                == [Some(1), Some(step)]
                && analyzer.precedes(point, update)
                && analyzer.precedes(point, test.at)
        };
        if !analyzer.is_once_a_trip(induction.id, update.block)
            || !derived.is_none_or(is_next_value)
        {
            return None;
        }
        let lead = if derived.is_some() || analyzer.precedes(update, test.at) { step } else { 0 };
        let (stays_while, bound) = test.on(side)?;
        Some(Self { at: test.at, counter, step, lead, stays_while, bound })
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
