//! Lowers expressions, as in Dragon Book section 6.4. The last operation of an expression gets no
//! temporary until one is needed, so `x = a + b` is one statement.

use super::Lowering;
use super::source_view::{PREFIX, Spelling};
use super::types::{Type, integer};
use crate::ir::{Instruction, Operand, Operator, Role, Rvalue, Span, Text, Unary, Value, Variable};
use crate::syntax::structured::phrases::Outcome;
use crate::syntax::structured::token::Scalar;
use crate::syntax::structured::tree::{Expression, ExpressionId, Infix, Prefix};
use crate::syntax::{Diagnostic, tac};

/// The last operation of an expression. It must be used before any other code is added.
pub(super) struct Computed {
    pub value: Rvalue,
    pub ty: Type,
    /// In the source view, the temporary that already holds the value.
    pub holder: Option<Variable>,
}

/// A value that is in a variable, or is a literal.
#[derive(Clone)]
pub(super) struct Typed {
    pub operand: Operand,
    pub ty: Type,
}

impl From<Typed> for Computed {
    fn from(Typed { operand, ty }: Typed) -> Self {
        Self { value: Rvalue::Copy(operand), ty, holder: None }
    }
}

impl From<Value> for Computed {
    fn from(value: Value) -> Self {
        let scalar = match value {
            Value::Int(_) => Scalar::Int,
            Value::Float(_) => Scalar::Float,
            Value::Bool(_) => Scalar::Bool,
            _ => Scalar::Unknown,
        };
        Typed { operand: Operand::Literal(value), ty: scalar.into() }.into()
    }
}

impl Lowering<'_> {
    pub fn operand(&mut self, expression: ExpressionId) -> Outcome<Typed> {
        let computed = self.value(expression)?;
        Ok(self.settle(computed))
    }

    pub fn converted_operand(&mut self, expression: ExpressionId, ty: &Type) -> Outcome<Operand> {
        let computed = self.value(expression)?;
        let converted = self.convert(computed, ty)?;
        Ok(self.settle(converted).operand)
    }

    pub fn settle(&mut self, Computed { value, ty, holder }: Computed) -> Typed {
        let operand = match (holder, value) {
            (Some(holder), _) => holder.into(),
            (None, Rvalue::Copy(operand)) => operand,
            (None, value) => self.hold(value).into(),
        };
        Typed { operand, ty }
    }

    /// Assigns `value` to a new temporary.
    pub fn hold(&mut self, value: Rvalue) -> Variable {
        let temporary = self.temporary();
        self.assign_to(temporary, value);
        temporary
    }

    pub fn assign_to(&mut self, target: Variable, value: Rvalue) {
        self.push(Instruction::Assign { target, ty: None, value });
    }

    /// An operation with no side effect. In the source view it is a subexpression, written as `spelling`.
    pub fn operation(
        &mut self,
        value: Rvalue,
        ty: Type,
        role: Role,
        spelling: impl FnOnce() -> Spelling,
    ) -> Outcome<Computed> {
        let Some(view) = &mut self.view else { return Ok(Computed { value, ty, holder: None }) };
        let holder = view.subexpression(&mut self.builder, &value, role, &spelling(), self.span)?;
        self.assign_to(holder, value.clone());
        Ok(Computed { value, ty, holder: Some(holder) })
    }

    pub fn value(&mut self, expression: ExpressionId) -> Outcome<Computed> {
        let span = self.tree.span(expression);
        self.nested("expressions", span, |lowering| lowering.value_at(expression, span))
    }

    fn value_at(&mut self, expression: ExpressionId, span: Span) -> Outcome<Computed> {
        match self.tree[expression] {
            Expression::Name(name) if self.is_function(name) => {
                self.call_without_arguments(name, span)
            }
            Expression::Name(_)
            | Expression::Index(..)
            | Expression::Prefix(Prefix::Dereference, _) => {
                let place = self.place_of(expression)?;
                self.load(&place)
            }
            Expression::Prefix(Prefix::AddressOf, operand) => self.address_of(operand),
            Expression::Prefix(prefix, operand) => self.prefix(prefix, operand),
            Expression::Infix(..) => self.chain(expression),
            Expression::Conditional(parts) => self.conditional(parts),
            Expression::Call(name, ref arguments) => self.call(name, arguments, span),
            Expression::Assign(..) | Expression::Increment { .. } => {
                self.inner_assignment(expression)
            }
            Expression::Input => {
                Ok(Computed { value: Rvalue::Read, ty: Type::default(), holder: None })
            }
            Expression::Unknown => {
                self.error("an unknown outcome, such as `*` or `?`, must be the whole test", span)
            }
            Expression::List(_) => self.error("only an array can have a list of values", span),
            ref literal => match self.literal(literal) {
                Some(value) => Ok(value.into()),
                None => {
                    self.error("this is not a number or a character that fits in 64 bits", span)
                }
            },
        }
    }

    fn literal(&self, literal: &Expression) -> Option<Value> {
        Some(match literal {
            Expression::Integer(digits) => Value::Int(integer(digits, self.notation.is_c)?),
            Expression::Decimal(digits) => {
                let number = digits.trim_end_matches(['f', 'F', 'l', 'L']).parse().ok();
                Value::Float(number.filter(|number: &f64| number.is_finite())?)
            }
            &Expression::Truth(is_true) => Value::Bool(is_true),
            Expression::Quoted(quoted) if quoted.starts_with('\'') && self.notation.is_c => {
                let character =
                    if quoted == r"'\0'" { '\0' } else { tac::unquote(quoted).parse().ok()? };
                Value::Int(u32::from(character).into())
            }
            // Pascal doubles a quotation mark inside a text.
            Expression::Quoted(quoted) if quoted.starts_with('\'') => {
                Value::Text(Text::of(&tac::unquote(quoted).replace("''", "'")))
            }
            Expression::Quoted(quoted) => Value::Text(Text::of(&tac::unquote(quoted))),
            _ => return None,
        })
    }

    fn prefix(&mut self, prefix: Prefix, operand: ExpressionId) -> Outcome<Computed> {
        let Typed { operand, ty } = self.operand(operand)?;
        let number = ty.combined(Operator::Add, &Scalar::Int.into());
        let (sign, value, ty) = match prefix {
            // `-5` is a literal.
            Prefix::Minus
                if let Some(Ok(negated)) = operand.literal().map(|it| Unary::Negate.apply(it)) =>
            {
                return Ok(negated.into());
            }
            Prefix::Minus => ("-", Rvalue::Unary(Unary::Negate, operand), number),
            Prefix::Complement => {
                ("~", Rvalue::Binary(Operator::BitXor.into(), operand, (-1).into()), number)
            }
            Prefix::Not => ("!", Rvalue::Unary(Unary::Not, operand), Scalar::Bool.into()),
            Prefix::Cast(Scalar::Int) => {
                ("(int) ", Rvalue::Unary(Unary::ToInt, operand), Scalar::Int.into())
            }
            Prefix::Cast(Scalar::Float) => {
                ("(float) ", Rvalue::Unary(Unary::ToFloat, operand), Scalar::Float.into())
            }
            Prefix::Cast(other) => {
                return self.convert(Typed { operand, ty }.into(), &other.into());
            }
            _ => return Ok(Typed { operand, ty }.into()),
        };
        let role = if prefix == Prefix::Not { Role::Other } else { Role::Arithmetic };
        self.operation(value, ty, role, || {
            Spelling::new(PREFIX).sign(sign).operand(operand, PREFIX + 1)
        })
    }

    /// Operators that group to the left, as in `a + b - c`. However many they are, they do not nest.
    fn chain(&mut self, whole: ExpressionId) -> Outcome<Computed> {
        let is_logical = |infix| matches!(infix, Infix::Operator(Operator::And | Operator::Or));
        let (mut leftmost, mut steps) = (whole, Vec::new());
        while let Expression::Infix(infix, left, right) = self.tree[leftmost]
            && (self.view.is_some() || !is_logical(infix))
        {
            self.check_comparison(infix, left)?;
            steps.push((infix, right));
            leftmost = left;
        }
        if steps.is_empty() {
            return self.truth_value(whole);
        }
        let mut result = self.value(leftmost)?;
        for (infix, right) in steps.into_iter().rev() {
            let left = self.settle(result);
            let right = if is_logical(infix) {
                self.conditional_operand(right)?
            } else {
                self.operand(right)?
            };
            result = self.binary(infix, left, right)?;
        }
        Ok(result)
    }

    /// Only in C does `a < b < c` compare the outcome of `a < b` with c.
    fn check_comparison(&self, infix: Infix, left: ExpressionId) -> Outcome {
        use Operator::{Ge, Gt, Le, Lt};
        match (infix, &self.tree[left]) {
            (Infix::Operator(Lt | Le | Gt | Ge), Expression::Infix(Infix::Operator(inner), ..))
                if inner.is_comparison() && !self.notation.is_c =>
            {
                let error = Diagnostic::error("the outcome of this comparison is compared again");
                Err(error
                    .at(self.tree.span(left))
                    .help("write `a < b < c` as `a < b and b < c`")
                    .into())
            }
            _ => Ok(()),
        }
    }

    pub fn binary(&mut self, infix: Infix, mut left: Typed, right: Typed) -> Outcome<Computed> {
        let (operator, sign) = match infix {
            Infix::RealDivision => {
                let dividend = self.convert(left.into(), &Scalar::Float.into())?;
                left = self.settle(dividend);
                (Operator::Div, "/")
            }
            Infix::Operator(Operator::Div) if self.notation.has_real_division => {
                (Operator::Div, "div")
            }
            Infix::Operator(operator) => (operator, tac::symbol(operator)),
        };
        if left.ty.has_rows() || right.ty.has_rows() {
            return self.unsupported("arithmetic on an array of arrays", self.span);
        }
        let role = match operator {
            Operator::And | Operator::Or => Role::Other,
            _ if operator.is_comparison() => Role::Comparison,
            _ => Role::Arithmetic,
        };
        let value = Rvalue::Binary(operator.into(), left.operand, right.operand);
        let spelling = || Spelling::binary(left.operand, operator, sign, right.operand);
        self.operation(value, left.ty.combined(operator, &right.ty), role, spelling)
    }

    /// Converts a value to a declared type, as an assignment in C does.
    pub fn convert(&mut self, computed: Computed, to: &Type) -> Outcome<Computed> {
        use Scalar::{Bool, Float, Int, Unknown};
        let conversion = match (computed.ty.as_scalar(), to.as_scalar()) {
            (Some(Float | Bool), Some(Int)) => Some(Unary::ToInt),
            (Some(Int | Bool | Unknown), Some(Float)) => Some(Unary::ToFloat),
            (Some(Int | Float), Some(Bool)) => None,
            _ => return Ok(computed),
        };
        let operand = self.settle(computed).operand;
        let value = match (conversion, operand.literal()) {
            (Some(unary), Some(literal)) if let Ok(converted) = unary.apply(literal) => {
                return Ok(converted.into());
            }
            (None, Some(literal)) => return Ok(Value::Bool(literal.is_true()).into()),
            (Some(unary), _) => Rvalue::Unary(unary, operand),
            (None, _) => Rvalue::Binary(Operator::Ne.into(), operand, 0.into()),
        };
        self.operation(value, to.clone(), Role::Other, || Spelling::same_as(operand))
    }
}
