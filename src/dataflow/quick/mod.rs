//! The quick solver, for gen and kill alone. The tests hold it to the book's, in `region_based`.
//!
//! `order` and `nest` are its plan, a few arrays with no hierarchy of regions. `closure` and `sweep`
//! are the algorithm, and `rows` and `trees` the two kinds of `sets` that it runs on. `backward`
//! takes most backward problems instead, on the loops of the graph as it is. `iteration` is the
//! iterative solver on the same rows.

mod backward;
mod changes;
mod closure;
pub(super) mod iteration;
mod nest;
mod order;
pub(super) mod rows;
mod sets;
mod sweep;
pub(super) mod trees;

pub use backward::Sweeps;
pub(super) use changes::Changes;
pub use nest::Nest;
pub use order::Order;

use self::sets::Sets;
use super::fact_set::FactSet;
use super::solution::Values;

/// A graph made ready for one of the two ways to solve without iteration.
#[derive(Clone, Copy)]
pub enum Elimination<'a> {
    Closures(&'a Order, &'a Nest),
    Sweeps(&'a Sweeps),
}

impl<'a> Elimination<'a> {
    pub(super) fn order(self) -> &'a Order {
        match self {
            Self::Closures(order, _) => order,
            Self::Sweeps(sweeps) => sweeps.order(),
        }
    }

    pub(super) fn solve(self, sets: &mut impl Sets, boundary: FactSet) -> Values<FactSet> {
        match self {
            Self::Closures(order, nest) => sweep::solve(order, nest, sets, boundary),
            Self::Sweeps(sweeps) => sweeps.solve(sets, boundary),
        }
    }
}
