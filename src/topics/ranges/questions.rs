//! Questions about ranges.

use super::{CHANGES, Ends, NamedRanges, UNREACHABLE, range_text};
use crate::analysis::Set;
use crate::analysis::ranges::Interval;
use crate::questions::notation::{members, pair};
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, Judgement, OwnTable, Questions, Subjects, Unreadable,
};
use crate::view::NamedFunction;

const INTERVALS: Form = Form { name: "ranges", spellings: &[], asks: Asks::Side };

pub(super) const QUESTIONS: Questions = Questions {
    key: "ranges",
    title: "Ranges",
    other_titles: &["interval analysis", "range analysis"],
    instruction: "the ranges after widening and narrowing, as {i=[0, 100], n=[1, inf]}. Leave out \
                  a variable that may take any value. Write unreachable for a place that no run \
                  comes to",
    forms: &[INTERVALS],
    own_tables: &[OwnTable::working(CHANGES)],
    from_json: |key, _| (key == "never_run").then(Vec::new),
    answer_key: |named, analyses| Some(Box::new(NamedRanges::new(named, analyses, false).ok()?)),
    ..Questions::USUAL
};

/// Reads `[0, 100]`, `[1, +∞)`, `0..9`, `5` or `⊤`.
fn ends(text: &str) -> Option<Ends> {
    if ["⊤", "top"].contains(&text) {
        return Some([None, None]);
    }
    let inside = text.trim_matches(['[', ']', '(', ')']).replace('−', "-");
    let (low, high) = [",", ";", ".."]
        .into_iter()
        .find_map(|sign| inside.split_once(sign))
        .unwrap_or((&inside, &inside));
    let end = |text: &str, infinity: i64, is_open: bool| {
        let word = text.trim().trim_start_matches(['+', '-']).to_lowercase();
        match ["∞", "inf", "infinity", "oo", "null"].contains(&word.as_str()) {
            true => Some(infinity),
            false => {
                text.trim().parse::<i64>().ok()?.checked_sub(infinity.signum() * i64::from(is_open))
            }
        }
    };
    let (low, high) =
        (end(low, i64::MIN, text.starts_with('('))?, end(high, i64::MAX, text.ends_with(')'))?);
    (low <= high).then(|| Interval::new(low, high).ends())
}

impl AnswerKey for NamedRanges<'_> {
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        INTERVALS.of_each_side(named)
    }

    fn judge(
        &self,
        _: &NamedFunction<'_>,
        _: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let About::Side { block, set, pass: None } = about else {
            return Err("Only the final IN and OUT of a block are marked.".into());
        };
        let state = self.sides(block)[usize::from(set == Set::Out)];
        let advice = "A range covers the values that arrive on every edge. Each arm of a branch \
                      keeps only the values that pass its test.";
        let says_unreachable =
            [UNREACHABLE, "⊥", "bottom"].contains(&value.to_lowercase().as_str());
        // JSON has no other way to write an unreachable point than the empty set.
        if says_unreachable || state.is_none() {
            let given =
                if says_unreachable || members(value)?.is_empty() { UNREACHABLE } else { value };
            return Ok(Judgement::of_value(self.text(state), given.into(), advice));
        }
        let truth = self.bounded(state);
        let names = Subjects::from_iter(truth.iter().map(|&(name, _)| name));
        let mut given = Vec::new();
        for member in members(value)? {
            let read = pair(member).and_then(|(name, range)| Some((name, ends(range)?)));
            let (name, ends) = read.ok_or("Write each variable with its range, as i=[0, 100].")?;
            given.extend((ends != [None, None]).then(|| range_text(names.canonical(name), ends)));
        }
        let expected = truth.into_iter().map(|(name, ends)| range_text(name, ends)).collect();
        Ok(Judgement::of(Comparison::of(expected, given), advice))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_read_in_the_notations_of_the_books() {
        for text in ["[0, 9]", "[0,10)", "(−1; 9]", "0..9"] {
            assert_eq!(ends(text), Some([Some(0), Some(9)]), "{text}");
        }
        assert_eq!(ends("[1, +∞)"), Some([Some(1), None]));
        assert_eq!(ends("[-inf, -3]"), Some([None, Some(-3)]));
        assert_eq!(ends("5"), Some([Some(5); 2]));
        assert_eq!(ends("[3, 1]"), None);
    }
}
