//! Holds what the reader leaves out to one rule: a line that names a variable, a label or a function
//! of the program is never skipped in silence.
//!
//! Titles and declarations are recognised line by line, before the program's names are known. So
//! they are looked at again here, when the whole file has been read.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::context::is_type;
use super::faults::RULES_HELP;
use super::item::{Entry, Items};
use super::prose::{self, Topic};
use super::titles::Titles;
use crate::ir::Rvalue;
use crate::syntax::listing::is_number;
use crate::syntax::{Diagnostic, Source, clipped};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Variable,
    Label,
    Function,
}

type Names<'a> = FxHashMap<&'a str, Kind>;

/// Adds an error for each line that was left out although it names a part of the program.
pub(super) fn refuse_those_with_names(source: &Source, titles: &Titles, builder: &mut Builder<'_>) {
    let items = &builder.items;
    if titles.is_empty() && items.declarations.is_empty() {
        return;
    }
    let names = names(items);
    let of_titles = titles.skipped.iter().filter_map(|lines| of_title(source, lines, &names));
    let of_declarations = items.declarations.iter().filter_map(|declared| {
        let item = items.list.get(declared.position)?;
        matches!(item.entry, Entry::Arrays(_)).then_some(())?;
        let (name, kind) = misplaced_name(declared.name, declared.type_name, &names)?;
        let message =
            format!("this line would be left out as a declaration, but {}", is(name, kind));
        Some(Diagnostic::error(message).at(item.span).help(RULES_HELP))
    });
    for error in Vec::from_iter(of_titles.chain(of_declarations)) {
        builder.span = error.span.unwrap_or(builder.span);
        builder.push(Entry::Refused(Box::new(error)));
    }
}

/// The names that the statements, labels and headings of the file use.
fn names<'a>(items: &'a Items<'_>) -> Names<'a> {
    let mut names = Names::default();
    names.extend(items.targets.iter().map(|(label, _)| (&**label, Kind::Label)));
    for item in &items.list {
        if let Entry::Mark(label) = item.entry {
            names.insert(label, if label == "main" { Kind::Function } else { Kind::Label });
        }
    }
    let functions = items.headings().map(|heading| &*heading.name).chain(items.callees());
    names.extend(functions.map(|name| (name, Kind::Function)));
    let parameters = items.headings().flat_map(|heading| heading.parameters.iter().copied());
    let mentioned =
        items.list.iter().filter_map(|item| item.instruction()).flat_map(|instruction| {
            let pointed_to = match instruction.assignment() {
                Some((_, &Rvalue::AddressOf(variable))) => Some(variable),
                _ => None,
            };
            instruction.reads().into_iter().chain(instruction.writes()).chain(pointed_to)
        });
    let variables = parameters.chain(mentioned).filter_map(|variable| items.names[variable]);
    names.extend(variables.map(|name| (name, Kind::Variable)));
    names.retain(|name, _| !is_number(name));
    names
}

fn is(name: &str, kind: Kind) -> String {
    let kind = match kind {
        Kind::Variable => "variable",
        Kind::Label => "label",
        Kind::Function => "function",
    };
    format!("`{}` is a {kind} of the program", clipped(name))
}

/// The name in a declaration that shows the line to be something else, as `CALL: show` is.
fn misplaced_name<'n>(
    name: &'n str,
    type_name: Option<&'n str>,
    names: &Names<'_>,
) -> Option<(&'n str, Kind)> {
    let declared = names.get(name).copied();
    if declared == Some(Kind::Label) {
        return Some((name, Kind::Label));
    }
    let type_name = type_name.filter(|&word| !is_type(word))?;
    let kind = *names.get(type_name)?;
    // A class is often called as its constructor is.
    (kind != Kind::Function || declared != Some(Kind::Variable)).then_some((type_name, kind))
}

/// The error for a title that names a part of the program. The lines after the title are a table or
/// a second listing, and those name the program's parts by their nature.
fn of_title(source: &Source, lines: &RangeInclusive<u32>, names: &Names<'_>) -> Option<Diagnostic> {
    let text = |line: u32| prose::plain(&source.text()[source.line(line)]);
    let title = text(*lines.start());
    if prose::is_comment(&title) {
        return None;
    }
    let title = prose::without_echo(&title);
    // A title may well say which function follows it.
    let may_name_function = |name: &str| {
        let mut later = (lines.start() + 1..=source.line_count()).map(text).take(4);
        prose::topic(title, &|word| names.contains_key(word)) != Topic::Unknown
            || prose::ornamented(title).is_some()
                && later.any(|line| prose::names(&line).any(|word| word == name))
    };
    let defined_below = prose::defined_in(lines.clone().skip(1).map(text));
    let mention = |name| match names.get(name) {
        Some(Kind::Function) if may_name_function(name) => None,
        Some(&kind) => Some(is(name, kind)),
        None if name != "main" && defined_below.contains(name) => Some(is(name, Kind::Variable)),
        None => None,
    };
    let reason = prose::names(title).find_map(mention)?;
    let error = Diagnostic::error(format!(
        "this line is not a statement, and it is not skipped as a title, because {reason}"
    ));
    Some(
        error
            .at(source.span(source.line(*lines.start())))
            .help("if the line is a comment, put `#` before it"),
    )
}
