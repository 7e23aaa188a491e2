//! Runs programs of either language.
//!
//! Calls live on a stack of our own, so a program's recursion is not the interpreter's.

mod code;
mod machine;
mod memory;
mod op;
mod text;

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, BufRead, Write};

pub use text::parse_value;

use crate::ir::{Program, Span, Value};
use crate::syntax::Diagnostic;

/// What a run is given.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The arguments of `main`, as text: Bril's types decide how they are read.
    pub arguments: Vec<String>,
    /// Starting values for variables of the toy language, in every function that has them.
    pub variables: Vec<(String, Value)>,
    /// How many statements may run.
    pub max_steps: Option<u64>,
}

/// How often each operation ran. It prints as `total_dyn_inst: N` and a line for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// The counts, by Bril's names for the operations.
    pub operations: BTreeMap<String, u64>,
    /// Where the run was first given a value that the passes had assumed away.
    unexpected_input: Option<Span>,
}

impl Profile {
    /// Says so if the run was given a float or a truth value, and the passes had taken every input
    /// to be an integer.
    pub fn warning(&self) -> Option<Diagnostic> {
        let message = "the passes assumed that every input is an integer, but this input is not, \
                       so what was printed may be wrong; with `--non-integer-inputs`, they do not \
                       assume that";
        Some(Diagnostic::note(message).at(self.unexpected_input?))
    }

    /// How many statements ran.
    pub fn total(&self) -> u64 {
        self.operations.values().sum()
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "total_dyn_inst: {}", self.total())?;
        self.operations.iter().try_for_each(|(name, count)| writeln!(f, "{name}: {count}"))
    }
}

/// Runs `main`. Three-address code with no `main` starts at its only function, or at the one that
/// halts. `read` takes words from `input`, and `print` writes to `output`.
///
/// # Errors
/// A run-time error with its position and cause, or a failure of `output`.
pub fn run(
    program: &Program,
    options: &Options,
    input: &mut dyn BufRead,
    output: &mut dyn Write,
) -> Result<Profile, crate::Error> {
    program.check_references().map_err(Diagnostic::malformed)?;
    let code = code::Code::new(program, &options.variables);
    let main =
        program.start().ok_or_else(|| Diagnostic::error("there is no function `main` to run"))?;
    let arguments = text::arguments(&program.functions[main], options)?;
    machine::Machine::new(&code, input, output).run(main, arguments, options.max_steps)
}

/// Why a step could not be taken.
enum Stop {
    Fault(String),
    Output(io::Error),
}

impl<T: Into<String>> From<T> for Stop {
    #[cold]
    fn from(cause: T) -> Self {
        Self::Fault(cause.into())
    }
}
