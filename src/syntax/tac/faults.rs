//! Says what is wrong with a line, or doubtful about it, in a student's words.

use std::ops::Range;

use super::context;
use super::dialect::rows::Row;
use super::dialect::{Rule, Rules};
use super::statement::{Fault, Parser};
use super::token::{Spanned, Token, extent};
use crate::syntax::{Diagnostic, Source, clipped};

pub(super) const RULES_HELP: &str =
    "`--suggest-dialect` writes a file of rules, in which you can say what such lines mean";

const STRUCTURED: [&str; 8] =
    ["while", "for", "do", "switch", "repeat", "break", "continue", "endif"];

/// The fault of a line that neither the grammar nor a rule fits.
pub(super) fn explain(
    source: &Source,
    line: &[Spanned<'_>],
    fault: Fault,
    dialect: Option<&Rules>,
) -> Diagnostic {
    let whole = source.span(extent(line));
    let row = dialect.filter(|rules| rules.has_rows).map(|_| Row::of(line));
    let fields = row.as_ref().map_or(line, |row| &row.fields);
    let Some(&(start, first, end)) = fields.first() else { return describe(source, fault) };
    let word = clipped(&source.text()[start..end]);
    if source.text()[whole.end as usize..].starts_with('#') {
        let at = whole.end as usize;
        let error = Diagnostic::error("this `#` begins a comment, which cuts the statement short");
        return error.at(source.span(at..at + 1));
    }
    let is_assignment = line.iter().skip(1).take(2).any(|token| token.1 == Token::Equals);
    if row.is_none() && !is_assignment && is_structured(source, line) {
        return structured(&word).at(whole);
    }
    let core = Rules::last_resort(dialect);
    if let Some(length) = core.word_of("if", line)
        && line
            .get(length + 1)
            .is_some_and(|target| matches!(target.1, Token::Name(_) | Token::Digits(_)))
        && core.word_of("goto", &line[length..line.len() - 1]) == Some(line.len() - 1 - length)
    {
        let help = format!("write it after `{word}`, as in `{word} x < y goto L`");
        return Diagnostic::error("the condition of this jump is missing").at(whole).help(help);
    }
    if let Some(rules) = dialect {
        for (rule, rewritten) in
            rules.rewrite(fields, source.text()).filter(|(rule, _)| rule.line.is_some())
        {
            if let Err(fault) = Parser::default().rewritten(&rewritten) {
                return of_rule(source, rules, rule, fault).at(whole);
            }
        }
        let forms = rules.forms(fields).take(3).map(|form| format!("`{}`", form.example(&word)));
        let forms: Vec<_> = forms.collect();
        if !forms.is_empty() {
            let message = format!("these operands do not fit `{word}` in {}", rules.title);
            return Diagnostic::error(message)
                .at(whole)
                .help(format!("write {}", forms.join(" or ")));
        }
    }
    // The parser took the first word for a variable, and nothing follows that could assign it.
    let is_unknown_word = matches!((first, &fault), (Token::Name(_), Fault::Unexpected(at, expected))
        if line.get(1).is_none_or(|next| next.0 == at.start && begins_operands(next.1))
            && in_words(expected) == "`=`");
    if is_unknown_word || row.is_some() && !is_assignment {
        let language = dialect.map_or("the toy language", |rules| &rules.title);
        let own_words = dialect.into_iter().flat_map(Rules::first_words);
        let help = match nearest(&word, own_words.chain(context::keywords())) {
            Some(known) => format!("did you mean `{known}`? If not, {RULES_HELP}"),
            None => RULES_HELP.into(),
        };
        let error = Diagnostic::error(format!("`{word}` is not an operation of {language}"));
        return error.at(source.span(start..end)).help(help);
    }
    describe(source, fault)
}

/// The known word that `word` is one slip away from.
fn nearest<'k>(word: &str, mut known: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    let word = word.to_lowercase();
    known.find(|known| word.len() > 2 && strsim::osa_distance(&word, known) == 1)
}

/// The fault of a rule that matches a line, and makes something of it that is no statement.
pub(super) fn of_rule(source: &Source, rules: &Rules, rule: &Rule, fault: Fault) -> Diagnostic {
    let place = rule.line.map_or(String::new(), |line| format!(" on line {line}"));
    let message = format!(
        "the rule{place} of {} fits this line, but its right side is not a statement",
        rules.name
    );
    let reason = match fault {
        Fault::Unexpected(_, expected) => {
            format!("the toy language expects {}", in_words(&expected))
        }
        other => describe(source, other).message,
    };
    Diagnostic::error(message).help(format!("check the rule: {reason}"))
}

pub(super) fn structured(word: &str) -> Diagnostic {
    let help = "write the test as `ifFalse c goto L`, and put the label `L:` after the block";
    Diagnostic::error(format!("three-address code has no `{word}` blocks, only jumps")).help(help)
}

fn begins_operands(token: Token<'_>) -> bool {
    use Token::{Character, Comma, Decimal, Digits, Name, Text};
    matches!(token, Name(_) | Digits(_) | Decimal(_) | Text(_) | Character(_) | Comma)
}

/// Whether the line begins a loop or a block of a higher-level language.
fn is_structured(source: &Source, line: &[Spanned<'_>]) -> bool {
    let Some((_, Token::Name(word), _)) = line.first() else { return false };
    let word = word.to_ascii_lowercase();
    let Range { start, end } = extent(line);
    let text = source.text()[start..end].to_ascii_lowercase();
    let opens_block = source.text()[end..].trim_start().starts_with('{')
        || [":", " then"].iter().any(|ending| text.ends_with(ending));
    STRUCTURED.contains(&&*word) || word == "if" && opens_block || text == "else"
}

pub(super) fn describe(source: &Source, fault: Fault) -> Diagnostic {
    let (range, expected) = match fault {
        Fault::Unexpected(range, expected) => (range, expected),
        Fault::Other(range, message) => return Diagnostic::error(message).at(source.span(range)),
    };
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
        (&["Infix"], "an operator or the end of the statement"),
        (&["}"], "`}`"),
        (&["("], "`(`"),
        (&[], "the end of the statement"),
    ];
    let allows = |terminal: &&str| expected.iter().any(|it| it.trim_matches('"') == *terminal);
    DESCRIPTIONS.iter().find(|(terminals, _)| terminals.iter().all(allows)).map_or("", |it| it.1)
}

/// In `(2) y = (1) * c`, the `(1)` is the value of statement 1 and not the number one. `numbers`
/// are those of the file's first statement and of this one.
pub(super) fn triple(
    source: &Source,
    line: &[Spanned<'_>],
    numbers: Option<(&str, &str)>,
) -> Option<Diagnostic> {
    let (first, own) = numbers?;
    let earlier = first.parse::<u64>().ok()?.saturating_sub(1)..own.parse().ok()?;
    line.windows(4).find_map(|window| match *window {
        [
            (_, before, _),
            (start, Token::Open, _),
            (_, Token::Digits(digits), _),
            (_, Token::Close, end),
        ] if !matches!(before, Token::Name(_) | Token::Comma | Token::Open)
            && digits.parse().is_ok_and(|number| earlier.contains(&number)) =>
        {
            let message = format!(
                "`({digits})` seems to stand for the value of an earlier statement, as in \
                 triples, which are not supported"
            );
            let help = format!(
                "name the variable that holds that value, or write `{digits}` for the number"
            );
            Some(Diagnostic::error(message).at(source.span(start..end)).help(help))
        }
        _ => None,
    })
}

/// A note on a comment that may have been meant as a part of its statement.
pub(super) fn doubt(
    source: &Source,
    statement: &[Spanned<'_>],
    comment: Range<usize>,
    is_variable: &dyn Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let text = source.text()[comment.clone()].trim_end();
    let is_integer = |text: &str| text.trim().parse::<i64>().is_ok();
    let meaning = match (statement, text.strip_prefix('#'), text.strip_prefix("//")) {
        ([_], Some(number), _) if is_integer(number) && !number.starts_with(' ') => {
            "a number: write it without `#`, or use `--dialect nanjing`"
        }
        ([_, (_, Token::Equals | Token::Becomes, _), _], _, Some(divisor))
            if is_integer(divisor) || is_variable(divisor.trim()) =>
        {
            "a division: write it with one `/`"
        }
        ([.., (_, Token::Name(_), end)], Some(suffix), _)
            if *end == comment.start && suffix.starts_with(char::is_alphanumeric) =>
        {
            "a part of the name: write `_` or `.` for `#`"
        }
        _ => return None,
    };
    let note = Diagnostic::note(format!("`{}` was read as a comment", clipped(text)));
    Some(note.at(source.span(comment)).help(format!("if it is {meaning}")))
}
