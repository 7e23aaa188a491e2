//! Makes a function of its items. Definitions keep the numbers that their author would give them,
//! although lowering puts statements in between.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::item::{Entry, Items, Role, Style};
use super::numbering::{Counting, Rows};
use super::outline::Unit;
use crate::index::IndexVec;
use crate::ir::{
    Function, Instruction, Language, Rvalue, Span, Target, Variable, numbered, own_numbers,
};
use crate::syntax::listing::{Listing, is_number};
use crate::syntax::{Diagnostic, Errors, clipped, globals};

/// What the functions of a file are made with, one after another.
pub(super) struct Drafting<'a, 's> {
    pub items: Items<'s>,
    pub counting: Counting,
    pub is_table: bool,
    pub errors: &'a mut Errors,
    pub notes: &'a mut Vec<Diagnostic>,
}

/// A function that is being made.
struct Draft<'a, 's> {
    listing: Listing<'s>,
    rows: Rows,
    /// What each variable of the file is in this function.
    locals: &'a mut IndexVec<Variable, Option<Variable>>,
    /// The variables of the file that it has.
    mentioned: Vec<Variable>,
    /// The positions in the listing of the assignments to temporaries.
    temporaries: Vec<usize>,
    /// The label like `d7` that waits for a definition, and those that have found theirs.
    tag: Option<Tag>,
    tags: Vec<(Tag, usize)>,
}

#[derive(Clone, Copy)]
struct Tag {
    number: u32,
    /// Its index among the labels.
    label: usize,
}

impl<'s> Drafting<'_, 's> {
    pub fn functions(mut self, units: &[Unit]) -> Vec<Function> {
        let mut locals = IndexVec::filled(None, self.items.names.len());
        let shared = globals::declared(self.items.global_declarations(), units.len())
            .map_err(|error| self.errors.add(error))
            .unwrap_or_default();
        let mut functions: Vec<_> =
            units.iter().map(|unit| self.function(unit, &mut locals, &shared)).collect();
        globals::settle(&mut functions, shared);
        functions
    }

    fn function(
        &mut self,
        unit: &Unit,
        locals: &mut IndexVec<Variable, Option<Variable>>,
        shared: &[globals::Declared],
    ) -> Function {
        let mut draft = Draft {
            listing: Listing::new(Function::new(&unit.name, Language::Tac, unit.span)),
            rows: Rows::default(),
            locals,
            mentioned: Vec::new(),
            temporaries: Vec::new(),
            tag: None,
            tags: Vec::new(),
        };
        draft.listing.reserve(unit.positions().count());
        for &parameter in &unit.parameters {
            draft.listing.add_parameter(self.items.name(parameter), None, self.errors);
        }
        for position in unit.positions() {
            draft.add(&mut self.items, position, self.errors);
        }
        draft.mentioned.iter().for_each(|&of_file| draft.locals[of_file] = None);

        globals::add_to(&mut draft.listing.function, shared);
        draft.settle_tags();
        self.notes.extend(draft.name_temporaries());
        self.notes.extend(draft.rows.count(&mut draft.listing, &self.counting));
        draft.rows.add_exits(&mut draft.listing, &self.counting, self.errors, self.notes);
        self.check(&draft.listing);
        draft.listing.finish(self.errors)
    }

    fn check(&mut self, listing: &Listing<'_>) {
        let first = |wanted: &dyn Fn(&Instruction) -> bool| {
            listing.statements.iter().find(|it| wanted(&it.instruction)).map(|it| it.span)
        };
        if let Some(sets) = first(&Instruction::is_given_set)
            && let Some(assignment) = first(&|it| it.writes().is_some())
        {
            let error = Diagnostic::error(
                "a function that has `gen` or `kill` statements cannot also have assignments",
            );
            self.errors.add(error.at(assignment).also(sets, "the function gives a set here"));
        }
        // `(<, a, b, L1)` is a jump in some tables and a value in others.
        let is_label = |it: Variable| listing.labels.contains_key(&listing.function.variables[it]);
        if self.is_table
            && let Some(span) = first(&|it| it.writes().is_some_and(is_label))
        {
            let error = Diagnostic::error(
                "the result field of this row is a label, but the row is not a jump",
            );
            self.errors.add(error.at(span).help("a jump has `j` before its test, as in `j<`"));
        }
    }
}

impl<'s> Draft<'_, 's> {
    fn add(&mut self, items: &mut Items<'s>, position: usize, errors: &mut Errors) {
        let item = &mut items.list[position];
        let span = item.span;
        let mentions = item.mentions.start as usize..item.mentions.end as usize;
        let entry = std::mem::replace(&mut item.entry, Entry::Gone);
        if item.begins_row && !matches!(&entry, Entry::Heading(it) if it.style == Style::Own) {
            self.rows.add(position, self.listing.statements.len());
        }
        match entry {
            Entry::Mark(label) => self.mark(label, span, errors),
            // The function may jump back to its own label.
            Entry::Heading(heading) if heading.style == Style::Label => {
                self.listing.add_label(heading.name, span, errors).kept = false;
            }
            Entry::Arrays(arrays) => {
                let arrays: Vec<_> = arrays.into_iter().map(|it| self.local(items, it)).collect();
                self.listing.function.arrays.extend(arrays);
            }
            Entry::Reads(variables) => {
                for variable in variables {
                    let target = self.local(items, variable);
                    self.push_written(
                        Instruction::Assign { target, ty: None, value: Rvalue::Read },
                        span,
                    );
                }
            }
            Entry::Statement(instruction, role) => {
                for &variable in &items.mentions[mentions] {
                    self.local(items, variable);
                }
                self.statement(items, instruction, role, span);
            }
            _ => {}
        }
    }

    fn local(&mut self, items: &Items<'s>, of_file: Variable) -> Variable {
        *self.locals[of_file].get_or_insert_with(|| {
            self.mentioned.push(of_file);
            let variables = &mut self.listing.function.variables;
            match items.names[of_file] {
                Some(name) => variables.add(name),
                None => variables.fresh(" "),
            }
        })
    }

    fn target(&mut self, items: &Items<'s>, target: Target) -> Target {
        let (label, span) = items.target(target);
        self.listing.mention(label.clone(), *span)
    }

    fn mark(&mut self, label: &'s str, span: Span, errors: &mut Errors) {
        let index = self.listing.labels.len();
        self.listing.add_label(label.into(), span, errors).kept = !is_number(label);
        if is_number(label) {
            self.rows.number(label);
        } else if let Some(number) = numbered('d', label).or(numbered('D', label))
            && label[1..] == number.to_string()
            && index < self.listing.labels.len()
        {
            self.tag = Some(Tag { number, label: index });
        }
    }

    fn statement(
        &mut self,
        items: &Items<'s>,
        mut instruction: Instruction,
        role: Role,
        span: Span,
    ) {
        instruction.rename(|of_file| self.local(items, of_file));
        for target in instruction.targets_mut() {
            *target = self.target(items, *target);
        }
        match role {
            Role::Temporary => {
                self.temporaries.push(self.listing.statements.len());
                return self.listing.push(instruction, span);
            }
            Role::TwoWay(otherwise) => {
                let otherwise = self.target(items, otherwise);
                self.listing.add_second_arm(otherwise);
            }
            Role::Indirect(pointer) => {
                let pointer = self.local(items, pointer);
                self.listing.push(Instruction::Param(pointer.into()), span);
            }
            _ => {}
        }
        self.push_written(instruction, span);
    }

    /// Adds the statement that the author wrote, or the last part of it.
    fn push_written(&mut self, instruction: Instruction, span: Span) {
        let tag = self.tag.take().filter(|_| instruction.writes().is_some());
        self.tags.extend(tag.map(|tag| (tag, self.listing.statements.len())));
        self.listing.push(instruction, span);
    }

    /// `d7:` is always a tag. `D7:` is one unless something jumps to it, or `d7:` is there too.
    fn settle_tags(&mut self) {
        if self.tags.is_empty() {
            return;
        }
        let Listing { labels, mentions, statements, .. } = &mut self.listing;
        let jumped_to: FxHashSet<&Cow<'_, str>> = mentions.iter().map(|(label, _)| label).collect();
        for &(Tag { number, label }, position) in &self.tags {
            let Some((name, _)) = labels.get_index(label) else { continue };
            let is_label = jumped_to.contains(name) || labels.contains_key(&*format!("d{number}"));
            if name.starts_with('d') || !is_label {
                statements[position].tag = Some(number);
                labels[label].kept = false;
            }
        }
    }

    /// Temporaries are numbered as definitions after all of the author's.
    fn name_temporaries(&mut self) -> Option<Diagnostic> {
        let Listing { function, statements, .. } = &mut self.listing;
        let span = statements[*self.temporaries.first()?].span;
        let is_written = |&at: &usize| {
            statements[at].instruction.writes().is_some()
                && self.temporaries.binary_search(&at).is_err()
        };
        let written: Vec<_> = (0..statements.len()).filter(is_written).collect();
        let numbers = own_numbers(written.iter().map(|&at| statements[at].tag));
        let taken: FxHashSet<_> = numbers.iter().copied().collect();
        let free = (written.len() as u32 + 1..).filter(|number| !taken.contains(number));
        for (&at, number) in
            written.iter().chain(&self.temporaries).zip(numbers.into_iter().chain(free))
        {
            statements[at].tag = Some(number);
        }
        let variables =
            self.temporaries.iter().filter_map(|&at| statements[at].instruction.writes());
        variables.clone().for_each(|variable| function.variables.rename(variable, "t"));
        let names: Vec<_> =
            variables.take(30).map(|variable| &function.variables[variable]).collect();
        let message =
            "long expressions were split into three-address statements, with these temporaries";
        Some(Diagnostic::note(format!("{message}: {}", clipped(&names.join(", ")))).at(span))
    }
}
