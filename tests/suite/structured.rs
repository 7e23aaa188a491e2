//! Structured source: its spellings, its two views, and its errors.

use regionflow::limits::NESTING;
use regionflow::report::Exercise;
use serde_json::{Value, json};

use crate::support::{json, parse, reads_as, refusal, run, stdout};

#[test]
fn a_loop_has_many_spellings() {
    reads_as(
        "i = 0 \n L1: \n ifFalse i < n goto L2 \n s = s + i \n i = i + 1 \n goto L1 \n L2: \n print s",
        &[
            "i := 0; while i < n do (s := s + i; i := i + 1); write s",
            "i = 0; while (i < n) { s += i; i++; } print(s);",
            "for (i = 0; i < n; ++i) s = s + i;\noutput s;",
            "int main() { int i; for (i = 0; i < n; i += 1) { s += i; } printf(\"%d\\n\", s); }",
            "main() { var i, s; i = 0; while (i < n) { s = s + i; i = i + 1; } output s; }",
            "fun main() { i := 0; while i < n do { s := s + i; i := i + 1 }; output s }",
            "def main():\n  i = 0\n  while i < n:\n    s += i\n    i += 1\n  print(s)\nmain()",
            "i ← 0\nwhile i < n\n    do s ← s + i\n       i ← i + 1\nprint s",
            "i <- 0\nWHILE i < n DO\ns <- s + i\ni <- i + 1\nENDWHILE\nPRINT s",
            "program sum\ni := 0\nwhile i < n do\ns := s + i\ni := i + 1\nend\nprint s\nend",
            "begin i := 0; while i < n do begin s := s + i; i := i + 1 end; writeln(s) end.",
            "i := 0;\nwhile i < n loop\n  s := s + i; -- add\n  i := i + 1;\nend loop;\nprint s",
            "1. i = 0\n2. while (i < n)\n3.     s = s + i\n4.     i = i + 1\n5. print s",
            "[i := 0]^{1}; while [i < n]^{2} do [s := s + i]^{3}; [i := i + 1]^{4} od; [print s]^{5}",
        ],
    );
}

#[test]
fn an_else_if_may_share_its_closing_word_or_have_its_own() {
    reads_as(
        "ifFalse a goto L1 \n x = 1 \n goto L3 \n L1: \n ifFalse b goto L2 \n x = 2 \n goto L3 \n L2: \n x = 3 \n L3: \n y = x",
        &[
            "if a then x := 1 else if b then x := 2 else x := 3 fi fi; y := x",
            "if a then x := 1 else if b then x := 2 else x := 3 fi; y := x",
            "if a then\nx = 1\nelseif b then\nx = 2\nelse\nx = 3\nend\ny = x",
            "if a:\n  x = 1\nelif b:\n  x = 2\nelse:\n  x = 3\ny = x",
            "if (a) x = 1; else if (b) x = 2; else x = 3; y = x;",
        ],
    );
}

#[test]
fn indentation_says_which_if_has_the_else_where_there_are_no_brackets() {
    let inner = "ifFalse a goto EXIT \n ifFalse b goto L1 \n x = 1 \n goto EXIT \n L1: \n x = 2";
    reads_as(
        inner,
        &["if a\n  if b\n    x = 1\n  else\n    x = 2", "if (a) if (b) x = 1; else x = 2;"],
    );
    let outer = "ifFalse a goto L1 \n ifFalse b goto EXIT \n x = 1 \n goto EXIT \n L1: \n x = 2";
    reads_as(outer, &["if a\n  if b\n    x = 1\nelse\n  x = 2"]);
}

#[test]
fn a_test_is_the_jumping_code_of_the_dragon_book() {
    // Figure 6.41, with `ifFalse` where the test falls through.
    let code = "if x < 100 goto L1 \n ifFalse x > 200 goto EXIT \n ifFalse x != y goto EXIT \n L1: \n x = 0";
    reads_as(code, &["if (x < 100 || x > 200 && x != y) x = 0;"]);
}

#[test]
fn a_test_ends_where_its_body_begins() {
    reads_as("ifFalse c goto EXIT \n *p = 1", &["if (c) *p = 1;"]);
    reads_as("ifFalse c goto EXIT \n p = p + 1", &["if (c) ++p;"]);
    reads_as("t1 = c * p \n ifFalse t1 == 1 goto EXIT \n x = 1", &["if (c) * p = 1 then x := 1"]);
    reads_as("ifFalse x < -1 goto EXIT \n x = 1", &["if (x<-1) x = 1;"]);
    reads_as(
        "ifFalse ? goto EXIT \n x = 1",
        &["if (*) x = 1;", "if ? then x := 1", "if (...) x = 1;"],
    );
}

#[test]
fn a_counted_loop_keeps_the_limit_that_it_began_with() {
    let printed = |program| stdout(program, "--run");
    assert_eq!(printed("n := 3; for i := 1 to n do (n := n + 1; print i)"), "1\n2\n3\n");
    assert_eq!(printed("for i = 6 to 1 step -2\n  print i\nnext i"), "6\n4\n2\n");
    assert_eq!(printed("for i := 2 downto 1 do print i"), "2\n1\n");
}

#[test]
fn declared_types_convert_as_in_c() {
    let program =
        "int main() { int i = 7.9; double d = i; bool b = 4; print(i / 2, d / 2, b + b, i < 8); }";
    assert_eq!(stdout(program, "--run --dialect structured"), "3 3.5 2 1\n");
    let rows = "int f(int n, int a[n][n]) { return a[1][1]; } int main() { int a[2][2] = {1, 2, 3, 4}; print(f(2, a)); }";
    assert_eq!(stdout(rows, "--run --dialect structured"), "4\n");
}

#[test]
fn a_print_may_have_a_format_and_a_prototype_may_be_extern() {
    let program =
        "extern int f(int n); int main() { print(\"%d!\\n\", f(3)); } int f(int n) { return n; }";
    assert_eq!(stdout(program, "--run"), "3!\n");
}

#[test]
fn a_variable_that_hides_another_gets_its_own_name() {
    let outcome = run("int x = 1; if (x) { int x = 2; print(x); } print(x);", "--run");
    assert_eq!(outcome.stdout, "2\n1\n");
    assert!(outcome.stderr.contains("this `x` is called `x_1`"), "{}", outcome.stderr);
}

fn node_texts(program: &str, flags: &str) -> Vec<String> {
    let found = json(program, &format!("--dump-blocks {flags}"));
    let text = |it: &Value| {
        format!("{} {}", it["name"].as_str().unwrap(), it["statements"][0].as_str().unwrap())
    };
    found["blocks"].as_array().unwrap().iter().map(text).collect()
}

#[test]
fn the_nodes_are_the_statements_and_tests_that_the_author_wrote() {
    let program =
        "int n, s = 0;\nfor (int i = 0; i < n; i++) { if (f(i)) break; else skip; }\nreturn s;";
    let nodes = ["1 s = 0", "2 i = 0", "3 i < n", "4 i++", "5 f(i)", "6 skip", "7 return s"];
    assert_eq!(node_texts(program, "--per-statement"), nodes);
    let counted = ["1 i := 1", "2 i <= n", "3 i := i + 1", "4 print i"];
    assert_eq!(node_texts("for i := 1 to n do print i", "--per-statement"), counted);
}

#[test]
fn labels_name_the_nodes_and_the_definitions_without_a_flag() {
    let program = "[x := 1]7; while [x < 9]3 do [x := x + x]5";
    assert_eq!(node_texts(program, ""), ["7 x := 1", "3 x < 9", "5 x := x + x"]);
    assert_eq!(json(program, "--dump-reaching")["reaching"]["3"]["in"], json!(["d5", "d7"]));
    let lines = "1  if a\n2      x = 1; y = 2\n3  else\n4      x = 3";
    assert_eq!(node_texts(lines, ""), ["1 a", "2 x = 1", "2.2 y = 2", "4 x = 3"]);
    assert!(refusal("[x := 1]1; [y := 2]1", "").contains("the label 1 is also used"));
}

#[test]
fn a_tag_names_a_definition_in_both_views() {
    for flags in ["--dump-reaching", "--dump-reaching --per-statement"] {
        let found = json("d4: i := m - 1; while i > 0 do d2: i := i - 1", flags);
        assert_eq!(found["definitions"][0]["name"], "d2", "{flags}");
    }
}

#[test]
fn an_expression_has_the_fewest_parentheses_and_no_call() {
    let program = "while (((a)) - (b - c) > -(a * b)) x = ((a * b) + c) / f(a + 1) + v[i + 1][0];";
    let computed =
        |node: &str| json(program, "--per-statement --dump-busy")["busy"][node]["gen"].clone();
    assert_eq!(computed("1"), json!(["b - c", "a - (b - c)", "a * b", "-(a * b)"]));
    let second = computed("2");
    assert!(
        second.as_array().unwrap().contains(&json!("a * b + c"))
            && !second.to_string().contains('/'),
        "{second}"
    );
}

#[test]
fn no_dump_of_the_source_view_shows_a_temporary_or_a_jump() {
    let program = "read n; s := 0; for i := 1 to n do if (s + i) * 2 > n and f(i) + 1 > 0 then s := s + (i + 1) * 4 + a[i][n]";
    let flags = "--dump-blocks --dump-reaching --dump-available --dump-live --dump-busy --dump-chains \
        --dump-constants --dump-symbolic --dump-induction --dump-frontiers --dump-loops --explain";
    for flags in [
        flags,
        "--worksheet --dump-live",
        "--emit dot",
        "--emit html",
        "--why s --at 3 --dump-live",
    ] {
        let shown = stdout(program, &format!("--per-statement {flags}"));
        for trace in ["(result ", "goto", "ifFalse", "(s + i) =", "((s + i) * 2)"] {
            assert!(!shown.contains(trace), "{flags} shows {trace}");
        }
    }
}

#[test]
fn a_loop_region_names_its_loop() {
    let program = "while a > 0 do\n  repeat\n    b := b - 1\n  until b < 0\n  a := a - 1\nod";
    for flags in ["--dump-regions", "--dump-regions --per-statement"] {
        let regions = json(program, flags)["regions"].take();
        let named = regions.as_array().unwrap().iter().filter(|region| region["kind"] == "loop");
        let expected =
            json!([{"text": "until b < 0", "line": 4}, {"text": "while a > 0", "line": 1}]);
        assert_eq!(Value::from_iter(named.map(|region| region["source"].clone())), expected);
    }
}

#[test]
fn each_mistake_is_named_at_its_place() {
    for (program, message, place) in [
        (
            "main() {\n  while (a) {\n    x = 1;\n  y = 2;\n}",
            "this `{` opens is never closed",
            ":2:13",
        ),
        (
            "if a then\n  while b do\n    x := 1\nfi;\nwhile c do skip od",
            "this `while` opens is never closed",
            ":2:3",
        ),
        ("while (a > (b + 1) { x = 1; }", "this `(` is never closed", ":1:7"),
        ("if (a) x = 1; y = 2; else z = 3;", "this `else` has no `if`", ":1:22"),
        ("while (a) { x = 1; } }", "closes nothing", ":1:22"),
        (
            "main() {\n  if (a)\n    x = 1;\n    y = 2;\n}",
            "indented as if it were in the `if` of line 2",
            ":4:5",
        ),
        ("while a\n    x = 1\n  y = 2", "indented as if", ":3:3"),
        (
            "main() {\n  if (a)\n    if (b) x = 1;\n  else x = 2;\n}",
            "belongs to the `if` of line 3",
            ":4:3",
        ),
        ("while a do x := ;", "expected a name or a number", ":1:16"),
        ("while (a);", "has no body", ":1:1"),
        ("if (a) break;", "is not inside a loop", ":1:8"),
        ("if (a) x + 1;", "`x + 1` is not a statement", ":1:8"),
        ("if 0 < i < n then skip", "is compared again", ":1:4"),
        ("while n > 0:\n  n = n // 2", "may divide as in Python", ":2:9"),
        ("while a:\n  x, y = y, x", "`x` is not a statement", ":2:3"),
        ("while (a) switch (x) { }", "a `switch` or `case` statement is not supported", ":1:11"),
        ("while (p) p = p->next;", "a field of a record", ":1:16"),
        ("main() { var p; p = alloc 1; while (p) p = 0; }", "the heap is not supported", ":1:21"),
        ("class A { void f() { while (1) { } } }", "a class is not supported", ":1:1"),
        ("for x in xs:\n  print(x)", "a loop over a collection", ":1:7"),
        (
            "procedure p(var x: integer); begin if x > 0 then x := 1 end;",
            "passed by reference",
            ":1:17",
        ),
        (
            "def f():\n  if n: return 1\nn = 2\nprint(f())",
            "uses `n`, which belongs to the main program",
            ":2:6",
        ),
    ] {
        let error = refusal(program, "");
        assert!(error.contains(message) && error.contains(place), "{program}\n{error}");
    }
}

#[test]
fn a_doubtful_indentation_gets_a_note() {
    assert!(
        run("while (a) {\n  x = 1;\ny = 2;\n}", "").stderr.contains("although it is not indented")
    );
    assert!(run("while (a)\n  x = 1;\n  y = 2;", "").stderr.contains("its indentation alone"));
}

#[test]
fn nesting_has_a_limit_and_length_has_none() {
    let nested = |depth| format!("{}x = 1;{}", "while (a) {".repeat(depth), "}".repeat(depth));
    assert_eq!(parse(nested(NESTING - 2)).functions[0].statements().count(), NESTING);
    let signs = format!("while (a) x = {}a;", "- ".repeat(50_000));
    let parentheses = format!("while (a) x = {}a{};", "(a + ".repeat(50_000), ")".repeat(50_000));
    for program in [nested(50_000), "if (a) ".repeat(50_000) + "x = 1;", signs, parentheses] {
        assert!(refusal(program, "").contains("nest more than 256 deep"));
    }
    let arms = "if (a) x = 1; else ".repeat(20_000) + "x = 2;";
    let operands = format!("while (a{}) x = a{};", " && a".repeat(20_000), " + 1".repeat(20_000));
    for (program, statements) in [(arms, 60_001), (operands, 40_002)] {
        assert_eq!(parse(program).functions[0].statements().count(), statements);
    }
}

#[test]
fn three_address_code_is_read_as_that_unless_the_flag_says_otherwise() {
    let program = "x = (a + b) * c; y = a + b;";
    let facts = |flags| json(program, flags)["available"]["2"]["in"].take();
    assert_eq!(
        facts("--per-statement --dump-available --dialect structured"),
        json!(["a + b", "(a + b) * c"])
    );
    assert_eq!(facts("--per-statement --dump-available"), json!(["a + b", "t1 * c"]));
}

#[test]
fn a_loop_is_never_a_heading_a_call_or_a_title_of_three_address_code() {
    let code = "L1: \n ifFalse a goto EXIT \n a = 0 \n goto L1";
    reads_as(code, &["while (a) {\n  a = 0;\n}", "while (a)\n  a = 0", "while(a):\n  a = 0"]);
    reads_as(
        "L1: \n a = 0 \n goto L1",
        &["while true do\n  a = 0\nend", "repeat\n  a = 0\nuntil false"],
    );
    reads_as("function while(a) { \n a = 0 \n }", &[]);
}

#[test]
fn a_generated_exercise_is_structured_and_runs() {
    use Exercise::{Acyclic, Induction, Irreducible, Loop, Nested};
    for kind in [Acyclic, Loop, Nested, Irreducible, Induction] {
        for seed in 0..6 {
            let text = kind.generate_structured(seed);
            assert!(parse(&text).functions[0].is_structured(), "{text}");
            assert_eq!(json(&text, "--dump-loops")["reducible"], kind != Irreducible, "{text}");
            assert_eq!(stdout(&text, "--run").lines().count(), 1, "{text}");
        }
    }
    // A seed keeps its program, so that a class can be marked later.
    let flags = |kind| format!("--generate {kind} --seed 1 --dialect structured");
    let all = ["acyclic", "loop", "nested", "irreducible", "induction"]
        .map(|kind| stdout("", &flags(kind)));
    let kept = snapbox::Data::read_from("tests/programs/structured/generated.txt".as_ref(), None);
    snapbox::assert_data_eq!(all.join("\n"), kept.raw());
}
