//! Inlining: a call becomes a copy of its callee, with new variables.
//!
//! The program may grow only so much, so the calls that run most often get the first share. Each
//! *sweep* over the program takes the calls above one frequency, and the last sweep takes the rest.
//!
//! A sweep does callees before their callers, so a copy already holds what was inlined into it, and is
//! not looked at again. In the last sweep a recursive function gets one more level of itself.

use rustc_hash::FxHashMap;

use super::arguments::{list_arguments, own_state, takes_its_own_arguments};
use crate::analysis::calls::CallGraph;
use crate::analysis::{Analyzer, Types};
use crate::index::{Idx, IndexVec};
use crate::ir::{
    Block, BlockId, Call, Function, FunctionId, GlobalId, Instruction, Operand, Point, Program,
    Rvalue, Statement, Target, Variable,
};
use crate::passes::manager::{PassContext, ProgramContext};
use crate::passes::rewrite::budget::Budget;
use crate::syntax::Diagnostic;

/// The largest callee that is copied, in statements: anywhere, into a loop, and to its only call.
const ANYWHERE: usize = 40;
const IN_A_LOOP: usize = 150;
const CALLED_ONCE: usize = 1000;
/// One run adds at most this many times the size of the program.
const GROWTH: usize = 3;

/// The least frequency of the calls of each sweep but the last: about three, two and one loops deep.
const HOT: [f64; 3] = [256.0, 32.0, 4.0];

/// One sweep over the program.
struct Sweep<'a> {
    /// The least frequency of a call that it inlines. The last sweep has none.
    threshold: Option<f64>,
    budget: &'a mut Budget,
}

/// A function into which calls are inlined.
#[derive(Clone, Copy)]
struct Caller {
    position: usize,
    cycle: Option<usize>,
    /// How often it is called in one run of the program.
    frequency: f64,
}

/// A function that can be copied.
struct Callee {
    function: Function,
    types: Types,
    /// The variables of `function` that are globals.
    globals: FxHashMap<Variable, GlobalId>,
    cycle: Option<usize>,
    is_called_once: bool,
}

/// What is known of the functions that have been done: each, or why it cannot be copied.
type Done = FxHashMap<String, Result<Callee, &'static str>>;

pub(in crate::passes) fn run(
    program: &mut Program,
    context: &mut ProgramContext<'_>,
) -> Result<(), Diagnostic> {
    let mut budget =
        Budget::for_size(GROWTH * program.functions.iter().map(Function::size).sum::<usize>());
    let (mut callers, mut hottest) = bottom_up(program);
    for threshold in HOT {
        if hottest >= threshold {
            Sweep { threshold: Some(threshold), budget: &mut budget }
                .run(program, context, &callers)?;
            (callers, hottest) = bottom_up(program);
        }
    }
    Sweep { threshold: None, budget: &mut budget }.run(program, context, &callers)
}

/// The functions with callees first, and the frequency of the function that is called most.
fn bottom_up(program: &Program) -> (Vec<Caller>, f64) {
    let graph = CallGraph::new(program);
    let frequencies = graph.frequencies();
    let caller = |&id: &FunctionId| Caller {
        position: id.index(),
        cycle: graph.cycles[id],
        frequency: frequencies[id],
    };
    (graph.bottom_up.iter().map(caller).collect(), frequencies.iter().copied().fold(0.0, f64::max))
}

impl Sweep<'_> {
    fn run(
        mut self,
        program: &mut Program,
        context: &mut ProgramContext<'_>,
        callers: &[Caller],
    ) -> Result<(), Diagnostic> {
        let mut calls = FxHashMap::<String, usize>::default();
        let instructions = program.functions.iter().flat_map(Function::instructions);
        for call in instructions.filter_map(Instruction::call) {
            *calls.entry(call.callee.clone()).or_default() += 1;
        }
        let loses_functions = context.may_remove_functions(program);
        let mut done = Done::default();
        for &caller @ Caller { position, cycle, .. } in callers {
            let function = &mut program.functions[position];
            let count = calls.get(&function.name).copied().unwrap_or(0);
            // Only the last sweep copies recursive functions. Each is then done twice, and the second
            // time it is among its own callees.
            let may_be_copied = cycle.is_none() || self.threshold.is_none();
            let times = if may_be_copied && cycle.is_some() { 2 } else { 1 };
            for is_second_time in [false, true].into_iter().take(times) {
                let name = function.name.clone();
                let find =
                    |callee: &str| done.get(callee).filter(|_| !is_second_time || callee == name);
                context.transform(position, function, |function, context| {
                    Ok(self.inline_calls(function, context, caller, &find))
                })?;
                if count > 0 && may_be_copied {
                    let types = &context.records[position].types;
                    let is_called_once = count == 1 && loses_functions;
                    done.insert(name, Callee::new(function, types, cycle, is_called_once, context));
                }
            }
        }
        Ok(())
    }

    fn inline_calls<'d>(
        &mut self,
        function: &mut Function,
        context: &mut PassContext<'_>,
        caller: Caller,
        find: &impl Fn(&str) -> Option<&'d Result<Callee, &'static str>>,
    ) -> bool {
        let is_known = |call: &Call| find(&call.callee).is_some();
        if !function.instructions().filter_map(Instruction::call).any(is_known) {
            return false;
        }
        let listed =
            list_arguments(function, context, |call| find(&call.callee).is_some_and(Result::is_ok));
        let analyzer = context.analyze(function);
        let frequencies = analyzer.frequencies();
        let is_hot = |point: Point| {
            self.threshold.is_none_or(|least| caller.frequency * frequencies[point.block] >= least)
        };
        let calls = analyzer.reachable_statements().filter(|&(point, _)| is_hot(point));
        let calls =
            calls.filter_map(|(point, statement)| Some((point, statement.instruction.call()?)));
        let mut calls = Vec::from_iter(calls);
        calls.sort_by(|(a, _), (b, _)| frequencies[b.block].total_cmp(&frequencies[a.block]));

        let obstacle = function
            .hides_a_global()
            .then_some("a parameter of the caller has the name of a global variable");
        let pushes = function.instructions().any(|it| matches!(it, Instruction::PushParam(_)));
        let mut sites = Vec::new();
        for (point, call) in calls {
            let Some(callee) = find(&call.callee) else { continue };
            let in_loop = analyzer.loops().innermost(point.block).is_some();
            let choice = callee.as_ref().map_err(|&reason| reason).and_then(|callee| {
                let list = call
                    .arguments_for(&callee.function)
                    .ok_or("the call does not list one argument for each parameter")?;
                obstacle.or(callee.objection(caller.cycle, in_loop)).map_or(Ok(()), Err)?;
                // A `param` in the copy would decide the order of the values that are waiting.
                if pushes && callee.function.instructions().any(|it| it.passed().is_some()) {
                    return Err("the two functions pass arguments in different orders");
                }
                let size = callee.function.size() + list.len() + 2 * callee.function.blocks.len();
                match self.budget.take(size) {
                    true => Ok(Site { point, callee, arguments: list.to_vec() }),
                    false => Err(Budget::SPENT),
                }
            });
            // The last sweep sees every call that is left, so only it says why one stays.
            if choice.is_ok() || self.threshold.is_none() {
                context.remark(function, point, || match &choice {
                    Ok(_) => format!("is replaced by the body of {}", call.callee),
                    Err(reason) => format!("is not inlined: {reason}"),
                });
            }
            sites.extend(choice);
        }
        sites.sort_by_key(|site| site.point);
        replace_calls(function, context, &sites);
        listed || !sites.is_empty()
    }
}

impl Callee {
    fn new(
        function: &Function,
        types: &Types,
        cycle: Option<usize>,
        is_called_once: bool,
        context: &ProgramContext<'_>,
    ) -> Result<Self, &'static str> {
        if function.size() > if is_called_once { CALLED_ONCE } else { IN_A_LOOP } {
            return Err("the called function is too large");
        } else if function.has_given_sets() {
            return Err("the called function has `gen` or `kill` statements");
        } else if let Some(state) = own_state(&Analyzer::new(function, context.options.solver)) {
            return Err(state);
        } else if !function.blocks.iter().all(takes_its_own_arguments) {
            return Err(
                "the `param` statements of the called function could mix with those of the caller",
            );
        }
        let globals = function.globals.enumerate().map(|(global, &own)| (own, global)).collect();
        Ok(Self {
            function: function.clone(),
            types: types.clone(),
            globals,
            cycle,
            is_called_once,
        })
    }

    fn objection(&self, cycle: Option<usize>, in_loop: bool) -> Option<&'static str> {
        let is_small = self.function.size() <= ANYWHERE;
        Some(if self.cycle.is_some() && self.cycle != cycle {
            "the called function is recursive"
        } else if !is_small && (self.cycle.is_some() || !in_loop && !self.is_called_once) {
            "the called function is too large"
        } else {
            return None;
        })
    }
}

/// A call that is to be inlined.
struct Site<'d> {
    point: Point,
    callee: &'d Callee,
    arguments: Vec<Operand>,
}

/// `sites` must be in source order.
fn replace_calls(function: &mut Function, context: &mut PassContext<'_>, sites: &[Site<'_>]) {
    // Going backward leaves the earlier calls of a block where they were.
    let mut new_blocks =
        IndexVec::<BlockId, Vec<BlockId>>::filled(Vec::new(), function.blocks.len());
    for Site { point, callee, arguments } in sites.iter().rev() {
        let block = &mut function.blocks[point.block];
        let rest =
            Block::new(block.statements.split_off(point.index + 1), block.falls_to, block.span);
        let call = block.statements.pop().expect("the call is there");
        let after = function.blocks.push(rest);
        copy_body(function, context, callee, point.block, &call, arguments);
        let body = (after.index() + 1..function.blocks.len()).map(BlockId::new);
        new_blocks[point.block].extend([after].into_iter().chain(body.rev()));
    }
    let order = new_blocks
        .enumerate()
        .flat_map(|(id, new)| [id].into_iter().chain(new.iter().rev().copied()));
    function.reorder(&order.collect::<Vec<_>>());
}

/// Appends the callee's blocks, to be entered from `before` and left to the block that is now last.
fn copy_body(
    function: &mut Function,
    context: &mut PassContext<'_>,
    callee: &Callee,
    before: BlockId,
    call: &Statement,
    arguments: &[Operand],
) {
    let (body, first) = (&callee.function, function.blocks.len());
    let after = Target::Block(BlockId::new(first - 1));
    let moved = |to: BlockId| Target::Block(BlockId::new(first + to.index()));
    let mut renamed = FxHashMap::default();
    let mut rename = |function: &mut Function, own: Variable| {
        if let Some(&global) = callee.globals.get(&own) {
            return function.globals[global];
        }
        let type_set = callee.types.variables[own];
        *renamed
            .entry(own)
            .or_insert_with(|| context.fresh_like(function, &body.variables[own], type_set))
    };

    // The callee may assign its parameters, so each is a copy.
    for (&(parameter, ty), &argument) in body.parameters.iter().zip(arguments) {
        let copy = Statement::assignment(
            rename(function, parameter),
            ty,
            Rvalue::Copy(argument),
            call.span,
        );
        function.blocks[before].statements.push(copy);
    }
    function.blocks[before].falls_to = body.blocks.indices().next().map_or(after, moved);
    for block in body.blocks.iter() {
        let mut copy = block.duplicate();
        for statement in &mut copy.statements {
            statement.instruction.rename(|own| rename(function, own));
        }
        if let Some(&Instruction::Return(result)) = copy.jump() {
            copy.statements.pop();
            copy.falls_to = Target::Exit;
            let ty = call.instruction.declared_type();
            let kept = call.instruction.writes().zip(result);
            copy.statements.extend(
                kept.map(|(to, it)| Statement::assignment(to, ty, Rvalue::Copy(it), call.span)),
            );
        }
        copy.retarget(|to| to.block().map_or(after, moved));
        function.blocks.push(copy);
    }
}
