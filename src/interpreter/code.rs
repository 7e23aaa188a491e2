//! A program laid out for running: one array of statements, with every name resolved.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Profile;
use super::memory::{Slot, VARIABLE_BYTES};
use super::op::{Decoder, Op, QuickCall};
use crate::index::IndexVec;
use crate::ir::{
    Aliases, BlockId, Function, Global, Instruction, Language, Program, Span, Target, Value,
    Variable,
};
use crate::syntax::operation_name;

/// The index of a line.
pub(super) type Address = usize;
/// Where control goes when it leaves a function without a `return`.
pub(super) const END: Address = Address::MAX;

pub(super) struct Code<'p> {
    pub language: Language,
    /// Whether passes took the inputs to be integers.
    pub assumes_integers: bool,
    pub lines: Vec<Line<'p>>,
    pub routines: Vec<Routine<'p>>,
    /// The first value of each global, unless it is an array.
    pub globals: Vec<Option<Value>>,
}

pub(super) struct Line<'p> {
    pub instruction: &'p Instruction,
    pub span: Span,
    pub next: Address,
    /// Where its jump leads, or the index of the routine that it calls.
    pub target: Option<usize>,
    pub op: Op,
    pub call: Option<QuickCall>,
    /// How often it has run.
    pub count: Cell<u64>,
}

pub(super) struct Routine<'p> {
    pub function: &'p Function,
    pub start: Address,
    /// The variables that begin with a value, although they are no parameters.
    pub preset: Vec<(Variable, Value)>,
    /// What each call's slots start as: the variables, and after them the literals.
    pub slots: Vec<Slot>,
    pub plain_arrays: Vec<Variable>,
    /// The scalars whose address is taken, which therefore live in memory.
    pub in_memory: Vec<Variable>,
    /// Whether a call needs nothing set up but its parameters.
    pub is_plain: bool,
    /// What a call counts for against the limit on memory.
    pub bytes: u64,
}

impl<'p> Code<'p> {
    pub fn new(program: &'p Program, preset: &[(String, Value)]) -> Self {
        let named: FxHashMap<_, _> = program.functions.iter().map(|it| &it.name).zip(0..).collect();
        let first_value = |global: &Global| {
            let given = preset.iter().rfind(|(name, _)| *name == global.name);
            (!global.is_array).then_some(given.map_or(Value::Int(0), |&(_, value)| value))
        };
        let globals = program.globals().iter().map(first_value).collect();
        let mut code = Self {
            language: program.language,
            assumes_integers: program.assumes_integers,
            lines: Vec::with_capacity(program.functions.iter().map(Function::size).sum()),
            routines: Vec::new(),
            globals,
        };
        for function in &program.functions {
            let starts = block_starts(function, code.lines.len());
            let aliases = Aliases::of(function);
            let mut decoder = Decoder::new(function, &aliases);
            let address = |target: Target| target.block().map_or(END, |block| starts[block]);
            for (point, statement) in function.statements() {
                let (block, instruction) = (&function.blocks[point.block], &statement.instruction);
                let is_last = point.index + 1 == block.statements.len();
                let next = if is_last && block.falls_through() {
                    address(block.falls_to)
                } else {
                    code.lines.len() + 1
                };
                let target = match instruction.call() {
                    Some(call) => named.get(&call.callee).copied(),
                    None => instruction.targets().first().copied().map(address),
                };
                let callee = instruction.call().and(target).map(|at| &program.functions[at]);
                let call = callee.and_then(|callee| decoder.call(instruction, callee));
                let (span, count) = (statement.span, Cell::new(0));
                let line = Line { instruction, span, next, target, op: Op::General, call, count };
                code.lines.push(Line { op: decoder.decode(&line, code.lines.len()), ..line });
            }
            let variables = &function.variables;
            let globals: FxHashSet<_> = function.globals.iter().collect();
            let is_own = |variable: &Variable| !globals.contains(variable);
            let is_array = |&it: &Variable| aliases.is_plain_array(it);
            let preset =
                preset.iter().filter_map(|(name, value)| Some((variables.get(name)?, *value)));
            let preset = Vec::from_iter(
                preset.filter(|(it, _)| program.language == Language::Tac && is_own(it)),
            );
            let own = variables.all().filter(is_own);
            let (plain_arrays, in_memory): (Vec<_>, Vec<_>) =
                own.filter(|&it| aliases.is_memory(it)).partition(is_array);
            let unset = std::iter::repeat_n(Slot::Unset, variables.count());
            code.routines.push(Routine {
                function,
                start: starts.get(BlockId::new(0)).copied().unwrap_or(END),
                slots: unset.chain(decoder.literals.into_iter().map(Slot::Holds)).collect(),
                is_plain: globals.len() + preset.len() + plain_arrays.len() + in_memory.len() == 0,
                bytes: VARIABLE_BYTES * variables.count() as u64,
                preset,
                plain_arrays,
                in_memory,
            });
        }
        code
    }

    pub fn profile(&self) -> Profile {
        let mut profile = Profile::default();
        let functions = self.routines.iter().map(|routine| routine.function);
        let lines = functions
            .flat_map(|function| function.instructions().map(move |line| (function, line)));
        let counts = self.lines.iter().map(|line| line.count.get());
        for ((function, instruction), count) in lines.zip(counts).filter(|&(_, count)| count > 0) {
            *profile.operations.entry(operation_name(function, instruction)).or_default() += count;
        }
        profile
    }
}

/// The first line that runs on entering each block. An empty block falls to the next.
fn block_starts(function: &Function, first: Address) -> IndexVec<BlockId, Address> {
    let end = first + function.instructions().count();
    let mut next = first;
    let start = |block: &crate::ir::Block| {
        let start = if next == end { END } else { next };
        next += block.statements.len();
        start
    };
    function.blocks.iter().map(start).collect()
}
