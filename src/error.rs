//! The error of work that both examines a program and writes something.

use std::{fmt, io};

use crate::syntax::Diagnostic;

/// Why running a program, or writing it or a report on it, stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The program is at fault, or what was asked about it.
    Program(Diagnostic),
    /// The output could not be written.
    Output(io::Error),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Program(diagnostic)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Program(diagnostic) => diagnostic.fmt(f),
            Self::Output(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
