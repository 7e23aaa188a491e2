//! Unrolling of loops whose count of trips is known only at run time.
//!
//! ```text
//! while (i < n) { body; i++ }    becomes    while (i < n - 3) { body; i++; … 4 times }
//!                                           while (i < n) { body; i++ }
//! ```
//!
//! The *main loop* runs while all of its copies would pass the test, so none of them makes it. The
//! original loop stays as the *remainder loop*, and does the trips that are left. If the new limit n − 3
//! would overflow, the remainder loop does all the trips.

use super::body::{Body, Exit, small_loops};
use crate::analysis::induction::{CountedExit, CounterTest, Inductions};
use crate::analysis::{Constants, Defined, TypeSet};
use crate::graph::LoopId;
use crate::ir::{Block, BlockId, Function, Operand, Operator, Target, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;
use crate::passes::rewrite::formulas::Code;
use crate::passes::rewrite::versions::LoopVersions;

/// More copies would save little more, and would leave more of the short loops to the remainder loop.
const COPIES: usize = 4;
/// In a larger loop, the test is a small part of each trip.
const LARGEST_LOOP: usize = 32;
/// The statements that choose between the two loops, with the constants that Bril needs for them.
const GUARDS: usize = 12;

/// The main loop runs while `counter relation bound − distance`.
struct Plan {
    body: Body,
    header: Target,
    counter: Variable,
    /// One of `<`, `<=`, `>` and `>=`.
    relation: Operator,
    bound: Operand,
    /// What the counter gains from the top of the main loop to the test of its last copy.
    distance: i64,
    /// The value that the last copy would test on the first trip, if that is a constant.
    first_tested: Option<i64>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let mut candidates = small_loops(&analyzer, LARGEST_LOOP);
    candidates.retain(|&id| context.last_certain_block(&analyzer, id).is_some());
    if candidates.is_empty() {
        return Ok(false);
    }
    let (constants, types) = (Constants::new(&analyzer), context.types.clone());
    let (inductions, defined) = (Inductions::new(&constants, &types), analyzer.defined());
    let (mut budget, mut versions) = (Budget::of(function), LoopVersions::default());
    let mut variables = function.variables.clone();
    for id in candidates {
        let induction = inductions.of(id);
        let plan = CounterTest::all(&inductions, &induction)
            .find_map(|test| Plan::new(&inductions, &defined, id, test));
        let Some(plan) = plan.filter(|_| CountedExit::of(&inductions, &induction).is_none()) else {
            continue;
        };
        let has_calls = analyzer.loop_statements(id).any(|(_, it)| it.instruction.call().is_some());
        let objection = if context.only_if_profitable && has_calls {
            Some("the calls in its body cost much more than its test, so little would be saved")
        } else {
            (!budget.take(COPIES * plan.body.size + GUARDS)).then_some(Budget::SPENT)
        };
        let span = function.blocks[analyzer.loops().header(id)].first_span();
        context.remark_at(function, span, || match objection {
            Some(reason) => format!("this loop is not unrolled: {reason}"),
            None => format!(
                "this loop is unrolled: a new loop makes {COPIES} trips for each test, and the \
                 old loop makes the remaining trips"
            ),
        });
        if objection.is_none() {
            let first = versions.next_index(function);
            let code = Code::new(function.language, &mut variables, context.types, span);
            let (mut blocks, limit) = plan.guard(code.numbered_from(first));
            let code = Code::new(function.language, &mut variables, context.types, span);
            plan.add_main_loop(function, code, limit, first, &mut blocks);
            versions.add(&analyzer, id, blocks);
        }
    }
    function.variables = variables;
    Ok(versions.apply(function))
}

impl Plan {
    /// The test must be between integers, and the counter must move towards an invariant bound.
    fn new(
        inductions: &Inductions<'_>,
        defined: &Defined,
        id: LoopId,
        test: CounterTest,
    ) -> Option<Self> {
        use Operator::{Ge, Gt, Le, Lt, Ne};
        let (constants, analyzer) = (inductions.constants, inductions.constants.analyzer);
        let CounterTest { at, counter, step, lead, stays_while, bound } = test;
        // A counter that is still short of its bound is not equal to it.
        let relation = match (stays_while, step.signum()) {
            (Lt | Le, 1) | (Gt | Ge, -1) => stays_while,
            (Ne, 1) => Lt,
            (Ne, -1) => Gt,
            _ => return None,
        };
        let is_readable = |variable: Variable| {
            inductions.types.variables[variable] == TypeSet::INT
                && !analyzer.aliases().is_address_taken(variable)
                && defined.on_entry(analyzer, id, variable)
        };
        let is_invariant =
            |&it: &Variable| is_readable(it) && inductions.assignments(id, it).count() == 0;
        let bound = match constants.int(at, bound) {
            Some(number) => Operand::int(number),
            None => bound.variable().filter(is_invariant)?.into(),
        };
        let distance = step.checked_mul(COPIES as i64 - 1)?.checked_add(lead)?;
        let start = constants.int_on_entry(id, counter);
        is_readable(counter).then(|| Self {
            body: Body::new(analyzer, id, at.block),
            header: Target::Block(analyzer.loops().header(id)),
            counter,
            relation,
            bound,
            distance,
            first_tested: start.and_then(|start| start.checked_add(distance)),
        })
    }

    /// The blocks that go to the remainder loop unless the main loop can make a trip, and the main loop's
    /// limit. The last block is yet to be led to the main loop.
    fn guard(&self, mut code: Code<'_>) -> (Vec<Block>, Operand) {
        let Self { header, counter, relation, bound, distance, .. } = *self;
        if let Some(first) = self.first_tested {
            // Past this test, the limit lies between the start and the bound, so it cannot overflow.
            code.jump_if(relation.complemented(), Operand::int(first), bound, header);
        }
        let limit = code.binary(Operator::Sub, bound, Operand::int(distance));
        if self.first_tested.is_none() {
            code.jump_if(relation.complemented(), counter.into(), limit, header);
            let overflowed = if distance > 0 { Operator::Gt } else { Operator::Lt };
            code.jump_if(overflowed, limit, bound, header);
        }
        (code.finish(Target::Exit), limit)
    }

    /// Appends the copies and their one test to the guard's `blocks`, which start at the index `first`.
    fn add_main_loop(
        &self,
        function: &Function,
        code: Code<'_>,
        limit: Operand,
        first: usize,
        blocks: &mut Vec<Block>,
    ) {
        let indices = Vec::from_iter(self.body.indices(first + blocks.len(), COPIES));
        let latch = first + blocks.len() + COPIES * self.body.blocks.len();
        let mut headers = Vec::from_iter(indices.iter().map(|copy| self.body.header_in(copy)));
        headers.push(Target::Block(BlockId::new(latch)));

        blocks.last_mut().expect("the guard has a block").falls_to = headers[0];
        for (copy, &next) in indices.iter().zip(&headers[1..]) {
            blocks.extend(self.body.copy(function, copy, Exit::NeverTaken, next));
        }
        let mut code = code.numbered_from(latch);
        code.jump_if(self.relation, self.counter.into(), limit, headers[0]);
        blocks.extend(code.finish(self.header));
    }
}
