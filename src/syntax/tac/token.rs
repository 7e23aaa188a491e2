//! The tokens of the toy language, in all the ways people and PDFs spell them.

use logos::{FilterResult, Lexer, Logos};

use crate::ir::Value;
use crate::limits::NESTING;

/// A token between its start and its end, as LALRPOP takes it.
pub(super) type Spanned<'s> = (usize, Token<'s>, usize);

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\x0b\x0c\u{a0}\u{2000}-\u{200b}\u{202f}\u{2060}\u{3000}\u{feff}]+")]
#[logos(skip(r"(#|//)[^\n]*", allow_greedy = true))]
pub enum Token<'s> {
    #[regex(r"[\p{XID_Start}_$][\p{XID_Continue}$]*")]
    Name(&'s str),
    #[regex(r"[0-9]+|0[xX][0-9a-fA-F]+")]
    Digits(&'s str),
    #[regex(r"[0-9]*\.[0-9]+([eE][+-]?[0-9]+)?|[0-9]+[eE][+-]?[0-9]+")]
    Decimal(&'s str),
    #[regex(r#""([^"\\\n]|\\[^\n])*"|“[^”\n]*”"#)]
    Text(&'s str),

    #[regex("[\n\u{85}\u{2028}\u{2029};；]")]
    #[token("/*", block_comment)]
    End,
    #[regex("[=＝]")]
    Equals,
    #[regex("[:：][=＝]|←|≔")]
    Becomes,
    /// An assignment, or else `<` before a negative number.
    #[regex("<[-−–]")]
    Arrow,

    #[regex("[+＋]")]
    Plus,
    #[regex("[-−–‐‑－]")]
    Minus,
    #[regex("[*∗×＊]")]
    Star,
    #[regex("[/÷∕]")]
    Slash,
    #[token("%")]
    Percent,
    #[token("&")]
    Ampersand,
    #[token("|")]
    Bar,
    #[token("^")]
    Caret,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[regex("[<＜]")]
    Less,
    #[regex("<=|[≤⩽≦]")]
    LessOrEqual,
    #[regex("[>＞]")]
    Greater,
    #[regex(">=|[≥⩾≧]")]
    GreaterOrEqual,
    #[token("==")]
    Equal,
    #[regex("!=|<>|≠")]
    Unequal,
    #[regex("&&|∧")]
    And,
    #[regex(r"\|\||∨")]
    Or,
    #[regex("[!¬]")]
    Bang,

    #[regex("[(（]")]
    Open,
    #[regex("[)）]")]
    Close,
    #[regex(r"[\[［]")]
    OpenSquare,
    #[regex(r"[\]］]")]
    CloseSquare,
    #[regex("[{｛]")]
    OpenBrace,
    #[regex("[}｝]")]
    CloseBrace,
    #[regex("[,，]")]
    Comma,
    #[regex("[:：]")]
    Colon,
    #[regex("[.．]")]
    Dot,
    #[regex("[?？]")]
    Question,
    #[token("∅")]
    EmptySet,

    // The rest are never spelled in one way only: `context` makes them from the ones above.
    Int(i64),
    Literal(Value),
    Keyword(Keyword),
    /// Text that is no token.
    Stray,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keyword {
    Addr,
    Call,
    Else,
    Function,
    Gen,
    Goto,
    If,
    IfFalse,
    Kill,
    Nop,
    Not,
    Param,
    Print,
    Read,
    Return,
    Then,
}

/// Skips a comment, unless it spans lines and so ends the statement.
fn block_comment<'s>(lexer: &mut Lexer<'s, Token<'s>>) -> FilterResult<(), ()> {
    let rest = lexer.remainder();
    let Some(length) = rest.find("*/") else {
        lexer.bump(rest.len());
        return FilterResult::Error(());
    };
    lexer.bump(length + 2);
    if rest[..length].contains('\n') { FilterResult::Emit(()) } else { FilterResult::Skip }
}

/// Reads the tokens of one statement, and says whether the text had any left. A brace that
/// encloses no set is a statement of its own, and so is a heading like `f(a, b):`.
pub(super) fn next_statement<'s>(
    lexer: &mut Lexer<'s, Token<'s>>,
    tokens: &mut Vec<Spanned<'s>>,
) -> bool {
    tokens.clear();
    let (mut in_set, mut depth, mut signs) = (false, 0_usize, 0);
    loop {
        let before = lexer.clone();
        let token = match lexer.next() {
            None => return !tokens.is_empty(),
            Some(Ok(Token::End)) => return true,
            Some(token) => token.unwrap_or(Token::Stray),
        };
        in_set |= token == Token::OpenBrace
            && matches!(tokens.last(), Some((_, Token::Name(word), _))
                if word.eq_ignore_ascii_case("gen") || word.eq_ignore_ascii_case("kill"));
        let alone = !in_set && matches!(token, Token::OpenBrace | Token::CloseBrace);
        if alone && !tokens.is_empty() {
            *lexer = before;
            return true;
        }
        // A statement that is already too deep will be refused, so the rest of it is not kept.
        if depth <= NESTING && signs <= 2 * NESTING {
            signs = if matches!(token, Token::Minus | Token::Bang | Token::Star) {
                signs + 1
            } else {
                0
            };
            tokens.push((lexer.span().start, token, lexer.span().end));
            depth += usize::from(matches!(token, Token::Open | Token::OpenSquare));
            depth = depth.saturating_sub(matches!(token, Token::Close | Token::CloseSquare).into());
        }
        in_set &= token != Token::CloseBrace;
        if alone || matches!(tokens[..], [.., (_, Token::Close, _), (_, Token::Colon, _)]) {
            return true;
        }
    }
}
