//! Bytes to IR and IR to text, for the toy language, for structured source and for Bril.

mod bril;
mod detection;
mod diagnostic;
mod display;
mod globals;
mod listing;
mod quoting;
mod source;
mod structured;
mod tac;
mod visible;

use std::io::{self, Write};

pub(crate) use bril::{is_name as is_bril_name, operation_name};
pub use diagnostic::{Diagnostic, Severity};
pub(crate) use diagnostic::{Errors, clipped};
pub use source::Source;
pub use tac::Dialect;
pub(crate) use tac::is_name as is_tac_name;
pub(crate) use visible::is_plain;
pub use visible::visible;

use crate::ir::{Function, Instruction, Language, Point, Program, Rvalue, Signatures};

/// A way of writing a program down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The toy language. Its dialects and structured source are read as it.
    Tac,
    /// Bril's text form.
    Bril,
    /// Bril's JSON form.
    BrilJson,
}

impl Syntax {
    /// The one in which people write `language`.
    pub fn text_of(language: Language) -> Self {
        match language {
            Language::Tac => Self::Tac,
            Language::Bril => Self::Bril,
        }
    }

    /// Recognises a source by how it begins, or else by the extension of its name.
    pub fn of(source: &Source) -> Self {
        let mut code =
            (1..=source.line_count()).map(|line| source.text()[source.line(line)].trim_start());
        let first = code.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or("");
        let has = |extension| source.name().to_ascii_lowercase().ends_with(extension);
        // Three-address code may be in braces, and may have names like `@t1`.
        let after_brace = first.get(1..).into_iter().chain(code).flat_map(str::chars);
        let is_object =
            || matches!(after_brace.clone().find(|c| !c.is_whitespace()), None | Some('"' | '}'));
        let is_statement = || first.contains('=') && !first.contains('{');
        match first.chars().next() {
            Some('{') if !has(".tac") && is_object() => Self::BrilJson,
            Some('@') if !is_statement() => Self::Bril,
            _ if has(".json") => Self::BrilJson,
            _ if has(".bril") || first.starts_with("from \"") => Self::Bril,
            _ => Self::Tac,
        }
    }
}

/// Choices that the text of a program leaves open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The number of the first statement, where jumps use numbers and lines have none.
    pub number_from: Option<u64>,
    /// The dialect of three-address code. Without one it is detected, and a note names it.
    pub dialect: Option<Dialect>,
}

/// A program, and what its author should know about how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The program.
    pub program: Program,
    /// Guesses and rewritings that were made.
    pub notes: Vec<Diagnostic>,
}

/// Reads a program in any [`Syntax`].
///
/// # Errors
/// Every fault in the program, in source order.
pub fn read(source: &Source, options: &ReadOptions) -> Result<Parsed, Vec<Diagnostic>> {
    let (mut errors, mut notes) = (Errors::default(), Vec::from_iter(source.encoding_note()));
    let (language, functions) = match Syntax::of(source) {
        Syntax::Tac => (Language::Tac, detection::read(source, options, &mut errors, &mut notes)),
        Syntax::Bril => (Language::Bril, bril::read_text(source, &mut errors)),
        Syntax::BrilJson => (Language::Bril, bril::read_json(source, &mut errors)),
    };
    let mut seen = rustc_hash::FxHashMap::default();
    for function in &functions {
        if let Some(first) = seen.insert(&function.name, function.span) {
            let message = format!("the function `{}` is defined twice", clipped(&function.name));
            errors.add(
                Diagnostic::error(message).at(function.span).also(first, "first defined here"),
            );
        }
    }
    errors.into_result()?;
    if functions.iter().all(|function| function.blocks.is_empty()) {
        notes.push(Diagnostic::note(format!("{} has no statements", source.name())));
    }
    Ok(Parsed { program: Program::new(language, functions), notes })
}

/// A file of rules to start from, for three-address code that cannot be read. It has a pattern for
/// each shape of line that is refused, and [`Dialect::read`] refuses it until each has a right side.
///
/// # Errors
/// If the source is Bril or structured source, which have no dialects.
pub fn suggest_dialect(source: &Source, options: &ReadOptions) -> Result<String, Diagnostic> {
    match Syntax::of(source) {
        Syntax::Tac if detection::is_structured(source, options) => {
            Err(Diagnostic::error(format!(
                "{} is structured source, so the rules of a dialect cannot apply to it",
                source.name()
            )))
        }
        Syntax::Tac => Ok(tac::suggest(source, options)),
        _ => Err(Diagnostic::error(format!("{} is Bril, which has no dialects", source.name()))),
    }
}

/// Writes a program that is ready for `syntax`; [`crate::translate::write`] takes any.
pub(crate) fn write(program: &Program, syntax: Syntax, out: &mut dyn Write) -> io::Result<()> {
    match syntax {
        Syntax::Tac => tac::write(program, out),
        Syntax::Bril => bril::write_text(program, out),
        Syntax::BrilJson => bril::write_json(program, out),
    }
}

/// Shows the parts of one function in the notation of its language.
pub(crate) struct Printer<'a> {
    function: &'a Function,
    /// What a jump out of the function is written as.
    exit: String,
}

impl<'a> Printer<'a> {
    pub fn new(function: &'a Function) -> Self {
        Self { function, exit: tac::exit_label(function) }
    }

    /// One statement, without the look at every label that `new` takes.
    pub fn quote(function: &'a Function, point: Point) -> String {
        Self::for_quoting(function).statement(point)
    }

    /// What the statement at `point` would be with `new` in its place.
    pub fn quote_replacement(function: &'a Function, point: Point, new: &Instruction) -> String {
        Self::for_quoting(function).instruction(point, new)
    }

    fn for_quoting(function: &'a Function) -> Self {
        Self { function, exit: "EXIT".into() }
    }

    pub fn statement(&self, point: Point) -> String {
        match self.function.source_text(point) {
            Some(text) => text.into(),
            None => self.instruction(point, &self.function[point].instruction),
        }
    }

    fn instruction(&self, point: Point, instruction: &Instruction) -> String {
        match self.function.language {
            Language::Tac => tac::statement(self, point, instruction),
            Language::Bril => bril::statement(self.function, point.block, instruction),
        }
    }
}

/// A right-hand side in the notation of the function's language.
pub(crate) fn expression(function: &Function, value: &Rvalue) -> String {
    match function.language {
        Language::Tac => tac::expression(function, value),
        Language::Bril => bril::expression(function, value),
    }
}

/// The operator of a right-hand side, in the notation of `language`: `+`, or Bril's `add`.
pub(crate) fn operator(language: Language, value: &Rvalue) -> String {
    match (language, value) {
        (Language::Tac, Rvalue::Binary(binary, ..)) => tac::symbol(binary.operator).into(),
        (Language::Tac, Rvalue::Unary(unary, _)) => tac::prefix(*unary).trim_end().into(),
        _ => bril::value_name(value),
    }
}

/// A note on the first rule of well-formedness that a Bril program breaks. Such a program can
/// still be analysed and run, but Bril's own checkers refuse it.
pub fn ill_formed(program: &Program) -> Option<Diagnostic> {
    let signatures = (program.language == Language::Bril).then(|| Signatures::of(program))?;
    let (rule, span) = program.functions.iter().find_map(|it| signatures.check(it).err())?;
    Some(Diagnostic::note(format!("this program is not well-formed Bril: {rule}")).at(span))
}

/// The program that a unit test has written out.
#[cfg(test)]
pub(crate) fn parse(text: &str) -> Program {
    let source = Source::new("test", text).expect("it is text");
    read(&source, &ReadOptions::default()).expect("it has no faults").program
}

/// The first function of such a program.
#[cfg(test)]
pub(crate) fn parse_function(text: &str) -> Function {
    parse(text).functions.swap_remove(0)
}
