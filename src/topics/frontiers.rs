//! Dominance frontiers, and the blocks where minimal SSA puts a φ-function.

use std::io;

use serde_json::Value;

use super::description::{Choice, Description, Flag, Section};
use super::quadratic_working;
use super::size::{NAME_BYTES, refusal};
use crate::analysis::{Analyzer, natural_order};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row};
use crate::index::{IndexVec, Lists};
use crate::ir::{BlockId, Variable};
use crate::limits::{RESULT_BYTES, TRACE_LINES};
use crate::questions::notation::{fields, json_text, judge_blocks, words};
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, FoundAnswer, Judgement, Questions, Unreadable,
};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Frontiers),
    name: "frontiers",
    title: "Dominance frontiers",
    help: "Show each block's dominance frontier, and where minimal SSA form has a φ-function",
    meaning: Some(
        "A join is a block with several predecessors. The dominance frontier of a block holds the \
         joins where the dominance of that block ends. At such a join, SSA form needs a \
         φ-function, which chooses a value by the edge that was taken.",
    ),
    is_structure: true,
    json_follows: Some(Dump::Motion),
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |named, _| {
        Ok(Box::new(
            Frontiers::new(&named.analyzer, RESULT_BYTES / (2 * NAME_BYTES)).ok_or_else(refusal)?,
        ))
    },
    questions: Some(&QUESTIONS),
    ..Description::USUAL
};

struct Frontiers {
    /// The frontier of each block, in source order.
    of: IndexVec<BlockId, Vec<BlockId>>,
    /// The variables that need a φ in each block, in alphabetical order.
    phis: IndexVec<BlockId, Vec<Variable>>,
}

impl Frontiers {
    /// Both tables can be quadratic. Gives `None` if they take more than `budget` steps.
    fn new(analyzer: &Analyzer<'_>, mut budget: u64) -> Option<Self> {
        let function = analyzer.function;
        let mut frontiers = analyzer.frontiers();
        let mut of = IndexVec::default();
        for block in function.blocks.indices() {
            let mut frontier = Vec::from_iter(frontiers.of(block));
            budget = budget.checked_sub(frontier.len() as u64)?;
            frontier.sort_unstable();
            of.push(frontier);
        }
        let assigned_in = Self::assignments(analyzer);
        let mut variables = Vec::from_iter(function.variables.all());
        variables.sort_by_key(|&variable| natural_order(&function.variables[variable]));
        let mut phis = IndexVec::<BlockId, Vec<_>>::filled(Vec::new(), function.blocks.len());
        for variable in variables {
            let blocks = assigned_in[variable].iter().copied();
            for join in frontiers.iterated(blocks, |_| true, &mut budget)? {
                phis[join].push(variable);
            }
        }
        Some(Self { of, phis })
    }

    /// The blocks that have `join` in their frontier on account of its edge from `predecessor`.
    fn climb(
        analyzer: &Analyzer<'_>,
        predecessor: BlockId,
        join: BlockId,
    ) -> impl Iterator<Item = BlockId> {
        let tree = analyzer.dominators();
        let above = std::iter::successors(Some(predecessor), |&block| tree.immediate(block));
        above.take_while(move |&runner| Some(runner) != tree.immediate(join))
    }

    /// The block of each reachable assignment to each variable.
    fn assignments(analyzer: &Analyzer<'_>) -> Lists<Variable, BlockId> {
        let sites =
            analyzer.function.shown_assignments().map(|(point, variable)| (variable, point.block));
        let reachable = sites.filter(|&(_, block)| analyzer.is_reachable(block));
        Lists::group(analyzer.function.variables.count(), reachable)
    }
}

impl Section for Frontiers {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, "Dominance frontiers")?;
        working(document, named, self)?;
        let rows = named.analyzer.reachable_blocks().map(|block| {
            let phis = self.phis[block].iter().map(|&variable| &named.function.variables[variable]);
            Row::of([
                Cell::name(named.title(block)),
                named.set_of(&self.of[block]),
                Cell::Set(phis.collect()),
            ])
            .about(Focus::Block(block))
        });
        document.table(&["block", "frontier", "φ"], rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let blocks = || named.analyzer.reachable_blocks().map(|block| (&named.names[block], block));
        let joins = |block| named.names_of(self.of[block].iter().copied());
        let variables = |block| {
            Vec::from_iter(
                self.phis[block].iter().map(|&variable| &named.function.variables[variable]),
            )
        };
        writer.map("frontiers", blocks().map(|(name, block)| (name, joins(block))))?;
        writer.map("phis", blocks().map(|(name, block)| (name, variables(block))))
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        let names: usize = self.of.iter().map(Vec::len).chain(self.phis.iter().map(Vec::len)).sum();
        names as u64 * NAME_BYTES + quadratic_working::size(named)
    }
}

fn working(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    frontiers: &Frontiers,
) -> io::Result<()> {
    let rule = "A join J is in the frontier of a block B if B dominates a predecessor of J, but \
                does not strictly dominate J. B strictly dominates J if it dominates J and is not \
                J. To find these blocks, climb the dominator tree from each predecessor of J, and \
                stop at the immediate dominator of J. A variable needs a φ-function in the \
                frontier of each block that assigns it. A φ-function is an assignment too, so \
                this rule is repeated until it adds no block. The result is the iterated frontier.";
    if !quadratic_working::begin(document, named, rule)? {
        return Ok(());
    }
    let analyzer = &named.analyzer;
    let rows = analyzer.search().predecessors.pairs().filter_map(|(join, from)| {
        let passed = named.list(Frontiers::climb(analyzer, from, join));
        let stop = analyzer.dominators().immediate(join).map_or("ENTRY", |it| &named.names[it]);
        let edge = Cell::name(format!("{}→{}", named.names[from], named.names[join]));
        (!passed.is_empty()).then(|| {
            Row::of([edge, Cell::name(stop), Cell::Prose(passed)]).about(Focus::Dominated(from))
        })
    });
    document.table_or(
        "No block is a join, so every frontier is empty.",
        &["edge", "stop at", "its head is in the frontier of"],
        rows,
    )?;
    let sites = Frontiers::assignments(analyzer);
    let placed =
        frontiers.phis.enumerate().flat_map(|(block, all)| all.iter().map(move |&it| (it, block)));
    let placed = Lists::group(named.function.variables.count(), placed);
    let rows = named.function.variables.all().filter(|&it| !sites[it].is_empty()).map(|variable| {
        let mut assigned = sites[variable].to_vec();
        assigned.dedup();
        let [assigned, placed] =
            [&assigned[..], &placed[variable]].map(|blocks| named.set_of(blocks));
        Row::of([Cell::name(&named.function.variables[variable]), assigned, placed])
    });
    document.table_or(
        "The function assigns no variable.",
        &["variable", "assigned in", "iterated frontier"],
        rows,
    )
}

const FRONTIER: Form = Form { name: "DF", spellings: &["df", "frontier"], asks: Asks::Block };
const PHIS: Form = Form { name: "phi", spellings: &["phi", "phis", "φ"], asks: Asks::Block };

const QUESTIONS: Questions = Questions {
    key: "frontiers",
    title: "Dominance frontiers",
    instruction: "the frontier of each block, and the variables that have a phi there",
    forms: &[FRONTIER, PHIS],
    other_columns: &[
        "edge",
        "stop at",
        "its head is in the frontier of",
        "assigned in",
        "iterated frontier",
    ],
    from_json,
    answer_key: |named, _| Some(Box::new(Frontiers::new(&named.analyzer, TRACE_LINES)?)),
    ..Questions::USUAL
};

fn from_json(key: &str, blocks: &Value) -> Option<Vec<FoundAnswer>> {
    let form = match key {
        "frontiers" => &FRONTIER,
        "phis" => &PHIS,
        _ => return None,
    };
    Some(fields(blocks).map(|(block, value)| (form, block.clone(), json_text(value))).collect())
}

impl AnswerKey for Frontiers {
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        let blocks = named.analyzer.reachable_blocks().map(About::Block);
        blocks.flat_map(|block| [(&FRONTIER, block), (&PHIS, block)]).collect()
    }

    fn judge(
        &self,
        named: &NamedFunction<'_>,
        form: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let block = about.block()?;
        if *form == FRONTIER {
            let advice = "A block J is in the frontier if this block dominates a predecessor of \
                          J, but does not strictly dominate J.";
            return judge_blocks(named, self.of[block].iter().copied(), value, advice);
        }
        let truth =
            self.phis[block].iter().map(|&variable| named.function.variables[variable].into());
        let given = words(value)?.into_iter().map(String::from).collect();
        let advice = "A variable has a φ in the iterated frontier of the blocks that assign it.";
        Ok(Judgement::of(Comparison::of(truth.collect(), given), advice))
    }
}
