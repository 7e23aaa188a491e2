//! Unrolling, of innermost loops whose count of trips is a constant.
//!
//! A short loop becomes one copy for each trip. A longer one becomes a loop of a few copies, with
//! the odd trips before it. Only the counter's test goes: each copy keeps its own steps and its
//! other exits, and the limit stays as it was, so nothing new can overflow.

use rustc_hash::FxHashMap;

use crate::analysis::induction::{CountedExit, Inductions};
use crate::analysis::{Analyzer, Constants};
use crate::graph::LoopId;
use crate::ir::{Block, BlockId, Function, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::{Budget, size_of};

/// The most statements that a loop may become: if it goes altogether, and if it stays.
const WHOLLY: usize = 160;
const PARTLY: usize = 64;
const MOST_COPIES: usize = 8;

struct Plan {
    header: BlockId,
    /// In source order.
    blocks: Vec<BlockId>,
    test: BlockId,
    copies: usize,
    /// The copy that the last goes back to, if a loop remains.
    back_to: Option<usize>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let loops = analyzer.loops();
    let is_candidate =
        |&id: &LoopId| loops.first_inside(id) == id && size_of(function, loops.nodes(id)) <= WHOLLY;
    let candidates: Vec<_> = loops.all().filter(is_candidate).collect();
    if candidates.is_empty() || !loops.is_reducible() {
        return Ok(false);
    }
    let constants = Constants::new(&analyzer);
    let types = context.types.clone();
    let inductions = Inductions::new(&constants, &types);
    let mut budget = Budget::of(function);
    let mut plans = Vec::new();
    for id in candidates {
        let trips = CountedExit::of(&inductions, &inductions.of(id));
        let plan = trips.ok_or("its count of trips is not a known number").and_then(|trips| {
            let plan = Plan::new(&analyzer, id, trips).ok_or("it is too large")?;
            let fits = budget.take(plan.copies * size_of(function, &plan.blocks));
            fits.then_some(plan).ok_or("the function has grown enough")
        });
        context.remark_at(
            function,
            function.blocks[loops.header(id)].first_span(),
            || match &plan {
                Ok(Plan { copies, back_to: None, .. }) => {
                    format!("this loop is unrolled wholly: it is tested {copies} times")
                }
                Ok(Plan { copies, back_to: Some(first), .. }) => {
                    format!(
                        "this loop is unrolled: it is now tested once in {} trips",
                        copies - first
                    )
                }
                Err(reason) => format!("this loop is not unrolled: {reason}"),
            },
        );
        plans.extend(plan);
    }
    if plans.is_empty() {
        return Ok(false);
    }
    unroll(function, &plans);
    Ok(true)
}

impl Plan {
    fn new(
        analyzer: &Analyzer<'_>,
        id: LoopId,
        CountedExit { block, tests }: CountedExit,
    ) -> Option<Self> {
        let mut blocks = analyzer.loops().nodes(id).to_vec();
        blocks.sort_unstable();
        let size = size_of(analyzer.function, &blocks);
        let (copies, back_to) = if tests <= (WHOLLY / size) as u64 {
            (tests as usize, None)
        } else {
            let odd = |factor: usize| (tests % factor as u64) as usize;
            let fits = |&factor: &usize| (factor + odd(factor)) * size <= PARTLY;
            let factor = (2..=MOST_COPIES).rev().find(fits)?;
            (factor + odd(factor), Some(odd(factor)))
        };
        Some(Self { header: analyzer.loops().header(id), blocks, test: block, copies, back_to })
    }
}

/// The loop's own blocks become its first copy, so whatever enters it stays as it is.
fn unroll(function: &mut Function, plans: &[Plan]) {
    let mut new_blocks = Vec::new();
    for plan in plans {
        let position: FxHashMap<_, _> = plan.blocks.iter().copied().zip(0..).collect();
        let first_new = function.blocks.len() + new_blocks.len();
        let in_copy = |copy: usize, block: BlockId| match copy {
            0 => block,
            _ => BlockId::new(first_new + (copy - 1) * plan.blocks.len() + position[&block]),
        };
        let is_inside = |to: &Target| to.block().is_some_and(|to| position.contains_key(&to));
        let copy_of = |copy: usize, id: BlockId| {
            let mut block = function.blocks[id].duplicate();
            let is_last = copy + 1 == plan.copies;
            if id == plan.test && !(is_last && plan.back_to.is_some()) {
                let taken = block.successors().find(|to| is_inside(to) != is_last);
                block.statements.pop();
                block.falls_to = taken.expect("the test has an arm on each side");
            }
            let next = if is_last { plan.back_to.unwrap_or(copy) } else { copy + 1 };
            block.retarget(|to| match to.block().filter(|_| is_inside(&to)) {
                Some(to) => Target::Block(in_copy(if to == plan.header { next } else { copy }, to)),
                None => to,
            });
            block
        };
        let place = function.next(plan.blocks[plan.blocks.len() - 1]);
        for copy in 1..plan.copies {
            new_blocks.extend(plan.blocks.iter().map(|&id| (place, copy_of(copy, id))));
        }
        let firsts: Vec<_> = plan.blocks.iter().map(|&id| copy_of(0, id)).collect();
        for (&id, first) in plan.blocks.iter().zip(firsts) {
            let labels = std::mem::take(&mut function.blocks[id].labels);
            function.blocks[id] = Block { labels, ..first };
        }
    }
    function.insert_blocks(new_blocks);
    function.remove_unreachable_blocks();
}
