//! A diagnostic, for the editor.

use regionflow::syntax::{Diagnostic, Severity, Source, visible};
use serde::Serialize;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Message {
    is_error: bool,
    text: String,
    help: Option<String>,
    place: Option<Place>,
}

/// The offsets count as JavaScript does, in units of UTF-16.
#[derive(Serialize)]
struct Place {
    line: u32,
    from: usize,
    to: usize,
}

impl Message {
    pub fn new(diagnostic: &Diagnostic, source: Option<&Source>) -> Self {
        let place = source.zip(diagnostic.span).map(|(source, span)| {
            let text = source.text();
            let [from, to] = [span.start, span.end]
                .map(|byte| text[..text.floor_char_boundary(byte as usize)].encode_utf16().count());
            Place { line: span.line, from, to }
        });
        let help = diagnostic.help.as_ref().map(|help| visible(help).into_owned());
        let text = visible(&diagnostic.message).into_owned();
        Self { is_error: diagnostic.severity == Severity::Error, text, help, place }
    }
}
