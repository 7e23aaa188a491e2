//! Turns the bytes of a file into text. Every reader starts here, so all of them accept the same
//! encodings and line endings.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Diagnostic;
use crate::ir::Span;
use crate::limits::SOURCE_BYTES;

/// A named text whose lines end in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// Whether the encoding is a guess.
    legacy: bool,
}

impl Source {
    /// Decodes UTF-8, UTF-16 or, failing those, Windows-1252.
    ///
    /// # Errors
    /// If the bytes are too many, or are not text.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Self, Diagnostic> {
        let (name, bytes) = (name.into(), bytes.as_ref());
        if bytes.len() > SOURCE_BYTES {
            let limit = SOURCE_BYTES >> 20;
            return Err(Diagnostic::error(format!(
                "{name} is larger than the limit of {limit} MiB"
            )));
        }
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
        let text = match encoding == WINDOWS_1252 {
            // Pasting mixes encodings, so whatever is valid UTF-8 is taken as that.
            true => {
                let legacy = |bytes| encoding.decode_without_bom_handling(bytes).0;
                let pieces =
                    bytes.utf8_chunks().flat_map(|it| [it.valid().into(), legacy(it.invalid())]);
                pieces.collect::<String>().into()
            }
            false => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        };
        // DOS ended a file with Ctrl-Z.
        let text = text.trim_end_matches('\x1a');
        if !is_text(text, encoding) {
            let error = Diagnostic::error(format!("{name} is not a text file"));
            return Err(error.help("save it as plain text, in UTF-8"));
        }
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let ends = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(ends).collect();
        Ok(Self { name, text, line_starts, legacy: encoding == WINDOWS_1252 })
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, to which spans refer.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn span(&self, range: Range<usize>) -> Span {
        let (start, end) = (range.start as u32, range.end as u32);
        Span { start, end, line: self.line_starts.partition_point(|&it| it <= start) as u32 }
    }

    /// The offsets of a line, counted from 1, without its ending.
    pub(crate) fn line(&self, line: u32) -> Range<usize> {
        let start =
            |line| self.line_starts.get(line).map_or(self.text.len() + 1, |&it| it as usize);
        start((line as usize).saturating_sub(1)).min(self.text.len())..start(line as usize) - 1
    }

    pub(super) fn encoding_note(&self) -> Option<Diagnostic> {
        let message = || format!("{} is not UTF-8, so it was read as Windows-1252", self.name);
        self.legacy.then(|| Diagnostic::note(message()))
    }
}

/// Code is mostly ASCII, so UTF-16 without a mark has a zero in every other byte.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |from| sample.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    match () {
        () if zeros(1) * 4 > sample.len() => UTF_16LE,
        () if zeros(0) * 4 > sample.len() => UTF_16BE,
        () if std::str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    }
}

/// A stray control character is left for the reader to point at; many mean a binary file.
fn is_text(text: &str, encoding: &'static Encoding) -> bool {
    let is_stray =
        |c: &char| c.is_control() && !c.is_whitespace() || *c == char::REPLACEMENT_CHARACTER;
    let sample = text.chars().take(8192);
    let (stray, foreign) =
        (sample.clone().filter(is_stray), sample.clone().filter(|c| !c.is_ascii()));
    let length = sample.count();
    !text.contains('\0')
        && stray.count() <= 2 + length / 50
        && (encoding != WINDOWS_1252 || foreign.count() <= 2 + length * 3 / 4)
}
