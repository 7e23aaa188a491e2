//! The topics: the things that the tool can show of a function.
//!
//! A topic is one file or folder, with its document, JSON, working, questions and picture. It
//! describes itself in a [`Description`], and has one row in [`TABLE`]. The flags, the dumps, the
//! HTML report, the marking and the playground are all driven by that table.

mod blocks;
mod calls;
mod chains;
mod constants;
mod dag;
mod description;
mod dominators;
mod findings;
mod frontiers;
mod ignored_flags;
mod induction;
mod interference;
mod intervals;
mod lazy_code_motion;
mod loops;
mod points_to;
mod post_dominators;
mod quadratic_working;
mod ranges;
mod regions;
mod selection;
mod sets;
mod size;
mod ssa;
mod symbolic;
mod topic;
mod whole_program;
mod why;

use description::Description;
pub(crate) use description::Picture;
pub(crate) use findings::{Extent, Findings};
pub use ignored_flags::{Purpose, ignored_flags};
use selection::shown_analyses;
pub(crate) use selection::{all_questions, has_own_subject, shown, shown_questions};
pub(crate) use sets::{explain, result};
pub(crate) use size::Budget;
pub(crate) use topic::Subject;
pub use topic::Topic;
pub(crate) use whole_program::WholeProgram;
pub(crate) use why::Why;

/// Every topic, in the order in which a report shows them.
const TABLE: &[Description] = &[
    blocks::TOPIC,
    dominators::TOPIC,
    frontiers::TOPIC,
    loops::TOPIC,
    intervals::TOPIC,
    regions::TOPIC,
    calls::TOPIC,
    sets::TOPIC,
    constants::TOPIC,
    symbolic::TOPIC,
    lazy_code_motion::TOPIC,
    chains::TOPIC,
    induction::TOPIC,
    post_dominators::TOPIC,
    ssa::TOPIC,
    dag::TOPIC,
    interference::TOPIC,
    points_to::TOPIC,
    ranges::TOPIC,
    why::TOPIC,
];
