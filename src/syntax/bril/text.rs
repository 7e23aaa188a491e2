//! Reads Bril's text form.

use std::convert::Infallible;

use lalrpop_util::ParseError;
use logos::Logos;

use super::raw::{Code, Literal, Operation, RawType, unknown};
use super::{grammar, operations};
use crate::ir::Function;
use crate::syntax::{Diagnostic, Errors, Source, clipped};

/// The characters that are written with a backslash, and the letter of each.
pub(super) const ESCAPES: [(char, char); 8] = [
    ('\0', '0'),
    ('\x07', 'a'),
    ('\x08', 'b'),
    ('\t', 't'),
    ('\n', 'n'),
    ('\x0b', 'v'),
    ('\x0c', 'f'),
    ('\r', 'r'),
];

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\n\x0c\u{a0}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[logos(subpattern name = r"[A-Za-z_%][A-Za-z0-9_%.]*")]
pub enum Token<'s> {
    #[regex("(?&name)")]
    Name(&'s str),
    #[regex("@(?&name)", |lexer| &lexer.slice()[1..])]
    Function(&'s str),
    #[regex(r"\.(?&name)", |lexer| &lexer.slice()[1..])]
    Label(&'s str),
    #[regex(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    Number(&'s str),
    #[regex(r"'([^\n]|\\[0abtnvfr])'", |lexer| character(lexer.slice()))]
    Character(char),
    #[regex("[{}()<>:;,=]")]
    Symbol(&'s str),
    Stray,
}

fn character(quoted: &str) -> Option<char> {
    let inside = &quoted[1..quoted.len() - 1];
    inside.parse().ok().or_else(|| ESCAPES.iter().find(|it| inside.ends_with(it.1)).map(|it| it.0))
}

/// Whether `name` can be written as a variable, a function or a label.
pub(crate) fn is_name(name: &str) -> bool {
    Token::lexer(name).next() == Some(Ok(Token::Name(name)))
}

pub enum Argument<'s> {
    Variable(&'s str),
    Function(&'s str),
    Label(&'s str),
    Literal(Literal<'s>),
}

pub fn operation<'s>(
    op: &'s str,
    target: Option<&'s str>,
    ty: Option<RawType<'s>>,
    arguments: Vec<Argument<'s>>,
) -> Code<'s> {
    let mut it =
        Operation { op: op.into(), target: target.map(Into::into), ty, ..Operation::default() };
    for argument in arguments {
        match argument {
            Argument::Variable(word @ ("true" | "false")) if op == "const" => {
                it.literals.push(Literal::Bool(word == "true"));
            }
            Argument::Variable(name) => it.arguments.push(name.into()),
            Argument::Function(name) => it.functions.push(name.into()),
            Argument::Label(name) => it.labels.push(name.into()),
            // Bril's parser reads this as an integer, which has no negative zero.
            Argument::Literal(Literal::Number(text)) if text.parse() == Ok(0) => {
                it.literals.push(Literal::Number("0"));
            }
            Argument::Literal(literal) => it.literals.push(literal),
        }
    }
    Code::Operation(it)
}

pub(in crate::syntax) fn read_text(source: &Source, errors: &mut Errors) -> Vec<Function> {
    let tokens = Token::lexer(source.text()).spanned();
    let tokens =
        tokens.map(|(token, range)| (range.start, token.unwrap_or(Token::Stray), range.end));
    let mut recovered = Vec::new();
    let parsed = grammar::ProgramParser::new().parse(&mut recovered, tokens);
    let (functions, fatal) = parsed.map_or_else(|error| (Vec::new(), Some(error)), |it| (it, None));
    for error in recovered.into_iter().map(|it| it.error).chain(fatal) {
        errors.add(unexpected(source, error));
    }
    // Recovery may have skipped a label, which would then be reported as missing.
    let sound = if errors.is_empty() { functions } else { Vec::new() };
    sound.into_iter().map(|function| function.lower(source, errors)).collect()
}

fn unexpected(source: &Source, error: ParseError<usize, Token<'_>, Infallible>) -> Diagnostic {
    let (range, expected) = crate::syntax::diagnostic::place_of(error);
    let text = &source.text()[range.clone()];
    let allows = |terminal| expected.iter().any(|it| it.trim_matches('"') == terminal);
    let descriptions = [
        ("}", "an instruction, a label or `}`"),
        (";", "`;`"),
        ("FunctionName", "a function, such as `@main`"),
        ("Name", "a name"),
        ("=", "`=`"),
        ("{", "`{`"),
        (")", "`)`"),
        (">", "`>`"),
    ];
    let wanted = descriptions.iter().find(|it| allows(it.0)).map_or("`:`", |it| it.1);
    let message = match text {
        "" => format!("expected {wanted}, but the file ends"),
        _ if operations::extension(text).is_some() => unknown("word", text),
        _ => format!("expected {wanted}, but found `{}`", clipped(text)),
    };
    Diagnostic::error(message).at(source.span(range))
}
