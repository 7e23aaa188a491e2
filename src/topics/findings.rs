//! Everything that a request shows of one function, worked out before any of it is written.

use std::io;

use super::description::{Choice, Description, Section};
use super::whole_program::WholeProgram;
use super::{TABLE, blocks, shown};
use crate::document::json::Writer;
use crate::document::{Document, Introduced, Level};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction};

pub(crate) struct Findings<'a> {
    pub named: NamedFunction<'a>,
    sections: Vec<(&'static Description, Box<dyn Section + 'a>)>,
}

/// How much of each topic is written.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    /// All that the request asks for.
    Whole,
    /// The results without any working.
    Result,
}

impl<'a> Findings<'a> {
    pub fn new(named: NamedFunction<'a>, whole: &'a WholeProgram<'a>) -> Result<Self, Diagnostic> {
        let named = whole.in_context(named);
        let found = shown(named.request).map(|topic| Ok((topic, (topic.find)(&named, whole)?)));
        let sections = found.collect::<Result<_, Diagnostic>>()?;
        Ok(Self { named, sections })
    }

    /// About how many bytes the findings take.
    pub fn size(&self) -> u64 {
        self.sections.iter().map(|(_, section)| section.size(&self.named)).sum()
    }

    /// If nothing is asked for, this writes the function in blocks.
    pub fn document(&self, document: &mut dyn Document) -> io::Result<()> {
        self.write(document, Extent::Whole, self.named.request.shows(Dump::Explanation))
    }

    /// The same, where each topic begins with what it means only if it `is_introduced`.
    pub fn write(
        &self,
        document: &mut dyn Document,
        extent: Extent,
        is_introduced: bool,
    ) -> io::Result<()> {
        let named = &self.named;
        document.heading(Level::Function, &format!("Function {}", named.function.name))?;
        if self.sections.is_empty() && named.request.dumps.is_empty() {
            blocks::listing(document, named, false)?;
        }
        self.sections.iter().try_for_each(|(topic, section)| {
            let meaning = topic.meaning.filter(|_| is_introduced);
            let document = &mut Introduced::new(document, meaning);
            match extent {
                Extent::Whole => section.document(named, document),
                Extent::Result => section.result(named, document),
            }
        })
    }

    /// Adds the fields of every topic to the function's object, which must be open.
    pub fn json(&self, writer: &mut Writer<'_>) -> io::Result<()> {
        let mut sections = Vec::from_iter(&self.sections);
        sections.sort_by_key(|(topic, _)| {
            let place = topic.json_follows.map_or(topic.chosen_by, Choice::Dump);
            (TABLE.iter().position(|row| row.chosen_by == place), topic.json_follows.is_some())
        });
        sections.iter().try_for_each(|(_, section)| section.json(&self.named, writer))
    }
}
