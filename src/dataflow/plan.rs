//! Prepares a flow graph for a solver, once for any number of problems, and chooses the code that
//! solves each.

use std::sync::OnceLock;

use super::framework::AsMonotone;
use super::iterative::Pass;
use super::quick::{Elimination, Nest, Order, Sweeps};
use super::solution::{Direction, Solution, Values};
use super::trace::{Tabulation, Trace};
use super::work_graph::WorkGraph;
use super::{Framework, iterative, region_based};
use crate::graph::{FlowGraph, Hierarchy, Loops, Node, Splitting};

/// A backward problem is solved by [`Sweeps`] if a node is in fewer than `SHALLOW` loops on average. On
/// deeper nests the closures of the reversed graph are faster. If that graph cannot be split, sweeps serve
/// up to `DEEPEST`, which keeps their time linear.
const SHALLOW: usize = 2;
const DEEPEST: usize = 16;

/// A method of solving. All give the same values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// A body region and a loop region for each natural loop.
    #[default]
    Regions,
    /// A region for each T1 or T2 reduction.
    T1T2,
    /// Regions from the intervals of the derived sequence.
    Intervals,
    /// Passes over the nodes until nothing changes.
    Iterative,
}

/// A flow graph made ready for one solver and one direction.
///
/// Each part is built when it is first needed. Gen and kill need only the loops, which are the
/// same in all three hierarchies, so for them no hierarchy is built.
#[derive(Clone, Debug)]
pub struct Plan {
    graph: FlowGraph,
    direction: Direction,
    solver: Solver,
    order: OnceLock<Order>,
    /// The loops of `order`, unless it is too far from reducible for the quick solver.
    nest: OnceLock<Option<Nest>>,
    sweeps: OnceLock<Option<Sweeps>>,
    work_graph: OnceLock<Box<WorkGraph>>,
    hierarchy: OnceLock<Box<Hierarchy>>,
}

impl Plan {
    /// A plan for `graph`, which splits nodes if that is irreducible.
    pub fn new(graph: &FlowGraph, direction: Direction, solver: Solver) -> Self {
        Self {
            graph: graph.clone(),
            direction,
            solver,
            order: OnceLock::new(),
            nest: OnceLock::new(),
            sweeps: OnceLock::new(),
            work_graph: OnceLock::new(),
            hierarchy: OnceLock::new(),
        }
    }

    /// Solves one problem.
    pub fn solve<F: Framework>(&self, framework: &mut F) -> Solution<F::Value> {
        framework.begin();
        let mut values = self.quickly(framework).unwrap_or_else(|| self.by_the_book(framework));
        if let Some(problem) = framework.as_bit_vectors() {
            values = problem.finish(values);
        }
        Solution { values, direction: self.direction }
    }

    fn quickly<F: Framework>(&self, framework: &mut F) -> Option<Values<F::Value>> {
        let problem = framework.as_bit_vectors()?;
        match self.elimination() {
            Some(method) => Some(problem.by_regions(method)),
            None => problem.by_iteration(self.order()),
        }
    }

    /// There is none past the budget for copies, where iteration is the cheaper way.
    fn elimination(&self) -> Option<Elimination<'_>> {
        let closures = || Some(Elimination::Closures(self.order(), self.nest()?));
        let sweeps = || {
            self.sweeps
                .get_or_init(|| Sweeps::of(&self.graph, DEEPEST))
                .as_ref()
                .map(Elimination::Sweeps)
        };
        match self.direction {
            _ if self.solver == Solver::Iterative => None,
            Direction::Forward => closures(),
            Direction::Backward if Sweeps::likely_depth(&self.graph) < SHALLOW => {
                sweeps().or_else(closures)
            }
            Direction::Backward => closures().or_else(sweeps),
        }
    }

    fn by_the_book<F: Framework>(&self, framework: &mut F) -> Values<F::Value> {
        if let Some(hierarchy) = self.hierarchy() {
            return region_based::solve(self.work_graph(), hierarchy, framework).values;
        }
        let reclaim = |problem: &mut AsMonotone<'_, F>, pass: Pass<'_, F::Value>| {
            let values = pass.flows.iter_mut().flat_map(|flow| [&mut flow.before, &mut flow.after]);
            problem.0.reclaim(values, std::iter::empty());
            Some(())
        };
        let problem = &mut AsMonotone(framework);
        let solution =
            iterative::solve(self.work_graph(), problem, None, AsMonotone::same, reclaim);
        solution.expect("nothing stops it").values
    }

    /// Solves by the book and records the trace, unless that takes more than `budget` lines.
    pub(crate) fn solve_traced<F: Framework>(
        &self,
        framework: &mut F,
        mut budget: u64,
    ) -> Option<(Solution<F::Value>, Trace<F>)> {
        framework.begin();
        let graph = self.work_graph();
        let mut trace = Trace::default();
        let values = if let Some(hierarchy) = self.hierarchy() {
            let tabulation = Tabulation::new(graph, hierarchy, self.solver == Solver::T1T2);
            budget.checked_sub(tabulation.lines())?;
            let solved = region_based::solve(graph, hierarchy, framework);
            trace = tabulation.trace(framework, &solved);
            solved.values
        } else {
            let record = |_: &mut AsMonotone<'_, F>, pass: Pass<'_, F::Value>| {
                budget = budget.checked_sub(pass.flows.len() as u64)?;
                trace.passes.push(pass.visits().collect());
                Some(())
            };
            iterative::solve(graph, &mut AsMonotone(framework), None, AsMonotone::same, record)?
                .values
        };
        Some((Solution { values, direction: self.direction }, trace))
    }

    fn order(&self) -> &Order {
        self.order.get_or_init(|| match self.direction {
            Direction::Forward => Order::forward(&self.graph),
            Direction::Backward => Order::backward(&self.graph),
        })
    }

    fn nest(&self) -> Option<&Nest> {
        self.nest.get_or_init(|| Nest::of(self.order())).as_ref()
    }

    fn work_graph(&self) -> &WorkGraph {
        self.work_graph.get_or_init(|| {
            let graph = WorkGraph::new(&self.graph, self.direction);
            Box::new(if self.solver == Solver::Iterative { graph } else { graph.split() })
        })
    }

    /// The regions, unless the solver is the iterative one. Their nodes are those of the graph,
    /// then EXIT in a backward plan, then the copies.
    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        let build = || {
            let search = &self.work_graph().search;
            Box::new(match self.solver {
                Solver::T1T2 => Hierarchy::by_t1_t2(search, &Loops::from_search(search)),
                Solver::Intervals => Hierarchy::by_intervals(search),
                _ => Hierarchy::by_loops(search, &Loops::from_search(search)),
            })
        };
        (self.solver != Solver::Iterative).then(|| &**self.hierarchy.get_or_init(build))
    }

    /// The node that a node of the hierarchy is a copy of; itself, if it is no copy.
    #[inline]
    pub fn origin(&self, node: Node) -> Node {
        self.splitting().map_or(node, |splitting| splitting.origin[node])
    }

    /// How many regions were copied to make the graph reducible.
    pub fn copies(&self) -> usize {
        self.splitting().map_or(0, |splitting| splitting.regions_copied)
    }

    /// Whether the splitting budget ran out, so that part of the graph is solved by iteration.
    pub fn iterates(&self) -> bool {
        self.splitting().is_some_and(|splitting| !splitting.left.is_empty())
    }

    pub(crate) fn splitting(&self) -> Option<&Splitting> {
        // Where virtual exit edges are placed can decide whether a graph is reducible.
        let is_plainly_reducible =
            || self.nest().is_some_and(Nest::is_reducible) && !self.has_virtual_exits();
        if self.solver == Solver::Iterative || is_plainly_reducible() {
            return None;
        }
        self.work_graph().splitting.as_deref()
    }

    /// Whether an edge of the hierarchy is one that leads from EXIT to a loop with no exit.
    pub(crate) fn is_virtual_exit(&self, from: Node, to: Node) -> bool {
        self.work_graph().is_virtual_exit(from, to)
    }

    /// The nodes that lead to `node` in the direction of the problem, in an iterative plan.
    pub(crate) fn sources(&self, node: Node) -> &[Node] {
        &self.work_graph().search.predecessors[node]
    }

    pub(crate) fn has_virtual_exits(&self) -> bool {
        self.order().has_unconnected_starts
    }

    pub(crate) fn solver(&self) -> Solver {
        self.solver
    }

    /// The number of nodes before splitting.
    pub(crate) fn nodes(&self) -> usize {
        self.graph.len() + usize::from(self.direction == Direction::Backward)
    }
}
