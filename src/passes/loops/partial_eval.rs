//! Partial evaluation of loops (Jones, Gomard and Sestoft, 1993).
//!
//! If constants decide every branch of a loop, its path is the same on every run, and the optimiser can
//! follow that path now. The loop becomes its *residual code*: the statements on the path whose results
//! are not constants, and then the last value of each variable that is live. Unlike `unroll`, this needs
//! no counter, so it also takes loops on floats and nests of loops.

use rustc_hash::FxHashMap;

use crate::analysis::Constants;
use crate::analysis::constants::PathConstants;
use crate::graph::LoopId;
use crate::ir::{Block, Function, Instruction, Operand, Rvalue, Statement, Target};
use crate::passes::loops::outside_in::change_outside_in;
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;
use crate::passes::rewrite::literals::has_literal;
use crate::passes::rewrite::versions::LoopVersions;

/// The most statements that are evaluated: in one loop, and in all the others for each statement of the
/// function.
const LONGEST_PATH: usize = 4096;
const STEPS_FOR_EACH: usize = 16;
const MOST_RESIDUAL: usize = 160;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let (loops, candidates) = (analyzer.loops(), context.loops(&analyzer));
    if candidates.is_empty() || !loops.is_reducible() {
        return Ok(false);
    }
    let constants = Constants::new(&analyzer);
    let mut steps_left = LONGEST_PATH + STEPS_FOR_EACH * function.size();
    let (mut budget, mut versions) = (Budget::of(function), LoopVersions::default());
    change_outside_in(loops, candidates, |id| {
        let block = residual_code(&constants, id, &mut steps_left);
        let Some(block) = block.filter(|block| budget.take(block.statements.len())) else {
            return false;
        };
        context.remark_at(function, function.blocks[loops.header(id)].first_span(), || {
            "this loop is replaced by its results: constants decide all of its branches, so the \
             optimiser could run it"
                .into()
        });
        versions.add(&analyzer, id, vec![block]);
        true
    });
    Ok(versions.apply(function))
}

/// A block that does what the loop does, if constants decide the way through the loop.
fn residual_code(constants: &Constants<'_>, id: LoopId, steps_left: &mut usize) -> Option<Block> {
    let analyzer = constants.analyzer;
    let (function, loops) = (analyzer.function, analyzer.loops());
    let literal = |value| has_literal(function.language, value).then_some(Operand::Literal(value));
    let mut known = PathConstants::new(analyzer.aliases(), |it| constants.on_entry(id, it));
    let mut last_assignments = FxHashMap::<_, &Statement>::default();
    let (mut code, mut steps) = (Vec::new(), 0);
    let mut next = Target::Block(loops.header(id));
    while let Some(current) = next.block().filter(|&block| loops.contains(id, block)) {
        let block = &function.blocks[current];
        let size = block.statements.len().max(1);
        (steps, *steps_left) = (steps + size, steps_left.checked_sub(size)?);
        if steps > LONGEST_PATH {
            return None;
        }
        for statement in &block.statements[..block.before_jump()] {
            // The assignments of constants are left out, so their readers get literals.
            let (mut residual, mut can_be_written) = (statement.clone(), true);
            residual.instruction.visit_operands_mut(|operand| {
                if let Some(&Some(value)) =
                    operand.variable().and_then(|it| known.assigned.get(&it))
                {
                    can_be_written &= literal(value).is_some();
                    *operand = Operand::Literal(value);
                }
            });
            if known.execute(&statement.instruction).is_some() {
                last_assignments.extend(statement.instruction.writes().map(|it| (it, statement)));
            } else if !can_be_written || code.len() == MOST_RESIDUAL {
                return None;
            } else if residual.instruction != Instruction::Nop {
                code.push(residual);
            }
        }
        next = block.only_successor(|test| known.evaluate(test))?;
    }

    let is_live =
        |variable| next.block().is_some_and(|to| constants.ssa.live.holds_entering(to, variable));
    for (&variable, &value) in &known.assigned {
        if let Some(value) = value.filter(|_| is_live(variable)) {
            let mut assignment = last_assignments[&variable].clone();
            assignment.instruction.set_value(Rvalue::Copy(literal(value)?));
            code.push(assignment);
        }
    }
    Some(Block::new(code, next, function.blocks[loops.header(id)].span))
}
