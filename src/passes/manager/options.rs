//! What goes into every pass, and what comes out beside the program.

use std::fmt;

use crate::dataflow::Solver;
use crate::ir::Span;
use crate::syntax::visible;

/// What passes may assume, and what they report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The solver of the analyses that passes use.
    pub solver: Solver,
    /// Whether a scaled induction variable may be taken not to wrap.
    pub assume_no_overflow: bool,
    /// Whether a toy program may be given floats or truth values from outside: by `read`, as
    /// arguments, or in free variables. Otherwise such values are taken to be integers.
    pub non_integer_inputs: bool,
    /// Whether to make [`Remark`]s.
    pub remarks: bool,
    /// The one function to transform.
    pub function: Option<String>,
    /// The variables that are read after their function ends, so that their last values must be
    /// kept. A custom pass sees those reads as `print` statements.
    pub live_out: Vec<String>,
    /// The names of the passes that phases leave out.
    pub without: Vec<String>,
}

/// What a pass did or declined to do, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remark {
    /// The pass.
    pub pass: &'static str,
    /// The function.
    pub function: String,
    /// The statement, in the source text.
    pub span: Span,
    /// The deed and its reason.
    pub message: String,
}

impl Remark {
    /// Two remarks with the same key say the same.
    pub(super) fn key(&self) -> (&'static str, String, u32, String) {
        (self.pass, self.function.clone(), self.span.start, self.message.clone())
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: line {}: {}", self.pass, self.span.line, visible(&self.message))
    }
}
