//! The toy language.
//!
//! `token` cuts the text into statements of tokens, `context` decides what each token means where
//! it stands, `grammar/tac.lalrpop` parses one statement, and its actions call on `builder`.
//! Parsing statement by statement is also the error recovery.

mod builder;
mod context;
mod faults;
mod numbering;
mod token;
mod write;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/tac.rs"
);

use builder::Builder;
use logos::Logos;
use token::Token;
pub(super) use write::{exit_label, expression, statement, write};

use super::{Diagnostic, Errors, ReadOptions, Source};
use crate::ir::Function;

pub(super) fn read(
    source: &Source,
    options: &ReadOptions,
    errors: &mut Errors,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Function> {
    let mut builder = Builder::new(source, options, errors, notes);
    let (mut lexer, parser) = (Token::lexer(source.text()), grammar::StatementParser::new());
    let (mut written, mut meant) = (Vec::new(), Vec::new());
    let mut seen_code = false;
    while token::next_statement(&mut lexer, &mut written) && !builder.errors.is_full() {
        let mut rest = &written[..];
        while let Some((mark, length)) = context::mark(rest) {
            builder.mark(&mark, rest[0].0..rest[length - 1].2);
            rest = &rest[length..];
        }
        let (Some(first), Some(last)) = (rest.first(), rest.last()) else { continue };
        builder.begin_statement(first.0..last.2);
        let outcome = context::interpret(source, rest, &mut meant).and_then(|()| {
            let parsed = parser.parse(&mut builder, meant.iter().copied());
            parsed.map_err(|error| faults::unexpected(source, error))
        });
        match outcome {
            Ok(()) => seen_code = true,
            Err(_) if !seen_code && faults::is_title(source, rest) => {
                builder.errors.add(faults::title(builder.span));
            }
            Err(error) => {
                builder.errors.add(error);
                builder.skip_statement(&meant);
            }
        }
    }
    let functions = builder.finish();
    if let Some(diagnosis) = (!errors.is_empty()).then(|| faults::other_language(source)).flatten()
    {
        *errors = Errors::default();
        errors.add(diagnosis);
    }
    functions
}

/// Whether `name` can be written as a variable, a function or a label.
pub(crate) fn is_name(name: &str) -> bool {
    Token::lexer(name).next() == Some(Ok(Token::Name(name))) && context::truth(name).is_none()
}
