//! The errors and notes about the shape of a program.

use std::borrow::Cow;
use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::token::{Keyword, Placed, Token};
use crate::ir::Span;
use crate::limits::NESTING;
use crate::syntax::diagnostic::place_of;
use crate::syntax::{Diagnostic, Source, clipped};

fn text(span: Span, source: &Source) -> Cow<'_, str> {
    clipped(&source.text()[span.start as usize..span.end as usize])
}

pub(super) fn unsupported(construct: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{construct} is not supported in structured source")).at(span)
}

pub(super) fn too_deep(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{what} nest more than {NESTING} deep here")).at(span)
}

pub(super) fn expected(wanted: &str, found: Span, source: &Source) -> Box<Diagnostic> {
    let rest = source.text()[found.start as usize..].trim_start();
    let message = match text(found, source) {
        _ if rest.is_empty() => format!("expected {wanted}, but the file ends"),
        text if text.is_empty() => format!("expected {wanted} here"),
        text => format!("expected {wanted}, but found `{text}`"),
    };
    Diagnostic::error(message).at(found).into()
}

/// The grammar sees only whole phrases, so its errors are within an expression or a declaration.
pub(super) fn of_grammar(
    error: ParseError<usize, Token<'_>, Infallible>,
    source: &Source,
) -> Box<Diagnostic> {
    let (range, terminals) = place_of(error);
    let descriptions = [
        ("Integer", "a name or a number"),
        ("Word", "a name"),
        ("]", "an operator or `]`"),
        (")", "an operator or `)`"),
        (";", "an operator or the end of the statement"),
        ("{", "an operator or the body"),
        ("Type", "a type"),
    ];
    let allows = |terminal| terminals.iter().any(|it| it.trim_matches('"') == terminal);
    let wanted = descriptions.iter().find(|it| allows(it.0)).map_or("an operator", |it| it.1);
    expected(wanted, source.span(range), source)
}

pub(super) fn unclosed_bracket(bracket: Span, source: &Source) -> Box<Diagnostic> {
    Diagnostic::error(format!("this `{}` is never closed", text(bracket, source)))
        .at(bracket)
        .into()
}

pub(super) fn unclosed_body(
    opener: Span,
    wanted: &str,
    found: Placed<'_>,
    source: &Source,
) -> Box<Diagnostic> {
    let message = format!("the body that this `{}` opens is never closed", text(opener, source));
    let why = match found.token {
        Token::EndOfFile => "the file ends here",
        _ => "the body must end before this",
    };
    let error = Diagnostic::error(message).at(opener).also(found.span, why);
    error.help(format!("end the body with {wanted}")).into()
}

pub(super) fn no_body(head: Span, source: &Source) -> Box<Diagnostic> {
    let error = Diagnostic::error(format!("this `{}` has no body", text(head, source))).at(head);
    error
        .help("indent the statements of the body; for a body that does nothing, write `skip`")
        .into()
}

pub(super) fn nothing_to_close(closer: Placed<'_>, source: &Source) -> Box<Diagnostic> {
    let word = text(closer.span, source);
    let error = match closer.token {
        Token::Keyword(Keyword::Else | Keyword::Elif) => {
            Diagnostic::error(format!("this `{word}` has no `if`"))
                .help("if the first arm of the `if` has several statements, put them in brackets")
        }
        Token::Keyword(Keyword::Until) => {
            Diagnostic::error(format!("this `{word}` has no `repeat`"))
        }
        _ => Diagnostic::error(format!("this `{word}` closes nothing, because no body is open")),
    };
    error.at(closer.span).into()
}

pub(super) fn dangling_else(word: Span, nearest: Span, aligned: Span) -> Box<Diagnostic> {
    let message = format!(
        "this `else` belongs to the `if` of line {}, but it is indented like the `if` of line {}",
        nearest.line, aligned.line
    );
    let error =
        Diagnostic::error(message).at(word).also(nearest, "an `else` takes the nearest `if`");
    error.help("put the inner `if` in brackets, or indent the `else`").into()
}

pub(super) fn misleading_indentation(
    statement: Span,
    head: Span,
    source: &Source,
) -> Box<Diagnostic> {
    let message = format!(
        "this statement is indented as if it were in the `{}` of line {}, but that body has ended",
        text(head, source),
        head.line
    );
    let error = Diagnostic::error(message).at(statement);
    error.help("put the body in brackets, or correct the indentation").into()
}

pub(super) fn outdented(statement: Span, head: Span, source: &Source) -> Diagnostic {
    let message = format!(
        "this statement is in the body of the `{}` of line {}, although it is not indented",
        text(head, source),
        head.line
    );
    Diagnostic::note(message).at(statement)
}

pub(super) fn body_by_indentation(statement: Span, head: Span, source: &Source) -> Diagnostic {
    let message = format!(
        "this statement is taken to be in the body of the `{}` of line {}, because of its \
         indentation alone",
        text(head, source),
        head.line
    );
    Diagnostic::note(message).at(statement)
}

pub(super) fn stray(span: Span, source: &Source) -> Box<Diagnostic> {
    let message = match text(span, source).chars().next() {
        Some('"' | '\'' | '“') => "this text has no closing quote".into(),
        first => {
            format!("the character `{}` has no meaning here", first.unwrap_or(' ').escape_debug())
        }
    };
    Diagnostic::error(message).at(span).into()
}

pub(super) fn comment_or_division(span: Span) -> Box<Diagnostic> {
    let error = Diagnostic::error("this `//` may begin a comment, or it may divide as in Python");
    error.at(span).help("write `/` to divide, or `#` before a comment").into()
}
