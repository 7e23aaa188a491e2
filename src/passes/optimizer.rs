//! Runs passes over a program, and keeps what they share.

use std::fmt;

use super::Pass;
use crate::analysis::{Analyzer, Kind, Kinds};
use crate::dataflow::Solver;
use crate::graph::LoopId;
use crate::index::{Idx, IndexVec};
use crate::ir::{
    Address, Aliases, Block, BlockId, Function, Instruction, Operand, Point, Program, Rvalue, Span,
    Statement, Target, Value,
};
use crate::syntax::{Diagnostic, Printer};

/// Loop passes leave alone a loop that has more levels than this inside it, so that their work on
/// a nest stays linear in its size.
const LOOP_LEVELS: usize = 16;

/// What passes may assume, and what they report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The solver of the analyses that passes use.
    pub solver: Solver,
    /// Whether a scaled induction variable may be taken not to wrap.
    pub assume_no_overflow: bool,
    /// Whether a toy program may be given floats or truth values from outside: by `read`, as
    /// arguments, or in free variables. Otherwise such values are taken to be integers.
    pub non_integer_inputs: bool,
    /// Whether to make [`Remark`]s.
    pub remarks: bool,
    /// The one function to transform.
    pub function: Option<String>,
}

/// What a pass did or declined to do, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remark {
    /// The pass.
    pub pass: &'static str,
    /// The function.
    pub function: String,
    /// The statement, in the source text.
    pub span: Span,
    /// The deed and its reason.
    pub message: String,
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: line {}: {}", self.pass, self.span.line, self.message)
    }
}

/// A program on its way through passes.
pub struct Optimizer {
    program: Program,
    options: Options,
    /// Inferred once: passes keep the values of variables, and give new ones their kinds.
    kinds: Vec<Kinds>,
}

impl Optimizer {
    /// Takes over `program`.
    pub fn new(program: Program, options: Options) -> Self {
        let input = if options.non_integer_inputs {
            Kind::INT | Kind::BOOL | Kind::FLOAT
        } else {
            Kind::INT
        };
        Self { kinds: Kinds::infer(&program, input), program, options }
    }

    /// Runs one pass over every function, and checks the IR of each that it changes.
    ///
    /// # Errors
    /// If `split` would pass its limit, or if the pass has a fault.
    pub fn run(&mut self, pass: Pass) -> Result<Vec<Remark>, Diagnostic> {
        let mut remarks = Vec::new();
        for (function, kinds) in self.program.functions.iter_mut().zip(&mut self.kinds) {
            let is_chosen = self.options.function.as_ref().is_none_or(|it| *it == function.name);
            // Given sets describe no computation, so there is nothing to optimise.
            if !is_chosen || pass.name != super::SPLIT.name && function.has_given_sets() {
                continue;
            }
            let mut session = Session {
                pass,
                options: &self.options,
                kinds,
                remarks: Vec::new(),
                only_loop: None,
            };
            let aliases = Aliases::of(function);
            if (pass.run)(function, &mut session)? {
                keep_plain_arrays(function, session.kinds, &aliases);
                function
                    .blocks
                    .iter_mut()
                    .flat_map(|it| &mut it.statements)
                    .for_each(|it| it.tag = None);
                function.tidy();
                let broken = |fault| {
                    Diagnostic::error(format!("the pass {} broke the IR: {fault}", pass.name))
                };
                function.check().map_err(broken)?;
            }
            session.remarks.sort_by_key(|remark| remark.span.line);
            session.remarks.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
            remarks.append(&mut session.remarks);
        }
        Ok(remarks)
    }

    /// The program as it is now.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Gives the program back.
    pub fn into_program(self) -> Program {
        self.program
    }
}

/// Whether a name is a plain array depends on how the whole function uses it, so deleting a dead
/// statement can change that. An unreachable statement then takes its place.
fn keep_plain_arrays(function: &mut Function, kinds: &mut Kinds, before: &Aliases) {
    let after = Aliases::of(function);
    let mut changed: Vec<_> = function.variables.all().collect();
    changed.retain(|&it| before.is_plain_array(it) != after.is_plain_array(it));
    let zero = Operand::Literal(Value::Int(0));
    let mut statements = Vec::new();
    if !changed.is_empty() {
        let mut is_used = IndexVec::filled(false, function.variables.count());
        for instruction in function.instructions() {
            instruction.reads().into_iter().for_each(|variable| is_used[variable] = true);
            if let Some((_, &Rvalue::AddressOf(variable))) = instruction.assignment() {
                is_used[variable] = true;
            }
        }
        changed.retain(|&variable| is_used[variable]);
    }
    for variable in changed {
        let (target, value) = if before.is_plain_array(variable) {
            kinds.variables.push(Kind::NONE);
            (
                function.variables.fresh("t"),
                Rvalue::Load(Address { base: variable, index: Some(zero) }),
            )
        } else {
            (variable, Rvalue::Copy(zero))
        };
        statements
            .push(Statement::new(Instruction::Assign { target, ty: None, value }, function.span));
    }
    if !statements.is_empty() {
        function.blocks.push(Block::new(statements, Target::Exit, function.span));
    }
}

/// One pass at work on one function.
pub(super) struct Session<'a> {
    pub pass: Pass,
    pub options: &'a Options,
    pub kinds: &'a mut Kinds,
    pub remarks: Vec<Remark>,
    /// The header of the one loop that a loop pass may touch.
    pub only_loop: Option<BlockId>,
}

impl Session<'_> {
    pub fn analyze<'f>(&self, function: &'f Function) -> Analyzer<'f> {
        Analyzer::new(function, self.options.solver)
    }

    /// Remarks on the statement at `point`, which is quoted before the message.
    pub fn remark(&mut self, function: &Function, point: Point, message: impl FnOnce() -> String) {
        let quoted = || format!("`{}` {}", Printer::quote(function, point), message());
        self.remark_at(function, function[point].span, quoted);
    }

    pub fn remark_at(&mut self, function: &Function, span: Span, message: impl FnOnce() -> String) {
        if self.options.remarks {
            self.remarks.push(Remark {
                pass: self.pass.name,
                function: function.name.clone(),
                span,
                message: message(),
            });
        }
    }

    pub fn remark_on_unreachable(&mut self, analyzer: &Analyzer<'_>) {
        let function = analyzer.function;
        for (_, block) in function.blocks.enumerate().filter(|&(id, _)| !analyzer.is_reachable(id))
        {
            self.remark_at(function, block.first_span(), || {
                "this block is deleted: no path reaches it".into()
            });
        }
    }

    /// The loops that a loop pass looks at, outer before inner.
    pub fn loops(&self, analyzer: &Analyzer<'_>) -> Vec<LoopId> {
        let loops = analyzer.loops();
        let mut levels = vec![0; loops.len()];
        for id in loops.all() {
            if let Some(parent) = loops.parent(id) {
                levels[parent.index()] = levels[parent.index()].max(levels[id.index()] + 1);
            }
        }
        loops.all().rev().filter(|id| levels[id.index()] < LOOP_LEVELS).collect()
    }

    pub fn may_touch(&self, analyzer: &Analyzer<'_>, id: LoopId) -> bool {
        self.only_loop.is_none_or(|header| header == analyzer.loops().header(id))
    }
}
