//! The interactive report: one HTML file that needs no network.
//!
//! It is made of views, one for each function and one for the passes. A function's view has its
//! source, its pictures, and a working for each topic. `viewer.js` only shows and hides: every step
//! and every set in the page is the solver's.

mod budget;
mod graph;
mod passes;
mod working;

use std::io::Write;

use budget::{BYTES_OF_TRACE, MOST_FUNCTIONS, MOST_LINES, NODES_IN_STEPS};
use maud::{DOCTYPE, Markup, PreEscaped, html};
pub use passes::Stage;

use crate::Error;
use crate::dataflow::Direction;
use crate::document::html::left_out;
use crate::document::visible;
use crate::ir::{Function, Program};
use crate::picture::svg::STYLE;
use crate::syntax::{Source, clipped};
use crate::topics::{Subject, Topic};
use crate::view::{NamedFunction, ProgramAnalyses, Request, one_function, pose};

/// Writes the report on `program`, which was read from `source` and then went through `stages`.
/// It has every [`Topic`], and those that `request` asks for come first.
///
/// # Errors
/// If the request names no function of the program, or if `out` fails.
pub fn html(
    program: &Program,
    source: &Source,
    stages: &[Stage],
    request: &Request,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let program = &*pose(program, request)?;
    let all = request.functions(program)?;
    let functions = &all[..all.len().min(MOST_FUNCTIONS)];
    let mut topics = Vec::from_iter(Topic::all());
    topics.sort_by_key(|topic| !topic.is_asked_by(request));
    let mut views = views(program, functions, source, request, &topics)?;
    views.extend(passes::view(stages));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (visible(source.name())) " · regionflow" }
                style { (PreEscaped(STYLE)) (PreEscaped(include_str!("page.css"))) }
            }
            body {
                (toolbar(functions, &topics, views.len() > functions.len()))
                @if all.len() > MOST_FUNCTIONS { (left_out("functions", MOST_FUNCTIONS)) }
                @for view in &views { "\n" main.view hidden { (view) } }
                output #status aria-live="polite" {}
                script type="module" { (PreEscaped(include_str!("viewer.js"))) "startReport();" }
            }
        }
    };
    Ok(writeln!(out, "{}", page.0)?)
}

/// The panes of the report for one topic of one function: the one named, or the only one, or
/// `main`. They are for a page that has the report's style and script.
///
/// # Errors
/// If the request names something that is not there.
pub fn html_view(
    program: &Program,
    source: &Source,
    request: &Request,
    topic: Topic,
) -> Result<String, Error> {
    let request = &topic.request(request);
    let program = &*pose(program, request)?;
    let views = views(program, one_function(program, request)?, source, request, &[topic])?;
    Ok(views.into_iter().map(Markup::into_string).collect())
}

/// The panes of the report for the passes, like those of [`html_view`].
pub fn html_passes(stages: &[Stage]) -> String {
    passes::view(stages).map_or(String::new(), Markup::into_string)
}

/// A title without its capital letter. An abbreviation, such as SSA, keeps its capitals.
fn inside_a_sentence(title: &str) -> String {
    let is_abbreviation = title.chars().nth(1).is_some_and(char::is_uppercase);
    if is_abbreviation { title.to_owned() } else { title.to_lowercase() }
}

/// Each option stands for one working, in the order of the page.
fn toolbar(functions: &[Function], topics: &[Topic], has_passes: bool) -> Markup {
    html! {
        header.bar {
            select #view aria-label="What to show" {
                @for function in functions {
                    @for topic in topics {
                        option { (visible(&clipped(&function.name))) ": " (inside_a_sentence(topic.title())) }
                    }
                }
                @if has_passes { option { "Passes" } }
            }
            button #back title="Left arrow" { "← Back" }
            button #next title="Right arrow" { "Next →" }
            output #position aria-live="polite" {}
            label { input #quiz type="checkbox"; " Hide later answers" }
            button #theme { "Light or dark" }
        }
    }
}

fn views(
    program: &Program,
    functions: &[Function],
    source: &Source,
    request: &Request,
    topics: &[Topic],
) -> Result<Vec<Markup>, Error> {
    let share = |(all, most): (usize, usize)| most.min(all / functions.len().max(1));
    let named = functions.iter().map(|function| NamedFunction::new(function, request));
    let named = Vec::from_iter(named.map(NamedFunction::with_own_names));
    let mut workings = Vec::new();
    let mut directions = Vec::<Direction>::new();
    for (position, &topic) in topics.iter().enumerate() {
        let is_wanted = position == 0 || topic.is_asked_by(request);
        let budget = share(BYTES_OF_TRACE) / if is_wanted { 1 } else { 2 };
        workings.push(working::panes(program, &named, topic, request, budget)?);
        if let Subject::Sets(analysis) = topic.subject
            && !directions.contains(&analysis.direction())
        {
            directions.push(analysis.direction());
        }
    }
    let analyses = ProgramAnalyses::new(program);
    let view = |(position, named): (usize, &NamedFunction<'_>)| {
        Ok(html! {
            section.source aria-label="Source" tabindex="0" { (listing(named, source)) }
            (graph::pane(named, &analyses, topics, &directions, share(NODES_IN_STEPS))?)
            @for panes in &workings { (panes[position]) }
        })
    };
    named.iter().enumerate().map(view).collect()
}

/// The lines of the source that the function is on.
fn listing(named: &NamedFunction<'_>, source: &Source) -> Markup {
    let lines =
        named.function.statements().map(|it| it.1.span.line).chain([named.function.span.line]);
    let (first, last) = (lines.clone().min().unwrap_or(1), lines.max().unwrap_or(1));
    html! {
        @for line in (first..=last).take(MOST_LINES) {
            @let text = &source.text()[source.line(line)];
            @let shown = &text[..text.floor_char_boundary(400)];
            div data-line=(line) {
                span.number { (line) }
                (visible(&shown.replace('\t', "    ")))
                @if shown != text { "…" }
            }
        }
        @if (last - first) as usize >= MOST_LINES { (left_out("lines", MOST_LINES)) }
    }
}
