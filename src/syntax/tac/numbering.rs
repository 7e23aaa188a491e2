//! Jumps by number: which statement a number means, and which numbers leave the function.

use std::borrow::Cow;

use super::item::{Entry, Items, Style};
use crate::ir::Span;
use crate::syntax::listing::{Label, Listing, is_number};
use crate::syntax::{Diagnostic, Errors, ReadOptions, clipped};

/// How the statements of a file are counted where its lines have no numbers.
pub(super) struct Counting {
    number_from: Option<u64>,
    /// The number of the first row, and the position of each, if they are counted through the
    /// whole file. A file with the toy language's own headings counts each function afresh.
    through_file: Option<(u64, Vec<usize>)>,
    /// In a table, every number above this one leaves.
    last_of_table: Option<u64>,
}

impl Counting {
    pub fn new(items: &Items<'_>, options: &ReadOptions, is_table: bool) -> Self {
        let mut counting =
            Self { number_from: options.number_from, through_file: None, last_of_table: None };
        let targets = items.targets.iter().map(|(label, _)| &**label);
        if !targets.clone().any(is_number) {
            return counting;
        }
        let numbers = items.list.iter().filter_map(|item| match item.entry {
            Entry::Mark(label) => label.parse::<u64>().ok(),
            _ => None,
        });
        let mut last = numbers.max();
        if last.is_none() && items.headings().all(|heading| heading.style != Style::Own) {
            let first = counting.first_number(targets);
            // The heading of a table is no row of it.
            let rows = (0..items.list.len()).filter(|&at| items.list[at].begins_row);
            let rows: Vec<_> =
                rows.skip_while(|&at| matches!(items.list[at].entry, Entry::Idle)).collect();
            last = first.saturating_add(rows.len() as u64).checked_sub(1);
            counting.through_file = Some((first, rows));
        }
        counting.last_of_table = last.filter(|_| is_table);
        counting
    }

    fn first_number<'a>(&self, mut targets: impl Iterator<Item = &'a str>) -> u64 {
        self.number_from.unwrap_or_else(|| u64::from(!targets.any(|label| label == "0")))
    }

    /// The position of the row that a jump to `label` means.
    pub fn row(&self, label: &str) -> Option<usize> {
        let (first, rows) = self.through_file.as_ref()?;
        let index = label.parse::<u64>().ok()?.checked_sub(*first)?;
        rows.get(usize::try_from(index).ok()?).copied()
    }
}

/// The rows of one function.
#[derive(Default)]
pub(super) struct Rows {
    /// Each one's position among the items, and in the listing.
    rows: Vec<(usize, usize)>,
    /// The latest number, and how many rows came before it.
    latest_number: Option<(u128, usize)>,
}

impl Rows {
    pub fn add(&mut self, item: usize, statement: usize) {
        self.rows.push((item, statement));
    }

    pub fn number(&mut self, label: &str) {
        let number = label.parse::<u64>().ok().map(|number| (number.into(), self.rows.len()));
        self.latest_number = number.or(self.latest_number);
    }

    /// Numbers the rows, if jumps use numbers and no line has one.
    pub fn count(&mut self, listing: &mut Listing<'_>, counting: &Counting) -> Option<Diagnostic> {
        let Listing { labels, mentions, .. } = listing;
        let &(_, span) = mentions.iter().find(|(label, _)| is_number(label))?;
        if labels.keys().any(|label| is_number(label)) {
            return None;
        }
        let is_labelled = |(label, _): &(Cow<'_, str>, Span)| {
            !is_number(label) || labels.contains_key(&*format!("label{label}"))
        };
        if mentions.iter().all(is_labelled) {
            let numeric = mentions.iter_mut().filter(|(label, _)| is_number(label));
            numeric.for_each(|(label, _)| *label = format!("label{label}").into());
            return Some(
                Diagnostic::note("a jump to a number N is read as a jump to the label `labelN`")
                    .at(span),
            );
        }
        let first = match &counting.through_file {
            Some((first, _)) => *first,
            None => counting.first_number(mentions.iter().map(|(label, _)| &**label)),
        };
        for (own_index, &(item, position)) in self.rows.iter().enumerate() {
            let index = counting
                .through_file
                .as_ref()
                .map_or(Ok(own_index), |it| it.1.binary_search(&item));
            let Ok(index) = index else { continue };
            let number = u128::from(first) + index as u128;
            labels.insert(number.to_string().into(), Label { position, span, kept: false });
            self.latest_number = Some((number, own_index));
        }
        let message = format!("the lines have no numbers, so statements are counted from {first}");
        let note =
            Diagnostic::note(message).at(span).help("`--number-from N` counts from N instead");
        counting.number_from.is_none().then_some(note)
    }

    /// `EXIT`, `End` and the number after the last leave the function, unless they are defined.
    pub fn add_exits(
        &self,
        listing: &mut Listing<'_>,
        counting: &Counting,
        errors: &mut Errors,
        notes: &mut Vec<Diagnostic>,
    ) {
        let Listing { labels, mentions, statements, .. } = listing;
        let past_last = self
            .latest_number
            .map(|(number, rows)| number + (self.rows.len() - rows).max(1) as u128);
        let is_past_table =
            |number| counting.last_of_table.is_some_and(|last| number > last.into());
        for (name, span) in mentions.iter() {
            let is_word = ["exit", "end"].iter().any(|word| name.eq_ignore_ascii_case(word));
            let number = is_number(name).then(|| name.parse::<u128>().ok()).flatten();
            let is_past = number.is_some_and(|it| Some(it) == past_last || is_past_table(it));
            if !(is_word || is_past) || labels.contains_key(name) {
                continue;
            }
            let is_alike = |(label, it): &(&Cow<'_, str>, &Label)| {
                label.eq_ignore_ascii_case(name) && it.position < statements.len()
            };
            if is_word && let Some((alike, _)) = labels.iter().find(is_alike) {
                let help = format!("did you mean `{}`?", clipped(alike));
                // The tool itself writes `goto EXIT`, whatever labels the function has.
                if name != "EXIT" {
                    let error = Diagnostic::error(format!("the label `{name}` is not defined"));
                    errors.add(error.at(*span).help(help));
                } else if mentions.iter().all(|(label, _)| label != alike) {
                    notes.push(
                        Diagnostic::note("this jump leaves the function").at(*span).help(help),
                    );
                }
            }
            labels.insert(
                name.clone(),
                Label { position: statements.len(), span: *span, kept: false },
            );
        }
    }
}
