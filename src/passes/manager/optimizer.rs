//! Runs passes over a program, and keeps what they share.

use std::sync::{Arc, Mutex};
use std::thread;

use rustc_hash::FxHashSet;

use super::options::{Options, Remark};
use super::repair::Before;
use super::{Outcome, PassContext, ProgramContext, live_out};
use crate::analysis::{Callees, TypeSet, Types};
use crate::ir::{Function, Language, Program, Signatures};
use crate::limits::BLOCKS_WORTH_THREADS;
use crate::passes::{CustomPass, FROM_SSA, Pass, SPLIT, Scope, TO_SSA, ssa};
use crate::syntax::{Diagnostic, clipped, ill_formed};

/// A program on its way through passes.
pub struct Optimizer {
    program: Program,
    options: Options,
    /// One for each function.
    records: Vec<Record>,
    /// Found once: no pass gives a function an effect that it did not have through its calls.
    callees: Arc<Callees>,
    /// Whether it came as well-formed Bril, and so must stay that.
    is_well_formed: bool,
    /// Whether a function may use Bril's SSA extension.
    may_be_in_ssa: bool,
    /// What is wrong with the program or the options as they came, if anything is.
    fault: Option<Diagnostic>,
    /// The program as its user sees it, if `program` has reads of variables that are live at EXIT.
    without_reads: Option<Program>,
}

/// What one run of one pass did.
struct Effect {
    changed: bool,
    remarks: Vec<Remark>,
}

/// What is kept of a function from pass to pass.
pub(crate) struct Record {
    /// Inferred once: passes keep the values of variables, and give new ones their types.
    pub types: Types,
    /// The passes that have found nothing to do since it last changed.
    idle: Vec<(&'static str, bool)>,
    is_unchecked: bool,
}

impl Optimizer {
    /// Takes over `program`.
    pub fn new(mut program: Program, options: Options) -> Self {
        if let Err(fault) = program.check_references() {
            let nothing = Self::analysing(Program::new(program.language, Vec::new()), options);
            return Self { program, fault: Some(Diagnostic::malformed(fault)), ..nothing };
        }
        let without_reads = (!options.live_out.is_empty()).then(|| program.clone());
        let unknown = live_out::add_reads(&mut program, &options.live_out);
        let fault = unknown
            .map(|name| Diagnostic::error(format!("there is no variable `{}`", clipped(name))));
        Self { fault, without_reads, ..Self::analysing(program, options) }
    }

    fn analysing(program: Program, options: Options) -> Self {
        let types = Types::infer(&program, TypeSet::of_inputs(options.non_integer_inputs));
        let record = |types| Record { types, idle: Vec::new(), is_unchecked: false };
        Self {
            callees: Arc::new(Callees::of(&program, &types)),
            records: types.into_iter().map(record).collect(),
            is_well_formed: program.language == Language::Bril && ill_formed(&program).is_none(),
            may_be_in_ssa: program.functions.iter().any(Function::uses_ssa_extension),
            program,
            options,
            fault: None,
            without_reads: None,
        }
    }

    /// Runs a pass or a phase over every function, and checks the IR of each function that changes. In
    /// a large program the functions are shared among threads.
    ///
    /// # Errors
    /// If the IR is malformed before or after the pass, or if `split` or `to-ssa` would pass its limit.
    pub fn run(&mut self, pass: Pass) -> Result<Vec<Remark>, Diagnostic> {
        let mut all = Vec::new();
        self.run_and_show(pass, |_, _, remarks| {
            all.extend_from_slice(remarks);
            Ok::<_, Diagnostic>(())
        })?;
        Ok(all)
    }

    /// Does what [`Self::run`] does, and then calls `show` with the pass, the program and the remarks.
    /// In a phase, it calls `show` after each pass that changes the program or has a new remark.
    ///
    /// # Errors
    /// Those of [`Self::run`], and those of `show`.
    pub fn run_and_show<E: From<Diagnostic>>(
        &mut self,
        pass: Pass,
        mut show: impl FnMut(Pass, &Program, &[Remark]) -> Result<(), E>,
    ) -> Result<(), E> {
        if let Some(fault) = &self.fault {
            return Err(fault.clone().into());
        }
        let is_phase = !pass.passes().is_empty();
        // Each round of a phase would give the same reasons for what it leaves alone.
        let mut earlier = FxHashSet::default();
        let mut after_pass = |pass, program: &Program, Effect { changed, mut remarks }| {
            remarks.retain(|remark| !earlier.contains(&remark.key()));
            earlier.extend(remarks.iter().map(Remark::key));
            let is_news = changed || !remarks.is_empty();
            if is_news || !is_phase { show(pass, program, &remarks) } else { Ok(()) }
        };
        self.run_each_pass(pass, &mut after_pass).map(drop)
    }

    /// Says whether the program changed. The recursion is as deep as phases are nested.
    fn run_each_pass<E: From<Diagnostic>>(
        &mut self,
        pass: Pass,
        after_pass: &mut impl FnMut(Pass, &Program, Effect) -> Result<(), E>,
    ) -> Result<bool, E> {
        let Scope::Phase { passes, most_rounds } = pass.scope else {
            let effect = self.run_pass(pass)?;
            let changed = effect.changed;
            return after_pass(pass, self.program(), effect).map(|()| changed);
        };
        for round in 0..most_rounds {
            let mut changed = false;
            for &pass in passes {
                if !self.options.without.iter().any(|name| name == pass.name) {
                    changed |= self.run_each_pass(pass, after_pass)?;
                }
            }
            if !changed {
                return Ok(round > 0);
            }
        }
        Ok(true)
    }

    fn run_pass(&mut self, pass: Pass) -> Result<Effect, Diagnostic> {
        let functions = self.program.functions.len();
        let mut remarks = if pass.name == FROM_SSA.name { Vec::new() } else { self.leave_ssa()? };
        self.may_be_in_ssa |= pass.name == TO_SSA.name;
        remarks.extend(match pass.scope {
            Scope::Custom(run) => self.run_custom(pass, run)?,
            Scope::Function(run) => self.on_each_function(pass, run)?,
            Scope::Program(run) => {
                let Self { program, options, records, callees, .. } = self;
                let mut context =
                    ProgramContext { pass, options, callees, records, remarks: vec![] };
                run(program, &mut context)?;
                context.remarks
            }
            Scope::Phase { .. } => unreachable!("`run_each_pass` takes a phase apart"),
        });
        let changed = self.program.functions.len() != functions
            || self.records.iter().any(|record| record.is_unchecked);
        self.check(pass)?;
        if let Some(shown) = &mut self.without_reads {
            *shown = live_out::without_reads(&self.program);
            remarks.retain(|remark| remark.span != live_out::NOWHERE);
        }
        Ok(Effect { changed, remarks })
    }

    /// `set`, `get` and `undef` have rules that no other pass keeps. Even a function that is not being
    /// optimised loses them, since it may be inlined into one that is.
    fn leave_ssa(&mut self) -> Result<Vec<Remark>, Diagnostic> {
        if !std::mem::take(&mut self.may_be_in_ssa) {
            return Ok(Vec::new());
        }
        let chosen = self.options.function.take();
        let remarks = self.on_each_function(FROM_SSA, ssa::destruction::run);
        self.options.function = chosen;
        remarks
    }

    /// A custom pass may change what a function computes, so all that is known is found again.
    fn run_custom(&mut self, pass: Pass, run: CustomPass) -> Result<Vec<Remark>, Diagnostic> {
        let checked_run = |function: &mut Function, context: &mut PassContext<'_>| {
            let before = function.blocks.clone();
            run(function, context)?;
            function.check_references().map_err(|fault| broken(pass, &fault))?;
            while context.types.variables.len() < function.variables.count() {
                context.types.variables.push(TypeSet::NONE);
            }
            Ok(!function.blocks.iter().eq(before.iter()))
        };
        let original = self.program.clone();
        self.records.iter_mut().for_each(|record| record.idle.clear());
        let outcome = self.on_each_function(pass, checked_run);
        let outcome = outcome.and_then(|remarks| self.check(pass).map(|()| remarks));
        let program = match outcome {
            Ok(_) => Program { functions: std::mem::take(&mut self.program.functions), ..original },
            Err(_) => original,
        };
        let without_reads = self.without_reads.take();
        *self = Self { without_reads, ..Self::analysing(program, self.options.clone()) };
        outcome
    }

    fn on_each_function(
        &mut self,
        pass: Pass,
        run: impl Fn(&mut Function, &mut PassContext<'_>) -> Outcome + Copy + Sync,
    ) -> Result<Vec<Remark>, Diagnostic> {
        let Self { program: Program { functions, .. }, options, records, callees, .. } = self;
        let is_due = |record: &Record| !record.idle.contains(&(pass.name, pass.only_if_profitable));
        let due = functions.iter().zip(&*records).filter(|(_, record)| is_due(record));
        let threads = match due.map(|(function, _)| function.blocks.len()).sum::<usize>() {
            blocks if blocks < BLOCKS_WORTH_THREADS => 1,
            _ => thread::available_parallelism().map_or(1, usize::from).min(functions.len()),
        };
        let mut outcomes = vec![Ok(Vec::new()); functions.len()];
        let queue = Mutex::new(functions.iter_mut().zip(records).zip(&mut outcomes));
        let next = || queue.lock().ok()?.next();
        let work = || {
            while let Some(((function, record), outcome)) = next() {
                if is_due(record) {
                    *outcome = record.transform(function, pass, options, callees, run);
                }
            }
        };
        thread::scope(|scope| {
            // A helper that cannot be started leaves more of the work to this thread.
            (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
        Ok(outcomes.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Holds the functions that have changed to the rules of Bril, and notes what was assumed.
    fn check(&mut self, pass: Pass) -> Result<(), Diagnostic> {
        let mut signatures = None;
        for (function, record) in self.program.functions.iter().zip(&mut self.records) {
            if !std::mem::take(&mut record.is_unchecked) {
                continue;
            }
            self.program.assumes_integers |= function.language == Language::Tac
                && !self.options.non_integer_inputs
                && pass.name != SPLIT.name;
            if self.is_well_formed {
                let signatures = signatures.get_or_insert_with(|| Signatures::of(&self.program));
                signatures.check(function).map_err(|(rule, span)| broken(pass, &rule).at(span))?;
            }
        }
        Ok(())
    }

    /// The program as it is now.
    pub fn program(&self) -> &Program {
        self.without_reads.as_ref().unwrap_or(&self.program)
    }

    /// Gives the program back.
    pub fn into_program(self) -> Program {
        self.without_reads.unwrap_or(self.program)
    }
}

fn broken(pass: Pass, fault: &str) -> Diagnostic {
    Diagnostic::error(format!("the pass {} broke the IR: {fault}", pass.name))
}

impl Record {
    /// Lets `run` change the function, if it is one to change, and puts the result in order.
    pub(super) fn transform(
        &mut self,
        function: &mut Function,
        pass: Pass,
        options: &Options,
        callees: &Arc<Callees>,
        run: impl FnOnce(&mut Function, &mut PassContext<'_>) -> Outcome,
    ) -> Result<Vec<Remark>, Diagnostic> {
        let is_chosen = options.function.as_ref().is_none_or(|it| *it == function.name);
        // Given sets describe no computation, so there is nothing to optimise.
        if !is_chosen || pass.name != SPLIT.name && function.has_given_sets() {
            return Ok(Vec::new());
        }
        let mut context = PassContext {
            pass: pass.name,
            only_if_profitable: pass.only_if_profitable,
            options,
            callees,
            types: &mut self.types,
            remarks: Vec::new(),
            only_loop: None,
        };
        let before = Before::of(function);
        if run(function, &mut context)? {
            before.repair(function, context.types);
            function.check().map_err(|fault| broken(pass, &fault))?;
            self.idle.clear();
            self.is_unchecked = true;
        } else {
            self.idle.push((pass.name, pass.only_if_profitable));
        }
        context.remarks.sort_by_key(|remark| remark.span.line);
        context.remarks.dedup_by(|a, b| (a.span, &a.message) == (b.span, &b.message));
        Ok(context.remarks)
    }
}
