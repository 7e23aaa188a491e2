//! The program in blocks, and why each block begins where it does.

use std::io;

use super::description::{Choice, Description, Flag, Picture, Section};
use super::shown_analyses;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, listed};
use crate::ir::{BlockId, Instruction, Language};
use crate::questions::notation::words;
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, Judgement, Listing, Questions, Unreadable,
};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Blocks),
    name: "blocks",
    title: "Blocks",
    help: "Show the basic blocks and the edges between them",
    meaning: Some(
        "A basic block is a list of statements that always run together, from the first to the \
         last. Its first statement is its leader. Its successors are the blocks that can run \
         next.",
    ),
    is_structure: true,
    has_view: false,
    picture: Some(Picture::InFlowGraph),
    honours: &[Flag::Explain, Flag::PerStatement, Flag::Convention],
    find: |_, _| Ok(Box::new(Blocks)),
    questions: Some(&QUESTIONS),
    ..Description::USUAL
};

pub(super) const LEADER_RULE: &str = "A leader is a statement that begins a basic block. Each block runs from its \
    leader up to the next leader.";

struct Blocks;

impl Section for Blocks {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        listing(document, named, true)?;
        // The worked solution of the sets begins with the leaders too.
        let explains =
            named.request.shows(Dump::Explanation) && shown_analyses(named.request).is_empty();
        if explains && !named.function.is_per_statement {
            document.paragraph(LEADER_RULE)?;
            leaders(document, named)?;
        }
        Ok(())
    }

    /// The object of every function lists its blocks already.
    fn json(&self, _: &NamedFunction<'_>, _: &mut Writer<'_>) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn listing(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    with_predecessors: bool,
) -> io::Result<()> {
    document.heading(Level::Section, "Blocks")?;
    statements(document, named, with_predecessors)
}

pub(super) fn statements(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    with_predecessors: bool,
) -> io::Result<()> {
    let columns = ["block", "line", "statement", "successors", "predecessors"];
    let columns = &columns[..4 + usize::from(with_predecessors)];
    let rows = named.function.blocks.enumerate().flat_map(|(id, block)| {
        let statements =
            named.function.shown_statements(id).map(|at| (named.line(at), named.tagged(at)));
        let empty = block.statements.is_empty().then(|| (block.line(), String::new()));
        statements.chain(empty).enumerate().map(move |(position, (line, text))| {
            let mut cells = vec![
                Cell::blank(),
                Cell::name(line),
                Cell::Code(text),
                Cell::blank(),
                Cell::blank(),
            ];
            if position == 0 {
                let mark = if named.analyzer.is_reachable(id) { "" } else { " unreachable" };
                let entry = (id.index() == 0).then_some("ENTRY");
                let predecessors =
                    named.analyzer.predecessors(id).iter().map(|&it| named.names[it].as_str());
                cells[0] = Cell::name(named.title(id) + mark);
                cells[3] = Cell::Prose(listed(named.successors(id)));
                cells[4] = Cell::Prose(listed(entry.into_iter().chain(predecessors)));
            }
            Row::of(cells.into_iter().take(columns.len()))
        })
    });
    document.table(columns, rows)
}

pub(super) fn leaders(document: &mut dyn Document, named: &NamedFunction<'_>) -> io::Result<()> {
    let (function, is_target) = (named.function, named.function.jump_targets());
    let rows = function.blocks.enumerate().map(|(id, block)| {
        let previous = id.index().checked_sub(1).map(|it| function.blocks[BlockId::new(it)].jump());
        let after = previous.flatten().map(|jump| match jump {
            Instruction::Return(_) => "follows a return",
            _ => "follows a jump",
        });
        let first = previous.is_none().then_some("first statement");
        let mut reasons: Vec<_> = [first, is_target[id].then_some("target of a jump"), after]
            .into_iter()
            .flatten()
            .collect();
        if reasons.is_empty() {
            reasons.push(if function.language == Language::Bril {
                "has a label"
            } else {
                "named as a block"
            });
        }
        reasons.extend((!named.analyzer.is_reachable(id)).then_some("but unreachable"));
        let leader =
            function.statements_of(id).next().map_or(String::new(), |(at, _)| named.tagged(at));
        let cells = [
            Cell::name(named.title(id)),
            Cell::name(block.line()),
            Cell::Code(leader),
            Cell::Prose(listed(reasons)),
            Cell::Prose(listed(named.successors(id))),
        ];
        Row::of(cells).about(Focus::Block(id))
    });
    document.table(&["block", "line", "leader", "why", "successors"], rows)
}

const LEADERS: Form = Form { name: "leaders", spellings: &["leaders"], asks: Asks::Function };

const QUESTIONS: Questions = Questions {
    key: "leaders",
    title: "Leaders",
    instruction: "the numbers of the statements that are leaders",
    listing: Listing::NumberedStatements,
    forms: &[LEADERS],
    other_columns: &["leader", "why"],
    answer_key: |_, _| Some(Box::new(Blocks)),
    ..Questions::USUAL
};

impl AnswerKey for Blocks {
    fn required(&self, _: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        vec![(&LEADERS, About::Function)]
    }

    fn judge(
        &self,
        named: &NamedFunction<'_>,
        _: &Form,
        _: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let leaders = named.written_statements().iter().filter(|written| written.first.index == 0);
        let number = |word: &str| match word.trim_matches(['(', ')', 's', 'S', '.']) {
            number if number.starts_with(|c: char| c.is_ascii_digit()) => Ok(number.to_string()),
            _ => Err("Give the leaders by the numbers of their statements.".to_string()),
        };
        let given = words(value)?.into_iter().map(number).collect::<Result<_, _>>()?;
        let advice = "A statement is a leader if it is the first one, is the target of a jump, or \
                      follows a jump.";
        Ok(Judgement::of(
            Comparison::of(leaders.map(|written| written.name()).collect(), given),
            advice,
        ))
    }
}
