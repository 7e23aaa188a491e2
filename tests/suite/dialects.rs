//! Each course's code is detected and means what its course says, and so does a file of rules.

use std::fs;

use crate::support::{functions, reads_as, refusal, run, sample, stdout};

/// Each sample prints 32. With it are its dialect, and how many blocks each function has.
pub const SAMPLES: [(&str, &str, &[usize]); 8] = [
    ("labels.txt", "core", &[4, 1]),
    ("headings.txt", "core", &[4, 1]),
    ("nanjing.ir", "nanjing", &[4, 1]),
    ("decaf.tac", "decaf", &[4, 1]),
    ("tiger.ir", "tiger", &[4, 1]),
    ("iloc.i", "iloc", &[4]),
    ("tuples.txt", "quadruples", &[5]),
    ("columns.txt", "quadruples", &[4]),
];

#[test]
fn samples_are_detected_run_and_read_back() {
    for (name, dialect, blocks) in SAMPLES {
        let text = sample(&format!("dialects/{name}"));
        let named = run(&text, "").stderr.contains(&format!("--dialect {dialect}"));
        assert_eq!(named, dialect != "core", "{name}");
        assert_eq!(run(&text, "--dialect core").status, i32::from(named), "{name}");
        assert_eq!(stdout(&text, &format!("--dialect {dialect} --run")), "32\n");
        for text in [stdout(&text, "--emit tac"), text] {
            let count = |function: &serde_json::Value| function["blocks"].as_array().unwrap().len();
            assert_eq!(
                Vec::from_iter(functions(&text, "--dump-reaching").iter().map(count)),
                blocks
            );
            for text in [stdout(&text, "-O --emit tac"), text] {
                assert_eq!(stdout(&text, "--run"), "32\n", "{text}");
            }
        }
    }
}

#[test]
fn definitions_keep_the_numbers_and_lines_of_their_rows() {
    let function = &functions(sample("dialects/iloc.i"), "--dump-reaching")[0];
    let definitions = function["definitions"].as_array().unwrap();
    let sixth = definitions.iter().find(|it| it["name"] == "d6").unwrap();
    assert_eq!((&sixth["variable"], &sixth["line"]), (&"r5".into(), &9.into()));
}

#[test]
fn fields_of_quadruples() {
    reads_as(
        "x = 5\ny = x - -1\nz = -y",
        &[
            "(=, 5, _, x)\n(-, x, -1, y)\n(-, y, _, z)",
            "(:=,5,,x)\n(-,x,-1,y)\n(uminus,y,,z)",
            "[0] (=, 5, -, x)\n[1] (-, x, -1, y)\n[2] (@, y, -, z)",
            "1- (=, 5, , x)\n2- (-, x, -1, y)\n3- (neg, y, , z)",
            "0: =\t5\tNULL\tx\n1: -\tx\t-1\ty\n2: -\ty\tNULL\tz",
            "op  arg1  arg2  result\n=   5           x\n-   x     -1    y\n-   y           z",
            "| No | Op | Arg 1 | Arg 2 | Result |\n|---|---|---|---|---|\n\
             | 1 | = | 5 | | x |\n| 2 | - | x | -1 | y |\n| 3 | - | y | | z |",
            "('=', '5', None, 'x')\n('-', 'x', '-1', 'y')\n('-', 'y', '', 'z')",
            "ASSIGN, 5, --, x\nSUB, x, -1, y\nNEG, y, --, z",
            "MOV x, 5\nSUB y, x, -1\nNEG z, y",
        ],
    );
}

#[test]
fn jumps_of_quadruples() {
    reads_as(
        "L1: x = x + 1\nif x < 9 goto L1\ngoto EXIT",
        &[
            "1 (+, x, 1, x)\n2 (j<, x, 9, 1)\n3 (j, , , 4)",
            "(+, x, 1, x)\n(j<, x, 9, 1)\n(j, , , 77)",
            "1: +, x, 1, x\n2: <, x, 9, 1\n3: jump, _, _, 4",
            "1 (+, x, 1, x)\n2 (BL, 1, x, 9)\n3 (BR, 4, , )",
            "Label _ _ L1\n+ x 1 x\nj< x 9 L1\ngoto _ _ L2\nLabel _ _ L2",
        ],
    );
    reads_as(
        "L1: x = 0\nif x == 1 goto L1\nif x != 2 goto L1\nif x goto L1\nifFalse x goto L1",
        &["(=, 0, _, x)\n(j=, x, 1, 1)\n(j#, x, 2, 1)\n(jnz, x, , 1)\n(ifFalse, x, _, 1)"],
    );
    assert!(refusal("(label, _, _, L)\n(+, a, 1, a)\n(<, a, b, L)", "").contains("is a label"));
}

#[test]
fn functions_of_quadruples() {
    let text = "1: begin_block, main, _, _\n2: :=, 7, _, a\n3: par, a, CV, _\n4: par, t, RET, _\n\
        5: call, f, _, _\n6: out, t, _, _\n7: end_block, main, _, _";
    reads_as("a = 7\nparam a\nt = call f, 1\nprint t", &[text]);
}

#[test]
fn where_the_result_goes_is_not_guessed() {
    let text = "ADD a b c\nMUL c d e";
    let message = refusal(text, "");
    assert!(message.contains("--dialect quadruples") && message.contains("--dialect result-first"));
    assert!(stdout(text, "--dialect quadruples --emit tac").contains("c = a + b"));
    assert!(stdout(text, "--dialect result-first --emit tac").contains("a = b + c"));
    reads_as("a = b + c", &["op result arg1 arg2\n+ a b c", "(+, b, c, a)"]);
}

#[test]
fn the_order_of_arguments() {
    let text = |argument: &str, x: &str| {
        format!(
            "FUNCTION f :\nPARAM a\nPARAM b\nt := a - b\nRETURN t\nFUNCTION main :\nREAD x\n\
             ARG {argument}\nARG {x}\nt := CALL f\nWRITE t"
        )
    };
    let known = text("#1", "#10").replace("READ x\n", "");
    assert_eq!(stdout(&known, "--run"), "9\n");
    assert_eq!(stdout(stdout(&known, "--emit bril"), "--run"), "9\n");
    let message = refusal(text("x", "y"), "");
    assert!(message.contains("--dialect core") && message.contains("--dialect nanjing"));
    // The kinds of the arguments go to the right parameters too.
    let mixed =
        "f(a, b):\nx = a * 0\ny = b * 0\nprint x, y\nmain():\npushparam 1\npushparam 1.5\ncall f";
    assert_eq!(stdout(mixed, "-O --run"), "0.0 0\n");
}

#[test]
fn a_call_takes_only_the_arguments_that_its_function_has() {
    let text = "FUNCTION g :\nPARAM a\nRETURN a\nFUNCTION f :\nPARAM a\nPARAM b\nt := a - b\nRETURN t\n\
        FUNCTION main :\nARG #1\nARG #10\nt := CALL g\nARG t\nt := CALL f\nWRITE t";
    assert_eq!(stdout(text, "--run"), "9\n");
}

#[test]
fn routines_of_decaf_and_tiger() {
    let decaf = "main:\nBeginFunc 8;\nn = 8;\nPushParam n;\np = LCall _Alloc;\nPopParams 4;\n\
        *(p + -4) = n;\ns = \"n: \";\nPushParam s;\nLCall _PrintString;\nv = *(p + -4);\n\
        PushParam v;\nLCall _PrintInt;\nLCall _Halt;\nPushParam v;\nLCall _PrintInt;\nEndFunc;";
    let tiger = "void show(int[3] B):\nint-list: x\nfloat-list: f\narray_load, x, B, 2\n\
        call, puti, x\ncall, putc, 32\nassign, f, 2.\ndiv, f, 1., f\ncall, putf, f\nreturn:\n\
        void main():\nint-list: A[3]\nassign, A, 3, 7\ncall, show, A";
    for (text, printed) in [(decaf, "n: 8\n"), (tiger, "7 0.5\n")] {
        assert_eq!(stdout(text, "--run"), printed);
        assert_eq!(stdout(stdout(text, "-O --emit tac"), "--run"), printed);
    }
}

#[test]
fn an_indirect_call_reads_its_pointer() {
    let stanford = "main:\nBeginFunc 4;\nt = *(v + 4);\nPushParam v;\nACall t;\nEndFunc;";
    let tsinghua = "VTABLE<A+>:\n NULL\n \"A\"\n FUNCTION<A+.f>\nFUNCTION<A+.f>:\n return\n\
        main:\n t = *(v + 4)\n parm v\n call t\n call FUNCTION<A+.f>";
    for text in [stanford, tsinghua] {
        let optimised = stdout(text, "-O --emit tac");
        assert!(optimised.contains("t = v[4]") && optimised.contains("param t"), "{optimised}");
        assert_eq!(run(optimised, "").status, 0);
    }
}

#[test]
fn operations_of_iloc() {
    let text = "loadI 7 => r1\nrsubI r1, 10 => r2\nlshiftI r2, 2 => r3\nstore r3 => r1\n\
        loadI 3 => r4\nstoreAO r2 => r1, r4\nload r1 => r5\ncomp r5, r2 => cc\n\
        cbr_GT cc -> L1, L2\nL1: write r5\noutput 10\nhalt\nL2: write r1";
    assert_eq!(stdout(text, "--run"), "12\n3\n");
    assert!(refusal("loadI 1 => r1\nadd r1 => r2", "").contains("do not fit `add` in ILOC"));
}

#[test]
fn a_course_s_own_rules() {
    let flags = "--dialect tests/programs/dialects/course.dialect --run";
    assert_eq!(stdout(sample("dialects/course.txt"), flags), "32 0\n");
    let manual = fs::read_to_string("docs/dialects.md").unwrap();
    assert!(manual.contains(&sample("dialects/course.dialect")));
}

fn with_rules(rules: &str, program: &str) -> crate::support::Outcome {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rules");
    fs::write(&path, rules).unwrap();
    run(
        program,
        &format!("--dialect {} --emit tac", shlex::try_quote(path.to_str().unwrap()).unwrap()),
    )
}

#[test]
fn a_fault_in_the_rules_has_its_position() {
    for (rules, place, message) in [
        ("\ninc {x}", "rules:2:1", "no `=>`"),
        ("inc {x} => {y} = 1", "rules:1:12", "no hole `y`"),
        ("inc {x:nmae} => nop", "rules:1:5", "did you mean `name`"),
        ("inc {x} {x} => nop", "rules:1:9", "this hole already"),
        ("inc {x => nop", "rules:1:5", "a hole is written"),
        ("inc {x} => {x} = = 1", "rules:1:18", "expected a variable"),
        ("%row", "rules:1:2", "did you mean `rows`"),
        (&format!("a => {}", "nop; ".repeat(30)), "rules:1:6", "limit of 48"),
    ] {
        let outcome = with_rules(rules, "nop");
        assert_eq!(outcome.status, 1);
        assert!(
            outcome.stderr.contains(place) && outcome.stderr.contains(message),
            "{}",
            outcome.stderr
        );
    }
    assert!(refusal("nop", "--dialect tigre").contains("the built-in dialects are core, nanjing"));
}

#[test]
fn rules_neither_loop_nor_blow_up() {
    let outcome = with_rules("%replace a => a + a\nprint {x...} => print {x}, {x}", "print a");
    assert_eq!(outcome.stdout.matches('+').count(), 2);
    let outcome = with_rules(&format!("a => {}", "nop; ".repeat(20)), &"a\n".repeat(1000));
    assert!(outcome.stderr.contains("more statements than the file has characters"));
}
