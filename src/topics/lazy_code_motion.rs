//! The four analyses of lazy code motion, and what follows from them.

use std::io;

use bitvec::vec::BitVec;

use super::description::{Choice, Description, Flag, Found, Section};
use super::size::NAME_BYTES;
use super::whole_program::WholeProgram;
use crate::analysis::Analyzer;
use crate::analysis::lazy_code_motion::{Motion, Place, Rows};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Level, Row};
use crate::graph::Node;
use crate::index::IndexVec;
use crate::ir::Function;
use crate::limits::PRE_BITS;
use crate::syntax::{Diagnostic, expression};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Motion),
    name: "pre",
    title: "Lazy code motion",
    help: "Show the four analyses of lazy code motion; --explain with --passes pre shows them too",
    meaning: Some(
        "An expression is partially redundant if some paths have computed it already. Lazy code \
         motion computes it on the other paths too, as late as it can, and then reuses the \
         value.",
    ),
    honours: &[Flag::Explain, Flag::Solver, Flag::PerStatement],
    find,
    ..Description::USUAL
};

const NODES: &str = "First, an empty block is put on each edge that leads to a block with several \
                     predecessors. A block is also cut into pieces if it computes an expression \
                     twice, or computes it after changing an operand. B2.2 is the second piece of \
                     B2. The set e_use holds the expressions that a block computes. The set \
                     e_kill holds the expressions whose operands the block may change.";

const RESULT: &str = "An inserted expression is computed into a temporary at the top of the block. A \
                      replaced expression is read from that temporary. B1→B3 is a new block on the \
                      edge from B1 to B3, and B2.2 is the second piece of a block that was cut.";

/// One table of the working.
struct Table {
    title: &'static str,
    rule: &'static str,
    /// Each with its key in JSON.
    columns: Vec<(&'static str, Rows)>,
}

/// The working of one function, with names.
struct NamedMotion {
    nodes: IndexVec<Node, String>,
    expressions: Vec<String>,
    /// The last table is the result.
    tables: Vec<Table>,
}

fn find<'a>(named: &NamedFunction<'a>, whole: &'a WholeProgram<'a>) -> Found<'a> {
    if named.function.source_view.is_some() {
        let error = Diagnostic::error(
            "lazy code motion works on three-address code, and not on the nodes of structured source",
        );
        return Err(
            error.help("leave out `--per-statement`, or analyse the code that `--emit tac` writes")
        );
    }
    let (function, callees) = whole.before_motion(named.function);
    let analyzer = Analyzer::new(function, named.request.solver()).knowing(callees);
    let too_large = || {
        let message = format!(
            "lazy code motion would exceed its limit of {PRE_BITS} for the number of expressions \
             times the number of statements"
        );
        Diagnostic::error(message).at(function.span)
    };
    let motion = Motion::complete(&analyzer, callees).ok_or_else(too_large)?;
    Ok(Box::new(NamedMotion::new(function, motion)))
}

impl NamedMotion {
    fn new(function: &Function, motion: Motion<'_>) -> Self {
        let names = function.block_names();
        let mut piece = 0;
        let name = |place: &Place| match *place {
            Place::Piece(point) => {
                piece = if point.index == 0 { 1 } else { piece + 1 };
                let block = &names[point.block];
                if piece == 1 { block.clone() } else { format!("{block}.{piece}") }
            }
            Place::Edge(from, to) => {
                format!("{}→{}", from.map_or("ENTRY", |it| &names[it]), names[to])
            }
        };
        let inserted = motion.places.indices().map(|node| motion.inserted(node)).collect();
        let replaced = |node| {
            (0..motion.expressions.len()).map(|at| motion.is_replaced(node, at)).collect::<BitVec>()
        };
        let replaced = motion.places.indices().map(replaced).collect();
        let table = |title, rule, columns| Table { title, rule, columns };
        let tables = vec![
            table("Blocks", NODES, vec![("e_use", motion.e_use), ("e_kill", motion.e_kill)]),
            table(
                "1. Anticipated expressions",
                "An expression is anticipated at a point if every path from there computes it \
                 before changing an operand. This analysis goes backward, and its meet is \
                 intersection. Its equation is in = e_use ∪ (out − e_kill). Nothing is \
                 anticipated across a call that may stop the program, or round a loop with no \
                 exit.",
                vec![
                    ("anticipated.in", motion.anticipated.input),
                    ("anticipated.out", motion.anticipated.output),
                ],
            ),
            table(
                "2. Available expressions",
                "Here an expression counts as available if it was anticipated earlier on every \
                 path, and no operand has changed since. This analysis goes forward, and its meet \
                 is intersection. Its equation is out = (anticipated.in ∪ in) − e_kill. The first \
                 place where an expression can be computed is earliest = anticipated.in − \
                 available.in.",
                vec![
                    ("available.in", motion.available.input),
                    ("available.out", motion.available.output),
                    ("earliest", motion.earliest),
                ],
            ),
            table(
                "3. Postponable expressions",
                "An expression is postponable to a point if every path has passed its earliest \
                 place, and has not used it since. This analysis goes forward, and its meet is \
                 intersection. Its equation is out = (earliest ∪ in) − e_use. A block could \
                 compute the expressions of earliest ∪ postponable.in. Such an expression is in \
                 latest if the block uses it, or if some successor could not compute it.",
                vec![
                    ("postponable.in", motion.postponable.input),
                    ("postponable.out", motion.postponable.output),
                    ("latest", motion.latest),
                ],
            ),
            table(
                "4. Used expressions",
                "An expression is used at a point if some path from there needs its value before \
                 computing it again. This analysis goes backward, and its meet is union. Its \
                 equation is in = (e_use ∪ out) − latest.",
                vec![("used.in", motion.used.input), ("used.out", motion.used.output)],
            ),
            table(
                "Result",
                "Each expression e gets a temporary t. The statement t = e is inserted at the top \
                 of a block if e is in latest ∩ used.out. A block that computes e reads t \
                 instead, if e is in used.out or is not in latest.",
                vec![("inserted", inserted), ("replaced", replaced)],
            ),
        ];
        let expressions =
            motion.expressions.iter().map(|value| expression(function, value)).collect();
        Self { nodes: motion.places.iter().map(name).collect(), expressions, tables }
    }

    fn members(&self, row: &BitVec) -> Vec<&str> {
        row.iter_ones().map(|at| self.expressions[at].as_str()).collect()
    }

    fn write(&self, table: &Table, document: &mut dyn Document) -> io::Result<()> {
        let rows = self.nodes.enumerate().map(|(node, name)| {
            let sets = table.columns.iter().map(|(_, rows)| Cell::Set(self.members(&rows[node])));
            Row::of([Cell::name(name)].into_iter().chain(sets))
        });
        let keys = table.columns.iter().map(|&(key, _)| key);
        document.table(&Vec::from_iter(["block"].into_iter().chain(keys)), rows)
    }
}

impl Section for NamedMotion {
    fn document(&self, _: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        for table in &self.tables {
            document.heading(Level::Step, table.title)?;
            document.paragraph(table.rule)?;
            self.write(table, document)?;
        }
        Ok(())
    }

    fn result(&self, _: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        document.paragraph(RESULT)?;
        self.tables.last().map_or(Ok(()), |table| self.write(table, document))
    }

    fn json(&self, _: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        writer.open(Some("pre"), '{')?;
        for (key, rows) in self.tables.iter().flat_map(|table| &table.columns) {
            writer.map(key, self.nodes.iter().zip(rows.iter().map(|row| self.members(row))))?;
        }
        writer.close()
    }

    fn size(&self, _: &NamedFunction<'_>) -> u64 {
        let columns = self.tables.iter().flat_map(|table| &table.columns);
        let rows = columns.flat_map(|(_, rows)| rows.iter());
        rows.map(|row| row.count_ones() as u64 * NAME_BYTES).sum()
    }
}
