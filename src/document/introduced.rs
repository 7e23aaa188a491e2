//! Puts an introduction at the top of a section that other code writes.

use std::io;

use super::{Document, Level, Row};

/// A document that adds one paragraph after the first heading of a section.
pub(crate) struct Introduced<'a> {
    document: &'a mut dyn Document,
    introduction: Option<&'a str>,
}

impl<'a> Introduced<'a> {
    pub fn new(document: &'a mut dyn Document, introduction: Option<&'a str>) -> Self {
        Self { document, introduction }
    }
}

impl Document for Introduced<'_> {
    fn heading(&mut self, level: Level, text: &str) -> io::Result<()> {
        self.document.heading(level, text)?;
        let introduction = self.introduction.take_if(|_| level == Level::Section);
        introduction.map_or(Ok(()), |text| self.document.paragraph(text))
    }

    fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.document.paragraph(text)
    }

    fn rows(
        &mut self,
        columns: &[&str],
        rows: &mut dyn Iterator<Item = Row<'_>>,
    ) -> io::Result<()> {
        self.document.rows(columns, rows)
    }
}
