//! Induction variables and counts of trips.
//!
//! A *basic* induction variable i changes in a loop only by `i = i ± c`. A *derived* one is assigned
//! once in the loop, as a linear function of an induction variable. Its triple (i, c, d) says that
//! this assignment gives it the value c × i + d, where c and d do not change in the loop.

mod basic;
mod counted;
mod derived;
mod exit_test;
mod trips;
mod variables;

pub(crate) use basic::Inductions;
pub(crate) use counted::{CountedExit, CounterTest};
pub(crate) use exit_test::ExitTest;
pub(crate) use trips::{Progression, TripCount};
pub(crate) use variables::{Derived, Induction, Rejection, Triple};
