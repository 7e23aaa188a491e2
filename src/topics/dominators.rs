//! Dominators: the blocks that lie on every path from ENTRY to a block.

use std::io;

use serde_json::Value;

use super::description::{Choice, Description, Flag, Picture, Section};
use super::quadratic_working;
use crate::dataflow::{Direction, Framework, GenKillProblem, Meet, Plan, Solver};
use crate::document::Quantity;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, listed};
use crate::ir::BlockId;
use crate::picture::Figure;
use crate::questions::notation::{fields, json_text, judge_blocks};
use crate::questions::{
    About, AnswerKey, Asks, Form, FoundAnswer, Judgement, Questions, Unreadable,
};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Dominators),
    name: "dominators",
    title: "Dominators",
    help: "Show the dominators of each block",
    meaning: Some(
        "A block A dominates a block B if every path from ENTRY to B passes A. The immediate \
         dominator of B is its nearest dominator other than B.",
    ),
    is_structure: true,
    picture: Some(Picture::OfFunction(|named, _, most_blocks| {
        Ok(vec![Figure::Dominators.scene(named, &[], most_blocks)])
    })),
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |_, _| Ok(Box::new(Dominators)),
    questions: Some(&QUESTIONS),
    ..Description::USUAL
};

/// A longer list is cut short, which keeps the dump of a deep graph linear.
const LONGEST_DOMINATOR_LIST: usize = 40;

struct Dominators;

impl Section for Dominators {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, "Dominators")?;
        working(document, named)?;
        let tree = named.analyzer.dominators();
        let rows = named.analyzer.reachable_blocks().map(|block| {
            let mut chain = std::iter::successors(Some(block), |&it| tree.immediate(it))
                .map(|it| named.names[it].as_str());
            let mut names: Vec<_> = chain.by_ref().take(LONGEST_DOMINATOR_LIST).collect();
            names.extend(chain.next().map(|_| "…"));
            names.reverse();
            let immediate = tree.immediate(block).map_or("ENTRY", |it| &named.names[it]);
            Row::of([Cell::name(named.title(block)), Cell::name(immediate), Cell::Set(names)])
                .about(Focus::Dominated(block))
        });
        document.table(&["block", "immediate dominator", "dominators"], rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let (analyzer, name) = (&named.analyzer, |block| &named.names[block]);
        let immediate = |block| (name(block), analyzer.dominators().immediate(block).map(name));
        writer.map("dominators", analyzer.reachable_blocks().map(immediate))
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        quadratic_working::size(named)
    }
}

/// The iterative algorithm (Dragon Book, section 9.6.1), which is a problem of gen and kill.
fn working(document: &mut dyn Document, named: &NamedFunction<'_>) -> io::Result<()> {
    let rule = "D(B) is the set of the dominators of B. It holds B, and the blocks that are in D of \
                every predecessor of B. Every D starts with all the blocks. A pass then updates the \
                blocks in reverse postorder, and passes are repeated until no set changes.";
    if !quadratic_working::begin(document, named, rule)? {
        return Ok(());
    }
    let analyzer = &named.analyzer;
    let mut problem = GenKillProblem::new(Meet::Intersection, named.names.len());
    named.names.indices().for_each(|block| problem.set(block, [block.index()], []));
    let plan = Plan::new(analyzer.graph(), Direction::Forward, Solver::Iterative);
    let Some((_, trace)) = plan.solve_traced(&mut problem, u64::MAX) else { return Ok(()) };
    let members =
        |set| Vec::from_iter(problem.facts(set).map(|at| named.names[BlockId::new(at)].as_str()));
    let mut latest = vec![None; named.names.len()];
    for (n, pass) in trace.passes.iter().enumerate() {
        let mut rows = Vec::new();
        for &(block, flow) in pass {
            if latest[block.index()].is_some_and(|set| problem.same_value(&set, &flow.after)) {
                continue;
            }
            let sources = analyzer.predecessors(block);
            let value = |from: &BlockId| match latest[from.index()] {
                Some(set) => format!("{{{}}}", listed(members(set))),
                None => "all".into(),
            };
            let name = &named.names[block];
            let terms =
                Vec::from_iter(sources.iter().map(|&from| format!("D({})", named.names[from])));
            let values = Vec::from_iter(sources.iter().map(value));
            let formula = match block.index() {
                0 => format!("D({name}) = {{{name}}}, since ENTRY leads to it"),
                _ => format!(
                    "D({name}) = {{{name}}} ∪ ({}) = {{{name}}} ∪ ({})",
                    terms.join(" ∩ "),
                    values.join(" ∩ ")
                ),
            };
            let row = Row::of([Cell::Formula(formula), Cell::Set(members(flow.after))])
                .about(Focus::Block(block))
                .giving([Quantity::Leaving(block)])
                .reading(sources.iter().copied().map(Quantity::Leaving));
            rows.push(row);
            latest[block.index()] = Some(flow.after);
        }
        if rows.is_empty() {
            return document.heading(Level::Step, &format!("Pass {}: no D changes", n + 1));
        }
        document.heading(Level::Step, &format!("Pass {}", n + 1))?;
        document.table(&["equation", "value"], rows)?;
    }
    Ok(())
}

const ALL: Form = Form { name: "dom", spellings: &["dom", "d", "dominators"], asks: Asks::Block };
const IMMEDIATE: Form = Form { spellings: &["idom", "immediatedominator"], ..ALL };

const QUESTIONS: Questions = Questions {
    key: "dominators",
    title: "Dominators",
    instruction: "the dominators of each block, itself included",
    forms: &[ALL, IMMEDIATE],
    from_json,
    answer_key: |_, _| Some(Box::new(Dominators)),
    ..Questions::USUAL
};

fn from_json(key: &str, blocks: &Value) -> Option<Vec<FoundAnswer>> {
    let answer = |(block, value): (&String, &Value)| match value {
        Value::Array(_) => (&ALL, block.clone(), json_text(value)),
        Value::Null => (&IMMEDIATE, block.clone(), "ENTRY".into()),
        _ => (&IMMEDIATE, block.clone(), json_text(value)),
    };
    (key == "dominators").then(|| fields(blocks).map(answer).collect())
}

impl AnswerKey for Dominators {
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        ALL.of_each_block(named)
    }

    fn judge(
        &self,
        named: &NamedFunction<'_>,
        form: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let (tree, block) = (named.analyzer.dominators(), about.block()?);
        if *form == IMMEDIATE {
            let advice = "The immediate dominator is the last block before this one that every \
                          path from ENTRY passes.";
            return judge_blocks(named, tree.immediate(block), value, advice);
        }
        let chain = std::iter::successors(Some(block), |&below| tree.immediate(below));
        let advice = "The dominators are the blocks that are on every path from ENTRY to this \
                      block, and the block itself.";
        judge_blocks(named, chain, value, advice)
    }
}
