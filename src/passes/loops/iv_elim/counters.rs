//! Decides which tests on a loop's counters can be made on other variables instead.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::lockstep::Lockstep;
use crate::analysis::formulas::Affine;
use crate::analysis::induction::{CountedExit, Induction, Inductions};
use crate::analysis::ranges::{Interval, Invariants, Ranges};
use crate::analysis::{Constants, Defined, TypeSet};
use crate::graph::LoopId;
use crate::ir::{
    Binary, BlockId, Condition, Instruction, Operand, Operator, Point, Rvalue, Variable,
};
use crate::passes::rewrite::edits::Edits;

/// How many variables of a loop are tried as partners of a counter.
const MOST_PARTNERS: usize = 16;
/// After a loop that leads to more places, every variable is taken to be live.
const MOST_EXITS: usize = 64;
/// Bounding a test's two sides may look at the whole loop, so only this many of its tests are
/// tried.
const MOST_TESTS: usize = 32;

/// `counter operator other`, with the counter on the left whichever way it was written.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub point: Point,
    operator: Operator,
    other: Operand,
}

/// What the partner is compared with.
pub(crate) enum Bound {
    Constant(i64),
    /// A value that the loop does not change, yet to be scaled.
    Invariant(Affine),
    /// The partner of another counter.
    Partner(Variable),
}

fn comparison(instruction: &Instruction) -> Option<(Binary, Operand, Operand)> {
    match *instruction {
        Instruction::Branch { condition: Condition::Compare(binary, left, right), .. }
        | Instruction::Assign { value: Rvalue::Binary(binary, left, right), .. } => {
            binary.operator.is_comparison().then_some((binary, left, right))
        }
        _ => None,
    }
}

/// What is known of the whole function.
pub(crate) struct Facts<'a> {
    pub inductions: &'a Inductions<'a>,
    pub constants: &'a Constants<'a>,
    /// The loops that the pass looks at.
    pub loops: &'a [LoopId],
    /// Most functions never need these.
    pub ranges: OnceCell<Option<Ranges>>,
    pub defined: Defined,
    pub assume_no_overflow: bool,
}

impl Facts<'_> {
    /// The range of an integer that the statement at `point` reads.
    fn range(&self, point: Point, operand: Operand) -> Interval {
        let (constants, types) = (self.constants, self.inductions.types);
        if let Some(number) = constants.int(point, operand) {
            return Interval::point(number);
        }
        let solve = || {
            Ranges::for_pass(constants.analyzer, types, &constants.ssa.live, self.counted_ranges())
        };
        let ranges = self.ranges.get_or_init(solve).as_ref();
        ranges.map_or(Interval::ALL, |ranges| ranges.at(constants.analyzer, types, point, operand))
    }

    /// What the counts of trips say about the integer counters of each loop.
    fn counted_ranges(&self) -> Invariants {
        let (inductions, loops) = (self.inductions, self.constants.analyzer.loops());
        let of_loop = |&id: &LoopId| {
            let induction = inductions.of(id);
            let exit = CountedExit::of(inductions, &induction).filter(|_| loops.is_reducible())?;
            let counters = induction
                .basic
                .keys()
                .filter(|&&counter| inductions.types.variables[counter] == TypeSet::INT);
            let ranges = counters.filter_map(|&counter| {
                Some((counter, exit.range_of(inductions, &induction, counter)?))
            });
            Some((loops.header(id), ranges.collect()))
        };
        self.loops.iter().filter_map(of_loop).collect()
    }
}

/// The basic variables of one loop, and how it uses them.
pub(crate) struct Counters<'a> {
    facts: &'a Facts<'a>,
    induction: &'a Induction,
    /// The blocks that the loop leads to.
    after: BTreeSet<BlockId>,
    tests_left: Cell<usize>,
    /// The tests on each basic variable that has no other use in the loop.
    pub tests: FxHashMap<Variable, Vec<Test>>,
    /// The basic variables that the program needs in any case.
    partners: Vec<Variable>,
}

impl<'a> Counters<'a> {
    pub fn new(facts: &'a Facts<'a>, induction: &'a Induction) -> Self {
        let (constants, types) = (facts.constants, facts.inductions.types);
        let analyzer = constants.analyzer;
        let integers = induction.basic.keys().copied().filter(|&it| types.is_int(it.into()));
        let mut tests: FxHashMap<_, _> = integers.clone().map(|it| (it, Vec::new())).collect();
        for (point, statement) in analyzer.loop_statements(induction.id) {
            let instruction = &statement.instruction;
            for read in
                instruction.reads().into_iter().filter(|&it| instruction.writes() != Some(it))
            {
                let test = comparison(instruction).filter(|it| it.1 != it.2).map(
                    |(binary, left, right)| match left == read.into() {
                        true => Test { point, operator: binary.operator, other: right },
                        false => Test { point, operator: binary.operator.mirrored(), other: left },
                    },
                );
                match (test, tests.get_mut(&read)) {
                    (Some(test), Some(list)) => list.push(test),
                    _ => drop(tests.remove(&read)),
                }
            }
        }
        let after = analyzer.exits(induction.id).filter_map(|(_, to)| to.block()).collect();
        let tests_left = Cell::new(MOST_TESTS);
        let mut counters =
            Self { facts, induction, after, tests_left, tests, partners: Vec::new() };
        let is_needed =
            |&it: &Variable| !counters.tests.contains_key(&it) || counters.is_live_after(it);
        counters.partners = integers.filter(is_needed).take(MOST_PARTNERS).collect();
        counters
    }

    pub fn is_live_after(&self, variable: Variable) -> bool {
        self.after.len() > MOST_EXITS
            || self
                .after
                .iter()
                .any(|&block| self.facts.constants.ssa.live.holds_entering(block, variable))
    }

    fn locksteps(&self, counter: Variable, tests: &[Point], edits: &Edits) -> Vec<Lockstep> {
        let is_kept =
            |it: Variable| !self.induction.basic[&it].iter().any(|it| edits.is_changed(it.point));
        let partners = self
            .partners
            .iter()
            .filter(|&&it| it != counter && is_kept(it) && self.is_readable(it));
        partners
            .filter_map(|&it| {
                Lockstep::find(self.facts.constants, self.induction, [counter, it], tests)
            })
            .collect()
    }

    fn is_readable(&self, variable: Variable) -> bool {
        self.facts.defined.on_entry(self.facts.constants.analyzer, self.induction.id, variable)
    }

    /// The first partner on which all of the counter's tests can be rewritten.
    pub fn plan(
        &self,
        counter: Variable,
        tests: &[Test],
        edits: &Edits,
    ) -> Result<(Lockstep, Vec<Bound>), &'static str> {
        let left = self.tests_left.get().checked_sub(tests.len());
        self.tests_left.set(left.ok_or("the loop has too many tests")?);
        let mut objection = "no other useful variable changes together with the counter";
        for lockstep in
            self.locksteps(counter, &tests.iter().map(|it| it.point).collect::<Vec<_>>(), edits)
        {
            match tests.iter().map(|test| self.bound(counter, lockstep, test, edits)).collect() {
                Ok(bounds) => return Ok((lockstep, bounds)),
                Err(reason) => objection = reason,
            }
        }
        Err(objection)
    }

    fn bound(
        &self,
        counter: Variable,
        lockstep: Lockstep,
        test: &Test,
        edits: &Edits,
    ) -> Result<Bound, &'static str> {
        let constants = self.facts.constants;
        if !self.facts.inductions.types.is_int(test.other) {
            return Err("the counter might be compared with something other than an integer");
        }
        if !self.is_exact(counter, lockstep, test) {
            return Err(match self.facts.assume_no_overflow {
                true => "the bound of the new test would overflow",
                false => {
                    "the values of the new test could overflow, so the test is rewritten only \
                     with `--assume-no-overflow`"
                }
            });
        }
        if lockstep.d.is_none() && !self.is_readable(counter) {
            return Err("the counter might have no value before the loop");
        }
        if let Some(n) = constants.int(test.point, test.other) {
            return Ok(Bound::Constant(n));
        }
        let is_scalar = |&it: &Variable| !constants.analyzer.aliases().is_address_taken(it);
        let other = test
            .other
            .variable()
            .filter(is_scalar)
            .ok_or("the bound of the test is in memory, where a store could change it")?;
        if self.induction.basic.contains_key(&other) {
            let mut alike = self.locksteps(other, &[test.point], edits).into_iter();
            let twin = alike.find(|it| it.d.is_some() && (it.c, it.d) == (lockstep.c, lockstep.d));
            return twin.map(|it| Bound::Partner(it.partner)).ok_or(
                "the test compares two counters, and no pair of variables can replace both",
            );
        }
        // The loop may compute the bound afresh, as long as it comes out the same.
        let assignments = |variable| self.facts.inductions.assignments(self.induction.id, variable);
        let is_fixed = |variable| assignments(variable).next().is_none();
        let recomputed = || {
            let source = constants.ssa.sole_definition(test.point, other)?;
            assignments(other).any(|it| it == source).then(|| Affine::at(constants, source))?
        };
        let linear = if is_fixed(other) {
            Some(Affine { variable: other, c: 1, d: 0 })
        } else {
            recomputed()
        };
        match linear.filter(|it| {
            is_fixed(it.variable) && self.facts.inductions.types.is_int(it.variable.into())
        }) {
            Some(it) if self.is_readable(it.variable) => Ok(Bound::Invariant(it)),
            Some(_) => Err("the bound of the test might have no value before the loop"),
            None => Err("the bound of the test changes in the loop"),
        }
    }

    /// Whether scaling both sides keeps the outcome of the test.
    fn is_exact(&self, counter: Variable, Lockstep { c, d, .. }: Lockstep, test: &Test) -> bool {
        // Multiplying by an odd number is one-to-one even when it wraps.
        if matches!(test.operator, Operator::Eq | Operator::Ne) && c % 2 != 0
            || (c, d) == (1, Some(0))
        {
            return true;
        }
        [counter.into(), test.other].into_iter().all(|side| {
            // The assumption is not made where a constant visibly breaks it.
            let is_assumed = self.facts.assume_no_overflow
                && (d.is_none() || self.facts.constants.int(test.point, side).is_none());
            let scaled = |d| {
                let product = self
                    .facts
                    .range(test.point, side)
                    .checked(Operator::Mul, Interval::point(c))?;
                product.checked(Operator::Add, Interval::point(d))
            };
            is_assumed || d.and_then(scaled).is_some()
        })
    }
}
