//! Unrolling of loops whose count of trips is a constant.
//!
//! A short loop becomes one copy for each trip. A longer one becomes a loop of a few copies, with
//! the odd trips before it. The limit stays as it was, so nothing new can overflow.

use super::body::{Body, Exit, small_loops};
use crate::analysis::Constants;
use crate::analysis::induction::{CountedExit, Inductions};
use crate::ir::{Block, Function, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;

/// The most statements that a loop may become: if it goes altogether, and if it stays.
const WHOLLY: usize = 160;
const PARTLY: usize = 64;
const MOST_COPIES: usize = 8;

struct Plan {
    body: Body,
    copies: usize,
    /// The copy that the last goes back to, if a loop remains.
    back_to: Option<usize>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    Ok(unroll(function, context, PARTLY))
}

/// Unrolls only the loops that then go altogether.
pub(in crate::passes) fn wholly(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    Ok(unroll(function, context, 0))
}

/// A loop that stays may become `largest` statements.
fn unroll(function: &mut Function, context: &mut PassContext<'_>, largest: usize) -> bool {
    let analyzer = context.analyze(function);
    let candidates = small_loops(&analyzer, WHOLLY);
    if candidates.is_empty() {
        return false;
    }
    let constants = Constants::new(&analyzer);
    let types = context.types.clone();
    let inductions = Inductions::new(&constants, &types);
    let mut budget = Budget::of(function);
    let mut plans = Vec::new();
    for id in candidates {
        let exit = CountedExit::of(&inductions, &inductions.of(id));
        let plan = exit.ok_or("its number of trips is not a constant").and_then(|exit| {
            let body = Body::new(&analyzer, id, exit.block);
            let plan = Plan::new(body, exit.tests, largest).ok_or("its body is too large")?;
            let fits = budget.take(plan.copies * plan.body.size);
            fits.then_some(plan).ok_or(Budget::SPENT)
        });
        let span = function.blocks[analyzer.loops().header(id)].first_span();
        context.remark_at(function, span, || match &plan {
            Ok(Plan { copies, back_to: None, .. }) => {
                format!("this loop is completely unrolled: its test is known to run {copies} times")
            }
            Ok(Plan { copies, back_to: Some(first), .. }) => {
                format!("this loop is unrolled: its test now runs once in {} trips", copies - first)
            }
            Err(reason) => format!("this loop is not unrolled: {reason}"),
        });
        plans.extend(plan);
    }
    if plans.is_empty() {
        return false;
    }
    let mut new_blocks = Vec::new();
    plans.iter().for_each(|plan| plan.apply(function, &mut new_blocks));
    function.insert_blocks(new_blocks);
    function.remove_unreachable_blocks();
    true
}

impl Plan {
    fn new(body: Body, tests: u64, largest: usize) -> Option<Self> {
        if tests <= (WHOLLY / body.size) as u64 {
            return Some(Self { body, copies: tests as usize, back_to: None });
        }
        let odd = |factor: usize| (tests % factor as u64) as usize;
        let fits = |&factor: &usize| (factor + odd(factor)) * body.size <= largest;
        let factor = (2..=MOST_COPIES).rev().find(fits)?;
        Some(Self { body, copies: factor + odd(factor), back_to: Some(odd(factor)) })
    }

    /// The loop's own blocks become its first copy, so whatever enters it stays as it is.
    fn apply(&self, function: &mut Function, new_blocks: &mut Vec<(Target, Block)>) {
        let Self { body, copies, back_to } = self;
        let later = body.indices(function.blocks.len() + new_blocks.len(), copies - 1);
        let indices = Vec::from_iter([body.blocks.clone()].into_iter().chain(later));
        let copy = |copy: usize| {
            let (exit, next) = match *back_to {
                _ if copy + 1 < *copies => (Exit::NeverTaken, copy + 1),
                Some(first) => (Exit::Tested, first),
                None => (Exit::AlwaysTaken, copy),
            };
            body.copy(function, &indices[copy], exit, body.header_in(&indices[next]))
        };
        let place = function.next(body.blocks[body.blocks.len() - 1]);
        new_blocks.extend((1..*copies).flat_map(copy).map(|block| (place, block)));
        for (&id, first) in body.blocks.iter().zip(copy(0)) {
            let labels = std::mem::take(&mut function.blocks[id].labels);
            function.blocks[id] = Block { labels, ..first };
        }
    }
}
