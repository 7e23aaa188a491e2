//! Dominators, loops and intervals against their definitions, and against petgraph.

use std::collections::{BTreeMap, BTreeSet};

use regionflow::analysis::Analyzer;
use regionflow::dataflow::Solver;
use regionflow::graph::Node;
use regionflow::petgraph::algo::dominators::simple_fast;

use crate::support::flow_graphs::Graph;
use crate::support::{json, parse};

#[test]
fn dominators_and_natural_loops() {
    for seed in 0..500 {
        let program = parse(Graph::random(seed, 40).text());
        let analyzer = Analyzer::new(&program.functions[0], Solver::Regions);
        let (graph, loops) = (analyzer.graph().graph(), analyzer.loops());
        let expected = simple_fast(graph, Node::new(0));
        let dominates = |above, node| {
            expected.dominators(node).is_some_and(|mut all| all.any(|it| it == above))
        };
        let mut natural = BTreeMap::new();
        for node in graph.node_indices() {
            assert_eq!(
                analyzer.dominators().immediate(node),
                expected.immediate_dominator(node),
                "seed {seed}"
            );
            for header in graph.neighbors(node).filter(|&it| dominates(it, node)) {
                let (body, mut stack) =
                    (natural.entry(header).or_insert(BTreeSet::from([header])), vec![node]);
                while let Some(next) = stack.pop() {
                    if analyzer.is_reachable(next) && body.insert(next) {
                        stack
                            .extend(graph.neighbors_directed(next, regionflow::petgraph::Incoming));
                    }
                }
            }
        }
        let found: BTreeMap<_, _> = loops
            .all()
            .map(|id| (loops.header(id), loops.nodes(id).iter().copied().collect()))
            .collect();
        assert_eq!(found, natural, "seed {seed}");
        let mut forward = graph.clone();
        forward.retain_edges(|it, edge| {
            it.edge_endpoints(edge)
                .is_some_and(|(from, to)| analyzer.is_reachable(from) && !dominates(to, from))
        });
        assert_eq!(
            loops.is_reducible(),
            regionflow::petgraph::algo::toposort(&forward, None).is_ok(),
            "seed {seed}"
        );
    }
}

/// The book's algorithm: grow an interval from each header while some node has all its
/// predecessors in it.
fn partition(edges: &BTreeSet<(usize, usize)>) -> BTreeMap<usize, usize> {
    let (mut header_of, mut headers) = (BTreeMap::new(), vec![0]);
    while let Some(header) = headers.pop() {
        if header_of.contains_key(&header) {
            continue;
        }
        header_of.insert(header, header);
        loop {
            let next = edges
                .iter()
                .filter(|it| {
                    header_of.get(&it.0) == Some(&header) && !header_of.contains_key(&it.1)
                })
                .map(|it| it.1);
            let next: Vec<_> = next.collect();
            match next.iter().find(|&&to| {
                edges.iter().all(|it| it.1 != to || header_of.get(&it.0) == Some(&header))
            }) {
                Some(&node) => drop(header_of.insert(node, header)),
                None => break headers.extend(next),
            }
        }
    }
    header_of
}

#[test]
fn the_derived_sequence_is_the_books() {
    for seed in 0..60 {
        let graph = Graph::random(seed, 14);
        let reachable: BTreeSet<_> = graph.reachable().into_iter().map(|it| it.0).collect();
        let mut edges = reachable
            .into_iter()
            .flat_map(|from| graph.successors(from).map(move |to| (from, to)))
            .collect();
        let dump = json(graph.text(), "--dump-intervals");
        let levels = dump["intervals"].as_array().unwrap();
        for level in levels {
            let number = |name: &serde_json::Value| {
                name.as_str().unwrap()[1..].parse::<usize>().unwrap() - 1
            };
            let members = |it: &serde_json::Value| {
                it["nodes"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|node| (number(node), number(&it["nodes"][0])))
                    .collect::<Vec<_>>()
            };
            let expected = partition(&edges);
            assert_eq!(
                level.as_array().unwrap().iter().flat_map(members).collect::<BTreeMap<_, _>>(),
                expected,
                "seed {seed}"
            );
            edges = edges
                .iter()
                .map(|it| (expected[&it.0], expected[&it.1]))
                .filter(|it| it.0 != it.1)
                .collect();
        }
        assert!(
            partition(&edges).iter().all(|(node, header)| node == header),
            "seed {seed}: not the limit"
        );
        assert_eq!(dump["reducible"], edges.is_empty(), "seed {seed}");
    }
}
