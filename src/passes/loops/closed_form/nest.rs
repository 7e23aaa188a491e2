//! The formulas of what one loop leaves behind, in terms of the values that it is entered with.
//!
//! The loop is copied into a function of its own, whose parameters those values are, and the
//! symbolic analysis is run on that.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::formulas::{Atom, Formula, Formulas};
use crate::analysis::induction::{Progression, TripCount};
use crate::analysis::ranges::Interval;
use crate::analysis::symbolic::{Slot, Symbolic};
use crate::analysis::{Analyzer, Constants, Types, VariableFacts};
use crate::dataflow::{Direction, Solver};
use crate::graph::LoopId;
use crate::index::IndexVec;
use crate::ir::{
    Block, BlockId, Function, Instruction, Operand, Operator, Rvalue, Statement, Target, Variable,
};

/// Each tested value must be within this, so that no difference of two wraps either.
const TESTABLE: Interval = Interval::new(-1 << 61, 1 << 61);

/// How many times the outer loop goes round.
pub(crate) enum Count {
    Formula(Formula),
    /// The loop counts by ones, so its count needs no assumption.
    ByOnes(TripCount),
}

pub(crate) struct Nest {
    pub formulas: Formulas,
    pub counter: Atom,
    pub count: Count,
    pub results: Vec<(Variable, Formula)>,
    pub exit: Target,
    /// The variable that each one in the formulas stands for.
    pub starts: BTreeMap<Variable, Variable>,
    /// The variables that must be within ±`limit` for the counts of trips to be right.
    pub guarded: Vec<Variable>,
    pub limit: Option<i64>,
}

/// The test of one loop.
struct Tested {
    counter: Atom,
    sides: [Formula; 2],
    trips: Formula,
    stays_while: Operator,
}

impl Nest {
    pub fn new(
        constants: &Constants<'_>,
        types: &Types,
        live: &VariableFacts,
        id: LoopId,
        assume_no_overflow: bool,
    ) -> Result<Self, &'static str> {
        const NO_COUNT: &str = "no formula was found for the number of trips";
        const NO_RESULT: &str = "no formula was found for a variable that is live after the loop";
        let (copy, origins) = extract(constants, id);
        let types =
            Types { variables: origins.iter().map(|&it| types.variables[it]).collect(), ..*types };
        let analyzer = Analyzer::new(&copy, Solver::Regions);
        let symbolic = Symbolic::new(
            &Constants::new(&analyzer),
            &types,
            analyzer.plan(Direction::Forward),
            None,
        );
        let mut symbolic = symbolic.ok_or(NO_COUNT)?;
        let loops = analyzer.loops();
        let tested = |id: LoopId| {
            let header = loops.header(id);
            let [left, right] = symbolic.sides(header);
            Some(Tested {
                counter: Atom::Counter(header),
                sides: [left?, right?],
                trips: symbolic.trips(header)?,
                stays_while: symbolic.tests[&header].stays_while,
            })
        };
        let all: Vec<_> = loops.all().rev().map(tested).collect::<Option<_>>().ok_or(NO_COUNT)?;
        let outer = loops.header(loops.all().next_back().ok_or(NO_COUNT)?);
        let outer_count = symbolic.trip_count(outer);
        let Symbolic { formulas, solution, tests, .. } = symbolic;

        let (_, exit) = constants.analyzer.exits(id).next().expect("it has one exit");
        let at_test = solution.output(tests[&outer].at.block);
        let assigned: BTreeSet<_> =
            copy.assignments().filter(|it| it.0.block.index() > 0).map(|it| it.1).collect();
        let is_needed =
            |&own: &Variable| exit.block().is_some_and(|to| live.holds_entering(to, origins[own]));
        let result = |own| Some((origins[own], at_test?.formula(Slot::Variable(own))?));
        let results: Option<Vec<_>> = assigned.into_iter().filter(is_needed).map(result).collect();
        let results = results.ok_or(NO_RESULT)?;

        let is_of_inputs =
            |side: Progression| formulas.atoms(side.first).iter().all(|it| it.start().is_some());
        let by_ones = outer_count.filter(|count| {
            all.len() == 1
                && count.is_by_ones()
                && is_of_inputs(count.low)
                && is_of_inputs(count.high)
        });
        let atoms_of = |formulas: &Formulas, list: &[Formula]| -> BTreeSet<_> {
            list.iter().flat_map(|&formula| formulas.atoms(formula)).collect()
        };
        let in_tests = atoms_of(&formulas, &Vec::from_iter(all.iter().flat_map(|it| it.sides)));
        let (mut guarded, mut limit) = (Vec::new(), None);
        if by_ones.is_none() {
            if all.iter().any(|tested| tested.stays_while == Operator::Ne) {
                return Err("a counter might step over its bound without being equal to it");
            }
            let mut limits = (8..f64::MANTISSA_DIGITS).rev().map(|bits| 1 << bits);
            let largest = limits.find(|&limit| cannot_wrap(&formulas, &all, limit).is_some());
            let largest = largest.ok_or("the values that the loop tests could overflow")?;
            guarded.extend(in_tests.iter().filter_map(|atom| Some(origins[atom.start()?])));
            limit = Some(largest).filter(|_| !guarded.is_empty() && !assume_no_overflow);
        }
        let count = by_ones.map_or(Count::Formula(all[0].trips), Count::ByOnes);
        let mut atoms = atoms_of(&formulas, &Vec::from_iter(results.iter().map(|it| it.1)));
        let counter = all[0].counter;
        let is_writable = |atom: &Atom| {
            *atom == counter || atom.start().is_some() || atom.parts().next().is_some()
        };
        if !atoms.iter().all(is_writable)
            || !atoms_of(&formulas, &[all[0].trips]).iter().all(is_writable)
        {
            return Err(NO_RESULT);
        }
        atoms.extend(in_tests);
        let starts =
            atoms.iter().filter_map(|atom| atom.start()).map(|own| (own, origins[own])).collect();
        Ok(Self { formulas, counter, count, results, exit, starts, guarded, limit })
    }

    pub fn inputs(&self) -> impl Iterator<Item = Variable> {
        self.starts.values().copied()
    }
}

/// Bounds each counter and each tested value, outer loops first, for inputs within ±`limit`.
fn cannot_wrap(formulas: &Formulas, all: &[Tested], limit: i64) -> Option<()> {
    let mut counters = BTreeMap::new();
    for tested in all {
        let trips = range(formulas, tested.trips, limit, &counters)?;
        counters.insert(tested.counter, Interval::new(0, trips.high.max(1)));
        for side in tested.sides {
            range(formulas, side, limit, &counters)
                .filter(|values| values.hull(TESTABLE) == TESTABLE)?;
        }
    }
    Some(())
}

/// The values of the formula, unless a part of it may wrap. Formulas are small, which bounds the recursion.
fn range(
    formulas: &Formulas,
    formula: Formula,
    limit: i64,
    counters: &BTreeMap<Atom, Interval>,
) -> Option<Interval> {
    let of = |part| range(formulas, part, limit, counters);
    let times = |product: Interval, factor, power| {
        (0..power).try_fold(product, |product, _: u32| product.checked(Operator::Mul, factor))
    };
    let of_atom = |atom| match atom {
        Atom::Start(_) => Some(Interval::new(-limit, limit)),
        Atom::Counter(_) => counters.get(&atom).copied(),
        Atom::Max(x, y) => Some(of(x)?.hull(of(y)?)),
        Atom::Quotient(x, divisor) => {
            let Interval { low, high } = of(x)?;
            Some(Interval::new(low.div_euclid(divisor), high.div_euclid(divisor)))
        }
        // No factor of x(x − 1)… / m! is further from zero than x is.
        Atom::Choose(x, m) => {
            let x = of(x)?;
            times(Interval::point(1), x.hull(Interval::point(0).checked(Operator::Sub, x)?), m)
        }
        Atom::Entering(..) | Atom::Definition(_) => None,
    };
    formulas.terms(formula).iter().try_fold(Interval::point(0), |sum, (monomial, coefficient)| {
        let multiply = |product, &(atom, power)| times(product, of_atom(atom)?, power);
        sum.checked(
            Operator::Add,
            monomial.iter().try_fold(Interval::point(*coefficient), multiply)?,
        )
    })
}

/// The loop alone, after a block that assigns what is constant on entering it; and the variable
/// that each of its own stands for.
fn extract(constants: &Constants<'_>, id: LoopId) -> (Function, IndexVec<Variable, Variable>) {
    let (original, loops) = (constants.analyzer.function, constants.analyzer.loops());
    let mut copy = Function::new("", original.language, original.span);
    let mut origins = IndexVec::default();
    let moved: BTreeMap<_, _> = loops.nodes(id).iter().zip((1..).map(BlockId::new)).collect();
    let after = BlockId::new(moved.len() + 1);
    let moved = |to: Target| {
        Target::Block(to.block().and_then(|to| moved.get(&to)).copied().unwrap_or(after))
    };
    let entry = Block::new(Vec::new(), moved(Target::Block(loops.header(id))), original.span);
    let entry = copy.blocks.push(entry);
    for &block in loops.nodes(id) {
        let mut block = original.blocks[block].duplicate();
        block.retarget(moved);
        for statement in &mut block.statements {
            statement.instruction.rename(|variable| {
                let own = copy.variables.intern(&original.variables[variable]);
                if origins.get(own).is_none() {
                    origins.push(variable);
                }
                own
            });
        }
        copy.blocks.push(block);
    }
    copy.blocks.push(Block::new(
        vec![Statement::new(Instruction::Nop, original.span)],
        Target::Exit,
        original.span,
    ));
    for (own, &variable) in origins.enumerate() {
        copy.parameters.push((own, None));
        if let Some(number) = constants.int_on_entry(id, variable) {
            let value = Rvalue::Copy(Operand::int(number));
            copy.blocks[entry].statements.push(Statement::assignment(
                own,
                None,
                value,
                original.span,
            ));
        }
    }
    (copy, origins)
}
