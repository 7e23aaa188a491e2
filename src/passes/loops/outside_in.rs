//! The order in which a pass takes the loops of a nest, if it changes a loop as a whole.

use crate::graph::{LoopId, Loops};
use crate::index::IndexVec;

/// Calls `change` on each of `candidates`, which list outer loops before inner loops. `change` says
/// whether it changed the loop. The analyses are then out of date inside that loop, so the loops in it
/// are skipped.
pub(super) fn change_outside_in(
    loops: &Loops,
    candidates: Vec<LoopId>,
    mut change: impl FnMut(LoopId) -> bool,
) {
    let mut is_out_of_date = IndexVec::<LoopId, _>::filled(false, loops.len());
    for id in candidates {
        let is_inside_a_change = loops.parent(id).is_some_and(|parent| is_out_of_date[parent]);
        is_out_of_date[id] = is_inside_a_change || change(id);
    }
}
