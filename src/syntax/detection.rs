//! Chooses between three-address code and structured source. Three-address code is tried first, so a
//! file that is both is read as that.

use super::structured::{self, Candidate, Likeness};
use super::{Diagnostic, Dialect, Errors, ReadOptions, Source, tac};
use crate::ir::Function;

pub(super) fn read(
    source: &Source,
    options: &ReadOptions,
    errors: &mut Errors,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Function> {
    let earlier_notes = notes.len();
    let reading = if options.dialect.as_ref().is_some_and(Dialect::is_structured) {
        Candidate::new(source).read()
    } else {
        let functions = tac::read(source, options, errors, notes);
        let is_settled = errors.is_empty() && !may_hide_control(source, &functions);
        if is_settled || options.dialect.is_some() || tac::diagnosis(source).is_some() {
            return functions;
        }
        let candidate = Candidate::new(source);
        let has_read = errors.is_empty();
        let is_worth_trying =
            if has_read { candidate.has_control() } else { candidate.likeness() != Likeness::None };
        let explains_errors = !has_read && candidate.likeness() == Likeness::Clear;
        match is_worth_trying.then(|| candidate.read()) {
            Some(reading) if reading.is_ok() || explains_errors => {
                *errors = Errors::default();
                notes.truncate(earlier_notes);
                let name = structured::NAME;
                notes.push(Diagnostic::note(format!(
                    "the program is read as structured source (`--dialect {name}`)"
                )));
                reading
            }
            _ => return functions,
        }
    };
    match reading {
        Ok((functions, own_notes)) => {
            notes.extend(own_notes);
            functions
        }
        Err(error) => {
            errors.add(*error);
            Vec::new()
        }
    }
}

/// The toy language reserves no words, so it takes `while (x) {` for the heading of a function,
/// `if (x)` for a call, and `repeat` for a title.
fn may_hide_control(source: &Source, functions: &[Function]) -> bool {
    let is_control = |word: &str| {
        ["if", "while", "for", "repeat"].iter().any(|it| word.eq_ignore_ascii_case(it))
    };
    let instructions = functions.iter().flat_map(Function::instructions);
    let callees = instructions.clone().filter_map(|it| Some(&it.call()?.callee));
    let has_jumps = instructions.clone().any(|instruction| !instruction.targets().is_empty());
    match has_jumps {
        true => functions.iter().map(|it| &it.name).chain(callees).any(|name| is_control(name)),
        false => source.text().split(|c: char| !c.is_alphanumeric()).any(is_control),
    }
}

/// Whether the file is read as structured source, or `options` say that it is.
pub(super) fn is_structured(source: &Source, options: &ReadOptions) -> bool {
    let functions = || read(source, options, &mut Errors::default(), &mut Vec::new());
    let is_lowered = || functions().iter().any(Function::is_structured);
    options.dialect.as_ref().map_or_else(is_lowered, Dialect::is_structured)
}
