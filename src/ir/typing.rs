//! Bril's rules of well-formedness, which its own checkers enforce before a program runs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Arguments, BaseType, Call, Condition, Domain, Function, Instruction, Operand, Program, Rvalue,
    ShadowCopy, Span, Type, Unary, Variable,
};
use crate::index::IndexVec;

/// The rule that is broken, and where.
type TypeFault = (String, Span);

/// The types of each function's parameters, and of its result.
pub(crate) struct Signatures(FxHashMap<String, (Vec<Option<Type>>, Option<Type>)>);

impl Signatures {
    pub fn of(program: &Program) -> Self {
        let entry = |function: &Function| {
            let parameters = function.parameters.iter().map(|&(_, ty)| ty).collect();
            (function.name.clone(), (parameters, function.returns))
        };
        Self(program.functions.iter().map(entry).collect())
    }

    /// The first rule that a Bril function breaks.
    pub fn check(&self, function: &Function) -> Result<(), TypeFault> {
        let checker = Checker { function, signatures: self, types: function.declared_types() };
        let mut with_a_get = FxHashSet::default();
        for (_, statement) in function.statements() {
            if let Some(ShadowCopy::Get(variable)) = function.shadow_copy(&statement.instruction)
                && !with_a_get.insert(variable)
            {
                let rule =
                    format!("`{:.60}` has more than one `get`", &function.variables[variable]);
                return Err((rule, statement.span));
            }
            checker.instruction(&statement.instruction).map_err(|rule| (rule, statement.span))?;
        }
        let returns = function.instructions().any(|it| matches!(it, Instruction::Return(_)));
        let rule = match function.returns {
            Some(_) if function.name == "main" => "`main` must not have a result",
            Some(_) if !returns => "this function has a result, but no `ret`",
            _ => return Ok(()),
        };
        Err((rule.into(), function.span))
    }
}

impl Function {
    /// The type that each variable is first declared with.
    pub(crate) fn declared_types(&self) -> IndexVec<Variable, Option<Type>> {
        let assigned = self.instructions().filter_map(|instruction| match *instruction {
            Instruction::Assign { target, ty, .. } => Some((target, ty)),
            _ => None,
        });
        let mut types = IndexVec::filled(None, self.variables.count());
        for (variable, ty) in self.parameters.iter().copied().chain(assigned) {
            types[variable] = types[variable].or(ty);
        }
        types
    }
}

struct Checker<'a> {
    function: &'a Function,
    signatures: &'a Signatures,
    types: IndexVec<Variable, Option<Type>>,
}

type Checked<T = ()> = Result<T, String>;

fn agree(what: &str, found: Option<Type>, wanted: Option<Type>) -> Checked {
    let name = |ty: Option<Type>| ty.map_or("nothing".into(), |ty| ty.to_string());
    match found == wanted {
        true => Ok(()),
        false => Err(format!("{what} is {}, but must be {}", name(found), name(wanted))),
    }
}

fn pointee(ty: Type) -> Checked<Type> {
    let pointers = ty.pointers.checked_sub(1);
    Ok(Type { pointers: pointers.ok_or_else(|| format!("{ty} is not a pointer type"))?, ..ty })
}

impl Checker<'_> {
    fn of(&self, operand: Operand) -> Checked<Type> {
        match operand {
            Operand::Literal(value) => Ok(value.base_type().unwrap_or(BaseType::Int).into()),
            Operand::Variable(variable) => self.types[variable].ok_or_else(|| {
                format!("`{:.60}` is read, but never assigned", &self.function.variables[variable])
            }),
        }
    }

    fn expect(&self, operand: Operand, wanted: impl Into<Type>) -> Checked {
        agree("an operand", Some(self.of(operand)?), Some(wanted.into()))
    }

    fn instruction(&self, instruction: &Instruction) -> Checked {
        match *instruction {
            Instruction::Assign { ty: None, .. } => Err("this assignment has no type".into()),
            Instruction::Assign { target, ty: Some(ty), ref value } => {
                agree("the variable", self.types[target], Some(ty))?;
                agree("the result", self.value(value, ty)?, Some(ty))
            }
            Instruction::Store(cell, value) => {
                self.expect(value, pointee(self.of(cell.base.into())?)?)
            }
            Instruction::Free(pointer) => pointee(self.of(pointer)?).map(drop),
            Instruction::Call(ref call) => agree("the result", self.call(call)?, None),
            Instruction::Branch { condition: Condition::Holds(flag), .. } => {
                self.expect(flag, BaseType::Bool)
            }
            Instruction::Return(value) => {
                let found = value.map(|value| self.of(value)).transpose()?;
                agree("the result", found, self.function.returns)
            }
            _ => instruction.reads().into_iter().try_for_each(|it| self.of(it.into()).map(drop)),
        }
    }

    fn value(&self, value: &Rvalue, declared: Type) -> Checked<Option<Type>> {
        use BaseType::{Bool, Char, Float, Int};
        Ok(Some(match *value {
            Rvalue::Copy(operand) => self.of(operand)?,
            Rvalue::Unary(unary, operand) => {
                let (from, to) = match unary {
                    Unary::Not => (Bool, Bool),
                    Unary::CharToInt => (Char, Int),
                    Unary::IntToChar => (Int, Char),
                    Unary::FloatToBits | Unary::ToInt => (Float, Int),
                    Unary::BitsToFloat | Unary::ToFloat => (Int, Float),
                    Unary::Negate => (Int, Int),
                };
                self.expect(operand, from)?;
                to.into()
            }
            Rvalue::Binary(binary, left, right) if let Domain::Only(base) = binary.domain => {
                self.expect(left, base)?;
                self.expect(right, base)?;
                if binary.operator.is_comparison() { Bool } else { base }.into()
            }
            Rvalue::Binary(_, pointer, offset) => {
                self.expect(offset, Int)?;
                pointee(self.of(pointer)?)?;
                self.of(pointer)?
            }
            Rvalue::Load(cell) => pointee(self.of(cell.base.into())?)?,
            Rvalue::Alloc(size) => {
                self.expect(size, Int)?;
                pointee(declared)?;
                declared
            }
            Rvalue::Call(ref call) => return self.call(call),
            Rvalue::Undef => declared,
            Rvalue::AddressOf(_) | Rvalue::Read => return Ok(None),
        }))
    }

    fn call(&self, Call { callee, arguments }: &Call) -> Checked<Option<Type>> {
        let signature = self.signatures.0.get(callee);
        let (parameters, result) =
            signature.ok_or_else(|| format!("`{callee:.60}` is not defined"))?;
        let list = match arguments {
            Arguments::Listed(list) if list.len() == parameters.len() => list,
            _ => {
                return Err(format!(
                    "this call does not have as many arguments as `{callee:.60}` has parameters"
                ));
            }
        };
        for (&argument, &wanted) in list.iter().zip(parameters) {
            agree("an argument", Some(self.of(argument)?), wanted)?;
        }
        Ok(*result)
    }
}
