//! The facts of an analysis and the sets of its blocks, filled in, blank or marked.

use std::io;

use crate::analysis::{Fact, Facts, Results, Set};
use crate::dataflow::{Direction, FactSet, GenKill, Solver};
use crate::document::{Cell, Document, Focus, Level, Quantity, Row, counted, listed};
use crate::topics::regions;
use crate::view::{NamedFunction, bit_order, vector};

pub(super) struct Sets<'a> {
    pub named: &'a NamedFunction<'a>,
    pub results: &'a Results,
    /// The order of the bits, if sets are shown as vectors.
    bits: Option<Vec<Fact>>,
}

impl<'a> Sets<'a> {
    pub fn new(named: &'a NamedFunction<'a>, results: &'a Results) -> Self {
        Self { named, results, bits: named.request.bits.then(|| bit_order(named, results)) }
    }

    pub fn cell(&self, set: FactSet) -> Cell<'a> {
        match &self.bits {
            Some(order) => Cell::Code(vector(order, &self.results.members(set))),
            None => Cell::Set(self.results.member_names(set)),
        }
    }

    /// For a formula. A large set is in the table already, so only its size is given.
    pub fn text(&self, set: FactSet) -> String {
        const MOST_FACTS: usize = 40;
        match self.cell(set) {
            Cell::Set(names) if names.len() > MOST_FACTS => format!("{{{} facts}}", names.len()),
            Cell::Code(bits) if bits.len() > 2 * MOST_FACTS => "…".into(),
            cell => cell.text().into(),
        }
    }

    /// `gen ∪ (x − kill)`, with the sets put in.
    pub fn applied(&self, function: GenKill, x: FactSet) -> String {
        format!("{} ∪ ({} − {})", self.text(function.gens), self.text(x), self.text(function.kills))
    }

    pub fn section(&self, document: &mut dyn Document, summary: bool) -> io::Result<()> {
        let (analyzer, analysis) = (&self.named.analyzer, self.results.analysis);
        document.heading(Level::Section, analysis.title())?;
        if summary {
            let blocks = counted(analyzer.reachable_blocks().count(), "reachable block");
            let (facts, total) =
                (counted(self.results.facts().count(), "fact"), self.results.total_size(Set::In));
            document.paragraph(&format!(
                "{facts}; over {blocks}, the sizes of IN add up to {total}."
            ))?;
        } else {
            self.legend(document)?;
            self.table(document, &Set::ALL)?;
        }
        let split = (analyzer.solver != Solver::Iterative)
            .then(|| regions::outcome(analyzer.plan(analysis.direction()), analysis.direction()));
        split.flatten().iter().try_for_each(|text| document.paragraph(text))
    }

    pub fn legend(&self, document: &mut dyn Document) -> io::Result<()> {
        self.facts(document)?;
        let Results { analysis, solved, .. } = self.results;
        let names = |facts: &[Fact]| listed(facts.iter().map(|&fact| self.results.name(fact)));
        if !solved.effects.boundary.is_empty() {
            let place = if analysis.direction() == Direction::Forward { "ENTRY" } else { "EXIT" };
            document.paragraph(&format!(
                "These hold at {place}: {}.",
                names(&solved.effects.boundary)
            ))?;
        }
        match self.bits.as_ref().filter(|_| !self.named.request.bit_order.is_empty()) {
            Some(order) => document.paragraph(&format!("The order of the bits: {}.", names(order))),
            None => Ok(()),
        }
    }

    fn facts(&self, document: &mut dyn Document) -> io::Result<()> {
        let (named, results) = (self.named, self.results);
        let places = results
            .facts()
            .filter_map(|fact| Some((Cell::Fact(results.name(fact)), results.point(fact)?)));
        let place =
            |at: crate::ir::Point| [Cell::name(&named.names[at.block]), Cell::name(named.line(at))];
        match results.facts {
            Facts::Definitions(_) => {
                let rows = places.map(|(name, at)| {
                    Row::of([name, Cell::Code(named.statement(at))].into_iter().chain(place(at)))
                });
                document.table_or(
                    "The function has no definitions.",
                    &["definition", "statement", "block", "line"],
                    rows,
                )
            }
            Facts::Expressions(_) => {
                let rows = places.map(|(name, at)| Row::of([name].into_iter().chain(place(at))));
                document.table_or(
                    "The function has no expressions.",
                    &["expression", "first in", "line"],
                    rows,
                )
            }
            Facts::Variables(_) | Facts::Given(_) => {
                let all = Cell::Set(results.facts().map(|fact| results.name(fact)).collect());
                document.table(
                    &[if matches!(results.facts, Facts::Given(_)) { "facts" } else { "variables" }],
                    [Row::of([all])],
                )
            }
        }
    }

    pub fn table(&self, document: &mut dyn Document, sets: &[Set]) -> io::Result<()> {
        let cells = |block| {
            let values = sets.iter().filter_map(move |&set| self.results.solved.set(set, block));
            values.map(|set| self.cell(set))
        };
        let (named, analyzer) = (self.named, &self.named.analyzer);
        let columns: Vec<_> =
            ["block"].into_iter().chain(sets.iter().map(|set| set.name())).collect();
        let row = |block| {
            let cells = [Cell::name(named.title(block))].into_iter().chain(cells(block));
            let row = Row::of(cells).about(Focus::Block(block));
            match sets.contains(&Set::Gen) {
                true => row.giving([Quantity::Transfer(block)]),
                false => row.reading([Quantity::Transfer(block), Quantity::Arriving(block)]),
            }
        };
        document.table(&columns, analyzer.reachable_blocks().map(row))?;
        match named.list(named.function.blocks.indices().filter(|&it| !analyzer.is_reachable(it))) {
            none if none.is_empty() => Ok(()),
            unreachable => document.paragraph(&format!("Left out as unreachable: {unreachable}.")),
        }
    }
}
