//! Node splitting on the program itself: blocks are copied until every cycle has one entry.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Budget, Splitting};
use crate::ir::{BlockId, FreshNames, Function, Target};
use crate::limits::SPLIT_GROWTH;
use crate::passes::manager::{Outcome, PassContext};
use crate::syntax::{Diagnostic, clipped};

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    if analyzer.loops().is_reducible() {
        return Ok(false);
    }
    let size = |function: &Function| {
        function.blocks.iter().map(|it| it.statements.len().max(1) as u64).sum::<u64>()
    };
    let limit = SPLIT_GROWTH * size(function);
    let budget = Budget { factor: 0, spare: limit - size(function) };
    let splitting = Splitting::new(analyzer.graph(), analyzer.search(), budget);
    let split = splitting.left.is_empty().then(|| with_copies(function, &splitting));
    let Some(split) = split.filter(|it| size(it) <= limit) else {
        let name = clipped(&function.name);
        let message = format!(
            "splitting would grow `{name}` past the limit of {SPLIT_GROWTH} times its size"
        );
        let span =
            splitting.left.first().map_or(function.span, |it| function.blocks[it[0]].first_span());
        return Err(Diagnostic::error(message)
            .at(span)
            .help("the analyses work on irreducible code without `--passes split`"));
    };
    let names = function.block_names();
    for step in &splitting.splits {
        let list = |nodes: &[BlockId]| {
            nodes.iter().map(|&it| &*names[splitting.origin[it]]).collect::<Vec<_>>().join(", ")
        };
        let message = || {
            format!(
                "node splitting copies {}: a cycle could be entered at each of {}",
                list(&step.copies),
                list(&step.entries)
            )
        };
        context.remark_at(
            function,
            function.blocks[splitting.origin[step.header]].first_span(),
            message,
        );
    }
    *function = split;
    Ok(true)
}

fn with_copies(original: &Function, splitting: &Splitting) -> Function {
    let mut function = original.clone();
    let labels: FxHashSet<_> = original.blocks.iter().flat_map(|block| &block.labels).collect();
    let mut fresh = FreshNames::default();
    let copies = splitting.origin.enumerate().skip(original.blocks.len());
    for (_, &origin) in copies.clone() {
        let mut copy = original.blocks[origin].clone();
        copy.labels = vec![fresh.next("C", |name| labels.contains(&name.to_string()))];
        copy.absorb_goto();
        function.blocks.push(copy);
    }
    // Each edge goes to whichever copy of its target the split graph has as a successor.
    for id in function.blocks.indices() {
        let successors = splitting.graph.successors(id);
        let copy_of: FxHashMap<_, _> = successors.map(|it| (splitting.origin[it], it)).collect();
        function.blocks[id].retarget(|to| to.block().map_or(to, |it| Target::Block(copy_of[&it])));
    }
    // Copies go last, each behind the copy that falls into it, to need few new jumps.
    let mut order: Vec<_> = original.blocks.indices().collect();
    let mut unplaced: FxHashSet<_> = copies.clone().map(|it| it.0).collect();
    let mut starts: Vec<_> = copies.collect();
    starts.sort_by_key(|it| it.1);
    for (start, _) in starts {
        let falls_to = |&it: &BlockId| {
            function.blocks[it].falls_to.block().filter(|_| function.blocks[it].falls_through())
        };
        order.extend(
            std::iter::successors(Some(start), falls_to).take_while(|it| unplaced.remove(it)),
        );
    }
    function.reorder(&order);
    function.tidy();
    function
}
