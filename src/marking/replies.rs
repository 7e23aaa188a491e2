//! The replies of one file to each question: which of them count, and what they say.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::exam::Exam;
use super::question::{Part, Question};
use super::reading::{Key, Name, Origin};
use super::values::Given;
use super::{method, regions};
use crate::analysis::Analysis;
use crate::ir::Span;
use crate::questions::{Judgement, Unreadable, Verdict};

/// How many times an answer may refer to another set. Past that it cannot be read.
const LONGEST_CHAIN: usize = 32;

/// One answer to a question. There may be several, such as its gen and its kill.
#[derive(Clone, Copy)]
pub(super) struct Reply<'i> {
    pub name: Name,
    pub value: &'i str,
    pub origin: Origin,
    pub span: Span,
}

pub(super) type Replies<'i> = IndexMap<Question, Vec<Reply<'i>>>;

/// Keeps the replies that count. Working, blanks and the middle of a chain give way to answers.
pub(super) fn settle(exam: &Exam<'_>, replies: &mut Replies<'_>) {
    for all in replies.values_mut() {
        let best = all.iter().map(weight).max();
        all.retain(|reply| Some(weight(reply)) == best);
    }
    for &analysis in Analysis::ALL {
        take_last_passes(exam, analysis, replies);
    }
    settle_blanks(exam, replies);
    preview(exam, replies);
}

/// Shows each topic's key all of its answers.
fn preview(exam: &Exam<'_>, replies: &Replies<'_>) {
    let mut by_topic = IndexMap::<_, Vec<_>>::new();
    for (&question, all) in replies {
        if let (Question::Topic(questions, _, about), Name::Form(_, form)) = (question, all[0].name)
        {
            by_topic.entry(questions).or_default().push((form, about, all[0].value));
        }
    }
    for (questions, answers) in by_topic {
        exam.answer_key(questions).into_iter().for_each(|key| key.preview(&answers));
    }
}

fn weight(reply: &Reply<'_>) -> u8 {
    match reply.origin {
        Origin::Blank => 0,
        Origin::Implied => 1,
        Origin::Plain | Origin::Shortened => 2,
    }
}

/// A student may show passes that nobody asked for, and may take the blocks in any order. Those
/// passes are working, and the last value of each set is the answer.
fn take_last_passes(exam: &Exam<'_>, analysis: Analysis, replies: &mut Replies<'_>) {
    let is_pass = |question: &Question| question.part() == Part::Passes(analysis);
    let mut last = IndexMap::new();
    for (question, all) in replies.iter() {
        if let Question::Pass(own, pass, block, set) = *question
            && own == analysis
        {
            let best = last.entry(Question::Set(analysis, block, set)).or_insert((pass, all));
            if (weight(&all[0]), pass) > (weight(&best.1[0]), best.0) {
                *best = (pass, all);
            }
        }
    }
    if last.is_empty() {
        return;
    }
    let mut as_answers = replies.clone();
    let mut taken = Vec::new();
    for (question, (_, all)) in last {
        if replies.get(&question).is_none_or(|own| weight(&own[0]) < weight(&all[0])) {
            as_answers.insert(question, all.clone());
            taken.push(question);
        }
    }
    let request = exam.named.request;
    let set_parts = Part::set_by(request);
    let are_passes_set = set_parts.contains(&Part::Passes(analysis));
    // If nothing says what is asked, the reading with fewer mistakes is the one that was meant.
    let is_better = || {
        let passes = replies.iter().filter(|(question, _)| is_pass(question));
        let as_passes = passes.filter(|&(&question, all)| !is_right(exam, question, all, replies));
        let as_sets =
            taken.iter().filter(|&&it| !is_right(exam, it, &as_answers[&it], &as_answers));
        as_sets.count() < as_passes.count()
    };
    if request.require_all && set_parts.contains(&Part::Sets(analysis))
        || !are_passes_set && is_better()
    {
        as_answers.retain(|question, _| are_passes_set || !is_pass(question));
        *replies = as_answers;
    }
}

/// A blank cell is the empty set where that is right, in a table that is otherwise filled in.
/// Anywhere else it is no answer.
fn settle_blanks(exam: &Exam<'_>, replies: &mut Replies<'_>) {
    let is_blank = |all: &[Reply<'_>]| all[0].origin == Origin::Blank;
    let filled = replies.values().filter(|all| !is_blank(all)).count();
    let blanks = replies.iter().filter(|(_, all)| is_blank(all));
    let missing = blanks.filter(|&(&question, all)| !is_right(exam, question, all, replies));
    let missing: FxHashSet<_> = missing.map(|(&question, _)| question).collect();
    let is_filled_in = 4 * missing.len() < filled;
    replies.retain(|question, all| !is_blank(all) || is_filled_in && !missing.contains(question));
}

fn is_right(exam: &Exam<'_>, question: Question, all: &[Reply<'_>], replies: &Replies<'_>) -> bool {
    let Question::Set(analysis, block, set) = question else {
        return judge(exam, question, all)
            .is_ok_and(|judgement| judgement.verdict == Verdict::Right);
    };
    let truth = BTreeSet::from_iter(
        exam.vocabulary(analysis).results.set(set, block).into_iter().flatten(),
    );
    given(exam, analysis, all, replies)
        .is_ok_and(|given| given.facts == truth && given.strangers.is_empty())
}

/// The set that `all` the replies to one question about `analysis` give.
pub(super) fn given<'i>(
    exam: &Exam<'_>,
    analysis: Analysis,
    all: &[Reply<'i>],
    replies: &Replies<'i>,
) -> Result<Given, Unreadable> {
    let vocabulary = exam.vocabulary(analysis);
    // `IN[B3] = OUT[B2]` means the student's own OUT[B2].
    let referred = |value| {
        let Key { name: Name::Set(set, _), subject, .. } = Key::parse(value)? else { return None };
        let block = exam.named.find_block(&subject?)?;
        Some(replies.get(&Question::Set(analysis, block, set))?[0])
    };
    let read = |reply: &Reply<'i>| {
        let chain = std::iter::successors(Some(*reply), |reply| referred(reply.value));
        let reply = chain.take(LONGEST_CHAIN).last().unwrap_or(*reply);
        match reply.origin {
            Origin::Shortened => {
                let zeros = "0".repeat(vocabulary.order.len().saturating_sub(reply.value.len()));
                vocabulary.read(&(zeros + reply.value))
            }
            _ => vocabulary.read(reply.value),
        }
    };
    let first = read(&all[0])?;
    for reply in &all[1..] {
        let other = read(reply)?;
        if (&other.facts, &other.strangers) != (&first.facts, &first.strangers) {
            return Err(format!(
                "This question is answered differently on line {}.",
                reply.span.line
            ));
        }
    }
    Ok(first)
}

/// The first of the replies that is not right, or else the last.
pub(super) fn judge(
    exam: &Exam<'_>,
    question: Question,
    all: &[Reply<'_>],
) -> Result<Judgement, Unreadable> {
    if let Question::Function(analysis, term) = question {
        let answers: Vec<_> = all.iter().map(|reply| (reply.name, reply.value)).collect();
        return method::function(exam, analysis, term, &answers);
    }
    let mut judgement = judge_one(exam, question, all[0])?;
    for &reply in &all[1..] {
        if judgement.verdict == Verdict::Right {
            judgement = judge_one(exam, question, reply)?;
        }
    }
    Ok(judgement)
}

fn judge_one(
    exam: &Exam<'_>,
    question: Question,
    Reply { name, value, .. }: Reply<'_>,
) -> Result<Judgement, Unreadable> {
    let named = exam.named;
    match question {
        Question::AtEntry(analysis, _) | Question::AtExit(analysis, _) => {
            let vocabulary = exam.vocabulary(analysis);
            let is_exit = matches!(question, Question::AtExit(..));
            let results = &vocabulary.results;
            let truth = results
                .facts()
                .filter(|&fact| results.solved.at_terminal(&named.analyzer, is_exit, fact));
            let advice = "At the start of the flow, this set is the boundary value. At the end, \
                          it is the meet of the sets of the neighbouring blocks.";
            Ok(Judgement::of(method::compare(vocabulary, truth, value)?, advice))
        }
        Question::Pass(analysis, number, block, set) => {
            method::pass(exam, analysis, (number, block, set), value)
        }
        Question::Value(analysis, id) => method::value(exam, analysis, id, value),
        Question::Region(direction, id) => regions::judge(exam, direction, id, value),
        Question::Topic(questions, _, about) => {
            let form = match name {
                Name::Form(_, form) => form,
                _ => questions.side_form().expect("any other name is IN or OUT"),
            };
            exam.answer_key(questions)?.judge(named, form, about, value)
        }
        Question::Set(..) | Question::Function(..) => {
            unreachable!("these are judged with others")
        }
    }
}
