//! Marks a file, and if it has mistakes, looks for a convention under which it would not.

use super::reading::{Item, read};
use super::sheet::{Marked, Note, Score};
use super::submission::mark_items;
use crate::analysis::Analysis;
use crate::ir::Program;
use crate::questions::Verdict;
use crate::syntax::{Diagnostic, Errors, Source};
use crate::view::{Request, pose};

/// Marking is done again for each other convention, so only for an exercise of ordinary size.
const MOST_STATEMENTS: usize = 2000;
const MOST_ITEMS: usize = 20_000;

/// Fails if nothing in the file can be marked, unless the request sets questions of its own.
pub(crate) fn mark(
    program: &Program,
    posed: &Program,
    request: &Request,
    answers: &Source,
) -> Result<Marked, Vec<Diagnostic>> {
    let items = read(answers).map_err(|error| vec![error])?;
    let mut marked = mark_items(posed, request, &items);
    let hint = (!marked.score.is_faultless())
        .then(|| hint(program, request, &items, marked.score))
        .flatten();
    if marked.score.answered() > marked.score.unreadable || request.require_all {
        marked.notes.splice(..0, hint.map(|message| Note { span: None, message }));
        return Ok(marked);
    }
    let mut errors = Errors::default();
    let marks =
        marked.functions.iter().flat_map(|(_, sheets)| sheets).flat_map(|sheet| &sheet.marks);
    let unreadable = marks.filter(|mark| mark.verdict == Verdict::Unreadable);
    let unreadable = unreadable
        .map(|mark| (format!("this answer cannot be read. {}", mark.reasons.concat()), mark.span));
    let notes = marked.notes.iter().filter_map(|note| Some((note.message.clone(), note.span?)));
    let help = hint.unwrap_or("write answers as `IN[B2] = {d1, d2}`, or in a table".into());
    unreadable
        .chain(notes)
        .for_each(|(message, span)| errors.add(Diagnostic::error(message).at(span).help(&help)));
    if errors.is_empty() {
        errors.add(Diagnostic::error(format!("{} has no answers", answers.name())).help(help));
    }
    errors.into_result().map(|()| marked)
}

/// Each other way to pose the exercise, after the flags that would: the fewest changes first.
fn alternatives(program: &Program, request: &Request) -> Vec<(String, Request)> {
    type Switch = (&'static str, fn(&mut Request) -> &mut bool);
    let switches: [Switch; 4] = [
        ("--per-statement", |it| &mut it.per_statement),
        ("--convention statement-numbers", |it| &mut it.conventions.statement_numbers),
        ("--convention entry-definitions", |it| &mut it.conventions.entry_definitions),
        ("--convention tests-are-expressions", |it| &mut it.conventions.tests_are_expressions),
    ];
    // Reasons are not needed, and cost the most.
    let mut all = vec![(Vec::new(), Request { hide_answers: true, ..request.clone() })];
    for (flag, switch) in switches {
        for (mut changes, mut other) in all.clone() {
            let is_on = switch(&mut other);
            changes.push(format!("{} {flag}", if *is_on { "without" } else { "with" }));
            *is_on = !*is_on;
            all.push((changes, other));
        }
    }
    let usual = all[0].1.clone();
    for &analysis in Analysis::ALL.iter().filter(|_| !request.require_all) {
        let other = Request { analyses: vec![analysis], ..usual.clone() };
        all.push((vec![format!("with --dump-{}", analysis.name())], other));
    }
    if let Ok([function]) = request.functions(program) {
        let mut other = usual;
        other.conventions.live_out =
            function.shown_variables().map(|it| function.variables[it].into()).collect();
        all.push((
            vec![format!("with --live-out {}", other.conventions.live_out.join(","))],
            other,
        ));
    }
    all.sort_by_key(|(changes, _)| changes.len());
    all.into_iter().skip(1).map(|(changes, other)| (changes.join(" and "), other)).collect()
}

fn hint(program: &Program, request: &Request, items: &[Item], score: Score) -> Option<String> {
    let statements: usize = program.functions.iter().map(|it| it.instructions().count()).sum();
    if statements > MOST_STATEMENTS || items.len() > MOST_ITEMS {
        return None;
    }
    let faults = |score: Score| score.answered() - score.right;
    let scores = alternatives(program, request).into_iter().filter_map(|(changes, other)| {
        let posed = pose(program, &other).ok()?;
        Some((changes, mark_items(&posed, &other, items).score))
    });
    // A slip or two may remain, but a small gain could be chance.
    let better = scores
        .filter(|&(_, other)| other.right > score.right && 3 * faults(other) <= faults(score));
    let (changes, other) = better.min_by_key(|&(_, other)| faults(other))?;
    Some(format!("{changes}, {} of {} would be right", other.right, other.answered()))
}
