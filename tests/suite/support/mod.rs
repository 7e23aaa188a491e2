//! Ways to call the product, and generators of input for it.

pub mod answer_files;
pub mod c_programs;
pub mod flow_graphs;
pub mod procedures;
pub mod programs;
pub mod shapes;
pub mod while_programs;

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use regionflow::analysis::Analysis;
use regionflow::dataflow::Solver;
use regionflow::ir::Program;
use regionflow::passes::{self, Optimizer, Pass};
use regionflow::syntax::{self, Diagnostic, ReadOptions, Source, Syntax};
use regionflow::{interpreter, translate};
use serde_json::Value;

pub const SOLVERS: [Solver; 4] =
    [Solver::Regions, Solver::T1T2, Solver::Intervals, Solver::Iterative];
pub const SOLVER_NAMES: [&str; 4] = ["regions", "t1t2", "intervals", "iterative"];
pub const ANALYSES: [Analysis; 4] =
    [Analysis::Reaching, Analysis::Available, Analysis::Live, Analysis::Busy];
pub const ALL_SETS: &str = "--dump-reaching --dump-available --dump-live --dump-busy";

pub fn parse(text: impl AsRef<[u8]>) -> Program {
    let source = Source::new("test", text).unwrap();
    let parsed = syntax::read(&source, &ReadOptions::default());
    parsed.unwrap_or_else(|errors| panic!("{}\n{}", errors[0], source.text())).program
}

pub fn emit(program: &Program, syntax: Syntax) -> String {
    let mut text = Vec::new();
    translate::write(program, syntax, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// `plain` must be written as the tool writes it, but for white space.
pub fn reads_as(plain: &str, spellings: &[&str]) {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for spelling in spellings.iter().chain([&plain]) {
        assert_eq!(words(&emit(&parse(spelling), Syntax::Tac)), words(plain), "{spelling:?}");
    }
}

pub fn try_to_optimise(program: &Program, passes: &[Pass]) -> Result<Program, Diagnostic> {
    let mut options = passes::Options::default();
    options.remarks = true;
    let mut optimizer = Optimizer::new(program.clone(), options);
    passes.iter().try_for_each(|&pass| optimizer.run(pass).map(drop))?;
    Ok(optimizer.into_program())
}

pub fn optimise(program: &Program, passes: &[Pass]) -> Program {
    try_to_optimise(program, passes).unwrap_or_else(|error| panic!("{error}"))
}

/// What the program prints, and how many instructions it takes.
pub fn execute(
    program: &Program,
    options: &interpreter::Options,
) -> Result<(String, u64), regionflow::Error> {
    let mut printed = Vec::new();
    let profile =
        interpreter::run(program, options, &mut "3 -1 4 1 5 9 2 6".as_bytes(), &mut printed)?;
    Ok((String::from_utf8(printed).unwrap(), profile.total()))
}

pub fn assert_single_assignment(program: &Program) {
    for function in &program.functions {
        let mut assigned =
            BTreeSet::from_iter(function.parameters.iter().map(|&(parameter, _)| parameter));
        for (point, statement) in function.statements() {
            let is_set = function.display(point).to_string().starts_with("set ");
            assert!(
                is_set
                    || statement.instruction.writes().is_none_or(|target| assigned.insert(target)),
                "{function}"
            );
        }
    }
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("tests/programs/{name}")).unwrap()
}

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(flags: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_regionflow"));
    command
        .args(shlex::split(flags).unwrap())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub fn feed(mut command: Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command.spawn().unwrap();
    // The command may have refused before it read everything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome {
        status: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")),
        stdout,
        stderr,
    }
}

/// Runs the command with `input` for its program.
pub fn run(input: impl AsRef<[u8]>, flags: &str) -> Outcome {
    feed(command(flags), input)
}

pub fn stdout(input: impl AsRef<[u8]>, flags: &str) -> String {
    let outcome = run(input, flags);
    assert_eq!(outcome.status, 0, "{flags}: {}", outcome.stderr);
    outcome.stdout
}

/// The message with which the command refuses `input`.
pub fn refusal(input: impl AsRef<[u8]>, flags: &str) -> String {
    let outcome = run(input, flags);
    assert_eq!(outcome.status, 1, "{flags}: {}", outcome.stdout);
    outcome.stderr
}

/// The JSON of each function.
pub fn functions(input: impl AsRef<[u8]>, flags: &str) -> Vec<Value> {
    let mut json: Value =
        serde_json::from_str(&stdout(input, &format!("--format json {flags}"))).unwrap();
    serde_json::from_value(json["functions"].take()).unwrap()
}

/// The JSON of the first function.
pub fn json(input: impl AsRef<[u8]>, flags: &str) -> Value {
    functions(input, flags).swap_remove(0)
}

/// A JSON list of strings.
pub fn names(list: &Value) -> BTreeSet<String> {
    list.as_array().unwrap().iter().map(|name| name.as_str().unwrap().into()).collect()
}

/// How many rounds a random test makes, unless `REGIONFLOW_SEEDS` says otherwise.
pub fn rounds(usual: usize) -> usize {
    std::env::var("REGIONFLOW_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// Checks what `program` prints for `arguments` as it is, after `passes`, and after `-O`; and in
/// Bril too, if it can be written in that. Returns its text after `passes`.
pub fn prints(program: &str, passes: &str, arguments: &str, expected: &str) -> String {
    let in_bril = run(program, "--emit bril");
    let texts = [program].into_iter().chain((in_bril.status == 0).then_some(&*in_bril.stdout));
    for text in texts {
        for flags in [String::new(), format!("--passes {passes}"), "-O".into()] {
            let printed = stdout(text, &format!("{flags} --run --max-steps 100000 -- {arguments}"));
            assert_eq!(printed.trim_end(), expected, "{flags} on\n{text}");
        }
    }
    stdout(program, &format!("--passes {passes} --emit tac"))
}

pub fn count(text: &str, word: &str) -> usize {
    text.matches(word).count()
}
