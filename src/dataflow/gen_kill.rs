//! Problems whose transfer functions have the form f(x) = gen ∪ (x − kill).

use super::fact_set::{Store, Watermark};
use super::{FactSet, Framework};
use crate::graph::Node;

/// The function f(x) = gen ∪ (x − kill), in normal form: kill holds nothing that gen holds.
#[derive(Clone, Copy, Debug)]
pub struct GenKill {
    /// The facts that hold afterwards, whatever held before.
    pub gens: FactSet,
    /// The facts that do not hold afterwards, whatever held before.
    pub kills: FactSet,
}

impl GenKill {
    const IDENTITY: Self = Self { gens: FactSet::EMPTY, kills: FactSet::EMPTY };
}

/// How sets combine where paths join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meet {
    /// A fact holds if it holds on some path.
    Union,
    /// A fact holds if it holds on every path.
    Intersection,
}

/// A bit-vector problem over the facts `0..n`. It owns every [`FactSet`] that it hands out.
#[derive(Clone, Debug)]
pub struct GenKillProblem {
    pub(crate) sets: Store,
    pub(crate) boundary: FactSet,
    meet: Meet,
    universe: FactSet,
    transfers: Vec<GenKill>,
    /// Sets made before the current solve may be held by the caller, so they never move.
    held: Watermark,
}

impl GenKillProblem {
    /// A problem in which no node has an effect yet, and nothing holds at the boundary.
    pub fn new(meet: Meet, facts: usize) -> Self {
        let mut sets = Store::new(facts);
        let universe = sets.of_ranges(&mut std::iter::once(0..facts).collect());
        let held = sets.watermark();
        Self { sets, boundary: FactSet::EMPTY, meet, universe, transfers: Vec::new(), held }
    }

    /// States the effect of `node`. A fact in both sets is generated.
    ///
    /// # Panics
    /// If a fact is out of range.
    pub fn set(
        &mut self,
        node: Node,
        gens: impl IntoIterator<Item = usize>,
        kills: impl IntoIterator<Item = usize>,
    ) {
        let (gens, kills) = (self.sets.of(gens), self.sets.of(kills));
        self.set_transfer(node, gens, kills);
    }

    /// States what holds at the boundary.
    ///
    /// # Panics
    /// If a fact is out of range.
    pub fn set_boundary(&mut self, facts: impl IntoIterator<Item = usize>) {
        self.boundary = self.sets.of(facts);
    }

    /// The members of `set`, in order.
    pub fn facts(&self, set: FactSet) -> impl Iterator<Item = usize> {
        self.sets.members(set, 0..usize::MAX)
    }

    pub(crate) fn set_transfer(&mut self, node: Node, gens: FactSet, kills: FactSet) {
        if self.transfers.len() <= node.index() {
            self.transfers.resize(node.index() + 1, GenKill::IDENTITY);
        }
        self.transfers[node.index()] = GenKill { gens, kills: self.sets.difference(kills, gens) };
    }
}

impl Framework for GenKillProblem {
    type Value = FactSet;
    type Function = GenKill;

    fn boundary(&self) -> FactSet {
        self.boundary
    }

    fn top(&self) -> FactSet {
        match self.meet {
            Meet::Union => FactSet::EMPTY,
            Meet::Intersection => self.universe,
        }
    }

    #[inline]
    fn meet_values(&mut self, &x: &FactSet, &y: &FactSet) -> FactSet {
        match self.meet {
            Meet::Union => self.sets.union(x, y),
            Meet::Intersection => self.sets.intersection(x, y),
        }
    }

    fn same_value(&self, &x: &FactSet, &y: &FactSet) -> bool {
        self.sets.equal(x, y)
    }

    #[inline]
    fn transfer(&self, node: Node) -> GenKill {
        self.transfers.get(node.index()).copied().unwrap_or(GenKill::IDENTITY)
    }

    fn identity(&self) -> GenKill {
        GenKill::IDENTITY
    }

    /// The later function has the last word on both sets, which keeps the normal form.
    #[inline]
    fn compose(&mut self, g: &GenKill, f: &GenKill) -> GenKill {
        GenKill {
            gens: self.sets.update(f.gens, g.gens, g.kills),
            kills: self.sets.update(f.kills, g.kills, g.gens),
        }
    }

    /// Under union, one path is enough to generate a fact and it takes both to kill it. Under
    /// intersection it is the other way round.
    fn meet(&mut self, f: &GenKill, g: &GenKill) -> GenKill {
        let sets = &mut self.sets;
        let (gens, kills) = match self.meet {
            Meet::Union => (sets.union(f.gens, g.gens), sets.intersection(f.kills, g.kills)),
            Meet::Intersection => (sets.intersection(f.gens, g.gens), sets.union(f.kills, g.kills)),
        };
        GenKill { gens, kills }
    }

    /// f ∘ f = f, so f* = I ∧ f.
    fn closure(&mut self, f: &GenKill) -> GenKill {
        self.meet(&GenKill::IDENTITY, f)
    }

    #[inline]
    fn apply(&mut self, f: &GenKill, &x: &FactSet) -> FactSet {
        self.sets.update(x, f.gens, f.kills)
    }

    fn same_function(&self, f: &GenKill, g: &GenKill) -> bool {
        self.sets.equal(f.gens, g.gens) && self.sets.equal(f.kills, g.kills)
    }

    fn reclaim<'a>(
        &mut self,
        values: impl Iterator<Item = &'a mut FactSet>,
        functions: impl Iterator<Item = &'a mut GenKill>,
    ) {
        let live = values.chain(functions.flat_map(|f| [&mut f.gens, &mut f.kills]));
        self.sets.compact(self.held, live);
    }

    fn begin(&mut self) {
        self.held = self.sets.watermark();
    }
}
