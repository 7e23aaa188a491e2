//! What a file with no `main` leaves open: where a run starts, and where its functions may really
//! begin or end.

use rustc_hash::FxHashSet;

use super::item::{Entry, Item, Items, Style};
use super::labels::is_made_up;
use super::outline::Unit;
use crate::syntax::listing::is_number;
use crate::syntax::{Diagnostic, Source, clipped};

/// The function at which a run starts, if there is no `main`: the only one, or else the only one
/// that halts.
pub(super) fn start(source: &Source, items: &Items<'_>, units: &[Unit]) -> Option<usize> {
    if units.iter().any(|unit| unit.name == "main") {
        return None;
    }
    let is_halt = |position: usize| {
        let item = &items.list[position];
        let text = &source.text()[item.span.start as usize..item.span.end as usize];
        let word = text.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
        let is_word = |halt: &&str| word.is_some_and(|word| word.eq_ignore_ascii_case(halt));
        item.is_return() && ["halt", "hlt", "stop", "exit"].iter().any(is_word)
    };
    let mut candidates =
        (0..units.len()).filter(|&at| units.len() == 1 || units[at].positions().any(is_halt));
    candidates.next().filter(|_| candidates.next().is_none())
}

/// A note that names both readings, if the text may mean other functions than those that were found.
pub(super) fn doubt(items: &Items<'_>, units: &[Unit]) -> Option<Diagnostic> {
    let has_top_level = units.iter().any(|unit| unit.name == "main");
    let call =
        || units.last().filter(|_| !has_top_level).and_then(|last| call_at_the_end(items, last));
    call().or_else(|| units.iter().find_map(|unit| label_like_a_heading(items, unit)))
}

/// The last function has no written end, and calls itself. That call may be the top-level code.
fn call_at_the_end(items: &Items<'_>, unit: &Unit) -> Option<Diagnostic> {
    let entries = || unit.positions().map(|position| &items.list[position]);
    let has_end = entries().any(|item| matches!(item.entry, Entry::End(_) | Entry::OpenBrace));
    let is_recursive = |item: &&Item<'_>| {
        item.instruction().and_then(|it| it.call()).is_some_and(|call| call.callee == unit.name)
    };
    let call = entries().filter(is_recursive).last().filter(|_| !has_end)?;
    let returns_later = entries().any(|item| item.is_return() && item.span.start > call.span.start);
    let name = clipped(&unit.name);
    let message = format!(
        "`{name}` has no written end, so this call is read as a part of `{name}`, which makes the \
         function recursive; the call may instead be top-level code, which would be `main`"
    );
    let help = "to end the function, write `end function` after its last statement";
    (!returns_later).then(|| Diagnostic::note(message).at(call.span).help(help))
}

/// A label that follows a `return` and that nothing leads to, in code that has no heading.
fn label_like_a_heading(items: &Items<'_>, unit: &Unit) -> Option<Diagnostic> {
    if unit.style.is_some_and(|style| style != Style::Label) {
        return None;
    }
    let jumped_to: FxHashSet<_> = items.targets.iter().map(|(label, _)| &**label).collect();
    unit.positions().find_map(|position| {
        let Entry::Mark(label) = items.list[position].entry else { return None };
        let is_unreached = !is_number(label)
            && !is_made_up(label)
            && label != "main"
            && !jumped_to.contains(label);
        let follows_return =
            || items.previous(position).is_some_and(|it| items.list[it].is_return());
        (is_unreached && follows_return()).then_some(())?;
        items.list[items.next(position)?].instruction()?;
        let label = clipped(label);
        let message = format!(
            "`{label}` is read as a label that no jump leads to, so its code is unreachable; the \
             label may instead begin a function"
        );
        let help = format!("to make it a function, write `function {label}:`");
        Some(Diagnostic::note(message).at(items.list[position].span).help(help))
    })
}
