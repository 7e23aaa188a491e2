//! The derived sequence: the interval partition of each graph, down to the limit graph.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use serde_json::{Value, json};

use super::description::{Choice, Description, Flag, Picture, Section};
use super::size::NAME_BYTES;
use crate::dataflow::{Direction, Solver};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Level, Row};
use crate::graph::DerivedSequence;
use crate::index::{IndexVec, find};
use crate::ir::BlockId;
use crate::picture::{self, Scene};
use crate::view::Request;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Intervals),
    name: "intervals",
    title: "Intervals",
    help: "Show the intervals of the flow graph, and of each graph that is derived from it",
    meaning: Some(
        "An interval is a largest set of nodes that is entered only at its header, and whose \
         cycles all pass that header. G1 is the flow graph, and its intervals give the graph G2. \
         This is repeated until a graph no longer changes. That graph is the limit graph.",
    ),
    is_structure: true,
    is_explained_by_sets: true,
    picture: Some(Picture::OfFunction(|named, _, most_blocks| Ok(scenes(named, most_blocks)))),
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |_, _| Ok(Box::new(Intervals)),
    ..Description::USUAL
};

struct Intervals;

impl Section for Intervals {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, "Intervals")?;
        document.paragraph(
            "Each interval of one graph is a node of the next, and goes by the name of \
         its header there.",
        )?;
        let (mut partitions, mut nodes) = (partitions(named).enumerate().peekable(), 0);
        while let Some((level, partition)) = partitions.next() {
            let role = match (level, partitions.peek()) {
                (_, None) => ", the limit graph",
                (0, _) => ", the flow graph",
                _ => "",
            };
            document.heading(Level::Step, &format!("G{}{role}", level + 1))?;
            nodes = partition.len();
            let rows = partition.into_iter().map(|Interval { members, successors }| {
                let names = members.iter().map(|&it| named.names[it].as_str()).collect();
                Row::of([
                    Cell::name(format!("I({})", named.names[members[0]])),
                    Cell::Set(names),
                    Cell::Prose(named.list(successors)),
                ])
            });
            document.table(&["interval", "nodes", "successors"], rows)?;
        }
        document.paragraph(&match nodes {
            0 | 1 => "The limit graph is one node, so the flow graph is reducible.".into(),
            _ => format!("The limit graph has {nodes} nodes, so the flow graph is irreducible."),
        })
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let interval = |Interval { members, successors }| json!({"nodes": named.names_of(members), "successors": named.names_of(successors)});
        let partition = |intervals: Vec<_>| Value::from_iter(intervals.into_iter().map(interval));
        writer.list("intervals", partitions(named).map(partition))
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        let search = named.analyzer.search();
        let (mut names, mut nodes) = (0, search.order.len() as u64);
        for partition in DerivedSequence::new(search).partitions {
            names += 4 * nodes;
            nodes -=
                partition.iter().map(|interval| interval.members.len() as u64 - 1).sum::<u64>();
        }
        names * NAME_BYTES
    }
}

fn scenes(named: &NamedFunction<'_>, _most_blocks: usize) -> Vec<Scene> {
    let request = Request { solver: Solver::Intervals, dumps: Vec::new(), ..named.request.clone() };
    picture::reduction_steps(&NamedFunction::new(named.function, &request), Direction::Forward)
}

/// An interval of a derived graph, whose nodes are named by their headers.
struct Interval {
    members: Vec<BlockId>,
    successors: BTreeSet<BlockId>,
}

/// The whole partition of each graph of the derived sequence. The last is of the limit graph, in
/// which every interval is one node.
fn partitions(named: &NamedFunction<'_>) -> impl Iterator<Item = Vec<Interval>> + use<> {
    let search = named.analyzer.search();
    let mut header: IndexVec<BlockId, _> = named.function.blocks.indices().collect();
    let successors = search.successors();
    let mut graph: BTreeMap<_, BTreeSet<_>> =
        search.order.iter().map(|&it| (it, successors[it].iter().copied().collect())).collect();
    let limit = (!graph.is_empty()).then(Vec::new);
    DerivedSequence::new(search).partitions.into_iter().chain(limit).map(move |merged| {
        let mut members: BTreeMap<_, _> =
            merged.into_iter().map(|it| (it.members[0], it.members)).collect();
        for (&into, nodes) in &members {
            nodes.iter().for_each(|&node| header[node] = into);
        }
        let mut derived = BTreeMap::<_, BTreeSet<_>>::new();
        for (from, targets) in std::mem::take(&mut graph) {
            let from = find(&mut header, from);
            derived.entry(from).or_default().extend(
                targets.into_iter().map(|to| find(&mut header, to)).filter(|&to| to != from),
            );
        }
        graph = derived;
        let interval = |(&at, successors): (&BlockId, &BTreeSet<_>)| Interval {
            members: members.remove(&at).unwrap_or(vec![at]),
            successors: successors.clone(),
        };
        graph.iter().map(interval).collect()
    })
}
