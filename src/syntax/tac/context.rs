//! What a token means where it stands.
//!
//! No word is reserved: `read` is a keyword in `read x` and a variable in `read = 1`. One or two
//! neighbours always decide, and deciding here keeps the grammar LR(1).

use std::borrow::Cow;

use super::token::{Keyword, Spanned, Token};
use crate::ir::{Value, numbered};
use crate::limits::NESTING;
use crate::syntax::{Diagnostic, Source, clipped};

/// The label, block name or statement number that `tokens` begin with, and how many it takes.
pub(super) fn mark<'s>(tokens: &[Spanned<'s>]) -> Option<(Cow<'s, str>, usize)> {
    use Token::{Close, Colon, Digits, Dot, Name, Open};
    let head: [_; 4] = std::array::from_fn(|n| tokens.get(n).map_or(Token::End, |it| it.1));
    let number = |digits: &'s str| match digits.trim_start_matches('0') {
        "" => Cow::from("0"),
        digits => digits.into(),
    };
    Some(match head {
        [Name(name), Colon, ..] => (name.into(), 2),
        [Name(word), Name(name), end @ (Colon | Token::End), _] if is(word, "label") => {
            (name.into(), if end == Colon { 3 } else { 2 })
        }
        [Name(name), Digits(_) | Name(_) | Token::End, ..]
        | [Name(name), Open, Digits(_), Close]
            if numbered('B', name).is_some() =>
        {
            (name.into(), 1)
        }
        [Open, Digits(digits), Close, Colon | Dot] => (number(digits), 4),
        [Open, Digits(digits), Close, _] => (number(digits), 3),
        [Digits(digits), Close | Dot | Colon, ..] => (number(digits), 2),
        [Digits(digits), Name(_) | Token::Star | Token::End, ..] => (number(digits), 1),
        _ => return None,
    })
}

fn is(word: &str, keyword: &str) -> bool {
    word.eq_ignore_ascii_case(keyword)
}

pub(super) fn truth(word: &str) -> Option<bool> {
    [true, false].into_iter().find(|&it| is(word, if it { "true" } else { "false" }))
}

struct Context<'a, 's> {
    written: &'a [Spanned<'s>],
    /// The position of the token being interpreted.
    at: usize,
    previous: Token<'s>,
    /// Whether `=` can only be a comparison from here on.
    comparing: bool,
    /// Whether the names from here on are labels or facts.
    listing: bool,
}

/// Rewrites the tokens of one statement into the ones that the grammar knows.
pub(super) fn interpret<'s>(
    source: &Source,
    written: &[Spanned<'s>],
    meant: &mut Vec<Spanned<'s>>,
) -> Result<(), Diagnostic> {
    meant.clear();
    if let [
        (start, Token::Name(_), _),
        (_, Token::Open, _),
        ..,
        (_, Token::Close, _),
        (_, Token::Colon, _),
    ] = *written
    {
        meant.push((start, Token::Keyword(Keyword::Function), start));
    }
    let previous = meant.last().map_or(Token::End, |it| it.1);
    let mut context = Context { written, at: 0, previous, comparing: false, listing: false };
    let (mut brackets, mut prefixes) = (0_usize, 0);
    while let Some(&(mut start, token, end)) = written.get(context.at) {
        if token == Token::Arrow
            && (context.comparing || meant.iter().any(|it| it.1 == Token::Equals))
        {
            meant.push((start, Token::Less, start + 1));
            (start, context.previous) = (start + 1, Token::Less);
        }
        let fault = |message| Diagnostic::error(message).at(source.span(start..end));
        let (token, length) = context.meaning(&source.text()[start..end]).map_err(fault)?;
        match token {
            Token::Open | Token::OpenSquare => brackets += 1,
            Token::Close | Token::CloseSquare => brackets = brackets.saturating_sub(1),
            _ if !context.follows_operand() && is_prefix(token) => prefixes += 1,
            _ => prefixes = 0,
        }
        if brackets.max(prefixes) > NESTING {
            return Err(fault(format!(
                "this expression is nested deeper than the limit of {NESTING}"
            )));
        }
        (context.at, context.previous) = (context.at + length, token);
        meant.push((start, token, written[context.at - 1].2));
    }
    Ok(())
}

fn is_prefix(token: Token<'_>) -> bool {
    matches!(token, Token::Minus | Token::Bang | Token::Star | Token::Keyword(Keyword::Not))
}

impl<'s> Context<'_, 's> {
    fn peek(&self, ahead: usize) -> Token<'s> {
        self.written.get(self.at + ahead).map_or(Token::End, |it| it.1)
    }

    fn is_word(&self, ahead: usize, keyword: &str) -> bool {
        matches!(self.peek(ahead), Token::Name(word) if is(word, keyword))
    }

    fn follows_operand(&self) -> bool {
        use Token::{Close, CloseSquare, Int, Literal, Name, Question};
        matches!(self.previous, Name(_) | Int(_) | Literal(_) | Close | CloseSquare | Question)
    }

    /// The number of tokens of a `goto` or `go to` that has a target after it.
    fn goto(&self, ahead: usize) -> Option<usize> {
        let two_words = self.is_word(ahead, "go") && self.is_word(ahead + 1, "to");
        (two_words || self.is_word(ahead, "goto")).then_some(1 + usize::from(two_words))
    }

    fn starts_operand(&self, ahead: usize) -> bool {
        let ends_test = self.goto(ahead).is_some()
            || self.is_word(ahead, "then") && self.goto(ahead + 1).is_some();
        use Token::{Bang, Decimal, Digits, Name, Open};
        !ends_test && matches!(self.peek(ahead), Name(_) | Digits(_) | Decimal(_) | Open | Bang)
    }

    /// The token that is meant here, and how many written ones it stands for.
    fn meaning(&mut self, text: &str) -> Result<(Token<'s>, usize), String> {
        let (token, length) = match self.peek(0) {
            Token::Name(word) => self.word(word),
            Token::Arrow if self.previous == Token::Less => (Token::Minus, 1),
            Token::Arrow | Token::Becomes if !self.comparing => {
                self.comparing = true;
                (Token::Equals, 1)
            }
            Token::Equals if self.comparing => (Token::Equal, 1),
            Token::Stray => return Err(stray(text)),
            token => (token, 1),
        };
        Ok(match (token, self.peek(1)) {
            (Token::Minus, next @ (Token::Digits(_) | Token::Decimal(_)))
                if !self.follows_operand() =>
            {
                (number(next, "-")?, 2)
            }
            (Token::Digits(_) | Token::Decimal(_), _) => (number(token, "")?, 1),
            _ => (token, length),
        })
    }

    fn word(&mut self, word: &'s str) -> (Token<'s>, usize) {
        let is_callee = matches!(self.previous, Token::Keyword(Keyword::Call | Keyword::Function));
        let found = if self.listing && !self.follows_operand() || is_callee {
            None
        } else if let Some(truth) = truth(word) {
            Some((Token::Literal(Value::Bool(truth)), 1))
        } else if word.len() > "if_false".len() {
            None
        } else if self.previous == Token::End {
            self.first_word(&word.to_ascii_lowercase()).map(|(it, n)| (Token::Keyword(it), n))
        } else {
            self.later_word(word)
        };
        match found {
            Some((Token::Keyword(Keyword::If | Keyword::IfFalse), _)) => self.comparing = true,
            Some((Token::Keyword(Keyword::Goto | Keyword::Gen | Keyword::Kill), _)) => {
                self.listing = true
            }
            Some((Token::Keyword(Keyword::Else), _)) => self.listing = false,
            _ => {}
        }
        found.unwrap_or((Token::Name(word), 1))
    }

    fn first_word(&self, word: &str) -> Option<(Keyword, usize)> {
        let next = self.peek(1);
        if matches!(next, Token::Equals | Token::Becomes | Token::Arrow | Token::OpenSquare) {
            return None;
        }
        if let Some(length) = self.goto(0) {
            return Some((Keyword::Goto, length));
        }
        let keyword = match word {
            "if" if self.is_word(1, "false") && self.starts_operand(2) => {
                return Some((Keyword::IfFalse, 2));
            }
            "if" | "iftrue" | "if_true" | "ifnz" => Keyword::If,
            "iffalse" | "if_false" | "ifz" | "ifnot" => Keyword::IfFalse,
            "return" => Keyword::Return,
            "exit" | "halt" | "stop" | "end" if next == Token::End => Keyword::Return,
            "print" | "write" => Keyword::Print,
            "read" => Keyword::Read,
            "param" => Keyword::Param,
            "call" => Keyword::Call,
            "nop" if next == Token::End => Keyword::Nop,
            "gen" if next != Token::Open => Keyword::Gen,
            "kill" if next != Token::Open => Keyword::Kill,
            "function" if next != Token::Open => Keyword::Function,
            _ => return None,
        };
        Some((keyword, 1))
    }

    fn later_word(&self, word: &str) -> Option<(Token<'s>, usize)> {
        let token = if self.follows_operand()
            || matches!(self.previous, Token::Keyword(Keyword::Then | Keyword::Else))
        {
            match self.goto(0) {
                Some(length) => return Some((Token::Keyword(Keyword::Goto), length)),
                None if is(word, "then") => Token::Keyword(Keyword::Then),
                None if is(word, "else") => Token::Keyword(Keyword::Else),
                None if is(word, "and") => Token::And,
                None if is(word, "or") => Token::Or,
                None if is(word, "mod") => Token::Percent,
                None => return None,
            }
        } else if !self.starts_operand(1) {
            return None;
        } else if is(word, "minus") || is(word, "uminus") {
            Token::Minus
        } else if is(word, "not") {
            Token::Keyword(Keyword::Not)
        } else if is(word, "call") {
            Token::Keyword(Keyword::Call)
        } else if is(word, "addr") && self.peek(1) == Token::Open {
            Token::Keyword(Keyword::Addr)
        } else {
            return None;
        };
        Some((token, 1))
    }
}

fn number<'s>(token: Token<'s>, sign: &str) -> Result<Token<'s>, String> {
    let (Token::Digits(text) | Token::Decimal(text)) = token else { return Ok(token) };
    let value = match (token, text.get(..2)) {
        (Token::Decimal(_), _) => format!("{sign}{text}")
            .parse()
            .ok()
            .filter(|x: &f64| x.is_finite())
            .map(|x| Token::Literal(Value::Float(x))),
        (_, Some("0x" | "0X")) => {
            i64::from_str_radix(&format!("{sign}{}", &text[2..]), 16).ok().map(Token::Int)
        }
        _ if sign.is_empty() => text.parse().ok().map(Token::Int),
        _ => format!("{sign}{text}").parse().ok().map(Token::Int),
    };
    value.ok_or_else(|| format!("the number {sign}{} does not fit in 64 bits", clipped(text)))
}

fn stray(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        '"' | '“' => "this text has no closing quote".into(),
        '/' => "this comment has no closing `*/`".into(),
        c if c.is_ascii_graphic() => format!("the character `{c}` has no meaning here"),
        c => format!(
            "the character `{}` (U+{:04X}) has no meaning here",
            c.escape_debug(),
            u32::from(c)
        ),
    }
}
