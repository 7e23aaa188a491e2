//! Type sets: the types of value that a variable may hold.
//!
//! The toy language has no types, but passes need them: `x + 0` is not x if x is `true`, and
//! repeated addition is not multiplication in floating point.

use std::ops::BitOr;

use crate::index::IndexVec;
use crate::ir::{
    BaseType, Binary, Domain, Language, Operand, Operator, Rvalue, Type, Unary, Value, Variable,
};

/// A set of types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TypeSet(pub(super) u8);

impl TypeSet {
    pub const NONE: Self = Self(0);
    pub const INT: Self = Self::of(BaseType::Int);
    pub const BOOL: Self = Self::of(BaseType::Bool);
    pub const FLOAT: Self = Self::of(BaseType::Float);
    pub const CHAR: Self = Self::of(BaseType::Char);
    pub const POINTER: Self = Self(1 << BaseType::ALL.len());
    pub const TEXT: Self = Self(Self::POINTER.0 << 1);

    pub const fn of(base: BaseType) -> Self {
        Self(1 << base as u8)
    }

    /// What may come from outside a toy program.
    pub fn of_inputs(non_integer: bool) -> Self {
        Self::INT | (Self::BOOL | Self::FLOAT).when(non_integer)
    }

    pub fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn may_be(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(super) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }

    /// The types of the result of a binary operation.
    pub(super) fn combined(binary: Binary, left: Self, right: Self) -> Self {
        let either = |type_set| left.may_be(type_set) || right.may_be(type_set);
        let both = |type_set| left.may_be(type_set) && right.may_be(type_set);
        let int = Self::INT.when(both(Self::INT | Self::BOOL | Self::CHAR));
        match (binary.domain, binary.operator) {
            (_, operator) if operator.gives_truth() => Self::BOOL,
            (Domain::Only(base), _) => Self::of(base),
            (Domain::Pointer, _) => Self::POINTER,
            (_, Operator::BitAnd | Operator::BitOr | Operator::BitXor) => {
                Self::INT.when(either(Self::INT | Self::CHAR)) | Self::BOOL.when(both(Self::BOOL))
            }
            (_, Operator::Shl | Operator::Shr) => int,
            (_, operator) => {
                let is_sum = matches!(operator, Operator::Add | Operator::Sub);
                int | Self::FLOAT.when(either(Self::FLOAT))
                    | Self::POINTER.when(is_sum && either(Self::POINTER))
                    | Self::INT.when(is_sum && both(Self::POINTER))
            }
        }
    }
}

impl BitOr for TypeSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl From<Type> for TypeSet {
    fn from(ty: Type) -> Self {
        if ty.pointers > 0 { Self::POINTER } else { Self::of(ty.base) }
    }
}

impl From<Value> for TypeSet {
    fn from(value: Value) -> Self {
        match value {
            Value::Text(_) => Self::TEXT,
            _ => value.base_type().map_or(Self::POINTER, Self::of),
        }
    }
}

/// The types of one function's variables, and of its result.
#[derive(Clone, Debug)]
pub(crate) struct Types {
    pub variables: IndexVec<Variable, TypeSet>,
    pub result: TypeSet,
    pub language: Language,
}

impl Types {
    pub fn of(&self, operand: Operand) -> TypeSet {
        match operand {
            Operand::Variable(variable) => self.variables[variable],
            Operand::Literal(value) => value.into(),
        }
    }

    /// The types of a variable that may be given any of these operands.
    pub fn of_any(&self, operands: impl Iterator<Item = Operand>) -> TypeSet {
        operands.fold(TypeSet::NONE, |type_set, operand| type_set | self.of(operand))
    }

    /// The operation that adds an integer to `variable`, which holds an integer or a pointer.
    pub fn addition(&self, variable: Variable) -> Binary {
        match (self.language, self.variables[variable]) {
            (Language::Bril, TypeSet::POINTER) => Operator::Add.on(Domain::Pointer),
            (language, _) => language.on_ints(Operator::Add),
        }
    }

    pub fn is_int(&self, operand: Operand) -> bool {
        self.of(operand).is_within(TypeSet::INT)
    }

    /// Whether the operands of `value` are sure to be of types that its operation accepts.
    pub fn suit(&self, value: &Rvalue) -> bool {
        let (integer, number) =
            (TypeSet::INT | TypeSet::BOOL, TypeSet::INT | TypeSet::BOOL | TypeSet::FLOAT);
        let are = |operand, type_set| self.of(operand).is_within(type_set);
        match *value {
            Rvalue::Copy(_) | Rvalue::AddressOf(_) => true,
            Rvalue::Unary(Unary::Not, operand) => {
                self.language == Language::Tac || are(operand, TypeSet::BOOL)
            }
            Rvalue::Unary(Unary::Negate | Unary::ToInt | Unary::ToFloat, operand) => {
                are(operand, number)
            }
            Rvalue::Binary(binary, left, right) => {
                let both = |type_set| are(left, type_set) && are(right, type_set);
                match (binary.domain, binary.operator) {
                    (Domain::Only(base), _) => both(TypeSet::of(base)),
                    (Domain::Pointer, _) => are(left, TypeSet::POINTER) && are(right, TypeSet::INT),
                    (_, Operator::Eq | Operator::Ne | Operator::And | Operator::Or) => true,
                    (_, Operator::Add | Operator::Sub) => {
                        both(number)
                            || are(left, number | TypeSet::POINTER) && are(right, TypeSet::INT)
                    }
                    (_, it)
                        if it.is_comparison() || matches!(it, Operator::Mul | Operator::Div) =>
                    {
                        both(number)
                    }
                    _ => both(integer),
                }
            }
            _ => false,
        }
    }
}
