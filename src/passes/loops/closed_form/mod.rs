//! Final-value replacement: a loop that only computes is replaced by the formulas of what it
//! leaves.
//!
//! The formulas are those of the symbolic analysis, and are exact modulo 2^64. Its counts of trips
//! assume that the tested values do not wrap, which a pass may not. A single loop that counts by
//! one needs no assumption. For any other the inputs are tested first, and if they are so large
//! that something might wrap, the loop runs as it did.

mod nest;

use self::nest::{Count, Nest};
use crate::analysis::formulas::Atom;
use crate::analysis::induction::TripCount;
use crate::analysis::{Analyzer, Constants};
use crate::graph::LoopId;
use crate::ir::{Block, BlockId, Condition, Function, Instruction, Operand, Operator, Target};
use crate::passes::loops::outside_in::change_outside_in;
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::{Budget, size_of};
use crate::passes::rewrite::formulas::Code;
use crate::passes::rewrite::versions::LoopVersions;

/// The largest loop that is looked at, in statements.
const LARGEST_LOOP: usize = 200;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let loops = analyzer.loops();
    let mut candidates = context.loops(&analyzer);
    candidates.retain(|&id| loops.is_reducible() && only_computes(&analyzer, id));
    if candidates.is_empty() {
        return Ok(false);
    }
    let constants = Constants::new(&analyzer);
    let (live, defined) = (&constants.ssa.live, analyzer.defined());
    let mut budget = Budget::of(function);
    let mut variables = function.variables.clone();
    let mut versions = LoopVersions::default();
    change_outside_in(loops, candidates, |id| {
        let (header, first) = (loops.header(id), versions.next_index(function));
        let span = function.blocks[header].first_span();
        let nest =
            Nest::new(&constants, context.types, live, id, context.options.assume_no_overflow);
        let blocks = nest.and_then(|nest| {
            if !nest.inputs().all(|it| defined.on_entry(&analyzer, id, it)) {
                return Err("a formula would read a variable that might have no value");
            }
            let code = Code::new(function.language, &mut variables, context.types, span)
                .numbered_from(first);
            let blocks = write(code, &nest, header);
            let size = blocks.iter().map(|block| 3 * block.statements.len() + 1).sum();
            budget.take(size).then_some((blocks, nest.limit)).ok_or(Budget::SPENT)
        });
        context.remark_at(function, span, || match &blocks {
            Ok((_, None)) => {
                "this loop is replaced by formulas for the final values of its variables".into()
            }
            Ok((_, Some(limit))) => format!(
                "this loop is replaced by formulas for the final values of its variables; the \
                 loop still runs if its tests start from a value outside ±{limit}"
            ),
            Err(reason) => format!("this loop is not replaced by formulas: {reason}"),
        });
        let Ok((blocks, _)) = blocks else { return false };
        versions.add(&analyzer, id, blocks);
        true
    });
    function.variables = variables;
    Ok(versions.apply(function))
}

/// Whether it has one way out, and does nothing but assign variables.
fn only_computes(analyzer: &Analyzer<'_>, id: LoopId) -> bool {
    let (function, blocks) = (analyzer.function, analyzer.loops().nodes(id));
    let is_quiet = |instruction: &Instruction| match instruction {
        Instruction::Assign { target, value, .. } => {
            value.is_pure() && !analyzer.aliases().is_memory(*target)
        }
        Instruction::Branch { condition, .. } => *condition != Condition::Unknown,
        other => matches!(other, Instruction::Goto(_) | Instruction::Nop),
    };
    blocks.len() <= LARGEST_LOOP
        && size_of(function, blocks) <= LARGEST_LOOP
        && blocks
            .iter()
            .flat_map(|&it| function.statements_of(it))
            .all(|it| is_quiet(&it.1.instruction))
        && analyzer.exits(id).count() == 1
}

fn write(mut code: Code<'_>, nest: &Nest, header: BlockId) -> Vec<Block> {
    for (&own, &variable) in &nest.starts {
        code.bind(Atom::Start(own), variable.into());
    }
    for (variable, limit) in nest.guarded.iter().flat_map(|&it| Some((it, nest.limit?))) {
        code.jump_if(Operator::Gt, variable.into(), Operand::int(limit), Target::Block(header));
        code.jump_if(Operator::Lt, variable.into(), Operand::int(-limit), Target::Block(header));
    }
    let trips = match nest.count {
        Count::Formula(trips) => code.formula(&nest.formulas, trips),
        Count::ByOnes(TripCount { low, high, relation: stays_while }) => {
            let [low, high] = [low, high].map(|side| code.formula(&nest.formulas, side.first));
            let gap = code.binary(Operator::Sub, high, low);
            let trips =
                code.binary(Operator::Add, gap, Operand::int((stays_while == Operator::Le).into()));
            match stays_while {
                Operator::Ne => trips,
                _ => code.select(stays_while, low, high, trips, Operand::int(0)),
            }
        }
    };
    code.bind(nest.counter, trips);
    // One result may be an input of the next.
    let results: Vec<_> = nest
        .results
        .iter()
        .map(|&(variable, formula)| {
            let value = code.formula(&nest.formulas, formula);
            (variable, code.held(value))
        })
        .collect();
    results.into_iter().for_each(|(variable, value)| code.assign(variable, value));
    code.finish(nest.exit)
}
