//! The public name of a topic.

use super::TABLE;
use super::description::{Choice, Description, Picture, Scenes};
use crate::analysis::Analysis;
use crate::view::{Dump, Request};

/// An analysis, or another result, that can be shown of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Topic {
    pub(crate) subject: Subject,
    /// Its position in the table.
    row: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Sets(Analysis),
    Other(Dump),
}

impl Topic {
    /// Every topic that a page has a view of, with the four analyses of sets first.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::with_flags().filter(|topic| topic.description().has_view)
    }

    /// Every topic that has a `--dump-` flag, with the four analyses of sets first.
    pub fn with_flags() -> impl Iterator<Item = Self> {
        let mut topics = Vec::new();
        for (row, description) in TABLE.iter().enumerate() {
            let topic = |subject| Self { subject, row };
            match description.chosen_by {
                Choice::Analyses => {
                    _ = topics
                        .splice(..0, Analysis::ALL.iter().copied().map(Subject::Sets).map(topic))
                }
                Choice::Dump(dump) => topics.push(topic(Subject::Other(dump))),
                Choice::Why => {}
            }
        }
        topics.into_iter()
    }

    fn description(self) -> &'static Description {
        &TABLE[self.row]
    }

    /// What follows `--dump-` in its flag.
    pub fn name(self) -> &'static str {
        match self.subject {
            Subject::Sets(analysis) => analysis.name(),
            Subject::Other(_) => self.description().name,
        }
    }

    /// Its heading.
    pub fn title(self) -> &'static str {
        match self.subject {
            Subject::Sets(analysis) => analysis.title(),
            Subject::Other(_) => self.description().title,
        }
    }

    /// One line that says what it shows.
    pub fn help(self) -> String {
        match self.subject {
            Subject::Sets(_) => {
                format!("Show {}: {}", self.title().to_lowercase(), self.description().help)
            }
            Subject::Other(_) => self.description().help.into(),
        }
    }

    /// Whether it is about the shape of the flow graph, and not about the statements.
    pub fn is_structure(self) -> bool {
        self.description().is_structure
    }

    /// Whether it has a worksheet, and answers to it can be marked.
    pub fn has_worksheet(self) -> bool {
        self.description().has_worksheet()
    }

    /// Makes `request` ask for this topic too.
    pub fn add_to(self, request: &mut Request) {
        match self.subject {
            _ if self.is_asked_by(request) => {}
            Subject::Sets(analysis) => request.analyses.push(analysis),
            Subject::Other(dump) => request.dumps.push(dump),
        }
    }

    /// A request for this topic alone, posed as `other` is.
    pub fn request(self, other: &Request) -> Request {
        let (analyses, dumps) = (Vec::new(), Vec::new());
        let mut request = Request { analyses, dumps, why: None, summary: false, ..other.clone() };
        self.add_to(&mut request);
        request
    }

    /// What makes its own pictures of a function, if it has any.
    pub(crate) fn scenes(self) -> Option<Scenes> {
        match self.description().picture? {
            Picture::Own(scenes) => Some(scenes),
            _ => None,
        }
    }

    pub(crate) fn is_asked_by(self, request: &Request) -> bool {
        match self.subject {
            Subject::Sets(analysis) => request.analyses.contains(&analysis),
            Subject::Other(dump) => request.shows(dump),
        }
    }
}
