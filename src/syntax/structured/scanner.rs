//! Turns the text into tokens with their columns. It skips comments and expands `#define`.

use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

use super::token::{Placed, Token};
use super::words;
use crate::ir::Span;
use crate::limits::MACRO_TOKENS;
use crate::syntax::Source;

const TAB_WIDTH: u32 = 8;

/// The tokens of a file. The last is `EndOfFile`.
pub(super) struct Scanned<'s> {
    pub tokens: Vec<Placed<'s>>,
    /// Whether a line begins with `#include`, which shows that the file is C.
    pub has_include: bool,
    /// The `//` comments that follow an operand on its line. In Python they would be divisions.
    pub comments_after_operands: Vec<Span>,
}

/// The comments that would be code in another notation.
struct Comments {
    /// `{ … }`, in a whole Pascal program.
    braces: bool,
    /// `{ … }` around prose, in a part of such a program. Braces may also hold a body there.
    prose_in_braces: bool,
    /// `-- …`, where it cannot be C's decrement, or a line that three-address code refuses.
    dashes: bool,
    /// `{- … -}`, and `(* … *)` even in the middle of a line, where C has `(*p)`.
    unlike_c: bool,
    /// The offset of the last `*)`. No `(* … *)` can begin after it.
    last_star: usize,
}

struct Scanner<'s> {
    source: &'s Source,
    lexer: Lexer<'s, Token<'s>>,
    comments: Comments,
    macros: FxHashMap<&'s str, Vec<Token<'s>>>,
    scanned: Scanned<'s>,
}

pub(super) fn scan(source: &Source) -> Scanned<'_> {
    let text = source.text();
    let ends_program = |line: &str| {
        let mut words = line.split(|c: char| c.is_whitespace() || c == ';');
        words.any(|word| word.eq_ignore_ascii_case("end."))
    };
    let has_pascal_assignment = text.contains(":=");
    let is_pascal = has_pascal_assignment && text.lines().any(ends_program);
    let comments = Comments {
        braces: is_pascal,
        prose_in_braces: has_pascal_assignment && text.to_ascii_lowercase().contains("begin"),
        dashes: (has_pascal_assignment || !text.contains(';')) && !text.contains("goto"),
        unlike_c: has_pascal_assignment,
        last_star: text.rfind("*)").unwrap_or(0),
    };
    let scanned =
        Scanned { tokens: Vec::new(), has_include: false, comments_after_operands: Vec::new() };
    let (lexer, macros) = (Token::lexer(text), FxHashMap::default());
    let mut scanner = Scanner { source, lexer, comments, macros, scanned };
    scanner.run();
    scanner.scanned
}

impl<'s> Scanner<'s> {
    fn run(&mut self) {
        while let Some(token) = self.lexer.next() {
            let (token, span) =
                (token.unwrap_or(Token::Stray), self.source.span(self.lexer.span()));
            let rest = &self.source.text()[span.start as usize..];
            if let Some(length) = self.comment_length(rest, span) {
                self.lexer.bump(length.saturating_sub(self.lexer.slice().len()));
                self.look_at_comment(&rest[..length], span);
            } else if rest.starts_with("/*") {
                self.push(Token::Unsupported("a comment that is never closed"), span);
                break;
            } else {
                self.expanded(token).into_iter().for_each(|token| self.push(token, span));
            }
        }
        let end = self.source.text().trim_end().len();
        self.push(Token::EndOfFile, self.source.span(end..end));
    }

    /// The length of the comment with which `rest` begins, if it begins with one.
    fn comment_length(&self, rest: &str, span: Span) -> Option<usize> {
        let up_to = |skipped, end: &str| Some(skipped + rest[skipped..].find(end)? + end.len());
        let whole_line = || Some(rest.find('\n').unwrap_or(rest.len()));
        let previous = self.scanned.tokens.last();
        let begins_line = previous.is_none_or(|previous| previous.span.line < span.line);
        let follows_operand = previous.is_some_and(|previous| previous.token.ends_operand());
        let is_spaced = |at: usize| rest[at..].starts_with(|c: char| c.is_whitespace() || c == '-');
        match rest.as_bytes() {
            [b'/', b'*', ..] => up_to(2, "*/"),
            [b'/', b'/', ..] | [b'#', ..] => whole_line(),
            [b'-', b'-', ..] if self.comments.dashes && self.is_after_space(span) => {
                whole_line().filter(|_| is_spaced(2) || begins_line && self.comments.unlike_c)
            }
            [b'%', ..] if begins_line && !follows_operand => whole_line(),
            [b'{', ..] if self.comments.braces => up_to(1, "}"),
            [b'{', b'-', ..] if self.comments.unlike_c && is_spaced(2) => in_braces(rest)
                .filter(|inside| inside.ends_with('-'))
                .map(|inside| inside.len() + 2),
            [b'{', ..] if self.comments.prose_in_braces => {
                in_braces(rest).filter(|inside| is_prose(inside)).map(|inside| inside.len() + 2)
            }
            [b'(', b'*', next, ..] if *next != b')' => {
                let may_begin = self.comments.unlike_c || begins_line && is_spaced(2);
                let is_closed = span.start as usize + 2 <= self.comments.last_star;
                if may_begin && is_closed { up_to(2, "*)") } else { None }
            }
            _ if rest.starts_with(['▷', '⊳', '▹']) => whole_line(),
            _ => None,
        }
    }

    fn is_after_space(&self, span: Span) -> bool {
        self.scanned.tokens.last().is_none_or(|previous| previous.span.end < span.start)
    }

    /// Acts on a comment that is more than a comment in C or in Python.
    fn look_at_comment(&mut self, comment: &'s str, start: Span) {
        let span = Span { end: start.start + comment.len() as u32, ..start };
        if let Some(directive) = comment.strip_prefix('#') {
            let word = directive.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
            match word {
                "include" => self.scanned.has_include = true,
                "define" => self.define(&directive[word.len()..], span),
                "ifdef" | "ifndef" | "endif" | "undef" => {
                    self.push(Token::Unsupported("conditional compilation"), span);
                }
                _ => {}
            }
        } else if comment.starts_with("//")
            && let Some(previous) = self.scanned.tokens.last()
            && previous.span.line == span.line
            && previous.token.ends_operand()
        {
            self.scanned.comments_after_operands.push(span);
        }
    }

    fn define(&mut self, definition: &'s str, span: Span) {
        let code = ["//", "/*"].iter().filter_map(|mark| definition.find(mark)).min();
        let mut lexer = Token::lexer(&definition[..code.unwrap_or(definition.len())]);
        let name = match lexer.next() {
            Some(Ok(Token::Name(name))) if !lexer.remainder().starts_with('(') => name,
            _ => return self.push(Token::Unsupported("a macro with parameters"), span),
        };
        let body = lexer.flat_map(|token| self.expanded(token.unwrap_or(Token::Stray)));
        let body = Vec::from_iter(body.take(MACRO_TOKENS + 1));
        if body.len() > MACRO_TOKENS {
            return self.push(Token::Unsupported("a macro of this length"), span);
        }
        self.macros.insert(name, body);
    }

    fn expanded(&self, token: Token<'s>) -> smallvec::SmallVec<[Token<'s>; 1]> {
        match token {
            Token::Name(name) if let Some(body) = self.macros.get(name) => body[..].into(),
            _ => [token].into(),
        }
    }

    fn push(&mut self, token: Token<'s>, span: Span) {
        let same_line = self.scanned.tokens.last().filter(|last| last.span.line == span.line);
        let (from, known_column) = match same_line {
            Some(previous) => (previous.span.start as usize, previous.column),
            None => (self.source.line(span.line).start, 0),
        };
        let between = self.source.text().get(from..span.start as usize).unwrap_or("");
        let column = between.chars().fold(known_column, |column, c| match c {
            '\t' => (column + 1).next_multiple_of(TAB_WIDTH),
            _ => column + 1,
        });
        let indentation = same_line.map_or(column, |previous| previous.indentation);
        let begins_line = same_line.is_none();
        self.scanned.tokens.push(Placed { token, span, column, indentation, begins_line });
    }
}

/// The text between the `{` with which `rest` begins and its `}`, if that has no other brace.
fn in_braces(rest: &str) -> Option<&str> {
    let end = 1 + rest[1..].find(['{', '}'])?;
    rest[end..].starts_with('}').then(|| &rest[1..end])
}

/// Whether `text` assigns nothing, and has three names in a row, which no statement has.
fn is_prose(text: &str) -> bool {
    let is_name = |token| matches!(token, Ok(Token::Name(word)) if words::meaning(word).is_none());
    let names = Vec::from_iter(Token::lexer(text).map(is_name));
    !text.contains(":=") && names.windows(3).any(|run| run == [true; 3])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> String {
        let source = Source::new("test", text).unwrap();
        let range = |placed: &Placed<'_>| placed.span.start as usize..placed.span.end as usize;
        Vec::from_iter(scan(&source).tokens.iter().map(|placed| &text[range(placed)])).join(" ")
    }

    #[test]
    fn a_comment_of_one_notation_is_code_in_another() {
        assert_eq!(texts("x := 1 -- one\n(* two *) y := 2"), "x := 1 y := 2 ");
        assert_eq!(
            texts("-- x; (*p)++; f((int *) p);"),
            "-- x ; ( * p ) ++ ; f ( ( int * ) p ) ; "
        );
        assert_eq!(texts("begin { x := 1 } end."), "begin end . ");
        assert_eq!(texts("{- a -} x := 1 { is the first value } begin"), "x := 1 begin ");
        assert_eq!(texts("begin { x := 1 } end"), "begin { x := 1 } end ");
    }

    #[test]
    fn a_tab_goes_to_the_next_stop() {
        let source = Source::new("test", "a\n  \tb\tc").unwrap();
        let columns = scan(&source).tokens.into_iter().map(|it| (it.column, it.indentation));
        assert_eq!(Vec::from_iter(columns.take(3)), [(0, 0), (8, 8), (16, 8)]);
    }
}
