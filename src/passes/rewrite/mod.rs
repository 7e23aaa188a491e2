//! What passes write their changes with.

pub(super) mod budget;
pub(super) mod edges;
pub(super) mod edits;
pub(super) mod formulas;
pub(super) mod literals;
pub(super) mod versions;
