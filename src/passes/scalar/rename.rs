//! Splitting live ranges: values of one variable that share no use get variables of their own.
//!
//! A *web* is the versions of SSA form that φ-functions join, and each web becomes one variable.
//! Nothing runs faster for it, but a value then stays in its variable, where `gcse` finds it, and a
//! loop assigns the variable once, as `licm` needs. `coalesce` is its opposite.

use crate::analysis::ssa::{Ssa, Version};
use crate::index::{IndexVec, find};
use crate::ir::{Function, Language, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    // The toy language is read by people, who would rather keep their names.
    if context.only_if_profitable && function.language == Language::Tac {
        return Ok(false);
    }
    let analyzer = context.analyze(function);
    let ssa = Ssa::for_pass(&analyzer, &[]);
    let webs = webs(&ssa);
    let mut names = IndexVec::<Version, Option<Variable>>::filled(None, webs.len());
    // A value from before the function keeps its name. If nothing reads one, the first web takes it.
    let mut is_name_taken = IndexVec::filled(false, function.variables.count());
    for variable in function.variables.all() {
        names[Version::on_entry(variable)] = Some(variable);
        is_name_taken[variable] =
            analyzer.graph().entry().is_some_and(|first| ssa.live.holds_entering(first, variable));
    }
    let mut edits = Edits::default();
    for (point, old) in function.assignments() {
        names[webs[ssa.at(point.next(), old)]].get_or_insert_with(|| {
            if !std::mem::replace(&mut is_name_taken[old], true) {
                return old;
            }
            let new = edits.fresh_like(function, context, old);
            context.remark(function, point, || {
                let (new, old) = (edits.name(function, new), &function.variables[old]);
                format!(
                    "now assigns {new}: this value and the first value of {old} never reach the \
                     same use"
                )
            });
            new
        });
    }
    for (point, statement) in analyzer.reachable_statements() {
        let name = |version| names[webs[version]].unwrap_or(ssa.variable(version));
        let renamed = ssa.renamed(point, name);
        if renamed != statement.instruction {
            edits.replace(point, renamed);
        }
    }
    Ok(edits.apply(function))
}

/// The first version of each version's web.
fn webs(ssa: &Ssa<'_>) -> IndexVec<Version, Version> {
    let mut leaders: IndexVec<Version, Version> = ssa.versions.indices().collect();
    for (block, phi) in ssa.phis().pairs() {
        for (_, operand) in ssa.operands(block, phi) {
            let (own, other) = (find(&mut leaders, phi), find(&mut leaders, operand));
            leaders[own.max(other)] = own.min(other);
        }
    }
    ssa.versions.indices().map(|version| find(&mut leaders, version)).collect()
}
