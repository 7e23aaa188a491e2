//! What the topics need to know of the whole program. Each fact is worked out when a topic first
//! asks for it, and then serves every function.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::shown_analyses;
use super::size::refusal;
use crate::analysis::calls::{CallGraph, Interprocedural, ModRef};
use crate::analysis::{Analysis, Callees, Results, TypeSet, Types};
use crate::index::IndexVec;
use crate::ir::{Function, FunctionId, Program};
use crate::limits::INTERPROCEDURAL_STEPS;
use crate::syntax::Diagnostic;
use crate::view::{NamedFunction, ProgramAnalyses, Request};

type ByName<'a, T> = FxHashMap<&'a str, T>;

pub(crate) struct WholeProgram<'a> {
    pub analyses: ProgramAnalyses<'a>,
    request: &'a Request,
    /// The caller owns this cell, because `linked` borrows from it.
    graph: &'a OnceLock<CallGraph<'a>>,
    linked: Vec<Interprocedural<'a>>,
    mod_refs: OnceLock<IndexVec<FunctionId, ModRef>>,
    before_motion: OnceLock<(ByName<'a, &'a Function>, Arc<Callees>)>,
}

fn by_name<T>(program: &Program, values: impl IntoIterator<Item = T>) -> ByName<'_, T> {
    program.functions.iter().map(|function| function.name.as_str()).zip(values).collect()
}

impl<'a> WholeProgram<'a> {
    /// `graph` is an empty cell.
    pub fn new(
        program: &'a Program,
        request: &'a Request,
        graph: &'a OnceLock<CallGraph<'a>>,
    ) -> Result<Self, Diagnostic> {
        let mut whole = Self {
            analyses: ProgramAnalyses::new(program),
            request,
            graph,
            linked: Vec::new(),
            mod_refs: OnceLock::new(),
            before_motion: OnceLock::new(),
        };
        if request.interprocedural {
            whole.linked = link(whole.call_graph(), request)?;
        }
        Ok(whole)
    }

    pub(super) fn call_graph(&self) -> &'a CallGraph<'a> {
        self.graph.get_or_init(|| CallGraph::new(self.analyses.program))
    }

    pub(super) fn mod_refs(&self) -> &IndexVec<FunctionId, ModRef> {
        self.mod_refs.get_or_init(|| ModRef::of_all(self.call_graph(), false))
    }

    /// `function` as the pass `pre` found it, if that ran, and what the calls in it do.
    pub(super) fn before_motion<'f>(
        &'f self,
        function: &'f Function,
    ) -> (&'f Function, &'f Arc<Callees>) {
        let (functions, callees) = self.before_motion.get_or_init(|| {
            let program = self.request.before_motion.as_deref().unwrap_or(self.analyses.program);
            let callees = Callees::of(program, &Types::infer(program, TypeSet::INT));
            (by_name(program, &program.functions), Arc::new(callees))
        });
        (functions.get(function.name.as_str()).copied().unwrap_or(function), callees)
    }

    /// The solution of `analysis` across calls, if the request follows calls.
    pub(super) fn linked(&self, analysis: Analysis) -> Option<&Interprocedural<'a>> {
        self.linked.iter().find(|linked| linked.analysis() == analysis)
    }

    /// If the request follows calls, nothing in the function follows a call that never returns.
    pub fn in_context(&self, mut named: NamedFunction<'a>) -> NamedFunction<'a> {
        let request = named.request;
        if request.interprocedural {
            let analyzer =
                self.call_graph().analyzer(self.analyses.id(named.function), request.solver());
            named.analyzer = analyzer.with_conventions(&request.conventions);
        }
        named
    }

    /// Solves `analysis`, across calls if the request follows them. With `budget`, this records the
    /// trace too, and fails if the trace has more lines.
    pub(super) fn solve(
        &self,
        named: &NamedFunction<'_>,
        analysis: Analysis,
        budget: Option<u64>,
    ) -> Result<Results, Diagnostic> {
        let results = match self.linked(analysis) {
            Some(linked) => {
                linked.results(self.analyses.id(named.function), &named.analyzer, budget)
            }
            None => Results::new(&named.analyzer, analysis, budget),
        };
        results.ok_or_else(refusal)
    }
}

/// Solves, across calls, each analysis that the request may need.
fn link<'a>(
    graph: &'a CallGraph<'a>,
    request: &'a Request,
) -> Result<Vec<Interprocedural<'a>>, Diagnostic> {
    let conventions = &request.conventions;
    if conventions.entry_definitions
        || !conventions.live_out.is_empty()
        || graph.program.functions.iter().any(Function::has_given_sets)
    {
        let error = Diagnostic::error(
            "`--interprocedural` computes the facts at ENTRY and EXIT, so they cannot be given",
        );
        return Err(error.help(
            "leave out `--live-out`, `entry-definitions`, and any `gen` and `kill` statements",
        ));
    }
    let too_large = || {
        Diagnostic::error(format!(
            "`--interprocedural` would exceed its limit of {INTERPROCEDURAL_STEPS} for the number \
             of facts about globals times the number of calls"
        ))
    };
    let analyses = if request.why.is_some() { Analysis::ALL } else { shown_analyses(request) };
    let solve =
        |&analysis| Interprocedural::new(graph, analysis, conventions).ok_or_else(too_large);
    analyses.iter().map(solve).collect()
}
