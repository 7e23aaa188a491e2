//! Redundant-load elimination: a load becomes a copy, where the cell has been stored or loaded on every
//! path, and nothing since can have changed the cell or its address.
//!
//! If every path has stored the same operand, the load copies that operand. This is *store-to-load
//! forwarding*. If the paths differ, each access of the cell leaves its value in a new variable, and the
//! load copies that variable.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::analysis::{Analyzer, Assignments};
use crate::ir::{Address, Function, Instruction, Point, Rvalue};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let is_load = |point: &Point| function[*point].instruction.writes().is_some();
    let mut accesses = IndexMap::<Address, Vec<Point>, FxBuildHasher>::default();
    for (point, statement) in function.statements() {
        if let Some(&address) = statement.instruction.address() {
            accesses.entry(address).or_default().push(point);
        }
    }
    accesses.retain(|_, points| points.len() > 1 && points.iter().any(is_load));
    if accesses.is_empty() {
        return Ok(false);
    }
    let analyzer = context.analyze_memory(function);
    let (stores, accessed) =
        (Assignments::of_stores(&analyzer), Assignments::of_accesses(&analyzer));
    let frequencies = analyzer.frequencies();
    let mut edits = Edits::default();
    for (address, mut points) in accesses {
        points.retain(|point| analyzer.is_reachable(point.block));
        let (mut redundant, mut is_forwarded) = (Vec::new(), false);
        for point in points.iter().copied().filter(is_load) {
            if let Some(&(stored, _)) = stores.at(point, &address).next() {
                is_forwarded = true;
                edits.set_value(function, point, Rvalue::Copy(stored));
                context.remark(function, point, || {
                    "no longer reads memory: the cell still holds the value that was last stored \
                     in it"
                        .into()
                });
            } else if accessed.at(point, &address).next().is_some() {
                redundant.push(point);
            }
        }
        // Each access gains a copy, so none should run more often than a load that is saved.
        let highest = |points: &[Point]| {
            points.iter().map(|point| frequencies[point.block]).fold(0.0, f64::max)
        };
        let pays = !context.only_if_profitable || highest(&points) <= 1.01 * highest(&redundant);
        if !redundant.is_empty() && !is_forwarded && pays {
            keep_in_variable(&analyzer, context, &mut edits, &points, &redundant);
        }
    }
    Ok(edits.apply(function))
}

/// Both lists are in source order. `dce` deletes the copies that no redundant load needs.
fn keep_in_variable(
    analyzer: &Analyzer<'_>,
    context: &mut PassContext<'_>,
    edits: &mut Edits,
    accesses: &[Point],
    redundant: &[Point],
) {
    let function = analyzer.function;
    let value_at =
        |point: Point| function[point].instruction.accessed_value().expect("it is an access");
    let type_set = context.types.of_any(accesses.iter().map(|&point| value_at(point)));
    let target = edits.fresh(function, context, "t", type_set);
    let ty = function[redundant[0]].instruction.declared_type();
    for &point in accesses {
        if redundant.binary_search(&point).is_ok() {
            edits.set_value(function, point, Rvalue::Copy(target.into()));
            let name = edits.name(function, target);
            context.remark(function, point, || {
                format!(
                    "no longer reads memory: on every path to it, the variable {name} holds the \
                     value of the cell"
                )
            });
        } else {
            let value = Rvalue::Copy(value_at(point));
            edits.insert_after(point, Instruction::Assign { target, ty, value });
        }
    }
}
