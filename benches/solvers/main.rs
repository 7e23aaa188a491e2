//! The region solver beside iteration: `cargo bench --bench solvers [-- FILE…]`.
//!
//! Every contender starts from the flow graph and the blocks' gen and kill, prepares the graph
//! once, and solves reaching definitions and available expressions; freeing is not timed. They take
//! turns, and each is given its median time. The files are measured together, as one corpus.

mod baseline;
#[expect(dead_code, reason = "only one shape is measured here")]
#[path = "../../tests/suite/support/shapes.rs"]
mod shapes;

use std::hint::black_box;
use std::time::{Duration, Instant};

use baseline::{Effects, Order, Strategy};
use regionflow::analysis::{Analysis, Analyzer};
use regionflow::dataflow::{Direction, GenKillProblem, Plan, Solver};
use regionflow::graph::FlowGraph;
use regionflow::ir::Function;
use regionflow::syntax::{self, ReadOptions, Source};

const ANALYSES: [Analysis; 2] = [Analysis::Reaching, Analysis::Available];
const TIME_FOR_A_ROW: Duration = Duration::from_secs(3);

/// One function, ready for either side.
struct Case {
    function: Function,
    graph: FlowGraph,
    effects: [Effects; 2],
}

fn problems(function: &Function) -> [GenKillProblem; 2] {
    let analyzer = Analyzer::new(function, Solver::Regions);
    ANALYSES.map(|analysis| analyzer.problem(analysis))
}

fn cases(name: &str, text: impl AsRef<[u8]>) -> Vec<Case> {
    let source = Source::new(name, text).unwrap_or_else(|error| panic!("{error}"));
    let parsed = syntax::read(&source, &ReadOptions::default())
        .unwrap_or_else(|errors| panic!("{name}: {}", errors[0]));
    let case = |function: Function| {
        let (graph, problems) =
            (Analyzer::new(&function, Solver::Regions).graph().clone(), problems(&function));
        let effects =
            [0, 1].map(|n| Effects::new(&problems[n], ANALYSES[n].meet(), function.blocks.len()));
        Case { function, graph, effects }
    };
    parsed.program.functions.into_iter().map(case).collect()
}

/// A benchmark of a wrong answer would be worthless.
fn check(case: &Case) {
    let (order, plan) =
        (Order::new(&case.graph), Plan::new(&case.graph, Direction::Forward, Solver::Regions));
    for (mut problem, effects) in problems(&case.function).into_iter().zip(&case.effects) {
        let solution = plan.solve(&mut problem);
        for strategy in [Strategy::Priority, Strategy::RoundRobin] {
            for (&block, out) in order.blocks.iter().zip(order.solve(effects, strategy)) {
                assert!(problem.facts(*solution.output(block).unwrap()).eq(out.ones()));
            }
        }
    }
}

fn ours(cases: &[Case], solver: Solver) -> Duration {
    let time = |case: &Case| {
        // Solving adds sets to a problem, so each run gets its own.
        let mut problems = problems(&case.function);
        let start = Instant::now();
        let plan = Plan::new(&case.graph, Direction::Forward, solver);
        let _solutions = black_box(problems.each_mut().map(|problem| plan.solve(problem)));
        start.elapsed()
    };
    cases.iter().map(time).sum()
}

fn theirs(cases: &[Case], strategy: Strategy) -> Duration {
    let time = |case: &Case| {
        // Our side has just made its effects, so these are brought into the cache too.
        case.effects.iter().for_each(Effects::touch);
        let start = Instant::now();
        let order = Order::new(&case.graph);
        let _solutions =
            black_box(case.effects.each_ref().map(|effects| order.solve(effects, strategy)));
        start.elapsed()
    };
    cases.iter().map(time).sum()
}

fn row(name: &str, cases: &[Case]) {
    cases.iter().for_each(check);
    let (mut times, start) = ([const { Vec::new() }; 4], Instant::now());
    while times[0].len() < 5 || start.elapsed() < TIME_FOR_A_ROW {
        times[0].push(ours(cases, Solver::Regions));
        times[1].push(theirs(cases, Strategy::Priority));
        times[2].push(ours(cases, Solver::Iterative));
        times[3].push(theirs(cases, Strategy::RoundRobin));
    }
    let [regions, priority, iterative, round_robin] = times.map(|mut times| {
        times.sort();
        times[times.len() / 2].as_secs_f64() * 1e3
    });
    let baseline = priority.min(round_robin);
    let blocks: usize = cases.iter().map(|case| case.graph.graph().node_count()).sum();
    println!(
        "| {name} | {blocks} | {priority:.3} | {round_robin:.3} | {iterative:.3} | \
         {regions:.3} | {:.2} | {:.2} |",
        baseline / iterative,
        baseline / regions,
    );
}

fn main() {
    println!("Times are in milliseconds. A ratio is the better baseline's time over ours.\n");
    println!(
        "| input | blocks | priority | round-robin | our iterative | regions | \
         iterative ratio | regions ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    let files: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with("--")).collect();
    for (blocks, largest) in
        [(200, 200), (2_000, 2_000), (2_000, 200), (20_000, 20_000), (20_000, 200)]
    {
        let functions =
            (1..=5).flat_map(|seed| cases("generated", shapes::structured(blocks, largest, seed)));
        let loops = if largest < blocks { "small loops" } else { "loops of any size" };
        row(&format!("5 functions of {blocks}, {loops}"), &functions.collect::<Vec<_>>());
    }
    row("a chain, few definitions", &cases("generated", shapes::chain(20_000, 1_000)));
    if !files.is_empty() {
        let read = |file: &String| {
            cases(file, std::fs::read(file).unwrap_or_else(|error| panic!("{file}: {error}")))
        };
        let mut all: Vec<_> = files.iter().flat_map(read).collect();
        row(&format!("the files: {} functions", all.len()), &all);
        all.retain(|case| case.graph.graph().node_count() < 100);
        row(&format!("the {} of under 100 blocks", all.len()), &all);
    }
}
