//! Problems whose transfer functions have the form f(x) = gen ∪ (x − kill).

use super::fact_set::{Store, Watermark};
use super::framework::BitVectors;
use super::quick::rows::{Matrix, Narrow, Wide};
use super::quick::trees::Trees;
use super::quick::{Changes, Elimination, Order, iteration};
use super::solution::{Flow, Values};
use super::{FactSet, Framework, Meet};
use crate::graph::Node;

/// Past either of these, sets are shared trees and not flat rows. A row costs its length at every
/// block, and a tree only what the block changes.
const MOST_FACTS_IN_A_ROW: usize = 10_240;
const MOST_BITS_IN_ALL_ROWS: usize = 80 << 20;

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

/// A bit-vector problem over the facts `0..n`.
///
/// The problem owns every [`FactSet`] that it hands out, and frees them when it is dropped. To solve
/// it again with the same result takes no more memory.
#[derive(Clone, Debug)]
pub struct GenKillProblem {
    pub(crate) sets: Store,
    pub(crate) boundary: FactSet,
    meet: Meet,
    universe: FactSet,
    transfers: Vec<GenKill>,
    /// The same, for flat rows, if the facts are few enough.
    changes: Option<Changes>,
    /// Sets made before the current solve may be held by the caller, so they never move.
    held: Watermark,
    /// The last solution, from the second solve on. Most problems are solved once, and need no copy.
    last_solution: Option<Values<FactSet>>,
}

impl GenKillProblem {
    /// A problem in which no node has an effect yet, and nothing holds at the boundary.
    pub fn new(meet: Meet, facts: usize) -> Self {
        let mut sets = Store::new(facts);
        let universe = sets.of_ranges(&mut std::iter::once(0..facts).collect());
        let held = sets.watermark();
        let changes = (facts <= MOST_FACTS_IN_A_ROW).then(|| Changes::new(&sets));
        Self {
            sets,
            boundary: FactSet::EMPTY,
            meet,
            universe,
            transfers: Vec::new(),
            changes,
            held,
            last_solution: None,
        }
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
    ///
    /// # Panics
    /// If another problem made `set`.
    pub fn facts(&self, set: FactSet) -> impl Iterator<Item = usize> {
        self.sets.members(set, 0..usize::MAX)
    }

    pub(crate) fn set_transfer(&mut self, node: Node, gens: FactSet, kills: FactSet) {
        if self.transfers.len() <= node.index() {
            self.transfers.resize(node.index() + 1, GenKill::IDENTITY);
        }
        let kills = self.sets.difference(kills, gens);
        self.transfers[node.index()] = GenKill { gens, kills };
        if let Some(changes) = &mut self.changes {
            changes.set(&self.sets, node, gens, kills);
        }
    }

    /// Makes room for the effects of this many nodes.
    pub(crate) fn reserve(&mut self, nodes: usize) {
        self.transfers.reserve(nodes);
        match &mut self.changes {
            Some(changes) => changes.reserve(nodes),
            None => self.sets.reserve(nodes),
        }
    }

    /// A caller may have made a function of the rows of a solution.
    #[inline]
    fn of_trees(&mut self, f: &GenKill) -> GenKill {
        GenKill { gens: self.sets.tree(f.gens), kills: self.sets.tree(f.kills) }
    }

    /// The function that gives ⊤ for every value.
    pub(crate) fn constant_top(&self) -> GenKill {
        let [top, bottom] = self.ends();
        GenKill { gens: top, kills: bottom }
    }

    /// ⊤ and ⊥.
    fn ends(&self) -> [FactSet; 2] {
        match self.meet {
            Meet::Union => [FactSet::EMPTY, self.universe],
            Meet::Intersection => [self.universe, FactSet::EMPTY],
        }
    }

    /// Runs `solve` on flat rows, with the boundary's, if the problem is small enough for them.
    fn on_rows(
        &mut self,
        order: &Order,
        solve: impl FnOnce(Matrix<'_>, FactSet) -> Values<FactSet>,
    ) -> Option<Values<FactSet>> {
        let fits = order.len().saturating_mul(self.sets.facts()) <= MOST_BITS_IN_ALL_ROWS;
        let changes = self.changes.as_ref().filter(|_| fits)?;
        let [top, bottom] = self.ends();
        let (meet, width) = (self.meet, self.sets.rows.width());
        let start = |words: &mut _, [top, bottom, boundary]: [FactSet; 3]| {
            solve(Matrix { words, width, meet, changes, ends: [top, bottom] }, boundary)
        };
        Some(self.sets.with_rows([top, bottom, self.boundary], 2 * order.len(), start))
    }
}

impl BitVectors<FactSet> for GenKillProblem {
    fn by_regions(&mut self, method: Elimination<'_>) -> Values<FactSet> {
        let flat = self.on_rows(method.order(), |matrix, boundary| match matrix.width {
            2 => method.solve(&mut Narrow::<2>::new(matrix), boundary),
            4 => method.solve(&mut Narrow::<4>::new(matrix), boundary),
            8 => method.solve(&mut Narrow::<8>::new(matrix), boundary),
            16 => method.solve(&mut Narrow::<16>::new(matrix), boundary),
            _ => method.solve(&mut Wide::new(matrix), boundary),
        });
        flat.unwrap_or_else(|| {
            let ends = self.ends();
            let Self { sets, meet, transfers, boundary, .. } = self;
            let transfer = |node: Node| {
                let GenKill { gens, kills } =
                    transfers.get(node.index()).unwrap_or(&GenKill::IDENTITY);
                (*gens, *kills)
            };
            let mut trees = Trees { sets, meet: *meet, transfer, ends };
            method.solve(&mut trees, *boundary)
        })
    }

    fn by_iteration(&mut self, order: &Order) -> Option<Values<FactSet>> {
        self.on_rows(order, |matrix, boundary| iteration::solve(order, matrix, boundary))
    }

    fn finish(&mut self, mut values: Values<FactSet>) -> Values<FactSet> {
        for flow in values.iter_mut().flatten() {
            self.sets.claim(&mut flow.before);
            self.sets.claim(&mut flow.after);
        }
        let Some(last) = &mut self.last_solution else {
            self.last_solution = Some(Values::default());
            return values;
        };
        let same = |x: &Option<Flow<FactSet>>, y: &Option<Flow<FactSet>>| match (x, y) {
            (Some(x), Some(y)) => {
                self.sets.equal(x.before, y.before) && self.sets.equal(x.after, y.after)
            }
            _ => x.is_none() && y.is_none(),
        };
        if last.len() == values.len() && last.iter().zip(values.iter()).all(|(x, y)| same(x, y)) {
            self.sets.truncate(self.held);
        } else {
            *last = values;
        }
        last.clone()
    }
}

impl Framework for GenKillProblem {
    type Value = FactSet;
    type Function = GenKill;

    fn boundary(&self) -> FactSet {
        self.boundary
    }

    fn top(&self) -> FactSet {
        self.ends()[0]
    }

    #[inline]
    fn meet_values(&mut self, &x: &FactSet, &y: &FactSet) -> FactSet {
        let (x, y) = (self.sets.tree(x), self.sets.tree(y));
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
        let (g, f) = (self.of_trees(g), self.of_trees(f));
        GenKill {
            gens: self.sets.update(f.gens, g.gens, g.kills),
            kills: self.sets.update(f.kills, g.kills, g.gens),
        }
    }

    /// Under union, one path is enough to generate a fact and it takes both to kill it. Under
    /// intersection it is the other way round.
    fn meet(&mut self, f: &GenKill, g: &GenKill) -> GenKill {
        let (f, g) = (self.of_trees(f), self.of_trees(g));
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
        let (x, f) = (self.sets.tree(x), self.of_trees(f));
        self.sets.update(x, f.gens, f.kills)
    }

    fn same_function(&self, f: &GenKill, g: &GenKill) -> bool {
        self.sets.equal(f.gens, g.gens) && self.sets.equal(f.kills, g.kills)
    }

    fn to_top(&mut self) -> GenKill {
        match self.sets.equal(self.boundary, self.top()) {
            true => GenKill::IDENTITY,
            false => self.constant_top(),
        }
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

    fn as_bit_vectors(&mut self) -> Option<&mut dyn BitVectors<FactSet>> {
        Some(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dataflow::{Direction, Plan, Solver};
    use crate::graph::FlowGraph;

    /// A cycle of three nodes, where node n generates fact n.
    fn cycle(facts: usize) -> (FlowGraph, GenKillProblem) {
        let graph = petgraph::graph::DiGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 0)]);
        let mut problem = GenKillProblem::new(Meet::Union, facts);
        (0..3).for_each(|n| problem.set(Node::new(n), [n], []));
        (FlowGraph::from_graph(&graph, Node::new(0)), problem)
    }

    #[test]
    fn solving_again_keeps_the_earlier_sets_and_adds_none() {
        for facts in [3, 2 * MOST_FACTS_IN_A_ROW] {
            let (graph, mut problem) = cycle(facts);
            let plan = Plan::new(&graph, Direction::Forward, Solver::Regions);
            let mut solutions = vec![plan.solve(&mut problem), plan.solve(&mut problem)];
            let size = problem.sets.watermark();
            for solver in [Solver::Regions, Solver::Iterative] {
                solutions.push(Plan::new(&graph, Direction::Forward, solver).solve(&mut problem));
            }
            assert_eq!(problem.sets.watermark(), size);
            for solution in solutions {
                let set = *solution.input(Node::new(1)).unwrap();
                assert_eq!(Vec::from_iter(problem.facts(set)), [0, 1, 2]);
            }
        }
    }

    #[test]
    #[should_panic(expected = "made by another problem")]
    fn a_set_cannot_be_read_through_another_problem() {
        let [(graph, mut first), (_, mut second)] = [cycle(3), cycle(3)];
        let plan = Plan::new(&graph, Direction::Forward, Solver::Regions);
        let solution = plan.solve(&mut first);
        plan.solve(&mut second);
        let _ = second.facts(*solution.input(Node::new(1)).unwrap());
    }
}
