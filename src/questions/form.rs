//! The description of a topic's questions.

use std::fmt;
use std::hash::{Hash, Hasher};

use serde_json::Value;

use super::{Judgement, SubjectId, Subjects, Unreadable};
use crate::analysis::Set;
use crate::ir::BlockId;
use crate::view::{NamedFunction, ProgramAnalyses};

/// The questions of one topic. A worksheet sets them together.
pub(crate) struct Questions {
    /// The key of their marks in JSON.
    pub key: &'static str,
    /// Their heading in a worksheet and in the marks.
    pub title: &'static str,
    /// Other headings that a file of answers may have for them, in lower case.
    pub other_titles: &'static [&'static str],
    /// What a student must write. It follows the words "Fill in".
    pub instruction: &'static str,
    pub listing: Listing,
    pub forms: &'static [Form],
    /// The columns of the topic's own tables that hold no answers. A dump is a file of answers too.
    pub other_columns: &'static [&'static str],
    /// The topic's own tables that are not read column by column.
    pub own_tables: &'static [OwnTable],
    /// The answers in one field of the topic's own JSON, or `None` if the key is not the topic's.
    pub from_json: fn(&str, &Value) -> Option<Vec<FoundAnswer>>,
    /// Works out the right answers for one function. Gives `None` if the function is too large.
    pub answer_key:
        for<'a> fn(&NamedFunction<'a>, &'a ProgramAnalyses<'a>) -> Option<Box<dyn AnswerKey + 'a>>,
}

/// How a worksheet shows the program.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Listing {
    Blocks,
    /// The answers name statements, so each has its number.
    NumberedBlocks,
    /// The same, but the blocks would give the answers away. They are shown only for another topic.
    NumberedStatements,
}

/// A table that a topic writes, and that is known by its titles.
pub(crate) struct OwnTable {
    pub titles: &'static [&'static str],
    /// Finds the answers in its rows. A table of working has none.
    pub answers: Option<ReadRows>,
}

type ReadRows = fn(&[Vec<String>]) -> Vec<FoundAnswer>;

impl OwnTable {
    pub const fn working(titles: &'static [&'static str]) -> Self {
        Self { titles, answers: None }
    }
}

/// One way to write a question, such as `dom[B2]`.
#[derive(Debug, PartialEq)]
pub(crate) struct Form {
    /// What a worksheet calls the question. Two forms with one name answer the same question.
    pub name: &'static str,
    /// What people call it: in lower case, and without spaces, hyphens or underscores.
    pub spellings: &'static [&'static str],
    pub asks: Asks,
}

/// What a form may be about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Asks {
    Function,
    Block,
    BlockOrEdge,
    /// IN or OUT of a block. Only a heading or a flag tells these from the sets of an analysis.
    Side,
    /// One of the [`AnswerKey::subjects`], such as a variable.
    Subject,
}

/// What one question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum About {
    Function,
    Block(BlockId),
    Edge {
        tail: BlockId,
        head: BlockId,
    },
    /// IN or OUT of a block: in the end, or after a number of passes.
    Side {
        block: BlockId,
        set: Set,
        pass: Option<usize>,
    },
    Subject(SubjectId),
}

/// A form, the name of what it is about, and the answer as it would be written on a line.
pub(crate) type FoundAnswer = (&'static Form, String, String);

/// The right answers to a topic's questions about one function.
pub(crate) trait AnswerKey {
    /// The questions that a worksheet asks. Others may be answered too.
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)>;

    /// What the forms that ask for a subject may be about.
    fn subjects(&self) -> Option<&Subjects> {
        None
    }

    /// Is shown all the answers to the topic before any is judged, in case one says how to read another.
    fn preview(&self, _answers: &[(&Form, About, &str)]) {}

    /// Judges `value`, which was written as the answer to `form`.
    fn judge(
        &self,
        named: &NamedFunction<'_>,
        form: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable>;
}

impl Questions {
    /// The usual values, for a topic to start from.
    pub const USUAL: Self = Self {
        key: "",
        title: "",
        other_titles: &[],
        instruction: "",
        listing: Listing::Blocks,
        forms: &[],
        other_columns: &[],
        own_tables: &[],
        from_json: |_, _| None,
        answer_key: |_, _| None,
    };

    /// The form that asks for IN and OUT, if the topic has one.
    pub fn side_form(&self) -> Option<&'static Form> {
        self.forms.iter().find(|form| form.asks == Asks::Side)
    }
}

impl Form {
    /// This question about each reachable block.
    pub fn of_each_block(&'static self, named: &NamedFunction<'_>) -> Vec<(&'static Self, About)> {
        named.analyzer.reachable_blocks().map(|block| (self, About::Block(block))).collect()
    }

    /// This question about IN and OUT of each reachable block.
    pub fn of_each_side(&'static self, named: &NamedFunction<'_>) -> Vec<(&'static Self, About)> {
        let sides =
            |block| [Set::In, Set::Out].map(|set| (self, About::Side { block, set, pass: None }));
        named.analyzer.reachable_blocks().flat_map(sides).collect()
    }
}

impl About {
    /// The block that the question is about, or the head of its edge.
    pub fn block(self) -> Result<BlockId, Unreadable> {
        match self {
            Self::Function | Self::Subject(_) => {
                Err("This answer does not say which block it is about.".into())
            }
            Self::Block(block) | Self::Edge { head: block, .. } | Self::Side { block, .. } => {
                Ok(block)
            }
        }
    }

    pub fn subject(self) -> Result<SubjectId, Unreadable> {
        match self {
            Self::Subject(subject) => Ok(subject),
            _ => Err("This answer does not say what it is about.".into()),
        }
    }
}

// No two topics have the same key.

impl PartialEq for Questions {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Questions {}

impl Hash for Questions {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl fmt::Debug for Questions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.key)
    }
}
