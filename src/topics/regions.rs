//! The splits and the region hierarchy.

use std::io;

use crate::dataflow::{Direction, Plan};
use serde_json::{Value, json};

use super::description::{Choice, Description, Flag, Picture, Section};
use super::shown_analyses;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, counted, listed};
use crate::graph::{Node, Region};
use crate::index::Idx;
use crate::ir::SourceLoop;
use crate::syntax::clipped;
use crate::view::{Dump, NamedFunction, Regions, Request};

pub(super) const MEANING: &str = "A region is a set of blocks that can be entered only at one of \
    them, its header. Regions are called R1, R2 and so on, from the smallest to the largest.";

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Regions),
    name: "regions",
    title: "Regions",
    help: "Show the regions inside each other, and each node that is split",
    meaning: Some(MEANING),
    is_structure: true,
    has_view: false,
    is_explained_by_sets: true,
    picture: Some(Picture::InFlowGraph),
    honours: &[Flag::Explain, Flag::Solver, Flag::PerStatement],
    find: |_, _| Ok(Box::new(Hierarchies)),
    ..Description::USUAL
};

struct Hierarchies;

impl Section for Hierarchies {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        let mut directions = directions(named.request).into_iter();
        directions.try_for_each(|direction| section(document, &named.regions(direction)))
    }

    /// When sets are shown, they write the regions that they were solved on.
    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        if shown_analyses(named.request).is_empty() { json(named, writer) } else { Ok(()) }
    }
}

/// The directions of the analyses that are shown, or forward if none is.
fn directions(request: &Request) -> Vec<Direction> {
    let analyses = shown_analyses(request);
    if analyses.is_empty() {
        return vec![Direction::Forward];
    }
    let is_used =
        |&direction: &Direction| analyses.iter().any(|analysis| analysis.direction() == direction);
    [Direction::Forward, Direction::Backward].into_iter().filter(is_used).collect()
}

fn section(document: &mut dyn Document, regions: &Regions<'_>) -> io::Result<()> {
    let of =
        if regions.direction == Direction::Backward { " of the reversed flow graph" } else { "" };
    document.heading(Level::Section, &format!("Regions{of}"))?;
    splits(document, regions)?;
    hierarchy(document, regions)
}

/// What splitting came to, if there was any.
pub(super) fn outcome(plan: &Plan, direction: Direction) -> Option<String> {
    let splitting = plan.splitting()?;
    let graph = if direction == Direction::Backward { "reversed flow graph" } else { "flow graph" };
    let mut text = format!("The {graph} is irreducible.");
    if plan.copies() > 0 {
        let blocks = counted(splitting.graph.len() - plan.nodes(), "block");
        text += &format!(" Node splitting copied {} ({blocks}).", counted(plan.copies(), "region"));
    }
    if plan.iterates() {
        let cycles = counted(splitting.left.len(), "irreducible region");
        text += &format!(
            " The splitting budget ran out, so the solver iterated over the transfer functions of \
             {cycles}. The result is still exact."
        );
    }
    Some(text)
}

pub(super) fn splits(document: &mut dyn Document, regions: &Regions<'_>) -> io::Result<()> {
    let Some((splitting, outcome)) =
        regions.plan.splitting().zip(outcome(regions.plan, regions.direction))
    else {
        return Ok(());
    };
    document.paragraph(&outcome)?;
    if splitting.splits.is_empty() {
        return Ok(());
    }
    document.paragraph(
        "Node splitting gives a cycle with several entries one header. The entry that dominates \
         the most statements becomes the header. The blocks of the cycle that can be reached \
         without passing the header are copied. The edges from outside the cycle then lead to the \
         copies.",
    )?;
    let rows = (1..).zip(&splitting.splits).map(|(count, split)| {
        let cells = [
            Cell::name(count),
            Cell::Prose(regions.list(&split.entries)),
            Cell::name(&regions.names[split.header]),
            Cell::Prose(regions.list(&split.copies)),
        ];
        Row::of(cells).about(Focus::Split(count))
    });
    document.table(&["split", "entries", "header", "copies"], rows)
}

pub(super) fn hierarchy(document: &mut dyn Document, regions: &Regions<'_>) -> io::Result<()> {
    let hierarchy = regions.hierarchy;
    let leaves = hierarchy.leaves().count();
    let source_loops = regions.source_loops();
    let columns = ["region", "kind", "header", "holds", "back edges", "in the source"];
    let columns = &columns[..5 + usize::from(source_loops.iter().any(Option::is_some))];
    let rows = hierarchy.all().map(|id| {
        let cycles = hierarchy
            .runs(id)
            .filter(|run| run.len() > 1)
            .map(|run| format!("irreducible region of {}", listed(run)));
        let (members, remark) = match hierarchy.region(id) {
            Region::Leaf(_) => (regions.header(id).into(), String::new()),
            Region::Body(subregions) => (listed(subregions), listed(cycles)),
            Region::Loop(body) => {
                let back_edges = hierarchy
                    .predecessors(body)
                    .iter()
                    .map(|&it| format!("{}→{}", regions.header(it), regions.header(id)));
                (body.to_string(), listed(back_edges))
            }
        };
        let cells = [
            Cell::name(id),
            Cell::name(regions.kind(id)),
            Cell::name(regions.header(id)),
            Cell::Prose(members),
            Cell::Prose(remark),
            Cell::Prose(source_loops[id].map(describe).unwrap_or_default()),
        ];
        let steps = (id.index() + 1).saturating_sub(leaves);
        Row::of(cells.into_iter().take(columns.len())).about(Focus::Reduced(
            steps,
            id,
            hierarchy.header(id),
        ))
    });
    document.table(columns, rows)
}

fn describe(source_loop: &SourceLoop) -> String {
    format!("{}, line {}", clipped(&source_loop.heading), source_loop.line)
}

/// `splitting` is of the flow graph, unless every analysis is backward.
pub(super) fn json(named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
    for (position, direction) in directions(named.request).into_iter().enumerate() {
        let regions = named.regions(direction);
        let Regions { plan, hierarchy, .. } = regions;
        let prefix = if direction == Direction::Backward { "reversed_" } else { "" };
        let splitting = json!({"copies": plan.copies(), "iterated": plan.iterates()});
        if position == 0 {
            writer.field("splitting", &splitting)?;
        }
        if direction == Direction::Backward {
            writer.field("reversed_splitting", &splitting)?;
        }
        if !named.request.shows(Dump::Regions) && !named.request.shows(Dump::Explanation) {
            continue;
        }
        let nodes = |nodes: &[Node]| nodes.iter().map(|&it| &regions.names[it]).collect::<Vec<_>>();
        let splits = plan.splitting().into_iter().flat_map(|it| &it.splits);
        let splits = splits.map(|it| {
            let (entries, copies) = (nodes(&it.entries), nodes(&it.copies));
            json!({"entries": entries, "header": regions.names[it.header], "copies": copies})
        });
        writer.list(&format!("{prefix}splits"), splits)?;
        let subregions =
            |id| Value::from_iter(hierarchy.subregions(id).iter().map(ToString::to_string));
        let source_loops = regions.source_loops();
        writer.list(
            &format!("{prefix}regions"),
            hierarchy.all().map(|id| {
                let mut region = json!({
                    "name": id.to_string(),
                    "kind": match hierarchy.region(id) {
                        Region::Leaf(_) => "leaf",
                        Region::Body(_) => "body",
                        Region::Loop(_) => "loop",
                    },
                    "header": regions.header(id),
                    "subregions": subregions(id),
                });
                if let Some(SourceLoop { heading, line, .. }) = source_loops[id] {
                    region["source"] = json!({"text": heading, "line": line});
                }
                region
            }),
        )?;
    }
    Ok(())
}
