//! Which function calls which, and which can return.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fixed_point::{Driver, Order};
use crate::analysis::Analyzer;
use crate::dataflow::Solver;
use crate::graph::components;
use crate::index::{Idx, IndexVec, Lists};
use crate::ir::{
    BlockId, Builtin, Function, FunctionId, Instruction, Language, Point, Program, Statement,
};

type Ids<'p> = FxHashMap<&'p str, FunctionId>;

pub(crate) struct CallGraph<'p> {
    pub program: &'p Program,
    ids: Ids<'p>,
    /// The defined functions that each function calls by name, each once.
    pub callees: Lists<FunctionId, FunctionId>,
    pub callers: Lists<FunctionId, FunctionId>,
    /// The functions, with callees before their callers except within a cycle.
    pub bottom_up: Vec<FunctionId>,
    /// The position of each function in `bottom_up`.
    pub ranks: IndexVec<FunctionId, usize>,
    /// The number of the cycle that each function is on, if the function is recursive.
    pub cycles: IndexVec<FunctionId, Option<usize>>,
    /// Whether some path returns, on which every call returns too.
    pub returns: IndexVec<FunctionId, bool>,
    /// Whether a call with an unknown callee may run the function.
    pub is_address_taken: IndexVec<FunctionId, bool>,
    pub(super) driver: Driver,
}

impl<'p> CallGraph<'p> {
    pub fn new(program: &'p Program) -> Self {
        let count = program.functions.len();
        let ids: FxHashMap<_, _> = program
            .functions
            .iter()
            .map(|function| function.name.as_str())
            .zip((0..).map(FunctionId::new))
            .collect();
        let mut callees = Lists::default();
        for function in &program.functions {
            let calls = function.instructions().filter_map(Instruction::call);
            callees.push(
                calls
                    .filter_map(|call| ids.get(call.callee.as_str()).copied())
                    .collect::<IndexSet<_>>(),
            );
        }
        let edges = callees
            .pairs()
            .map(|(caller, callee): (FunctionId, FunctionId)| (caller.index(), callee.index()));
        let mut cycles = IndexVec::filled(None, count);
        let mut bottom_up = Vec::new();
        let mut numbers = 1..;
        for component in components(count, edges).into_iter().rev() {
            let members = Vec::from_iter(component.into_iter().rev().map(FunctionId::new));
            let cycle = (members.len() > 1 || callees[members[0]].contains(&members[0]))
                .then(|| numbers.next())
                .flatten();
            members.iter().for_each(|&member| cycles[member] = cycle);
            bottom_up.extend(members);
        }
        let mut ranks = IndexVec::filled(0, count);
        bottom_up.iter().enumerate().for_each(|(rank, &id)| ranks[id] = rank);
        let callers = Lists::group(count, callees.pairs().map(|(caller, callee)| (callee, caller)));
        let is_address_taken = address_taken(program, &ids);

        let direct = callees.pairs().map(|(caller, callee)| [Some(caller), Some(callee)]);
        let calls_unknown = |&id: &FunctionId| {
            let mut instructions = program.functions[id.index()].instructions();
            instructions.any(|instruction| has_unknown_callee(instruction, &ids))
        };
        let outward = ranks.indices().filter(calls_unknown).map(|id| [Some(id), None]);
        let inward = ranks.indices().filter(|&id| is_address_taken[id]).map(|id| [None, Some(id)]);
        let driver = Driver::new(count, direct.chain(outward).chain(inward));

        let mut returns = IndexVec::filled(false, count);
        driver.run(Order::BottomUp, |id| {
            if returns[id] {
                return false;
            }
            let function = &program.functions[id.index()];
            let stops = |block| first_stop(function, block, &ids, &returns).is_some();
            let analyzer = Analyzer::without_edges_from(function, Solver::Regions, stops);
            returns[id] = function.blocks.is_empty() || analyzer.exit_blocks().next().is_some();
            returns[id]
        });
        Self {
            program,
            ids,
            callees,
            callers,
            bottom_up,
            ranks,
            cycles,
            returns,
            is_address_taken,
            driver,
        }
    }

    pub fn function(&self, id: FunctionId) -> &'p Function {
        &self.program.functions[id.index()]
    }

    pub fn id(&self, name: &str) -> Option<FunctionId> {
        self.ids.get(name).copied()
    }

    /// The function that `instruction` calls by name, if the program defines it.
    pub fn callee(&self, instruction: &Instruction) -> Option<FunctionId> {
        self.id(&instruction.call()?.callee)
    }

    /// Whether `instruction` is a call that may run any function whose address is taken.
    pub(super) fn has_unknown_callee(&self, instruction: &Instruction) -> bool {
        has_unknown_callee(instruction, &self.ids)
    }

    fn stop(&self, function: &Function, block: BlockId) -> Option<usize> {
        first_stop(function, block, &self.ids, &self.returns)
    }

    /// The statements of a block, up to and with a call that never returns.
    pub(super) fn statements(
        &self,
        function: &'p Function,
        block: BlockId,
    ) -> Vec<(Point, &'p Instruction)> {
        let count = self.stop(function, block).map_or(usize::MAX, |stop| stop + 1);
        function
            .statements_of(block)
            .take(count)
            .map(|(point, statement)| (point, &statement.instruction))
            .collect()
    }

    /// The analyses of a function in which nothing follows a call that never returns.
    pub fn analyzer(&self, id: FunctionId, solver: Solver) -> Analyzer<'p> {
        let function = self.function(id);
        Analyzer::without_edges_from(function, solver, |block| self.stop(function, block).is_some())
    }
}

/// The position of the block's first call that never returns.
fn first_stop(
    function: &Function,
    block: BlockId,
    ids: &Ids<'_>,
    returns: &IndexVec<FunctionId, bool>,
) -> Option<usize> {
    let never_returns = |statement: &Statement| {
        let callee = statement.instruction.call().and_then(|call| ids.get(call.callee.as_str()));
        callee.is_some_and(|&callee| !returns[callee])
    };
    function.blocks[block].statements.iter().position(never_returns)
}

/// A call through a pointer has an unknown callee. So has a call of an undefined function, because
/// that function may call back. The built-in routines never call back.
fn has_unknown_callee(instruction: &Instruction, ids: &Ids<'_>) -> bool {
    instruction.call().is_some_and(|call| {
        !ids.contains_key(call.callee.as_str())
            && Builtin::named(&call.callee).is_none_or(|builtin| builtin == Builtin::Indirect)
    })
}

/// The local names that `function` never assigns. If one is the name of a function, as in `p = f`,
/// then the address of that function is taken.
pub(crate) fn free_names(function: &Function) -> impl Iterator<Item = &str> {
    let assigned: FxHashSet<_> = function.assignments().map(|(_, variable)| variable).collect();
    let locals = function.variables.all().skip(function.parameters.len());
    let free = locals.filter(move |variable| !assigned.contains(variable));
    let is_toy = function.language == Language::Tac;
    free.filter(move |_| is_toy).map(|variable| &function.variables[variable])
}

fn address_taken(program: &Program, ids: &Ids<'_>) -> IndexVec<FunctionId, bool> {
    let mut is_taken = IndexVec::filled(false, program.functions.len());
    for &id in program.functions.iter().flat_map(free_names).filter_map(|name| ids.get(name)) {
        is_taken[id] = true;
    }
    let mut calls =
        program.functions.iter().flat_map(Function::instructions).filter_map(Instruction::call);
    let calls_through_pointer = calls.any(|call| call.callee == Builtin::INDIRECT);
    if calls_through_pointer && !is_taken.iter().any(|&is_taken| is_taken) {
        // The pointer comes from something that is not code, such as a table of methods.
        return program.functions.iter().map(|function| function.name != "main").collect();
    }
    is_taken
}
