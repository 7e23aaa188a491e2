//! What each pass contributes to `-O`: `cargo bench --bench passes -- FILE…`.
//!
//! Each row leaves one pass out, and gives the executed instructions over those of the original
//! programs. A program is run with the arguments of each of its `# ARGS:` lines, or else with none.

use std::collections::{BTreeSet, HashMap};
use std::io;

use regionflow::interpreter;
use regionflow::ir::Program;
use regionflow::passes::{Optimizer, Options, Pass};
use regionflow::syntax::{self, ReadOptions, Source};

/// No ratio counts as less than this in the mean, so that one vanished loop cannot decide it.
const FLOOR: f64 = 0.1;

struct Run {
    program: Program,
    options: interpreter::Options,
    /// The count of each version that has been run. Most passes change only a few programs.
    counts: HashMap<String, f64>,
}

impl Run {
    fn all(file: &str) -> Vec<Self> {
        let bytes = std::fs::read(file).unwrap_or_else(|error| panic!("{file}: {error}"));
        let source = Source::new(file, bytes).unwrap_or_else(|error| panic!("{error}"));
        let parsed = syntax::read(&source, &ReadOptions::default());
        let program = parsed.unwrap_or_else(|errors| panic!("{file}: {}", errors[0])).program;
        let lines = source.text().lines().filter_map(|line| Some(line.split_once("ARGS:")?.1));
        let mut lists = Vec::from_iter(lines);
        lists.extend(lists.is_empty().then_some(""));
        let run = |list: &str| {
            let mut options = interpreter::Options::default();
            options.arguments = list.split_whitespace().map(String::from).collect();
            Self { program: program.clone(), options, counts: HashMap::new() }
        };
        lists.into_iter().map(run).collect()
    }

    fn ratio(&mut self, without: Option<&str>) -> f64 {
        let mut options = Options::default();
        options.without.extend(without.map(String::from));
        let mut optimizer = Optimizer::new(self.program.clone(), options);
        Pass::PIPELINE.iter().for_each(|&phase| drop(optimizer.run(phase).unwrap()));
        let [before, after] = [&self.program, optimizer.program()].map(|program| {
            *self.counts.entry(program.to_string()).or_insert_with(|| {
                let profile =
                    interpreter::run(program, &self.options, &mut io::empty(), &mut io::sink());
                profile.unwrap().total() as f64
            })
        });
        after / before
    }
}

fn mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.max(FLOOR).ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn main() {
    let files = std::env::args().skip(1).filter(|word| !word.starts_with("--"));
    let mut runs = Vec::from_iter(files.flat_map(|file| Run::all(&file)));
    if runs.is_empty() {
        return println!("Name some programs to measure.");
    }
    let (mut names, mut passes) = (BTreeSet::new(), Pass::PIPELINE.to_vec());
    while let Some(pass) = passes.pop() {
        passes.extend(pass.passes());
        names.extend(pass.passes().is_empty().then_some(pass.name()));
    }
    let mut ratios = |without| Vec::from_iter(runs.iter_mut().map(|run| run.ratio(without)));
    let whole = ratios(None);
    println!("With every pass, the mean is {:.3}.\n", mean(&whole));
    println!("| left out | mean | runs that get longer | largest increase of one run, % |");
    println!("|---|--:|--:|--:|");
    let mut rows = Vec::from_iter(names.into_iter().map(|name| (name, ratios(Some(name)))));
    rows.sort_by(|a, b| mean(&b.1).total_cmp(&mean(&a.1)));
    for (name, ratios) in rows {
        let growths = ratios.iter().zip(&whole).map(|(without, with)| without / with);
        let longer = growths.clone().filter(|&growth| growth > 1.0).count();
        let most = 100.0 * (growths.fold(1.0, f64::max) - 1.0);
        println!("| `{name}` | {:.3} | {longer} | {most:.0} |", mean(&ratios));
    }
}
