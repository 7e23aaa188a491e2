//! Marks sets that were worked by hand.

mod answers;
mod verdicts;

use std::fmt;
use std::io::{self, Write};

pub(super) use answers::Answers;
use serde::Serialize;

use super::Request;
use super::document::visible;
use super::subject::Subject;
use crate::analysis::{Analysis, Set};
use crate::ir::Function;

/// How many sets of a file of answers got each mark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// Right.
    pub right: usize,
    /// Wrong by a mistake of their own.
    pub wrong: usize,
    /// Wrong only because of a mistake in another set.
    pub follows: usize,
    /// Not answered, in the analyses that have any answer.
    pub unanswered: usize,
}

impl Score {
    /// Whether every answer that was given is right.
    pub fn is_faultless(self) -> bool {
        self.wrong + self.follows == 0
    }
}

impl std::iter::Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::default(), |a, b| Self {
            right: a.right + b.right,
            wrong: a.wrong + b.wrong,
            follows: a.follows + b.follows,
            unanswered: a.unanswered + b.unanswered,
        })
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Score: {} of {} right", self.right, self.right + self.wrong + self.follows)?;
        let others = [
            (self.wrong, "wrong"),
            (self.follows, "following from an earlier mistake"),
            (self.unanswered, "not answered"),
        ];
        others
            .iter()
            .filter(|it| it.0 > 0)
            .try_for_each(|(count, what)| write!(f, "; {count} {what}"))?;
        f.write_str(".")
    }
}

/// The marks for one analysis of one function.
pub(super) struct Sheet {
    pub analysis: Analysis,
    pub marks: Vec<Mark>,
    pub score: Score,
}

#[derive(Serialize)]
pub(super) struct Mark {
    /// `IN[B2]`.
    pub entry: String,
    /// Its line in the file of answers.
    pub line: u32,
    pub verdict: Verdict,
    pub expected: Vec<String>,
    pub missing: Vec<String>,
    pub extra: Vec<String>,
    pub reasons: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Right,
    Wrong,
    Follows,
}

/// The blank form, which is a file of answers once it is filled in.
pub(super) fn worksheet(
    functions: &[Function],
    request: &Request,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        "# Fill in each set, as {{d1, d2}}, as bits, or as {{}} if it is empty. \
         Mark it with --check."
    )?;
    for function in functions {
        let subject = Subject::new(function, request.solver);
        for &analysis in request.analyses(true) {
            writeln!(out, "\nfunction {}\nanalysis {}", visible(&function.name), analysis.name())?;
            let results = subject.analyzer.solve(analysis);
            let facts = super::document::listed(results.facts().map(|fact| results.name(fact)));
            writeln!(out, "# The facts, in the order of the bits: {}", visible(&facts))?;
            for block in subject.analyzer.reachable_blocks() {
                writeln!(out, "\n# {}", visible(&subject.title(block)))?;
                for (point, _) in function.statements_of(block) {
                    writeln!(out, "#     {}", visible(&subject.tagged(point)))?;
                }
                Set::ALL.iter().try_for_each(|set| {
                    writeln!(out, "{}[{}] =", set.name(), visible(&subject.names[block]))
                })?;
            }
        }
    }
    Ok(())
}
