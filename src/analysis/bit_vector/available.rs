//! Available expressions (Dragon Book, section 9.2.6): forward, by intersection.
//!
//! `x = y + z` generates `y + z` and then kills every expression that uses x, so `x = x + 1`
//! leaves nothing available. A write to memory kills the loads that it may change.

use crate::analysis::gen_kill::description::{Description, Words};
use crate::analysis::gen_kill::effects::{Effects, Step, steps};
use crate::analysis::gen_kill::expressions::Expressions;
use crate::analysis::gen_kill::facts::Facts;
use crate::analysis::gen_kill::solved::Solved;
use crate::analysis::{Analyzer, Set};
use crate::dataflow::{Direction, Meet};
use crate::ir::{Point, Rvalue};

pub(crate) static DESCRIPTION: Description = Description {
    name: "available",
    title: "Available expressions",
    direction: Direction::Forward,
    meet: Meet::Intersection,
    has_definitions: false,
    effects,
    words: Words {
        prefixes: &["avail", "ae"],
        sets: &[("deexpr", Set::Gen), ("avail", Set::In)],
        meaning: "An expression is available at a point if every path to that point computes it, \
                  and does not change its operands afterwards.",
        gen_and_kill: "A block generates the expressions that it computes and does not kill \
                       afterwards, and kills the others whose operands it may change.",
        holds: "{fact} is available {at}",
        fails: "{fact} is not available {at}",
        by_statement: "On the path {path}, {statements} kills {fact}, and nothing computes it \
                       afterwards.",
        by_boundary: "The path {path} never computes {fact}.",
        by_every_path: "Every path from ENTRY to {place} computes {fact}, at {statements}, and \
                        does not kill it afterwards.",
        by_no_path: "No path leads from ENTRY to {place}.",
    },
};

fn effects(analyzer: &Analyzer<'_>) -> (Facts, Effects) {
    let expressions = Expressions::of(analyzer);
    (expressions.facts(), effects_of(analyzer, &expressions))
}

pub(crate) fn effects_of(analyzer: &Analyzer<'_>, expressions: &Expressions<'_>) -> Effects {
    let steps = steps(analyzer.function, DESCRIPTION.direction, |point, instruction, step| {
        if let Some(fact) = expressions.computed_at(point) {
            step(Step::Gen(fact));
        }
        analyzer.kill_clobbered(instruction, step);
    });
    DESCRIPTION.problem(expressions.classes(analyzer, &steps), steps)
}

/// Available expressions, for a pass, which asks about one expression at one point.
pub(crate) struct Availability<'a> {
    expressions: Expressions<'a>,
    solved: Solved,
}

impl<'a> Availability<'a> {
    pub fn new(analyzer: &'a Analyzer<'_>) -> Self {
        let expressions = Expressions::of(analyzer);
        let solved = Solved::new(analyzer, effects_of(analyzer, &expressions));
        Self { expressions, solved }
    }

    pub fn is_available(&self, point: Point, value: &Rvalue) -> bool {
        self.expressions.fact(value).is_some_and(|fact| self.solved.holds(point, fact))
    }

    /// The last statement before `point` in its block to compute or kill `value`.
    pub fn last_mention(&self, point: Point, value: &Rvalue) -> Option<Point> {
        Some(self.solved.last_step(point, self.expressions.fact(value)?)?.0)
    }
}
