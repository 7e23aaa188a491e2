//! What the page asks for, and what that means to the library.

use regionflow::dataflow::Solver;
use regionflow::passes::{self, Pass};
use regionflow::report::{Dump, Exercise, Format, Request, Topic};
use regionflow::syntax::{Diagnostic, Dialect, ReadOptions, Source};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Job {
    pub settings: Settings,
    pub task: Task,
}

/// All that the page's address holds. An empty text stands for the usual choice.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    pub program: String,
    dialect: String,
    /// A dialect of the user's own.
    rules: String,
    pub function: String,
    topic: String,
    #[serde(with = "SolverName")]
    solver: Solver,
    per_statement: bool,
    statement_numbers: bool,
    entry_definitions: bool,
    tests_are_expressions: bool,
    live_out: String,
    bits: bool,
    passes: String,
    assume_no_overflow: bool,
    pub arguments: String,
    pub variables: String,
    pub input: String,
    pub optimised: bool,
    /// Whether practice asks for the solver's working too.
    working: bool,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Task {
    /// Only reads the program.
    Read,
    Analyse,
    Why {
        fact: String,
        place: String,
    },
    Optimise,
    Run,
    Worksheet,
    Mark {
        answers: String,
        hide_answers: bool,
    },
    Generate {
        #[serde(with = "ExerciseName")]
        exercise: Exercise,
        seed: u64,
    },
}

#[derive(Deserialize)]
#[serde(remote = "Solver", rename_all = "lowercase")]
enum SolverName {
    Regions,
    T1T2,
    Intervals,
    Iterative,
}

#[derive(Deserialize)]
#[serde(remote = "Exercise", rename_all = "lowercase")]
enum ExerciseName {
    Acyclic,
    Loop,
    Nested,
    Irreducible,
    Induction,
}

/// The items of a list that was typed with commas or spaces.
pub fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty())
}

fn unknown(kind: &str, name: &str) -> Diagnostic {
    Diagnostic::error(format!("there is no {kind} `{name}`"))
}

impl Settings {
    pub fn read_options(&self) -> Result<ReadOptions, Diagnostic> {
        let mut options = ReadOptions::default();
        options.dialect = match self.dialect.as_str() {
            "" => None,
            "rules" => {
                let in_rules = |faults: Vec<Diagnostic>| {
                    let faults = Vec::from_iter(faults.iter().map(Diagnostic::to_string));
                    Diagnostic::error(format!("in the dialect's rules, {}", faults.join("; ")))
                };
                Some(Dialect::read(&Source::new("the rules", &self.rules)?).map_err(in_rules)?)
            }
            name => Some(Dialect::named(name).ok_or_else(|| unknown("dialect", name))?),
        };
        Ok(options)
    }

    pub fn topic(&self) -> Result<Topic, Diagnostic> {
        let topic = Topic::all().find(|topic| topic.name() == self.topic);
        topic.ok_or_else(|| unknown("analysis", &self.topic))
    }

    pub fn request(&self, function: Option<&str>) -> Result<Request, Diagnostic> {
        let mut request = Request::default();
        request.function = function.map(String::from);
        request.solver = self.solver;
        request.bits = self.bits;
        request.per_statement = self.per_statement;
        request.conventions.statement_numbers = self.statement_numbers;
        request.conventions.entry_definitions = self.entry_definitions;
        request.conventions.tests_are_expressions = self.tests_are_expressions;
        request.conventions.live_out = words(&self.live_out).map(String::from).collect();
        Ok(self.topic()?.request(&request))
    }

    /// For a worksheet and its marks. Both come as JSON, and the picture follows their names.
    pub fn exercise(&self, function: Option<&str>) -> Result<Request, Diagnostic> {
        let mut request = self.request(function)?;
        request.format = Format::Json;
        if self.working && !request.analyses.is_empty() {
            request.dumps.push(Dump::Transfer);
        }
        Ok(request)
    }

    pub fn passes(&self) -> Result<Vec<Pass>, Diagnostic> {
        if words(&self.passes).next().is_none() {
            return Ok(Pass::PIPELINE.to_vec());
        }
        let named = |name| Pass::named(name).ok_or_else(|| unknown("pass", name));
        words(&self.passes).map(named).collect()
    }

    pub fn pass_options(&self) -> passes::Options {
        let mut options = passes::Options::default();
        options.solver = self.solver;
        options.assume_no_overflow = self.assume_no_overflow;
        options
    }
}
