//! Passes that remove, move or simplify single statements.

pub(super) mod coalesce;
pub(super) mod combine;
pub(super) mod constants;
pub(super) mod copy_prop;
pub(super) mod dce;
pub(super) mod fold;
pub(super) mod forward;
pub(super) mod gcse;
pub(super) mod lvn;
pub(super) mod pre;
pub(super) mod rename;
pub(super) mod sink;
pub(super) mod sroa;
pub(super) mod straight_line;
