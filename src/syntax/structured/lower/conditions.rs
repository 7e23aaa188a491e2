//! Lowers tests to jumping code. Each test falls through on one outcome, as in Dragon Book section
//! 6.6.5, so it needs one jump and not two.

use super::Lowering;
use super::expressions::{Computed, Typed};
use crate::ir::{Condition, Instruction, Operand, Operator, Rvalue, Target, Unary, Value};
use crate::syntax::Diagnostic;
use crate::syntax::structured::phrases::Outcome;
use crate::syntax::structured::token::Scalar;
use crate::syntax::structured::tree::{Expression, ExpressionId, Infix, Prefix};

impl Lowering<'_> {
    /// The test of an `if` or a loop. It jumps to `target` if its outcome is `when`.
    pub fn test(&mut self, test: ExpressionId, when: bool, target: Target) -> Outcome {
        let span = self.tree.span(test);
        self.begin_node(span);
        self.tag = None;
        self.falls_through = true;
        match self.tree[test] {
            Expression::Unknown => self.branch(Condition::Unknown, when, target),
            Expression::Assign(_, None, _) if !self.notation.is_c => {
                let error = Diagnostic::error("this test is an assignment").at(span);
                return Err(error
                    .help("the program compares with `==` elsewhere, so write `==` here too")
                    .into());
            }
            _ if self.view.is_some() => self.branch_on_value(test, when, target)?,
            _ => self.jumping_code(test, when, target)?,
        }
        Ok(())
    }

    pub fn branch(&mut self, condition: Condition, when: bool, target: Target) {
        self.push(Instruction::Branch { condition, when, target });
    }

    fn jumping_code(&mut self, test: ExpressionId, when: bool, target: Target) -> Outcome {
        self.nested("expressions", self.tree.span(test), |lowering| match lowering.tree[test] {
            Expression::Prefix(Prefix::Not, operand) => {
                lowering.jumping_code(operand, !when, target)
            }
            Expression::Infix(Infix::Operator(operator @ (Operator::And | Operator::Or)), ..) => {
                lowering.short_circuit(test, operator, when, target)
            }
            _ => lowering.branch_on_value(test, when, target),
        })
    }

    /// `a && b && c`, or the same with `||`.
    fn short_circuit(
        &mut self,
        test: ExpressionId,
        operator: Operator,
        when: bool,
        target: Target,
    ) -> Outcome {
        let (mut leftmost, mut operands) = (test, Vec::new());
        while let Expression::Infix(infix, left, right) = self.tree[leftmost]
            && infix == Infix::Operator(operator)
        {
            operands.push(right);
            leftmost = left;
        }
        operands.push(leftmost);
        // One operand with this outcome decides the whole test.
        let decisive = operator == Operator::Or;
        let decided = if decisive == when { target } else { self.builder.fresh_label() };
        for &operand in operands[1..].iter().rev() {
            self.jumping_code(operand, decisive, decided)?;
        }
        self.jumping_code(operands[0], when, target)?;
        if decisive != when {
            self.place(decided);
        }
        Ok(())
    }

    fn branch_on_value(&mut self, test: ExpressionId, when: bool, target: Target) -> Outcome {
        let computed = self.value(test)?;
        match computed.value {
            Rvalue::Binary(binary, left, right) if binary.operator.is_comparison() => {
                self.branch(Condition::Compare(binary, left, right), when, target);
            }
            // In the source view, even `true` is a test with two ways out.
            Rvalue::Copy(Operand::Literal(value)) if self.view.is_none() => {
                if value.is_true() == when {
                    self.jump(target, self.span);
                }
            }
            _ => {
                let operand = self.settle(computed).operand;
                self.branch(Condition::Holds(operand), when, target);
            }
        }
        Ok(())
    }

    /// The value of `&&` or `||`, as in Dragon Book section 6.6.6.
    pub fn truth_value(&mut self, test: ExpressionId) -> Outcome<Computed> {
        let truth = |is_true| move |_: &mut Self| Ok(Value::Bool(is_true).into());
        self.either(test, truth(true), truth(false))
    }

    /// `test ? first : second`.
    pub fn conditional(&mut self, [test, first, second]: [ExpressionId; 3]) -> Outcome<Computed> {
        if self.view.is_none() {
            return self.either(test, |it| it.value(first), |it| it.value(second));
        }
        // A node has no jumps inside it. `!!test * first + !test * second` has the same value.
        let test = self.operand(test)?.operand;
        let (first, second) = (self.conditional_operand(first)?, self.conditional_operand(second)?);
        let fails = self.hold(Rvalue::Unary(Unary::Not, test)).into();
        let holds = self.hold(Rvalue::Unary(Unary::Not, fails)).into();
        let [left, right] =
            [(holds, first.operand), (fails, second.operand)].map(|(factor, value)| {
                self.hold(Rvalue::Binary(Operator::Mul.into(), factor, value)).into()
            });
        let operand = self.hold(Rvalue::Binary(Operator::Add.into(), left, right)).into();
        Ok(Typed { operand, ty: first.ty.combined(Operator::Add, &second.ty) }.into())
    }

    /// An operand that is not always evaluated, in the source view.
    pub fn conditional_operand(&mut self, operand: ExpressionId) -> Outcome<Typed> {
        let assigns =
            |it: &Expression| matches!(it, Expression::Assign(..) | Expression::Increment { .. });
        if self.tree.subtree(operand).any(assigns) {
            let message = "this assignment runs only for one outcome of the test, so the \
                           statement cannot be shown as one node";
            return self.error(message, self.tree.span(operand));
        }
        self.operand(operand)
    }

    fn either(
        &mut self,
        test: ExpressionId,
        first: impl FnOnce(&mut Self) -> Outcome<Computed>,
        second: impl FnOnce(&mut Self) -> Outcome<Computed>,
    ) -> Outcome<Computed> {
        let [otherwise, end] = [(); 2].map(|()| self.builder.fresh_label());
        self.jumping_code(test, false, otherwise)?;
        let first = first(self)?;
        let result = self.temporary();
        self.assign_to(result, first.value);
        self.jump(end, self.span);
        self.place(otherwise);
        let second = second(self)?;
        self.assign_to(result, second.value);
        self.place(end);
        let operand = result.into();
        match (first.ty.as_scalar(), second.ty.as_scalar()) {
            (Some(a), Some(b)) if a != b => {
                // The result may have either type until it is converted to the common one.
                let ty =
                    if a == Scalar::Bool || b == Scalar::Bool { Scalar::Bool } else { Scalar::Int };
                let common = first.ty.combined(Operator::Add, &second.ty);
                let converted = self.convert(Typed { operand, ty: ty.into() }.into(), &common)?;
                Ok(Computed { ty: common, ..converted })
            }
            (Some(_), None) => Ok(Typed { operand, ty: second.ty }.into()),
            _ => Ok(Typed { operand, ty: first.ty }.into()),
        }
    }
}
