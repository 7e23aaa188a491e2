//! The range of each integer variable, by interval analysis.

mod questions;

use std::io;

use serde_json::{Value, json};

use super::description::{Choice, Description, Flag, Section};
use super::size::NAME_BYTES;
use crate::analysis::natural_order;
use crate::analysis::ranges::{Phase, Ranges, State};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, listed};
use crate::index::IndexVec;
use crate::ir::{BlockId, Variable};
use crate::limits::RANGES_STEPS;
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction, ProgramAnalyses};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Ranges),
    name: "ranges",
    title: "Ranges",
    help: "Show the range of each integer variable, by interval analysis",
    meaning: Some(
        "The range [a, b] of a variable says that its value is always between a and b. A variable \
         that may have any value is left out. IN is the top of a block, and OUT is its bottom.",
    ),
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |named, whole| {
        Ok(Box::new(NamedRanges::new(
            named,
            &whole.analyses,
            named.request.shows(Dump::Explanation),
        )?))
    },
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

const RULES: &str = "Each integer variable has a range that holds every value that the variable \
                     can take. Where paths join, a range grows to cover the ranges of all the \
                     paths. Each arm of a branch keeps only the values for which the test can \
                     have that outcome. A pass updates the blocks in reverse postorder, and the \
                     tables show each block whose ranges change.";

const CHANGES: &[&str] = &["pass", "block", "IN becomes", "OUT becomes"];
/// What is shown for a point that no run gets to.
const UNREACHABLE: &str = "unreachable";

/// The least and the greatest value. `None` is unbounded.
type Ends = [Option<i64>; 2];

struct NamedRanges<'f> {
    ranges: Ranges,
    /// Each variable that is shown: its position in alphabetical order, and its name.
    names: IndexVec<Variable, Option<(usize, &'f str)>>,
}

/// `i=[0, 100]`.
fn range_text(name: &str, [low, high]: Ends) -> String {
    let end =
        |end: Option<i64>, infinity: &str| end.map_or(infinity.into(), |number| number.to_string());
    format!("{name}=[{}, {}]", end(low, "-∞"), end(high, "+∞"))
}

/// The heading of a phase, and its rule.
fn describe(phase: Phase) -> (&'static str, &'static str) {
    match (phase.wraps, phase.narrows) {
        (false, false) => (
            "Widening",
            "A loop could make a range grow for ever. Widening prevents that: if an end of a \
             range moves at the header of a loop, that end becomes ∞ at once. Only the variables \
             that the loop assigns are widened.",
        ),
        (false, true) => (
            "Narrowing",
            "Widening may make a range too large. Narrowing makes more passes. At the header of a \
             loop, it replaces an infinite end by the end that the predecessors now give.",
        ),
        (true, false) => (
            "Widening, where integers wrap",
            "Integers have 64 bits, so a result that is too large wraps: it goes on from the \
             smallest value. More passes follow with that arithmetic. A result that may wrap can \
             have any value.",
        ),
        (true, true) => {
            ("Narrowing, where integers wrap", "Narrowing replaces the infinite ends once more.")
        }
    }
}

impl<'f> NamedRanges<'f> {
    fn new(
        named: &NamedFunction<'f>,
        analyses: &ProgramAnalyses<'_>,
        keeps_passes: bool,
    ) -> Result<Self, Diagnostic> {
        let function = named.function;
        let ranges = Ranges::new(&named.analyzer, analyses.types(function), keeps_passes)
            .ok_or_else(|| {
                Diagnostic::error(format!(
                    "interval analysis would exceed its limit of {RANGES_STEPS} steps"
                ))
                .at(function.span)
            })?;
        let mut variables = Vec::from_iter(function.shown_variables());
        variables.sort_by_key(|&variable| natural_order(&function.variables[variable]));
        let mut names = IndexVec::filled(None, function.variables.count());
        for (position, variable) in variables.into_iter().enumerate() {
            names[variable] = Some((position, &function.variables[variable]));
        }
        Ok(Self { ranges, names })
    }

    /// IN and OUT of a block.
    fn sides(&self, block: BlockId) -> [&State; 2] {
        let solution = &self.ranges.solution;
        [solution.input(block), solution.output(block)].map(|state| state.unwrap_or(&None))
    }

    /// The variables that have a bound, in alphabetical order.
    fn bounded(&self, state: &State) -> Vec<(&'f str, Ends)> {
        let known = state.iter().flat_map(|map| map.known());
        let mut all =
            Vec::from_iter(known.filter_map(|&(variable, interval)| {
                Some((self.names[variable]?, interval.ends()))
            }));
        all.retain(|&(_, ends)| ends != [None, None]);
        all.sort_unstable_by_key(|&((position, _), _)| position);
        all.into_iter().map(|((_, name), ends)| (name, ends)).collect()
    }

    fn text(&self, state: &State) -> String {
        if state.is_none() {
            return UNREACHABLE.into();
        }
        format!(
            "{{{}}}",
            listed(self.bounded(state).into_iter().map(|(name, ends)| range_text(name, ends)))
        )
    }

    fn working(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.paragraph(RULES)?;
        let mut latest = IndexVec::filled([UNREACHABLE; 2].map(String::from), named.names.len());
        for passes in self.ranges.passes.chunk_by(|a, b| a.0 == b.0) {
            let mut rows = Vec::new();
            for (number, (_, solution)) in (1..).zip(passes) {
                for &block in &named.analyzer.search().order {
                    let texts = [solution.input(block), solution.output(block)]
                        .map(|state| self.text(state.unwrap_or(&None)));
                    if texts != latest[block] {
                        let place = [Cell::name(number), Cell::name(&named.names[block])];
                        rows.push(
                            Row::of(place.into_iter().chain(texts.clone().map(Cell::Prose)))
                                .about(Focus::Block(block)),
                        );
                        latest[block] = texts;
                    }
                }
            }
            let phase = passes[0].0;
            if phase.wraps && rows.is_empty() {
                continue;
            }
            let (heading, rule) = describe(phase);
            document.heading(Level::Step, heading)?;
            document.paragraph(rule)?;
            match rows.is_empty() {
                true => document.paragraph("No value changes.")?,
                false => document.table(CHANGES, rows)?,
            }
        }
        document.heading(Level::Step, "Result")
    }
}

impl Section for NamedRanges<'_> {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        if named.request.shows(Dump::Explanation) {
            self.working(named, document)?;
        }
        let rows = named.analyzer.reachable_blocks().map(|block| {
            let [input, output] = self.sides(block).map(|state| Cell::Prose(self.text(state)));
            Row::of([Cell::name(named.title(block)), input, output]).about(Focus::Block(block))
        });
        document.table(&["block", "IN", "OUT"], rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let blocks = named.analyzer.reachable_blocks();
        let of_block = |block| {
            let [input, output] =
                self.sides(block).map(|state| Value::from_iter(self.bounded(state)));
            (&named.names[block], json!({"in": input, "out": output}))
        };
        writer.map("ranges", blocks.clone().map(of_block))?;
        writer.field(
            "never_run",
            &named.names_of(blocks.filter(|&block| self.sides(block)[0].is_none())),
        )
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        let states =
            named.analyzer.reachable_blocks().flat_map(|block| self.sides(block)).flatten();
        3 * NAME_BYTES * states.map(|map| map.known().len() as u64).sum::<u64>()
    }
}
