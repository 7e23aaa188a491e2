//! A program as a request poses it.

use std::borrow::Cow;

use super::{NamedFunction, Request, Spellings, unknown};
use crate::analysis::Analysis;
use crate::ir::{Function, Program};
use crate::syntax::Diagnostic;

/// For what looks at one function at a time.
pub(crate) fn pose<'p>(
    program: &'p Program,
    request: &Request,
) -> Result<Cow<'p, Program>, Diagnostic> {
    if request.interprocedural {
        return Err(Diagnostic::error(
            "`--interprocedural` works with dumps and with `--why`, but not with marks or pictures",
        ));
    }
    pose_for_dumps(program, request)
}

/// Fails if the request lists a name that no function has, which would be ignored in silence.
pub(crate) fn pose_for_dumps<'p>(
    program: &'p Program,
    request: &Request,
) -> Result<Cow<'p, Program>, Diagnostic> {
    program.check_references().map_err(Diagnostic::malformed)?;
    let program = with_nodes(program, request)?;
    let functions = request.functions(&program)?;
    check_names(functions, request, &request.conventions.live_out, &[Analysis::Live], "variable")?;
    check_names(functions, request, &request.bit_order, Analysis::ALL, "fact")?;
    Ok(program)
}

/// The program with the nodes that the request, or the author's labels, ask for.
fn with_nodes<'p>(program: &'p Program, request: &Request) -> Result<Cow<'p, Program>, Diagnostic> {
    let mut sources = program.functions.iter().flat_map(|function| &function.source);
    if !request.per_statement && !sources.any(|source| source.has_labels()) {
        return Ok(Cow::Borrowed(program));
    }
    let posed =
        |function: &Function| match function.source.as_ref().and_then(|it| it.view(function)) {
            Some(view) => view.map_err(|(message, span)| Diagnostic::error(message).at(span)),
            None if request.per_statement => Ok(function.per_statement()),
            None => Ok(function.clone()),
        };
    let functions = program.functions.iter().map(posed).collect::<Result<_, _>>()?;
    Ok(Cow::Owned(Program { functions, ..*program }))
}

fn check_names(
    functions: &[Function],
    request: &Request,
    names: &[String],
    analyses: &[Analysis],
    kind: &str,
) -> Result<(), Diagnostic> {
    let mut missing: Vec<_> = names.iter().collect();
    let mut known = Vec::new();
    for function in functions {
        for &analysis in analyses {
            if missing.is_empty() {
                return Ok(());
            }
            let named = NamedFunction::new(function, request);
            let results = named.analyzer.solve(analysis);
            let spellings = Spellings::new(&named, &results);
            missing.retain(|name| spellings.get(name).is_none());
            known.extend(results.facts().map(|fact| results.name(fact).to_string()));
        }
    }
    missing
        .first()
        .map_or(Ok(()), |name| Err(unknown(kind, name, known.iter().map(String::as_str))))
}
