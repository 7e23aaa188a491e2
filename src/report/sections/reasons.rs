//! The reason for one fact, in sentences.

use std::io;

use crate::analysis::{Analysis, Fact, Reason, Results, Why};
use crate::ir::{BlockId, Point};
use crate::report::document::{Document, Level};
use crate::report::study::Question;
use crate::report::subject::Subject;

pub(super) fn section(
    document: &mut dyn Document,
    subject: &Subject<'_>,
    question: &Question,
) -> io::Result<()> {
    let Question { results, fact, block, why } = question;
    let claim = claim(results.analysis, why.holds);
    document.heading(
        Level::Section,
        &format!("Why {} {claim} {}", results.name(*fact), subject.names[*block]),
    )?;
    document.paragraph(&sentence(subject, results, *fact, *block, why))
}

fn claim(analysis: Analysis, holds: bool) -> &'static str {
    match (analysis, holds) {
        (Analysis::Reaching, true) => "reaches",
        (Analysis::Reaching, false) => "does not reach",
        (Analysis::Available, true) => "is available on entry to",
        (Analysis::Available, false) => "is not available on entry to",
        (Analysis::Live, true) => "is live on entry to",
        (Analysis::Live, false) => "is not live on entry to",
    }
}

pub(in crate::report) fn sentence(
    subject: &Subject<'_>,
    results: &Results,
    fact: Fact,
    block: BlockId,
    why: &Why,
) -> String {
    let (fact, block) = (results.name(fact), &subject.names[block]);
    // In a graph with given sets, it is the block as a whole that generates or kills.
    let given = subject.function.has_given_sets();
    let cite =
        |point: Point| if given { subject.names[point.block].clone() } else { subject.cite(point) };
    match &why.reason {
        Reason::Unreachable => format!("No path leads from ENTRY to {block}."),
        Reason::Path { blocks, statement } => {
            let path =
                blocks.iter().map(|&it| subject.names[it].as_str()).collect::<Vec<_>>().join(" → ");
            match (results.analysis, statement.map(cite)) {
                (_, None) => format!("The path ENTRY → {path} never computes {fact}."),
                (Analysis::Reaching, Some(it)) => {
                    format!("After {it}, nothing on the path {path} kills {fact}.")
                }
                (Analysis::Available, Some(it)) => format!(
                    "On the path ENTRY → {path}, {it} kills {fact}, and nothing computes \
                     it afterwards."
                ),
                (Analysis::Live, Some(it)) => format!(
                    "The path {path} comes to {it}, which may read {fact}, without \
                     assigning it first."
                ),
            }
        }
        Reason::EveryPath(points) => {
            let statements = points.iter().copied().map(cite).collect::<Vec<_>>().join(" or ");
            match (results.analysis, points.is_empty()) {
                (Analysis::Available, _) => format!(
                    "Every path from ENTRY to {block} computes {fact}, at {statements}, \
                     and does not kill it afterwards."
                ),
                (Analysis::Reaching, true) => {
                    format!("No path from ENTRY passes {fact} and then comes to {block}.")
                }
                (Analysis::Reaching, false) => {
                    format!("Every path from {fact} to {block} is cut by {statements}.")
                }
                (Analysis::Live, true) => format!("No path from {block} leads to a use of {fact}."),
                (Analysis::Live, false) => format!(
                    "Every path from {block} to a use of {fact} assigns it first, at {statements}."
                ),
            }
        }
    }
}
