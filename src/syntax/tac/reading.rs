//! One reading of a file, in one dialect: from its lines to its functions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Rules;
use super::draft::Drafting;
use super::faults::RULES_HELP;
use super::item::{Entry, Items, Style};
use super::numbering::Counting;
use super::scanner::Comments;
use super::{boundaries, calls, headings, labels, outline, reader};
use crate::index::IndexVec;
use crate::ir::{Aliases, Function, Instruction};
use crate::syntax::diagnostic::MOST_ERRORS;
use crate::syntax::{Diagnostic, Errors, ReadOptions, Source, clipped};

const MANY_REFUSED: usize = 3;

pub(super) struct Reading<'s> {
    pub dialect: Option<&'s Rules>,
    pub functions: Vec<Function>,
    pub errors: Errors,
    pub notes: Vec<Diagnostic>,
    /// How many statements were read without doubt.
    pub explained: usize,
    /// Whether it has anything that the toy language would not write itself.
    pub needed_rules: bool,
}

impl<'s> Reading<'s> {
    pub fn of(source: &'s Source, dialect: Option<&'s Rules>, options: &ReadOptions) -> Self {
        let mut notes = Vec::new();
        let comments = dialect.map(|rules| rules.comments).unwrap_or_default();
        let mut lines = reader::read(source, dialect, comments, MOST_ERRORS);
        if lines.suggests_semicolon_comments && !comments.semicolon {
            lines = reader::read(
                source,
                dialect,
                Comments { semicolon: true, ..comments },
                MOST_ERRORS,
            );
            lines.needed_rules = true;
            notes.push(Diagnostic::note("in this file, `;` is taken to begin a comment"));
        }
        let mut reading = Self {
            dialect,
            functions: Vec::new(),
            errors: Errors::default(),
            notes,
            explained: lines.explained,
            needed_rules: lines.needed_rules,
        };
        let mut items = lines.items;
        labels::settle_words(&mut items);
        let has_skipped = !lines.titles.is_empty();
        reading.notes.extend(lines.titles.note(source));
        reading.notes.extend(idle_lines(&items));
        reading.notes.extend(lines.doubts.into_iter().take(3));
        let refused = items.list.iter().filter_map(|item| match &item.entry {
            Entry::Refused(error) => Some((**error).clone()),
            _ => None,
        });
        let mut refused = Vec::from_iter(refused);
        // Many such lines are seldom slips. They are more likely a course's own notation.
        let is_foreign = refused.len() >= MANY_REFUSED;
        if let Some(last) = refused.iter_mut().rfind(|error| is_foreign && error.help.is_none()) {
            last.help = Some(RULES_HELP.into());
        }
        refused.into_iter().for_each(|error| reading.errors.add(error));
        if has_skipped && reading.errors.is_empty() && items.list.iter().all(|it| it.is_blank()) {
            let error = Diagnostic::error("this file has titles or tables, but no statements");
            reading.errors.add(error.at(source.span(source.line(1))));
        }
        // With a line missing, a missing label or function would be no fault of its own.
        if reading.errors.is_empty() {
            reading.make_functions(source, items, options);
        }
        reading
    }

    fn make_functions(&mut self, source: &Source, mut items: Items<'s>, options: &ReadOptions) {
        let Self { errors, notes, .. } = self;
        let is_table = self.dialect.is_some_and(|rules| rules.has_rows);
        labels::settle_typed_assignments(&mut items);
        headings::settle_certain(&mut items);
        let counting = Counting::new(&items, options, is_table);
        let resume = headings::settle_likely(source, &mut items, &counting, notes);
        let has_foreign_headings = items.headings().any(|heading| heading.style != Style::Own);
        let mut units = outline::cut(source, &mut items, resume, errors, notes);
        notes.extend(boundaries::doubt(&items, &units));
        let start = boundaries::start(source, &items, &units);
        calls::settle(&mut items, &mut units, errors, notes);
        let has_dots = items.names.iter().flatten().any(|name| name.contains('.'));
        self.functions = Drafting { items, counting, is_table, errors, notes }.functions(&units);
        if let Some(start) = start {
            self.functions[start].is_start = true;
        }
        if has_dots {
            notes.extend(self.functions.iter().find_map(field));
        }
        if has_foreign_headings {
            notes.extend(shared_variable(&self.functions));
        }
        let mut told = FxHashSet::default();
        notes.retain(|note| {
            !note.message.contains("counted from") || told.insert(note.message.clone())
        });
    }

    /// How many variables are read, and have no way to get a value in their function.
    pub fn unassigned_variables(&self) -> usize {
        let of_function = |function: &Function| {
            let aliases = Aliases::of(function);
            let assigned: FxHashSet<_> =
                function.assignments().map(|(_, variable)| variable).collect();
            let read: FxHashSet<_> = function.instructions().flat_map(Instruction::reads).collect();
            let locals = function.variables.all().skip(function.parameters.len());
            locals
                .filter(|it| read.contains(it) && !assigned.contains(it) && !aliases.is_memory(*it))
                .count()
        };
        self.functions.iter().map(of_function).sum()
    }
}

fn idle_lines(items: &Items<'_>) -> Option<Diagnostic> {
    let mut idle =
        items.list.iter().filter(|it| matches!(it.entry, Entry::Idle | Entry::Arrays(_)));
    let span = idle.next()?.span;
    let message = match idle.count() {
        0 => "this line computes nothing, and is left out of the blocks".into(),
        others => {
            format!("this line and {others} more compute nothing, and are left out of the blocks")
        }
    };
    Some(Diagnostic::note(message).at(span))
}

/// A note on the first name like `p.x` in a function that has `p` too.
fn field(function: &Function) -> Option<Diagnostic> {
    let names = &function.variables;
    let (whole, record) = names.all().find_map(|variable| {
        let (record, _) = names[variable].rsplit_once('.')?;
        names.get(record).and(Some((clipped(&names[variable]), clipped(record))))
    })?;
    let message =
        format!("`{whole}` is read as a separate variable, and not as a field of `{record}`");
    Some(Diagnostic::note(message).at(function.span))
}

/// A note on the first variable that a function reads before it assigns it, and another assigns.
fn shared_variable(functions: &[Function]) -> Option<Diagnostic> {
    let mut assigners = FxHashMap::<&str, Vec<&str>>::default();
    for function in functions {
        for (_, variable) in function.assignments() {
            let known = assigners.entry(&function.variables[variable]).or_default();
            if known.len() < 2 && !known.contains(&&*function.name) {
                known.push(&function.name);
            }
        }
    }
    functions.iter().find_map(|function| {
        let aliases = Aliases::of(function);
        let mut has_value = IndexVec::filled(false, function.variables.count());
        function.parameters.iter().for_each(|&(parameter, _)| has_value[parameter] = true);
        function.globals.iter().for_each(|&global| has_value[global] = true);
        function.statements().find_map(|(_, statement)| {
            let mut reads = statement.instruction.reads().to_vec();
            reads.retain(|&it| !has_value[it] && !aliases.is_address_taken(it));
            statement.instruction.writes().into_iter().for_each(|it| has_value[it] = true);
            reads.into_iter().find_map(|variable| {
                let name = &function.variables[variable];
                let other = assigners.get(name)?.iter().find(|&&it| it != function.name)?;
                let (name, other) = (clipped(name), clipped(other));
                let message = format!(
                    "this `{name}` is not the `{name}` that the function `{other}` assigns"
                );
                let note = Diagnostic::note(message).at(statement.span);
                Some(
                    note.help("each function has its own variables, unless `global` declares them"),
                )
            })
        })
    })
}
