//! Static single assignment (SSA) form.

mod form;
mod questions;

use std::io;

use serde_json::{Value, json};

use self::form::SsaForm;
use super::description::{Choice, Description, Flag, Picture, Section};
use super::size::NAME_BYTES;
use crate::analysis::ssa::Mentions;
use crate::analysis::{PhiPlacement, natural_order};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row};
use crate::index::Lists;
use crate::ir::BlockId;
use crate::picture::{Figure, Role, Scene, statement_lines};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Ssa),
    name: "ssa",
    title: "SSA form",
    help: "Show the function in static single assignment (SSA) form",
    meaning: Some(
        "In static single assignment (SSA) form, each assignment makes a new version of its \
         variable, such as x_2. Where paths join, a φ-function chooses the version of the edge \
         that was taken.",
    ),
    honours: &[Flag::Explain, Flag::PerStatement, Flag::Ssa],
    find: |named, _| Ok(Box::new(SsaForm::new(named)?)),
    picture: Some(Picture::Own(|named, _, most_blocks| scenes(named, most_blocks))),
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

const VERSIONS: &str = "In SSA form, each use has exactly one definition. Version 0 is the value \
                        that a variable has on entering the function. A φ-function has one \
                        operand for each predecessor of its block.";

const RENAMING: &str = "Walk the dominator tree from its root, and take the children of a block \
                        in source order. Each φ-function and each assignment gets the next \
                        version number of its variable. A use reads the latest version on the \
                        path from the root. Each operand of a φ-function is the latest version at \
                        the end of one predecessor. Arrays and variables in memory keep their \
                        names.";

const PLACEMENT: &[&str] = &["variable", "assigned in", "crosses blocks", "has a φ in"];
const WALK: &[&str] = &["block", "parent in the tree", "new versions"];
const LISTING: &[&str] = &["block", "line", "statement in SSA form", "predecessors"];

fn placement_rule(placement: PhiPlacement) -> String {
    let condition = match placement {
        PhiPlacement::Minimal => "Minimal SSA form has all of these φ-functions.",
        PhiPlacement::SemiPruned => {
            "Semi-pruned SSA form has these φ-functions only for a variable that crosses blocks."
        }
        PhiPlacement::Pruned => {
            "Pruned SSA form has these φ-functions only where the variable is live."
        }
    };
    format!(
        "A variable may need a φ in each block of the iterated dominance frontier of the blocks that \
         assign it. A variable crosses blocks if some block reads it before assigning it. {condition}"
    )
}

impl SsaForm {
    fn working(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        let (function, analyzer) = (named.function, &named.analyzer);
        document.paragraph(VERSIONS)?;
        document.heading(Level::Step, "Step 1: place the φ-functions")?;
        document.paragraph(&placement_rule(named.request.ssa))?;
        let Mentions { assignments, crosses_blocks } = Mentions::of(analyzer);
        let placed = self.phis.pairs().map(|(block, phi)| (phi.variable, block));
        let placed = Lists::group(function.variables.count(), placed);
        let mut variables = Vec::from_iter(function.shown_variables());
        variables.retain(|&it| !assignments[it].is_empty() && !analyzer.aliases().is_memory(it));
        variables.sort_by_key(|&variable| natural_order(&function.variables[variable]));
        let rows = variables.into_iter().map(|variable| {
            let mut assigned =
                Vec::from_iter(assignments[variable].iter().map(|point| point.block));
            assigned.dedup();
            Row::of([
                Cell::name(&function.variables[variable]),
                named.set_of(&assigned),
                Cell::name(if crosses_blocks[variable] { "yes" } else { "no" }),
                named.set_of(&placed[variable]),
            ])
        });
        document.table_or("No variable needs a φ-function.", PLACEMENT, rows)?;

        document.heading(Level::Step, "Step 2: rename")?;
        document.paragraph(RENAMING)?;
        let tree = analyzer.dominators();
        let mut preorder = Vec::from_iter(analyzer.reachable_blocks());
        preorder.sort_by_key(|&block| tree.subtree(block).start);
        let rows = preorder.into_iter().map(|block| {
            let parent = tree.immediate(block).map_or("ENTRY", |parent| &named.names[parent]);
            let of_phis = self.phis[block].iter().map(|phi| self.name(phi.written));
            let versions = Cell::Set(of_phis.chain(self.written_in(block)).collect());
            Row::of([Cell::name(named.title(block)), Cell::name(parent), versions])
                .about(Focus::Dominated(block))
        });
        document.table(WALK, rows)?;
        document.heading(Level::Step, "Result")
    }

    /// A row for each φ and each statement of a block.
    fn listing<'a>(&self, named: &NamedFunction<'_>, block: BlockId) -> Vec<Row<'a>> {
        let mut lines = self.lines(block);
        lines.resize(lines.len().max(1), (None, String::new()));
        let row = |(position, (line, text)): (usize, (Option<u32>, String))| {
            let line = line.map_or(Cell::blank(), Cell::name);
            if position > 0 {
                return Row::of([Cell::blank(), line, Cell::Code(text), Cell::blank()]);
            }
            let predecessors = Cell::Prose(predecessors(named, block).join(", "));
            Row::of([Cell::name(named.title(block)), line, Cell::Code(text), predecessors])
                .about(Focus::OwnPicture(0, block))
        };
        lines.into_iter().enumerate().map(row).collect()
    }
}

/// In the order of the operands of a φ.
fn predecessors<'n>(named: &'n NamedFunction<'_>, block: BlockId) -> Vec<&'n str> {
    let blocks = named.names_of(named.analyzer.predecessors(block).iter().copied());
    (block.index() == 0).then_some("ENTRY").into_iter().chain(blocks).collect()
}

impl Section for SsaForm {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        if named.request.shows(Dump::Explanation) {
            self.working(named, document)?;
        }
        let blocks = named.analyzer.reachable_blocks();
        document.table(LISTING, blocks.clone().flat_map(|block| self.listing(named, block)))?;
        let rows = blocks.map(|block| {
            let phis = format!("{{{}}}", self.phi_texts(block).join(", "));
            let [written, read] = [self.written_in(block), self.read_in(block)].map(Cell::Set);
            Row::of([Cell::name(named.title(block)), Cell::Prose(phis), written, read])
        });
        document.table(&["block", "φ-functions", "versions written", "versions read"], rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let of_block = |block| {
            let phis = self.phis[block].iter().map(|phi| {
                let edges = predecessors(named, block).into_iter().zip(self.operands(phi));
                json!({"writes": self.name(phi.written), "reads": Value::from_iter(edges)})
            });
            let statements = self.statements[block].iter().map(|statement| {
                let reads = Vec::from_iter(statement.reads.iter().map(|&read| self.name(read)));
                let writes = statement.written.map(|written| self.name(written));
                json!({"line": statement.line, "writes": writes, "reads": reads})
            });
            let contents =
                json!({"phis": Value::from_iter(phis), "statements": Value::from_iter(statements)});
            (&named.names[block], contents)
        };
        writer.map("ssa", named.analyzer.reachable_blocks().map(of_block))
    }

    fn size(&self, _: &NamedFunction<'_>) -> u64 {
        3 * self.operand_count() as u64 * NAME_BYTES
    }
}

/// The flow graph, with its statements in SSA form.
fn scenes(named: &NamedFunction<'_>, most_blocks: usize) -> Result<Vec<Scene>, Diagnostic> {
    let form = SsaForm::new(named)?;
    let mut scene = Figure::Plain.scene(named, &[], most_blocks);
    scene.title += ": SSA form";
    for shape in scene.shapes.iter_mut().filter(|shape| shape.role == Role::Block) {
        let lines = shape.node.map(|block| form.lines(block)).unwrap_or_default();
        shape.statements = statement_lines(lines.len(), lines.into_iter().map(|(_, text)| text));
    }
    Ok(vec![scene])
}
