//! The command line, and what it asks of the library.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum, ValueHint};
use regionflow::analysis::PhiPlacement;
use regionflow::dataflow::Solver;
use regionflow::interpreter::{self, parse_value};
use regionflow::ir::Value;
use regionflow::passes::{self, Pass};
use regionflow::report::{Dump, Exercise, Format, Request, Visibility};
use regionflow::translate;

use super::topics::Chosen;

const EXAMPLES: &str = "\
A program, loop.tac:          Answers to it, answers.txt:
      i = 0                     gen[B2] = {d2}
  L:  i = i + 1                 IN[B2] = {d1, d2}
      if i < 10 goto L          OUT[B2] = 01
      print i

Examples:
  regionflow loop.tac --dump-reaching            gen, kill, IN and OUT of each block
  regionflow loop.tac --dump-live --explain      the worked solution
  regionflow loop.tac --why d1 --at B3           the reason for one fact
  regionflow loop.tac --check answers.txt        mark sets that were worked by hand
  regionflow loop.tac --emit html -o loop.html   a report to step through
  regionflow loop.tac -O --remarks --emit tac    optimise, and say why
  regionflow gcd.bril --run --profile -- 4 20    run, and count instructions

Exit status: 0 for success; 1 for a faulty program, a run-time error or a wrong answer;
2 for a wrong command line.";

/// Region-based data-flow analysis and loop optimisation for three-address code and Bril.
///
/// With no flag, regionflow checks the program and prints its basic blocks. Flags can be combined. The
/// passes run first, so a --dump flag shows the program as they leave it.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100, args_override_self = true)]
pub struct Flags {
    /// The file of the program. If it is `-` or left out, the program is read from standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Show or change only this function
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// Read the program in a built-in dialect, or by a file of rules. The default is to detect the dialect
    ///
    /// Built in: core, nanjing, decaf, tiger, iloc, quadruples, result-first, load-store,
    /// decaf-parentheses, tiger-label-last, tiger-result-last and mixed-order; also structured, for
    /// programs with `while` and `if`
    #[arg(long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
    pub dialect: Option<PathBuf>,
    /// Write a file of rules to fill in, for the lines of the program that cannot be read
    #[arg(long, conflicts_with_all = ["generate", "emit", "run", "check"])]
    pub suggest_dialect: bool,
    /// Count the statements from N, if the jumps use numbers and the lines have none
    #[arg(long, value_name = "N")]
    pub number_from: Option<u64>,
    /// Print the completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,

    #[command(flatten, next_help_heading = "Analyses")]
    analyses: Analyses,
    #[command(flatten, next_help_heading = "Structure")]
    structure: Structure,
    #[command(flatten, next_help_heading = "How the question is posed")]
    posing: Posing,
    #[command(flatten, next_help_heading = "Teaching")]
    pub teaching: Teaching,
    #[command(flatten, next_help_heading = "Transformations")]
    pub transform: Transform,
    #[command(flatten, next_help_heading = "Output")]
    pub output: Output,
    #[command(flatten, next_help_heading = "Running")]
    pub running: Running,
}

#[derive(Args)]
struct Analyses {
    #[command(flatten)]
    topics: Chosen<false>,
    /// Choose which φ-functions --dump-ssa places
    #[arg(long, value_name = "FORM", default_value = "minimal", value_parser = choice(&PLACEMENTS))]
    ssa: PhiPlacement,
    /// Make --dump-interference allocate this many registers, and say what is spilled
    #[arg(long, value_name = "K")]
    registers: Option<usize>,
    /// Follow facts about global variables into the functions that are called, and back out
    #[arg(long)]
    interprocedural: bool,
    /// Show the sets after each pass of the iterative solver
    #[arg(long)]
    dump_iterations: bool,
    /// Show the transfer functions of each region, and then the IN set of each region
    #[arg(long)]
    dump_transfer: bool,
    /// Choose the method of solving. All methods give the same sets
    #[arg(long, default_value = "regions", value_parser = choice(&SOLVERS))]
    solver: Solver,
    /// Show only the total size of the IN sets, and not the sets themselves
    #[arg(long)]
    summary: bool,
}

#[derive(Args)]
struct Structure {
    #[command(flatten)]
    topics: Chosen<true>,
    /// Draw each split, and each region as it becomes one node. In text, show the regions
    #[arg(long)]
    dump_reduction: bool,
}

#[derive(Args)]
struct Posing {
    /// Make each statement a node of the flow graph, and call it by its number
    #[arg(long)]
    per_statement: bool,
    /// Follow another book, where it differs from the Dragon Book
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    convention: Vec<Convention>,
    /// Treat these variables as live at EXIT, in the analysis and in the passes
    #[arg(long, value_name = "VARIABLES", value_delimiter = ',')]
    live_out: Vec<String>,
    /// Put these facts first in a bit vector, for --bits and for answers
    #[arg(long, value_name = "FACTS", allow_hyphen_values = true)]
    bit_order: Option<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Convention {
    /// The definition in statement 3 is d3
    StatementNumbers,
    /// Each variable has a dummy definition (x,?) at ENTRY
    EntryDefinitions,
    /// The comparison in a conditional jump is an expression
    TestsAreExpressions,
}

#[derive(Args)]
pub struct Teaching {
    /// Show the worked solution for the --dump flags. The default is reaching definitions
    #[arg(long)]
    explain: bool,
    /// Say why a definition, expression or variable is in the set at a place, or is not
    #[arg(long, value_name = "FACT", requires = "at", allow_hyphen_values = true)]
    why: Option<String>,
    /// The place that --why is about: B2, OUT[B2], EXIT, d4, "line 5" or "after statement 3"
    #[arg(long, value_name = "PLACE", requires = "why")]
    at: Option<String>,
    /// Mark a file or a folder of answers. A --dump flag says which analysis they are for
    #[arg(long, value_name = "ANSWERS", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["worksheet", "why", "explain"])]
    #[arg(required_if_eq("format", "gradescope"))]
    pub check: Vec<PathBuf>,
    /// Count a missing answer as wrong, and mark only the questions of the --dump flags
    #[arg(long, requires = "check")]
    require_all: bool,
    /// Give marks and hints, without the right answers
    #[arg(long, requires = "check")]
    hide_answers: bool,
    /// Choose when Gradescope shows the marks to a student
    #[arg(long, value_name = "WHEN", requires = "check", value_parser = choice(&VISIBILITIES))]
    visibility: Option<Visibility>,
    /// Make up a program, and use it in place of a file. With no other flag, print it
    ///
    /// With `--dialect structured`, the program has `while` and `if`
    #[arg(long, value_name = "KIND", value_parser = choice(&EXERCISES), conflicts_with = "file")]
    pub generate: Option<Exercise>,
    /// The seed for --generate, such as a student's number. A seed always gives the same program
    #[arg(long, value_name = "N", default_value = "0", requires = "generate")]
    pub seed: u64,
    /// Print a blank form with the questions of the --dump flags, for --check to mark
    #[arg(long, conflicts_with_all = ["why", "explain"])]
    worksheet: bool,
}

#[derive(Args)]
pub struct Transform {
    /// Run these passes, or phases of -O, in this order
    #[arg(long, value_name = "PASSES", value_delimiter = ',', value_parser = pass_names(&[Pass::ALL, Pass::PIPELINE].concat()))]
    passes: Vec<Pass>,
    /// Optimise the program, after any --passes
    #[arg(short = 'O')]
    optimise: bool,
    /// Leave these passes out of -O, to see what they contribute
    #[arg(
        long,
        value_name = "PASSES",
        value_delimiter = ',',
        value_parser = pass_names(Pass::ALL),
        hide_possible_values = true,
        requires = "optimise"
    )]
    without: Vec<Pass>,
    /// Let iv-elim and closed-form assume that the counters of loops do not overflow
    #[arg(long)]
    assume_no_overflow: bool,
    /// Do not assume that `read`, arguments and free variables give integers
    #[arg(long)]
    non_integer_inputs: bool,
    /// Say what each pass changed or left unchanged, and why
    #[arg(long)]
    pub remarks: bool,
    /// Print the program to standard error after each pass
    #[arg(long)]
    pub print_after_each: bool,
}

#[derive(Args)]
pub struct Output {
    /// Choose the format of the results
    #[arg(long, default_value = "text", value_parser = choice(&FORMATS))]
    pub format: Format,
    /// Show sets as bit vectors
    #[arg(long)]
    bits: bool,
    /// Leave out the preamble of LaTeX and TikZ, for \input in another document
    #[arg(long)]
    fragment: bool,
    /// Write the program, a picture or a report
    #[arg(long, value_name = "WHAT")]
    pub emit: Option<Emit>,
    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Running {
    /// Run `main`
    #[arg(long)]
    pub run: bool,
    /// Give a first value to a variable that the program does not assign
    #[arg(long, value_name = "NAME=VALUE", requires = "run", value_parser = setting)]
    pub set: Vec<(String, Value)>,
    /// Count the instructions that ran
    #[arg(long, requires = "run")]
    pub profile: bool,
    /// Stop with an error after this many statements
    #[arg(long, value_name = "N", requires = "run")]
    max_steps: Option<u64>,
    /// The arguments of `main`
    #[arg(last = true, value_name = "ARGS", requires = "run")]
    arguments: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Emit {
    Tac,
    Bril,
    BrilJson,
    Dot,
    Svg,
    Tikz,
    Html,
}

impl Emit {
    /// Whether it shows the dumps itself.
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Dot | Self::Svg | Self::Tikz | Self::Html)
    }
}

const SOLVERS: [(&str, Solver); 4] = [
    ("regions", Solver::Regions),
    ("t1t2", Solver::T1T2),
    ("intervals", Solver::Intervals),
    ("iterative", Solver::Iterative),
];
const PLACEMENTS: [(&str, PhiPlacement); 3] = [
    (PhiPlacement::Minimal.name(), PhiPlacement::Minimal),
    (PhiPlacement::SemiPruned.name(), PhiPlacement::SemiPruned),
    (PhiPlacement::Pruned.name(), PhiPlacement::Pruned),
];
const FORMATS: [(&str, Format); 6] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("markdown", Format::Markdown),
    ("latex", Format::Latex),
    ("csv", Format::Csv),
    ("gradescope", Format::Gradescope),
];
const VISIBILITIES: [(&str, Visibility); 4] = [
    ("hidden", Visibility::Hidden),
    ("after_due_date", Visibility::AfterDueDate),
    ("after_published", Visibility::AfterPublished),
    ("visible", Visibility::Visible),
];
const EXERCISES: [(&str, Exercise); 5] = [
    ("acyclic", Exercise::Acyclic),
    ("loop", Exercise::Loop),
    ("nested", Exercise::Nested),
    ("irreducible", Exercise::Irreducible),
    ("induction", Exercise::Induction),
];

/// The library's enums do not depend on clap, so they are parsed from tables.
fn choice<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let find =
        move |name: String| table.iter().find(|it| it.0 == name).map(|it| it.1).ok_or("unknown");
    PossibleValuesParser::new(table.iter().map(|it| it.0)).try_map(find)
}

fn pass_names(passes: &[Pass]) -> impl TypedValueParser<Value = Pass> + use<> {
    let names = passes.iter().map(|pass| PossibleValue::new(pass.name()).help(pass.summary()));
    PossibleValuesParser::new(names).try_map(|name| Pass::named(&name).ok_or("unknown"))
}

fn setting(text: &str) -> Result<(String, Value), &'static str> {
    let (name, value) = text
        .split_once('=')
        .filter(|it| !it.0.trim().is_empty())
        .ok_or("write it as NAME=VALUE")?;
    Ok((
        name.trim().into(),
        parse_value(value.trim()).ok_or("the value must be a number, true or false")?,
    ))
}

/// The comma of `(x,?)` sets nothing apart.
fn facts(list: &str) -> Vec<String> {
    let mut is_inside = false;
    let is_cut = |c| {
        is_inside = c == '(' || is_inside && c != ')';
        c == ',' && !is_inside
    };
    list.split(is_cut).map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

fn chosen<T>(options: impl IntoIterator<Item = (bool, T)>) -> Vec<T> {
    options.into_iter().filter(|it| it.0).map(|it| it.1).collect()
}

impl Flags {
    pub fn request(&self) -> Request {
        let (analyses, structure, teaching) = (&self.analyses, &self.structure, &self.teaching);
        let moves_code = self.transform.passes.iter().any(|pass| pass.name() == "pre");
        let is_drawn = self.output.emit.is_some_and(Emit::is_picture);
        let mut request = Request::default();
        request.dumps = chosen([
            (structure.dump_reduction && !is_drawn, Dump::Regions),
            (structure.dump_reduction, Dump::Reduction),
            (analyses.dump_transfer, Dump::Transfer),
            (analyses.dump_iterations, Dump::Iterations),
            (teaching.explain && moves_code, Dump::Motion),
            (teaching.explain, Dump::Explanation),
            (teaching.worksheet, Dump::Worksheet),
        ]);
        analyses
            .topics
            .0
            .iter()
            .chain(&structure.topics.0)
            .for_each(|topic| topic.add_to(&mut request));
        request.function = self.function_name();
        request.why = teaching.why.clone().zip(teaching.at.clone());
        (request.solver, request.summary) = (analyses.solver, analyses.summary);
        (request.format, request.bits) = (self.output.format, self.output.bits);
        request.fragment = self.output.fragment;
        request.interprocedural = analyses.interprocedural;
        (request.ssa, request.registers) = (analyses.ssa, analyses.registers);
        request.require_all = teaching.require_all;
        request.hide_answers = teaching.hide_answers;
        request.visibility = teaching.visibility;
        let kind = EXERCISES.iter().find(|&&(_, kind)| Some(kind) == teaching.generate);
        request.exercise = kind.map(|(name, _)| format!("{name}, seed {}", teaching.seed));

        let Posing { per_statement, convention, bit_order, .. } = &self.posing;
        request.per_statement = *per_statement;
        request.bit_order = bit_order.as_deref().map_or(Vec::new(), facts);
        let conventions = &mut request.conventions;
        conventions.statement_numbers = convention.contains(&Convention::StatementNumbers);
        conventions.entry_definitions = convention.contains(&Convention::EntryDefinitions);
        conventions.tests_are_expressions = convention.contains(&Convention::TestsAreExpressions);
        conventions.live_out = self.live_out();
        request
    }

    fn live_out(&self) -> Vec<String> {
        let names = self.posing.live_out.iter().map(|name| name.trim());
        names.filter(|name| !name.is_empty()).map(String::from).collect()
    }

    fn function_name(&self) -> Option<String> {
        self.function.as_ref().map(|name| name.strip_prefix('@').unwrap_or(name).into())
    }

    pub fn passes(&self) -> Vec<Pass> {
        [&self.transform.passes[..], if self.transform.optimise { Pass::PIPELINE } else { &[] }]
            .concat()
    }

    pub fn pass_options(&self) -> passes::Options {
        let Running { set, arguments, .. } = &self.running;
        let mut inputs =
            set.iter().map(|it| it.1).chain(arguments.iter().filter_map(|it| parse_value(it)));
        let mut options = passes::Options::default();
        options.solver = self.analyses.solver;
        options.assume_no_overflow = self.transform.assume_no_overflow;
        options.non_integer_inputs =
            self.transform.non_integer_inputs || inputs.any(|it| !matches!(it, Value::Int(_)));
        options.remarks = self.transform.remarks || self.output.emit == Some(Emit::Html);
        options.live_out = self.live_out();
        options.without = self.transform.without.iter().map(|pass| pass.name().into()).collect();
        options.function = self.function_name();
        options
    }

    pub fn translation(&self) -> translate::Options {
        let mut options = translate::Options::default();
        options.function = self.function_name();
        options.non_integer_inputs = self.transform.non_integer_inputs;
        options
    }

    pub fn run_options(&self) -> interpreter::Options {
        let mut options = interpreter::Options::default();
        options.arguments.clone_from(&self.running.arguments);
        options.variables.clone_from(&self.running.set);
        options.max_steps = self.running.max_steps;
        options
    }
}
