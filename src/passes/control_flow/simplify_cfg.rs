//! Tidies the flow graph: jumps go straight to where they end up, unreachable blocks go, and a
//! block with one way in moves up behind its predecessor. No run gets longer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::{IndexVec, find};
use crate::ir::{
    Block, BlockId, Condition, Function, Instruction, Language, Operand, Rvalue, Statement, Target,
    Unary,
};
use crate::passes::manager::{Outcome, PassContext};

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let before = function.blocks.clone();
    context.remark_on_unreachable(&context.analyze(function));
    thread_jumps(function);
    for block in function.blocks.iter_mut() {
        simplify_branch(block, function.language);
    }
    merge_blocks(function, context);
    // A Bril function keeps one instruction.
    let may_lose_return = function.language == Language::Tac || function.size() > 1;
    if let Some(last) = function
        .blocks
        .iter_mut()
        .next_back()
        .filter(|it| may_lose_return && it.jump() == Some(&Instruction::Return(None)))
    {
        last.statements.pop();
        last.falls_to = Target::Exit;
    }
    function.tidy();
    let is_target = function.jump_targets();
    for (block, _) in function.blocks.iter_mut().zip(is_target.iter()).filter(|(_, named)| !**named)
    {
        block.labels.clear();
    }
    function.tidy();
    restore_spans_of_gotos(&before, function);
    if context.options.remarks {
        let jumps = |block: &Block| {
            block.statements.last().filter(|_| block.jump().is_some()).map(|it| it.span)
        };
        let kept: FxHashSet<_> =
            function.blocks.iter().filter_map(jumps).map(|it| it.start).collect();
        for span in before.iter().filter_map(jumps).filter(|it| !kept.contains(&it.start)) {
            context.remark_at(function, span, || {
                "this jump is deleted: control comes to the same place without the jump".into()
            });
        }
    }
    Ok(function.blocks != before)
}

/// Every `goto` was taken out, and `tidy` has written those that are still needed, each with the
/// span of what precedes it. This gives such a `goto` the span that its author gave it.
fn restore_spans_of_gotos(before: &IndexVec<BlockId, Block>, function: &mut Function) {
    let is_goto = |statement: &Statement| matches!(statement.instruction, Instruction::Goto(_));
    let mut written = FxHashMap::default();
    let mut previous = None;
    for block in before.iter() {
        for statement in block.statements.iter().filter(|it| it.instruction != Instruction::Nop) {
            if is_goto(statement) {
                let alone = (block.statements.len() == 1).then_some(block.span);
                written.extend(
                    previous.into_iter().chain(alone).map(|span| (span.start, statement.span)),
                );
            }
            previous = Some(statement.span).filter(|_| !is_goto(statement));
        }
    }
    let last_statements =
        function.blocks.iter_mut().filter_map(|block| block.statements.last_mut());
    for goto in last_statements.filter(|statement| is_goto(statement)) {
        goto.span = written.get(&goto.span.start).copied().unwrap_or(goto.span);
    }
}

/// Makes every `goto` implicit, and leads edges past the blocks that are then empty.
fn thread_jumps(function: &mut Function) {
    let exit = BlockId::new(function.blocks.len());
    let mut leader: IndexVec<BlockId, _> = function.blocks.indices().chain([exit]).collect();
    for id in function.blocks.indices() {
        let block = &mut function.blocks[id];
        block.statements.retain(|it| it.instruction != Instruction::Nop);
        block.absorb_goto();
        if block.statements.is_empty() {
            // In a cycle of empty blocks, the last one finds itself and stays.
            leader[id] = find(&mut leader, block.falls_to.block().unwrap_or(exit));
        }
    }
    for block in function.blocks.iter_mut() {
        block.retarget(|to| {
            to.block()
                .map(|it| find(&mut leader, it))
                .filter(|&it| it != exit)
                .map_or(Target::Exit, Target::Block)
        });
    }
}

fn simplify_branch(block: &mut Block, language: Language) {
    let Some(&Instruction::Branch { condition, target, .. }) = block.jump() else { return };
    if target == block.falls_to {
        block.statements.pop();
    } else if let [.., negation, branch] = &mut block.statements[..]
        && let Some((flag, &Rvalue::Unary(Unary::Not, operand @ Operand::Variable(_)))) =
            negation.instruction.assignment()
        && condition == Condition::Holds(flag.into())
        && operand != flag.into()
        && let Instruction::Branch { condition, when, target } = &mut branch.instruction
    {
        *condition = Condition::Holds(operand);
        match language {
            Language::Tac => *when = !*when,
            Language::Bril => std::mem::swap(target, &mut block.falls_to),
        }
    }
}

/// Keeps the reachable blocks, and appends to each the blocks that only it leads to.
fn merge_blocks(function: &mut Function, context: &PassContext<'_>) {
    let analyzer = context.analyze(function);
    let mut order: Vec<_> = analyzer.reachable_blocks().collect();
    let has_one_way_in = |it: BlockId| analyzer.predecessors(it).len() == 1 && it.index() > 0;
    let has_one_way_in: IndexVec<BlockId, _> =
        function.blocks.indices().map(has_one_way_in).collect();
    let mut is_merged = IndexVec::filled(false, function.blocks.len());
    for id in analyzer.search().order.clone() {
        while let block = &function.blocks[id]
            && let Some(next) = block.falls_to.block().filter(|&it| has_one_way_in[it])
            && block.jump().is_none()
            && !is_merged[id]
        {
            let (statements, falls_to) = (
                std::mem::take(&mut function.blocks[next].statements),
                function.blocks[next].falls_to,
            );
            function.blocks[id].statements.extend(statements);
            (function.blocks[id].falls_to, is_merged[next]) = (falls_to, true);
        }
    }
    order.retain(|&it| !is_merged[it]);
    function.reorder(&order);
    // A jump to a lone `return` might as well be that `return`.
    for id in function.blocks.indices() {
        let block = &function.blocks[id];
        if let Some(next) = block
            .falls_to
            .block()
            .filter(|_| block.jump().is_none() && block.falls_to != function.next(id))
            && let [only] = &function.blocks[next].statements[..]
            && matches!(only.instruction, Instruction::Return(_))
        {
            let only = only.clone();
            function.blocks[id].statements.push(only);
        }
    }
}
