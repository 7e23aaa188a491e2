//! Very busy, or anticipated, expressions (Dragon Book, section 9.5): backward, by intersection.
//!
//! Going backward, `x = y + z` kills every expression that uses x and then generates `y + z`, so
//! `x + 1` is very busy before `x = x + 1`. The solution is the greatest one: a loop with no exit
//! keeps whatever it does not kill, since no path from it ends or changes an operand.

use crate::analysis::gen_kill::description::{Description, Words};
use crate::analysis::gen_kill::effects::{Effects, Step, steps};
use crate::analysis::gen_kill::expressions::Expressions;
use crate::analysis::gen_kill::facts::Facts;
use crate::analysis::{Analyzer, Set};
use crate::dataflow::{Direction, Meet};

pub(super) static DESCRIPTION: Description = Description {
    name: "busy",
    title: "Very busy expressions",
    direction: Direction::Backward,
    meet: Meet::Intersection,
    has_definitions: false,
    effects,
    words: Words {
        prefixes: &["ant", "vb", "vbe"],
        sets: &[("ueexpr", Set::Gen)],
        meaning: "An expression is very busy at a point if every path from that point computes \
                  it before changing any of its operands.",
        gen_and_kill: "A block generates the expressions that it evaluates before it may change \
                       an operand, and kills the others whose operands it may change.",
        holds: "{fact} is very busy {at}",
        fails: "{fact} is not very busy {at}",
        by_statement: "The path {path} comes to {statements}, which may change {fact}, without \
                       evaluating it first.",
        by_boundary: "The path {path} never evaluates {fact}.",
        by_every_path: "Every path from {place} evaluates {fact}, at {statements}, before it ends \
                        or changes an operand.",
        by_no_path: "No path from {place} ends, or changes an operand of {fact}.",
    },
};

fn effects(analyzer: &Analyzer<'_>) -> (Facts, Effects) {
    let expressions = Expressions::of(analyzer);
    let steps = steps(analyzer.function, DESCRIPTION.direction, |point, instruction, step| {
        analyzer.kill_clobbered(instruction, step);
        if let Some(fact) = expressions.computed_at(point) {
            step(Step::Gen(fact));
        }
    });
    (expressions.facts(), DESCRIPTION.problem(expressions.classes(analyzer, &steps), steps))
}
