//! Loop rotation: `while c { body }` becomes `if c { do { body } while c }`.
//!
//! Each jump back to the header becomes a copy of the header, which saves that jump on every trip.
//! The old header is left as a guard, so code moved to the new preheader runs only if the body does.

use super::{Outcome, Session};
use crate::ir::{Function, Instruction, Target};

/// The largest header that is copied, in statements, and how many times.
const LARGEST_HEADER: usize = 16;
const MOST_LATCHES: usize = 8;

pub(super) fn run(function: &mut Function, session: &mut Session<'_>) -> Outcome {
    let analyzer = session.analyze(function);
    let (loops, mut copies) = (analyzer.loops(), Vec::new());
    for id in loops.all() {
        let header = &function.blocks[loops.header(id)];
        let leaves = |to: Target| to.block().is_none_or(|block| !loops.contains(id, block));
        let tests_first = matches!(header.jump(), Some(Instruction::Branch { .. }))
            && header.successors().any(leaves);
        let latches: Vec<_> = analyzer.latches(id).collect();
        let is_plain =
            |&latch: &_| matches!(function.blocks[latch].jump(), None | Some(Instruction::Goto(_)));
        if !tests_first || !latches.iter().all(is_plain) {
            continue;
        }
        let is_small = header.statements.len() <= LARGEST_HEADER && latches.len() <= MOST_LATCHES;
        // A latch that falls into the header has no jump to save.
        let saves_jumps = latches.iter().all(|&latch| function.blocks[latch].jump().is_some());
        if is_small && saves_jumps {
            // The copy should jump to go round again, so that any `goto` after it is on the way out.
            let inverts = !function.names_both_arms(header) && !leaves(header.falls_to);
            copies.extend(latches.into_iter().map(|latch| (latch, loops.header(id), inverts)));
        }
        let message = match (is_small, saves_jumps) {
            (true, true) => "this loop is rotated: its test is copied in place of the jump back",
            (false, _) => "this loop is not rotated: too much would be copied",
            (true, false) => "this loop is not rotated: its test is already at the bottom",
        };
        session.remark_at(function, header.first_span(), || message.into());
    }
    for &(latch, header, inverts) in &copies {
        let header = function.blocks[header].clone();
        let latch = &mut function.blocks[latch];
        latch.absorb_goto();
        latch.statements.extend(header.statements);
        latch.falls_to = header.falls_to;
        if inverts {
            latch.invert_branch();
        }
    }
    Ok(!copies.is_empty())
}
