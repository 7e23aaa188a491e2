//! Flags, files and exit status: read, transform, then report, emit and run.

mod files;
mod flags;
mod input;
mod messages;
mod topics;

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use files::Destination;
use flags::{Emit, Flags};
use messages::{escaped, is_styled, say, tell};
use regionflow::dataflow::Solver;
use regionflow::ir::{Language, Program};
use regionflow::passes::Optimizer;
use regionflow::report::{self, Dump, Format, Purpose, Request, Score, Stage, Visibility};
use regionflow::syntax::{self, Diagnostic, Source, Syntax};
use regionflow::{Error, interpreter, translate};

pub fn main() -> ExitCode {
    let flags = Flags::parse();
    let mut source = None;
    match run(&flags, &mut source) {
        Ok(true) => return ExitCode::SUCCESS,
        Ok(false) => {}
        Err(error) if is_broken_pipe(&error) => return ExitCode::SUCCESS,
        Err(Error::Program(error)) => tell(source.as_ref(), [error]),
        Err(error) => tell(None, [Diagnostic::error(format!("cannot write the result: {error}"))]),
    }
    ExitCode::FAILURE
}

fn is_broken_pipe(error: &Error) -> bool {
    matches!(error, Error::Output(error) if error.kind() == ErrorKind::BrokenPipe)
}

/// Returns whether all went well; if not, the reason has been told.
fn run(flags: &Flags, source: &mut Option<Source>) -> Result<bool, Error> {
    if let Some(shell) = flags.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Flags::command(), "regionflow", &mut script);
        return Ok(io::stdout().write_all(&script).map(|()| true)?);
    }
    let has_program =
        files::named(flags.file.as_deref()).is_some() || flags.teaching.generate.is_some();
    if !has_program && io::stdin().is_terminal() {
        say("Reading a program from the keyboard, up to the end of input. See --help for more.\n");
    }
    if flags.suggest_dialect {
        let Some(rules) = input::suggested_dialect(flags) else { return Ok(false) };
        let mut out = Destination::open(files::named(flags.output.output.as_deref()))?;
        out.write_all(rules.as_bytes())?;
        out.commit()?;
        return Ok(true);
    }
    let Some((text, parsed)) = input::program(flags) else { return Ok(false) };
    let source = &*source.insert(text);
    tell(Some(source), first_of_each_kind(parsed.notes));
    tell(Some(source), idle_settings(flags, &parsed.program));

    let mut request = flags.request();
    request.functions(&parsed.program)?;
    let (program, stages) = transform(flags, &mut request, parsed.program)?;
    let outcome = Outputs { flags, source, program: &program, stages, request }.deliver();
    // The process is about to end, and freeing a large program piece by piece takes a while.
    std::mem::forget(program);
    outcome
}

/// A file of many functions may have the same note for each, which must not crowd out the others.
fn first_of_each_kind(notes: Vec<Diagnostic>) -> impl Iterator<Item = Diagnostic> {
    const SHOWN: usize = 8;
    let mut counts = std::collections::HashMap::<String, usize>::new();
    notes.into_iter().filter(move |note| {
        let count = counts.entry(note.message.chars().take(20).collect()).or_default();
        *count += 1;
        *count <= SHOWN
    })
}

fn idle_settings(flags: &Flags, program: &Program) -> impl Iterator<Item = Diagnostic> {
    let is_used = |name: &str| program.functions.iter().any(|it| it.variables.get(name).is_some());
    let idle = flags.running.set.iter().filter(move |it| !is_used(&it.0));
    idle.map(|(name, _)| {
        Diagnostic::note(format!("--set names `{name}`, but the program has no such variable"))
    })
}

/// Warns an instructor who is about to give the answers away, or whose flag would be ignored.
fn visibility_note(request: &Request) -> Option<Diagnostic> {
    let is_shown_at_once = request.visibility.is_none_or(|when| when == Visibility::Visible);
    let message = match request.format {
        Format::Gradescope if is_shown_at_once && !request.hide_answers => {
            "Gradescope will show students the right answers as soon as they submit; \
             `--hide-answers` or `--visibility after_published` prevents that"
        }
        Format::Gradescope => return None,
        _ => {
            request.visibility.map(|_| "--visibility has no effect without --format gradescope")?
        }
    };
    Some(Diagnostic::note(message))
}

fn transform(
    flags: &Flags,
    request: &mut Request,
    program: Program,
) -> Result<(Program, Vec<Stage>), Error> {
    let (passes, keeps_stages) = (flags.passes(), flags.output.emit == Some(Emit::Html));
    if passes.is_empty() {
        return Ok((program, Vec::new()));
    }
    if program.language != Language::Bril && passes.iter().any(|pass| pass.name() == "to-ssa") {
        let message =
            "the pass to-ssa changes only Bril; --dump-ssa shows the SSA form of any program";
        tell(None, [Diagnostic::note(message)]);
    }
    let mut stages = Vec::from_iter(keeps_stages.then(|| Stage::new(&program, request, None, &[])));
    let syntax = Syntax::text_of(program.language);
    let mut optimizer = Optimizer::new(program, flags.pass_options());
    for pass in passes {
        if pass.name() == "pre" && request.dumps.contains(&Dump::Motion) {
            request.before_motion.get_or_insert_with(|| optimizer.program().clone().into());
        }
        optimizer.run_and_show(pass, |pass, program, remarks| -> Result<(), Error> {
            if flags.transform.remarks {
                say(remarks.iter().map(|remark| format!("{remark}\n")).collect::<String>());
            }
            if flags.transform.print_after_each {
                let mut text = format!("# after {}\n", pass.name()).into_bytes();
                translate::write_with(program, syntax, &flags.translation(), &mut text)?;
                say(escaped(&text));
            }
            stages.extend(keeps_stages.then(|| Stage::new(program, request, Some(pass), remarks)));
            Ok(())
        })?;
    }
    Ok((optimizer.into_program(), stages))
}

struct Outputs<'a> {
    flags: &'a Flags,
    source: &'a Source,
    program: &'a Program,
    stages: Vec<Stage>,
    request: Request,
}

impl Outputs<'_> {
    /// `-o` takes what `--emit` writes, if it is given, and otherwise all the results.
    fn deliver(mut self) -> Result<bool, Error> {
        let (emit, path) =
            (self.flags.output.emit, files::named(self.flags.output.output.as_deref()));
        let mut file =
            path.filter(|_| emit.is_some()).map(|it| Destination::open(Some(it))).transpose()?;
        let mut out = Destination::open(path.filter(|_| emit.is_none()))?;
        tell(None, self.ignored_flags());
        self.request.styled = (emit.is_some() || path.is_none()) && is_styled(&io::stdout());

        if let Some((emit, file)) = emit.zip(file.as_mut()) {
            self.emit(emit, file)?;
        }
        let outcome = self.answer(emit.filter(|_| file.is_none()), &mut out);
        // A reader of standard output that has seen enough is no reason to lose the file.
        let is_cut_short = outcome.as_ref().is_err_and(is_broken_pipe);
        if let Some(file) = file.filter(|_| is_cut_short || matches!(outcome, Ok(Some(_)))) {
            file.commit()?;
        }
        let Some(is_right) = outcome? else { return Ok(false) };
        // Marks are a result too, so they are written even if an answer is wrong.
        out.commit()?;
        Ok(is_right)
    }

    /// Gives what `check` does, or else that all is right.
    fn answer(&self, emit: Option<Emit>, out: &mut dyn Write) -> Result<Option<bool>, Error> {
        let mut is_right = true;
        if !self.flags.teaching.check.is_empty() {
            let Some(all_right) = self.check(out)? else { return Ok(None) };
            is_right = all_right;
        } else if self.flags.teaching.generate.is_some() && self.is_bare() {
            out.write_all(self.source.text().as_bytes())?;
        } else if self.wants_report() {
            tell(Some(self.source), self.unreachable_code()?);
            tell(Some(self.source), syntax::ill_formed(self.program));
            report::write(self.program, &self.request, out)?;
        }
        if let Some(emit) = emit {
            self.emit(emit, out)?;
        }
        if self.flags.running.run {
            let options = self.flags.run_options();
            let outcome = interpreter::run(self.program, &options, &mut io::stdin().lock(), out);
            out.flush()?;
            let profile = outcome?;
            tell(Some(self.source), profile.warning());
            if self.flags.running.profile {
                say(profile);
            }
        }
        out.flush()?;
        Ok(Some(is_right))
    }

    /// Whether all the answers are right; nothing, if the one file of them was refused.
    fn check(&self, out: &mut dyn Write) -> Result<Option<bool>, Error> {
        let Self { flags, program, request, .. } = self;
        tell(None, visibility_note(request));
        let is_gradebook = matches!(request.format, Format::Csv | Format::Gradescope);
        if let [path] = &flags.teaching.check[..]
            && !path.is_dir()
            && !is_gradebook
        {
            let Some(answers) = input::source(flags, Some(path)) else { return Ok(None) };
            let marked = report::check(program, request, &answers, out)?;
            let refuse = |faults| input::refuse(flags, answers.name(), Some(&answers), faults);
            return Ok(marked.map(Score::is_faultless).map_err(refuse).ok());
        }
        let own = [&flags.file, &flags.output.output].into_iter().flatten();
        let own: Vec<_> = own.filter_map(|path| path.canonicalize().ok()).collect();
        let mut answers = files::answers(&flags.teaching.check, &own).peekable();
        answers.peek().ok_or_else(|| Diagnostic::error("there is no file to mark"))?;
        report::check_all(program, request, answers, out).map(Some)
    }

    /// A note for each flag that has no effect. The HTML report uses every flag.
    fn ignored_flags(&self) -> Vec<Diagnostic> {
        let purpose = match self.flags.output.emit {
            _ if !self.flags.teaching.check.is_empty() => Purpose::Marks,
            Some(Emit::Html) => return Vec::new(),
            Some(emit) if emit.is_picture() => Purpose::Picture,
            _ => Purpose::Dumps,
        };
        let mut request = self.request.clone();
        // The passes use these too.
        if !self.flags.passes().is_empty() {
            request.solver = Solver::default();
            request.conventions.live_out.clear();
        }
        report::ignored_flags(&request, purpose)
    }

    fn is_asked(&self) -> bool {
        let Request { analyses, dumps, why, summary, .. } = &self.request;
        !analyses.is_empty() || !dumps.is_empty() || why.is_some() || *summary
    }

    /// Whether nothing is wanted but the program as it was read.
    fn is_bare(&self) -> bool {
        let Flags { output, running, .. } = self.flags;
        let is_plain = output.format == Format::Text && output.emit.is_none() && !running.run;
        is_plain
            && !self.is_asked()
            && !self.request.per_statement
            && self.flags.passes().is_empty()
    }

    fn wants_report(&self) -> bool {
        let is_asked = self.is_asked();
        match self.flags.output.emit {
            Some(emit) => is_asked && !emit.is_picture(),
            None => is_asked || !self.flags.running.run,
        }
    }

    fn unreachable_code(&self) -> Result<Option<Diagnostic>, Error> {
        let mut blocks =
            self.request.functions(self.program)?.iter().flat_map(|function| {
                function.unreachable_blocks().map(move |block| (function, block))
            });
        Ok(blocks.next().map(|(function, block)| {
            let name = function.block_names()[block].escape_debug().to_string();
            let mut note = Diagnostic::note(match blocks.count() {
                // The nodes that are shown may be the author's statements, and not these blocks.
                _ if function.is_structured() => "this statement is unreachable".into(),
                0 => format!("the block {name} is unreachable"),
                others => format!("the block {name} is unreachable, and so are {others} more"),
            });
            note.span = Some(function.blocks[block].first_span());
            note
        }))
    }

    /// A file or a pipe gets the exact text, and a terminal none of its control characters.
    fn write_program(&self, syntax: Syntax, out: &mut dyn Write) -> Result<(), Error> {
        let options = self.flags.translation();
        if self.flags.output.output.is_some() || !io::stdout().is_terminal() {
            return translate::write_with(self.program, syntax, &options, out);
        }
        let mut text = Vec::new();
        translate::write_with(self.program, syntax, &options, &mut text)?;
        Ok(out.write_all(escaped(&text).as_bytes())?)
    }

    fn emit(&self, emit: Emit, out: &mut dyn Write) -> Result<(), Error> {
        let Self { program, request, .. } = self;
        match emit {
            Emit::Tac => self.write_program(Syntax::Tac, out),
            Emit::Bril => self.write_program(Syntax::Bril, out),
            Emit::BrilJson => self.write_program(Syntax::BrilJson, out),
            Emit::Dot => report::dot(program, request, out),
            Emit::Svg => report::svg(program, request, out),
            Emit::Tikz => report::tikz(program, request, out),
            Emit::Html => report::html(program, self.source, &self.stages, request, out),
        }
    }
}
