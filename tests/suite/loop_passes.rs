//! Unrolling at run time, partial evaluation and reassociation. The right output is the original
//! program's, or is worked by hand.

use regionflow::interpreter::Options;
use regionflow::passes::Pass;
use regionflow::syntax::Syntax;

use crate::support::{count, emit, execute, optimise, parse, prints, stdout};

const BOUNDS: [i64; 8] = [0, 1, i64::MAX, i64::MAX - 1, -1, i64::MIN, i64::MIN + 1, i64::MIN + 2];

/// Loops that print their counter i, with the test at the top, at the bottom, and on a copy. Each stops
/// after 20 trips, so that a counter which wraps past its bound does not run for ever.
fn counting_loops(start: &str, test: &str, step: i64) -> [String; 3] {
    let body = "print i; k = k * 2; if k > 1000000 goto E";
    [
        format!("ifFalse i {test} n goto E; {body}; i = i + {step}; goto L"),
        format!("{body}; i = i + {step}; if i {test} n goto L"),
        format!("{body}; t = i + {step}; print i; i = t; if t {test} n goto L"),
    ]
    .map(|code| format!("function main(a, n) {{ k = 1; i = {start}; L: {code}; E: print i }}"))
}

#[test]
fn a_remainder_loop_is_right_at_the_ends_of_the_integers() {
    let unroll = [Pass::named("runtime-unroll").unwrap()];
    for (test, step) in
        [("<", 1), ("<=", 1), ("!=", 1), ("<", 3), (">", -1), (">=", -2), ("!=", -1)]
    {
        for text in ["a", "0", "-9"].into_iter().flat_map(|start| counting_loops(start, test, step))
        {
            let toy = parse(&text);
            assert_eq!(count(&emit(&optimise(&toy, &unroll), Syntax::Tac), "k * 2"), 5, "{text}");
            for original in [parse(emit(&toy, Syntax::Bril)), toy] {
                let versions = [&unroll, Pass::PIPELINE].map(|passes| optimise(&original, passes));
                for (bound, gap) in
                    BOUNDS.into_iter().flat_map(|n| (-2..14).map(move |gap| (n, gap)))
                {
                    let start = bound.wrapping_sub(gap * step.signum());
                    let mut options = Options::default();
                    options.arguments = vec![start.to_string(), bound.to_string()];
                    let printed = |program| execute(program, &options).unwrap().0;
                    for version in &versions {
                        assert_eq!(
                            printed(version),
                            printed(&original),
                            "{start}, {bound}: {version}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn an_unrolled_loop_tests_once_in_four_trips() {
    let program = "function main(n) { i = 0; L: print i; i = i + 1; if i < n goto L }";
    let mut options = Options::default();
    options.arguments = vec!["401".into()];
    let unrolled = optimise(&parse(program), &[Pass::named("runtime-unroll").unwrap()]);
    // One statement before the loops, two in the guard, 100 trips of 9, and one trip of 3.
    assert_eq!(execute(&unrolled, &options).unwrap().1, 1 + 2 + 900 + 3);
}

#[test]
fn a_loop_on_constants_leaves_only_what_depends_on_the_input() {
    let program = "function main(n) { x = 1.0; s = 0; i = 0
        L: s = s + n; i = i + 2; x = x * 0.5; if x > 0.2 goto L; print s, i }";
    let text = prints(program, "partial-eval", "7", "21 6");
    let expected = [("goto", 0), ("+ n", 3), ("i = 6", 1), ("0.5", 0)];
    assert_eq!(expected.map(|(part, _)| (part, count(&text, part))), expected, "{text}");
}

#[test]
fn a_loop_that_is_too_long_or_depends_on_the_input_is_not_evaluated() {
    for test in ["i < 5000", "i < n"] {
        let program =
            format!("function main(n) {{ i = 0; L: i = i + 1; if {test} goto L; print i }}");
        assert_eq!(count(&prints(&program, "partial-eval", "5000", "5000"), "goto"), 1);
    }
    // Infinity has no literal.
    let infinite = "x = 2.0; i = 0; L: x = x * x; i = i + 1; if i < 12 goto L; print x";
    assert_eq!(stdout(stdout(infinite, "-O --emit tac"), "--run"), "Infinity\n");
}

#[test]
fn the_invariant_part_of_a_sum_leaves_the_loop() {
    let program = "function main(a, b) { i = 0
        L: t = a + i; u = t - b; v = u + 3; print v; i = i + 1; if i < 2 goto L }";
    let text = prints(program, "reassociate", "10 4", "9\n10");
    let in_loop = text.split_once("L:").unwrap().1;
    assert_eq!(count(in_loop, " = "), 2, "{text}");
}

#[test]
fn a_sum_is_not_regrouped_past_a_change_of_its_operand_or_on_floats() {
    let changed = "function main(a) { i = 0
        L: t = a + i; i = i + 5; u = t + 1; print u; if i < 9 goto L }";
    prints(changed, "reassociate", "10", "11\n16");
    let floats =
        "function main() { a = 1e16; i = 1.0; L: t = a + i; u = t - a; print u; if u > 0 goto L }";
    assert_eq!(stdout(floats, "--passes reassociate --run --max-steps 99"), "0.0\n");
}

#[test]
fn the_next_address_is_one_past_the_last() {
    let program = "function main(a, i) { p = a + i; j = i + 1; q = a + j; print p, q }";
    assert_eq!(count(&prints(program, "straight-line,dce", "10 4", "14 15"), "q = p + 1"), 1);
    let changed = "function main(a, i) { p = a + i; j = i + 1; a = a * a; q = a + j; print p, q }";
    prints(changed, "straight-line", "10 4", "14 105");
}

#[test]
fn a_pointer_that_is_copied_round_a_loop_is_not_scaled() {
    let program =
        "@main { one: int = const 1; two: int = const 2; p: ptr<int> = alloc two; i: int = const 0;
        .loop: q: ptr<int> = ptradd p one; store q i; same: ptr<int> = id p; p: ptr<int> = id same;
        i: int = add i one; more: bool = lt i two; br more .loop .end;
        .end: x: int = load q; print x; free p; }";
    assert_eq!(stdout(program, "--passes strength-reduce --run"), "1\n");
}
