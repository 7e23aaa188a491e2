//! The actions of the grammar: they turn each statement that is parsed into items.

use std::borrow::Cow;
use std::ops::Range;

use super::item::{Declaration, DeclaredGlobal, Entry, Item, Items, Role, Style};
use super::term::{Operations, Term};
use crate::ir::{
    Address, Arguments, BlockId, Call, Instruction, Operand, Rvalue, Span, Target, Variable,
};
use crate::syntax::globals::Shape;

/// The left-hand side of an assignment.
pub enum Place {
    Variable(Variable),
    Cell(Address),
}

pub struct Declared<'s> {
    pub name: &'s str,
    pub shape: Shape,
    /// The last word of its type.
    pub type_name: Option<&'s str>,
}

impl<'s> Declared<'s> {
    pub fn named(name: &'s str) -> Self {
        Self { name, shape: Shape::Plain, type_name: None }
    }
}

#[derive(Default)]
pub struct Builder<'s> {
    pub(super) items: Items<'s>,
    /// The statement being read.
    pub(super) span: Span,
    /// Whether it is in the grammar's own words, and no rule has rewritten it.
    pub(super) is_as_written: bool,
    pub(super) operations: Operations,
    /// What the actions have found wrong with it.
    pub(super) fault: Option<&'static str>,
    /// Whether the next item begins a row.
    begins_row: bool,
    /// Whether the latest call has no count.
    is_uncounted: bool,
    /// How many mentions belong to items already.
    claimed: u32,
}

/// The builder before a statement, to go back to if that cannot be read.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    items: usize,
    targets: usize,
    mentions: u32,
    begins_row: bool,
}

impl<'s> Builder<'s> {
    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            items: self.items.list.len(),
            targets: self.items.targets.len(),
            mentions: self.claimed,
            begins_row: self.begins_row,
        }
    }

    pub(super) fn go_back(&mut self, to: Checkpoint) {
        self.items.list.truncate(to.items);
        self.items.targets.truncate(to.targets);
        while self.items.declarations.pop_if(|declared| declared.position >= to.items).is_some() {}
        self.items.mentions.truncate(to.mentions as usize);
        self.claimed = to.mentions;
        self.begins_row = to.begins_row;
        self.is_uncounted = false;
    }

    /// Whether the latest line has left a statement.
    pub(super) fn has_code_on_line(&self) -> bool {
        self.items.list.iter().rev().take(2).any(|item| item.instruction().is_some())
    }

    pub(super) fn begin_row(&mut self) {
        self.begins_row = true;
    }

    pub(super) fn mark(&mut self, label: &'s str, range: Range<usize>) {
        let span = self.part(range);
        let mentions = self.claimed..self.claimed;
        self.items.list.push(Item { entry: Entry::Mark(label), span, mentions, begins_row: false });
    }

    /// A part of the statement, which is all on one line.
    pub(super) fn part(&self, range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32, line: self.span.line }
    }

    pub fn push(&mut self, entry: Entry<'s>) {
        let mentions = self.claimed..self.items.mentions.len() as u32;
        self.claimed = mentions.end;
        let is_brace = matches!(entry, Entry::OpenBrace | Entry::CloseBrace);
        let begins_row = std::mem::take(&mut self.begins_row) && !is_brace;
        self.items.list.push(Item { entry, span: self.span, mentions, begins_row });
    }

    pub(super) fn refuse(&mut self, message: &'static str) {
        self.fault.get_or_insert(message);
    }

    /// Whether a line so far has had a variable of this name.
    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.items.variables.contains_key(name)
    }

    pub fn variable(&mut self, name: &'s str) -> Variable {
        let Items { names, variables, .. } = &mut self.items;
        let variable = *variables.entry(name).or_insert_with(|| names.push(Some(name)));
        self.items.mentions.push(variable);
        variable
    }

    /// Assigns `value` to a new variable, which is named once the author's names are all known.
    pub(super) fn temporary(&mut self, value: Rvalue) -> Variable {
        let target = self.items.names.push(None);
        self.items.mentions.push(target);
        self.emit_as(Instruction::Assign { target, ty: None, value }, Role::Temporary);
        target
    }
}

/// Headings and declarations.
impl<'s> Builder<'s> {
    pub fn heading(&mut self, name: &'s str, parameters: Option<Vec<Declared<'s>>>) {
        let style =
            if self.is_as_written && parameters.is_some() { Style::Own } else { Style::Other };
        let parameters = self.declared(parameters.unwrap_or_default());
        self.push(Entry::heading(name, parameters, style));
    }

    pub fn begin_function(&mut self, parameters: Option<Vec<Declared<'s>>>) {
        let parameters = self.declared(parameters.unwrap_or_default());
        self.push(Entry::Begin(parameters));
    }

    pub fn formals(&mut self, formals: Vec<Declared<'s>>) {
        let formals = self.declared(formals);
        self.push(Entry::Formals(formals));
    }

    pub fn declare(&mut self, mut declared: Vec<Declared<'s>>) {
        let position = self.items.list.len();
        let listed = declared.iter().map(|it| Declaration {
            name: it.name,
            type_name: it.type_name,
            position,
        });
        self.items.declarations.extend(listed);
        declared.retain(|it| it.shape == Shape::Array);
        let arrays = self.declared(declared);
        self.push(Entry::Arrays(arrays));
    }

    pub fn global(&mut self, declared: Vec<Declared<'s>>) {
        for Declared { name, shape, .. } in declared {
            let (variable, position) = (self.variable(name), self.items.list.len());
            self.items.globals.push(DeclaredGlobal { variable, shape, position });
        }
        self.begins_row = false;
        self.push(Entry::Global);
    }

    fn declared(&mut self, list: Vec<Declared<'s>>) -> Vec<Variable> {
        list.into_iter().map(|declared| self.variable(declared.name)).collect()
    }
}

/// Statements.
impl<'s> Builder<'s> {
    pub fn emit(&mut self, instruction: Instruction) {
        self.emit_as(instruction, Role::Plain);
    }

    fn emit_as(&mut self, instruction: Instruction, mut role: Role) {
        if self.is_uncounted && instruction.call().is_some() {
            self.is_uncounted = false;
            role = Role::Uncounted;
        }
        self.push(Entry::Statement(instruction, role));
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
        for (position, place) in places.into_iter().enumerate() {
            self.begins_row |= position > 0;
            let value = self.compute(Rvalue::Read);
            self.assign(place, value);
        }
    }

    pub fn target(&mut self, label: Cow<'s, str>, range: Range<usize>) -> Target {
        self.items.targets.push((label, self.part(range)));
        Target::Block(BlockId::new(self.items.targets.len() - 1))
    }

    pub fn branch(
        &mut self,
        when: bool,
        test: Option<Term>,
        target: Target,
        otherwise: Option<Target>,
    ) {
        let (condition, is_negated) = self.condition(test);
        let branch = Instruction::Branch { condition, when: when ^ is_negated, target };
        self.emit_as(branch, otherwise.map_or(Role::Plain, Role::TwoWay));
    }

    /// `else goto L` on a line of its own. If the line has a number, it is a statement too.
    pub fn otherwise(&mut self, target: Target) {
        let entries = self.items.list.iter_mut().rev().map(|item| &mut item.entry);
        let mut earlier = entries.take(4).filter(|entry| !matches!(entry, Entry::Gone));
        match (earlier.next(), earlier.next()) {
            (Some(Entry::Statement(Instruction::Branch { .. }, role @ Role::Plain)), _) => {
                *role = Role::TwoWay(target);
                self.push(Entry::Gone);
            }
            (Some(Entry::Mark(_)), Some(Entry::Statement(Instruction::Branch { .. }, _))) => {
                self.emit(Instruction::Goto(target));
            }
            _ => self.refuse("this `else` does not follow an `if … goto`"),
        }
    }

    pub fn param(&mut self, operand: Operand) {
        let is_named = operand.variable().is_some_and(|it| self.items.names[it].is_some());
        let role = if is_named { Role::MaybeFormal } else { Role::Plain };
        self.emit_as(Instruction::Param(operand), role);
    }

    pub fn result(&mut self, name: &'s str) {
        let variable = self.variable(name);
        self.push(Entry::Result(variable));
    }

    pub fn call(&mut self, callee: &str, arguments: Arguments) -> Box<Call> {
        self.is_uncounted = false;
        Box::new(Call { callee: callee.into(), arguments })
    }

    pub fn call_statement(&mut self, call: Box<Call>) {
        self.emit_as(Instruction::Call(call), Role::MaybeHeading);
    }

    pub fn counted_call(&mut self, callee: &str, count: Option<i64>) -> Box<Call> {
        let arguments = match count.map_or(Ok(0), usize::try_from) {
            Ok(count @ 1..) => Arguments::Passed(count),
            Ok(0) => Arguments::Listed(Vec::new()),
            Err(_) => {
                self.refuse("a call cannot have a negative number of arguments");
                Arguments::Listed(Vec::new())
            }
        };
        let call = self.call(callee, arguments);
        self.is_uncounted = count.is_none();
        call
    }
}
