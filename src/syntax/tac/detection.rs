//! Finds the dialect of a file: the one that explains the most lines.

use super::dialect::Rules;
use super::dialect::rows::Row;
use super::reading::Reading;
use super::scanner::Scanner;
use super::{marks, write};
use crate::ir::{Function, Span};
use crate::syntax::{Diagnostic, Printer, ReadOptions, Source};

/// How many statements are searched for a dialect's signs.
const SEARCHED: usize = 5_000;

pub(super) fn best_reading<'s>(source: &'s Source, options: &ReadOptions) -> Reading<'s> {
    let core = Reading::of(source, None, options);
    if !core.needed_rules {
        return core;
    }
    let others = Rules::names().skip(1).filter_map(Rules::named);
    let candidates = others.filter(|rules| has_sign(source, rules));
    let merit = |reading: &Reading<'_>| (reading.explained, reading.errors.is_empty());
    let mut best = core;
    let mut rival = None;
    for mut reading in candidates.map(|rules| Reading::of(source, Some(rules), options)) {
        if merit(&reading) > merit(&best) {
            best = reading;
            rival = None;
        } else if merit(&reading) == merit(&best)
            && reading.errors.is_empty()
            && let Some(span) = first_difference(&best.functions, &reading.functions)
        {
            // A variant differs from the usual dialect only in the order of some operands. The wrong
            // order takes a result for an operand, which then has no value.
            let is_variant = reading.dialect.is_some_and(|rules| rules.is_variant);
            if is_variant && reading.unassigned_variables() < best.unassigned_variables() {
                std::mem::swap(&mut best, &mut reading);
                rival = None;
            }
            rival = rival.or(Some((reading.dialect, span, is_variant)));
        }
    }
    if let Some((other, span, is_decided)) = rival {
        let [own, other] = [best.dialect, other].map(|rules| rules.unwrap_or(Rules::core()));
        let message =
            format!("this line has different meanings in {} and in {}", own.title, other.title);
        let help = format!(
            "the whole file fits both dialects; choose one with `--dialect {}` or `--dialect {}`",
            own.name, other.name
        );
        if !is_decided {
            best.errors.add(Diagnostic::error(message).at(span).help(help));
            return best;
        }
        best.notes.insert(0, Diagnostic::note(message).at(span).help(help));
    }
    if let Some(Rules { name, title, .. }) = best.dialect {
        best.notes.insert(
            0,
            Diagnostic::note(format!("the program is read as {title} (`--dialect {name}`)")),
        );
    }
    best
}

fn has_sign(source: &Source, rules: &Rules) -> bool {
    let mut scanner = Scanner::new(source.text(), rules.comments);
    let mut written = Vec::new();
    for _ in 0..SEARCHED {
        if !scanner.next_statement(&mut written) {
            break;
        }
        let mut rest = &written[..];
        while let Some((_, length)) = marks::first(rest) {
            rest = &rest[length..];
        }
        if if rules.has_rows { rules.is_sign(&Row::of(rest).fields) } else { rules.is_sign(rest) } {
            return true;
        }
    }
    false
}

/// The first heading or statement of `left` that `right` does not have in the same place.
fn first_difference(left: &[Function], right: &[Function]) -> Option<Span> {
    fn lines(functions: &[Function]) -> impl Iterator<Item = (String, Span)> {
        functions.iter().flat_map(|function| {
            let statements = function.statements();
            let statements = statements.map(|(at, it)| (Printer::quote(function, at), it.span));
            std::iter::once((write::heading(function), function.span)).chain(statements)
        })
    }
    let mut others = lines(right);
    let differing =
        lines(left).find(|(text, _)| others.next().is_none_or(|other| other.0 != *text));
    differing.or_else(|| others.next()).map(|(_, span)| span)
}
