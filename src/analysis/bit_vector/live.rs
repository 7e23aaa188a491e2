//! Live variables (Dragon Book, section 9.2.5): backward, by union.
//!
//! Going backward, a statement kills the variable that it assigns and then generates those that it
//! reads. The book calls the two sets def and use.

use crate::analysis::gen_kill::description::{Description, Words};
use crate::analysis::gen_kill::effects::{Class, Classes, Effects, Fact, Step, steps};
use crate::analysis::gen_kill::facts::{Facts, natural_order};
use crate::analysis::gen_kill::solved::{Solved, VariableFacts};
use crate::analysis::{Analyzer, Set};
use crate::dataflow::{Direction, Meet};
use crate::index::{Idx, IndexVec, Lists};
use crate::ir::Variable;

pub(super) static DESCRIPTION: Description = Description {
    name: "live",
    title: "Live variables",
    direction: Direction::Backward,
    meet: Meet::Union,
    has_definitions: false,
    effects,
    words: Words {
        prefixes: &["lv"],
        sets: &[("uevar", Set::Gen), ("varkill", Set::Kill)],
        meaning: "A variable is live at a point if some path from that point reads the variable \
                  before assigning it.",
        gen_and_kill: "A block generates the variables that it reads before assigning them, and \
                       kills the others that it assigns.",
        holds: "{fact} is live {at}",
        fails: "{fact} is not live {at}",
        by_statement: "The path {path} comes to {statements}, which may read {fact}, without \
                       assigning it first.",
        by_boundary: "The path {path} never assigns {fact}, and it is live at EXIT.",
        by_every_path: "Every path from {place} to a use of {fact} assigns it first, at \
                        {statements}.",
        by_no_path: "No path from {place} leads to a use of {fact}.",
    },
};

/// The facts are the variables, in alphabetical order.
fn effects(analyzer: &Analyzer<'_>) -> (Facts, Effects) {
    let names = &analyzer.function.variables;
    let mut variables: Vec<_> = analyzer.function.shown_variables().collect();
    variables.sort_by_cached_key(|&it| natural_order(&names[it]));
    let variables = IndexVec::from(variables);
    let function = analyzer.function;
    let aliases = analyzer.aliases();
    let in_memory = names.all().filter(|&it| aliases.is_global(it) || aliases.is_address_taken(it));
    let mut effects = effects_of(analyzer, &variables, &in_memory.collect::<Vec<_>>());
    // Whoever called the function may read any global. The program ends with `main`.
    let is_live_out = |variable| {
        aliases.is_global(variable) && function.name != "main"
            || analyzer.conventions.live_out.iter().any(|listed| *listed == names[variable])
    };
    effects.boundary = variables.indices().filter(|&fact| is_live_out(variables[fact])).collect();
    (Facts::Variables(variables), effects)
}

pub(crate) fn effects_of(
    analyzer: &Analyzer<'_>,
    variables: &IndexVec<Fact, Variable>,
    in_memory: &[Variable],
) -> Effects {
    let function = analyzer.function;
    let count = function.variables.count();
    let mut fact = IndexVec::filled(None, count);
    for (id, &variable) in variables.enumerate() {
        fact[variable] = Some(id);
    }
    // One class more holds all that a call or a pointer may read, so that each takes one step.
    let memory = Class::new(count);
    let mut is_in_memory = IndexVec::filled(false, count);
    in_memory.iter().for_each(|&variable| is_in_memory[variable] = true);
    let mut classes = Classes { of: Lists::default(), count: count + 1 };
    for &variable in variables.iter() {
        classes
            .of
            .push([variable.into()].into_iter().chain(is_in_memory[variable].then_some(memory)));
    }
    let steps = steps(function, DESCRIPTION.direction, |_, instruction, step| {
        if let Some(variable) = instruction.writes() {
            step(Step::Kill(variable.into()));
        }
        instruction
            .reads()
            .iter()
            .filter_map(|&it| fact[it])
            .for_each(|read| step(Step::Gen(read)));
        if !in_memory.is_empty() && analyzer.memory().may_read_indirectly(instruction) {
            step(Step::GenAll(memory));
        }
    });
    DESCRIPTION.problem(classes, steps)
}

impl Analyzer<'_> {
    /// Live variables, for a pass or another analysis. Those leave alone the variables whose address
    /// is taken, so reads through pointers are not followed.
    pub(crate) fn live(&self) -> VariableFacts {
        let variables = (0..self.function.variables.count()).map(Variable::new).collect();
        let boundary = self.live_out().map(|variable| Fact::new(variable.index())).collect();
        VariableFacts(Solved::new(self, Effects { boundary, ..effects_of(self, &variables, &[]) }))
    }

    /// The variables that the conventions make live at EXIT.
    pub(crate) fn live_out(&self) -> impl Iterator<Item = Variable> {
        self.conventions.live_out.iter().filter_map(|name| self.function.variables.get(name))
    }
}
