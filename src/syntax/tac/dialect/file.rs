//! Reads a file of rules. `docs/dialects.md` describes it.

use std::sync::Arc;

use super::Rules;
use super::pattern::{Choice, Element, Matcher, Pattern, Piece, Rule, Word, WordSets, is_joined};
use crate::ir::Operator;
use crate::limits::{DIALECT_BYTES, RULE_TOKENS};
use crate::syntax::tac::faults;
use crate::syntax::tac::statement::{Fault, Parser};
use crate::syntax::tac::token::{Spanned, Token, extent, tokens, touch};
use crate::syntax::{Diagnostic, Errors, Source, clipped};

const SETTINGS: [&str; 10] =
    ["title", "sign", "words", "use", "extend", "replace", "rows", "unquote", "symbol", "comment"];
const KINDS: [(&str, Matcher); 7] = [
    ("operand", Matcher::Operand),
    ("place", Matcher::Place),
    ("name", Matcher::Name),
    ("number", Matcher::Number),
    ("text", Matcher::Text),
    ("run", Matcher::Run),
    ("word", Matcher::AsName),
];

type Outcome<T> = Result<T, Diagnostic>;

/// What `--suggest-dialect` writes for a right side that the user must fill in.
pub(in crate::syntax::tac) const UNFILLED: &str = "???";

pub(super) fn read(source: &Source, is_built_in: bool) -> Result<Rules, Vec<Diagnostic>> {
    if source.text().len() > DIALECT_BYTES {
        let limit = DIALECT_BYTES >> 10;
        let message = format!("{} is larger than the limit of {limit} KiB", source.name());
        return Err(vec![Diagnostic::error(message)]);
    }
    let mut file = File { source, is_built_in, rules: Rules::default(), inherited: None };
    file.rules.name = source.name().into();
    file.rules.title = format!("the dialect {}", source.name());
    let mut errors = Errors::default();
    for (number, line) in (1..).zip(source.text().lines()) {
        let line: Vec<_> = tokens(line, source.line(number).start).collect();
        let outcome = match line[..] {
            [] | [(_, Token::Hash | Token::Slashes, _), ..] => Ok(()),
            [(_, Token::Percent, start), name @ (end, Token::Name(_), _), ref rest @ ..]
                if start == end =>
            {
                file.setting(name, rest)
            }
            _ => file.add_rule(&line),
        };
        outcome.unwrap_or_else(|error| errors.add(error));
    }
    errors.into_result().map(|()| file.finish())
}

struct File<'a> {
    source: &'a Source,
    is_built_in: bool,
    rules: Rules,
    /// The dialect that `%extend` named, and the sets of words as that setting left them.
    inherited: Option<(&'static Rules, WordSets)>,
}

/// A hole as it is written: `{a}`, `{a:name}` or `{a...}`.
struct Hole<'a> {
    name: &'a str,
    kind: Option<&'a str>,
    is_rest: bool,
    length: usize,
}

/// The two sides of the last `=>`, so that a pattern can have one too.
fn sides<'t, 'a>(line: &'t [Spanned<'a>]) -> Option<(&'t [Spanned<'a>], &'t [Spanned<'a>])> {
    let is_arrow = |pair: &[Spanned<'_>]| {
        (pair[0].1, pair[1].1) == (Token::Equals, Token::Greater) && touch(&pair[0], &pair[1])
    };
    let arrow = line.windows(2).rposition(is_arrow)?;
    Some((&line[..arrow], &line[arrow + 2..]))
}

/// Whether `tokens` begin with `{{` or `}}`.
fn is_literal_brace(tokens: &[Spanned<'_>]) -> bool {
    matches!(tokens, [first @ (_, Token::OpenBrace | Token::CloseBrace, _), second, ..]
        if first.1 == second.1 && touch(first, second))
}

/// How many tokens spell the word that `tokens` begin with.
fn word_length(tokens: &[Spanned<'_>]) -> usize {
    1 + usize::from(is_literal_brace(tokens))
}

fn position_of(elements: &[Element], hole: &str) -> Option<usize> {
    elements.iter().position(|element| element.name.as_deref() == Some(hole))
}

impl<'a> File<'a> {
    fn fault(&self, tokens: &[Spanned<'_>], message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.source.span(extent(tokens)))
    }

    fn text(&self, tokens: &[Spanned<'_>]) -> &'a str {
        &self.source.text()[extent(tokens)]
    }

    fn setting(&mut self, name: Spanned<'a>, rest: &[Spanned<'a>]) -> Outcome<()> {
        let name = &[name];
        match (self.text(name), self.text(rest)) {
            ("rows", "") => self.rules.has_rows = true,
            ("symbol", "#") => self.rules.comments.hash = false,
            ("comment", ";") => self.rules.comments.semicolon = true,
            ("unquote", "") => self.rules.unquotes = true,
            ("rows" | "unquote" | "symbol" | "comment", _) => {
                let message = "write `%rows`, `%unquote`, `%symbol #` or `%comment ;`";
                return Err(self.fault(name, message));
            }
            (setting, "") if SETTINGS.contains(&setting) => {
                return Err(self.fault(name, "this setting needs a value"));
            }
            ("title", title) => self.rules.title = clipped(title).into(),
            ("sign", _) => self.rules.signs.push(self.pattern(rest)?),
            ("replace", _) => self.rules.replacements.push(self.rule(rest, false)?),
            ("words", _) => self.words(rest)?,
            ("use", _) => self.rules.sets.extend(self.built_in(rest)?.sets.clone()),
            ("extend", _) => self.extend(rest)?,
            (other, _) => {
                let error = self.fault(name, format!("there is no setting `{}`", clipped(other)));
                return Err(error.suggest(other, SETTINGS.into_iter()));
            }
        }
        Ok(())
    }

    fn built_in(&self, name: &[Spanned<'_>]) -> Outcome<&'static Rules> {
        let unknown = || {
            let error = self.fault(name, "there is no such built-in dialect");
            error.suggest(self.text(name), Rules::names())
        };
        Rules::named(self.text(name)).map(|rules| &**rules).ok_or_else(unknown)
    }

    /// Takes over the settings and the words of a dialect. Its rules follow in `finish`.
    fn extend(&mut self, name: &[Spanned<'_>]) -> Outcome<()> {
        let base = self.built_in(name)?;
        if self.inherited.is_some() || !self.rules.sets.is_empty() || !self.rules.rules.is_empty() {
            return Err(self.fault(name, "`%extend` must come once, before any words or rules"));
        }
        let rules = &mut self.rules;
        rules.sets = Rules::core().sets.clone();
        rules.sets.extend(base.sets.clone());
        rules.has_rows |= base.has_rows;
        rules.unquotes |= base.unquotes;
        rules.comments.hash &= base.comments.hash;
        rules.comments.semicolon |= base.comments.semicolon;
        rules.is_variant = true;
        self.inherited = Some((base, rules.sets.clone()));
        Ok(())
    }

    /// Puts the inherited rules after the file's own, with the words that the file has added.
    fn finish(self) -> Rules {
        let Self { mut rules, inherited, .. } = self;
        if let Some((base, old_sets)) = inherited {
            let sets = rules.sets.clone();
            let inherit = |rule: &Rule| {
                let mut rule = rule.clone();
                rule.pattern.rebind(&old_sets, &sets);
                rule
            };
            let core = Rules::core();
            if !std::ptr::eq(base, core) {
                rules.replacements.extend(base.replacements.iter().map(inherit));
                rules.rules.extend(base.rules.iter().map(inherit));
                rules.long_rules.extend(base.long_rules.iter().map(inherit));
            }
            let core_rules = core.rules.iter().map(inherit).collect();
            rules.own_core = Some(Box::new(Rules { rules: core_rules, sets, ..Rules::default() }));
        }
        rules
    }

    fn add_rule(&mut self, line: &[Spanned<'a>]) -> Outcome<()> {
        let rule = self.rule(line, true)?;
        let is_long = rule.pattern.most_statements().is_some();
        if is_long { &mut self.rules.long_rules } else { &mut self.rules.rules }.push(rule);
        Ok(())
    }

    /// `%words NAME: a, b c`, perhaps with `=> MEANING`.
    fn words(&mut self, line: &[Spanned<'a>]) -> Outcome<()> {
        let [(_, Token::Name(name), _), (_, Token::Colon, _), ref rest @ ..] = *line else {
            return Err(self.fault(line, "write `%words NAME: one, another`"));
        };
        let (spellings, meaning) = match sides(rest) {
            Some((spellings, meaning)) => (spellings, Some(self.literally(meaning)?)),
            None => (rest, None),
        };
        let mut choices = Vec::new();
        for spelling in spellings.split(|token| token.1 == Token::Comma) {
            if spelling.is_empty() {
                return Err(
                    self.fault(line, "this list has an empty place, where a word is missing")
                );
            }
            let words = match self.text(spelling).strip_suffix("...") {
                Some(start) if is_joined(spelling) => vec![Word::Prefix(start.into())],
                _ => spelling.iter().map(|token| self.word(token)).collect(),
            };
            choices.push(Choice {
                spelling: words,
                is_joined: is_joined(spelling),
                meaning: meaning.clone(),
            });
        }
        Arc::make_mut(self.rules.sets.entry(name.into()).or_default()).extend(choices);
        Ok(())
    }

    fn word(&self, token: &Spanned<'_>) -> Word {
        match token.1 {
            Token::Name(name) => Word::Name(name.into()),
            _ => Word::Other(self.text(&[*token]).into()),
        }
    }

    fn literally(&self, tokens: &[Spanned<'a>]) -> Outcome<Vec<Word>> {
        let words = self.template(tokens, &[])?.into_iter().filter_map(|(piece, _)| match piece {
            Piece::Word(word) => Some(word),
            Piece::Hole(_) => None,
        });
        Ok(words.collect())
    }

    fn rule(&self, line: &[Spanned<'a>], makes_statements: bool) -> Outcome<Rule> {
        let missing = || {
            let help = "a rule has a pattern, then `=>`, and then statements, as in `inc {x} => \
                        {x} = {x} + 1`";
            self.fault(line, "this rule has no `=>`").help(help)
        };
        let (left, right) = sides(line).ok_or_else(missing)?;
        if left.is_empty() {
            return Err(self.fault(line, "this rule has no pattern"));
        }
        if self.text(right).starts_with(UNFILLED) {
            let error = self.fault(right, "this rule has not been filled in");
            return Err(error.help(
                "write the statements that the line stands for; to leave such lines out, write \
                 nothing after `=>`",
            ));
        }
        let pattern = self.pattern(left)?;
        let pieces = self.template(right, &pattern.elements)?;
        if makes_statements {
            self.try_out(&pattern, &pieces)?;
        }
        let line = (!self.is_built_in).then(|| self.source.span(extent(line)).line);
        Ok(Rule { pattern, template: pieces.into_iter().map(|(piece, _)| piece).collect(), line })
    }

    fn hole(&self, tokens: &[Spanned<'a>]) -> Outcome<Option<Hole<'a>>> {
        use Token::{CloseBrace, Colon, Dot, Name, OpenBrace};
        let shapes: Vec<_> = tokens.iter().take(6).map(|token| token.1).collect();
        let (name, kind, is_rest, length) = match shapes[..] {
            [OpenBrace, Name(name), CloseBrace, ..] => (name, None, false, 3),
            [OpenBrace, Name(name), Colon, Name(kind), CloseBrace, ..] => {
                (name, Some(kind), false, 5)
            }
            [OpenBrace, Name(name), Dot, Dot, Dot, CloseBrace] => (name, None, true, 6),
            _ if is_literal_brace(tokens) => return Ok(None),
            [OpenBrace | CloseBrace, ..] => {
                let message = "a hole is written `{a}`, `{a:kind}` or `{a...}`";
                return Err(self
                    .fault(&tokens[..1], message)
                    .help("write `{{` or `}}` for a brace"));
            }
            _ => return Ok(None),
        };
        Ok(Some(Hole { name, kind, is_rest, length }))
    }

    fn pattern(&self, written: &[Spanned<'a>]) -> Outcome<Pattern> {
        let mut elements = Vec::<Element>::new();
        let mut rest = match written {
            [(_, Token::Open, _), row @ .., (_, Token::Close, _)] if self.rules.has_rows => row,
            _ => written,
        };
        while let [first, ..] = rest {
            let hole = self.hole(rest)?;
            let (own, after) =
                rest.split_at(hole.as_ref().map_or(word_length(rest), |hole| hole.length));
            let has_question = matches!(after, [mark @ (_, Token::Question, _), ..]
                if touch(&own[own.len() - 1], mark));
            rest = &after[usize::from(has_question)..];
            let is_blank = self.rules.has_rows && first.1 == Token::Name("_");
            let matcher = match &hole {
                Some(hole) if position_of(&elements, hole.name).is_some() => {
                    return Err(self.fault(own, "the pattern has this hole already"));
                }
                Some(hole) => self.matcher(hole, own)?,
                None if self.rules.has_rows && first.1 == Token::Comma => continue,
                None if is_blank => Matcher::Word(Word::Made(Token::Blank)),
                None => Matcher::Word(self.word(first)),
            };
            elements.push(Element {
                matcher,
                is_optional: has_question || is_blank,
                name: hole.map(|hole| hole.name.into()),
            });
            self.check_length(elements.len(), written)?;
        }
        Ok(Pattern { elements })
    }

    fn matcher(&self, hole: &Hole<'_>, at: &[Spanned<'_>]) -> Outcome<Matcher> {
        let sets = &self.rules.sets;
        let set = sets.get(hole.kind.unwrap_or(hole.name)).cloned().map(Matcher::OneOf);
        let Some(kind) = hole.kind else {
            return Ok(if hole.is_rest { Matcher::Rest } else { set.unwrap_or(Matcher::Operand) });
        };
        let built_in = KINDS.into_iter().find(|it| it.0 == kind).map(|it| it.1);
        set.or(built_in).ok_or_else(|| {
            let error = self.fault(at, format!("there is no kind of hole `{}`", clipped(kind)));
            error.suggest(kind, KINDS.map(|it| it.0).into_iter().chain(sets.keys().map(|it| &**it)))
        })
    }

    /// Each piece, with the first token that spells it.
    fn template(
        &self,
        written: &[Spanned<'a>],
        elements: &[Element],
    ) -> Outcome<Vec<(Piece, Spanned<'a>)>> {
        let mut pieces = Vec::new();
        let mut rest = written;
        while let [first, after @ ..] = rest {
            let (piece, length) = match (self.hole(rest)?, first.1, after.first()) {
                (Some(hole), ..) => {
                    let position = position_of(elements, hole.name);
                    let unknown = || {
                        let message = format!("the pattern has no hole `{}`", clipped(hole.name));
                        let error = self.fault(&rest[..hole.length], message);
                        error
                            .suggest(hole.name, elements.iter().filter_map(|it| it.name.as_deref()))
                    };
                    (Piece::Hole(position.ok_or_else(unknown)?), hole.length)
                }
                (_, Token::Hash | Token::Slashes, _) => break,
                // A rule's words have no places of their own, by which to tell that these touch.
                (_, Token::Star, Some(next @ (_, Token::Star, _))) if touch(first, next) => {
                    (Piece::Word(Word::Made(Token::Infix(Operator::Pow))), 2)
                }
                // A brace is a statement of its own.
                (_, Token::OpenBrace | Token::CloseBrace, _) => {
                    let end = || (Piece::Word(Word::Made(Token::Semicolon)), *first);
                    pieces.extend([end(), (Piece::Word(self.word(first)), *first)]);
                    (end().0, 2)
                }
                _ => (Piece::Word(self.word(first)), 1),
            };
            pieces.push((piece, *first));
            rest = &rest[length..];
            self.check_length(pieces.len(), written)?;
        }
        Ok(pieces)
    }

    fn check_length(&self, length: usize, side: &[Spanned<'_>]) -> Outcome<()> {
        let message =
            || format!("this side of the rule is longer than the limit of {RULE_TOKENS} tokens");
        if length > RULE_TOKENS { Err(self.fault(side, message())) } else { Ok(()) }
    }

    /// Parses the template with a sample in each hole, so that a slip shows in the rule and not
    /// in the first program that uses it. What depends on a hole's contents is let pass.
    fn try_out(&self, pattern: &Pattern, pieces: &[(Piece, Spanned<'a>)]) -> Outcome<()> {
        let mut sample = Vec::new();
        for (piece, (start, _, end)) in pieces {
            let token = match piece {
                Piece::Word(word) => word.token(),
                Piece::Hole(position) => match pattern.elements[*position] {
                    Element { is_optional: true, .. } => return Ok(()),
                    Element { matcher: Matcher::Rest | Matcher::OneOf(_), .. } => return Ok(()),
                    Element { matcher: Matcher::Number, .. } => Token::Digits("1"),
                    _ => Token::Name("x"),
                },
            };
            sample.push((*start, token, *end));
        }
        let is_hole = |at: usize| self.source.text()[at..].starts_with('{');
        match Parser::default().rewritten(&sample) {
            Err(Fault::Unexpected(at, _)) if is_hole(at.start) => Ok(()),
            Err(Fault::Other(at, _)) if at.is_empty() => Ok(()),
            Err(fault) => Err(faults::describe(self.source, fault)
                .help("the right side of a rule must be statements of the toy language")),
            Ok(()) => Ok(()),
        }
    }
}
