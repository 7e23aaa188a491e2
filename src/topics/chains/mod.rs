//! Use-definition and definition-use chains.

mod questions;

use std::io;

use crate::analysis::{Chains, Origin};
use serde_json::{Value, json};

use super::description::{Choice, Description, Flag, Section};
use super::size::NAME_BYTES;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Level, Row, listed};
use crate::index::Lists;
use crate::ir::{Point, Variable};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Chains),
    name: "chains",
    title: "Chains",
    help: "Show the definitions that reach each use, and the uses that each definition reaches",
    meaning: Some(
        "A definition assigns a variable, and a use reads one. A chain links a use to each \
         definition that can have given the value that it reads.",
    ),
    is_explained_by_sets: true,
    honours: &[Flag::Explain, Flag::Solver, Flag::PerStatement, Flag::Convention],
    find: |named, _| Ok(Box::new(Links::new(named))),
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

const USES: &[&str] = &["block", "line", "statement", "use", "definitions"];
const DEFINITIONS: &[&str] = &["block", "line", "definition", "lines of its uses"];
const LONGEST_STATEMENT: usize = 200;

/// The chains from both ends.
struct Links {
    chains: Chains,
    /// Each variable that each reachable statement names and reads.
    uses: Vec<(Point, Variable)>,
}

impl Links {
    fn new(named: &NamedFunction<'_>) -> Self {
        let function = named.function;
        // A statement of the source view is several here. It uses a variable once, unless it assigns
        // the variable in between.
        let (mut uses, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (point, statement) in named.analyzer.reachable_statements() {
            if (point.index == 0 || function.source_view.is_none()) && !seen.is_empty() {
                seen = Default::default();
            }
            let reads = statement.instruction.reads().into_iter();
            let is_new = |&read: &Variable| function.temporary(read).is_none() && seen.insert(read);
            uses.extend(reads.filter(is_new).map(|variable| (point, variable)));
            if let Some(target) = statement.instruction.writes() {
                seen.remove(&target);
            }
        }
        Self { chains: Chains::new(&named.analyzer), uses }
    }

    /// Each use, with the names of the definitions that reach it.
    fn by_use<'a>(
        &self,
        named: &'a NamedFunction<'_>,
    ) -> impl Iterator<Item = (Point, &'a str, Vec<String>)> {
        self.uses.iter().map(|&(point, variable)| {
            let mut origins: Vec<Origin> = self.chains.origins(point, variable).collect();
            origins.sort_unstable();
            let names = origins.into_iter().map(|it| named.origin(it)).collect();
            (point, &named.function.variables[variable], names)
        })
    }

    /// Each reachable definition, with the uses that it reaches.
    fn by_definition(
        &self,
        named: &NamedFunction<'_>,
    ) -> impl Iterator<Item = (Point, Vec<Point>)> {
        let definitions = &self.chains.definitions;
        let mut links = Vec::new();
        for (&(point, variable), at) in self.uses.iter().zip(0_u32..) {
            links
                .extend(self.chains.positions(point, variable).flatten().map(|it| (it as u32, at)));
        }
        let reached =
            Lists::group(definitions.len(), links.iter().map(|&(from, to)| (from as usize, to)));
        let reachable =
            definitions.iter().enumerate().filter(|it| named.analyzer.is_reachable(it.1.block));
        reachable.map(move |(at, &point)| {
            (point, reached[at].iter().map(|&it| self.uses[it as usize].0).collect())
        })
    }
}

impl Section for Links {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        // A statement has a row for each variable that it reads, so a long one is written once and cut.
        let mut latest = (None, String::new());
        let mut place = |at: Point| {
            if latest.0 != Some(at) {
                latest = (Some(at), named.tagged(at));
                if let Some((cut, _)) = latest.1.char_indices().nth(LONGEST_STATEMENT) {
                    latest.1.replace_range(cut.., "…");
                }
            }
            [
                Cell::name(&named.names[at.block]),
                Cell::name(named.line(at)),
                Cell::Code(latest.1.clone()),
            ]
        };
        document.heading(Level::Section, "Use-definition chains")?;
        let rows = self.by_use(named).map(|(at, variable, origins)| {
            Row::of(
                place(at).into_iter().chain([Cell::name(variable), Cell::Prose(listed(origins))]),
            )
        });
        document.table_or("The function reads no variable.", USES, rows)?;
        document.heading(Level::Section, "Definition-use chains")?;
        let rows = self.by_definition(named).map(|(at, uses)| {
            let lines = if uses.is_empty() {
                "none".into()
            } else {
                listed(uses.into_iter().map(|it| named.line(it)))
            };
            Row::of(place(at).into_iter().chain([Cell::Prose(lines)]))
        });
        document.table_or("The function has no definitions.", DEFINITIONS, rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let place = |point: Point| {
            let statement = named.written(point).name();
            json!({"block": named.names[point.block], "line": named.line(point), "statement": statement})
        };
        writer.open(Some("chains"), '{')?;
        let uses = self.by_use(named).map(|(point, variable, origins)| {
            let mut object = place(point);
            object["variable"] = variable.into();
            object["definitions"] = origins.into();
            object
        });
        writer.list("uses", uses)?;
        let definitions = self.by_definition(named).map(|(point, uses)| {
            let uses = Value::from_iter(uses.into_iter().map(place));
            json!({"name": named.definition(point), "uses": uses})
        });
        writer.list("definitions", definitions)?;
        writer.close()
    }

    /// A link is shown from both ends. Counting a sample of the uses is close enough.
    fn size(&self, _: &NamedFunction<'_>) -> u64 {
        let stride = self.uses.len() / 1000 + 1;
        let sample = self.uses.iter().step_by(stride);
        let links: usize =
            sample.map(|&(point, variable)| self.chains.origins(point, variable).count()).sum();
        2 * (links * stride) as u64 * NAME_BYTES
    }
}
