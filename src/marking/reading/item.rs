//! What a file of answers says, with the headings that it says it under.

use std::rc::Rc;

use super::key::Key;
use super::label::Label;
use crate::analysis::Analysis;
use crate::dataflow::Direction;
use crate::ir::Span;
use crate::questions::Questions;
use crate::topics;

pub(in crate::marking) struct Item {
    pub context: Context,
    pub span: Span,
    pub content: Content,
}

pub(in crate::marking) enum Content {
    Answer {
        key: Key,
        value: String,
        origin: Origin,
    },
    /// What the next answers are about, if it is a block. Otherwise it is a heading, or a remark.
    Subject {
        name: String,
        is_heading: bool,
    },
    /// Text that looks like an answer, with the reason why it is not used.
    Unused(String),
}

/// Where a value stood, if that changes how it is read.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::marking) enum Origin {
    Plain,
    /// In the middle of `IN[B3] = OUT[B2] = {d1}`. It gives way to a line of its own.
    Implied,
    /// In a spreadsheet of bit vectors, which has taken them for numbers and dropped leading zeros.
    Shortened,
    /// In a cell that was left blank. That may mean the empty set, or no answer.
    Blank,
}

#[derive(Clone, Default, PartialEq)]
pub(in crate::marking) struct Context {
    pub function: Option<Rc<str>>,
    pub analysis: Option<Analysis>,
    /// The topic that IN and OUT belong to, if a heading has named one since the analysis.
    pub topic: Option<&'static Questions>,
    /// Of the regions, if a heading has said it since the analysis.
    pub direction: Option<Direction>,
    pub pass: Option<usize>,
}

#[derive(Default)]
pub(super) struct Items {
    pub all: Vec<Item>,
    pub context: Context,
    pub span: Span,
    /// The set that the latest heading named, as `IN sets:` does.
    pub heading_label: Label,
}

/// Headings that say nothing that the keys below them do not.
const OTHER_HEADINGS: [&str; 6] =
    ["blocks", "transfer functions, bottom-up", "values, top-down", "result", "program", "none."];

/// The answers below such a heading are about the loop of the block that it names.
const LOOP_HEADING: &str = "loop at ";

impl Items {
    pub fn add(&mut self, content: Content) {
        self.all.push(Item { context: self.context.clone(), span: self.span, content });
    }

    /// A blank is no answer.
    pub fn answer(&mut self, key: Key, value: &str) {
        if !value.trim().is_empty() {
            self.add(Content::Answer { key, value: value.trim().into(), origin: Origin::Plain });
        }
    }

    /// Adds `value`, with what `label` leaves unsaid taken from the headings.
    pub fn place(&mut self, label: &Label, value: &str, origin: Origin) {
        let Some(key) = label.or(&self.heading_label).into_key() else {
            let message =
                "this set is not marked, because it is not clear which question it answers";
            return self.add(Content::Unused(message.into()));
        };
        let context =
            Context { pass: self.context.pass.filter(|_| !label.is_final), ..self.context.clone() };
        let content = Content::Answer { key, value: value.into(), origin };
        self.all.push(Item { context, span: self.span, content });
    }

    /// Takes what a heading says of the set and the pass of the values below it.
    pub fn heading_with_label(&mut self, label: Label) {
        if label.pass.is_some() || label.is_final {
            self.context.pass = label.pass;
        }
        // A pass or a block may stand under the heading of a set.
        if label.name.is_some()
            || label.pass.is_none() && label.subject.is_none() && !label.is_final
        {
            self.heading_label = Label { pass: None, is_final: false, ..label.general() };
        }
    }

    /// Takes `function f`, `analysis live`, `Pass 2` or one of the tool's own headings.
    pub fn heading(&mut self, text: &str) -> bool {
        let text = text.trim_matches(|c: char| c.is_whitespace() || "[]:@*\"".contains(c));
        let lower = text.to_ascii_lowercase();
        let context = &mut self.context;
        if lower.starts_with("function ") {
            let name = text["function ".len()..].trim_start_matches([' ', '@', '[']);
            (context.function, context.pass) = (Some(name.into()), None);
            self.heading_label = Label::default();
            return true;
        }
        let title =
            lower.strip_prefix("analysis").unwrap_or(&lower).trim_start_matches([' ', ':', '[']);
        let title = title.split(", by ").next().unwrap_or(title);
        let is_named =
            |it: &&Analysis| title == it.name() || title.eq_ignore_ascii_case(it.title());
        let pass = ["pass ", "iteration "].iter().find_map(|word| title.strip_prefix(word));
        let pass = pass.and_then(|rest| rest.split(": no ").next()?.parse().ok());
        let topic = topics::all_questions().find(|topic| {
            title.eq_ignore_ascii_case(topic.title) || topic.other_titles.contains(&title)
        });
        match title {
            _ if let Some(&analysis) = Analysis::ALL.iter().find(is_named) => {
                let function = context.function.take();
                *context = Context { function, analysis: Some(analysis), ..Context::default() };
            }
            _ if pass.is_some() => context.pass = pass,
            _ if topic.is_some_and(|topic| topic.side_form().is_some()) => {
                (context.topic, context.pass) = (topic, None)
            }
            _ if title.starts_with(LOOP_HEADING) && title.len() == text.len() => {
                let header = text[LOOP_HEADING.len()..].split(' ').next().unwrap_or_default();
                self.add(Content::Subject { name: header.into(), is_heading: true });
            }
            "regions" => context.direction = Some(Direction::Forward),
            "regions of the reversed flow graph" => context.direction = Some(Direction::Backward),
            _ if topic.is_some()
                || OTHER_HEADINGS.contains(&title)
                || title.starts_with("step ") =>
            {
                context.pass = None;
                self.add(Content::Subject { name: text.into(), is_heading: true });
            }
            _ => return false,
        }
        if pass.is_none() {
            self.heading_label = Label::default();
        }
        true
    }
}
