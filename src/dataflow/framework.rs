//! What the region solvers need to know of a problem.

use super::Monotone;
use super::quick::{Elimination, Order};
use super::solution::Values;
use crate::graph::Node;

/// How sets combine where paths join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meet {
    /// A fact holds if it holds on some path.
    Union,
    /// A fact holds if it holds on every path.
    Intersection,
}

/// A data-flow framework: values with a meet, and transfer functions with composition, meet and
/// closure. Regions need all of these. A problem that lacks them can be a [`Monotone`] one.
///
/// # Laws
///
/// For all functions f and g and values x:
///
/// | operation | law |
/// |---|---|
/// | `meet_values` | associative, commutative and idempotent, with `top` as its unit |
/// | `identity` | I(x) = x |
/// | `compose` | (g ∘ f)(x) = g(f(x)) |
/// | `meet` | (f ∧ g)(x) = f(x) ∧ g(x) |
/// | `closure` | f\* = I ∧ f ∧ f² ∧ … |
///
/// If the functions also distribute over the meet, every solver gives the meet over all paths.
/// Iteration ends only if chains of values, and in an irreducible region chains of functions, are
/// finite.
///
/// The operations take `&mut self` so that values may be handles into a store that the framework
/// owns.
pub trait Framework {
    /// What is known at a point.
    type Value: Clone;
    /// The effect of some code on what is known.
    type Function: Clone;

    /// The value at ENTRY, or at EXIT for a backward problem.
    fn boundary(&self) -> Self::Value;
    /// The value of a point that no path reaches yet.
    fn top(&self) -> Self::Value;
    /// x ∧ y: what is known where two paths join.
    fn meet_values(&mut self, x: &Self::Value, y: &Self::Value) -> Self::Value;
    /// Whether x and y are the same value.
    fn same_value(&self, x: &Self::Value, y: &Self::Value) -> bool;

    /// The effect of one node.
    fn transfer(&self, node: Node) -> Self::Function;
    /// I: the effect of nothing.
    fn identity(&self) -> Self::Function;
    /// g ∘ f: the effect of `f` and then `g`.
    fn compose(&mut self, g: &Self::Function, f: &Self::Function) -> Self::Function;
    /// f ∧ g: the effect of either.
    fn meet(&mut self, f: &Self::Function, g: &Self::Function) -> Self::Function;
    /// f\*: the effect of `f` any number of times, none included.
    fn closure(&mut self, f: &Self::Function) -> Self::Function;
    /// f(x).
    fn apply(&mut self, f: &Self::Function, x: &Self::Value) -> Self::Value;
    /// Whether f and g are the same function.
    fn same_function(&self, f: &Self::Function, g: &Self::Function) -> bool;

    /// The effect of the virtual exit edge that a backward problem has from EXIT to a loop with no
    /// exit. For the greatest solution it must give the top value. The identity, which is the
    /// default, does so if that is the boundary value, as it is for live variables.
    fn to_top(&mut self) -> Self::Function {
        self.identity()
    }

    /// `f`, which leads to the end of `from`, with what is known from taking the edge to `to`. Only
    /// the region solver asks, so leaving `f` as it is must be sound.
    fn along_edge(&mut self, f: Self::Function, _from: Node, _to: Node) -> Self::Function {
        f
    }

    /// Called between the stages of a solve, with all that the solve still needs. A framework
    /// with a store may drop what else the solve made, and update these handles.
    fn reclaim<'a>(
        &mut self,
        _values: impl Iterator<Item = &'a mut Self::Value>,
        _functions: impl Iterator<Item = &'a mut Self::Function>,
    ) where
        Self: 'a,
    {
    }

    /// Called as a solve begins. What the framework has made until then may be held by the caller.
    fn begin(&mut self) {}

    #[doc(hidden)]
    fn as_bit_vectors(&mut self) -> Option<&mut dyn BitVectors<Self::Value>> {
        None
    }
}

/// A framework as a monotone problem. Iteration needs only to apply its functions.
pub(super) struct AsMonotone<'a, F>(pub &'a mut F);

impl<F: Framework> AsMonotone<'_, F> {
    pub fn same(&self, x: &F::Value, y: &F::Value) -> bool {
        self.0.same_value(x, y)
    }
}

impl<F: Framework> Monotone for AsMonotone<'_, F> {
    type Value = F::Value;

    fn top(&self) -> F::Value {
        self.0.top()
    }

    fn boundary(&self) -> F::Value {
        self.0.boundary()
    }

    fn meet(&mut self, x: &F::Value, y: &F::Value) -> F::Value {
        self.0.meet_values(x, y)
    }

    fn transfer(&mut self, node: Node, x: &F::Value) -> F::Value {
        self.0.apply(&self.0.transfer(node), x)
    }

    fn without_exit(&mut self) -> F::Value {
        let to_top = self.0.to_top();
        self.0.apply(&to_top, &self.0.boundary())
    }
}

/// The way to the quick solvers, which only gen and kill can take.
pub trait BitVectors<Value> {
    fn by_regions(&mut self, method: Elimination<'_>) -> Values<Value>;
    /// Nothing, if the problem is too large for flat rows.
    fn by_iteration(&mut self, order: &Order) -> Option<Values<Value>>;
    /// Ends a solve. If an earlier solution is equal to `values`, gives that and frees these.
    fn finish(&mut self, values: Values<Value>) -> Values<Value>;
}
