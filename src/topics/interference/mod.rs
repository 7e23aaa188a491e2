//! The interference graph, and registers by colouring it.

mod questions;
mod working;

use std::io;

use serde_json::Value;

use super::description::{Choice, Description, Flag, Picture, Section};
use super::size::NAME_BYTES;
use crate::analysis::interference::{
    Allocation, Colouring, Fewest, InterferenceGraph, Vertex, spill_costs,
};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Level, Row};
use crate::index::{Idx, IndexVec};
use crate::limits::{COLOURING_STEPS, INTERFERENCE_STEPS};
use crate::picture::{Graph, Role, Scene, Shape};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Interference),
    name: "interference",
    title: "Interference",
    help: "Show which variables cannot share a register, and the fewest registers that are needed",
    meaning: Some(
        "Two variables interfere if one is assigned while the value of the other is still \
         needed. Variables that interfere cannot share a register.",
    ),
    honours: &[Flag::Explain, Flag::PerStatement, Flag::LiveOut, Flag::Registers],
    find: |named, _| Ok(Box::new(Registers::new(named)?)),
    picture: Some(Picture::Own(|named, _, most| {
        Ok(vec![Registers::new(named)?.scene(named, most)])
    })),
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

const ASSIGNMENT: &[&str] = &["register", "variables in it"];
const SPILLED: &str = "spilled";

struct Registers<'f> {
    names: IndexVec<Vertex, &'f str>,
    graph: InterferenceGraph,
    fewest: Fewest,
    /// For the number of registers that the request gives.
    allocation: Option<Allocation>,
}

impl<'f> Registers<'f> {
    fn new(named: &NamedFunction<'f>) -> Result<Self, Diagnostic> {
        let (function, analyzer) = (named.function, &named.analyzer);
        let graph = InterferenceGraph::new(analyzer, &analyzer.live()).ok_or_else(|| {
            Diagnostic::error(format!(
                "the interference graph would exceed its limit of {INTERFERENCE_STEPS} pairs of a \
                 definition and a live variable"
            ))
            .at(function.span)
        })?;
        let allocate = |registers| {
            Allocation::new(&graph.neighbours, registers, &spill_costs(analyzer, &graph))
        };
        Ok(Self {
            names: graph.variables.iter().map(|&variable| &function.variables[variable]).collect(),
            fewest: Fewest::new(&graph.neighbours, COLOURING_STEPS),
            allocation: named.request.registers.map(allocate),
            graph,
        })
    }

    fn colouring(&self) -> &Colouring {
        self.allocation.as_ref().map_or(&self.fewest.colouring, |allocation| &allocation.colouring)
    }

    fn names_of(&self, vertices: &[Vertex]) -> Vec<&'f str> {
        vertices.iter().map(|&vertex| self.names[vertex]).collect()
    }

    fn spilled(&self) -> Vec<&'f str> {
        let uncoloured = self.colouring().enumerate().filter(|(_, colour)| colour.is_none());
        uncoloured.map(|(vertex, _)| self.names[vertex]).collect()
    }

    /// Why the number of registers is the least, or that this is not known.
    fn proof(&self) -> String {
        let Fewest { count, clique, is_exact, .. } = &self.fewest;
        match is_exact {
            true if clique.len() == *count && *count > 1 => format!(
                "Fewer registers are not enough, because these variables all interfere with each \
                 other: {}.",
                self.names_of(clique).join(", ")
            ),
            true if *count > 1 => {
                "A complete search has shown that fewer registers are not enough.".into()
            }
            true => "No two variables interfere.".into(),
            false => format!(
                "The search for a colouring with fewer registers stopped at its limit of \
                 {COLOURING_STEPS} steps. At least {} are needed.",
                clique.len()
            ),
        }
    }

    /// The variables of one register stand near each other, since they are never joined.
    fn scene(&self, named: &NamedFunction<'_>, most_nodes: usize) -> Scene {
        let mut order = Vec::from_iter(self.names.indices());
        order.sort_by_key(|&vertex| self.fewest.colouring[vertex]);
        let mut positions = IndexVec::filled(0, order.len());
        let mut graph = Graph { is_undirected: true, ..Graph::default() };
        for vertex in order {
            positions[vertex] = graph.shapes.len();
            let (role, place) = match self.colouring()[vertex] {
                Some(colour) => (Role::Reduced, format!("register {}", colour.index())),
                None => (Role::Copy, SPILLED.into()),
            };
            graph.shapes.push(Shape { role, ..Shape::titled(self.names[vertex], [place]) });
        }
        let edges = self.graph.neighbours.pairs().map(|(a, b)| (positions[a], positions[b]));
        graph.edges.extend(edges.filter(|(a, b)| a < b));
        graph.scene(&named.function.name, "Interference graph", most_nodes)
    }
}

impl Section for Registers<'_> {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        if named.request.shows(Dump::Explanation) {
            self.working(named, document)?;
        }
        let mut copies = IndexVec::filled(Vec::new(), self.names.len());
        for &(a, b) in &self.graph.moves {
            copies[a].push(b);
            copies[b].push(a);
        }
        let rows = self.names.enumerate().map(|(vertex, name)| {
            let [neighbours, copies] = [&self.graph.neighbours[vertex], &copies[vertex]]
                .map(|all| Cell::Set(self.names_of(all)));
            Row::of([Cell::name(name), neighbours, copies])
        });
        document.table_or(
            "No variable needs a register.",
            &["variable", "interferes with", "copied to or from"],
            rows,
        )?;
        document.paragraph(&format!("Registers needed: {}", self.fewest.count))?;
        document.paragraph(&self.proof())?;

        let mut registers = Vec::new();
        for (vertex, colour) in
            self.colouring().enumerate().filter_map(|(vertex, &colour)| Some((vertex, colour?)))
        {
            registers.resize(registers.len().max(colour.index() + 1), Vec::new());
            registers[colour.index()].push(self.names[vertex]);
        }
        let rows = registers
            .into_iter()
            .enumerate()
            .map(|(register, names)| Row::of([Cell::name(register), Cell::Set(names)]));
        let spilled = self
            .allocation
            .as_ref()
            .map(|_| Row::of([Cell::name(SPILLED), Cell::Set(self.spilled())]));
        document.table(ASSIGNMENT, rows.chain(spilled))
    }

    fn json(&self, _: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let pair = |(a, b)| [self.names[a], self.names[b]];
        let colours = self
            .colouring()
            .enumerate()
            .filter_map(|(vertex, &colour)| Some((self.names[vertex], colour?.index())));
        writer.open(Some("interference"), '{')?;
        writer.field("edges", &Vec::from_iter(self.graph.edges().map(pair)))?;
        writer.field("moves", &Vec::from_iter(self.graph.moves.iter().copied().map(pair)))?;
        writer.field("colours", &Value::from_iter(colours))?;
        writer.field("registers", &self.fewest.count)?;
        writer.field("exact", &self.fewest.is_exact)?;
        if self.allocation.is_some() {
            writer.field(SPILLED, &self.spilled())?;
        }
        writer.close()
    }

    fn size(&self, _: &NamedFunction<'_>) -> u64 {
        self.graph.neighbours.items().len() as u64 * NAME_BYTES
    }
}
