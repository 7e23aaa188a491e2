//! Prepares a flow graph for a solver, once for any number of problems.

use smallvec::SmallVec;

use super::{Framework, Trace, iterative, region_based};
use crate::graph::{Budget, DepthFirst, FlowGraph, Hierarchy, Loops, Node, Splitting};
use crate::index::IndexVec;

/// Which way facts flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From ENTRY, along the edges.
    Forward,
    /// From EXIT, against the edges. A loop with no exit is given an imaginary edge to EXIT, which
    /// changes nothing if the boundary value is the top value, as it is for live variables.
    Backward,
}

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
#[derive(Clone, Debug)]
pub struct Plan {
    solver: Solver,
    direction: Direction,
    method: Method,
    splitting: Option<Box<Splitting>>,
    /// The number of nodes of the caller's graph. A backward plan adds EXIT as the next.
    real_nodes: usize,
    exits: SmallVec<[Node; 4]>,
}

#[derive(Clone, Debug)]
enum Method {
    Elimination(Hierarchy),
    Iteration(DepthFirst),
}

/// The values on either side of a node, in the direction of the problem.
#[derive(Clone, Debug)]
pub(crate) struct Flow<Value> {
    pub before: Value,
    pub after: Value,
}

pub(super) type Values<Value> = IndexVec<Node, Option<Flow<Value>>>;

/// IN and OUT of every reachable node.
#[derive(Clone, Debug)]
pub struct Solution<Value> {
    values: Values<Value>,
    direction: Direction,
}

impl Plan {
    /// Builds the regions of `graph`, splitting nodes if it is irreducible.
    pub fn new(graph: &FlowGraph, direction: Direction, solver: Solver) -> Self {
        let reversed = (direction == Direction::Backward).then(|| graph.reversed());
        let (real_nodes, graph) = (graph.len(), reversed.as_ref().unwrap_or(graph));
        let mut search = DepthFirst::new(graph);
        let mut splitting = None;
        let method = if solver == Solver::Iterative {
            Method::Iteration(search)
        } else {
            let loops = Loops::if_reducible(&search).unwrap_or_else(|| {
                let split = Box::new(Splitting::new(graph, &search, Budget::ANALYSIS));
                search = DepthFirst::new(&splitting.insert(split).graph);
                Loops::from_search(&search)
            });
            Method::Elimination(match solver {
                Solver::T1T2 => Hierarchy::by_t1_t2(&search, &loops),
                Solver::Intervals => Hierarchy::by_intervals(&search),
                _ => Hierarchy::by_loops(&search, &loops),
            })
        };
        let mut exits = SmallVec::from_slice(graph.exits());
        exits.sort_unstable();
        Self { solver, direction, method, splitting, real_nodes, exits }
    }

    /// Solves one problem.
    pub fn solve<F: Framework>(&self, framework: &mut F) -> Solution<F::Value> {
        self.solve_traced(framework, None)
    }

    pub(crate) fn solve_traced<F: Framework>(
        &self,
        framework: &mut F,
        trace: Option<&mut Trace<F>>,
    ) -> Solution<F::Value> {
        framework.begin();
        let mut values = match &self.method {
            Method::Elimination(regions) => region_based::solve(self, regions, framework, trace),
            Method::Iteration(search) => iterative::solve(self, search, framework, trace),
        };
        if self.direction == Direction::Backward {
            values[Node::new(self.real_nodes)] = None;
        }
        Solution { values, direction: self.direction }
    }

    /// The regions, unless the solver is the iterative one. Their nodes are those of the graph,
    /// then EXIT in a backward plan, then the copies.
    pub fn hierarchy(&self) -> Option<&Hierarchy> {
        match &self.method {
            Method::Elimination(hierarchy) => Some(hierarchy),
            Method::Iteration(_) => None,
        }
    }

    /// The node that a node of the hierarchy is a copy of; itself, if it is no copy.
    #[inline]
    pub fn origin(&self, node: Node) -> Node {
        self.splitting.as_ref().map_or(node, |splitting| splitting.origin[node])
    }

    /// How many regions were copied to make the graph reducible.
    pub fn copies(&self) -> usize {
        self.splitting.as_ref().map_or(0, |splitting| splitting.regions_copied)
    }

    /// Whether the splitting budget ran out, so that part of the graph is solved by iteration.
    pub fn iterates(&self) -> bool {
        self.splitting.as_ref().is_some_and(|splitting| !splitting.left.is_empty())
    }

    pub(crate) fn splitting(&self) -> Option<&Splitting> {
        self.splitting.as_deref()
    }

    pub(crate) fn solver(&self) -> Solver {
        self.solver
    }

    /// The number of nodes before splitting.
    pub(crate) fn nodes(&self) -> usize {
        self.real_nodes + usize::from(self.direction == Direction::Backward)
    }

    pub(crate) fn is_exit(&self, node: Node) -> bool {
        self.exits.binary_search(&self.origin(node)).is_ok()
    }

    pub(super) fn transfer<F: Framework>(&self, framework: &F, node: Node) -> F::Function {
        match self.origin(node) {
            node if node.index() < self.real_nodes => framework.transfer(node),
            _ => framework.identity(),
        }
    }
}

impl<Value> Solution<Value> {
    /// IN: the value at the top of `node`, if it is reachable.
    pub fn input(&self, node: Node) -> Option<&Value> {
        self.side(node, Direction::Forward)
    }

    /// OUT: the value at the bottom of `node`, if it is reachable.
    pub fn output(&self, node: Node) -> Option<&Value> {
        self.side(node, Direction::Backward)
    }

    /// The value on the side at which a problem flowing `towards` enters the node.
    pub(crate) fn side(&self, node: Node, towards: Direction) -> Option<&Value> {
        let flow = self.values.get(node)?.as_ref()?;
        Some(if towards == self.direction { &flow.before } else { &flow.after })
    }
}
