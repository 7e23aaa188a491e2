//! Collects what only the source view has: the texts of the nodes, their labels, and the subexpressions.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::ir::{
    Function, FunctionBuilder, Operand, Operator, Role, Rvalue, SourceView, Span, Temporary,
    Variable,
};
use crate::limits::SOURCE_BYTES;
use crate::syntax::structured::labels::Label;
use crate::syntax::structured::phrases::Outcome;
use crate::syntax::{Diagnostic, tac};

/// How tightly the outermost operator of an expression binds.
type Precedence = u8;
/// A sign binds less tightly than a power: `-x ** 2` is `-(x ** 2)`.
pub(super) const PREFIX: Precedence = 12;
const POWER: Precedence = 13;
pub(super) const ATOM: Precedence = 14;

/// How an operation is written, in terms of its operands.
#[derive(Clone)]
pub(super) struct Spelling {
    /// `None` for a conversion, which is written as its operand alone.
    precedence: Option<Precedence>,
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy)]
enum Piece {
    Sign(&'static str),
    /// It needs parentheses if it binds less tightly than this.
    Operand(Operand, Precedence),
}

impl Spelling {
    pub fn new(precedence: Precedence) -> Self {
        Self { precedence: Some(precedence), pieces: Vec::new() }
    }

    pub fn same_as(operand: Operand) -> Self {
        Self { precedence: None, pieces: vec![Piece::Operand(operand, 0)] }
    }

    pub fn binary(left: Operand, operator: Operator, sign: &'static str, right: Operand) -> Self {
        let own = if operator == Operator::Pow { POWER } else { tac::precedence(operator) };
        // A power groups to the right, and the other operators to the left.
        let (of_left, of_right) =
            if operator == Operator::Pow { (ATOM, PREFIX) } else { (own, own + 1) };
        Self::new(own)
            .operand(left, of_left)
            .sign(" ")
            .sign(sign)
            .sign(" ")
            .operand(right, of_right)
    }

    pub fn sign(mut self, sign: &'static str) -> Self {
        self.pieces.push(Piece::Sign(sign));
        self
    }

    pub fn operand(mut self, operand: Operand, weakest: Precedence) -> Self {
        self.pieces.push(Piece::Operand(operand, weakest));
        self
    }

    pub fn after_prefix(mut self, sign: &'static str) -> Self {
        self.pieces.insert(0, Piece::Sign(sign));
        Self { precedence: Some(PREFIX), ..self }
    }
}

#[derive(Default)]
pub(super) struct ViewBuilder {
    view: SourceView,
    /// The text of each variable and subexpression, with the fewest parentheses.
    texts: FxHashMap<Variable, (String, Precedence)>,
    /// Equal subexpressions share a temporary, which makes those that contain them equal too.
    holders: FxHashMap<(Rvalue, Role), Variable>,
    text_bytes: usize,
}

impl ViewBuilder {
    pub fn add_node(&mut self, span: Span, text: String) {
        self.view.texts.insert(span.start, text);
    }

    pub fn add_variable(&mut self, variable: Variable, name: &str) {
        self.texts.insert(variable, (name.into(), ATOM));
    }

    /// A new temporary for a value that is no fact.
    pub fn result(&mut self, builder: &mut FunctionBuilder) -> Variable {
        let variable = builder.variable(&format!("(result {})", self.view.temporaries.len() + 1));
        self.view.temporaries.insert(variable, Temporary::Result);
        variable
    }

    /// The temporary for `value`, in the statement at `span`.
    pub fn subexpression(
        &mut self,
        builder: &mut FunctionBuilder,
        value: &Rvalue,
        role: Role,
        spelling: &Spelling,
        span: Span,
    ) -> Outcome<Variable> {
        // An expression that contains a call or an input has a new value each time.
        let is_result =
            |read: &Variable| matches!(self.view.temporaries.get(read), Some(Temporary::Result));
        if value.reads().iter().any(is_result) {
            return Ok(self.result(builder));
        }
        if let Some(&holder) = self.holders.get(&(value.clone(), role)) {
            return Ok(holder);
        }
        let (text, precedence) = self.write(spelling);
        self.text_bytes += text.len();
        if self.text_bytes > SOURCE_BYTES {
            let message = format!(
                "the texts of the subexpressions exceed the limit of {} MiB",
                SOURCE_BYTES >> 20
            );
            return Err(Diagnostic::error(message).at(span).into());
        }
        let holder = match role {
            Role::Other => self.result(builder),
            _ => builder.variable(&format!("({text})")),
        };
        self.view.temporaries.insert(holder, Temporary::Subexpression(role, value.clone()));
        self.texts.insert(holder, (text, precedence));
        self.holders.insert((value.clone(), role), holder);
        Ok(holder)
    }

    fn write(&self, spelling: &Spelling) -> (String, Precedence) {
        let (mut text, mut last) = (String::new(), ATOM);
        for &piece in &spelling.pieces {
            match piece {
                Piece::Sign(sign) => text += sign,
                Piece::Operand(operand, weakest) => {
                    let (own, precedence) = self.text_of(operand);
                    text += &if precedence < weakest { format!("({own})") } else { own };
                    last = precedence;
                }
            }
        }
        (text, spelling.precedence.unwrap_or(last))
    }

    fn text_of(&self, operand: Operand) -> (String, Precedence) {
        match operand {
            Operand::Variable(variable) => {
                self.texts.get(&variable).cloned().unwrap_or(("?".into(), ATOM))
            }
            Operand::Literal(value) => {
                let text = tac::literal(value);
                let precedence = if text.starts_with('-') { PREFIX } else { ATOM };
                (text, precedence)
            }
        }
    }

    /// Gives each node of `lowered` a block, and its label.
    pub fn finish(self, lowered: &Function, labels: &[Label]) -> Outcome<Function> {
        let mut function = lowered.per_statement();
        function.remove_jumps().map_err(|span| {
            Diagnostic::error("this loop has no statement and no test, so it has no node").at(span)
        })?;
        let mut starts = Vec::from_iter(function.blocks.iter().map(|block| block.span.start));
        starts.sort_unstable();
        let (mut taken, mut latest) = (FxHashMap::default(), None);
        for start in starts {
            let begun = &labels[..labels.partition_point(|label| label.span.start <= start)];
            let Some(label) = begun.last().filter(|label| start < label.span.end) else { continue };
            if latest.replace(label.span) == Some(label.span) {
                continue;
            }
            if let Some(first) = taken.insert(label.number, label.span) {
                let message =
                    format!("the label {} is also used in line {}", label.number, first.line);
                return Err(Diagnostic::error(message).at(label.span).into());
            }
            function.numbers.push((start, label.number));
        }
        function.source_view = Some(Arc::new(self.view));
        Ok(function)
    }
}
