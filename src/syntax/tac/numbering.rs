//! Keeps the numbers of statements and definitions as their author would count them, although
//! lowering puts statements in between.

use crate::ir::{Function, Instruction, Language, Rvalue, Span, Variable, numbered, own_numbers};
use crate::syntax::listing::{Label, Listing, is_number};
use crate::syntax::{Diagnostic, Errors, ReadOptions, clipped};

/// A function that is being read.
pub(super) struct Draft {
    pub listing: Listing,
    /// The `param` statements that no call has taken yet.
    pub waiting_params: usize,
    /// Where in the listing each written statement begins, and where the next one will.
    starts: Vec<usize>,
    /// The positions in the listing of the assignments to temporaries.
    temporaries: Vec<usize>,
    /// A label like `d7`, which is a tag if the next statement is a definition.
    tag: Option<(u32, usize)>,
}

impl Draft {
    pub fn new(name: &str, span: Span) -> Self {
        let listing = Listing::new(Function::new(name, Language::Tac, span));
        Self { listing, waiting_params: 0, starts: vec![0], temporaries: Vec::new(), tag: None }
    }

    pub fn mark(&mut self, label: &str, span: Span, errors: &mut Errors) {
        self.listing.add_label(label, span, errors);
        if let Some((index, _, added)) = self.listing.labels.get_full_mut(label) {
            added.kept = !is_number(label);
            let tag = numbered('d', label).filter(|n| format!("d{n}") == label);
            self.tag = tag.map(|number| (number, index)).or(self.tag);
        }
    }

    /// Adds the statement that the author wrote, or the last part of it.
    pub fn push_written(&mut self, instruction: Instruction, span: Span) {
        self.waiting_params += usize::from(matches!(instruction, Instruction::Param(_)));
        let tag = self.tag.take().filter(|_| instruction.writes().is_some());
        let position = self.listing.statements.len();
        self.listing.push(instruction, span);
        if let Some((number, label)) = tag {
            self.listing.statements[position].tag = Some(number);
            self.listing.labels[label].kept = false;
        }
        self.starts.push(position + 1);
    }

    /// Adds a statement that belongs to the written one before it.
    pub fn push_implied(&mut self, instruction: Instruction, span: Span) {
        self.starts.pop();
        self.push_written(instruction, span);
    }

    /// Assigns `value` to a new variable, which is named once the author's names are all known.
    pub fn temporary(&mut self, value: Rvalue, span: Span) -> Variable {
        let target = self.listing.function.variables.fresh(" ");
        self.temporaries.push(self.listing.statements.len());
        self.listing.push(Instruction::Assign { target, ty: None, value }, span);
        target
    }

    pub fn finish(
        mut self,
        options: &ReadOptions,
        errors: &mut Errors,
        notes: &mut Vec<Diagnostic>,
    ) -> Function {
        notes.extend(self.name_temporaries());
        notes.extend(self.count_statements(options));
        self.add_exit_labels();
        let first = |wanted: fn(&Instruction) -> bool| {
            self.listing.statements.iter().find(|it| wanted(&it.instruction)).map(|it| it.span)
        };
        if let Some((sets, assignment)) =
            first(Instruction::is_given_set).zip(first(|it| it.writes().is_some()))
        {
            let error = Diagnostic::error("a function that states gen and kill cannot also assign");
            errors.add(error.at(assignment).also(sets, "it states a set here"));
        }
        self.listing.finish(errors)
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
        let taken: rustc_hash::FxHashSet<_> = numbers.iter().copied().collect();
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
        let message = "statements with more than three addresses were lowered with temporaries";
        Some(Diagnostic::note(format!("{message}: {}", clipped(&names.join(", ")))).at(span))
    }

    /// Numbers the statements, if jumps use numbers and no line has one.
    fn count_statements(&mut self, options: &ReadOptions) -> Option<Diagnostic> {
        let Listing { labels, mentions, .. } = &mut self.listing;
        let numeric = mentions.iter().filter(|(label, _)| is_number(label));
        let &(_, span) =
            numeric.clone().next().filter(|_| !labels.keys().any(|it| is_number(it)))?;
        let jumps_to_zero = numeric.clone().any(|(label, _)| label == "0");
        let first = options.number_from.unwrap_or(u64::from(!jumps_to_zero));
        for (number, &position) in (u128::from(first)..).zip(&self.starts[..self.starts.len() - 1])
        {
            labels.insert(number.to_string(), Label { position, span, kept: false });
        }
        let message = format!("the lines have no numbers, so statements are counted from {first}");
        let note =
            Diagnostic::note(message).at(span).help("`--number-from N` counts from N instead");
        options.number_from.is_none().then_some(note)
    }

    /// `EXIT`, `End` and the number after the last leave the function, unless they are defined.
    fn add_exit_labels(&mut self) {
        let Listing { labels, mentions, statements, .. } = &mut self.listing;
        let last =
            labels.iter().rev().find_map(|(name, label)| Some((name.parse::<u64>().ok()?, label)));
        let past_last = last.map(|(number, label)| {
            let remaining = self.starts.iter().rev().take_while(|&&it| it > label.position).count();
            (u128::from(number) + remaining.max(1) as u128).to_string()
        });
        for (name, span) in mentions.iter() {
            let is_word = ["exit", "end"].iter().any(|word| name.eq_ignore_ascii_case(word));
            if is_word || past_last.as_ref() == Some(name) {
                let label = Label { position: statements.len(), span: *span, kept: false };
                labels.entry(name.clone()).or_insert(label);
            }
        }
    }
}
