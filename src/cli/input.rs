//! The user's files: each function gives what one holds, or says why it cannot and gives nothing.

use std::io::{self, Write};
use std::path::Path;

use regionflow::report::{Exercise, Format};
use regionflow::syntax::{self, Diagnostic, Dialect, Parsed, ReadOptions, Source};
use serde_json::json;

use super::files;
use super::flags::Flags;
use super::messages::tell;

pub fn source(flags: &Flags, path: Option<&Path>) -> Option<Source> {
    files::read(path).map_err(|error| refuse(flags, &files::name(path), None, vec![error])).ok()
}

fn options(flags: &Flags) -> Option<ReadOptions> {
    let mut options = ReadOptions::default();
    options.number_from = flags.number_from;
    if let Some(name) = &flags.dialect {
        options.dialect = Some(dialect(flags, name)?);
    }
    Some(options)
}

pub fn suggested_dialect(flags: &Flags) -> Option<String> {
    let (options, source) = (options(flags)?, source(flags, flags.file.as_deref())?);
    let rules = syntax::suggest_dialect(&source, &options);
    rules.map_err(|error| refuse(flags, source.name(), None, vec![error])).ok()
}

pub fn program(flags: &Flags) -> Option<(Source, Parsed)> {
    let options = options(flags)?;
    let source = match flags.teaching.generate {
        Some(exercise) => {
            let is_structured = options.dialect.as_ref().is_some_and(Dialect::is_structured);
            let generate =
                if is_structured { Exercise::generate_structured } else { Exercise::generate };
            Source::new("<exercise>", generate(exercise, flags.teaching.seed)).ok()?
        }
        None => source(flags, flags.file.as_deref())?,
    };
    let parsed = syntax::read(&source, &options);
    let parsed = parsed.map_err(|errors| refuse(flags, source.name(), Some(&source), errors));
    Some((source, parsed.ok()?))
}

fn dialect(flags: &Flags, name: &Path) -> Option<Dialect> {
    if let Some(built_in) = name.to_str().and_then(Dialect::named) {
        return Some(built_in);
    }
    if !name.exists() {
        let name = name.display().to_string();
        let mut error = Diagnostic::error(format!(
            "`{name}` is not a built-in dialect, and no file has that name"
        ));
        error.help = Some(format!(
            "the built-in dialects are {}",
            Vec::from_iter(Dialect::names()).join(", ")
        ));
        refuse(flags, &name, None, vec![error]);
        return None;
    }
    let rules = source(flags, Some(name))?;
    Dialect::read(&rules).map_err(|errors| refuse(flags, rules.name(), Some(&rules), errors)).ok()
}

/// Tells the faults of a file, and under `--format json` writes them as the result too.
pub fn refuse(flags: &Flags, name: &str, source: Option<&Source>, errors: Vec<Diagnostic>) {
    if flags.output.format == Format::Json {
        let as_json = |error: &Diagnostic| {
            let (line, column) = source.zip(error.span).map(|(it, span)| it.position(span)).unzip();
            let Diagnostic { message, help, .. } = error;
            json!({"file": name, "line": line, "column": column, "message": message, "help": help})
        };
        let errors: Vec<_> = errors.iter().map(as_json).collect();
        // The status says that something is wrong, even if this cannot be written.
        let _ = writeln!(io::stdout(), "{:#}", json!({"format": 1, "errors": errors}));
    }
    tell(source, errors);
}
