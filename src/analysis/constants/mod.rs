//! Constant propagation.
//!
//! `dense` is the book's algorithm, which `--dump-constants` shows. `sparse` is the quick one, which
//! the other analyses and the passes ask. Both compute on the one `lattice`, and a test holds the
//! quick one to the book's. `branches` says what the outcome of a test tells about a variable, and
//! `path` follows the constants along one path.

mod branches;
pub(crate) mod dense;
mod lattice;
mod path;
mod sparse;

pub(crate) use lattice::Level;
pub(crate) use path::PathConstants;
pub use sparse::Constants;
