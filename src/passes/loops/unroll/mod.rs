//! Unrolling: an innermost loop becomes several copies of its body, and most of them do not test the
//! counter. Each copy keeps its own steps and its other exits.
//!
//! `counted` unrolls a loop whose count of trips is a constant, and `runtime` a loop whose count is known
//! only when the loop is entered. Both make their copies with `body`.

mod body;
pub(in crate::passes) mod counted;
pub(in crate::passes) mod runtime;
