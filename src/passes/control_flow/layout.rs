//! Orders the blocks of a Bril function so that few jumps run (after Pettis and Hansen).
//!
//! A `br` names both arms, so only a `jmp` can be saved. Each block is put behind the likeliest of
//! those that jump to it. Any other gets a copy of it, if that is short and ends without a `jmp`.

use crate::analysis::Analyzer;
use crate::index::{IndexVec, find};
use crate::ir::{Block, BlockId, Function, Language, Target};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;

/// The most statements that are copied in place of one jump.
const LONGEST_COPY: usize = 12;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    if function.language != Language::Bril || function.blocks.len() < 2 {
        return Ok(false);
    }
    let before = function.blocks.clone();
    function.blocks.iter_mut().for_each(Block::absorb_goto);
    let analyzer = context.analyze(function);
    let frequencies = analyzer.frequencies();
    let mut jumpers: Vec<_> =
        analyzer.reachable_blocks().filter(|&it| function.blocks[it].jump().is_none()).collect();
    jumpers.sort_by(|&a, &b| frequencies[b].total_cmp(&frequencies[a]));

    // The end of a function with no result is fallen into like a block.
    let end = BlockId::new(function.blocks.len());
    let mut follower = IndexVec::<BlockId, _>::filled(None, function.blocks.len() + 1);
    let mut is_first = IndexVec::filled(true, follower.len());
    let mut chain: IndexVec<BlockId, _> = follower.indices().collect();
    let mut budget = Budget::of(function);
    let mut copies = Vec::new();
    for from in jumpers {
        let to = function.blocks[from].falls_to.block().unwrap_or(end);
        let [tail, head] = [from, to].map(|block| find(&mut chain, block));
        if to.index() > 0 && is_first[to] && tail != head {
            (follower[from], is_first[to], chain[head]) = (Some(to), false, tail);
        } else if let Some(copy) =
            short_copy(&analyzer, to).filter(|it| budget.take(it.statements.len()))
        {
            let span = before[from].statements.last().map_or(before[from].span, |last| last.span);
            context.remark_at(function, span, || {
                "the block that this jump leads to is copied here, so the jump is not needed".into()
            });
            copies.push((from, copy));
        }
    }
    let mut firsts: Vec<_> = analyzer.reachable_blocks().filter(|&block| is_first[block]).collect();
    let last_chain = find(&mut chain, end);
    firsts.sort_by_key(|&first| first.index() > 0 && find(&mut chain, first) == last_chain);
    let chains =
        firsts.into_iter().flat_map(|first| std::iter::successors(Some(first), |&it| follower[it]));
    let order: Vec<_> = chains.filter(|&block| block != end).collect();
    if !order.is_sorted() {
        let message = || "the blocks are put in another order, so that fewer jumps run".into();
        context.remark_at(function, function.span, message);
    }

    for (from, mut copy) in copies {
        function.blocks[from].statements.append(&mut copy.statements);
        function.blocks[from].falls_to = copy.falls_to;
    }
    function.reorder(&order);
    function.remove_unreachable_blocks();
    function.tidy();
    Ok(function.blocks != before)
}

/// The statements from `start` up to a branch or a return. The copy of a header that has both arms
/// in its loop would give the loop two entries.
fn short_copy(analyzer: &Analyzer<'_>, start: BlockId) -> Option<Block> {
    let (function, loops) = (analyzer.function, analyzer.loops());
    let mut copy = Block::new(Vec::new(), Target::Block(start), function.span);
    let mut entered = Vec::new();
    for _ in 0..LONGEST_COPY {
        let Some(id) = copy.falls_to.block() else { return Some(copy) };
        let block = function.blocks.get(id)?;
        if copy.statements.len() + block.statements.len() > LONGEST_COPY {
            return None;
        }
        copy.statements.extend(block.statements.iter().cloned());
        copy.falls_to = block.falls_to;
        entered.extend(loops.headed_by(id));
        if block.jump().is_some() {
            let arms_in = |id| {
                block
                    .successors()
                    .filter_map(Target::block)
                    .filter(move |&to| loops.contains(id, to))
            };
            return entered.into_iter().all(|id| arms_in(id).count() < 2).then_some(copy);
        }
    }
    None
}
