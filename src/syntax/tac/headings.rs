//! Finds the headings and ends of functions that are written as labels or as calls.
//!
//! `f:` and `f(a)` mean something else too, so each becomes a heading only on evidence, and never
//! where a jump crosses it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Entry, Item, Items, Role, Style};
use super::labels;
use super::numbering::Counting;
use crate::ir::{Arguments, Call, Instruction, Variable};
use crate::syntax::listing::is_number;
use crate::syntax::{Diagnostic, Source, clipped};

/// A label or a call before `begin function` or `{` is a heading for certain.
pub(super) fn settle_certain(items: &mut Items<'_>) {
    let mut jumped_to = None;
    // The two latest items that are not blank.
    let mut latest: [Option<usize>; 2] = [None; 2];
    for position in 0..items.list.len() {
        let [earlier, previous] = latest;
        if items.list[position].is_blank() {
            continue;
        }
        latest = [previous, Some(position)];
        let formals = match &items.list[position].entry {
            Entry::Begin(formals) => Some(formals.clone()),
            Entry::OpenBrace => None,
            _ => continue,
        };
        let is_heading = |at: usize| matches!(items.list[at].entry, Entry::Heading(_));
        let heading = previous.filter(|_| !earlier.is_some_and(is_heading)).and_then(|previous| {
            let Entry::Mark(name) = items.list[previous].entry else {
                return as_heading(items, previous);
            };
            let targets = items.targets.iter().map(|(label, _)| label.to_string());
            let jumped_to: &FxHashSet<_> = jumped_to.get_or_insert_with(|| targets.collect());
            (name == "main" || !jumped_to.contains(name))
                .then(|| Entry::heading(name, Vec::new(), Style::Other))
        });
        if let Some((previous, heading)) = previous.zip(heading) {
            items.list[previous].entry = heading;
        }
        if let Some(formals) = formals {
            items.list[position].entry = Entry::Formals(formals);
        }
    }
}

/// The name and the variables of a statement `f(a, b)`.
fn bare_call<'a>(items: &'a Items<'_>, position: usize) -> Option<(&'a str, Vec<Variable>)> {
    let Entry::Statement(Instruction::Call(call), Role::MaybeHeading) = &items.list[position].entry
    else {
        return None;
    };
    let Call { callee, arguments: Arguments::Listed(arguments) } = &**call else { return None };
    let named = arguments.iter().map(|it| it.variable().filter(|&it| items.names[it].is_some()));
    Some((callee, named.collect::<Option<_>>()?))
}

fn as_heading<'s>(items: &Items<'s>, position: usize) -> Option<Entry<'s>> {
    let (name, parameters) = bare_call(items, position)?;
    Some(Entry::heading(name.to_string(), parameters, Style::Other))
}

/// Whether each item lies in a function whose end is written, where nothing need be guessed.
pub(super) fn enclosed(items: &Items<'_>) -> Vec<bool> {
    let mut enclosed = vec![false; items.list.len()];
    let mut heading = None;
    for (position, item) in items.list.iter().enumerate() {
        match item.entry {
            Entry::Heading(_) => heading = Some(position),
            Entry::End(_) | Entry::CloseBrace if let Some(start) = heading.take() => {
                enclosed[start..=position].fill(true);
            }
            _ => {}
        }
    }
    enclosed
}

/// Settles the headings that need evidence. Returns where `main` goes on after a function that has
/// no written end.
pub(super) fn settle_likely(
    source: &Source,
    items: &mut Items<'_>,
    counting: &Counting,
    notes: &mut Vec<Diagnostic>,
) -> Option<usize> {
    let enclosed = enclosed(items);
    if !enclosed.contains(&false) {
        return None;
    }
    let survey = Survey::new(source, items, enclosed, counting);
    notes.extend(survey.crossed_label());
    let mut found = survey.labels();
    found.extend(survey.calls());
    let crossed = survey.crossed;
    for position in found {
        items.list[position].entry = match items.list[position].entry {
            Entry::Mark(name) => Entry::heading(name, Vec::new(), Style::Label),
            _ => as_heading(items, position).expect("it was found as a call"),
        };
    }
    settle_ends(items, &crossed)
}

struct Survey<'a, 's> {
    source: &'a Source,
    items: &'a Items<'s>,
    /// The items that could be headings: not blank, not enclosed, and not the name of a heading.
    free: Vec<usize>,
    /// The first and the last call of each name.
    calls: FxHashMap<&'a str, (usize, usize)>,
    /// The labels that are called, or are `main`.
    wanted: Vec<usize>,
    crossed: Vec<bool>,
}

impl<'a, 's> Survey<'a, 's> {
    fn new(
        source: &'a Source,
        items: &'a Items<'s>,
        enclosed: Vec<bool>,
        counting: &Counting,
    ) -> Self {
        let defined: FxHashSet<_> = items.headings().map(|heading| &*heading.name).collect();
        let mut calls = FxHashMap::default();
        let mut free = Vec::new();
        for (position, item) in items.list.iter().enumerate() {
            let callee = item.instruction().and_then(Instruction::call).map(|it| &*it.callee);
            if let Some(callee) = callee {
                calls.entry(callee).or_insert((position, position)).1 = position;
            }
            let name = label(item).or(callee);
            if !enclosed[position] && name.is_some_and(|name| !defined.contains(name)) {
                free.push(position);
            }
        }
        let mut seen = FxHashSet::default();
        let mut is_wanted =
            |name| (name == "main" || calls.contains_key(name)) && seen.insert(name);
        let wanted: Vec<_> = free
            .iter()
            .copied()
            .filter(|&at| label(&items.list[at]).is_some_and(&mut is_wanted))
            .collect();
        let is_heading = |&at: &usize| matches!(items.list[at].entry, Entry::Heading(_));
        let mut boundaries: Vec<_> = (0..items.list.len()).filter(is_heading).collect();
        boundaries.extend(&wanted);
        boundaries.sort_unstable();
        let crossed = match boundaries.is_empty() && calls.is_empty() {
            true => Vec::new(),
            false => labels::crossed(items, &boundaries, counting),
        };
        Self { source, items, free, calls, wanted, crossed }
    }

    /// Whether no control can come to the item from above.
    fn is_apart(&self, position: usize) -> bool {
        let ends = |item: &Item<'_>| {
            item.is_return() || matches!(item.entry, Entry::End(_) | Entry::CloseBrace)
        };
        !self.crossed[position]
            && self.items.previous(position).is_none_or(|previous| ends(&self.items.list[previous]))
    }

    fn name(&self, position: usize) -> &'s str {
        label(&self.items.list[position]).unwrap_or_default()
    }

    fn crossed_label(&self) -> Option<Diagnostic> {
        let &position =
            self.wanted.iter().find(|&&it| self.crossed[it] && self.name(it) != "main")?;
        let name = clipped(self.name(position));
        let message = format!(
            "`{name}` is called, but a jump crosses this label, so the label cannot begin a \
             function"
        );
        let help = format!("to make it a function, write `function {name}() {{ … }}`");
        Some(Diagnostic::note(message).at(self.items.list[position].span).help(help))
    }

    fn labels(&self) -> Vec<usize> {
        let mut found: Vec<_> =
            self.wanted.iter().copied().filter(|&at| !self.crossed[at]).collect();
        if found.is_empty() {
            return found;
        }
        // Where labels are functions, so is one that nothing leads to. The first line of the file
        // is led to by the start, unless `main` is elsewhere and this code does not run on to it.
        let jumped_to: FxHashSet<_> =
            self.items.targets.iter().map(|(label, _)| &**label).collect();
        let has_main = found.iter().any(|&at| self.name(at) == "main");
        let first_is_function =
            has_main && (self.name(found[0]) != "main" || self.is_apart(found[0]));
        let is_unreached = |&at: &usize| {
            label(&self.items.list[at])
                .is_some_and(|name| !jumped_to.contains(name) && !labels::is_made_up(name))
                && self.is_apart(at)
                && (first_is_function || self.items.previous(at).is_some())
        };
        found.extend(self.free.iter().copied().filter(is_unreached));
        found.sort_unstable();
        found.dedup();
        found
    }

    fn calls(&self) -> Vec<usize> {
        let items = self.items;
        let labelled: FxHashSet<_> = self.wanted.iter().map(|&at| self.name(at)).collect();
        let candidates = self.free.iter().filter_map(|&at| Some((at, bare_call(items, at)?.0)));
        let candidates: Vec<_> = candidates
            .filter(|&(at, name)| !self.crossed[at] && !labelled.contains(name))
            .filter(|&(at, _)| items.next(at).is_some() && !self.is_spelled_as_call(at))
            .collect();
        if candidates.is_empty() {
            return Vec::new();
        }
        let stands_out = |at: usize| self.is_apart(at) || self.is_outdented(at);
        let main = candidates.iter().find(|it| it.1 == "main").map(|it| it.0);
        let main = main.filter(|&main| stands_out(main) || stands_out(candidates[0].0));
        let breaks: Vec<_> = (1..items.list.len())
            .filter(|&at| !items.list[at].is_blank() && self.is_apart(at))
            .collect();
        // Read as a call, it or another call of it could never run.
        let is_called_from_outside = |at: usize, name| {
            let end = breaks.get(breaks.partition_point(|&it| it <= at));
            let (first, last) = self.calls[name];
            self.is_apart(at) && (first < at || end.is_some_and(|&end| last >= end))
        };
        let mut named = FxHashSet::default();
        let headings = candidates.into_iter().filter(|&(at, name)| {
            let is_heading = Some(at) == main
                || main.is_some() && stands_out(at)
                || is_called_from_outside(at, name);
            is_heading && named.insert(name)
        });
        headings.map(|(at, _)| at).collect()
    }

    fn is_spelled_as_call(&self, position: usize) -> bool {
        let span = self.items.list[position].span;
        let text = &self.source.text()[span.start as usize..span.end as usize];
        text.split('(').next().is_some_and(|words| words.split_whitespace().count() > 1)
    }

    fn is_outdented(&self, position: usize) -> bool {
        let column = |at: usize| self.source.column(self.items.list[at].span);
        self.items.next(position).is_some_and(|next| {
            self.items.list[next].span.line > self.items.list[position].span.line
                && column(next) > column(position)
        })
    }
}

fn label<'s>(item: &Item<'s>) -> Option<&'s str> {
    match item.entry {
        Entry::Mark(label) if !is_number(label) => Some(label),
        _ => None,
    }
}

/// In a function that has no other end, the word `end` is one. Without a `main`, the first code
/// that follows a `return`, that nothing leads to and that calls a function, begins it.
fn settle_ends(items: &mut Items<'_>, crossed: &[bool]) -> Option<usize> {
    if items.headings().all(|heading| heading.style == Style::Own) {
        return None;
    }
    let enclosed = enclosed(items);
    let defined: FxHashSet<_> = items.headings().map(|heading| heading.name.to_string()).collect();
    let mut is_open = false;
    let mut has_main = defined.contains("main");
    let mut follows_return = false;
    let mut dead = None;
    for position in (0..items.list.len()).filter(|&position| !enclosed[position]) {
        let item = &items.list[position];
        match &item.entry {
            Entry::Heading(heading) => {
                is_open = heading.style != Style::Own;
                dead = None;
            }
            Entry::Word(word)
                if is_open && word.eq_ignore_ascii_case("end") && !crossed[position + 2] =>
            {
                items.list[position + 1].entry = Entry::End(None);
                is_open = false;
            }
            Entry::Statement(..) if !is_open => has_main = true,
            Entry::Statement(instruction, _) => {
                if follows_return && !crossed[position] && !instruction.ends_block() {
                    dead = dead.or(Some(position));
                }
                let calls = instruction.call().is_some_and(|call| defined.contains(&call.callee));
                if calls && dead.is_some() && !has_main {
                    return dead;
                }
            }
            _ => {}
        }
        let item = &items.list[position];
        follows_return = item.is_return() || follows_return && item.is_blank();
    }
    None
}
