//! What a pass is given to work with.

use std::sync::Arc;

use super::optimizer::Record;
use super::options::{Options, Remark};
use crate::analysis::{Analyzer, Callees, TypeSet, Types};
use crate::graph::LoopId;
use crate::index::Idx;
use crate::ir::{BlockId, Builtin, Function, Instruction, Point, Program, Span, Variable};
use crate::passes::Pass;
use crate::syntax::{Diagnostic, Printer};

/// Whether the function changed.
pub(crate) type Outcome = Result<bool, Diagnostic>;

/// Loop passes leave alone a loop that has more levels than this inside it, so that their work on
/// a nest stays linear in its size.
const LOOP_LEVELS: usize = 16;

/// What a pass has at hand while it works on one function.
pub struct PassContext<'a> {
    /// The name of the pass, for its remarks.
    pub(crate) pass: &'static str,
    /// Whether the pass makes only the changes that are likely to save time, as under `-O`.
    pub(crate) only_if_profitable: bool,
    /// What the pass may assume.
    pub options: &'a Options,
    pub(crate) callees: &'a Arc<Callees>,
    pub(crate) types: &'a mut Types,
    pub(crate) remarks: Vec<Remark>,
    /// The header of the one loop that a loop pass may touch.
    pub(crate) only_loop: Option<BlockId>,
}

impl PassContext<'_> {
    /// The analyses of `function`, with the solver that the options choose.
    pub fn analyze<'f>(&self, function: &'f Function) -> Analyzer<'f> {
        Analyzer::new(function, self.options.solver)
    }

    /// The same, knowing which memory each pointer and each call can reach.
    pub fn analyze_memory<'f>(&self, function: &'f Function) -> Analyzer<'f> {
        self.analyze(function).knowing(self.callees)
    }

    /// A new variable of these types, whose name recalls `model`.
    pub(crate) fn fresh_like(
        &mut self,
        function: &mut Function,
        model: &str,
        type_set: TypeSet,
    ) -> Variable {
        self.types.variables.push(type_set);
        function.variables.fresh_like(model)
    }

    /// Remarks on the statement at `point`, which is quoted before the message.
    pub fn remark(&mut self, function: &Function, point: Point, message: impl FnOnce() -> String) {
        let quoted = || format!("`{}` {}", Printer::quote(function, point), message());
        self.remark_at(function, function[point].span, quoted);
    }

    /// Remarks that the statement at `point` is replaced by `new`, which has no new variable.
    pub(crate) fn remark_on_replacement(
        &mut self,
        function: &Function,
        point: Point,
        new: &Instruction,
        reason: &str,
    ) {
        self.remark(function, point, || {
            format!("becomes `{}`: {reason}", Printer::quote_replacement(function, point, new))
        });
    }

    /// Remarks on the source text at `span`. `message` runs only if the options ask for remarks.
    pub fn remark_at(&mut self, function: &Function, span: Span, message: impl FnOnce() -> String) {
        if self.options.remarks {
            self.remarks.push(Remark {
                pass: self.pass,
                function: function.name.clone(),
                span,
                message: message(),
            });
        }
    }

    pub(crate) fn remark_on_unreachable(&mut self, analyzer: &Analyzer<'_>) {
        let function = analyzer.function;
        for (_, block) in function.blocks.enumerate().filter(|&(id, _)| !analyzer.is_reachable(id))
        {
            self.remark_at(function, block.first_span(), || {
                "this block is deleted: no path reaches it".into()
            });
        }
    }

    /// The loops that a loop pass looks at, outer before inner.
    pub(crate) fn loops(&self, analyzer: &Analyzer<'_>) -> Vec<LoopId> {
        let loops = analyzer.loops();
        let mut levels = vec![0; loops.len()];
        for id in loops.all() {
            if let Some(parent) = loops.parent(id) {
                levels[parent.index()] = levels[parent.index()].max(levels[id.index()] + 1);
            }
        }
        loops.all().rev().filter(|id| levels[id.index()] < LOOP_LEVELS).collect()
    }

    /// The last block that is sure to run when the loop is entered. There is none if a call in the loop
    /// may end the run first.
    pub(crate) fn last_certain_block(
        &self,
        analyzer: &Analyzer<'_>,
        id: LoopId,
    ) -> Option<BlockId> {
        let mut calls = analyzer.loop_statements(id).filter_map(|(_, it)| it.instruction.call());
        (!calls.any(|call| self.callees.may_halt(call))).then(|| analyzer.last_certain_block(id))
    }

    pub(crate) fn may_touch(&self, analyzer: &Analyzer<'_>, id: LoopId) -> bool {
        self.only_loop.is_none_or(|header| header == analyzer.loops().header(id))
    }
}

/// One pass at work on the whole program.
pub(crate) struct ProgramContext<'a> {
    pub pass: Pass,
    pub options: &'a Options,
    pub callees: &'a Arc<Callees>,
    /// One for each function.
    pub records: &'a mut Vec<Record>,
    pub remarks: Vec<Remark>,
}

impl ProgramContext<'_> {
    /// Whether all calls are in view: the program starts at `main`, all of it is being optimised,
    /// and it calls nothing through a pointer.
    pub fn may_remove_functions(&self, program: &Program) -> bool {
        let mut calls = program.functions.iter().flat_map(Function::instructions);
        let is_indirect = |call| self.callees.builtin(call) == Some(Builtin::Indirect);
        self.options.function.is_none()
            && program.function("main").is_some()
            && !program.functions.iter().any(Function::has_given_sets)
            && !calls.any(|instruction| instruction.call().is_some_and(is_indirect))
    }

    /// Has `run` change the function that is at `position` in the program.
    pub fn transform(
        &mut self,
        position: usize,
        function: &mut Function,
        run: impl FnOnce(&mut Function, &mut PassContext<'_>) -> Outcome,
    ) -> Result<(), Diagnostic> {
        let record = &mut self.records[position];
        self.remarks.extend(record.transform(
            function,
            self.pass,
            self.options,
            self.callees,
            run,
        )?);
        Ok(())
    }
}
