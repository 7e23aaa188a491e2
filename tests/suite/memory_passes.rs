//! The passes that keep cells of memory in variables. The right output is worked by hand.

use crate::support::{count, run, sample, stdout};

/// Runs the program after `passes`, and returns what it prints and how often each of `operations` runs.
fn profile<const N: usize>(
    program: &str,
    flags: &str,
    operations: [&str; N],
) -> (String, [u64; N]) {
    let outcome = run(program, &format!("--run --profile {flags}"));
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let times = |operation| {
        let mut rows = outcome.stderr.lines().filter_map(|line| line.split_once(": "));
        rows.find(|row| row.0 == operation).map_or(0, |row| row.1.parse().unwrap())
    };
    (outcome.stdout.trim_end().into(), operations.map(times))
}

#[test]
fn a_cell_that_does_not_escape_is_a_variable() {
    let program = sample("passes/cell_in_loop.bril");
    // The cell holds 1, 1, 2, 6 and 39.
    let operations = ["alloc", "load", "store"];
    assert_eq!(profile(&program, "--passes sroa -- 4", operations), ("39".into(), [0, 0, 0]));
    assert_eq!(profile(&program, "--passes promote -- 4", operations), ("39".into(), [1, 2, 2]));
}

#[test]
fn an_allocation_stays_if_a_pointer_into_it_escapes_or_varies() {
    for (code, printed) in [
        ("call @set a;", "5"),
        ("q: ptr<int> = ptradd a n; store q two;", "2"),
        (
            "box: ptr<ptr<int>> = alloc n1; store box a; q: ptr<int> = load box; store q two; free box;",
            "2",
        ),
        (
            "q: ptr<int> = ptradd a n1; c: bool = eq n n1; br c .j .k; .k: q: ptr<int> = id a; .j: store q two;",
            "2",
        ),
    ] {
        let program = format!(
            "@set(p: ptr<int>) {{ five: int = const 5; store p five; }}
            @main(n: int) {{ n1: int = const 1; two: int = const 2; a: ptr<int> = alloc two; store a n1;
            {code} x: int = load a; print x; free a; }}"
        );
        assert_eq!(
            profile(&program, "--passes sroa -- 0", ["alloc"]),
            (printed.into(), [1]),
            "{code}"
        );
    }
}

#[test]
fn a_loop_keeps_a_cell_in_memory_for_whatever_else_may_touch_it() {
    let program = |other: &str| {
        format!(
            "function show(p) {{ x = p[0]; print x }}
            function main(k) {{ a[0] = 1; b[0] = 0; i = 0
            L: x = a[0]; x = x * 2; a[0] = x; {other}; i = i + 1; if i < 3 goto L; y = a[0]; print y }}"
        )
    };
    for (other, printed, loads, stores) in [
        ("b[k] = i", "8", 2, 6),
        // The cell is read another way, so its stores stay.
        ("z = a[k]; print z", "2\n4\n8\n8", 5, 5),
        ("call show(a)", "2\n4\n8\n8", 5, 5),
        // The cell is written another way, so its loads stay too.
        ("a[k] = i", "2", 4, 8),
    ] {
        let found = profile(&program(other), "--passes promote -- 0", ["load", "store"]);
        assert_eq!(found, (printed.into(), [loads, stores]), "{other}");
    }
}

#[test]
fn a_cell_that_the_loop_may_not_reach_is_not_loaded_before_it() {
    let program = "@main(n: int) { one: int = const 1; a: ptr<int> = alloc one; i: int = const 0;
        .test: more: bool = lt i n; br more .body .end;
        .body: x: int = load a; store a x; i: int = add i one; jmp .test;
        .end: print i; free a; }";
    assert_eq!(stdout(program, "--passes promote --run -- 0"), "0\n");
}

#[test]
fn a_load_is_reused_after_a_branch_and_round_a_loop() {
    let branch =
        "function main(n, k) { if n goto T; a[k] = 5; goto J; T: x = a[k]; J: y = a[k]; print y }";
    assert_eq!(profile(branch, "--passes forward -- 0 1", ["load"]), ("5".into(), [0]));
    assert_eq!(profile(branch, "--passes forward -- 1 1", ["load"]), ("0".into(), [1]));
    let looping = "function main(k) { a[k] = 1; L: x = a[k]; y = x * 3; a[k] = y; if y < 20 goto L; print y }";
    assert_eq!(profile(looping, "--passes forward -- 1", ["load"]), ("27".into(), [0]));
    let changed = "function main(n, k) { x = a[k]; if n goto J; a[n] = 5; J: y = a[k]; print y }";
    assert_eq!(count(&stdout(changed, "--passes forward --emit tac"), "= a[k]"), 2);
}
