//! A problem whose transfer functions are not gen and kill.

use regionflow::dataflow::{Direction, Framework, Plan};
use regionflow::graph::{FlowGraph, Node};
use regionflow::petgraph::algo::dijkstra;
use regionflow::petgraph::graph::DiGraph;
use regionflow::petgraph::visit::{EdgeRef, Reversed};

use crate::support::SOLVERS;

/// The least cost of getting to each node. A function adds a cost, and the meet is the minimum.
struct LeastCost<'a>(&'a DiGraph<u64, ()>);

impl Framework for LeastCost<'_> {
    type Value = u64;
    type Function = u64;

    fn boundary(&self) -> u64 {
        0
    }
    fn top(&self) -> u64 {
        u64::MAX
    }
    fn meet_values(&mut self, x: &u64, y: &u64) -> u64 {
        *x.min(y)
    }
    fn same_value(&self, x: &u64, y: &u64) -> bool {
        x == y
    }
    fn transfer(&self, node: Node) -> u64 {
        self.0[node]
    }
    fn identity(&self) -> u64 {
        0
    }
    fn compose(&mut self, g: &u64, f: &u64) -> u64 {
        f + g
    }
    fn meet(&mut self, f: &u64, g: &u64) -> u64 {
        *f.min(g)
    }
    /// Going round a loop never pays.
    fn closure(&mut self, _: &u64) -> u64 {
        0
    }
    fn apply(&mut self, f: &u64, x: &u64) -> u64 {
        x.saturating_add(*f)
    }
    fn same_function(&self, f: &u64, g: &u64) -> bool {
        f == g
    }
}

#[test]
fn least_costs_are_dijkstras_in_both_directions() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..200 {
        let mut graph = DiGraph::new();
        let nodes: Vec<_> = (0..rng.usize(1..30)).map(|_| graph.add_node(rng.u64(..100))).collect();
        graph.extend_with_edges(nodes.windows(2).map(|pair| (pair[0], pair[1])));
        for _ in 0..rng.usize(..5 * nodes.len()) {
            graph.add_edge(nodes[rng.usize(..nodes.len())], nodes[rng.usize(..nodes.len())], ());
        }
        let (first, last) = (nodes[0], nodes[nodes.len() - 1]);
        let from_first = dijkstra(&graph, first, None, |edge| graph[edge.source()]);
        let to_last = dijkstra(Reversed(&graph), last, None, |edge| graph[edge.source()]);
        let flow = FlowGraph::from_graph(&graph, first).with_exits([last]);
        for solver in SOLVERS {
            let forward =
                Plan::new(&flow, Direction::Forward, solver).solve(&mut LeastCost(&graph));
            let backward =
                Plan::new(&flow, Direction::Backward, solver).solve(&mut LeastCost(&graph));
            for node in &nodes {
                assert_eq!(
                    (forward.input(*node), backward.output(*node)),
                    (from_first.get(node), to_last.get(node))
                );
            }
        }
    }
}
