//! The summaries that the calls of a function apply, under `--interprocedural`.

use std::io;

use crate::analysis::Results;
use crate::analysis::calls::{CallGraph, Interprocedural};
use crate::document::{Cell, Document, Level, Row};
use crate::ir::FunctionId;
use crate::view::NamedFunction;

pub(super) fn section(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    (graph, id): (&CallGraph<'_>, FunctionId),
    linked: &Interprocedural<'_>,
    results: &Results,
) -> io::Result<()> {
    document.heading(
        Level::Section,
        &format!("{}: the summaries of the callees", results.analysis.title()),
    )?;
    document.paragraph(
        "A whole function is a region. Its summary is the transfer function from its start to its \
         end, for the facts that are only about global variables. A call applies the summary of \
         its callee, which is the function that it calls. The summary of a callee is found before \
         those of its callers. Recursive functions start from \"never returns\", and are updated \
         until nothing changes. Then the sets are found from main downward: the set at the \
         boundary of a function is the meet of the sets at its calls.",
    )?;
    let rows = linked.summaries(id, &named.analyzer).into_iter().map(|(callee, sets)| {
        let sets =
            sets.map(|facts| Cell::Set(facts.into_iter().map(|fact| results.name(fact)).collect()));
        Row::of([Cell::name(&graph.function(callee).name)].into_iter().chain(sets))
    });
    document.table_or(
        "The function calls no function of the program.",
        &["callee", "generates", "kills"],
        rows,
    )
}
