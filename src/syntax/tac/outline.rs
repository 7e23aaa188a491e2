//! Cuts a file's items into functions. What stands outside them all is `main`.

use std::ops::Range;

use super::headings;
use super::item::{Entry, Items, Style};
use crate::ir::{Instruction, Span, Variable};
use crate::syntax::{Diagnostic, Errors, Source, clipped};

/// What the code outside the functions is called where it cannot be a part of `main`.
const START: &str = "_start";

/// The items of one function.
pub(super) struct Unit {
    pub name: String,
    pub span: Span,
    /// That of its heading, if it has one.
    pub style: Option<Style>,
    pub parameters: Vec<Variable>,
    ranges: Vec<Range<usize>>,
    /// The positions of its first and its latest statement.
    statements: Option<(usize, usize)>,
    is_braced: bool,
}

impl Unit {
    fn new(name: &str, span: Span, style: Option<Style>) -> Self {
        Self {
            name: name.into(),
            span,
            style,
            parameters: Vec::new(),
            ranges: Vec::new(),
            statements: None,
            is_braced: false,
        }
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        self.ranges.iter().flat_map(Range::clone)
    }

    fn add(&mut self, position: usize) {
        match self.ranges.last_mut() {
            Some(last) if last.end == position => last.end += 1,
            _ => self.ranges.push(position..position + 1),
        }
    }

    fn calls_main(&self, items: &Items<'_>) -> bool {
        let mut calls = self.positions().filter_map(|at| items.list[at].instruction()?.call());
        calls.any(|call| call.callee == "main")
    }
}

/// `resume` is where `main` goes on, if only that says where a function ends.
pub(super) fn cut(
    source: &Source,
    items: &mut Items<'_>,
    resume: Option<usize>,
    errors: &mut Errors,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Unit> {
    notes.extend(unwrap_file(items));
    let ends = items.list.iter().filter(|item| matches!(item.entry, Entry::End(_))).count();
    let mut outline = Outline {
        source,
        can_nest: ends > 0 && ends == items.headings().count(),
        enclosed: headings::enclosed(items),
        items,
        errors,
        notes,
        outside: Unit::new("main", source.span(0..0), None),
        open: Vec::new(),
        closed: Vec::new(),
    };
    for position in 0..outline.items.list.len() {
        if Some(position) == resume || outline.is_outdented(position) {
            outline.close();
        }
        outline.item(position);
    }
    outline.finish()
}

/// Takes off a pair of braces round the whole file.
fn unwrap_file(items: &mut Items<'_>) -> Option<Diagnostic> {
    let first = items.list.iter().position(|item| !item.is_blank())?;
    let last = items.previous(items.list.len())?;
    let ends = (&items.list[first].entry, &items.list[last].entry);
    matches!(ends, (Entry::OpenBrace, Entry::CloseBrace)).then(|| {
        items.list[first].entry = Entry::Gone;
        items.list[last].entry = Entry::Gone;
        Diagnostic::note("the braces around the whole file were skipped").at(items.list[first].span)
    })
}

struct Outline<'a, 's> {
    source: &'a Source,
    items: &'a mut Items<'s>,
    errors: &'a mut Errors,
    notes: &'a mut Vec<Diagnostic>,
    /// Whether every function has a written end, so that one may stand inside another.
    can_nest: bool,
    enclosed: Vec<bool>,
    outside: Unit,
    open: Vec<Unit>,
    closed: Vec<Unit>,
}

impl Outline<'_, '_> {
    fn current(&mut self) -> &mut Unit {
        self.open.last_mut().unwrap_or(&mut self.outside)
    }

    fn fault(&mut self, position: usize, message: impl Into<String>) {
        self.errors.add(Diagnostic::error(message).at(self.items.list[position].span));
    }

    fn item(&mut self, position: usize) {
        match self.items.list[position].entry {
            Entry::Heading(_) => self.heading(position),
            Entry::OpenBrace => match self.open.last_mut() {
                Some(unit) if !unit.is_braced && unit.statements.is_none() => unit.is_braced = true,
                _ => self.fault(position, "`{` belongs only after the heading of a function"),
            },
            Entry::CloseBrace => {
                if !std::mem::take(&mut self.current().is_braced) {
                    self.fault(position, "this `}` closes nothing");
                }
                return self.close();
            }
            Entry::Global
                if self.open.last().is_some_and(|unit| unit.is_braced)
                    || self.enclosed[position] =>
            {
                self.fault(position, "`global` belongs outside the functions");
            }
            Entry::End(name) => return self.end(position, name),
            Entry::Statement(..) => {
                self.current().statements.get_or_insert((position, position)).1 = position;
            }
            _ => {}
        }
        self.current().add(position);
    }

    /// Whether the item follows a `return` of a function that has no written end, and is indented
    /// less than that function's statements.
    fn is_outdented(&self, position: usize) -> bool {
        let Some(unit @ Unit { statements: Some((first, latest)), .. }) = self.open.last() else {
            return false;
        };
        let list = &self.items.list;
        let column = |span| self.source.column(span);
        let item = &list[position];
        !self.enclosed[position]
            && list[*latest].is_return()
            && (item.instruction().is_some()
                && position <= latest + 2
                && !matches!(list[position - 1].entry, Entry::Mark(_)))
            && column(item.span) <= column(unit.span)
            && column(item.span) < column(list[*first].span)
            && list[*first].span.line > unit.span.line
    }

    fn heading(&mut self, position: usize) {
        let item = &self.items.list[position];
        let Entry::Heading(heading) = &item.entry else { return };
        let mut unit = Unit::new(&heading.name, item.span, Some(heading.style));
        unit.parameters.clone_from(&heading.parameters);
        let is_label = heading.style == Style::Label;
        if unit.name != "main" && heading.style != Style::Own {
            unit.ranges.extend(self.take_number(position));
        }
        if !self.can_nest {
            self.close();
        }
        if unit.name != "main" {
            return self.open.push(unit);
        }
        let runs_on = self.run_into_main(is_label, unit.span);
        if is_label {
            self.items.list[position].entry = Entry::Mark("main");
            return;
        }
        if runs_on {
            let outside = self.take_outside();
            unit.ranges = outside.ranges;
        } else if unit.style != Some(Style::Own) {
            unit.ranges.extend(self.take_number(position));
        }
        self.open.push(unit);
    }

    /// The number on a heading's line belongs to the function that it begins.
    fn take_number(&mut self, heading: usize) -> Option<Range<usize>> {
        let list = &self.items.list;
        let is_own =
            |&at: &usize| list[at].is_blank() && list[at].span.line == list[heading].span.line;
        let start = (0..heading).rev().take_while(is_own).last()?;
        let ranges = &mut self.open.last_mut().unwrap_or(&mut self.outside).ranges;
        let last = ranges.last_mut().filter(|last| last.start <= start && last.end == heading)?;
        last.end = start;
        Some(start..heading)
    }

    fn take_outside(&mut self) -> Unit {
        std::mem::replace(&mut self.outside, Unit::new("main", self.source.span(0..0), None))
    }

    /// Whether there is code before `main` that runs on into it. If it does not, it is set apart.
    fn run_into_main(&mut self, is_label: bool, main: Span) -> bool {
        let Some((first, last)) = self.outside.statements else { return false };
        if self.items.list[last].is_return() || self.outside.calls_main(self.items) {
            self.set_outside_apart();
            return false;
        }
        if !is_label {
            if self.items.jumps(last).eq(["main"]) {
                self.items.list[last].entry = Entry::Gone;
            }
            let note =
                Diagnostic::note("the code outside the functions is put at the start of `main`");
            self.notes.push(note.at(self.items.list[first].span).also(main, "`main` begins here"));
        }
        true
    }

    fn set_outside_apart(&mut self) {
        let mut unit = self.take_outside();
        let Some((first, _)) = unit.statements else { return };
        unit.name = START.into();
        unit.span = self.items.list[first].span;
        let message = format!(
            "the code outside the functions becomes a function called `{START}`; a run begins at \
             `main`"
        );
        self.notes.push(Diagnostic::note(message).at(unit.span));
        self.closed.push(unit);
    }

    fn end(&mut self, position: usize, name: Option<&str>) {
        self.current().add(position);
        let current = self.current().name.clone();
        if let Some(name) = name.filter(|&name| name != current) {
            let (name, current) = (clipped(name), clipped(&current));
            return self.fault(
                position,
                format!("this line ends `{name}`, but the current function is `{current}`"),
            );
        }
        let next = self.items.next(position).map(|next| &self.items.list[next].entry);
        if self.open.is_empty() && matches!(next, Some(Entry::Statement(..) | Entry::Mark(_))) {
            self.fault(position, "this line ends a function, but no function has begun");
        }
        self.close();
    }

    fn close(&mut self) {
        let Some(unit) = self.open.pop() else { return };
        if unit.is_braced {
            self.errors.add(Diagnostic::error("this function has no closing `}`").at(unit.span));
        }
        self.closed.push(unit);
    }

    fn finish(mut self) -> Vec<Unit> {
        while !self.open.is_empty() {
            self.close();
        }
        if let Some((first, _)) = self.outside.statements {
            self.outside.span = self.items.list[first].span;
            let is_exit = |at: usize| {
                matches!(self.items.list[at].instruction(), None | Some(Instruction::Return(None)))
            };
            if self.closed.iter().all(|unit| unit.name != "main") {
                let outside = self.take_outside();
                self.closed.push(outside);
            } else if self.outside.calls_main(self.items) || self.outside.positions().all(is_exit) {
                self.set_outside_apart();
            } else {
                self.fault(
                    first,
                    "this statement is outside every function, and `main` has already ended",
                );
            }
        } else if self.closed.is_empty() {
            return vec![self.outside];
        }
        self.closed.sort_by_key(|unit| unit.span.start);
        self.closed
    }
}
