//! Writes a program in any syntax, translating between the two languages where that can be done
//! without changing what the program does.

mod free_variables;
mod results;
mod to_bril;
mod to_tac;

use std::borrow::Cow;
use std::io::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;
use crate::ir::{Instruction, Language, Program, Span, Variables};
use crate::syntax::{self, Diagnostic, Syntax, is_bril_name, is_tac_name};

/// What to write, and what a translation may assume.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The one function to write. The others still decide its types.
    pub function: Option<String>,
    /// Whether a toy program's inputs may be other than integers, and so have no known type.
    pub non_integer_inputs: bool,
}

/// Writes `program` so that reading the text gives the same program.
///
/// # Errors
/// If the other language cannot say what the program says, in which case nothing is written; or if
/// `out` fails.
pub fn write(program: &Program, syntax: Syntax, out: &mut dyn Write) -> Result<(), Error> {
    write_with(program, syntax, &Options::default(), out)
}

/// The same as [`write()`], with options.
///
/// # Errors
/// As for [`write()`].
pub fn write_with(
    program: &Program,
    syntax: Syntax,
    options: &Options,
    out: &mut dyn Write,
) -> Result<(), Error> {
    program.check().map_err(Diagnostic::malformed)?;
    let chosen = options.function.as_ref().map_or(Cow::Borrowed(program), |name| {
        let functions = program.function(name).cloned().into_iter().collect();
        Cow::Owned(Program { functions, ..*program })
    });
    let mut program = match (program.language, syntax) {
        (Language::Bril, Syntax::Tac) => Cow::Owned(to_tac::translate(&chosen)?),
        (Language::Tac, Syntax::Bril | Syntax::BrilJson) => {
            Cow::Owned(to_bril::translate(program, options)?)
        }
        _ => chosen,
    };
    match (syntax, &mut program) {
        (Syntax::Tac, program) if !names(program).all(is_tac_name) => {
            respell(program.to_mut(), is_tac_name);
        }
        (Syntax::Bril, program) => respell(program.to_mut(), is_bril_name),
        _ => {}
    }
    Ok(syntax::write(&program, syntax, out)?)
}

fn refusal(language: &str, reason: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("this code cannot be written in {language}: {reason}")).at(span)
}

/// Every name in the program.
fn names(program: &Program) -> impl Iterator<Item = &str> {
    program.functions.iter().flat_map(|function| {
        let callees = function.instructions().filter_map(Instruction::call).map(|it| &it.callee);
        let labels = function.blocks.iter().flat_map(|it| &it.labels);
        let variables = function.variables.all().map(|it| &function.variables[it]);
        callees.chain(labels).chain([&function.name]).map(String::as_str).chain(variables)
    })
}

/// Changes the names that the syntax cannot spell.
fn respell(program: &mut Program, is_name: fn(&str) -> bool) {
    let callees =
        program.functions.iter().flat_map(|it| it.instructions().filter_map(Instruction::call));
    let names = program.functions.iter().map(|it| &*it.name).chain(callees.map(|it| &*it.callee));
    let functions = spellings(names, is_name);
    let fix = |table: &FxHashMap<String, String>, name: &mut String| {
        if let Some(new) = table.get(name) {
            name.clone_from(new);
        }
    };
    for function in &mut program.functions {
        fix(&functions, &mut function.name);
        let old = std::mem::take(&mut function.variables);
        let variables = spellings(old.all().map(|it| &old[it]), is_name);
        function.variables = Variables::default();
        for name in old.all().map(|it| &old[it]) {
            function.variables.intern(variables.get(name).map_or(name, String::as_str));
        }
        let labels = spellings(
            function.blocks.iter().flat_map(|it| &it.labels).map(String::as_str),
            is_name,
        );
        for block in function.blocks.iter_mut() {
            block.labels.iter_mut().for_each(|label| fix(&labels, label));
            for statement in &mut block.statements {
                if let Some(call) = statement.instruction.call_mut() {
                    fix(&functions, &mut call.callee);
                }
            }
        }
    }
}

/// A new spelling, unlike any other, for each of `names` that needs one.
fn spellings<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    is_name: fn(&str) -> bool,
) -> FxHashMap<String, String> {
    let mut taken: FxHashSet<String> = names.clone().map(String::from).collect();
    let mut table = FxHashMap::default();
    for name in names.filter(|name| !is_name(name)) {
        if !table.contains_key(name) {
            let plain = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            let numbered = (table.len()..).map(|n| format!("_{plain}_{n}"));
            let mut choices = [plain.clone(), format!("_{plain}")].into_iter().chain(numbered);
            let new = choices.find(|it| is_name(it) && taken.insert(it.clone()));
            table.extend(new.map(|new| (name.to_string(), new)));
        }
    }
    table
}
