//! What is done to every function that a pass has changed, so that no pass need think of it.

use crate::analysis::{TypeSet, Types};
use crate::index::IndexVec;
use crate::ir::{
    Address, Aliases, Block, Function, Instruction, Language, Operand, Rvalue, Statement, Target,
    Type, Variable,
};
use crate::passes::rewrite::literals::{self, any_value};

/// What a function's text says of its names, which deleting a statement could change.
pub(super) enum Before {
    Tac(Aliases),
    Bril(IndexVec<Variable, Option<Type>>),
}

impl Before {
    pub fn of(function: &Function) -> Self {
        match function.language {
            Language::Tac => Self::Tac(Aliases::of(function)),
            Language::Bril => Self::Bril(function.declared_types()),
        }
    }

    pub fn repair(self, function: &mut Function, types: &mut Types) {
        match self {
            Self::Tac(aliases) => keep_plain_arrays(function, types, &aliases),
            Self::Bril(declared) => {
                literals::put_in_variables(function, types);
                keep_declarations(function, types, &declared);
            }
        }
        function.blocks.iter_mut().flat_map(|it| &mut it.statements).for_each(|it| it.tag = None);
        function.numbers.clear();
        function.tidy();
        keep_result(function, types);
        keep_an_instruction(function);
    }
}

/// Whether a name is a plain array depends on how the whole function uses it, so deleting a dead
/// statement can change that. An unreachable statement then takes its place.
fn keep_plain_arrays(function: &mut Function, types: &mut Types, before: &Aliases) {
    let after = Aliases::of(function);
    let mut changed: Vec<_> = function.variables.all().collect();
    changed.retain(|&it| before.is_plain_array(it) != after.is_plain_array(it));
    let zero = Operand::int(0);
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
            types.variables.push(TypeSet::NONE);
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

/// Bril wants an assignment to each variable that is read. If the last has gone, every read fails,
/// so one that is put before the first of them costs a sound run nothing.
fn keep_declarations(
    function: &mut Function,
    types: &mut Types,
    before: &IndexVec<Variable, Option<Type>>,
) {
    let mut is_declared: IndexVec<Variable, _> =
        function.declared_types().iter().map(Option::is_some).collect();
    let mut missing = Vec::new();
    for (point, statement) in function.statements() {
        for variable in statement.instruction.reads() {
            if let Some(&Some(ty)) = before.get(variable)
                && !std::mem::replace(&mut is_declared[variable], true)
            {
                missing.push((point, variable, ty));
            }
        }
    }
    for (point, variable, ty) in missing.into_iter().rev() {
        let code = any_value(function, types, variable, ty, function[point].span);
        function.blocks[point.block].statements.splice(point.index..point.index, code);
    }
}

/// It also wants a `ret` in a function with a result, and a value on each. Only a run that has
/// already failed, by returning none, gets to the one that is added.
fn keep_result(function: &mut Function, types: &mut Types) {
    let Some(ty) = function.returns else { return };
    let has = |with_value: bool| {
        let mut instructions = function.instructions();
        instructions.any(|it| matches!(it, Instruction::Return(it) if it.is_some() == with_value))
    };
    if has(true) && !has(false) {
        return;
    }
    let result = function.variables.fresh("t");
    types.variables.push(ty.into());
    let mut code = any_value(function, types, result, ty, function.span);
    code.push(Statement::new(Instruction::Return(Some(result.into())), function.span));
    let end = function.gather_exits();
    function.blocks[end].statements = code;
    function.tidy();
}

/// An empty function is legal Bril, but the interpreter `brilirs` cannot run one.
fn keep_an_instruction(function: &mut Function) {
    if function.language == Language::Bril && function.size() == 0 {
        let only = Statement::new(Instruction::Return(None), function.span);
        function.blocks = vec![Block::new(vec![only], Target::Exit, function.span)].into();
    }
}
