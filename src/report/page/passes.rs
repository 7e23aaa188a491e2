//! The view of the program before and after each pass.

use std::ops::Range;

use maud::{Markup, html};
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices};

use super::budget::{MOST_FUNCTIONS, MOST_LINES};
use crate::document::html::{left_out, prose};
use crate::document::{counted, visible};
use crate::ir::Program;
use crate::passes::{Pass, Remark};
use crate::syntax::Syntax;
use crate::view::Request;

/// The program as one pass left it, or as it was before any.
pub struct Stage {
    pass: Option<Pass>,
    lines: Vec<String>,
    remarks: Vec<Remark>,
    is_cut: bool,
}

impl Stage {
    /// Records the functions that `request` is about, after `pass` made `remarks`.
    pub fn new(
        program: &Program,
        request: &Request,
        pass: Option<Pass>,
        remarks: &[Remark],
    ) -> Self {
        let functions = request.functions(program).unwrap_or_default();
        let mut shown = Program {
            functions: functions.iter().take(MOST_FUNCTIONS).cloned().collect(),
            ..*program
        };
        // Passes drop the numbers of definitions, which would make every line look changed.
        let blocks = shown.functions.iter_mut().flat_map(|function| function.blocks.iter_mut());
        blocks.flat_map(|block| &mut block.statements).for_each(|statement| statement.tag = None);
        let syntax = Syntax::text_of(program.language);
        let mut text = Vec::new();
        crate::syntax::write(&shown, syntax, &mut text).expect("a vector takes any text");
        let text = String::from_utf8_lossy(&text);
        let lines: Vec<_> =
            text.lines().take(MOST_LINES).map(|it| visible(it).into_owned()).collect();
        let is_cut = text.lines().count() > MOST_LINES || remarks.len() > MOST_LINES;
        Self { pass, lines, remarks: remarks.iter().take(MOST_LINES).cloned().collect(), is_cut }
    }
}

/// All the passes together, and then each that changed something or said why not. There is no view
/// if no passes were asked for, and so no stage was recorded.
pub(super) fn view(stages: &[Stage]) -> Option<Markup> {
    let (first, last) = stages.first().zip(stages.last())?;
    let steps = stages.windows(2).filter_map(|pair| Some((pair[1].pass?, &pair[0], &pair[1])));
    let is_idle =
        |before: &Stage, after: &Stage| before.lines == after.lines && after.remarks.is_empty();
    let steps = Vec::from_iter(steps.filter(|(_, before, after)| !is_idle(before, after)));
    let idle = stages.len() - 1 - steps.len();
    let each = steps.iter().enumerate().map(|(n, &(pass, before, after))| {
        Comparison::new(format!("pass-{n}"), pass.name(), before, after)
    });
    let whole = Comparison::new("plain".into(), "all passes", first, last);
    let comparisons = Vec::from_iter([whole].into_iter().chain(each));
    Some(html! {
        section.source.before aria-label="Before" tabindex="0" {
            @for it in &comparisons { (it.figure("Before", it.before, "removed", DiffOp::old_range)) }
        }
        section.source.after aria-label="After" tabindex="0" {
            @for it in &comparisons { (it.figure("After", it.after, "added", DiffOp::new_range)) }
        }
        section.working aria-label="Passes" tabindex="0" {
            h2 { "Passes" }
            table.steps { tbody { @for (&(pass, before, after), it) in steps.iter().zip(&comparisons[1..]) {
                tr data-step=(it.key) {
                    td.name { (pass.name()) }
                    td {
                        div.summary { (pass.summary()) }
                        @for remark in &after.remarks {
                            div.remark { "Line " (remark.span.line) ": " (prose(&remark.message)) }
                        }
                        @if before.lines == after.lines { "This pass changed nothing." }
                    }
                }
            } } }
            @if steps.is_empty() {
                p { "The passes found nothing to change in this program." }
            } @else if idle > 0 {
                p { (counted(idle, "other run")) " of a pass found nothing to change." }
            }
        }
    })
}

struct Comparison<'a> {
    key: String,
    name: &'a str,
    before: &'a Stage,
    after: &'a Stage,
    /// Runs of lines that are the same or differ. A statement that moves differs at both places.
    runs: Vec<DiffOp>,
}

impl<'a> Comparison<'a> {
    fn new(key: String, name: &'a str, before: &'a Stage, after: &'a Stage) -> Self {
        let runs = capture_diff_slices(Algorithm::Myers, &before.lines, &after.lines);
        Self { key, name, before, after, runs }
    }

    /// One side, whose `part` of each run that differs has `class`.
    fn figure(
        &self,
        side: &str,
        stage: &Stage,
        class: &str,
        part: fn(&DiffOp) -> Range<usize>,
    ) -> Markup {
        html! {
            figure data-figure=(self.key) hidden {
                h3 { (side) " " (self.name) }
                @for run in &self.runs {
                    @let class = (run.tag() != DiffTag::Equal).then_some(class);
                    @for line in &stage.lines[part(run)] { div class=[class] { (line) } }
                }
                @if stage.is_cut { (left_out("lines and remarks", MOST_LINES)) }
            }
        }
    }
}
