//! Matches what a file says with the questions about each function, and marks it.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::exam::{Exam, Material};
use super::method;
use super::question::{Part, Question};
use super::reading::{Content, Item, Key, Name, Origin};
use super::replies::{self, Replies, Reply};
use super::sets::{self, Paper};
use super::sheet::{Mark, Marked, Note, Sheet};
use crate::analysis::{Analysis, Set};
use crate::ir::{Program, Span};
use crate::questions::{About, Asks, Judgement, Questions, Unreadable, Verdict, notation};
use crate::syntax::clipped;
use crate::topics;
use crate::view::{NamedFunction, ProgramAnalyses, Request, one_function, sides};

/// Why an answer has no question.
enum Misfit {
    Unreadable(Unreadable),
    /// It is no mistake, but there is nothing to mark.
    Idle(String),
}

/// The marks of a file that could not be read.
pub(crate) fn mark_unread(program: &Program, request: &Request) -> Marked {
    mark_with(program, request, &[], true)
}

/// `program` must already have the request's conventions applied.
pub(super) fn mark_items(program: &Program, request: &Request, items: &[Item]) -> Marked {
    // If a file has text and none of it is an answer, it may be in a form that is unknown here.
    let is_answer = |item: &Item| matches!(item.content, Content::Answer { origin, .. } if origin != Origin::Blank);
    let is_text = |item: &Item| matches!(item.content, Content::Subject { is_heading: false, .. });
    mark_with(program, request, items, !items.iter().any(is_answer) && items.iter().any(is_text))
}

/// If the file `has_unused_text`, the answers that seem to be missing may be in that text.
fn mark_with(
    program: &Program,
    request: &Request,
    items: &[Item],
    mut has_unused_text: bool,
) -> Marked {
    let mut marked = Marked::default();
    let set_functions =
        request.functions(program).unwrap_or_default().iter().filter(|_| request.require_all);
    let mut by_function: IndexMap<_, _> =
        set_functions.map(|it| (it.name.as_str(), Vec::new())).collect();
    let functions: FxHashMap<_, _> =
        program.functions.iter().map(|it| (it.name.as_str(), it)).collect();
    let usual = one_function(program, request).ok().map(|only| only[0].name.as_str());
    for item in items {
        let name = item.context.function.as_deref().or(usual);
        let is_set = |name: &&str| !request.require_all || by_function.contains_key(name);
        match (name.filter(|name| functions.contains_key(name)).filter(is_set), &item.content) {
            (Some(name), _) => by_function.entry(name).or_default().push(item),
            (
                None,
                Content::Subject { is_heading: true, .. }
                | Content::Answer { origin: Origin::Blank, .. },
            ) => {}
            (None, Content::Answer { .. } | Content::Unused(_)) => {
                has_unused_text = true;
                let is_answer = matches!(item.content, Content::Answer { .. });
                marked.score.unreadable += usize::from(is_answer && !request.require_all);
                marked.note(
                    item.span,
                    match name {
                        Some(name) => {
                            format!("the function `{}` is not in the exercise", clipped(name))
                        }
                        None => "this answer does not say which function it is about; put a line \
                                 `function NAME` before it"
                            .into(),
                    },
                );
            }
            (None, _) => marked.note(item.span, NO_ANSWER.into()),
        }
    }
    let analyses = ProgramAnalyses::new(program);
    for (name, items) in by_function {
        let material = Material::new(NamedFunction::new(functions[name], request), &analyses);
        let exam = material.exam();
        let mut script = Script {
            exam: &exam,
            marked: &mut marked,
            replies: IndexMap::new(),
            sheets: Vec::new(),
            has_unused_text,
        };
        script.read(&items);
        script.mark();
        let sheets = script.sheets;
        marked.functions.extend((!sheets.is_empty()).then(|| (name.into(), sheets)));
    }
    marked.notes.sort_by_key(|note| note.span.map(|span| span.line));
    marked
}

const NOT_FOUND: &str = "No answer was found, but the file has text that could not be read. A \
                         person must look at the file.";
const NO_ANSWER: &str = "this line is not an answer";

/// `OUT[B] = gen ∪ (IN[B] − kill)` is about any block, even where one is called B.
fn is_general(key: &Key, value: &str, has_question: bool) -> bool {
    let subject = key.subject.as_deref().unwrap_or("");
    let mut words = subject.split(['[', ']', ',', '(', ')']);
    let is_about_any = words.any(|word| ["B", "b", "n", "R", "S"].contains(&word));
    is_about_any && (!has_question || value.starts_with("f[B](") || value.starts_with("gen ∪"))
}

impl Marked {
    fn note(&mut self, span: Span, message: String) {
        self.notes.push(Note { span: Some(span), message });
    }
}

/// The answers about one function.
struct Script<'a, 'e, 'i> {
    exam: &'a Exam<'e>,
    marked: &'a mut Marked,
    replies: Replies<'i>,
    sheets: Vec<Sheet>,
    /// Whether something that looks like an answer has not been used.
    has_unused_text: bool,
}

impl<'i> Script<'_, '_, 'i> {
    fn read(&mut self, items: &[&'i Item]) {
        let named = self.exam.named;
        let mut subject = None;
        for item in items {
            match &item.content {
                Content::Unused(message) => self.leave_unused(item.span, message.clone()),
                Content::Subject { name, is_heading } => {
                    let is_known = named.find_block(name).is_some()
                        || Key::parse(name).is_some_and(|key| key.subject.is_some());
                    // Answers below a slip for a block must not go to the block before it.
                    if is_known || !is_heading && !name.contains(' ') {
                        subject = Some(name.as_str());
                    }
                    if !is_known
                        && !is_heading
                        && !["entry", "exit"].contains(&name.to_lowercase().as_str())
                    {
                        self.marked.note(item.span, NO_ANSWER.into());
                    }
                }
                Content::Answer { key, value, origin } => {
                    let reply = Reply { name: key.name, value, origin: *origin, span: item.span };
                    match self.question(item, key, subject) {
                        question if is_general(key, value, question.is_ok()) => {
                            self.marked.note(
                                item.span,
                                "this line is a general rule, and not an answer".into(),
                            );
                        }
                        Ok(question) => self.replies.entry(question).or_default().push(reply),
                        Err(_) if matches!(origin, Origin::Implied | Origin::Blank) => {}
                        Err(Misfit::Unreadable(why)) if !named.request.require_all => {
                            let mark = Judgement::unreadable(why).mark(
                                clipped(&key.text).into(),
                                item.span,
                                named.request.hide_answers,
                            );
                            self.add(Part::Sets(self.analysis(item, key)), mark);
                        }
                        Err(Misfit::Unreadable(why)) => self.leave_unused(item.span, why),
                        Err(Misfit::Idle(why)) => self.marked.note(item.span, why),
                    }
                }
            }
        }
    }

    fn leave_unused(&mut self, span: Span, why: String) {
        self.has_unused_text = true;
        self.marked.note(span, why);
    }

    fn analysis(&self, item: &Item, key: &Key) -> Analysis {
        match key.name {
            Name::Set(_, Some(analysis)) => analysis,
            _ => item.context.analysis.unwrap_or(self.exam.named.request.analyses(true)[0]),
        }
    }

    /// `heading` is the block that the latest heading named.
    fn question(&self, item: &Item, key: &Key, heading: Option<&str>) -> Result<Question, Misfit> {
        let (exam, named, request) = (self.exam, self.exam.named, self.exam.named.request);
        let analysis = self.analysis(item, key);
        let subject = || {
            key.subject.as_deref().or(heading).ok_or_else(|| {
                Misfit::Unreadable("This answer does not say which block it is about.".into())
            })
        };
        let block = |name: &str| match named.block_named(name) {
            Ok(block) if named.analyzer.is_reachable(block) => Ok(block),
            Ok(_) => Err(Misfit::Idle(format!(
                "{} is unreachable, so it has no sets to mark",
                clipped(name)
            ))),
            Err(error) => {
                let help = error.help.map_or(String::new(), |help| format!("; {help}"));
                Err(Misfit::Unreadable(format!("T{}{help}", &error.message[1..])))
            }
        };
        let function = |text: &str| {
            let term =
                method::term(named, exam.method(analysis).map_err(Misfit::Unreadable)?, text);
            let term =
                term.ok_or_else(|| Misfit::Unreadable("The regions have no such function.".into()));
            term.map(|term| Question::Function(analysis, term))
        };
        let region = |direction, name| {
            let region = method::region(named, exam.regions(direction), name);
            region.ok_or_else(|| {
                Misfit::Unreadable(format!("There is no region `{}`.", clipped(name)))
            })
        };
        let set = match key.name {
            Name::Set(set, _) => set,
            Name::Function => return function(subject()?),
            Name::Region => {
                let direction = item.context.direction.unwrap_or(analysis.direction());
                return Ok(Question::Region(direction, region(direction, subject()?)?));
            }
            Name::Form(questions, form) => {
                let about = match form.asks {
                    Asks::Function => About::Function,
                    Asks::Subject => self.subject(questions, subject()?, heading)?,
                    Asks::BlockOrEdge if let Some((tail, head)) = notation::edge(subject()?) => {
                        About::Edge { head: block(head)?, tail: block(tail)? }
                    }
                    _ => About::Block(block(subject()?)?),
                };
                return Ok(Question::Topic(questions, form.name, about));
            }
        };
        let (subject, is_flow) = (subject()?, matches!(set, Set::In | Set::Out));
        let pass = key.pass.or(item.context.pass).filter(|_| is_flow);
        // IN and OUT belong to a topic if a heading says so, or if nothing names an analysis.
        let names_no_analysis = request.analyses.is_empty() && item.context.analysis.is_none();
        let shown = topics::shown_questions(request).filter(|_| names_no_analysis);
        let mut candidates = item.context.topic.into_iter().chain(shown);
        let topic = candidates.find_map(|questions| Some((questions, questions.side_form()?)));
        if named.find_block(subject).is_none() {
            match subject.to_ascii_lowercase().as_str() {
                "entry" | "exit" if !is_flow || topic.is_some() || pass.is_some() => {
                    return Err(Misfit::Idle(format!(
                        "{subject} is not a block, so this answer is not marked"
                    )));
                }
                "entry" => return Ok(Question::AtEntry(analysis, set)),
                "exit" => return Ok(Question::AtExit(analysis, set)),
                _ if !is_flow && subject.contains([',', '[']) => return function(subject),
                _ if subject.starts_with('R') && set.name() == sides(analysis.direction()).0 => {
                    return Ok(Question::Value(analysis, region(analysis.direction(), subject)?));
                }
                _ => {}
            }
        }
        Ok(match pass {
            _ if is_flow
                && key.name == Name::Set(set, None)
                && let Some((questions, form)) = topic =>
            {
                Question::Topic(
                    questions,
                    form.name,
                    About::Side { block: block(subject)?, set, pass },
                )
            }
            Some(pass) => Question::Pass(analysis, pass, block(subject)?, set),
            None => Question::Set(analysis, block(subject)?, set),
        })
    }

    /// Under the heading of the block B2, the name `x` may stand for the subject `x@B2`.
    fn subject(
        &self,
        questions: &'static Questions,
        name: &str,
        heading: Option<&str>,
    ) -> Result<About, Misfit> {
        let named = self.exam.named;
        let subjects = self.exam.subjects(questions).map_err(Misfit::Unreadable)?;
        let block = heading.and_then(|heading| named.find_block(heading));
        let in_block =
            block.and_then(|block| subjects.find(&format!("{name}@{}", named.names[block])));
        in_block.or_else(|| subjects.find(name)).map(About::Subject).ok_or_else(|| {
            Misfit::Unreadable(format!(
                "It is not clear what `{}` names. The worksheet has the name of each question.",
                clipped(name)
            ))
        })
    }

    fn add(&mut self, part: Part, mark: Mark) {
        let (key, title) = part.names();
        self.marked.score.count(mark.verdict);
        match self.sheets.iter_mut().find(|sheet| sheet.key == key) {
            Some(sheet) => sheet.marks.push(mark),
            None => self.sheets.push(Sheet { key, title, marks: vec![mark] }),
        }
    }

    fn mark(&mut self) {
        let (exam, request) = (self.exam, self.exam.named.request);
        let mut replies = std::mem::take(&mut self.replies);
        replies::settle(exam, &mut replies);
        let parts: IndexSet<_> = match request.require_all {
            true => Part::set_by(request).into_iter().collect(),
            false => replies.keys().map(|question| question.part()).collect(),
        };
        let required: Vec<_> =
            parts.iter().flat_map(|&part| exam.required(part).unwrap_or_default()).collect();

        if request.require_all {
            let is_set: FxHashSet<_> = required.iter().collect();
            for (&question, all) in
                replies.iter().filter(|(question, _)| !is_set.contains(question))
            {
                let message = format!(
                    "the exercise does not ask for {} of {}, so this answer is not marked",
                    exam.name(question),
                    question.part().names().0
                );
                self.leave_unused(all[0].span, message);
            }
            replies.retain(|question, _| is_set.contains(question));
        }
        let mut judged = self.judge_sets(&replies);
        for (&question, all) in &replies {
            let judgement = judged.remove(&question).unwrap_or_else(|| {
                replies::judge(exam, question, all).unwrap_or_else(Judgement::unreadable)
            });
            self.add(
                question.part(),
                judgement.mark(exam.name(question), all[0].span, request.hide_answers),
            );
        }
        for question in required.into_iter().filter(|question| !replies.contains_key(question)) {
            let judgement = if self.has_unused_text {
                Judgement::unreadable(NOT_FOUND.into())
            } else if request.require_all {
                Judgement {
                    verdict: Verdict::Wrong,
                    ..Judgement::unreadable("This question is not answered.".into())
                }
            } else {
                self.marked.score.unanswered += 1;
                continue;
            };
            let mark = judgement.mark(exam.name(question), Span::default(), request.hide_answers);
            self.add(question.part(), mark);
        }
        self.sheets
            .iter_mut()
            .for_each(|sheet| sheet.marks.sort_by_key(|mark| mark.line.wrapping_sub(1)));
    }

    /// The four sets of an analysis are judged together, since one mistake may follow from another.
    fn judge_sets(&mut self, replies: &Replies<'i>) -> FxHashMap<Question, Judgement> {
        let mut judged = FxHashMap::default();
        let mut papers = IndexMap::<Analysis, Paper>::new();
        for (&question, all) in replies {
            let Question::Set(analysis, block, set) = question else { continue };
            match replies::given(self.exam, analysis, all, replies) {
                Ok(given) => drop(papers.entry(analysis).or_default().insert((block, set), given)),
                Err(why) => drop(judged.insert(question, Judgement::unreadable(why))),
            }
        }
        for (analysis, paper) in papers {
            let vocabulary = self.exam.vocabulary(analysis);
            let judgements = sets::judge(self.exam.named, &vocabulary.results, &paper);
            let questions = paper.keys().map(|&(block, set)| Question::Set(analysis, block, set));
            judged.extend(questions.zip(judgements));
            if let Some(order) = sets::fitting_bit_order(vocabulary, &paper) {
                let message =
                    format!("these vectors fit another order of the bits: --bit-order '{order}'");
                self.marked.notes.push(Note { span: None, message });
            }
        }
        judged
    }
}
