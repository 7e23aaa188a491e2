//! Each task, done by the library.

use regionflow::ir::{Condition, Function, Instruction, Program};
use regionflow::passes::Optimizer;
use regionflow::report::{self, Dump, Request, Stage};
use regionflow::syntax::{self, Diagnostic, Source, Syntax};
use regionflow::{Error, translate};
use serde::Serialize;
use serde_json::Value;

use crate::job::{Job, Settings, Task};
use crate::message::Message;
use crate::running::{self, Run};

const MOST_MESSAGES: usize = 50;

#[derive(Default, Serialize)]
pub struct Reply {
    messages: Vec<Message>,
    functions: Vec<String>,
    /// The one of them that the rest is about.
    function: Option<String>,
    /// The three-address code, if the program is structured source.
    lowered: Option<String>,
    /// Why the program cannot be run, or why the passes may delete all of it.
    hints: Hints,
    /// Panes for the viewer.
    html: Option<String>,
    /// A program that was generated or optimised.
    program: Option<String>,
    reason: Option<[String; 2]>,
    run: Option<Run>,
    /// These two are in the command's JSON.
    worksheet: Option<Value>,
    marks: Option<Value>,
    score: Option<String>,
}

/// What to tell the user in two of the tabs, about a program that does not suit them.
#[derive(Default, Serialize)]
struct Hints {
    run: Option<&'static str>,
    optimise: Option<&'static str>,
}

impl Hints {
    fn of(program: &Program) -> Self {
        let has = |wanted: fn(&Instruction) -> bool| {
            let mut statements = program.functions.iter().flat_map(Function::statements);
            statements.any(|(_, statement)| wanted(&statement.instruction))
        };
        let is_only_a_graph = has(|instruction| {
            matches!(
                instruction,
                Instruction::Choose(_) | Instruction::Branch { condition: Condition::Unknown, .. }
            )
        });
        let has_result = has(|instruction| {
            matches!(
                instruction,
                Instruction::Print(_) | Instruction::Return(Some(_)) | Instruction::Store(..)
            ) || instruction.call().is_some()
        });
        Self {
            run: is_only_a_graph.then_some(
                "This program has a jump with no condition, such as `goto B3, B4`. That is enough for an \
                 analysis, but a run cannot choose a way there.",
            ),
            optimise: (!has_result).then_some(
                "This program prints nothing and returns nothing, so the passes may delete all of its \
                 assignments. Add a `print` of the variables that matter.",
            ),
        }
    }
}

impl Reply {
    pub fn refusal(text: String) -> Self {
        Self { messages: vec![Message::new(&Diagnostic::error(text), None)], ..Self::default() }
    }

    fn tell(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>, source: Option<&Source>) {
        let diagnostics = diagnostics.into_iter().take(MOST_MESSAGES);
        self.messages.extend(diagnostics.map(|diagnostic| Message::new(&diagnostic, source)));
    }
}

pub fn carry_out(Job { settings, task }: &Job) -> Reply {
    let mut reply = Reply::default();
    if let Task::Generate { exercise, seed } = task {
        let dialect = settings.read_options().ok().and_then(|options| options.dialect);
        reply.program = Some(match dialect.is_some_and(|dialect| dialect.is_structured()) {
            true => exercise.generate_structured(*seed),
            false => exercise.generate(*seed),
        });
        return reply;
    }
    let source = Source::new("the program", &settings.program);
    let (source, options) = match source.and_then(|source| Ok((source, settings.read_options()?))) {
        Ok(both) => both,
        Err(fault) => {
            reply.tell([fault], None);
            return reply;
        }
    };
    match syntax::read(&source, &options) {
        Err(faults) => reply.tell(faults, Some(&source)),
        Ok(parsed) => {
            let notes = parsed.notes.into_iter().chain(syntax::ill_formed(&parsed.program));
            let outcome = on_program(parsed.program, &source, settings, task, &mut reply);
            reply.tell(outcome.err().map(running::diagnostic), Some(&source));
            reply.tell(notes, Some(&source));
        }
    }
    reply
}

fn on_program(
    program: Program,
    source: &Source,
    settings: &Settings,
    task: &Task,
    reply: &mut Reply,
) -> Result<(), Error> {
    // The chosen function may have been renamed since.
    let chosen = program.function(&settings.function).or(program.function("main"));
    let name = chosen.or(program.functions.first()).map(|function| function.name.clone());
    reply.functions = program.functions.iter().map(|function| function.name.clone()).collect();
    reply.function.clone_from(&name);
    reply.hints = Hints::of(&program);
    if program.functions.iter().any(Function::is_structured) {
        reply.lowered = Some(program.to_string());
    }
    let function = name.as_deref();
    match task {
        Task::Read | Task::Generate { .. } => {}
        Task::Analyse => {
            let request = settings.request(function)?;
            reply.html = Some(report::html_view(&program, source, &request, settings.topic()?)?);
        }
        Task::Why { fact, place } => {
            let mut request = settings.request(function)?;
            request.why = Some((fact.clone(), place.clone()));
            let reason = report::reason(&program, &request)?;
            reply.reason = Some([reason.claim, reason.sentence]);
        }
        Task::Optimise => optimise(program, settings, reply)?,
        Task::Run => {
            let (run, diagnostic) = running::run(program, settings)?;
            reply.run = Some(run);
            reply.tell(diagnostic, Some(source));
        }
        Task::Worksheet => {
            let mut request = settings.exercise(function)?;
            reply.html = Some(report::html_view(&program, source, &request, settings.topic()?)?);
            request.dumps.push(Dump::Worksheet);
            let mut json = Vec::new();
            report::write(&program, &request, &mut json)?;
            reply.worksheet = serde_json::from_slice(&json).ok();
        }
        Task::Mark { answers, hide_answers } => {
            let mut request = settings.exercise(function)?;
            request.hide_answers = *hide_answers;
            let mut json = Vec::new();
            match report::check(&program, &request, &Source::new("the table", answers)?, &mut json)?
            {
                Ok(score) => reply.score = Some(score.to_string()),
                Err(faults) => reply.score = faults.into_iter().next().map(|fault| fault.message),
            }
            reply.marks = serde_json::from_slice(&json).ok();
        }
    }
    Ok(())
}

fn optimise(program: Program, settings: &Settings, reply: &mut Reply) -> Result<(), Error> {
    let syntax = Syntax::text_of(program.language);
    let request = Request::default();
    let mut stages = vec![Stage::new(&program, &request, None, &[])];
    let mut options = settings.pass_options();
    options.remarks = true;
    let mut optimizer = Optimizer::new(program, options);
    for pass in settings.passes()? {
        optimizer.run_and_show(pass, |pass, program, remarks| -> Result<(), Error> {
            stages.push(Stage::new(program, &request, Some(pass), remarks));
            Ok(())
        })?;
    }
    reply.html = Some(report::html_passes(&stages));
    let mut text = Vec::new();
    translate::write(optimizer.program(), syntax, &mut text)?;
    reply.program = Some(String::from_utf8_lossy(&text).into());
    Ok(())
}
