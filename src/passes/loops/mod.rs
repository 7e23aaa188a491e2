//! The loop optimisations.

pub(super) mod closed_form;
pub(super) mod iv_elim;
pub(super) mod licm;
mod outside_in;
pub(super) mod partial_eval;
pub(super) mod promote;
pub(super) mod reassociate;
pub(super) mod rotate;
pub(super) mod strength_reduce;
pub(super) mod unroll;
