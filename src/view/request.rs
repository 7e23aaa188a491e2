//! What the user asks to see.

use std::sync::Arc;

use serde::Serialize;

use crate::analysis::{Analysis, Conventions, PhiPlacement};
use crate::dataflow::Solver;
use crate::document::Format;
use crate::document::render::Look;
use crate::ir::{Function, Program};
use crate::limits::TRACE_LINES;
use crate::syntax::{Diagnostic, clipped};

/// Something to show, other than the sets of an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dump {
    /// The blocks and their edges.
    Blocks,
    /// The dominator tree.
    Dominators,
    /// The natural loops, and the cycles with several entries.
    Loops,
    /// The derived sequence.
    Intervals,
    /// The region hierarchy, and each split.
    Regions,
    /// Each region's transfer functions, for each analysis.
    Transfer,
    /// Use-definition and definition-use chains.
    Chains,
    /// Each loop's induction variables.
    Induction,
    /// The worked solution of each analysis.
    Explanation,
    /// A blank form for each analysis, in place of its sets.
    Worksheet,
    /// The book's constant propagation.
    Constants,
    /// Dominance frontiers, and the places of φ-functions.
    Frontiers,
    /// Each pass of the iterative solver, which it also chooses.
    Iterations,
    /// Each integer variable as a formula of the inputs and the loops' counters.
    Symbolic,
    /// Each function's callees, and its summary.
    Calls,
    /// The four analyses of lazy code motion.
    Motion,
    /// In a picture, each split and each step of the reduction to one node.
    Reduction,
    /// The post-dominator tree, and control dependence.
    PostDominators,
    /// The function in SSA form.
    Ssa,
    /// The DAG of each block.
    Dag,
    /// The interference graph, and a colouring of it.
    Interference,
    /// What each pointer may point to.
    PointsTo,
    /// An interval for each integer variable.
    Ranges,
}

/// When Gradescope shows a student the marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Visibility {
    /// Never.
    Hidden,
    /// After the due date.
    AfterDueDate,
    /// After the grades are published.
    AfterPublished,
    /// At once.
    Visible,
}

/// What a report should hold. With nothing asked for, it is the program in blocks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The analyses to solve. Reaching definitions stands in if one is needed and none is given.
    pub analyses: Vec<Analysis>,
    /// What else to show.
    pub dumps: Vec<Dump>,
    /// How to solve.
    pub solver: Solver,
    /// The one function to report on.
    pub function: Option<String>,
    /// Whether to give the size of each analysis in place of its sets.
    pub summary: bool,
    /// Whether to show sets as bit vectors.
    pub bits: bool,
    /// A fact and a place, such as `B2`, `OUT[B2]`, `EXIT` or `line 5`: why does the one hold at
    /// the other, or not?
    pub why: Option<(String, String)>,
    /// How to write it.
    pub format: Format,
    /// Whether LaTeX is written without its preamble, for use in another document.
    pub fragment: bool,
    /// Whether text may have a terminal's colours.
    pub styled: bool,
    /// Whether each written statement is a node of the flow graph.
    pub per_statement: bool,
    /// Whether the analyses follow calls. Only dumps and reasons can.
    pub interprocedural: bool,
    /// Where the exercise departs from the Dragon Book.
    pub conventions: Conventions,
    /// Which φ-functions [`Dump::Ssa`] has.
    pub ssa: PhiPlacement,
    /// The number of registers for which [`Dump::Interference`] simplifies and selects.
    pub registers: Option<usize>,
    /// The facts that come first in a bit vector. The others follow in their usual order.
    pub bit_order: Vec<String>,
    /// Whether marking counts what is unanswered as wrong, and marks only what this request sets.
    pub require_all: bool,
    /// Whether marks leave out the right answers.
    pub hide_answers: bool,
    /// When Gradescope shows the marks to the student. Gradescope's own default is at once.
    pub visibility: Option<Visibility>,
    /// What a worksheet calls the exercise, such as the kind and the seed that it was made from.
    pub exercise: Option<String>,
    /// The program as the pass `pre` found it, if lazy code motion is to be shown on that.
    pub before_motion: Option<Arc<Program>>,
}

impl Request {
    pub(crate) fn shows(&self, dump: Dump) -> bool {
        self.dumps.contains(&dump)
    }

    pub(crate) fn look(&self) -> Look {
        Look { format: self.format, styled: self.styled, fragment: self.fragment }
    }

    pub(crate) fn needs_trace(&self) -> bool {
        self.shows(Dump::Transfer) || self.shows(Dump::Iterations) || self.shows(Dump::Explanation)
    }

    pub(crate) fn solver(&self) -> Solver {
        if self.shows(Dump::Iterations) { Solver::Iterative } else { self.solver }
    }

    /// How many lines of trace may be recorded, if the request needs a trace.
    pub(crate) fn trace_budget(&self) -> Option<u64> {
        self.needs_trace().then_some(TRACE_LINES)
    }

    /// The analyses, of which there is at least one if `needed`.
    pub(crate) fn analyses(&self, needed: bool) -> &[Analysis] {
        if needed && self.analyses.is_empty() { &[Analysis::Reaching] } else { &self.analyses }
    }

    /// The functions that the request is about.
    ///
    /// # Errors
    /// If it names a function that the program does not have.
    pub fn functions<'p>(&self, program: &'p Program) -> Result<&'p [Function], Diagnostic> {
        let Some(name) = &self.function else { return Ok(&program.functions) };
        program.function(name).map(std::slice::from_ref).ok_or_else(|| {
            unknown("function", name, program.functions.iter().map(|it| it.name.as_str()))
        })
    }
}

pub(crate) fn unknown<'a>(
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::error(format!("there is no {kind} `{}`", clipped(name))).suggest(name, known)
}

/// The function that a question is about: the one named, or the only one, or `main`.
pub(crate) fn one_function<'p>(
    program: &'p Program,
    request: &Request,
) -> Result<&'p [Function], Diagnostic> {
    match (request.functions(program)?, program.function("main")) {
        (only @ [_], _) => Ok(only),
        (_, Some(main)) => Ok(std::slice::from_ref(main)),
        (_, None) => Err(Diagnostic::error(
            "the program has several functions, and it is not clear which one is meant",
        )
        .help("name the function with `--function`")),
    }
}
