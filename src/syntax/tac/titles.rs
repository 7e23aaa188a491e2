//! Decides which lines of a file are no part of its code, and keeps a list of them for a note.

use std::ops::RangeInclusive;

use super::builder::Builder;
use super::item::{Entry, Item};
use super::prose::{self, Topic};
use crate::syntax::{Diagnostic, Source, clipped};

#[derive(Default)]
pub(super) struct Titles {
    /// Whether a statement has been read.
    pub has_code: bool,
    /// Each title, with the lines that it announces and that are skipped with it.
    pub skipped: Vec<RangeInclusive<u32>>,
    /// Refused lines, which are skipped if they prove to be prose before or after all the code.
    suspects: Vec<u32>,
    /// Whether it is known that no title from here on announces code.
    is_past_code_titles: bool,
}

impl Titles {
    /// Whether a refused line can be skipped wherever it stands.
    pub fn is_sure(&self, line: &str, builder: &Builder<'_>) -> bool {
        let is_ornamented = prose::ornamented(line).is_some();
        match prose::title(line, &|name| builder.is_variable(name)) {
            None => false,
            Some(Topic::Table | Topic::Other | Topic::Copy) => true,
            Some(Topic::Code) => !self.has_code,
            Some(Topic::Unknown) => is_ornamented && !prose::names_a_function(line),
        }
    }

    pub fn suspect(&mut self, line: u32) {
        self.suspects.push(line);
    }

    /// Skips the title that `builder` is at and what it announces, unless that is the code.
    /// Returns the offset at which to go on.
    pub fn skip(&mut self, source: &Source, builder: &Builder<'_>) -> usize {
        let first = builder.span.line;
        let text = |line| &source.text()[source.line(line)];
        let topic = |line| prose::title(text(line), &|name| builder.is_variable(name));
        let announces_code = |&line: &u32| matches!(topic(line), Some(Topic::Code | Topic::Copy));
        let end = source.line_count() + 1;
        let mut later = first + 1..end;
        let next = match topic(first) {
            Some(Topic::Table) => {
                let follows_gap = |line| text(line - 1).trim().is_empty();
                let is_code = |line| follows_gap(line) && prose::may_be_code(text(line));
                later.find(|line| announces_code(line) || is_code(*line)).unwrap_or(end)
            }
            Some(Topic::Copy | Topic::Other) if self.has_code => end,
            Some(Topic::Other) if !self.is_past_code_titles => {
                let title = later.find(announces_code);
                self.is_past_code_titles = title.is_none();
                title.unwrap_or(first + 1)
            }
            _ => first + 1,
        };
        let last = (first..next).rfind(|&line| !text(line).trim().is_empty()).unwrap_or(first);
        self.skipped.push(first..=last);
        source.line(last).end
    }

    /// Skips the prose before and after the code, now that the program's names are known.
    pub fn settle(&mut self, source: &Source, builder: &mut Builder<'_>) {
        let is_prose = |&line: &u32| {
            prose::is_prose(&source.text()[source.line(line)], &|name| builder.is_variable(name))
        };
        self.suspects.retain(is_prose);
        if self.suspects.is_empty() || !self.has_code {
            return;
        }
        let is_suspect = |item: &Item<'_>| self.suspects.binary_search(&item.span.line).is_ok();
        let mut skip = |items: &mut dyn Iterator<Item = &mut Item<'_>>| {
            for item in items.take_while(|item| is_suspect(item)) {
                self.skipped.push(item.span.line..=item.span.line);
                item.entry = Entry::Gone;
                item.begins_row = false;
            }
        };
        skip(&mut builder.items.list.iter_mut());
        skip(&mut builder.items.list.iter_mut().rev());
    }

    pub fn is_empty(&self) -> bool {
        self.skipped.is_empty()
    }

    pub fn note(mut self, source: &Source) -> Option<Diagnostic> {
        self.skipped.sort_by_key(|lines| *lines.start());
        self.skipped.dedup_by(|next, lines| {
            let is_adjacent = *next.start() <= lines.end() + 1;
            if is_adjacent {
                *lines = *lines.start()..=*lines.end().max(next.end());
            }
            is_adjacent
        });
        let first = self.skipped.first()?;
        let shown = |lines: &RangeInclusive<u32>| match lines.clone().into_inner() {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first} to {last}"),
        };
        let list: Vec<_> = self.skipped.iter().take(30).map(shown).collect();
        let message = match list.len() == 1 && first.start() == first.end() {
            true => "this line was skipped, because it is text around the code".into(),
            false => format!(
                "these lines were skipped, because they are text around the code: {}",
                clipped(&list.join(", "))
            ),
        };
        Some(Diagnostic::note(message).at(source.span(source.line(*first.start()))))
    }
}
