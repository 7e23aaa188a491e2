//! Bril's own rules: of well-formedness, of running, and of what its tools can read.

use regionflow::syntax::ill_formed;

use crate::support::{parse, refusal, run, stdout};

#[test]
fn each_broken_rule_is_noted() {
    for (program, rule) in [
        ("@main { print x; }", "never assigned"),
        ("@main { x: int = const 1; x: bool = const true; }", "the variable is int"),
        ("@main { x: int = const 1; y: bool = not x; }", "an operand is int"),
        ("@main { x: int = const 1; y: bool = add x x; }", "the result is int"),
        ("@main { x: int = const 1; y: int = load x; }", "not a pointer"),
        ("@f(b: bool) {} @main { x: int = const 1; call @f x; }", "an argument is int"),
        ("@f: int { } @main { }", "no `ret`"),
        ("@f: int { ret; } @main { }", "the result is nothing"),
        ("@main: int { x: int = const 1; ret x; }", "must not have a result"),
    ] {
        let outcome = run(program, "");
        assert!(
            outcome.status == 0 && outcome.stderr.contains(rule),
            "{program}: {}",
            outcome.stderr
        );
    }
}

#[test]
fn passes_leave_a_declaration_and_a_return() {
    for program in [
        "@main(c: bool) { d: bool = const false; br d .a .b; .a: x: int = const 1; 
         .b: br c .u .e; .u: y: int = add x x; print y; .e: print c; }",
        "@main { print; } @f: int { t: bool = const true; .l: br t .l .e; .e: x: int = const 0; ret x; }",
        "@f(c: bool): ptr<int> { d: bool = const false; br d .a .b; .a: n: int = const 1;
         p: ptr<int> = alloc n; ret p; .b: br c .u .e; .u: free p; .e: }",
    ] {
        for flags in ["-O", "--passes fold,dce,simplify-cfg"] {
            let text = stdout(program, &format!("{flags} --emit bril"));
            assert!(
                ill_formed(&parse(program)).is_none() && ill_formed(&parse(&text)).is_none(),
                "{text}"
            );
        }
    }
}

#[test]
fn no_new_literal_is_too_wide_for_a_double() {
    let program = "@main { a: int = const 94906267; b: int = mul a a; print b; }";
    assert!(!stdout(program, "-O --emit bril-json").contains("9007199515875289"));
    assert_eq!(stdout(program, "-O --run"), "9007199515875289\n");
}

#[test]
fn a_run_checks_what_brili_checks() {
    for (program, fault) in [
        ("@main { x: int = const 1; y: bool = not x; }", "not of type bool"),
        ("@f: bool { x: int = const 1; ret x; } @main { y: int = call @f; }", "not of type bool"),
        ("@f { x: int = const 1; ret x; } @main { call @f; }", "declares no result"),
        ("@f: int { x: int = const 1; ret x; } @main { call @f; }", "the call does not assign it"),
        ("@f: int { } @main { call @f; }", "returned no value"),
    ] {
        assert!(refusal(program, "--run").contains(fault), "{program}");
    }
}

#[test]
fn numbers_are_read_as_bril2json_reads_them() {
    let program =
        "@main { a: int = const 2.; b: int = const 1e3; c: float = const -0; d: float = const -0.0;
        print a b c d; }";
    assert_eq!(stdout(program, "--run"), "2 1000 0.00000000000000000 -0.00000000000000000\n");
    refusal("@main { a: int = const 2.5; }", "");
}

#[test]
fn a_translation_runs_the_same_or_is_refused() {
    let sometimes = "function f(x) { if x > 0 goto L; return; L: return 1 }";
    for main in ["call f(0); print 7", "y = call f(1); y = y + 6; print y"] {
        let bril = stdout(format!("{sometimes} function main() {{ {main} }}"), "--emit bril");
        assert!(ill_formed(&parse(&bril)).is_none(), "{bril}");
        assert_eq!(stdout(bril, "--run"), "7\n");
    }
    for (program, flags, reason) in [
        (
            &*format!("{sometimes} function main() {{ call f(0); y = call f(1) }}"),
            "",
            "may also return nothing",
        ),
        (
            "function main(n) { if n > 0 goto L; return 1; L: r = call main(0); print r }",
            "",
            "`main` cannot have a result",
        ),
        ("s = 0; L: s = s + i; i = i + 1; if i < 4 goto L; print s", "", "`i` is a free variable"),
        (
            "function main(n) { if n goto L; x = 1; return; L: print x }",
            "",
            "`x` is a free variable",
        ),
        ("function main(x) { print x }", "--non-integer-inputs", "more than one type"),
    ] {
        assert!(refusal(program, &format!("{flags} --emit bril")).contains(reason), "{program}");
    }
}

#[test]
fn one_function_has_the_types_that_its_callers_give_it() {
    let program =
        "function g(a) { b = a + a; return b } function main() { x = call g(0.5); print x }";
    assert!(stdout(program, "--function g --emit bril").starts_with("@g(a: float): float"));
}

#[test]
fn json_may_have_other_keys_nulls_and_escapes_in_any_order() {
    let text = r#"{"version": [1, {"a": "\\\""}], "functions": [{"instrs": [
        {"value": "\u00e9", "type": "char", "pos": {"row": 1e0}, "dest": "\u0078", "\u006fp": "const"},
        {"label": "next", "op": null},
        {"args": ["x"], "labels": null, "funcs": [], "op": "print"}], "args": null, "name": "main"}]}"#;
    assert_eq!(stdout(text, "--run"), "é\n");
}

#[test]
fn faulty_json_is_refused_at_its_place() {
    let instruction =
        |json: &str| format!("{{\"functions\": [{{\"name\": \"f\", \"instrs\": [\n{json}]}}]}}");
    for (text, message, place) in [
        (instruction(r#"{"op": "nop", "op": "ret"}"#), "this key is given twice", "2:15"),
        (
            instruction(r#"{"op": "nop",}"#),
            "expected a key in quotes, and `:`, but found `}`",
            "2:14",
        ),
        (instruction(r#"{"op": "nop"} é"#), "expected `,` or `]`, but found `é`", "2:15"),
        (instruction(r#"{"op": "\q"}"#), "an escape that JSON does not allow", "2:8"),
        (instruction(r#"{"type": {}}"#), "this type has no key `ptr`", "2:10"),
        (instruction(&format!("{{\"pos\": {}", "[".repeat(9999))), "limit of 256", "2:260"),
        (instruction("") + " {", "expected the end of the file", "2:6"),
        (r#"{"functions": ["#.into(), "but the file ends", "1:16"),
    ] {
        let error = crate::support::refusal(text, "");
        assert!(
            error.contains(message) && error.contains(&format!("<stdin>:{place}\n")),
            "{error}"
        );
    }
}
