//! Turns the bytes of a file into text. Every reader starts here, so all of them accept the same
//! encodings and line endings.

use std::ops::Range;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_JP, Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Diagnostic;
use crate::ir::Span;
use crate::limits::SOURCE_BYTES;

/// A named text whose lines end in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    /// Its encoding, if that is a guess.
    legacy: Option<&'static Encoding>,
}

impl Source {
    /// Decodes UTF-8, UTF-16 or, failing those, the code page that fits best.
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
        let text = match memchr::memchr(b'\r', text.as_bytes()).is_some() {
            true => text.replace("\r\n", "\n").replace('\r', "\n"),
            false => text.into(),
        };
        let ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(ends).collect();
        let legacy = (!is_unicode(encoding)).then_some(encoding);
        Ok(Self { name, text, line_starts, legacy })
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

    /// The same, and quicker, for a range that begins no earlier than `previous`.
    pub(super) fn span_after(&self, previous: Span, range: Range<usize>) -> Span {
        let start = range.start as u32;
        let later_lines = &self.line_starts[previous.line as usize..];
        let passed = later_lines.iter().take_while(|&&line_start| line_start <= start).count();
        Span { start, end: range.end as u32, line: previous.line + passed as u32 }
    }

    /// How many bytes of its line come before `span`.
    pub(super) fn column(&self, span: Span) -> usize {
        span.start as usize - self.line(span.line).start
    }

    /// The line and the column at which `span` begins, both counted from 1.
    pub fn position(&self, span: Span) -> (u32, usize) {
        let before = self.text.get(self.line(span.line).start..span.start as usize);
        (span.line, 1 + before.map_or(0, |text| text.chars().count()))
    }

    pub(super) fn line_count(&self) -> u32 {
        self.line_starts.len() as u32
    }

    /// The offsets of a line, counted from 1, without its ending.
    pub(crate) fn line(&self, line: u32) -> Range<usize> {
        let start =
            |line| self.line_starts.get(line).map_or(self.text.len() + 1, |&it| it as usize);
        start((line as usize).saturating_sub(1)).min(self.text.len())..start(line as usize) - 1
    }

    pub(super) fn encoding_note(&self) -> Option<Diagnostic> {
        let encoding = self.legacy?.name().replace("windows", "Windows");
        Some(Diagnostic::note(format!("{} is not UTF-8, so it was read as {encoding}", self.name)))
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
        () => code_page(bytes),
    }
}

fn is_unicode(encoding: &'static Encoding) -> bool {
    [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding)
}

/// Western text has its accents one at a time. Other scripts come in runs, and need statistics.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let foreign = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let in_runs =
        bytes.windows(2).filter(|pair| !pair[0].is_ascii() && !pair[1].is_ascii()).count();
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if 2 * in_runs < foreign || 2 * invalid < foreign {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few Chinese names look as much like kanji. Japanese would have kana too.
    let has_kana = || guess.decode(bytes).0.contains(|c| ('ぁ'..='ヿ').contains(&c));
    if guess == EUC_JP && !has_kana() { GBK } else { guess }
}

/// A stray control character is left for the reader to point at; many mean a binary file.
fn is_text(text: &str, encoding: &'static Encoding) -> bool {
    let is_stray = |&c: &char| {
        c.is_control() && !c.is_whitespace() && c != '\x1b' || c == char::REPLACEMENT_CHARACTER
    };
    let sample = text.chars().take(8192);
    let (stray, foreign) =
        (sample.clone().filter(is_stray), sample.clone().filter(|c| !c.is_ascii()));
    let length = sample.count();
    memchr::memchr(0, text.as_bytes()).is_none()
        && stray.count() <= 2 + length / 50
        && (is_unicode(encoding) || foreign.count() <= 2 + length * 3 / 4)
}
