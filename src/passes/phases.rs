//! What `-O` runs.
//!
//! A phase is a short list of passes. One pass often makes work for another, so the list is repeated
//! until a round changes nothing, but never more often than the phase says.

use super::loops::strength_reduce::trial;
use super::*;

pub(super) const PIPELINE: &[Pass] = &[SIMPLIFY, CALLS, LOOPS, COUNTERS, PLACEMENT];

/// No pass here copies code, so the other phases can use this one to clean up after theirs.
const SIMPLIFY: Pass = phase(
    "simplify",
    "Fold constants, reuse values, and delete what is not needed",
    6,
    &[
        SIMPLIFY_CFG,
        RENAME.only_if_profitable(),
        FOLD,
        GCSE.only_if_profitable(),
        COPY_PROP,
        SROA,
        FORWARD.only_if_profitable(),
        DCE,
        COALESCE,
        COMBINE,
        // Otherwise `gcse` would find the statement that `combine` has made useless, and use it again.
        DCE,
    ],
);

/// Calls go before loops, so that the loop passes see each loop whole.
const CALLS: Pass = phase(
    "calls",
    "Replace calls by loops and by the bodies of their functions",
    3,
    &[TAIL_CALLS.only_if_profitable(), INLINE, PRUNE, THREAD, SIMPLIFY],
);

const LOOPS: Pass = phase(
    "loops",
    "Remove the loops that need not run, and move invariant work out of the others",
    4,
    &[
        PARTIAL_EVAL,
        CLOSED_FORM,
        FULL_UNROLL,
        ROTATE,
        THREAD,
        SIMPLIFY,
        LICM.only_if_profitable(),
        REASSOCIATE.only_if_profitable(),
        PROMOTE,
        SIMPLIFY,
    ],
);

/// These passes hide a loop's counter from the passes of [`LOOPS`], so they run once, afterwards.
const COUNTERS: Pass = phase(
    "counters",
    "Make the counting of each loop cheaper, by strength reduction and unrolling",
    1,
    &[
        CONSTANTS,
        LICM.only_if_profitable(),
        Pass { scope: Scope::Function(trial::run), ..STRENGTH_REDUCE.only_if_profitable() },
        REDUCE_CHAINS.only_if_profitable(),
        SIMPLIFY,
        UNROLL,
        RUNTIME_UNROLL.only_if_profitable(),
        SIMPLIFY,
        STRAIGHT_LINE,
        DCE,
        REASSOCIATE.only_if_profitable(),
        LICM.only_if_profitable(),
    ],
);

const PLACEMENT: Pass = phase(
    "placement",
    "Put statements, constants and blocks where they run least",
    1,
    &[PRUNE, SINK, CONSTANTS, SIMPLIFY, LAYOUT],
);

const fn phase(
    name: &'static str,
    summary: &'static str,
    most_rounds: usize,
    passes: &'static [Pass],
) -> Pass {
    Pass { name, summary, scope: Scope::Phase { passes, most_rounds }, only_if_profitable: false }
}
