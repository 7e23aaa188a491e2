//! x
pub mod dataflow;
pub mod graph;
mod index;
pub mod ir;
pub mod limits;
pub mod syntax;
pub use index::{Idx, IndexVec};
