//! Whether one answer is right, and why it is not.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::syntax::clipped;

/// Why an answer cannot be read.
pub(crate) type Unreadable = String;

/// How many mistakes of one set are explained.
pub(crate) const MOST_REASONS: usize = 8;

#[derive(Default, Serialize)]
pub(crate) struct Comparison {
    pub expected: Vec<String>,
    pub missing: Vec<String>,
    pub extra: Vec<String>,
    /// The right answer, where it is not just the set `expected`.
    #[serde(skip)]
    pub correction: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Right,
    Wrong,
    Follows,
    Unreadable,
}

/// What is found of one answer, before it has a place on a sheet.
pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub comparison: Comparison,
    /// These may give the answer away.
    pub reasons: Vec<String>,
    /// This does not.
    pub advice: String,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["right", "wrong", "follows", "unreadable"][self as usize]
    }
}

impl Comparison {
    pub(crate) fn of(expected: Vec<String>, given: Vec<String>) -> Self {
        let without = |all: &[String], others: &[String]| {
            let mut seen: FxHashSet<_> = others.iter().collect();
            all.iter().filter(|&name| seen.insert(name)).cloned().collect()
        };
        let (missing, extra) = (without(&expected, &given), without(&given, &expected));
        Self { expected, missing, extra, correction: None }
    }

    /// `It should be {d1, d2}.`
    pub fn sentence(&self) -> String {
        let set = || format!("{{{}}}", self.expected.join(", "));
        format!("The answer should be {}.", self.correction.clone().unwrap_or_else(set))
    }
}

impl Judgement {
    /// Right if nothing is missing or extra. `advice` says how such an answer is found.
    pub fn of(comparison: Comparison, advice: &str) -> Self {
        let Comparison { missing, extra, .. } = &comparison;
        let is_right = missing.is_empty() && extra.is_empty();
        let missing = missing.iter().map(|name| format!("{} is missing.", clipped(name)));
        let extra = extra.iter().map(|name| format!("{} does not belong.", clipped(name)));
        let mut reasons: Vec<_> = missing.chain(extra).take(MOST_REASONS).collect();
        reasons.extend((!is_right).then(|| advice.to_string()));
        let verdict = if is_right { Verdict::Right } else { Verdict::Wrong };
        Self { verdict, comparison, reasons, advice: advice.into() }
    }

    /// Judges an answer that is one value, and no set.
    pub fn of_value(expected: String, given: String, advice: &str) -> Self {
        let comparison = Comparison::of(vec![expected.clone()], vec![given]);
        let mut judgement =
            Self::of(Comparison { correction: Some(expected), ..comparison }, advice);
        judgement.reasons.retain(|reason| reason == advice);
        judgement
    }

    pub fn unreadable(reason: String) -> Self {
        let (verdict, comparison) = (Verdict::Unreadable, Comparison::default());
        Self { verdict, comparison, reasons: vec![reason.clone()], advice: reason }
    }
}
