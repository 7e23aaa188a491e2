//! Errors and notes, and how they are shown.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt;
use std::ops::Range;

use lalrpop_util::ParseError;

use crate::ir::Span;

/// How many errors of one file are shown. A file with more is not a program with mistakes.
pub(super) const MOST_ERRORS: usize = 200;

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The work could not be done.
    Error,
    /// The work was done, and this is worth knowing.
    Note,
}

/// A message about a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// What happened.
    pub message: String,
    /// Where.
    pub span: Option<Span>,
    /// Another place that matters, and why.
    pub related: Option<(Span, &'static str)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// The error for a program whose IR was changed in a way that breaks it.
    pub(crate) fn malformed(fault: String) -> Self {
        Self::error(format!("the IR is malformed: {fault}"))
    }

    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, span: None, related: None, help: None }
    }

    /// A note with no place yet.
    pub fn note(message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(message) }
    }

    pub(crate) fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    pub(crate) fn also(self, span: Span, why: &'static str) -> Self {
        Self { related: Some((span, why)), ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Offers as help the candidate that `wanted` is most likely a slip for.
    pub(crate) fn suggest<'a>(
        self,
        wanted: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Self {
        let folded = |text: &str| clipped(text).to_lowercase();
        let wanted = folded(wanted);
        match candidates.take(10_000).min_by_key(|&it| strsim::osa_distance(&wanted, &folded(it))) {
            Some(nearest) => self.help(format!("did you mean `{}`?", clipped(nearest))),
            None => self,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.span {
            Some(span) => write!(f, "line {}: {}", span.line, self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Diagnostic {}

/// Collects the errors of one file.
#[derive(Default)]
pub(crate) struct Errors(Vec<Diagnostic>);

impl Errors {
    pub fn add(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.0.push(error);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether reading may as well stop.
    pub fn is_full(&self) -> bool {
        self.0.len() >= MOST_ERRORS
    }

    pub fn into_result(mut self) -> Result<(), Vec<Diagnostic>> {
        self.0.sort_by_key(|error| error.span.map(|span| span.start));
        if self.is_full() {
            self.0.push(Diagnostic::error(format!("reading stopped after {MOST_ERRORS} errors")));
        }
        if self.is_empty() { Ok(()) } else { Err(self.0) }
    }
}

/// Users' text, short enough for a message.
pub(crate) fn clipped(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Where a parser stopped, and the terminals that it could have gone on with.
pub(super) fn place_of<T>(error: ParseError<usize, T, Infallible>) -> (Range<usize>, Vec<String>) {
    match error {
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
            (start..end, expected)
        }
        ParseError::ExtraToken { token: (start, _, end) } => (start..end, Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location..location, expected),
        ParseError::InvalidToken { location } => (location..location, Vec::new()),
    }
}
