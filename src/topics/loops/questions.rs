//! Questions about back edges and natural loops.

use serde_json::Value;

use super::Loops;
use crate::ir::BlockId;
use crate::questions::notation::{
    ARROWS, block_name, edge, elements, json_text, judge_blocks, members,
};
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, FoundAnswer, Judgement, Questions, Unreadable,
};
use crate::view::NamedFunction;

const BACK_EDGES: Form =
    Form { name: "back edges", spellings: &["backedges", "backedge"], asks: Asks::Function };
/// The loop of a header, or of one back edge alone.
const LOOP: Form =
    Form { name: "loop", spellings: &["loop", "naturalloop"], asks: Asks::BlockOrEdge };

pub(super) const QUESTIONS: Questions = Questions {
    key: "loops",
    title: "Natural loops",
    instruction: "the back edges, as {B4->B2}, and the blocks of the loop of each header",
    forms: &[BACK_EDGES, LOOP],
    other_columns: &["depth", "inside", "cycle", "retreating edge", "finding"],
    from_json,
    answer_key: |_, _| Some(Box::new(Loops)),
    ..Questions::USUAL
};

fn from_json(key: &str, loops: &Value) -> Option<Vec<FoundAnswer>> {
    if key != "loops" {
        return None;
    }
    let (mut answers, mut edges) = (Vec::new(), Vec::new());
    for found in elements(loops) {
        let header = json_text(&found["header"]);
        let latches = elements(&found["latches"]);
        edges.extend(latches.map(|latch| format!("{}→{header}", json_text(latch))));
        answers.push((&LOOP, header, json_text(&found["blocks"])));
    }
    answers.push((&BACK_EDGES, BACK_EDGES.name.into(), format!("{{{}}}", edges.join(", "))));
    Some(answers)
}

impl AnswerKey for Loops {
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        let analyzer = &named.analyzer;
        let headers = analyzer
            .reachable_blocks()
            .filter(|&block| analyzer.loops().headed_by(block).is_some());
        let loops = headers.map(|header| (&LOOP, About::Block(header)));
        [(&BACK_EDGES, About::Function)].into_iter().chain(loops).collect()
    }

    fn judge(
        &self,
        named: &NamedFunction<'_>,
        _: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        match about {
            About::Function => back_edges(named, value),
            About::Edge { tail, head } => natural_loop(named, head, Some(tail), value),
            _ => natural_loop(named, about.block()?, None, value),
        }
    }
}

fn back_edges(named: &NamedFunction<'_>, value: &str) -> Result<Judgement, Unreadable> {
    let (analyzer, loops) = (&named.analyzer, named.analyzer.loops());
    let arrow = |tail: &str, head: &str| format!("{tail}→{head}");
    let truth = loops.all().flat_map(|id| {
        analyzer
            .latches(id)
            .map(move |tail| arrow(&named.names[tail], &named.names[loops.header(id)]))
    });
    let mut value =
        ARROWS.into_iter().fold(value.to_string(), |text, sign| text.replace(sign, "→"));
    value = value.replace(" →", "→").replace("→ ", "→");
    if value.starts_with('(') {
        value = format!("{{{value}}}");
    }
    let mut given = Vec::new();
    for member in members(&value)? {
        for text in
            if member.contains('→') { member.split_whitespace().collect() } else { vec![member] }
        {
            let (tail, head) = edge(text).ok_or("Write an edge as B4→B2, B4->B2 or (B4, B2).")?;
            given.push(arrow(&block_name(named, tail)?, &block_name(named, head)?));
        }
    }
    Ok(Judgement::of(
        Comparison::of(truth.collect(), given),
        "The head of a back edge dominates its tail.",
    ))
}

fn natural_loop(
    named: &NamedFunction<'_>,
    header: BlockId,
    tail: Option<BlockId>,
    value: &str,
) -> Result<Judgement, Unreadable> {
    let (analyzer, loops) = (&named.analyzer, named.analyzer.loops());
    let truth = match (loops.headed_by(header), tail) {
        (Some(id), None) => loops.nodes(id).to_vec(),
        (Some(id), Some(tail)) if analyzer.latches(id).any(|latch| latch == tail) => {
            named.loop_of_edge(tail, header)
        }
        _ => Vec::new(),
    };
    let advice = "A natural loop is the head of a back edge, and the blocks that reach the tail \
                  of that edge without passing its head.";
    judge_blocks(named, truth, value, advice)
}
