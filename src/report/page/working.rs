//! The pane of one topic: its result, and below that the worked solution.

use std::io;
use std::sync::OnceLock;

use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use super::budget::{MOST_BLOCKS, MOST_LINES};
use crate::Error;
use crate::analysis::{Analysis, Results, Set};
use crate::dataflow::{Direction, FactSet, Solver};
use crate::document::html::Html;
use crate::document::{Document, visible};
use crate::graph::Node;
use crate::index::Idx;
use crate::ir::{BlockId, Function, Program};
use crate::syntax::Diagnostic;
use crate::topics::{self, Budget, Extent, Findings, Subject, Topic, WholeProgram};
use crate::view::{Dump, NamedFunction, Request};

const MOST_TRACE_LINES: u64 = 100_000;
/// Past this, a topic that may be slow is shown only if it was asked for.
const MOST_BLOCKS_UNASKED: usize = 2000;

/// The pane of each of `functions`, in about `budget` bytes.
pub(super) fn panes<'p>(
    program: &Program,
    functions: &[NamedFunction<'p>],
    topic: Topic,
    request: &Request,
    budget: usize,
) -> Result<Vec<Markup>, Error> {
    if let Subject::Sets(analysis) = topic.subject {
        return functions.iter().map(|named| sets(named, topic, analysis, budget)).collect();
    }
    let plain = topic.request(request);
    let mut explained = plain.clone();
    explained.dumps.extend(topics::has_own_subject(&plain).then_some(Dump::Explanation));
    let graph = OnceLock::new();
    let whole = WholeProgram::new(program, &plain, &graph)?;
    let other = |named: &NamedFunction<'p>| {
        let find = |request| findings(named.function, request, &whole);
        let write = |found: &Result<Findings<'_>, Diagnostic>, extent, is_introduced| {
            let mut document = Html::new(budget);
            match found {
                Ok(findings) => findings.write(&mut document, extent, is_introduced)?,
                Err(refusal) => {
                    document.paragraph(&format!("This topic is left out: {refusal}."))?
                }
            }
            io::Result::Ok(document)
        };
        let blocks = named.function.blocks.len();
        let (result, steps) = if blocks > MOST_BLOCKS_UNASKED && !topic.is_asked_by(request) {
            let (mut notice, name) = (Html::new(budget), topic.name());
            notice.paragraph(&format!(
                "This topic is left out, because the function is large. `--dump-{name}` asks for \
                 it."
            ))?;
            (None, notice)
        } else if blocks > MOST_BLOCKS || !explained.shows(Dump::Explanation) {
            (None, write(&find(&plain), Extent::Whole, true)?)
        } else {
            let working = write(&find(&explained), Extent::Whole, false)?;
            let found = find(&plain);
            let result = write(&found, Extent::Result, true)?;
            let has_working = working.text != write(&found, Extent::Result, false)?.text;
            if has_working { (Some(result), working) } else { (None, result) }
        };
        let blocks = Vec::from_iter(drawn(named).map(|it| block(named, it, it, &named.names[it])));
        Ok(pane(topic, None, &json!({"facts": [], "blocks": blocks}), result, steps))
    };
    functions.iter().map(other).collect()
}

fn findings<'a>(
    function: &'a Function,
    request: &'a Request,
    whole: &'a WholeProgram<'a>,
) -> Result<Findings<'a>, Diagnostic> {
    let findings = Findings::new(NamedFunction::new(function, request).with_own_names(), whole)?;
    Budget::default().spend(findings.size())?;
    Ok(findings)
}

/// The reader steps through the rows of `steps`. If a topic has no working, those are its result.
fn pane(
    topic: Topic,
    direction: Option<Direction>,
    data: &Value,
    result: Option<Html>,
    steps: Html,
) -> Markup {
    html! {
        section.working aria-label=(topic.title()) tabindex="0" data-topic=(topic.name())
            data-direction=[direction.map(super::graph::name)] data-blocks=(data) {
            @if let Some(result) = result {
                div.result { (PreEscaped(result.text)) }
                p.divider { "The working" }
            }
            div.steps { (PreEscaped(steps.text)) }
        }
    }
}

fn sets(
    named: &NamedFunction<'_>,
    topic: Topic,
    analysis: Analysis,
    budget: usize,
) -> Result<Markup, Error> {
    let results = Results::new(&named.analyzer, analysis, Some(MOST_TRACE_LINES))
        .unwrap_or_else(|| named.analyzer.solve(analysis));
    let (mut result, mut steps) = (Html::new(budget / 2), Html::new(budget));
    topics::result(&mut result, named, &results)?;
    topics::explain(&mut steps, named, &results)?;

    // The script is told each fact once, and each set as a string of bits.
    let facts = Vec::from_iter(results.facts().take(MOST_LINES));
    let with_sets = |mut block: Value, sets: [Option<FactSet>; 2]| {
        for (side, set) in ["in", "out"].into_iter().zip(sets) {
            let members = set.map(|set| results.members(set)).unwrap_or_default();
            block[side] = hexadecimal(members.into_iter().map(Idx::index), facts.len()).into();
        }
        block
    };
    let original = |it| {
        let sets = [Set::In, Set::Out].map(|set| results.solved.set(set, it));
        with_sets(block(named, it, it, &named.names[it]), sets)
    };
    let mut blocks = Vec::from_iter(drawn(named).map(original));
    if let Some(trace) =
        results.trace.as_ref().filter(|_| named.analyzer.solver != Solver::Iterative)
    {
        let regions = named.regions(analysis.direction());
        let nodes = regions.hierarchy.leaves().map(|leaf| (regions.hierarchy.header(leaf), leaf));
        let copies = nodes.filter(|&(node, _)| regions.plan.origin(node) != node);
        // A copy has only the value that arrives at it, which is its own.
        for (node, leaf) in copies.take(MOST_BLOCKS) {
            let sets = [Direction::Forward, Direction::Backward]
                .map(|side| (side == regions.direction).then_some(trace.inputs[leaf]));
            let copy = block(named, node, regions.plan.origin(node), &regions.names[node]);
            blocks.push(with_sets(copy, sets));
        }
    }
    let facts = Vec::from_iter(facts.iter().map(|&fact| visible(results.name(fact))));
    let data = json!({"facts": facts, "blocks": blocks});
    Ok(pane(topic, Some(analysis.direction()), &data, Some(result), steps))
}

/// A digit for each four of the first `count` facts, with the first of them as its lowest bit.
fn hexadecimal(members: impl Iterator<Item = usize>, count: usize) -> String {
    let mut digits = vec![0; count.div_ceil(4)];
    members.filter(|&fact| fact < count).for_each(|fact| digits[fact / 4] |= 1 << (fact % 4));
    digits.into_iter().filter_map(|digit| char::from_digit(digit, 16)).collect()
}

fn drawn(named: &NamedFunction<'_>) -> impl Iterator<Item = BlockId> + use<> {
    let mut blocks =
        Vec::from_iter(named.analyzer.search().order.iter().copied().take(MOST_BLOCKS));
    blocks.sort_unstable();
    blocks.into_iter()
}

fn block(named: &NamedFunction<'_>, node: Node, origin: BlockId, name: &str) -> Value {
    let lines = named.function.statements_of(origin).map(|(point, _)| named.line(point));
    let lines = Vec::from_iter(lines.take(MOST_LINES));
    json!({"node": node.index(), "name": visible(name), "isCopy": node != origin, "lines": lines})
}
