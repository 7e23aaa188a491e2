//! All that the rest of the program knows of a bit-vector analysis.

use super::effects::{Classes, Effects, Steps};
use super::facts::Facts;
use crate::analysis::{Analyzer, Set};
use crate::dataflow::{Direction, Meet};

pub(crate) struct Description {
    /// Its JSON key, and the rest of its `--dump-` flag.
    pub name: &'static str,
    pub title: &'static str,
    pub direction: Direction,
    pub meet: Meet,
    /// Whether its facts are definitions, which JSON lists beside the sets.
    pub has_definitions: bool,
    /// Its facts in one function, and what each statement does to them.
    pub effects: fn(&Analyzer<'_>) -> (Facts, Effects),
    pub words: Words,
}

/// Its sentences. Their holes are `{fact}`; `{place}`, such as "B4"; `{at}`, such as "on entry to
/// B4"; `{path}`; and `{statements}`.
pub(crate) struct Words {
    /// What else books put before `In` and `Out`, as its name is in `LiveOut`. All in lower case.
    pub prefixes: &'static [&'static str],
    /// Names of sets that belong to this analysis alone.
    pub sets: &'static [(&'static str, Set)],
    /// What it means for one of its facts to hold.
    pub meaning: &'static str,
    /// What a block's gen and kill are.
    pub gen_and_kill: &'static str,
    pub holds: &'static str,
    pub fails: &'static str,
    /// One path decides, by a statement that generates under union or kills under intersection.
    pub by_statement: &'static str,
    /// One path decides, by reaching ENTRY or EXIT untouched.
    pub by_boundary: &'static str,
    /// Every path meets one of some statements that say the opposite.
    pub by_every_path: &'static str,
    /// No path meets anything that matters.
    pub by_no_path: &'static str,
}

impl Description {
    /// Its problem, with nothing holding at the boundary.
    pub fn problem(&self, classes: Classes, steps: Steps) -> Effects {
        Effects::new(self.direction, self.meet, classes, steps)
    }
}
