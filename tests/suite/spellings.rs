//! What course compilers write in and around infix code.

use crate::support::{reads_as, refusal, run, stdout};

#[test]
fn headings() {
    let plain = "function f(a, b) {\nreturn a\n}\nfunction main() {\nx = call f(1, 2)\n}";
    let program = |heading: &str, end: &str| {
        let main = heading.split('\n').next().unwrap().replace("(a, b)", "()").replace('F', "main");
        let main = main.replace("(int a, int b)", "()").replace("(int, int)", "()");
        let [f_end, main_end] = ["f", "main"].map(|name| end.replace('F', name));
        format!("{}\nreturn a\n{f_end}\n{main}\nx = f(1, 2)\n{main_end}", heading.replace('F', "f"))
    };
    for (heading, end) in [
        ("function F(a, b):", "end function"),
        ("func F(a, b):", "endfunc"),
        ("func_begin F\nparam a\nparam b", "func_end F"),
        ("begin_func F\nparam int a\nparam int b", "end_func"),
        ("function begin: F\nparam a\nparam b", "function end: F"),
        ("function F(int, int):\nparam int a\nparam int b", ""),
        ("function F :\nPARAM a\nPARAM b", ""),
        ("Prog F\nformal a, b", "end"),
        ("F proc\npop_param a\npop_param b", "F Endp"),
        ("int F(int a, int b) {", "}"),
        ("def F(a, b) -> int:", "end F"),
        ("F(a, b) {", "}"),
        ("F(a, b)", ""),
        ("=== function F ===\nparam a\nparam b", ""),
    ] {
        reads_as(plain, &[&program(heading, end)]);
    }
    assert!(refusal("func f\nnop\nend if", "").contains("this line ends `if`"));
}

#[test]
fn code_outside_the_functions() {
    assert_eq!(stdout("g = 5\nfunc main\nprint g\nendfunc", "--run"), "5\n");
    assert_eq!(stdout("goto main\nf:\nreturn 2\nmain:\nx = call f\nprint x", "--run"), "2\n");
    assert_eq!(stdout("call main\nhalt\nmain:\nprint 1\nreturn", "--run"), "1\n");
    assert_eq!(stdout("x = 1\nproc p\nprint 2\nendproc\ncall p\nprint x", "--run"), "2\n1\n");
    let shared = run("func f\nprint g\nendfunc\nfunc main\ng = 1\ncall f\nendfunc", "");
    assert!(shared.stderr.contains("this `g` is not the `g` that the function `main` assigns"));
}

#[test]
fn titles_and_trailers_are_skipped_with_a_note() {
    for (before, after) in [
        ("Intermediate code:\n", ""),
        ("--- TAC ---\n", "\n-----------"),
        ("== Código ==\n", ""),
        ("Program Listing\n", "\nCompilation finished without errors."),
        ("; what follows = the code\n", " ; and this is the end"),
        ("REM the sum\n", ""),
        ("", "\n\nSymbol Table:\nx    int    0\ny = 4"),
        ("Symbol table\nx | int\n\nThree address code\n", ""),
        ("", "\nOptimized code:\nx = 3\nprint x"),
        ("", "\nQuadruples:\n(+, 1, 2, x)\n(print, x, _, _)"),
        ("{\n", "\n}"),
        ("```tac\n", "\n```"),
        ("\x1b[1;32m", "\x1b[0m"),
    ] {
        let text = format!("{before}x = 1 + 2\nprint x{after}");
        reads_as("x = 1 + 2\nprint x", &[&text]);
        assert!(run(&text, "").stderr.starts_with("note: "), "{text}");
    }
}

#[test]
fn code_is_never_taken_for_a_title() {
    for line in ["push x", "jump_to target", "Frobnicate x now", "xchg eax ebx", "LOAD x"] {
        for text in ["L\nx = 1\nprint x", "x = 1\nL\nprint x", "x = 1\nprint x\nL"] {
            let message = refusal(text.replace('L', line), "");
            assert!(
                message.contains("is not an operation") && !message.contains("delete"),
                "{message}"
            );
        }
    }
    refusal("x = 1\nCode for the second half:\nprint x", "");
}

#[test]
fn jumps() {
    reads_as(
        "L: ifFalse c goto L",
        &[
            "L: IfZero c Goto L",
            "L\nifnot c goto L",
            "REM L\nif c false goto L",
            "L: jz c, L",
            "Label: L\niffalse c jmp L",
        ],
    );
    reads_as("L: if j goto L", &["L: ifTrue j goto L", "L: (j) IFGOTO L", "L: goto L if j"]);
    reads_as("L130: if a > b goto L130", &["130 IF a > b THEN 130", "130: if a GT b goto 130"]);
    reads_as("L: goto L", &["L: jmp L", "L: JUMP L", "L: br label L"]);
    reads_as("_L1: goto _L1", &[".L1: goto .L1"]);
    reads_as("if c goto end\nnop\nend: print c", &["if c goto end\nnop\nend\nprint c"]);
    reads_as("return 0", &["ret 0"]);
}

#[test]
fn calls_input_and_output() {
    reads_as("x = 1\nparam x\ncall f, 1", &["x = 1\narg x\ncall f", "x = 1\nparm x\ncall f 1"]);
    reads_as("read x", &["in x", "input x", "scan x", "read_int x", "cin >> x"]);
    reads_as("print x", &["out x", "output x", "outln x", "print_int x", "cout << x"]);
    reads_as("print", &["outln"]);
}

#[test]
fn constants() {
    let text = "s = \"h\\\"i\"\nc = 'A'\nn = c + 1\nparam \"%d\"\nparam '\\n'\nreturn \"no\"";
    reads_as(text, &[]);
    let text = "s = \"hi\"\nc = 'A'\nn = c + 0\na[1] = s\nt = a[1]\nprint t, c, n, s == t, s == 1";
    for flags in ["--run", "-O --run"] {
        assert_eq!(stdout(text, flags), "hi A 65 true false\n");
    }
    assert!(refusal("s = \"hi\"", "--emit bril").contains("no strings"));
}

#[test]
fn declarations() {
    reads_as(
        "i = 0",
        &["declare int i\ni = 0", "i : T\ni = 0", "int i = 0", "i: int = 0", "var i: int\ni = 0"],
    );
    reads_as("L: real = 0.5\nprint real", &[]);
}

#[test]
fn names_and_operators() {
    reads_as("x = call _Stack.Push(a.1)", &[]);
    reads_as("x = a + 1", &["x = a Plus 1", "x = a add 1", "x = add a, 1"]);
    reads_as("x = x + 1", &["x++", "x += 1"]);
    reads_as("d2: t1 = m[i]\nd1: x = t1[j]", &["x = m[i, j]", "x = m[i][j]"]);
    assert!(run("p.x = 1\nq = p", "").stderr.contains("not as a field of `p`"));
}

#[test]
fn code_pages() {
    let names = [("сумма", encoding_rs::WINDOWS_1251), ("计数器变量", encoding_rs::GBK)];
    for (name, encoding) in names {
        let text = format!("{name} = 1\n{name} = {name} + 1\nprint {name}\n");
        assert_eq!(stdout(encoding.encode(&text).0, ""), stdout(&text, ""));
    }
}
