//! The sets of the four bit-vector analyses: gen, kill, IN and OUT.
//!
//! `tables` shows the sets, and `explanation` the worked solution. That takes its steps from
//! `working` for the region method, from `iteration` for the iterative one, and from `summaries`.

mod explanation;
mod iteration;
mod json;
mod summaries;
mod tables;
mod working;

use std::io;

pub(crate) use explanation::{explain, result};
use tables::Sets;

use super::description::{Choice, Description, Flag, Found, Picture, Section};
use super::shown_analyses;
use super::whole_program::WholeProgram;
use crate::analysis::{Results, Set};
use crate::dataflow::{FactSet, GenKillProblem, Trace};
use crate::document::json::Writer;
use crate::document::{Document, Format, Introduced};
use crate::view::{Dump, NamedFunction};

/// Each analysis has a flag, a title and a view of its own, which come from its description.
pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Analyses,
    help: "gen, kill, IN and OUT of each block",
    honours: &[
        Flag::Explain,
        Flag::Summary,
        Flag::Bits,
        Flag::Solver,
        Flag::Interprocedural,
        Flag::PerStatement,
        Flag::Convention,
        Flag::LiveOut,
    ],
    find,
    picture: Some(Picture::InFlowGraph),
    ..Description::USUAL
};

struct Solutions<'a> {
    whole: &'a WholeProgram<'a>,
    all: Vec<Results>,
}

fn find<'a>(named: &NamedFunction<'a>, whole: &'a WholeProgram<'a>) -> Found<'a> {
    let solve = |&analysis| whole.solve(named, analysis, named.request.trace_budget());
    let all = shown_analyses(named.request).iter().map(solve).collect::<Result<_, _>>()?;
    Ok(Box::new(Solutions { whole, all }))
}

impl Section for Solutions<'_> {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        let request = named.request;
        for results in &self.all {
            if request.shows(Dump::Explanation) {
                if let Some(linked) = self.whole.linked(results.analysis) {
                    let place = (self.whole.call_graph(), self.whole.analyses.id(named.function));
                    summaries::section(document, named, place, linked, results)?;
                }
                let introduction = explanation::introduction(results.analysis);
                explain(&mut Introduced::new(document, Some(&introduction)), named, results)?;
                continue;
            }
            let sets = Sets::new(named, results);
            sets.section(document, request.summary)?;
            if let Some(trace) = results.trace.as_ref().filter(|_| request.shows(Dump::Iterations))
            {
                iteration::passes(document, &sets, trace, false)?;
            } else if request.shows(Dump::Transfer) {
                working::section(document, &sets)?;
            }
        }
        Ok(())
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        json::write(writer, named, &self.all)
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        self.all.iter().map(|results| size(named, results)).sum()
    }
}

fn size(named: &NamedFunction<'_>, results: &Results) -> u64 {
    let (request, mut sets) = (named.request, results.trace.as_ref().map_or(Vec::new(), recorded));
    if !request.summary || request.shows(Dump::Explanation) {
        let blocks = named.analyzer.reachable_blocks();
        sets.extend(
            blocks.flat_map(|block| Set::ALL.map(|set| results.solved.set(set, block))).flatten(),
        );
    }
    if sets.is_empty() {
        return 0;
    }
    let facts = results.facts().count() as u64;
    if request.bits && request.format != Format::Json {
        return sets.len() as u64 * facts;
    }
    let names: u64 = results.facts().map(|fact| results.name(fact).len() as u64 + 2).sum();
    let members = results.solved.problem.sets.total_len(sets.into_iter());
    (u128::from(members) * u128::from(names) / u128::from(facts.max(1))) as u64
}

fn recorded(trace: &Trace<GenKillProblem>) -> Vec<FactSet> {
    let functions = trace.rows.iter().flat_map(|row| [row.function.gens, row.function.kills]);
    let passes = trace.passes.iter().flatten().flat_map(|(_, flow)| [flow.before, flow.after]);
    functions.chain(passes).chain(trace.inputs.iter().copied()).collect()
}
