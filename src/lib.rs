//! x
pub mod analysis;
pub mod dataflow;
mod error;
pub mod graph;
mod index;
pub mod interpreter;
pub mod ir;
pub mod limits;
pub mod passes;
pub mod syntax;
pub mod translate;
pub use error::Error;
pub use index::{Idx, IndexVec};
