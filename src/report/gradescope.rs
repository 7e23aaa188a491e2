//! Gradescope's `results.json`, which is about one student.

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::gradebook::Line;
use crate::marking::{Mark, Score};
use crate::questions::Verdict;
use crate::view::Request;

/// A test of one point for each question, however many of the student's files answer it. Every text
/// is declared to be plain, so none is taken for HTML.
pub(super) fn results(request: &Request, files: &[Line]) -> Value {
    let mut by_question = IndexMap::<String, Vec<&Mark>>::new();
    let mut remarks = String::new();
    for Line { file, marked, fault } in files {
        let prefix = if files.len() > 1 { format!("{file}: ") } else { String::new() };
        let notes = marked.shown_notes().map(|(line, message)| {
            line.map_or(String::new(), |line| format!("line {line}: ")) + &message
        });
        fault.iter().cloned().chain(notes).for_each(|text| remarks += &format!("{prefix}{text}\n"));
        for (function, sheets) in &marked.functions {
            for sheet in sheets {
                for mark in &sheet.marks {
                    let name = format!("{function}, {}: {}", sheet.key, mark.entry);
                    by_question.entry(name).or_default().push(mark);
                }
            }
        }
    }
    let mut score = Score::default();
    let mut test = |(name, marks): (String, Vec<&Mark>)| {
        let (verdict, output) = combined(&marks);
        score.count(verdict);
        let is_right = verdict == Verdict::Right;
        json!({
            "name": name,
            "score": u8::from(is_right),
            "max_score": 1,
            "status": if is_right { "passed" } else { "failed" },
            "output": output,
        })
    };
    let tests = Vec::from_iter(by_question.into_iter().map(&mut test));
    // The marks of one file may count more than its sheets list, such as what is unanswered.
    if let [only] = files {
        score = only.marked.score;
    }
    let is_unread =
        score.unreadable > 0 || tests.is_empty() && files.iter().any(|it| it.fault.is_some());
    let review =
        if is_unread { "A person must look: some of this work could not be read.\n" } else { "" };
    let mut results = json!({
        "score": score.right,
        "output": format!("{review}{remarks}{score}\n"),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": tests,
    });
    if let Some(visibility) = request.visibility {
        results["visibility"] = json!(visibility);
    }
    results
}

/// The one mark of a question, and its reasons. A file that leaves the question out has no say.
fn combined(marks: &[&Mark]) -> (Verdict, String) {
    let answered = Vec::from_iter(marks.iter().copied().filter(|mark| mark.line > 0));
    let right = answered.iter().filter(|mark| mark.verdict == Verdict::Right).count();
    if 0 < right && right < answered.len() {
        return (
            Verdict::Unreadable,
            "The files answer this question differently. A person must look.".into(),
        );
    }
    let candidates = if answered.is_empty() { marks } else { &answered };
    let unread = candidates.iter().find(|mark| mark.verdict == Verdict::Unreadable);
    let mark = unread.unwrap_or(&candidates[0]);
    (mark.verdict, Vec::from_iter(mark.sentences()).join("\n"))
}
