//! Puts a Bril function in pruned SSA form (Cytron and others, 1991).
//!
//! Each version becomes a variable. A φ becomes a `get`, with a `set` at the end of each predecessor. No
//! edge needs to be split: a `set` for one arm of a branch does no harm on the other, because only its
//! own `get` reads it. A variable that may be read before it has a value starts as `undef`.

use crate::analysis::ssa::{Source, Ssa, Version};
use crate::analysis::{PhiPlacement, Set};
use crate::index::IndexVec;
use crate::ir::{Block, BlockId, Function, Language, Rvalue, Statement, Target, Variable};
use crate::passes::manager::{Outcome, PassContext};

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    if function.language != Language::Bril || function.blocks.is_empty() {
        return Ok(false);
    }
    // The analyses borrow the original while the function is rewritten.
    let original = function.clone();
    let analyzer = context.analyze(&original);
    let ssa = Ssa::complete(&analyzer, PhiPlacement::Pruned)?;
    let names: IndexVec<Version, Variable> = ssa
        .versions
        .indices()
        .map(|version| variable_for(&ssa, version, function, context))
        .collect();
    let declared = original.declared_types();
    let assign = |target, version, value, span| {
        Statement::assignment(target, declared[ssa.variable(version)], value, span)
    };
    for (point, _) in analyzer.reachable_statements() {
        function[point].instruction = ssa.renamed(point, |version| names[version]);
    }

    let first = BlockId::new(0);
    let mut on_entry = Vec::from_iter(ssa.live.members(Set::In, first));
    on_entry.retain(|&variable| {
        declared[variable].is_some()
            && original.parameters.iter().all(|&(parameter, _)| parameter != variable)
    });
    on_entry.sort_unstable();
    let undef =
        |variable| assign(variable, Version::on_entry(variable), Rvalue::Undef, original.span);
    let mut prologue = Vec::from_iter(on_entry.into_iter().map(undef));
    let phis = ssa.phis();
    for block in analyzer.reachable_blocks() {
        let (span, mut gets) = (original.blocks[block].first_span(), Vec::new());
        for &phi in &phis[block] {
            let shadow = function.add_shadow(names[phi], |_| false);
            context.types.variables.push(context.types.variables[names[phi]]);
            gets.push(assign(names[phi], phi, Rvalue::Copy(shadow.into()), span));
            for (from, operand) in ssa.operands(block, phi) {
                let set = assign(shadow, phi, Rvalue::Copy(names[operand].into()), span);
                match from {
                    Some(from) => function.blocks[from].append([set]),
                    None => prologue.push(set),
                }
            }
            context.remark_at(&original, span, || {
                format!(
                    "several definitions of {} reach this block, so the block now begins with a \
                     `get` of that variable",
                    &original.variables[ssa.variable(phi)]
                )
            });
        }
        function.blocks[block].statements.splice(..0, gets);
    }
    context.remark_on_unreachable(&analyzer);
    if !prologue.is_empty() {
        let entry = Block::new(prologue, Target::Block(first), original.span);
        function.insert_blocks(vec![(Target::Block(first), entry)]);
    }
    function.remove_unreachable_blocks();
    Ok(true)
}

/// x_2 for the second version of x, unless the function has that name already.
fn variable_for(
    ssa: &Ssa<'_>,
    version: Version,
    function: &mut Function,
    context: &mut PassContext<'_>,
) -> Variable {
    let (variable, source) = ssa.versions[version];
    if source == Source::Entry {
        return variable;
    }
    let name = format!("{}_{}", &function.variables[variable], ssa.number(version));
    context.types.variables.push(context.types.variables[variable]);
    match function.variables.get(&name) {
        Some(_) => function.variables.fresh_like(&name),
        None => function.variables.add(&name),
    }
}
