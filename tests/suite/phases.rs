//! `-O` as a whole: its phases, and what it gains.

use std::collections::BTreeSet;

use regionflow::interpreter::Options;
use regionflow::ir::Program;
use regionflow::passes::{self, Optimizer, Pass};
use regionflow::syntax::{Diagnostic, Syntax};

use crate::support::{
    count, emit, execute, optimise, parse, procedures, programs, run, sample, stdout,
};

/// The instructions that a program executes before and after `-O`, for each list of arguments.
fn counts(text: &str, runs: &[&str]) -> Vec<[u64; 2]> {
    let program = parse(text);
    let optimised = parse(emit(&optimise(&program, Pass::PIPELINE), Syntax::Bril));
    let one_run = |arguments: &&str| {
        let mut options = Options::default();
        options.arguments = arguments.split(' ').map(String::from).collect();
        let [before, after] = [&program, &optimised].map(|it| execute(it, &options).unwrap());
        assert_eq!(before.0, after.0);
        [before.1, after.1]
    };
    runs.iter().map(one_run).collect()
}

#[test]
fn matrix_kernels_lose_their_calls_and_their_multiplications() {
    let kernels = sample("kernels/matrices.bril");
    // Inlining all of these calls would take more than the program may grow by.
    let cold_calls = "call @log n;\n".repeat(15);
    let log = format!("@log(x: int) {{ {} }}", "print x;".repeat(20));
    let first_line = "zero: int = const 0;";
    let noisy = kernels.replace(first_line, &format!("{cold_calls}{first_line}")) + &log;
    for (text, runs) in
        [(kernels, ["0 20", "1 20", "2 20", "3 20"]), (noisy, ["0 50", "1 50", "2 50", "3 50"])]
    {
        for (arguments, [before, after]) in runs.iter().zip(counts(&text, &runs)) {
            let ratio = after as f64 / before as f64;
            println!("kernel {arguments}: {ratio:.3}");
            assert!(ratio <= 0.4, "kernel {arguments}: {ratio}");
        }
    }
}

#[test]
fn the_hottest_call_is_inlined_first() {
    let text = stdout(sample("passes/inline_budget.bril"), "--passes inline --emit bril");
    assert_eq!(count(&text, "call @at"), 0);
    assert!(count(&text, "call @noise") > 0, "the budget has not run out");
}

#[test]
fn an_invariant_part_of_an_address_is_added_once() {
    let text = sample("passes/address_chain.bril");
    // Each of the 1,000 trips had six instructions.
    let [[before, after]] = counts(&text, &["1000 3"])[..] else { panic!() };
    assert!(before > 6000 && after < 4000, "{before}, {after}");
    let remarks = run(text, "--passes reassociate --remarks --emit bril").stderr;
    assert!(
        remarks.contains("`p: ptr<int> = ptradd a k` is computed in another order"),
        "{remarks}"
    );
}

#[test]
fn a_bril_function_keeps_one_instruction() {
    assert_eq!(stdout("@main { x: int = const 1; }", "-O --emit bril"), "@main {\n  ret;\n}\n");
}

#[test]
fn a_pass_can_be_left_out_and_a_phase_run_alone() {
    let program = "x = 2 + 3; print x";
    assert_eq!(stdout(program, "--passes simplify --emit tac").trim(), "print 5");
    assert_eq!(count(&stdout(program, "-O --without fold --emit tac"), "2 + 3"), 1);
}

#[test]
fn a_phase_makes_each_remark_once() {
    let program =
        "function main(a, b) { i = 0; L: if i > a goto E; if i < 3 goto S; x = a / b; print x
        S: i = i * 2 + 1; goto L; E: }";
    let remarks = run(program, "--passes loops --remarks --emit tac").stderr;
    assert_eq!(count(&remarks, "stays in its loop"), 1, "{remarks}");
}

/// Otherwise the random tests of `passes.rs` would say nothing about some pass.
#[test]
fn the_random_programs_give_every_pass_of_the_phases_something_to_do() {
    let mut idle = BTreeSet::new();
    let mut passes = Pass::PIPELINE.to_vec();
    while let Some(pass) = passes.pop() {
        passes.extend(pass.passes());
        idle.extend(pass.passes().is_empty().then_some(pass.name()));
    }
    let texts = (0..100).flat_map(|seed| {
        [
            programs::random(seed, false),
            procedures::random(seed, false),
            procedures::random(seed, true),
        ]
    });
    for program in texts.map(parse) {
        let mut before = program.to_string();
        let mut optimizer = Optimizer::new(program, passes::Options::default());
        for &phase in Pass::PIPELINE {
            let note = |pass: Pass, program: &Program, _: &[_]| {
                if std::mem::replace(&mut before, program.to_string()) != before {
                    idle.remove(pass.name());
                }
                Ok::<_, Diagnostic>(())
            };
            optimizer.run_and_show(phase, note).unwrap();
        }
        if idle.is_empty() {
            return;
        }
    }
    panic!("no program was changed by {idle:?}");
}

#[test]
fn a_repeated_constant_is_not_said_to_run_less_often() {
    let program = "@main { a: int = const 1; print a; jmp .x; .x: b: int = const 1; print b; }";
    let remarks = run(program, "--passes constants --remarks --emit bril").stderr;
    assert!(remarks.contains("the constant 1 is no longer computed here"), "{remarks}");
}
