//! Strength reduction as `-O` does it: only where it adds no executed instruction.
//!
//! Whether it pays depends on what dies afterwards. So each loop is transformed and cleaned up on a
//! copy, and the copy is kept if no run can be longer for it.

use crate::analysis::induction::Inductions;
use crate::analysis::{Analyzer, Constants};
use crate::graph::LoopId;
use crate::index::IndexVec;
use crate::ir::{BlockId, Function, Language};
use crate::passes::loops::{iv_elim, strength_reduce};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::literals;
use crate::passes::scalar::{copy_prop, dce};

/// Each trial analyses the whole function, so the trials of one get this many statements in all.
const MOST_STATEMENTS: usize = 100_000;

pub(crate) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let mut changed = false;
    for id in candidates(function, context) {
        // Both versions get the preheader, so that they have the same blocks. That leaves the
        // loops and their order as they were.
        let (mut before, mut edits) = (function.clone(), Edits::default());
        let span = {
            let original = context.analyze(function);
            edits.preheader(&original, id);
            function.blocks[original.loops().header(id)].first_span()
        };
        edits.apply(&mut before);
        before.label_targets();
        let analyzer = context.analyze(&before);
        let header = analyzer.loops().header(id);

        let (mut after, mut types) = (before.clone(), context.types.clone());
        let mut trial = PassContext {
            types: &mut types,
            remarks: Vec::new(),
            only_loop: Some(header),
            ..*context
        };
        let acted = reduce_and_clean(&mut after, &mut trial)?;
        if function.language == Language::Bril {
            // The constants that the new code needs are instructions too.
            literals::put_in_variables(&mut after, trial.types);
        }
        if acted && is_never_longer(&analyzer, &after) {
            context.remarks.append(&mut trial.remarks);
            (*function, *context.types, changed) = (after, types, true);
        } else if acted {
            context.remark_at(function, span, || {
                "this loop is not strength-reduced: the new loop could execute more instructions"
                    .into()
            });
        }
    }
    Ok(changed)
}

fn reduce_and_clean(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let mut run = |name, pass: fn(&mut Function, &mut PassContext<'_>) -> Outcome| {
        context.pass = name;
        pass(function, context)
    };
    let reduced = run("strength-reduce", strength_reduce::reduce_triples)?;
    if reduced {
        run("copy-prop", copy_prop::run)?;
        run("dce", dce::run)?;
    }
    let acted = run("iv-elim", iv_elim::run)? || reduced;
    if acted {
        run("dce", dce::run)?;
    }
    Ok(acted)
}

/// The loops that have a derived variable, or two basic ones.
fn candidates(function: &Function, context: &PassContext<'_>) -> Vec<LoopId> {
    let analyzer = context.analyze(function);
    let (loops, trials) =
        (context.loops(&analyzer), MOST_STATEMENTS / function.instructions().count().max(1));
    if loops.is_empty() || trials == 0 || !analyzer.loops().is_reducible() {
        return Vec::new();
    }
    let constants = Constants::new(&analyzer);
    let inductions = Inductions::new(&constants, context.types);
    let is_promising = |&id: &LoopId| {
        let induction = inductions.of(id);
        let numeric = induction.derived.values().filter(|derived| !derived.has_invariants);
        induction.basic.len() + numeric.count() > 1
    };
    loops.into_iter().filter(is_promising).take(trials).collect()
}

/// Whether each statement that a block gained is paid for by one lost from a block that runs at
/// least as often: a dominator in the same loop, or the header of a loop that only it leads to.
fn is_never_longer(analyzer: &Analyzer<'_>, after: &Function) -> bool {
    let (before, loops) = (analyzer.function, analyzer.loops());
    if before.blocks.len() != after.blocks.len() {
        return false;
    }
    let size = |function: &Function, block| function.blocks[block].statements.len() as isize;
    let mut gained: IndexVec<BlockId, _> =
        before.blocks.indices().map(|it| size(after, it) - size(before, it)).collect();
    for &block in analyzer.search().order.iter().rev() {
        let Some(dominator) = analyzer.dominators().immediate(block) else {
            return gained[block] <= 0;
        };
        let is_preheader =
            loops.headed_by(block).is_some() && analyzer.graph().successors(dominator).eq([block]);
        if gained[block] > 0 && loops.innermost(block) != loops.innermost(dominator) {
            return false;
        }
        if gained[block] > 0 || is_preheader {
            let moved = gained[block];
            gained[dominator] += moved;
        }
    }
    true
}
