//! The promise of the passes, checked by running random programs. The optimizer checks the IR
//! after every pass. `REGIONFLOW_SEEDS=100000` makes a longer search, and `REGIONFLOW_FIRST_SEED`
//! starts it elsewhere.

use std::collections::BTreeSet;

use regionflow::interpreter::Options;
use regionflow::ir::{Language, Program, Value};
use regionflow::passes::Pass;
use regionflow::syntax::{Syntax, ill_formed};

use crate::support::{
    emit, execute, optimise, parse, procedures, programs, rounds, run, sample, shapes, stdout,
    try_to_optimise,
};

fn inputs(n: i64, steps: u64) -> Options {
    let mut options = Options::default();
    options.arguments = vec![n.to_string()];
    options.variables = vec![("k".into(), Value::Int(n - 2))];
    options.max_steps = Some(steps);
    options
}

fn named(names: &str) -> Vec<Pass> {
    names.split(',').map(|name| Pass::named(name).unwrap()).collect()
}

/// The integer literals of a Bril text that a double cannot hold.
fn wide_literals(text: &str) -> BTreeSet<i64> {
    let literals = text.lines().filter_map(|line| line.split_once("const ")?.1.strip_suffix(';'));
    literals.filter_map(|it| it.parse().ok()).filter(|n: &i64| n.unsigned_abs() >> 53 > 0).collect()
}

/// Runs the program after each list of passes. Returns how many runs of the original ended without
/// error.
fn check(seed: u64, program: &Program, lists: impl Iterator<Item = Vec<Pass>>) -> usize {
    let syntax = if program.language == Language::Bril { Syntax::Bril } else { Syntax::Tac };
    let original = emit(program, syntax);
    let runs: Vec<_> = [0, 2, 5, -3]
        .into_iter()
        .filter_map(|n| Some((n, execute(program, &inputs(n, 5_000)).ok()?)))
        .collect();
    for passes in lists {
        let names = Vec::from_iter(passes.iter().map(|it| it.name())).join(",");
        let optimised = try_to_optimise(program, &passes);
        let optimised =
            optimised.unwrap_or_else(|error| panic!("seed {seed}, {names}: {error}\n{original}"));
        let text = emit(&optimised, syntax);
        let reread = parse(&text);
        let context = || format!("seed {seed}, {names}\n{original}\nbecame\n{text}");
        let sizes = |it: &Program| {
            let blocks = it.functions.iter().flat_map(|function| function.blocks.iter());
            blocks.map(|block| block.statements.len()).collect::<Vec<_>>()
        };
        assert_eq!(sizes(&reread), sizes(&optimised), "{}", context());
        assert!(ill_formed(&reread).is_none() || ill_formed(program).is_some(), "{}", context());
        assert!(wide_literals(&text).is_subset(&wide_literals(&original)), "{}", context());
        for (n, (expected, _)) in &runs {
            for program in [&optimised, &reread] {
                let printed = execute(program, &inputs(*n, 50_000))
                    .map(|it| it.0)
                    .map_err(|it| it.to_string());
                assert_eq!(printed.as_ref(), Ok(expected), "n = {n}, {}", context());
            }
        }
    }
    runs.len()
}

/// Each program gets `-O`, a random list of passes, one pass alone, and one of the `usual` lists.
fn check_all(usual: &[&str], make: impl Fn(u64) -> Program) {
    let seeds = rounds(300) as u64;
    let check_one = |seed: u64| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let shuffled =
            (0..rng.usize(2..14)).map(|_| Pass::ALL[rng.usize(..Pass::ALL.len())]).collect();
        let alone = vec![Pass::ALL[seed as usize % Pass::ALL.len()]];
        let lists =
            [Pass::PIPELINE.to_vec(), shuffled, alone, named(usual[rng.usize(..usual.len())])];
        check(seed, &make(seed), lists.into_iter())
    };
    let first = std::env::var("REGIONFLOW_FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let clean_runs: usize = (first..first + seeds).map(check_one).sum();
    println!("{seeds} programs, {clean_runs} runs without error");
    assert!(clean_runs as u64 > seeds, "only {clean_runs} runs ended without error");
}

const ON_LOOPS: &[&str] = &[
    "strength-reduce,copy-prop,iv-elim,dce",
    "dce,strength-reduce,iv-elim",
    "coalesce,unroll,fold",
    "rotate,pre,copy-prop,fold",
    "to-ssa,from-ssa,lvn,dce",
    "rotate,runtime-unroll,rename,straight-line,dce,reassociate",
    "partial-eval,rotate,licm,promote,forward",
];
const ON_CALLS: &[&str] = &[
    "tail-calls,inline,prune",
    "gcse,copy-prop,gcse,copy-prop,fold",
    "inline,copy-prop,gcse,copy-prop,forward,licm,pre",
    "closed-form,unroll,strength-reduce",
    "rename,constants,thread,combine,sink,layout",
    "inline,lvn,to-ssa",
    "rename,licm,reassociate,promote,runtime-unroll",
    "inline,partial-eval,full-unroll,sroa",
];

#[test]
fn toy_loops_print_the_same() {
    check_all(ON_LOOPS, |seed| parse(programs::random(seed, false)));
}

#[test]
fn bril_loops_print_the_same() {
    check_all(ON_LOOPS, |seed| parse(emit(&parse(programs::random(seed, true)), Syntax::Bril)));
}

#[test]
fn toy_procedures_print_the_same() {
    check_all(ON_CALLS, |seed| parse(procedures::random(seed, false)));
}

#[test]
fn bril_procedures_print_the_same() {
    check_all(ON_CALLS, |seed| {
        let program = parse(procedures::random(seed, true));
        assert!(ill_formed(&program).is_none(), "seed {seed}");
        program
    });
}

#[test]
fn translation_keeps_what_a_program_prints() {
    for seed in 0..100 {
        let toy = parse(programs::random(seed, true));
        let bril = parse(emit(&toy, Syntax::BrilJson));
        let back = parse(emit(&bril, Syntax::Tac));
        if let Ok((expected, _)) = execute(&toy, &inputs(3, 5_000)) {
            [bril, back].iter().for_each(|it| {
                assert_eq!(execute(it, &inputs(3, 50_000)).unwrap().0, expected, "seed {seed}")
            });
        }
    }
}

#[test]
fn the_pipeline_reduces_strength_only_where_no_run_gets_longer() {
    let counters = Pass::named("counters").unwrap().passes();
    let position = counters.iter().position(|it| it.name() == "strength-reduce").unwrap();
    let mut shortened = 0;
    for seed in 0..300 {
        let program = parse(programs::random(seed, seed % 2 == 0));
        let before =
            optimise(&program, &[&named("simplify,calls,loops"), &counters[..position]].concat());
        let after = optimise(&before, &counters[position..=position]);
        for n in [0, 1, 5] {
            let Ok((_, steps)) = execute(&before, &inputs(n, 5_000)) else { continue };
            let (_, fewer) = execute(&after, &inputs(n, 50_000)).unwrap();
            assert!(fewer <= steps, "seed {seed}, n = {n}: {steps} became {fewer}");
            shortened += usize::from(fewer < steps);
        }
    }
    assert!(shortened > 20, "{shortened}");
}

#[test]
fn the_lectures_loop_loses_its_multiplication_and_its_counter() {
    for (factor, sum) in [("4", "20200\n"), ("-4", "-20200\n")] {
        let program = sample("induction.tac").replace("t5 = 4 * i", &format!("t5 = {factor} * i"));
        for flags in ["--passes strength-reduce,copy-prop,iv-elim,dce", "-O"] {
            let text = stdout(&program, &format!("{flags} --emit tac"));
            assert!(
                !text.contains('*') && !text.split_whitespace().any(|word| word == "i"),
                "{text}"
            );
            assert_eq!(stdout(text, "--run"), sum);
        }
    }
}

#[test]
fn the_bubble_sort_loses_j() {
    let text = stdout(
        sample("passes/bubble_sort.tac"),
        "--passes strength-reduce,copy-prop,iv-elim,dce --emit tac",
    );
    assert!(!text.split_whitespace().any(|word| word == "j"), "{text}");
    assert_eq!(stdout(text, "--run"), "1 2 7 9\n");
}

#[test]
fn an_update_may_go_through_temporaries() {
    let triples = |body: &str| {
        crate::support::json(
            format!("i = 0\nL: {body}\nk = 4 * i\nif k < 99 goto L"),
            "--dump-induction",
        )["induction"][0]["variables"]["k"]
            .take()
    };
    assert_eq!(triples("u = i; t = u + 2; i = t"), serde_json::json!(["i", 4, 0]));
    assert_eq!(triples("t = i + 2; i = i + 1; i = t"), serde_json::json!(["i", 4, 0]));
    assert!(triples("t = i * 2; i = t + 1").is_null());
}

#[test]
fn a_new_variable_has_the_kinds_of_all_that_it_will_hold() {
    let program =
        "read a; x = a + 2; y = a + 2; q = x + 1; q = 0; z = y + 1; x = a * 0.5; w = x + 1
        w = 0; c = x; v = c + 1; u = v * 0; print u";
    let optimised = optimise(&parse(program), &named("gcse,copy-prop,gcse,copy-prop,fold"));
    assert_eq!(execute(&optimised, &Options::default()).unwrap().0, "0.0\n");
}

#[test]
fn a_run_says_when_an_input_is_not_what_was_assumed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("zero.tac");
    for source in ["read x", "x = call input()"] {
        std::fs::write(&path, format!("{source}; y = x * 0; print y")).unwrap();
        let given = |input, flags| run(input, &format!("{} -O --run {flags}", path.display()));
        assert!(given("1.5", "").stderr.contains("--non-integer-inputs"));
        assert_eq!(given("15", "").stderr, "");
        let careful = given("1.5", "--non-integer-inputs");
        assert_eq!((&*careful.stdout, &*careful.stderr), ("0.0\n", ""));
    }
}

#[test]
fn remarks_hold_no_escape_codes() {
    let told = run("x = 1\nprint \"\x1b[31m\", x", "-O --remarks --print-after-each").stderr;
    assert!(told.contains("\\u{1b}[31m") && !told.contains('\x1b'), "{told}");
}

#[test]
fn no_pass_more_than_quadruples_a_large_function() {
    for (name, _, shape) in shapes::COSTLY {
        let program = parse(shape(1200));
        let size = |program: &Program| program.functions[0].statements().count();
        for &pass in Pass::ALL {
            assert!(
                size(&optimise(&program, &[pass])) <= 4 * size(&program),
                "{} on {name}",
                pass.name()
            );
        }
    }
}
