//! The actions of the grammar: they turn what was parsed into three-address statements.

use std::ops::Range;

use super::numbering::Draft;
use super::token::{Keyword, Spanned, Token};
use crate::ir::{
    Address, Arguments, Call, Condition, Domain, Function, Instruction, Operand, Operator, Rvalue,
    Span, Target, Unary, Variable,
};
use crate::syntax::{Diagnostic, Errors, ReadOptions, Source};

/// The value of an expression, under some number of `not`s that a jump may yet absorb.
#[derive(Clone, Copy)]
pub struct Term {
    value: Computed,
    negations: usize,
}

#[derive(Clone, Copy)]
enum Computed {
    Operand(Operand),
    /// The n-th operation of the statement.
    Result(usize),
}

/// The left-hand side of an assignment.
pub enum Place {
    Variable(Variable),
    Cell(Address),
}

pub struct Builder<'a> {
    source: &'a Source,
    options: &'a ReadOptions,
    pub(super) errors: &'a mut Errors,
    notes: &'a mut Vec<Diagnostic>,
    functions: Vec<Function>,
    /// The function being read; `main` when none is open.
    draft: Draft,
    /// `main`, while another function is open.
    outer: Option<Draft>,
    /// Whether the open function began with `{`.
    braced: bool,
    /// The statement being read.
    pub(super) span: Span,
    /// The temporary of each of its operations but the latest.
    results: Vec<Variable>,
    /// The latest operation. It gets a temporary only if it is not the statement's last.
    latest: Option<Rvalue>,
}

impl Term {
    pub fn of(operand: Operand) -> Self {
        Self { value: Computed::Operand(operand), negations: 0 }
    }

    pub fn negated(self) -> Self {
        Self { negations: self.negations + 1, ..self }
    }
}

/// The structure of the file.
impl<'a> Builder<'a> {
    pub(super) fn new(
        source: &'a Source,
        options: &'a ReadOptions,
        errors: &'a mut Errors,
        notes: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let span = source.span(0..0);
        let (functions, results, draft) = (Vec::new(), Vec::new(), Draft::new("main", span));
        let (outer, braced, latest) = (None, false, None);
        Self {
            source,
            options,
            errors,
            notes,
            functions,
            draft,
            outer,
            braced,
            span,
            results,
            latest,
        }
    }

    pub(super) fn mark(&mut self, label: &str, range: Range<usize>) {
        let span = self.source.span(range);
        if label == "main" && self.is_after_function(span) {
            self.end_without_brace();
        }
        self.draft.mark(label, span, self.errors);
    }

    pub(super) fn begin_statement(&mut self, range: Range<usize>) {
        (self.span, self.latest) = (self.source.span(range), None);
        self.results.clear();
        if self.is_after_function(self.span) && !self.draft.listing.is_marked() {
            self.end_without_brace();
        }
    }

    /// Whether `span` follows a `return` of a function without braces, and is indented less than
    /// that function's statements.
    fn is_after_function(&self, span: Span) -> bool {
        let column = |span: Span| span.start as usize - self.source.line(span.line).start;
        let statements = &self.draft.listing.statements;
        self.outer.is_some()
            && !self.braced
            && statements.last().is_some_and(|it| matches!(it.instruction, Instruction::Return(_)))
            && column(span) <= column(self.draft.listing.function.span)
            && column(span) < column(statements[0].span)
            && statements[0].span.line > self.draft.listing.function.span.line
    }

    /// Stands in for a faulty statement, so that one fault gives one error.
    pub(super) fn skip_statement(&mut self, tokens: &[Spanned<'_>]) {
        match tokens {
            [(_, Token::Keyword(Keyword::Function), _), ..] => {
                self.open_function(&self.span.start.to_string(), &[]);
            }
            _ => self.emit(Instruction::Nop),
        }
    }

    pub fn open_function(&mut self, name: &str, parameters: &[&str]) {
        self.end_without_brace();
        self.outer = Some(std::mem::replace(&mut self.draft, Draft::new(name, self.span)));
        for parameter in parameters {
            self.draft.listing.add_parameter(parameter, None, self.errors);
        }
    }

    pub fn open_brace(&mut self) {
        if self.outer.is_none() || self.braced || !self.draft.listing.statements.is_empty() {
            self.fault("`{` belongs only after the heading of a function");
        }
        self.braced = self.outer.is_some();
    }

    pub fn close_brace(&mut self) {
        if !std::mem::take(&mut self.braced) {
            self.fault("this `}` closes nothing");
        }
        self.end_without_brace();
    }

    /// A function without braces runs to the next heading, or until its indentation ends.
    fn end_without_brace(&mut self) {
        let Some(outer) = self.outer.take() else { return };
        let draft = std::mem::replace(&mut self.draft, outer);
        if std::mem::take(&mut self.braced) {
            let error = Diagnostic::error("this function has no closing `}`");
            self.errors.add(error.at(draft.listing.function.span));
        }
        self.functions.push(draft.finish(self.options, self.errors, self.notes));
    }

    pub(super) fn finish(mut self) -> Vec<Function> {
        self.end_without_brace();
        let listing = &mut self.draft.listing;
        if let Some(first) = listing.statements.first() {
            listing.function.span = first.span;
        }
        if !listing.statements.is_empty() || self.functions.is_empty() {
            let start = listing.function.span.start;
            let position = self.functions.partition_point(|it| it.span.start < start);
            self.functions
                .insert(position, self.draft.finish(self.options, self.errors, self.notes));
        }
        self.functions
    }

    fn fault(&mut self, message: &str) {
        self.errors.add(Diagnostic::error(message).at(self.span));
    }
}

/// Statements.
impl Builder<'_> {
    pub fn emit(&mut self, instruction: Instruction) {
        self.draft.push_written(instruction, self.span);
    }

    pub fn assign(&mut self, place: Place, value: Term) {
        let instruction = match place {
            Place::Variable(target) => {
                Instruction::Assign { target, ty: None, value: self.rvalue(value) }
            }
            Place::Cell(address) => Instruction::Store(address, self.operand(value)),
        };
        self.emit(instruction);
    }

    pub fn read(&mut self, places: Vec<Place>) {
        for place in places {
            let value = self.compute(Rvalue::Read);
            self.assign(place, value);
        }
    }

    pub fn target(&mut self, label: String, range: Range<usize>) -> Target {
        self.draft.listing.mention(label, self.source.span(range))
    }

    pub fn goto(&mut self, targets: Vec<Target>) {
        self.emit(match targets[..] {
            [only] => Instruction::Goto(only),
            _ => Instruction::Choose(targets),
        });
    }

    pub fn branch(
        &mut self,
        when: bool,
        test: Option<Term>,
        target: Target,
        otherwise: Option<Target>,
    ) {
        let when = when ^ test.is_some_and(|term| term.negations % 2 == 1);
        let condition = test.map_or(Condition::Unknown, |term| {
            let term = Term { negations: 0, ..term };
            match self.take_latest(term, |operator| operator.is_comparison()) {
                Some((operator, left, right)) => {
                    Condition::Compare(operator.on(Domain::Any), left, right)
                }
                None => Condition::Holds(self.operand(term)),
            }
        });
        self.emit(Instruction::Branch { condition, when, target });
        if let Some(target) = otherwise {
            self.draft.push_implied(Instruction::Goto(target), self.span);
        }
    }

    pub fn call(&mut self, callee: &str, arguments: Arguments) -> Box<Call> {
        Box::new(Call { callee: callee.into(), arguments })
    }

    /// With no count, a call takes every `param` since the call before.
    pub fn counted_call(&mut self, callee: &str, count: Option<i64>) -> Box<Call> {
        let waiting = self.draft.waiting_params;
        let count = count.map_or(Ok(waiting), usize::try_from).unwrap_or_else(|_| {
            self.fault("a call cannot have a negative number of arguments");
            0
        });
        self.draft.waiting_params = waiting.saturating_sub(count);
        self.call(
            callee,
            if count == 0 { Arguments::Listed(vec![]) } else { Arguments::Passed(count) },
        )
    }
}

/// Expressions.
impl Builder<'_> {
    pub fn variable(&mut self, name: &str) -> Variable {
        self.draft.listing.function.variables.intern(name)
    }

    pub fn compute(&mut self, value: Rvalue) -> Term {
        self.settle();
        self.latest = Some(value);
        Term { value: Computed::Result(self.results.len()), negations: 0 }
    }

    pub fn binary(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        let (left, right) = (self.operand(left), self.operand(right));
        self.compute(Rvalue::Binary(operator.on(Domain::Any), left, right))
    }

    pub fn address_of(&mut self, name: &str) -> Term {
        let variable = self.variable(name);
        self.compute(Rvalue::AddressOf(variable))
    }

    pub fn indexed(&mut self, base: Term, index: Term) -> Address {
        let base = self.operand(base);
        Address { base: self.base(base), index: Some(self.operand(index)) }
    }

    /// `*(p + 4)` is `p[4]`.
    pub fn pointed_to(&mut self, pointer: Term) -> Address {
        let (base, index) = match self.take_latest(pointer, |operator| operator == Operator::Add) {
            Some((_, index @ Operand::Literal(_), base) | (_, base, index)) => (base, Some(index)),
            None => (self.operand(pointer), None),
        };
        Address { base: self.base(base), index }
    }

    fn base(&mut self, operand: Operand) -> Variable {
        operand.variable().unwrap_or_else(|| {
            self.fault("only a variable can be a pointer, not a number");
            self.variable("")
        })
    }

    pub fn operand(&mut self, term: Term) -> Operand {
        let mut operand = match term.value {
            Computed::Operand(operand) => operand,
            Computed::Result(n) => {
                self.settle();
                self.results[n].into()
            }
        };
        for _ in 0..term.negations {
            self.settle();
            operand = self.draft.temporary(Rvalue::Unary(Unary::Not, operand), self.span).into();
        }
        operand
    }

    /// The term as the right-hand side of the statement itself.
    fn rvalue(&mut self, term: Term) -> Rvalue {
        if let Some(negations) = term.negations.checked_sub(1) {
            return Rvalue::Unary(Unary::Not, self.operand(Term { negations, ..term }));
        }
        let latest = self.is_latest(term).then(|| self.latest.take()).flatten();
        latest.unwrap_or_else(|| Rvalue::Copy(self.operand(term)))
    }

    fn is_latest(&self, term: Term) -> bool {
        term.negations == 0 && matches!(term.value, Computed::Result(n) if n == self.results.len())
    }

    /// The parts of `term`, if it is the latest operation and its operator is `wanted`.
    fn take_latest(
        &mut self,
        term: Term,
        wanted: fn(Operator) -> bool,
    ) -> Option<(Operator, Operand, Operand)> {
        let Some(Rvalue::Binary(binary, left, right)) = self.latest else { return None };
        (self.is_latest(term) && wanted(binary.operator)).then(|| {
            self.latest = None;
            (binary.operator, left, right)
        })
    }

    /// Gives the latest operation a temporary.
    fn settle(&mut self) {
        if let Some(value) = self.latest.take() {
            self.results.push(self.draft.temporary(value, self.span));
        }
    }
}
