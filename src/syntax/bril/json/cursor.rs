//! A cursor that walks through JSON once, and knows its position.
//!
//! Every statement needs its place in the text. serde can give that place only by scanning a value
//! twice, at each level of nesting.

use std::borrow::Cow;
use std::ops::Range;

use logos::{Lexer, Logos};

use super::key::Key;
use crate::limits::NESTING;
use crate::syntax::{Diagnostic, Source, clipped};

/// The error is boxed to keep each result small.
pub(super) type Read<T> = Result<T, Box<Diagnostic>>;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\n\r]+")]
#[logos(subpattern text = br#""[^"\\\x00-\x1f]*""#)]
#[logos(subpattern escaped = br#""[^"\\\x00-\x1f]*(\\[ -~][^"\\\x00-\x1f]*)+""#)]
pub(super) enum Token {
    #[token(b"{")]
    OpenObject,
    #[token(b"}")]
    CloseObject,
    #[token(b"[")]
    OpenList,
    #[token(b"]")]
    CloseList,
    #[token(b",")]
    Comma,
    #[regex(b"(?&text)")]
    Text,
    #[regex(b"(?&escaped)")]
    TextWithEscapes,
    /// A key takes its colon with it, so that there are fewer tokens.
    #[regex(br"(?&text)[ \t\n\r]*:")]
    Key,
    #[regex(br"(?&escaped)[ \t\n\r]*:")]
    KeyWithEscapes,
    #[regex(br"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[token(b"true")]
    True,
    #[token(b"false")]
    False,
    #[token(b"null")]
    Null,
    Stray,
    End,
}

pub(super) struct Cursor<'s> {
    source: &'s Source,
    lexer: Lexer<'s, Token>,
    /// The next token, which has not been taken yet.
    pub token: Token,
    /// Where the last token that was taken ends.
    end: usize,
    /// How many objects and lists are open. This bounds the recursion of whoever reads them.
    depth: usize,
}

impl<'s> Cursor<'s> {
    pub fn new(source: &'s Source) -> Self {
        let lexer = Token::lexer(source.text().as_bytes());
        let mut cursor = Self { source, lexer, token: Token::End, end: 0, depth: 0 };
        cursor.advance();
        cursor
    }

    /// Reads an object, and returns its place. `member` reads the value of each of `keys` that is there
    /// and is not `null`. Any other key is skipped.
    #[inline(always)]
    pub fn object(
        &mut self,
        wanted: &str,
        keys: &[Key],
        mut member: impl FnMut(&mut Self, Key) -> Read<()>,
    ) -> Read<Range<usize>> {
        let (start, mut seen) = (self.position(), 0_u32);
        self.sequence([Token::OpenObject, Token::CloseObject], wanted, |cursor| {
            let (at, key) = (cursor.position(), cursor.key()?);
            let Some(key) = key.filter(|key| keys.contains(key)) else {
                return cursor.skip().map(drop);
            };
            if seen & 1 << key as u32 != 0 {
                return Err(cursor.fault(at, "this key is given twice".into()));
            }
            seen |= 1 << key as u32;
            match cursor.token {
                Token::Null => cursor.skip().map(drop),
                _ => member(cursor, key),
            }
        })?;
        Ok(start..self.end)
    }

    #[inline]
    pub fn list(&mut self, item: impl FnMut(&mut Self) -> Read<()>) -> Read<()> {
        self.sequence([Token::OpenList, Token::CloseList], "a list", item)
    }

    #[inline(always)]
    pub fn text(&mut self, wanted: &str) -> Read<Cow<'s, str>> {
        let Range { start, end } = self.lexer.span();
        let text = match self.token {
            Token::Text => self.source.text()[start + 1..end - 1].into(),
            Token::TextWithEscapes => self.unescaped()?.into(),
            _ => return Err(self.unexpected(wanted)),
        };
        self.advance();
        Ok(text)
    }

    /// Passes over any value, and returns it as it is written.
    pub fn skip(&mut self) -> Read<&'s str> {
        use Token::{False, Null, Number, OpenList, OpenObject, Text, TextWithEscapes, True};
        let start = self.position();
        match self.token {
            OpenObject => _ = self.object("an object", &[], |_, _| Ok(()))?,
            OpenList => self.list(|cursor| cursor.skip().map(drop))?,
            Text | TextWithEscapes | Number | True | False | Null => self.advance(),
            _ => return Err(self.unexpected("a value")),
        }
        Ok(&self.source.text()[start..self.end])
    }

    #[inline]
    pub fn take(&mut self, token: Token, wanted: &str) -> Read<()> {
        if self.token != token {
            return Err(self.unexpected(wanted));
        }
        self.advance();
        Ok(())
    }

    /// Where the next token starts.
    pub fn position(&self) -> usize {
        self.lexer.span().start
    }

    /// An error at the character that starts at `position`.
    #[cold]
    pub fn fault(&self, position: usize, message: String) -> Box<Diagnostic> {
        let end = self.source.text().ceil_char_boundary(position + 1);
        Box::new(Diagnostic::error(message).at(self.source.span(position..end)))
    }

    /// Takes a key and its colon. Gives nothing for a key that Bril does not have.
    #[inline(always)]
    fn key(&mut self) -> Read<Option<Key>> {
        let key = match self.token {
            Token::Key => Key::named(&self.before_last_quote()[1..]),
            Token::KeyWithEscapes => Key::named(self.unescaped()?.as_bytes()),
            _ => return Err(self.unexpected("a key in quotes, and `:`")),
        };
        self.advance();
        Ok(key)
    }

    /// The next token, which is a text or a key, up to its last quote.
    #[inline(always)]
    fn before_last_quote(&self) -> &'s [u8] {
        let token = self.lexer.slice();
        &token[..token.iter().rposition(|&byte| byte == b'"').unwrap_or(0)]
    }

    #[inline]
    fn sequence(
        &mut self,
        [open, close]: [Token; 2],
        wanted: &str,
        mut item: impl FnMut(&mut Self) -> Read<()>,
    ) -> Read<()> {
        if self.depth == NESTING {
            let message = format!("this JSON is nested deeper than the limit of {NESTING}");
            return Err(self.fault(self.position(), message));
        }
        self.take(open, wanted)?;
        self.depth += 1;
        let mut has_more = self.token != close;
        while has_more {
            item(self)?;
            has_more = self.token == Token::Comma;
            if has_more {
                self.advance();
            }
        }
        self.depth -= 1;
        self.take(close, if close == Token::CloseList { "`,` or `]`" } else { "`,` or `}`" })
    }

    #[inline]
    fn advance(&mut self) {
        self.end = self.lexer.span().end;
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Stray));
    }

    #[cold]
    fn unescaped(&self) -> Read<String> {
        let message = || "this text has an escape that JSON does not allow".into();
        let quoted = &self.lexer.slice()[..=self.before_last_quote().len()];
        serde_json::from_slice(quoted).map_err(|_| self.fault(self.position(), message()))
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Box<Diagnostic> {
        let (text, Range { start, end }) = (self.source.text(), self.lexer.span());
        let found = match self.token {
            Token::End => "the file ends".into(),
            _ => format!("found `{}`", clipped(&text[start..text.ceil_char_boundary(end)])),
        };
        self.fault(start, format!("this is not Bril's JSON: expected {wanted}, but {found}"))
    }
}
