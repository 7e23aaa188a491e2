//! Symbolic analysis: each integer variable as a formula of the inputs and the loops' counters.

mod document;
mod json;
mod names;

use std::io;

use names::NamedFormulas;

use super::description::{Choice, Description, Flag, Found, Section};
use super::size::{NAME_BYTES, refusal};
use super::whole_program::WholeProgram;
use crate::analysis::Constants;
use crate::document::Document;
use crate::document::json::Writer;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Symbolic),
    name: "symbolic",
    title: "Loop formulas",
    help: "Show each integer variable as a formula of the inputs and the loops' counters",
    meaning: Some(
        "Symbolic analysis writes each integer variable as a formula. The counter of a loop, \
         such as k1, is the number of trips that the loop has finished.",
    ),

    honours: &[Flag::Explain, Flag::Summary, Flag::PerStatement, Flag::Convention],
    find,
    ..Description::USUAL
};

fn find<'a>(named: &NamedFunction<'a>, whole: &'a WholeProgram<'a>) -> Found<'a> {
    let (types, constants) =
        (whole.analyses.types(named.function), Constants::complete(&named.analyzer)?);
    let formulas = NamedFormulas::new(named, types, &constants, named.request.trace_budget());
    Ok(Box::new(formulas.ok_or_else(refusal)?))
}

impl Section for NamedFormulas {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document::section(document, named, self)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        json::write(writer, named, self)
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        if named.request.summary {
            return 0;
        }
        let maps = named.analyzer.reachable_blocks().flat_map(|block| self.of(block));
        2 * maps.map(|map| map.entries.len() as u64).sum::<u64>() * NAME_BYTES
    }
}
