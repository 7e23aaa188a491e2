//! Says what is wrong with a text in a student's words, and what the text seems to be instead.

use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::token::{Spanned, Token};
use crate::ir::Span;
use crate::syntax::{Diagnostic, Source, clipped};

pub(super) fn unexpected(
    source: &Source,
    error: ParseError<usize, Token<'_>, Infallible>,
) -> Diagnostic {
    let (range, expected) = crate::syntax::diagnostic::place_of(error);
    let found = match &source.text()[range.clone()] {
        "" => "the statement ends".into(),
        text => format!("found `{}`", clipped(text)),
    };
    Diagnostic::error(format!("expected {}, but {found}", in_words(&expected)))
        .at(source.span(range))
}

/// The most telling description of the terminals that could have come next.
fn in_words(expected: &[String]) -> &'static str {
    const DESCRIPTIONS: [(&[&str], &str); 14] = [
        (&["return"], "a statement, such as `x = y + z` or `goto L`"),
        (&["Literal"], "a variable or a number"),
        (&["Name", "Int", "("], "a label or a statement number"),
        (&["Name"], "a name"),
        (&["Int"], "a number"),
        (&["=", "["], "`=`"),
        (&["goto"], "`goto`"),
        (&["]"], "`]`"),
        (&[")"], "`)`"),
        (&["="], "`=`"),
        (&["+"], "an operator or the end of the statement"),
        (&["}"], "`}`"),
        (&["("], "`(`"),
        (&[], "the end of the statement"),
    ];
    let allows = |terminal: &&str| expected.iter().any(|it| it.trim_matches('"') == *terminal);
    DESCRIPTIONS.iter().find(|(terminals, _)| terminals.iter().all(allows)).map_or("", |it| it.1)
}

/// Whether a line that does not parse is prose, or a rule drawn under prose.
pub(super) fn is_title(source: &Source, tokens: &[Spanned<'_>]) -> bool {
    const KEYWORDS: [&str; 11] = [
        "if", "iffalse", "goto", "go", "return", "print", "read", "param", "call", "function",
        "gen",
    ];
    let text = &source.text()[tokens[0].0..tokens[tokens.len() - 1].2];
    let is_code = |it: &Spanned<'_>| match it.1 {
        Token::Name(word) => {
            it.0 == tokens[0].0 && KEYWORDS.contains(&word.to_lowercase().as_str())
        }
        token => matches!(token, Token::Becomes | Token::Arrow | Token::OpenSquare),
    };
    let has_word = tokens.iter().any(|it| matches!(it.1, Token::Name(word) if word.len() >= 3));
    let is_rule = ["---", "===", "***"].iter().any(|rule| text.starts_with(rule));
    is_rule || has_word && !text.contains('=') && !tokens.iter().any(is_code)
}

pub(super) fn title(span: Span) -> Diagnostic {
    Diagnostic::error("this line looks like a title, not a statement")
        .at(span)
        .help("delete it, or put `#` before it to make it a comment")
}

/// One message for a file that is in another language altogether.
pub(super) fn other_language(source: &Source) -> Option<Diagnostic> {
    let lines = (1..).zip(source.text().lines()).take(1000).filter(|(_, line)| line.len() < 1000);
    let at = |line| source.span(source.line(line));
    if let Some((line, _)) = lines.clone().find(|(_, line)| is_c(line.trim())) {
        let error = Diagnostic::error("this looks like C source, not three-address code");
        let help =
            "translate it first: one operator a statement, and `if … goto` for loops and branches";
        return Some(error.at(at(line)).help(help));
    }
    let code = lines.filter(|(_, line)| !line.trim().is_empty() && !line.starts_with("//"));
    let quadruples = code.clone().filter(|(_, line)| is_quadruple(line));
    let (line, _) = quadruples.clone().next().filter(|_| quadruples.count() * 3 >= code.count())?;
    let error =
        Diagnostic::error("this looks like a table of quadruples, not three-address statements");
    Some(error.at(at(line)).help("write each row as a statement: `+ a b t1` is `t1 = a + b`"))
}

fn is_c(line: &str) -> bool {
    let mut words = line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '#');
    let first = words.next().unwrap_or("");
    let rest = line[first.len()..].trim_start();
    match first {
        "#include" => true,
        "int" | "void" | "float" | "double" | "char" | "long" | "unsigned" | "static" => {
            rest.starts_with(|c: char| c.is_alphabetic() || c == '*') && rest.contains(['(', ';'])
        }
        "for" | "while" | "switch" => rest.starts_with('('),
        "if" | "do" | "else" => rest.ends_with('{'),
        _ => false,
    }
}

/// A heading of such a table, or a row that begins with an operator.
fn is_quadruple(line: &str) -> bool {
    const OPERATORS: [&str; 14] =
        ["+", "-", "*", "/", "=", ":=", "<", ">", "<=", ">=", "==", "=[]", "[]=", "uminus"];
    let lower = line.to_lowercase();
    let fields =
        lower.split(|c: char| c.is_whitespace() || "(),|".contains(c)).filter(|it| !it.is_empty());
    let fields: Vec<_> =
        fields.skip_while(|it| it.starts_with(|c: char| c.is_ascii_digit())).collect();
    match fields[..] {
        [first, _, second, ..] if OPERATORS.contains(&first) => first != "*" || second != "=",
        _ => {
            !lower.contains('=')
                && ["arg1", "arg 1", "operand1"].iter().any(|it| lower.contains(it))
        }
    }
}
