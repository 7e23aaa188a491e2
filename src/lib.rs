//! x
pub mod dataflow;
pub mod graph;
mod index;
pub mod ir;
pub use index::{Idx, IndexVec};
