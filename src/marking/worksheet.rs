//! Forms to fill in. Each shows all that is needed to solve it, and is a file of answers once filled.

use std::io::{self, Write};

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::exam::{Exam, Material};
use super::question::{Part, Question, check_has_questions};
use super::reading::FORM_SENTENCES;
use crate::Error;
use crate::analysis::Set;
use crate::document::{Cell, Document, Format, Level, Row, json, listed, render, visible};
use crate::graph::Region;
use crate::ir::{BlockId, Function, Program};
use crate::questions::Listing;
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction, ProgramAnalyses, Request};

const FILL_IN: &str = FORM_SENTENCES[0];

struct Form<'a, 'e> {
    exam: &'a Exam<'e>,
    parts: Vec<(Part, Vec<Question>)>,
}

pub(crate) fn worksheet(
    program: &Program,
    functions: &[Function],
    request: &Request,
    out: &mut dyn Write,
) -> Result<(), Error> {
    check_has_questions(request)?;
    let analyses = ProgramAnalyses::new(program);
    let each = |write: &mut dyn FnMut(&Form<'_, '_>) -> io::Result<()>| {
        functions.iter().try_for_each(|function| {
            let material = Material::new(NamedFunction::new(function, request), &analyses);
            let exam = material.exam();
            let ask = |part| Ok((part, exam.required(part).map_err(Diagnostic::error)?));
            let parts =
                Part::set_by(request).into_iter().map(ask).collect::<Result<_, Diagnostic>>()?;
            Ok::<_, Error>(write(&Form { exam: &exam, parts })?)
        })
    };
    match request.format {
        Format::Text | Format::Gradescope => {
            writeln!(
                out,
                "# {FILL_IN} each set, as {{d1, d2}}, as bits, or as {{}} if it is empty. Mark it with --check."
            )?;
            preamble(request).iter().try_for_each(|text| writeln!(out, "# {}", visible(text)))?;
            each(&mut |form| form.text(out))
        }
        Format::Json => {
            let mut writer = json::Writer::begin(out)?;
            each(&mut |form| form.json(&mut writer))?;
            Ok(writer.end()?)
        }
        _ => {
            let mut document = render::open(request.look(), true, out)?;
            preamble(request).iter().try_for_each(|text| document.paragraph(text))?;
            each(&mut |form| form.document(&mut *document))?;
            Ok(document.end()?)
        }
    }
}

/// The sentences that say which exercise this is, and how it is posed.
fn preamble(request: &Request) -> Vec<String> {
    let conventions = &request.conventions;
    let live_out = format!("live at EXIT are {}", listed(&conventions.live_out));
    let ssa = format!("the SSA form is {}", request.ssa.name());
    let registers = format!("the number of registers is {}", request.registers.unwrap_or(0));
    let all = [
        (request.per_statement, "each statement is a node"),
        (conventions.statement_numbers, "a definition has the number of its statement"),
        (conventions.entry_definitions, "each variable x has a definition (x,?) at ENTRY"),
        (conventions.tests_are_expressions, "the test of a jump is an expression"),
        (!conventions.live_out.is_empty(), &live_out),
        (request.shows(Dump::Ssa), &ssa),
        (request.registers.is_some(), &registers),
    ];
    let chosen: Vec<_> = all.into_iter().filter(|it| it.0).map(|it| it.1).collect();
    let posing =
        (!chosen.is_empty()).then(|| format!("{} {}.", FORM_SENTENCES[1], chosen.join("; ")));
    let exercise = request.exercise.iter().map(|name| format!("{} {name}.", FORM_SENTENCES[2]));
    exercise.chain(posing).collect()
}

impl Form<'_, '_> {
    /// Blocks would give the leaders away, so they are shown only if another part needs them.
    fn shows_blocks(&self) -> bool {
        self.parts.iter().any(|&(part, _)| part.listing() != Listing::NumberedStatements)
    }

    fn instruction(&self, part: Part) -> String {
        let what = match part {
            Part::Sets(_) => "gen, kill, IN and OUT, with {} for an empty set".into(),
            Part::Passes(_) => "the values after each pass. A pass updates the blocks in this \
                                order, and each block uses the latest values".into(),
            Part::Method(_) => "each function, by its formula or as ({gen}, {kill}), and then the value of each region".into(),
            Part::Regions(direction) => {
                let regions = self.exam.regions(direction);
                let leaves = regions.hierarchy.leaves().map(|leaf| format!("{leaf} is {}", regions.header(leaf)));
                format!("the subregions of each region, from the inside out. {}", listed(leaves))
            }
            Part::Topic(questions) => questions.instruction.into(),
        };
        format!("{FILL_IN} {what}.")
    }

    /// Each statement with its labels, after its number.
    fn numbered_statements(&self) -> impl Iterator<Item = (String, String)> {
        let named = self.exam.named;
        let blocks = named.function.blocks.indices();
        blocks.flat_map(|block| named.function.shown_statements(block)).map(move |point| {
            let labels =
                named.function.blocks[point.block].labels.iter().filter(|_| point.index == 0);
            (
                named.written(point).name(),
                labels.map(|label| format!("{label}: ")).collect::<String>()
                    + &named.statement(point),
            )
        })
    }

    /// With its number, where answers may need that.
    fn statements(&self, block: BlockId) -> Vec<String> {
        let named = self.exam.named;
        let conventions = &named.request.conventions;
        let has_numbers = conventions.entry_definitions
            || self.parts.iter().any(|&(part, _)| part.listing() != Listing::Blocks);
        let number = |point| {
            if has_numbers { format!("({}) ", named.written(point).name()) } else { String::new() }
        };
        named
            .function
            .shown_statements(block)
            .map(|point| number(point) + &named.tagged(point))
            .collect()
    }

    fn facts(&self, part: Part) -> Option<Vec<&str>> {
        let vocabulary = self.exam.vocabulary(part.analysis()?);
        Some(vocabulary.order.iter().map(|&fact| vocabulary.results.name(fact)).collect())
    }

    /// The regions, if they are needed and are not themselves asked for.
    fn regions(&self, part: Part) -> Vec<(String, String)> {
        let Part::Method(analysis) = part else { return Vec::new() };
        if self.parts.iter().any(|&(other, _)| other == Part::Regions(analysis.direction())) {
            return Vec::new();
        }
        let regions = self.exam.regions(analysis.direction());
        let describe = |id| match regions.hierarchy.region(id) {
            Region::Leaf(_) => regions.header(id).into(),
            Region::Body(subregions) => format!("body of {}", listed(subregions)),
            Region::Loop(body) => format!("loop around {body}"),
        };
        regions.hierarchy.all().map(|id| (id.to_string(), describe(id))).collect()
    }

    fn text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (exam, named) = (self.exam, self.exam.named);
        let show = |block, out: &mut dyn Write| {
            writeln!(out, "\n# {}", visible(&named.title(block)))?;
            self.statements(block)
                .iter()
                .try_for_each(|text| writeln!(out, "#     {}", visible(text)))?;
            writeln!(out, "# Successors: {}", visible(&listed(named.successors(block))))
        };
        writeln!(out, "\nfunction {}", visible(&named.function.name))?;
        if !self.shows_blocks() {
            self.numbered_statements()
                .try_for_each(|(number, text)| writeln!(out, "# ({number}) {}", visible(&text)))?;
        } else if !matches!(self.parts[0].0, Part::Sets(_)) {
            named.function.blocks.indices().try_for_each(|block| show(block, out))?;
            writeln!(out)?;
        }
        for (position, (part, questions)) in self.parts.iter().enumerate() {
            let gap = if position == 0 { "" } else { "\n" };
            match part.analysis() {
                Some(analysis) => writeln!(out, "{gap}analysis {}", analysis.name())?,
                None => writeln!(out, "{gap}{}", part.names().1)?,
            }
            if let Some(facts) = self.facts(*part) {
                writeln!(
                    out,
                    "# The facts, in the order of the bits: {}",
                    visible(&listed(facts))
                )?;
            }
            if let Part::Sets(_) = part {
                for block in named.function.blocks.indices() {
                    show(block, out)?;
                    for set in Set::ALL.iter().filter(|_| named.analyzer.is_reachable(block)) {
                        writeln!(out, "{}[{}] =", set.name(), visible(&named.names[block]))?;
                    }
                }
                continue;
            }
            self.regions(*part)
                .iter()
                .try_for_each(|(name, text)| writeln!(out, "# {name}: {}", visible(text)))?;
            writeln!(out, "# {}", visible(&self.instruction(*part)))?;
            questions
                .iter()
                .try_for_each(|&question| writeln!(out, "{} =", visible(&exam.name(question))))?;
        }
        Ok(())
    }

    fn document(&self, document: &mut dyn Document) -> io::Result<()> {
        let (exam, named) = (self.exam, self.exam.named);
        let blank = || Cell::name(" ".repeat(16));
        document.heading(Level::Function, &format!("Function {}", named.function.name))?;
        if self.shows_blocks() {
            let rows = named.function.blocks.indices().flat_map(|block| {
                let mut statements = self.statements(block);
                statements.resize(statements.len().max(1), String::new());
                statements.into_iter().enumerate().map(move |(position, text)| match position {
                    0 => Row::of([
                        Cell::name(named.title(block)),
                        Cell::Code(text),
                        Cell::Prose(listed(named.successors(block))),
                    ]),
                    _ => Row::of([Cell::blank(), Cell::Code(text), Cell::blank()]),
                })
            });
            document.table(&["block", "statement", "successors"], rows)?;
        } else {
            let rows = self
                .numbered_statements()
                .map(|(number, text)| Row::of([Cell::name(number), Cell::Code(text)]));
            document.table(&["number", "statement"], rows)?;
        }
        for (part, questions) in &self.parts {
            document.heading(Level::Section, part.names().1)?;
            self.facts(*part)
                .into_iter()
                .try_for_each(|facts| document.table(&["facts"], [Row::of([Cell::Set(facts)])]))?;
            let regions = self.regions(*part);
            if !regions.is_empty() {
                let rows = regions
                    .into_iter()
                    .map(|(name, text)| Row::of([Cell::name(name), Cell::Prose(text)]));
                document.table(&["region", "made of"], rows)?;
            }
            document.paragraph(&self.instruction(*part))?;
            if let Part::Sets(_) = part {
                let row = |block| {
                    Row::of([Cell::name(named.title(block)), blank(), blank(), blank(), blank()])
                };
                document.table(
                    &["block", "gen", "kill", "IN", "OUT"],
                    named.analyzer.reachable_blocks().map(row),
                )?;
            } else {
                let row = |&question: &Question| {
                    Row::of([Cell::name(exam.name(question)), Cell::name(" ".repeat(60))])
                };
                document.table(&["question", "answer"], questions.iter().map(row))?;
            }
        }
        Ok(())
    }

    /// The four sets are in the form of a dump, with `null` for each.
    fn json(&self, writer: &mut json::Writer<'_>) -> io::Result<()> {
        let (exam, named) = (self.exam, self.exam.named);
        writer.open(None, '{')?;
        writer.field("name", &named.function.name)?;
        if self.shows_blocks() {
            let block = |id| json!({"name": named.names[id], "statements": self.statements(id), "successors": named.successors(id)});
            writer.list("blocks", named.function.blocks.indices().map(block))?;
        } else {
            writer.list("statements", self.numbered_statements())?;
        }
        let given = self.parts.iter().map(|&(part, _)| {
            json!({"about": part.names().0, "facts": self.facts(part), "regions": self.regions(part), "task": self.instruction(part)})
        });
        writer.list("given", given.chain(preamble(named.request).into_iter().map(Value::from)))?;
        let mut others = IndexMap::<_, Vec<_>>::new();
        for (part, questions) in &self.parts {
            if let Part::Sets(analysis) = part {
                let blank = json!({"gen": null, "kill": null, "in": null, "out": null});
                writer.map(
                    analysis.name(),
                    named.analyzer.reachable_blocks().map(|block| (&named.names[block], &blank)),
                )?;
            } else {
                others.entry(part.names().1).or_default().extend(questions);
            }
        }
        writer.open(Some("answers"), '{')?;
        for (title, questions) in others {
            writer.map(
                title,
                questions.into_iter().map(|&question| (exam.name(question), Value::Null)),
            )?;
        }
        writer.close()?;
        writer.close()
    }
}
