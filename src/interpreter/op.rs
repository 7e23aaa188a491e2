//! The commonest statements, decoded once so that running one is a single jump on its kind.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::code::{Address, Line};
use crate::index::Idx;
use crate::ir::{
    Aliases, BaseType, Binary, Condition, Domain, Function, Instruction, Language, Operand,
    Operator, Rvalue, Type, Unary, Value, Variable,
};

/// A position in a call's frame: a variable that is not in memory, or after those a literal.
#[derive(Clone, Copy)]
pub(super) struct Register(u32);

impl Register {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Variable> for Register {
    fn from(variable: Variable) -> Self {
        Self(variable.index() as u32)
    }
}

/// The target, and the two operands.
pub(super) type Three = [Register; 3];

/// A call with a list of arguments, where the arguments and the result are all in registers.
pub(super) struct QuickCall {
    /// For each parameter: the caller's register, the callee's register, and the parameter's type.
    pub arguments: Box<[(Register, Register, Option<Type>)]>,
    /// Where the caller keeps the result, and the type that the result must have.
    pub result: Option<(Register, Option<Type>)>,
}

/// Any but the jumps, calls and returns goes on to the next line.
#[derive(Clone, Copy)]
pub(super) enum Op {
    /// The statement itself has to be consulted.
    General,
    Literal(Register, Value),
    Copy(Register, Register),
    Not(Register, Register),
    Add(Three),
    Sub(Three),
    Mul(Three),
    Div(Three),
    Eq(Three),
    Lt(Three),
    Le(Three),
    FloatAdd(Three),
    FloatSub(Three),
    FloatMul(Three),
    FloatDiv(Three),
    PointerAdd(Three),
    Binary(Binary, Three),
    Load(Register, Register, Type),
    Store(Register, Register),
    Jump(Address),
    /// A call of the routine with this index.
    Call(usize),
    Print,
    Return(Option<Register>),
    /// Where to go if the flag is true, and if it is false.
    Branch(Register, Address, Address),
    Test(Binary, [Register; 2], Address, Address),
}

pub(super) struct Decoder<'a> {
    function: &'a Function,
    aliases: &'a Aliases,
    pub literals: IndexSet<Value, FxBuildHasher>,
}

impl<'a> Decoder<'a> {
    pub fn new(function: &'a Function, aliases: &'a Aliases) -> Self {
        Self { function, aliases, literals: IndexSet::default() }
    }

    pub fn decode(&mut self, line: &Line<'_>, address: Address) -> Op {
        let op = match (line.instruction, line.target) {
            (Instruction::Goto(_), Some(target)) => Some(Op::Jump(target)),
            (&Instruction::Branch { condition, when, .. }, Some(target)) => {
                self.branch(condition, if when { [target, line.next] } else { [line.next, target] })
            }
            (instruction, Some(routine)) if instruction.call().is_some() => Some(Op::Call(routine)),
            (Instruction::Print(_), _) => Some(Op::Print),
            (Instruction::Return(None), _) => Some(Op::Return(None)),
            (&Instruction::Return(Some(result)), _) => {
                self.register(result).map(Some).map(Op::Return)
            }
            (instruction, _) if line.next == address + 1 => self.straight(instruction),
            _ => None,
        };
        op.unwrap_or(Op::General)
    }

    /// The call that `instruction` makes of `callee`, if the two agree on their arguments and result.
    pub fn call(&mut self, instruction: &Instruction, callee: &Function) -> Option<QuickCall> {
        let list = instruction.call()?.arguments_for(callee)?;
        let pair = |(&argument, &(parameter, ty)): (&Operand, &(Variable, Option<Type>))| {
            Some((self.register(argument)?, parameter.into(), ty))
        };
        let arguments = list.iter().zip(&callee.parameters).map(pair).collect::<Option<_>>()?;
        let result = match instruction.writes() {
            Some(_) if self.function.language == Language::Bril && callee.returns.is_none() => {
                return None;
            }
            Some(target) => Some((self.register(target.into())?, callee.returns)),
            None => None,
        };
        (instruction.declared_type() == callee.returns).then_some(QuickCall { arguments, result })
    }

    fn branch(&mut self, condition: Condition, [yes, no]: [Address; 2]) -> Option<Op> {
        match condition {
            Condition::Holds(flag) => Some(Op::Branch(self.register(flag)?, yes, no)),
            Condition::Compare(binary, left, right) => {
                Some(Op::Test(binary, [self.register(left)?, self.register(right)?], yes, no))
            }
            Condition::Unknown => None,
        }
    }

    fn straight(&mut self, instruction: &Instruction) -> Option<Op> {
        let is_bril = self.function.language == Language::Bril;
        let (target, ty, value) = match *instruction {
            Instruction::Assign { target, ty, ref value } => (target, ty, value),
            Instruction::Store(cell, value) if is_bril && cell.index.is_none() => {
                return Some(Op::Store(self.register(cell.base.into())?, self.register(value)?));
            }
            _ => return None,
        };
        let to = self.register(target.into())?;
        Some(match *value {
            Rvalue::Copy(Operand::Literal(value)) => Op::Literal(to, value),
            Rvalue::Copy(from) => Op::Copy(to, self.register(from)?),
            Rvalue::Unary(Unary::Not, from) => Op::Not(to, self.register(from)?),
            Rvalue::Binary(binary, left, right) => {
                of_binary(binary, [to, self.register(left)?, self.register(right)?])
            }
            Rvalue::Load(cell) if is_bril && cell.index.is_none() => {
                Op::Load(to, self.register(cell.base.into())?, ty?)
            }
            _ => return None,
        })
    }

    fn register(&mut self, operand: Operand) -> Option<Register> {
        let variables = self.function.variables.count();
        let position = match operand {
            Operand::Variable(variable) if self.aliases.is_address_taken(variable) => return None,
            Operand::Variable(variable) => variable.index(),
            // Only variables count against the limit on memory, so literals may not outgrow them.
            Operand::Literal(value) if self.literals.len() >= variables + 8 => {
                variables + self.literals.get_index_of(&value)?
            }
            Operand::Literal(value) => variables + self.literals.insert_full(value).0,
        };
        Some(Register(position as u32))
    }
}

fn of_binary(binary: Binary, three @ [to, left, right]: Three) -> Op {
    const FLOAT: Domain = Domain::Only(BaseType::Float);
    match (binary.operator, binary.domain) {
        (Operator::Add, Domain::Pointer) => Op::PointerAdd(three),
        (Operator::Add, FLOAT) => Op::FloatAdd(three),
        (Operator::Sub, FLOAT) => Op::FloatSub(three),
        (Operator::Mul, FLOAT) => Op::FloatMul(three),
        (Operator::Div, FLOAT) => Op::FloatDiv(three),
        _ if !binary.takes_integers() => Op::Binary(binary, three),
        (Operator::Add, _) => Op::Add(three),
        (Operator::Sub, _) => Op::Sub(three),
        (Operator::Mul, _) => Op::Mul(three),
        (Operator::Div, _) => Op::Div(three),
        (Operator::Eq, _) => Op::Eq(three),
        (Operator::Lt, _) => Op::Lt(three),
        (Operator::Le, _) => Op::Le(three),
        (Operator::Gt, _) => Op::Lt([to, right, left]),
        (Operator::Ge, _) => Op::Le([to, right, left]),
        _ => Op::Binary(binary, three),
    }
}
