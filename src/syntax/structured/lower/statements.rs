//! Lowers statements. As in Dragon Book section 6.6.3, each statement inherits `next`, the label of
//! what runs after it. Its code jumps there or runs off its own end, so no jump leads to another.

use super::Lowering;
use crate::ir::{Instruction, Span, Target, numbered};
use crate::syntax::structured::phrases::Outcome;
use crate::syntax::structured::tree::{Expression, ExpressionId, Name, Statement, StatementId};
use crate::syntax::{Diagnostic, clipped};

impl Lowering<'_> {
    /// A body is a scope.
    pub fn body(&mut self, body: &[StatementId], next: Target) -> Outcome {
        let Some((&last, others)) = body.split_last() else { return Ok(()) };
        self.scopes.enter();
        self.nested("statements", self.tree.statements[body[0]].1, |lowering| {
            others.iter().try_for_each(|&id| lowering.statement_then_continue(id))?;
            lowering.statement(last, next)
        })?;
        self.scopes.leave();
        Ok(())
    }

    /// Lowers a statement after which the code that follows it runs.
    pub fn statement_then_continue(&mut self, id: StatementId) -> Outcome {
        if !matches!(self.tree[id], Statement::Block(_) | Statement::If { .. } | Statement::Loop(_))
        {
            return self.statement(id, Target::Exit);
        }
        let next = self.builder.fresh_label();
        self.statement(id, next)?;
        self.place(next);
        Ok(())
    }

    fn statement(&mut self, id: StatementId, next: Target) -> Outcome {
        let span = self.tree.statements[id].1;
        match &self.tree[id] {
            Statement::Block(body) => self.body(body, next),
            Statement::If { .. } => self.if_chain(id, next),
            Statement::Loop(it) => self.a_loop(it, span, next),
            &Statement::Label(name) => self.label(name, span),
            simple => {
                self.simple_statement(simple, span)?;
                self.tag = None;
                Ok(())
            }
        }
    }

    fn simple_statement(&mut self, statement: &Statement, span: Span) -> Outcome {
        match statement {
            Statement::Effects(all) => {
                for &effect in all {
                    self.begin_node(self.tree.span(effect));
                    self.effect(effect)?;
                }
            }
            Statement::Declare(all) => all.iter().try_for_each(|it| self.declaration(it))?,
            Statement::Break | Statement::Continue => {
                let Some(&(again, after)) = self.exits.last() else {
                    return self
                        .error(format!("this `{}` is not inside a loop", self.text(span)), span);
                };
                self.jump(if matches!(statement, Statement::Break) { after } else { again }, span);
            }
            &Statement::Goto(name) => {
                self.gotos.push((name, span));
                let target = self.builder.label(self.tree.spelling(name));
                self.jump(target, span);
            }
            _ => {
                self.begin_node(span);
                self.node(statement)?;
            }
        }
        Ok(())
    }

    /// A statement that is exactly one node.
    fn node(&mut self, statement: &Statement) -> Outcome {
        match *statement {
            Statement::Call(call) => match self.tree[call] {
                Expression::Name(name) => self.call_for_effect(name, &[], self.tree.span(call))?,
                _ => self.effect(call)?,
            },
            Statement::Read(ref targets) => self.read(targets)?,
            Statement::Output(output, ref items) => self.output(output, items)?,
            Statement::Return(None) => self.push(Instruction::Return(None)),
            Statement::Return(Some(value)) => {
                let result = self.converted_operand(value, &self.result.clone())?;
                self.push(Instruction::Return(Some(result)));
            }
            _ => self.push(Instruction::Nop),
        }
        Ok(())
    }

    /// An expression whose value is not used.
    fn effect(&mut self, expression: ExpressionId) -> Outcome {
        let span = self.tree.span(expression);
        match self.tree[expression] {
            Expression::Assign(target, operator, value) => self.assign(target, operator, value),
            Expression::Increment { target, operator, .. } => {
                let place = self.place_of(target)?;
                self.increment(&place, operator)
            }
            Expression::Call(name, ref arguments) => self.call_for_effect(name, arguments, span),
            Expression::Name(name) if self.is_function(name) => {
                self.call_for_effect(name, &[], span)
            }
            _ => {
                let text = self.text(span);
                let error = Diagnostic::error(format!("`{}` is not a statement", clipped(&text)));
                Err(error.at(span).help("a statement must assign, call, read or print").into())
            }
        }
    }

    /// An `if`, with all its `else if` arms. They do not count as nesting.
    fn if_chain(&mut self, first: StatementId, next: Target) -> Outcome {
        let mut rest = std::slice::from_ref(&first);
        while let &[only] = rest
            && let &Statement::If { test, ref then, ref otherwise } = &self.tree[only]
        {
            let Some(otherwise) = otherwise else {
                self.test(test, false, next)?;
                return self.body(then, next);
            };
            let second_arm = self.builder.fresh_label();
            self.test(test, false, second_arm)?;
            self.body(then, next)?;
            self.jump(next, self.tree.span(test));
            self.place(second_arm);
            rest = otherwise;
        }
        self.body(rest, next)
    }

    /// A label for `goto`, or else a tag such as `d7:`, which names a definition.
    fn label(&mut self, name: Name, span: Span) -> Outcome {
        let spelling = self.tree.spelling(name);
        if let Some(first) = self.labels.insert(name, span) {
            let error =
                Diagnostic::error(format!("the label `{}` is defined twice", clipped(spelling)));
            return Err(error.at(span).also(first, "first defined here").into());
        }
        if self.program.mentions.jumped_to.contains(&name) {
            let label = self.builder.label(spelling);
            self.place(label);
            self.falls_through = true;
        } else {
            self.tag = numbered('d', spelling).or(numbered('D', spelling));
        }
        Ok(())
    }
}
