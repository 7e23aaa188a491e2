//! Sets of facts as people write them: `{d1, d2}`, `1 2`, `"d1"; "d2"`, `{d1-d3}`, `111 0000`, `∅`.

use std::collections::BTreeSet;

use crate::analysis::{Fact, Facts, Results};
use crate::index::Idx;
use crate::questions::Unreadable;
use crate::questions::notation::{inside, is_empty, pieces, unquoted};
use crate::syntax::clipped;
use crate::view::{NamedFunction, Spellings, bit_order};

const DOTS: [&str; 3] = ["...", "…", ".."];

/// One set of facts, as the student gave it.
#[derive(Clone, Default)]
pub(super) struct Given {
    pub facts: BTreeSet<Fact>,
    /// What was listed that looks like a fact, but is none of this analysis.
    pub strangers: Vec<String>,
    /// The vector, if it was one.
    pub bits: Option<Vec<bool>>,
}

/// An analysis, solved, with the ways to name its facts.
pub(super) struct Vocabulary {
    pub results: Results,
    pub order: Vec<Fact>,
    spellings: Spellings,
}

impl Vocabulary {
    pub fn new(named: &NamedFunction<'_>, results: Results) -> Self {
        Self {
            order: bit_order(named, &results),
            spellings: Spellings::new(named, &results),
            results,
        }
    }

    fn fact(&self, name: &str) -> Option<Fact> {
        self.spellings.get(name).or_else(|| self.spellings.get(unquoted(name)))
    }

    pub fn read(&self, value: &str) -> Result<Given, Unreadable> {
        let mut given = Given::default();
        // The brackets of `(x,5)` are its own.
        if let Some(fact) = self.fact(value).filter(|_| value.contains(',')) {
            given.facts.insert(fact);
            return Ok(given);
        }
        let inside = inside(value)?;
        let bits: Vec<_> = inside.chars().filter(|&c| !c.is_whitespace() && c != ',').collect();
        let is_binary = bits.iter().all(|&bit| bit == '0' || bit == '1');
        let count = self.order.len();
        if is_binary && bits.len() == count && (count > 1 || self.fact(inside).is_none()) {
            let bits: Vec<_> = bits.into_iter().map(|bit| bit == '1').collect();
            given.facts.extend(
                self.order.iter().zip(&bits).filter(|(_, bit)| **bit).map(|(&fact, _)| fact),
            );
            return Ok(Given { bits: Some(bits), ..given });
        }
        if self.fact(inside).is_none() && is_empty(inside) {
            return Ok(given);
        }
        let mut names = Vec::new();
        for piece in pieces(inside, &[',', ';']) {
            // `a + b` is one fact, and `1 2` is two.
            let words = pieces(piece, &[' ', '\t']);
            let is_list = self.fact(piece).is_none()
                && self.range(piece).is_none()
                && (!matches!(self.results.facts, Facts::Expressions(_))
                    || words.iter().all(|word| self.fact(word).is_some()));
            // Appel writes {a, c} as `ac`.
            let letters = || piece.split_inclusive(|_| true);
            let is_of_variables = matches!(self.results.facts, Facts::Variables(_));
            if is_of_variables
                && is_list
                && !value.contains([',', '{'])
                && letters().all(|it| self.fact(it).is_some())
            {
                names.extend(letters());
                continue;
            }
            // Without braces, nothing tells a remark from a mistake.
            let is_prose =
                |word: &&str| self.fact(word).is_none() && word.chars().all(char::is_alphabetic);
            if is_list
                && words.len() > 1
                && !value.contains('{')
                && let Some(word) = words.iter().copied().find(is_prose)
            {
                return Err(format!("`{}` cannot be read as a fact.", clipped(word)));
            }
            names.extend(if is_list { words } else { vec![piece] });
        }
        // In order, so that ranges that overlap cost no more than their union.
        let mut ranges = BTreeSet::new();
        for (position, &name) in names.iter().enumerate() {
            let neighbours = || {
                let ends = [position.checked_sub(1)?, position + 1];
                let [first, last] = ends.map(|at| names.get(at).and_then(|name| self.fact(name)));
                first.zip(last).filter(|(first, last)| first <= last)
            };
            match self.fact(name).map(|fact| (fact, fact)).or_else(|| self.range(name)) {
                Some(range) => _ = ranges.insert(range),
                None if DOTS.contains(&name)
                    && let Some(range) = neighbours() =>
                {
                    ranges.insert(range);
                }
                None if self.looks_like_a_fact(unquoted(name)) => {
                    given.strangers.push(unquoted(name).into())
                }
                None => return Err(format!("`{}` cannot be read as a fact.", clipped(name))),
            }
        }
        let mut next = 0;
        for (first, last) in ranges {
            given.facts.extend((first.index().max(next)..=last.index()).map(Fact::new));
            next = next.max(last.index() + 1);
        }
        if is_binary && bits.len() > 2 && !given.strangers.is_empty() {
            return Err(format!(
                "A bit vector of this analysis has {count} bits, but this answer has {}.",
                bits.len()
            ));
        }
        Ok(given)
    }

    /// `d1-d3` or `d1...d3`.
    fn range(&self, text: &str) -> Option<(Fact, Fact)> {
        let signs = DOTS.into_iter().chain(["-", "–", "—", "~", "〜"]);
        let mut ends = signs.filter_map(|sign| text.split_once(sign));
        let (first, last) =
            ends.find(|(first, _)| first.trim().ends_with(|c: char| c.is_ascii_digit()))?;
        self.fact(first).zip(self.fact(last)).filter(|(first, last)| first <= last)
    }

    fn looks_like_a_fact(&self, name: &str) -> bool {
        let is_name =
            !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_.$%".contains(c));
        let has_operand = name.contains(char::is_alphanumeric);
        match self.results.facts {
            Facts::Definitions(_) => {
                is_name && has_operand && name.contains(|c: char| c.is_ascii_digit())
                    || name.starts_with('(') && name.contains(',')
                    || is_name && has_operand && name.len() <= 2
            }
            Facts::Variables(_) => is_name && has_operand,
            _ => has_operand && (is_name || name.contains(|c| "+-−*×/%<>=!&|^[".contains(c))),
        }
    }
}
