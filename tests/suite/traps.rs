//! What other optimisers have got wrong, and what each pass over calls and loops is for. The right
//! output is worked by hand, or is the original program's.

use crate::support::{count, json, prints, run, sample, stdout};

#[test]
fn a_tail_call_may_permute_its_arguments() {
    let program =
        "function f(a, b, c, n) { if n == 0 goto E; m = n - 1; r = call f(b, c, a, m); return r
        E: r = 100 * a + 10 * b + c; return r }
        function main(n) { r = call f(1, 2, 3, n); print r }";
    assert_eq!(count(&prints(program, "tail-calls", "4", "231"), "call"), 1);
}

#[test]
fn a_tail_call_may_be_given_the_address_of_a_local() {
    let program =
        "function f(p, n) { x = n; if n == 0 goto E; m = n - 1; q = &x; r = call f(q, m); return r
        E: r = *p; return r }
        function main() { y = 9; p = &y; r = call f(p, 3); print r }";
    prints(program, "tail-calls", "", "1");
}

#[test]
fn two_operators_are_not_one_accumulator() {
    // f(4) = 4 * (3 + 2 * (1 + 5)).
    let program = "function f(n) { if n == 0 goto Z; m = n - 1; if n % 2 == 0 goto Even
        r = call f(m); r = r + n; return r
        Even: r = call f(m); r = r * n; return r
        Z: return 5 }
        function main(n) { r = call f(n); print r }";
    assert_eq!(count(&prints(program, "tail-calls", "4", "60"), "call"), 2);
}

#[test]
fn only_a_sum_or_product_of_integers_is_accumulated() {
    let of = |combine: &str, base: &str| {
        format!(
            "function f(n) {{ if n == 0 goto Z; m = n - 1; r = call f(m); r = {combine}; return r
            Z: return {base} }}
            function main(n) {{ r = call f(n); print r }}"
        )
    };
    assert_eq!(count(&prints(&of("r - n", "0"), "tail-calls", "4", "-10"), "call"), 1);
    assert_eq!(count(&prints(&of("n - r", "0"), "tail-calls", "4", "2"), "call"), 2);
    assert_eq!(count(&stdout(of("r + n", "0.5"), "--passes tail-calls --emit tac"), "call"), 2);
    assert_eq!(stdout(of("r + n", "0"), "-O --run -- 2000000"), "2000001000000\n");
}

#[test]
fn an_inlined_function_has_new_locals_and_arrays_on_each_call() {
    for (body, expected) in [("a[0] = a[0] + x; r = a[0]", "1\n2\n3"), ("r = k; k = x", "7\n7\n7")]
    {
        let program = format!(
            "function f(x) {{ {body}; return r }}
            function main() {{ k = 1; L: r = call f(k); print r; k = k + 1; if k < 4 goto L }}"
        );
        for flags in ["", "--passes inline", "-O"] {
            assert_eq!(stdout(&program, &format!("{flags} --run --set k=7")).trim_end(), expected);
        }
    }
}

#[test]
fn an_inlined_function_may_assign_its_parameter() {
    let program = "function f(a, b) { a = a + 1; b = b + a; return b }
        function main(n) { r = call f(n, n); print n, r }";
    assert_eq!(count(&prints(program, "inline,prune", "5", "5 11"), "f("), 0);
}

#[test]
fn functions_stay_where_others_may_call_them() {
    let library =
        "@f(x: int, unused: int): int { ret x; } @g(x: int): int { y: int = call @f x x; ret y; }";
    assert_eq!(count(&stdout(library, "-O --emit bril"), "unused"), 1);
    let program = format!("{library} @main {{ print; }}");
    assert_eq!(count(&stdout(&program, "-O --emit bril"), "@"), 1);
    assert_eq!(count(&stdout(&program, "-O --function f --emit bril"), "unused"), 1);
}

fn sum(start: &str, test: &str, term: &str, step: &str) -> String {
    format!(
        "function main(a, n) {{ s = 0; i = {start}; L: ifFalse {test} goto E
        t = {term}; s = s + t; i = i + {step}; goto L; E: print s }}"
    )
}

#[test]
fn a_product_is_halved_before_it_wraps() {
    let n = 6_000_000_007_i128;
    for (term, exact) in [("i", n * (n - 1) / 2), ("i * i", (n - 1) * n * (2 * n - 1) / 6)] {
        let program = sum("0", "i < n", term, "1");
        for text in [stdout(&program, "--emit bril"), program] {
            let printed =
                stdout(text, &format!("--passes closed-form --run --max-steps 99 -- 0 {n}"));
            assert_eq!(printed, format!("{}\n", exact as i64));
        }
    }
}

#[test]
fn a_count_of_trips_may_overflow() {
    let (least, quarter) = (i64::MIN, 1_i64 << 62);
    let by_quarters = sum("a", "i < n", "1", &quarter.to_string());
    prints(&by_quarters, "closed-form", &format!("{least} {quarter}"), "3");
    prints(&sum("a", "i < n", "1", "1"), "closed-form", &format!("5 {least}"), "0");
    // The counter steps over the bound, wraps, and stops on its second way up.
    let wraps = sum("a", "i < n", "1", &(quarter + quarter / 2).to_string());
    prints(&wraps, "closed-form", &format!("{quarter} {}", quarter + 1), "3");
    prints(&sum("a", "i <= n", "1", "3"), "closed-form", "-4 7", "4");
}

#[test]
fn a_nest_of_sums_has_a_closed_form() {
    let program = "function main(n) { s = 0; i = 0; L: if i >= n goto E; j = 0
        M: if j >= i goto F; s = s + j; j = j + 1; goto M; F: i = i + 1; goto L; E: print s }";
    let n = 1_000_000_i64;
    let printed = stdout(program, &format!("-O --run --max-steps 200 -- {n}"));
    assert_eq!(printed, format!("{}\n", n * (n - 1) * (n - 2) / 6));
}

#[test]
fn an_unrolled_loop_may_end_at_the_last_integer() {
    for trips in [3, 101] {
        let program = format!(
            "s = 1; i = {}; L: if i >= {} goto E; s = s * 1; print s; i = i + 1; goto L; E: print i",
            i64::MAX - trips,
            i64::MAX
        );
        let expected = "1\n".repeat(trips as usize) + &i64::MAX.to_string();
        assert!(count(&prints(&program, "unroll", "", &expected), "print") > 3);
    }
}

#[test]
fn an_unrolled_loop_keeps_its_steps_below_an_early_exit() {
    let program =
        "function main(n) { i = 0; L: if i >= 100 goto E; if i == n goto E; i = i + 1; goto L
        E: print i }";
    for (n, expected) in [("0", "0"), ("13", "13"), ("99", "99"), ("500", "100")] {
        assert!(count(&prints(program, "unroll", n, expected), "i == n") > 2);
    }
}

#[test]
fn a_write_may_be_reached_only_round_a_cycle_of_calls() {
    let program = "global g
        function f(p, n) { if n == 0 goto E; call h(p, n); E: return }
        function h(p, n) { m = n - 1; call k(p, m) }
        function k(p, n) { call f(p, n); g = g + 1; p[0] = g }
        function main() { a[0] = 7; x = a[0]; u = g + 1; call f(a, 2); y = a[0]; v = g + 1; print x, y, u, v }";
    prints(program, "gcse,forward,pre,licm", "", "7 2 1 3");
}

#[test]
fn a_loop_with_no_exit_anticipates_just_what_it_computes() {
    // Were a / b taken as anticipated on the way into the loop, it would fail before the first 1.
    let vacuous = "function main(a, b) { if a > 5 goto J; if b == 0 goto J; x = a / b; print x
        J: if b != 0 goto D; L: print 1; goto L; D: y = a / b; print y }";
    let outcome = run(vacuous, "--passes pre --run --max-steps 20 -- 1 0");
    assert!(outcome.stdout.starts_with("1\n1\n"), "{}", outcome.stderr);

    let invariant = "read a; i = 0; L: x = a * a; i = i + x; print i; goto L";
    let text = stdout(invariant, "--passes pre --emit tac");
    assert!(text.find("a * a") < text.find("L:") && count(&text, "a * a") == 1, "{text}");
}

#[test]
fn nothing_that_may_fail_moves_above_the_end_of_the_run() {
    let program = "function check(b) { if b != 0 goto E; call _Halt(); E: return }
        function main(a, b) { i = 0; L: print i; call check(b); x = a / b; i = i + x; if i < 9 goto L }";
    prints(program, "licm,pre", "1 0", "0");
}

#[test]
fn lazy_code_motion_shows_its_four_analyses() {
    let working = &json(sample("passes/lazy_motion.tac"), "--passes pre --explain")["pre"];
    let having = |key: &str, expression: &str| -> Vec<_> {
        let rows = working[key].as_object().unwrap().iter();
        rows.filter(|(_, set)| set.as_array().unwrap().contains(&expression.into()))
            .map(|it| it.0.clone())
            .collect()
    };
    assert_eq!(having("earliest", "b + c"), ["B2", "B1→B3"]);
    assert_eq!(having("inserted", "b + c"), ["B2", "B1→B3"]);
    assert_eq!(having("replaced", "b + c"), ["B2", "B3"]);
    assert_eq!(having("inserted", "b * c"), ["B3→B4"]);
}

#[test]
fn pure_calls_are_reused_hoisted_and_deleted() {
    let program = "function square(x) { y = x * x; return y }
        function main(n) { unused = call square(3); i = 0
        L: a = call square(n); b = call square(n); i = i + a; i = i + b; if i < 99 goto L; print i }";
    let text = prints(program, "gcse,licm,dce", "3", "108");
    assert!(count(&text, "call") == 1 && text.find("call") < text.find("L:"), "{text}");

    let fresh = "function make() { a[0] = 0; return a }
        function main() { p = call make(); q = call make(); p[0] = 1; x = q[0]; print x }";
    prints(fresh, "gcse", "", "0");
}

#[test]
fn loads_survive_what_cannot_write_them() {
    let program = "@show(p: ptr<int>) { x: int = load p; print x; }
        @main { one: int = const 1; two: int = const 2;
        a: ptr<int> = alloc one; b: ptr<int> = alloc one; store a one; store b two;
        call @show a; x: int = load a; y: int = load b; print x y; free a; free b; }";
    assert_eq!(stdout(program, "--passes forward --run"), "1\n1 2\n");
    assert_eq!(count(&stdout(program, "--passes forward --emit bril"), "load"), 1);

    let aliased = "@f(p: ptr<int>, q: ptr<int>) { one: int = const 1; two: int = const 2;
        store p one; store q two; x: int = load p; print x; }
        @main { one: int = const 1; a: ptr<int> = alloc one; call @f a a; free a; }";
    assert_eq!(stdout(aliased, "--passes forward --run"), "2\n");
}

#[test]
fn constants_flow_through_branches_and_jumps_are_threaded() {
    let settled = "x = 1; i = 0; L: if x == 1 goto Same; x = 2; Same: read i; if i goto L; print x";
    assert!(stdout(settled, "--passes fold --emit tac").contains("print 1"));
    let flagged = "function main(n) { f = 0; if n < 3 goto J; f = 1; J: if f == 1 goto Y; print 0; return; Y: print 1 }";
    assert_eq!(count(&prints(flagged, "thread,dce", "4", "1"), "if"), 1);
}
