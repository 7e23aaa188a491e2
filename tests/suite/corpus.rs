//! Checks on corpora that are not part of the project. `REGIONFLOW_CORPUS` names a folder with:
//!
//! - `c/*.tac`, and `c/expected.tsv` with the columns file, function, blocks, reducible, and the
//!   sum of |IN| for reaching, available and live;
//! - `bril/*/NAME.bril` from Bril's benchmarks, with `NAME.out` and `NAME.prof`.

use std::fs;
use std::path::PathBuf;

use regionflow::interpreter::Options;
use regionflow::ir::Program;
use regionflow::passes::Pass;
use regionflow::syntax::{Syntax, ill_formed};

use crate::support::{
    ALL_SETS, assert_single_assignment, emit, execute, functions, optimise, parse,
};

fn entries(folder: PathBuf, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap_or_default() == extension);
    paths.sort();
    paths
}

fn corpus(part: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("REGIONFLOW_CORPUS").expect("REGIONFLOW_CORPUS is set"))
        .join(part)
}

/// Elimination and iteration give the same sets. The three methods of elimination share their code.
fn solvers_agree(text: &str) {
    let sets = |solver| {
        let dumps = functions(text, &format!("{ALL_SETS} --solver {solver}")).into_iter();
        dumps
            .map(|mut it| ["reaching", "available", "live"].map(|key| it[key].take()))
            .collect::<Vec<_>>()
    };
    assert!(sets("regions") == sets("iterative"));
}

#[test]
#[ignore = "needs a corpus"]
fn c_functions_match_their_table() {
    let mut rows = Vec::new();
    for path in entries(corpus("c"), "tac") {
        let text = fs::read_to_string(&path).unwrap();
        for dump in functions(&text, &format!("{ALL_SETS} --summary")) {
            let (file, name, sizes) = (
                path.file_name().unwrap().display(),
                dump["name"].as_str().unwrap(),
                &dump["summary"],
            );
            let (blocks, reducible) = (
                dump["blocks"].as_array().unwrap().len(),
                if dump["reducible"] == true { "yes" } else { "no" },
            );
            rows.push(format!(
                "{file}\t{name}\t{blocks}\t{reducible}\t{}\t{}\t{}",
                sizes["reaching"], sizes["available"], sizes["live"]
            ));
            assert_eq!(dump["splitting"]["iterated"], false, "{name}");
        }
        solvers_agree(&text);
    }
    let table = fs::read_to_string(corpus("c/expected.tsv")).unwrap();
    let mut expected: Vec<_> = table.lines().skip(1).collect();
    expected.sort_unstable();
    rows.sort();
    assert_eq!(rows, expected);
    assert!(!rows.is_empty());
}

#[test]
#[ignore = "needs a corpus"]
fn c_functions_split_with_little_growth_and_optimise() {
    for path in entries(corpus("c"), "tac") {
        let program = parse(fs::read(&path).unwrap());
        let split = emit(&optimise(&program, &[Pass::named("split").unwrap()]), Syntax::Tac);
        assert!(functions(&split, "").iter().all(|it| it["reducible"] == true));
        let allowed = match path.file_stem().unwrap().to_str() {
            Some("braille") => 145,
            Some("unicode") => 130,
            _ => 110,
        };
        for (before, after) in program.functions.iter().zip(&parse(split).functions) {
            assert!(
                100 * after.statements().count() <= allowed * before.statements().count(),
                "{}",
                before.name
            );
        }
        let optimised = optimise(&program, Pass::PIPELINE);
        assert_eq!(parse(emit(&optimised, Syntax::Tac)).functions.len(), optimised.functions.len());
    }
}

struct Benchmark {
    name: String,
    text: String,
    options: Options,
    expected: (String, u64),
}

impl Benchmark {
    fn all() -> Vec<Self> {
        let read = |path: PathBuf| {
            let [text, printed, profile] = ["bril", "out", "prof"]
                .map(|it| fs::read_to_string(path.with_extension(it)).unwrap());
            let mut options = Options::default();
            let arguments =
                text.lines().find_map(|line| line.split_once("ARGS:")).map_or("", |it| it.1);
            options.arguments = arguments.split_whitespace().map(String::from).collect();
            let count = profile.split_whitespace().nth(1).unwrap().parse().unwrap();
            Self { name: path.display().to_string(), text, options, expected: (printed, count) }
        };
        let all: Vec<_> = entries(corpus("bril"), "")
            .into_iter()
            .flat_map(|it| entries(it, "bril"))
            .map(read)
            .collect();
        assert!(!all.is_empty());
        all
    }

    /// Checks what it prints, and returns how many instructions it took.
    fn count(&self, program: &Program) -> u64 {
        let (printed, count) = execute(program, &self.options)
            .unwrap_or_else(|error| panic!("{}: {error}", self.name));
        assert_eq!(printed, self.expected.0, "{}", self.name);
        count
    }
}

#[test]
#[ignore = "needs a corpus"]
fn bril_programs_print_and_count_as_published() {
    for benchmark in Benchmark::all() {
        let program = parse(&benchmark.text);
        let round_trip = parse(emit(&parse(emit(&program, Syntax::BrilJson)), Syntax::Bril));
        assert_eq!(
            [&program, &round_trip].map(|it| benchmark.count(it)),
            [benchmark.expected.1; 2],
            "{}",
            benchmark.name
        );
        benchmark.count(&optimise(&program, &[Pass::named("split").unwrap()]));
        solvers_agree(&benchmark.text);
    }
}

#[test]
#[ignore = "needs a corpus"]
fn bril_programs_print_the_same_in_and_out_of_ssa_form() {
    let [to, from] = ["to-ssa", "from-ssa"].map(|name| Pass::named(name).unwrap());
    for benchmark in Benchmark::all() {
        let reread = |program: Program| parse(emit(&program, Syntax::Bril));
        let ssa = reread(optimise(&parse(&benchmark.text), &[to]));
        assert_single_assignment(&ssa);
        for program in
            [&[][..], &[from], Pass::PIPELINE].map(|passes| reread(optimise(&ssa, passes)))
        {
            assert!(ill_formed(&program).is_none(), "{}", benchmark.name);
            benchmark.count(&program);
        }
    }
}

#[test]
#[ignore = "needs a corpus"]
fn c_functions_are_within_the_limits_of_every_topic() {
    let flags = "--dump-ssa --dump-dag --dump-interference --dump-post-dominators --dump-points-to --dump-ranges";
    for path in entries(corpus("c"), "tac") {
        for dump in functions(fs::read(&path).unwrap(), flags) {
            let graph = &dump["interference"];
            let colours = |edge: &serde_json::Value| {
                [0, 1].map(|end| &graph["colours"][edge[end].as_str().unwrap()])
            };
            assert!(
                graph["edges"].as_array().unwrap().iter().map(colours).all(|[a, b]| a != b),
                "{}",
                dump["name"]
            );
        }
    }
}

#[test]
#[ignore = "needs a corpus"]
fn bril_programs_get_shorter_and_print_the_same() {
    /// No ratio counts as less than this, so that one vanished loop cannot decide the mean.
    const FLOOR: f64 = 0.1;
    let (mut rng, mut ratios) = (fastrand::Rng::with_seed(11), Vec::new());
    let (mut growths, mut second_ratios) = (Vec::new(), Vec::new());
    let size = |it: &Program| it.functions.iter().flat_map(|it| it.statements()).count() as f64;
    for benchmark in Benchmark::all() {
        let program = parse(&benchmark.text);
        let optimised = parse(emit(&optimise(&program, Pass::PIPELINE), Syntax::BrilJson));
        let ratio = benchmark.count(&optimised) as f64 / benchmark.expected.1 as f64;
        growths.push(size(&optimised) / size(&program));
        assert!(ratio <= 1.02, "{}: {ratio}", benchmark.name);
        ratios.push(ratio.max(FLOOR));
        let again = benchmark.count(&optimise(&optimised, Pass::PIPELINE));
        second_ratios.push(f64::max(again as f64 / benchmark.expected.1 as f64, FLOOR));
        for _ in (0..10).filter(|_| benchmark.expected.1 < 1_000_000) {
            let mut passes = Pass::ALL.to_vec();
            rng.shuffle(&mut passes);
            benchmark.count(&optimise(&program, &passes));
        }
    }
    let [(mean, median, worst), (second, ..), (growth, _, most)] = [ratios, second_ratios, growths]
        .map(|mut all| {
            all.sort_by(f64::total_cmp);
            let mean = (all.iter().map(|it| it.ln()).sum::<f64>() / all.len() as f64).exp();
            (mean, all[all.len() / 2], all[all.len() - 1])
        });
    println!("-O: geometric mean {mean:.3}, median {median:.3}, worst {worst:.3}");
    println!("size: geometric mean {growth:.2}, most {most:.2}");
    println!("-O twice: geometric mean {second:.3}");
    assert!(mean <= 0.44 && median <= 0.55 && growth <= 2.0 && second > 0.98 * mean);
}
