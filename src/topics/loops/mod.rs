//! Natural loops, and the cycles that have several entries.

mod questions;

use std::io;

use serde_json::json;

use super::description::{Choice, Description, Flag, Picture, Section};
use super::quadratic_working;
use super::size::NAME_BYTES;
use crate::document::Format;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, listed};
use crate::graph::{LoopId, irreducible_regions};
use crate::index::{IndexVec, Lists};
use crate::ir::BlockId;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Loops),
    name: "loops",
    title: "Natural loops",
    help: "Show the back edges, the natural loops, and the cycles that have several entries",
    meaning: Some(
        "A natural loop is a cycle that can be entered only at one block, its header. A back \
         edge leads from inside the loop to the header. A flow graph is reducible if every cycle \
         is in such a loop.",
    ),
    is_structure: true,
    picture: Some(Picture::InFlowGraph),
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |_, _| Ok(Box::new(Loops)),
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

/// A longer loop names its inner loops in place of their blocks, which keeps the dump linear.
const LONGEST_LOOP: usize = 200;

struct Loops;

impl Section for Loops {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, "Natural loops")?;
        working(document, named)?;
        let (analyzer, loops, depths) = (&named.analyzer, named.analyzer.loops(), depths(named));
        let name = |id| named.names[loops.header(id)].as_str();
        let own = Lists::group(
            loops.len(),
            analyzer.reachable_blocks().filter_map(|it| Some((loops.innermost(it)?, it))),
        );
        let inner =
            Lists::group(loops.len(), loops.all().filter_map(|it| Some((loops.parent(it)?, it))));
        let rows = loops.all().map(|id| {
            let blocks = match &inner[id] {
                [_, ..] if loops.nodes(id).len() > LONGEST_LOOP => {
                    let nested = listed(inner[id].iter().map(|&it| name(it)));
                    Cell::Prose(format!(
                        "{}, and the loops at {nested}",
                        named.list(own[id].iter().copied())
                    ))
                }
                _ => Cell::Set(
                    loop_blocks(named, id).into_iter().map(|it| named.names[it].as_str()).collect(),
                ),
            };
            let back_edges =
                analyzer.latches(id).map(|latch| format!("{}→{}", named.names[latch], name(id)));
            let around = loops.parent(id).map_or("", name);
            Row::of([
                Cell::name(name(id)),
                Cell::Prose(listed(back_edges)),
                Cell::name(depths[id]),
                Cell::name(around),
                blocks,
            ])
            .about(Focus::Block(loops.header(id)))
        });
        document.table(&["header", "back edges", "depth", "inside", "blocks"], rows)?;
        if loops.is_reducible() {
            return document.paragraph("The flow graph is reducible.");
        }
        document.paragraph(
            "The flow graph is irreducible. These cycles have several entries, so they \
         are no natural loops; a block stands for itself and those it dominates.",
        )?;
        let rows = irreducible_cycles(named).into_iter().map(|(cycle, entries)| {
            Row::of([cycle, entries].map(|it| Cell::Prose(named.list(it))))
        });
        document.table(&["cycle", "entries"], rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let (analyzer, name) = (&named.analyzer, |block| &named.names[block]);
        let (loops, depths) = (analyzer.loops(), depths(named));
        let of_loop = |id| {
            json!({
                        "header": name(loops.header(id)),
                        "latches": named.names_of(analyzer.latches(id)),
                        "depth": depths[id],
                        "parent": loops.parent(id).map(|parent| name(loops.header(parent))),
                        "blocks": named.names_of(loop_blocks(named, id)),
            })
        };
        writer.list("loops", loops.all().map(of_loop))?;
        let of_cycle = |(cycle, entries)| json!({"cycle": named.names_of(cycle), "entries": named.names_of(entries)});
        writer.list("irreducible_cycles", irreducible_cycles(named).into_iter().map(of_cycle))
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        if named.request.format != Format::Json {
            return quadratic_working::size(named);
        }
        let loops = named.analyzer.loops();
        loops.all().map(|id| loops.nodes(id).len() as u64 * NAME_BYTES).sum()
    }
}

/// How many loops each loop is in, itself included.
fn depths(named: &NamedFunction<'_>) -> IndexVec<LoopId, usize> {
    let loops = named.analyzer.loops();
    let mut depths = IndexVec::filled(1, loops.len());
    for id in loops.all().rev() {
        depths[id] += loops.parent(id).map_or(0, |parent| depths[parent]);
    }
    depths
}

fn loop_blocks(named: &NamedFunction<'_>, id: LoopId) -> Vec<BlockId> {
    let mut blocks = named.analyzer.loops().nodes(id).to_vec();
    blocks.sort_unstable();
    blocks
}

/// Each cycle with several entries: the headers of the regions on it, and the entries among them.
fn irreducible_cycles(named: &NamedFunction<'_>) -> Vec<(Vec<BlockId>, Vec<BlockId>)> {
    let (search, dominators) = (named.analyzer.search(), named.analyzer.dominators());
    let mut cycles: Vec<_> = irreducible_regions(search, dominators)
        .into_iter()
        .map(|it| (it.headers.clone(), it.entries(search, dominators)))
        .collect();
    cycles.sort();
    cycles
}

fn working(document: &mut dyn Document, named: &NamedFunction<'_>) -> io::Result<()> {
    let rule = "An edge leads from its tail to its head. An edge is a back edge if its head \
                dominates its tail. Only a retreating edge can be a back edge; a retreating edge \
                leads to an ancestor in a depth-first search. The natural loop of a back edge is \
                its head, and the blocks that reach its tail without passing the head. Loops with \
                the same header are merged.";
    if !quadratic_working::begin(document, named, rule)? {
        return Ok(());
    }
    let (analyzer, search) = (&named.analyzer, named.analyzer.search());
    let retreating =
        search.predecessors.pairs().filter(|&(head, tail)| search.is_ancestor(head, tail));
    let rows = retreating.map(|(head, tail)| {
        let (from, to) = (&named.names[tail], &named.names[head]);
        let finding = match analyzer.dominators().dominates(head, tail) {
            false => {
                format!(
                    "This edge is not a back edge, because a path from ENTRY reaches {from} \
                     without passing {to}."
                )
            }
            true if head == tail => {
                format!("This edge is a back edge from {to} to itself. Its loop is {{{to}}}.")
            }
            true => {
                let body = named.loop_of_edge(tail, head);
                format!(
                    "This edge is a back edge, because {to} dominates {from}. Walking backward \
                     from {from} as far as {to} finds {}. The loop is those blocks and {to}.",
                    named.list(body[1..].iter().copied())
                )
            }
        };
        Row::of([Cell::name(format!("{from}→{to}")), Cell::Prose(finding)])
            .about(Focus::Block(tail))
    });
    document.table_or(
        "The flow graph has no retreating edge.",
        &["retreating edge", "finding"],
        rows,
    )
}
