//! The document model: headings, paragraphs and tables. Every string in it is plain text, which
//! each renderer escapes for itself.

pub(crate) mod csv;
pub(crate) mod html;
mod introduced;
pub(crate) mod json;
mod latex;
mod lines;
mod markdown;
pub(crate) mod render;
pub(crate) mod tex;
mod text;
mod widths;

use std::borrow::Cow;
use std::io;

use smallvec::SmallVec;

pub(crate) use self::introduced::Introduced;
use crate::graph::{Node, RegionId};
use crate::syntax::is_plain;
pub(crate) use crate::syntax::visible;

/// How a report is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned tables.
    #[default]
    Text,
    /// One JSON object.
    Json,
    /// GitHub's Markdown.
    Markdown,
    /// LaTeX: a whole document, or a fragment of one.
    Latex,
    /// Comma-separated tables; for marks, a gradebook.
    Csv,
    /// For marks, Gradescope's `results.json`. Anything else is written as text.
    Gradescope,
}

pub(crate) enum Cell<'a> {
    /// A name or a number, never broken.
    Name(Cow<'a, str>),
    Prose(String),
    /// A statement or a bit vector.
    Code(String),
    Formula(String),
    Fact(&'a str),
    Set(Vec<&'a str>),
}

impl<'a> Cell<'a> {
    pub fn name(name: impl ToString) -> Self {
        Self::Name(name.to_string().into())
    }

    pub fn blank() -> Self {
        Self::Name("".into())
    }

    /// The cell on one line, with a set in braces.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Name(text) => Cow::Borrowed(text),
            Self::Prose(text) | Self::Code(text) | Self::Formula(text) => text.into(),
            Self::Fact(name) => (*name).into(),
            Self::Set(names) => format!("{{{}}}", names.join(", ")).into(),
        }
    }
}

/// What a row is about, for a reader who steps through the rows beside a picture.
#[derive(Clone, Copy)]
pub(crate) enum Focus {
    Block(Node),
    /// A block, in the dominator tree.
    Dominated(Node),
    /// A block, in the topic's own picture with this position.
    OwnPicture(usize, Node),
    /// A node, as part of a region.
    Within(RegionId, Node),
    /// A region and its header, after this many steps of the reduction.
    Reduced(usize, RegionId, Node),
    /// The graph after this many splits.
    Split(usize),
}

/// What a row of a working finds, for later rows to read.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    /// `f[B]`.
    Transfer(Node),
    /// `f[R,IN[S]]`.
    ToEntry(RegionId, RegionId),
    /// `f[R,OUT[B]]`, by the leaf of B.
    ToExit(RegionId, RegionId),
    /// `IN[R]`.
    Input(RegionId),
    Arriving(Node),
    Leaving(Node),
}

pub(crate) struct Row<'a> {
    pub cells: Vec<Cell<'a>>,
    pub focus: Option<Focus>,
    pub gives: SmallVec<[Quantity; 2]>,
    /// Each from the latest row that gives it.
    pub reads: SmallVec<[Quantity; 2]>,
}

impl<'a> Row<'a> {
    pub fn of(cells: impl IntoIterator<Item = Cell<'a>>) -> Self {
        let cells = cells.into_iter().collect();
        Self { cells, focus: None, gives: SmallVec::new(), reads: SmallVec::new() }
    }

    pub fn about(self, focus: Focus) -> Self {
        Self { focus: Some(focus), ..self }
    }

    pub fn giving(mut self, quantities: impl IntoIterator<Item = Quantity>) -> Self {
        self.gives.extend(quantities);
        self
    }

    pub fn reading(mut self, quantities: impl IntoIterator<Item = Quantity>) -> Self {
        self.reads.extend(quantities);
        self
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Function,
    Section,
    Step,
}

pub(crate) trait Document {
    fn heading(&mut self, level: Level, text: &str) -> io::Result<()>;
    fn paragraph(&mut self, text: &str) -> io::Result<()>;
    /// Takes as many rows as it shows.
    fn rows(&mut self, columns: &[&str], rows: &mut dyn Iterator<Item = Row<'_>>)
    -> io::Result<()>;
    fn end(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl dyn Document + '_ {
    /// A table, or the word "None." if it has no rows. That suits a table directly under a heading.
    pub fn table<'a>(
        &mut self,
        columns: &[&str],
        rows: impl IntoIterator<Item = Row<'a>>,
    ) -> io::Result<()> {
        self.table_or("None.", columns, rows)
    }

    /// A table, or the sentence `if_empty` if it has no rows.
    pub fn table_or<'a>(
        &mut self,
        if_empty: &str,
        columns: &[&str],
        rows: impl IntoIterator<Item = Row<'a>>,
    ) -> io::Result<()> {
        let mut rows = rows.into_iter().peekable();
        if rows.peek().is_none() { self.paragraph(if_empty) } else { self.rows(columns, &mut rows) }
    }
}

/// `a, b, c`.
pub(crate) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// `1 block`, `2 blocks`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
