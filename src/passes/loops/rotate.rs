//! Loop rotation: `while c { body }` becomes `if c { do { body } while c }`.
//!
//! Each jump back to the header becomes a copy of the header, which saves that jump on every trip.
//! The old header is left as a guard, so a preheader now runs only if the body does.

use crate::ir::{BlockId, Function, Instruction, Target};
use crate::passes::manager::{Outcome, PassContext};

/// The largest header that is copied, in statements, and how many times.
const LARGEST_HEADER: usize = 16;
const MOST_COPIES: usize = 8;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let (loops, mut copies, mut redirections) = (analyzer.loops(), Vec::new(), Vec::new());
    for id in loops.all() {
        let header = &function.blocks[loops.header(id)];
        let leaves = |to: Target| to.block().is_none_or(|block| !loops.contains(id, block));
        let tests_first = matches!(header.jump(), Some(Instruction::Branch { .. }))
            && header.successors().any(leaves);
        let is_goto =
            |&latch: &BlockId| matches!(function.blocks[latch].jump(), Some(Instruction::Goto(_)));
        let (gotos, others): (Vec<_>, Vec<_>) = analyzer.latches(id).partition(is_goto);
        let falls_into_header =
            |&latch: &BlockId| function.next(latch) == Target::Block(loops.header(id));
        if !tests_first || gotos.is_empty() || others.iter().any(falls_into_header) {
            continue;
        }
        let is_small = header.statements.len() <= LARGEST_HEADER && gotos.len() <= MOST_COPIES;
        context.remark_at(function, header.first_span(), || match is_small {
            true => "this loop is rotated: a copy of its test replaces the jump back to its header"
                .into(),
            false => "this loop is not rotated: too much code would be copied".into(),
        });
        if !is_small {
            continue;
        }
        let mut copy = header.clone();
        copy.labels.clear();
        // The copy should jump to go round again, so that any `goto` after it is on the way out.
        if !function.names_both_arms(header) && !leaves(header.falls_to) {
            copy.invert_branch();
        }
        // A latch that ends in a `goto` gets a copy of its own, and the others share the last.
        for (position, &latch) in gotos.iter().chain(&others).enumerate() {
            copies.extend((position < gotos.len()).then(|| (function.next(latch), copy.clone())));
            let latest = BlockId::new(function.blocks.len() + copies.len() - 1);
            redirections.push((latch, Target::Block(loops.header(id)), Target::Block(latest)));
        }
    }
    for &(latch, header, copy) in &redirections {
        function.blocks[latch].absorb_goto();
        function.blocks[latch].retarget(|target| if target == header { copy } else { target });
    }
    function.insert_blocks(copies);
    Ok(!redirections.is_empty())
}
