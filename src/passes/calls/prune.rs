//! Removes the functions that `main` cannot come to call, and the parameters that are never read.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::calls::free_names;
use crate::index::{Idx, IndexVec};
use crate::ir::{Aliases, Arguments, Function, Instruction, Program, Variable, Variables};
use crate::passes::manager::{PassContext, ProgramContext};
use crate::syntax::Diagnostic;

pub(in crate::passes) fn run(
    program: &mut Program,
    context: &mut ProgramContext<'_>,
) -> Result<(), Diagnostic> {
    if !context.may_remove_functions(program) {
        return Ok(());
    }
    let is_used = used_functions(program);
    for (position, function) in program.functions.iter_mut().enumerate() {
        if !is_used[position] {
            context.transform(position, function, |function, context| {
                let message =
                    || format!("the function {} is deleted: nothing calls it", function.name);
                context.remark_at(function, function.span, message);
                Ok(false)
            })?;
        }
    }
    let [mut functions, mut records] = [is_used.iter(), is_used.iter()];
    program.functions.retain(|_| functions.next() == Some(&true));
    context.records.retain(|_| records.next() == Some(&true));

    let read = read_parameters(program);
    for (position, function) in program.functions.iter_mut().enumerate() {
        context.transform(position, function, |function, _| {
            let mut changed = false;
            let statements = function.blocks.iter_mut().flat_map(|block| &mut block.statements);
            for call in statements.filter_map(|statement| statement.instruction.call_mut()) {
                if let (Some(is_read), Arguments::Listed(list)) =
                    (read.get(&call.callee), &mut call.arguments)
                {
                    let mut is_read = is_read.iter();
                    list.retain(|_| is_read.next() == Some(&true));
                    changed = true;
                }
            }
            Ok(changed)
        })?;
        if let Some(is_read) = read.get(&function.name) {
            context.transform(position, function, |function, context| {
                drop_parameters(function, context, is_read);
                // No statement does anything else, so there is nothing to repair.
                Ok(false)
            })?;
        }
    }
    Ok(())
}

fn positions(program: &Program) -> FxHashMap<&str, usize> {
    program.functions.iter().map(|function| function.name.as_str()).zip(0..).collect()
}

fn used_functions(program: &Program) -> Vec<bool> {
    let positions = positions(program);
    let mut is_used = vec![false; program.functions.len()];
    let mut names = vec!["main"];
    while let Some(name) = names.pop() {
        if let Some(&position) = positions.get(name)
            && !std::mem::replace(&mut is_used[position], true)
        {
            let function = &program.functions[position];
            let calls = function.instructions().filter_map(Instruction::call);
            names.extend(calls.map(|call| call.callee.as_str()).chain(free_names(function)));
        }
    }
    is_used
}

/// Whether each parameter is read, for the functions that can lose some.
fn read_parameters(program: &Program) -> FxHashMap<String, Vec<bool>> {
    let mut all = FxHashMap::default();
    for function in program.functions.iter().filter(|it| it.name != "main" && !it.hides_a_global())
    {
        let aliases = Aliases::of(function);
        let read: FxHashSet<_> = function.instructions().flat_map(Instruction::reads).collect();
        let is_read = |&(it, _): &(Variable, _)| read.contains(&it) || aliases.is_address_taken(it);
        if !function.parameters.iter().all(is_read) {
            all.insert(function.name.clone(), function.parameters.iter().map(is_read).collect());
        }
    }
    let positions = positions(program);
    for function in &program.functions {
        free_names(function).for_each(|name| drop(all.remove(name)));
        for call in function.instructions().filter_map(Instruction::call) {
            let callee = positions.get(call.callee.as_str()).map(|&at| &program.functions[at]);
            if callee.and_then(|callee| call.arguments_for(callee)).is_none() {
                all.remove(&call.callee);
            }
        }
    }
    all
}

/// The parameters must stay the first variables, so all are numbered anew.
fn drop_parameters(function: &mut Function, context: &mut PassContext<'_>, is_read: &[bool]) {
    for (&(parameter, _), _) in function.parameters.iter().zip(is_read).filter(|(_, read)| !**read)
    {
        let name = &function.variables[parameter];
        let message =
            || format!("the parameter {name} of {} is removed: nothing reads it", function.name);
        context.remark_at(function, function.span, message);
    }
    function.parameters.retain(|(parameter, _)| is_read[parameter.index()]);
    let mut order: Vec<_> = function.variables.all().collect();
    order.sort_by_key(|variable| is_read.get(variable.index()) != Some(&true));
    let mut variables = Variables::default();
    let mut moved_to = IndexVec::filled(Variable::default(), order.len());
    order.iter().for_each(|&old| moved_to[old] = variables.add(&function.variables[old]));
    context.types.variables = order.iter().map(|&old| context.types.variables[old]).collect();
    function.variables = variables;
    let parameters = function.parameters.iter_mut().map(|(parameter, _)| parameter);
    for variable in parameters.chain(&mut function.arrays).chain(function.globals.iter_mut()) {
        *variable = moved_to[*variable];
    }
    for statement in function.blocks.iter_mut().flat_map(|block| &mut block.statements) {
        statement.instruction.rename(|old| moved_to[old]);
    }
}
