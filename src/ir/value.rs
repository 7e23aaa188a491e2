//! Values, types and what the operators mean. The interpreter and constant folding both compute
//! with these, so they cannot disagree.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::Text;
use crate::index::{Idx, index_type};

index_type! {
    /// An array, an allocation or a variable whose address is taken, at run time.
    pub struct Object
}

/// A value. Equality is that of the representation: NaN equals itself and `0.0` is not `-0.0`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A 64-bit integer, which wraps.
    Int(i64),
    /// A truth value.
    Bool(bool),
    /// A 64-bit float.
    Float(f64),
    /// A character.
    Char(char),
    /// An object and an offset in it. Never a literal.
    Pointer(Object, i64),
    /// A text, which can be passed, printed and tested for equality.
    Text(Text),
}

/// A Bril type: `ptr<ptr<int>>` is `Int` under two pointers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    /// The type under the pointers.
    pub base: BaseType,
    /// How many times `ptr<…>` wraps it.
    pub pointers: u16,
}

/// A Bril type that is not a pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are Bril's")]
pub enum BaseType {
    Int,
    Bool,
    Float,
    Char,
}

/// An operation on one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Unary {
    Negate,
    Not,
    CharToInt,
    IntToChar,
    FloatToBits,
    BitsToFloat,
    ToInt,
    ToFloat,
}

/// An operation on two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binary {
    /// What is computed.
    pub operator: Operator,
    /// On what: this tells Bril's `add`, `fadd` and `ptradd` apart.
    pub domain: Domain,
}

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
    Pow,
}

/// The values that a binary operation accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Domain {
    /// Whatever makes sense, as in the toy language: `true` is 1, and `1 + 0.5` is a float.
    Any,
    /// Two values of this type.
    Only(BaseType),
    /// A pointer and an integer.
    Pointer,
}

/// Why an operation has no result.
type Outcome = Result<Value, &'static str>;
const WRONG_TYPE: Outcome = Err("an operand has the wrong type");
const DIVISION_BY_ZERO: Outcome = Err("division by zero");

impl Value {
    fn bits(self) -> (u8, Object, u64) {
        let none = Object::default();
        match self {
            Self::Int(n) => (0, none, n as u64),
            Self::Bool(b) => (1, none, b.into()),
            Self::Float(x) => (2, none, x.to_bits()),
            Self::Char(c) => (3, none, c.into()),
            Self::Pointer(object, offset) => (4, object, offset as u64),
            Self::Text(text) => (5, none, text.index() as u64),
        }
    }

    pub(crate) fn base_type(self) -> Option<BaseType> {
        match self {
            Self::Int(_) => Some(BaseType::Int),
            Self::Bool(_) => Some(BaseType::Bool),
            Self::Float(_) => Some(BaseType::Float),
            Self::Char(_) => Some(BaseType::Char),
            Self::Pointer(..) | Self::Text(_) => None,
        }
    }

    /// Whether it may be given to a variable of type `ty`.
    pub(crate) fn has_type(self, ty: Type) -> bool {
        match self.base_type() {
            Some(base) => ty == base.into(),
            None => ty.pointers > 0,
        }
    }

    /// Whether it survives JSON, whose numbers Bril's interpreter reads as doubles.
    pub(crate) fn fits_a_double(self) -> bool {
        !matches!(self, Self::Int(n) if n.unsigned_abs() >= 1 << f64::MANTISSA_DIGITS)
    }

    /// Anything but `false` and zero is true.
    pub(crate) fn is_true(self) -> bool {
        self.as_float() != Some(0.0)
    }

    pub(crate) fn as_int(self) -> Option<i64> {
        match self {
            Self::Int(n) => Some(n),
            Self::Bool(b) => Some(b.into()),
            Self::Char(c) => Some(u32::from(c).into()),
            _ => None,
        }
    }

    fn as_float(self) -> Option<f64> {
        match self {
            Self::Float(x) => Some(x),
            _ => self.as_int().map(|n| n as f64),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bits().hash(state);
    }
}

/// As the toy language prints it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => write!(f, "{n}"),
            Self::Bool(b) => write!(f, "{b}"),
            Self::Float(x) => write!(f, "{x:?}"),
            Self::Char(c) => write!(f, "{c}"),
            Self::Text(text) => f.write_str(text.as_str()),
            // Without the object's number, which a pass may change.
            Self::Pointer(_, offset) => write!(f, "<pointer{offset:+}>"),
        }
    }
}

impl From<BaseType> for Type {
    fn from(base: BaseType) -> Self {
        Self { base, pointers: 0 }
    }
}

impl BaseType {
    pub(crate) const ALL: [Self; 4] = [Self::Int, Self::Bool, Self::Float, Self::Char];

    /// A value of this type, for a place where the value does not matter.
    pub(crate) fn any_value(self) -> Value {
        [Value::Int(0), Value::Bool(false), Value::Float(0.0), Value::Char('0')][self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        ["int", "bool", "float", "char"][self as usize]
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let depth = self.pointers.into();
        write!(f, "{}{}{}", "ptr<".repeat(depth), self.base.name(), ">".repeat(depth))
    }
}

impl Unary {
    pub(crate) fn apply(self, value: Value) -> Outcome {
        use Value::{Bool, Char, Float, Int};
        Ok(match (self, value) {
            (Self::Negate, _) if let Some(n) = value.as_int() => Int(n.wrapping_neg()),
            (Self::Negate, Float(x)) => Float(-x),
            (Self::Not, _) => Bool(!value.is_true()),
            (Self::CharToInt, Char(c)) => Int(u32::from(c).into()),
            (Self::IntToChar, Int(n)) => {
                let character = u32::try_from(n).ok().and_then(char::from_u32);
                Char(character.ok_or("the number is not a Unicode character")?)
            }
            (Self::FloatToBits, Float(x)) => Int(x.to_bits() as i64),
            (Self::BitsToFloat, Int(n)) => Float(f64::from_bits(n as u64)),
            (Self::ToInt, Float(x)) => Int(x as i64),
            (Self::ToInt, _) if let Some(n) = value.as_int() => Int(n),
            (Self::ToFloat, _) if let Some(x) = value.as_float() => Float(x),
            _ => return WRONG_TYPE,
        })
    }
}

/// The operation of the toy language, which takes operands of any type.
impl From<Operator> for Binary {
    fn from(operator: Operator) -> Self {
        operator.on(Domain::Any)
    }
}

impl Binary {
    pub(crate) fn takes_integers(self) -> bool {
        matches!(self.domain, Domain::Any | Domain::Only(BaseType::Int))
    }

    #[inline(always)]
    pub(crate) fn apply(self, left: Value, right: Value) -> Outcome {
        use Value::{Bool, Char, Float, Int, Pointer};
        let operator = self.operator;
        match (self.domain, left, right) {
            (Domain::Any | Domain::Only(BaseType::Int), Int(a), Int(b)) => operator.on_ints(a, b),
            (Domain::Only(BaseType::Float), Float(a), Float(b)) => operator.on_floats(a, b),
            (Domain::Only(BaseType::Char), Char(a), Char(b)) => operator.on_order(Some(a.cmp(&b))),
            (Domain::Pointer, Pointer(object, at), Int(n)) => {
                Ok(Pointer(object, at.wrapping_add(n)))
            }
            (Domain::Only(BaseType::Bool), Bool(_), Bool(_)) | (Domain::Any, ..) => {
                operator.on_any(left, right)
            }
            _ => WRONG_TYPE,
        }
    }
}

impl Operator {
    pub(crate) fn on(self, domain: Domain) -> Binary {
        Binary { operator: self, domain }
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Lt | Self::Le | Self::Gt | Self::Ge | Self::Eq | Self::Ne)
    }

    /// Whether its result is a truth value, whatever its operands are.
    pub(crate) fn gives_truth(self) -> bool {
        self.is_comparison() || matches!(self, Self::And | Self::Or)
    }

    /// The comparison with its sides exchanged: `a < b` is `b > a`.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            other => other,
        }
    }

    /// The comparison of integers that holds exactly when this one does not.
    pub(crate) fn complemented(self) -> Self {
        match self {
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            other => other,
        }
    }

    #[inline(always)]
    pub(crate) fn on_ints(self, a: i64, b: i64) -> Outcome {
        Ok(Value::Int(match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div | Self::Rem if b == 0 => return DIVISION_BY_ZERO,
            Self::Div => a.wrapping_div(b),
            Self::Rem => a.wrapping_rem(b),
            Self::Pow => return power(a, b),
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::Shl => a.wrapping_shl(b as u32),
            Self::Shr => a.wrapping_shr(b as u32),
            Self::And => return Ok(Value::Bool(a != 0 && b != 0)),
            Self::Or => return Ok(Value::Bool(a != 0 || b != 0)),
            _ => return self.on_order(Some(a.cmp(&b))),
        }))
    }

    #[inline(always)]
    fn on_floats(self, a: f64, b: f64) -> Outcome {
        Ok(Value::Float(match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Rem => a % b,
            Self::Pow => a.powf(b),
            _ => return self.on_order(a.partial_cmp(&b)),
        }))
    }

    /// `order` is `None` for values that have none, such as NaN.
    #[inline(always)]
    fn on_order(self, order: Option<Ordering>) -> Outcome {
        Ok(Value::Bool(match self {
            Self::Lt => order.is_some_and(Ordering::is_lt),
            Self::Le => order.is_some_and(Ordering::is_le),
            Self::Gt => order.is_some_and(Ordering::is_gt),
            Self::Ge => order.is_some_and(Ordering::is_ge),
            Self::Eq => order.is_some_and(Ordering::is_eq),
            Self::Ne => !order.is_some_and(Ordering::is_eq),
            _ => return WRONG_TYPE,
        }))
    }

    fn on_any(self, left: Value, right: Value) -> Outcome {
        use Value::{Bool, Int, Pointer, Text};
        match (self, left, right) {
            (Self::And, ..) | (Self::BitAnd, Bool(_), Bool(_)) => {
                Ok(Bool(left.is_true() && right.is_true()))
            }
            (Self::Or, ..) | (Self::BitOr, Bool(_), Bool(_)) => {
                Ok(Bool(left.is_true() || right.is_true()))
            }
            (Self::BitXor, Bool(a), Bool(b)) => Ok(Bool(a != b)),
            (Self::Add, Pointer(object, at), Int(n)) | (Self::Add, Int(n), Pointer(object, at)) => {
                Ok(Pointer(object, at.wrapping_add(n)))
            }
            (Self::Sub, Pointer(object, at), Int(n)) => Ok(Pointer(object, at.wrapping_sub(n))),
            (Self::Sub, Pointer(p, a), Pointer(q, b)) if p == q => Ok(Int(a.wrapping_sub(b))),
            (_, Pointer(p, a), Pointer(q, b)) if p == q => self.on_order(Some(a.cmp(&b))),
            (Self::Eq | Self::Ne, Pointer(..) | Text(_), _)
            | (Self::Eq | Self::Ne, _, Pointer(..) | Text(_)) => {
                self.on_order((left == right).then_some(Ordering::Equal))
            }
            _ => match (left.as_int().zip(right.as_int()), left.as_float().zip(right.as_float())) {
                (Some((a, b)), _) => self.on_ints(a, b),
                (_, Some((_, 0.0))) if matches!(self, Self::Div | Self::Rem) => DIVISION_BY_ZERO,
                (_, Some((a, b))) => self.on_floats(a, b),
                _ => WRONG_TYPE,
            },
        }
    }
}

/// By repeated squaring, since the exponent may have 63 bits.
fn power(mut base: i64, exponent: i64) -> Outcome {
    let mut bits = u64::try_from(exponent).map_err(|_| "the exponent is negative")?;
    let mut product = 1_i64;
    while bits > 0 {
        if bits & 1 == 1 {
            product = product.wrapping_mul(base);
        }
        base = base.wrapping_mul(base);
        bits >>= 1;
    }
    Ok(Value::Int(product))
}
