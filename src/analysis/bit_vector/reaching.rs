//! Reaching definitions (Dragon Book, section 9.2.4): forward, by union.
//!
//! An assignment to x generates its own definition and kills every other definition of x. A store
//! or a call that may write x kills none, since it also may not.

use crate::analysis::gen_kill::description::{Description, Words};
use crate::analysis::gen_kill::effects::{Class, Classes, Effects, Fact, Step, steps};
use crate::analysis::gen_kill::facts::{Definition, Facts, definitions, natural_order};
use crate::analysis::{Analyzer, Set};
use crate::dataflow::{Direction, Meet};
use crate::index::IndexVec;
use crate::ir::{Function, Variable};

pub(super) static DESCRIPTION: Description = Description {
    name: "reaching",
    title: "Reaching definitions",
    direction: Direction::Forward,
    meet: Meet::Union,
    has_definitions: true,
    effects,
    words: Words {
        prefixes: &["reach", "reaches", "rd"],
        sets: &[("dedef", Set::Gen), ("defkill", Set::Kill)],
        meaning: "A definition is a statement that assigns a variable. It reaches a point if \
                  some path leads from it to that point without assigning the variable again.",
        gen_and_kill: "A block generates its last definition of each variable, and kills every \
                       other definition of those variables.",
        holds: "{fact} reaches {place}",
        fails: "{fact} does not reach {place}",
        by_statement: "After {statements}, nothing on the path {path} kills {fact}.",
        by_boundary: "Nothing on the path {path} kills {fact}.",
        by_every_path: "Every path from {fact} to {place} is cut by {statements}.",
        by_no_path: "No path from ENTRY passes {fact} and then comes to {place}.",
    },
};

fn effects(analyzer: &Analyzer<'_>) -> (Facts, Effects) {
    let names = &analyzer.function.variables;
    let mut definitions = definitions(analyzer);
    definitions.sort_by_key(|definition| definition.number);
    let assignments = definitions.len();
    if analyzer.conventions.entry_definitions {
        definitions.extend(analyzer.function.shown_variables().map(|variable| Definition {
            number: 0,
            variable,
            point: None,
        }));
        definitions[assignments..].sort_by_key(|dummy| natural_order(&names[dummy.variable]));
    }
    let definitions = IndexVec::from(definitions);
    let mut in_source_order: Vec<Fact> = definitions.indices().take(assignments).collect();
    in_source_order.sort_by_key(|&fact| definitions[fact].point);
    let variables = definitions.iter().map(|definition| definition.variable);
    let mut effects = effects_of(analyzer.function, variables, in_source_order.into_iter());
    effects.boundary = definitions.indices().skip(assignments).collect();
    (Facts::Definitions(definitions), effects)
}

/// The problem, given the variable of each fact and the fact of each assignment in turn.
pub(crate) fn effects_of(
    function: &Function,
    variables: impl Iterator<Item = Variable>,
    mut facts: impl Iterator<Item = Fact>,
) -> Effects {
    let classes = Classes::single(variables.map(Class::from), function.variables.count());
    let steps = steps(function, DESCRIPTION.direction, |_, instruction, step| {
        if let Some(variable) = instruction.writes().filter(|&it| function.temporary(it).is_none())
        {
            step(Step::Kill(variable.into()));
            step(Step::Gen(facts.next().expect("each assignment has a fact")));
        }
    });
    DESCRIPTION.problem(classes, steps)
}
