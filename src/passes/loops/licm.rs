//! Loop-invariant code motion (Aho, Sethi and Ullman).
//!
//! `x = e` moves to the preheader if nothing that e reads changes in the loop, it is the loop's
//! only assignment to x, and x is not live at the header. The last stands for the book's
//! conditions on the uses of x and on the exits. The loop may run zero times, so unless the
//! statement is sure to run, it must also be sure not to fail.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analyzer, Callees, Defined, Location, VariableFacts};
use crate::graph::LoopId;
use crate::ir::{BlockId, Function, Point, Rvalue, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let loops = context.loops(&analyzer);
    if loops.is_empty() {
        return Ok(false);
    }
    let analyzer = analyzer.knowing(context.callees);
    let (live, defined, ranks) = (analyzer.live(), analyzer.defined(), analyzer.search().ranks());
    let mut edits = Edits::default();
    // Outer loops come first, so that a statement goes as far out as it can in one move.
    for id in loops {
        let mut blocks = analyzer.loops().nodes(id).to_vec();
        blocks.sort_unstable_by_key(|&block| ranks[block]);
        let mut body = Body::new(&analyzer, context, id, &edits);
        for (point, statement) in blocks.iter().flat_map(|&block| function.statements_of(block)) {
            let Some((target, value)) = statement.instruction.assignment() else { continue };
            if edits.is_changed(point) || !body.is_invariant(value) {
                continue;
            }
            if let Some(objection) = body.objection(context, &live, &defined, point, target, value)
            {
                context.remark(function, point, || {
                    format!("is invariant, but stays in its loop: {objection}")
                });
                continue;
            }
            edits.delete(point);
            edits.preheader(&analyzer, id).push(statement.clone());
            body.clobbered.remove(&Location::Variable(target));
            body.hoisted.insert(target);
            context.remark(function, point, || {
                "moves before the loop, to the preheader: its operands do not change in the loop"
                    .into()
            });
        }
    }
    Ok(edits.apply(function))
}

/// What one loop changes.
struct Body<'a> {
    analyzer: &'a Analyzer<'a>,
    id: LoopId,
    callees: &'a Callees,
    /// The last block that is sure to run, unless a call may end the run first.
    last_certain: Option<BlockId>,
    /// How many assignments to each variable the loop has.
    assignments: FxHashMap<Variable, usize>,
    /// The locations that the statements which are still in the loop may write.
    clobbered: FxHashSet<Location>,
    /// The variables whose one assignment has moved out, and that therefore have a value.
    hoisted: FxHashSet<Variable>,
}

impl<'a> Body<'a> {
    fn new<'c: 'a>(
        analyzer: &'a Analyzer<'a>,
        context: &PassContext<'c>,
        id: LoopId,
        edits: &Edits,
    ) -> Self {
        let (assignments, clobbered, hoisted) = Default::default();
        let mut body = Self {
            analyzer,
            id,
            callees: context.callees,
            last_certain: context.last_certain_block(analyzer, id),
            assignments,
            clobbered,
            hoisted,
        };
        for (point, statement) in analyzer.loop_statements(id) {
            if !edits.is_changed(point) {
                body.clobbered.extend(analyzer.memory().clobbered_by(&statement.instruction));
            }
            match statement.instruction.writes() {
                Some(variable) if edits.is_changed(point) => drop(body.hoisted.insert(variable)),
                Some(variable) => *body.assignments.entry(variable).or_default() += 1,
                None => {}
            }
        }
        body
    }

    fn is_invariant(&self, value: &Rvalue) -> bool {
        let is_pure_call = matches!(value, Rvalue::Call(call) if self.callees.is_pure(call));
        let dependencies = self.analyzer.memory().dependencies(value);
        (value.is_pure() || is_pure_call)
            && !dependencies.iter().any(|location| self.clobbered.contains(location))
    }

    fn objection(
        &self,
        context: &PassContext<'_>,
        live: &VariableFacts,
        defined: &Defined,
        point: Point,
        target: Variable,
        value: &Rvalue,
    ) -> Option<&'static str> {
        let (analyzer, header) = (self.analyzer, self.analyzer.loops().header(self.id));
        let is_certain = self
            .last_certain
            .is_some_and(|last| analyzer.dominators().dominates(point.block, last));
        let has_value = |it: &Variable| self.hoisted.contains(it) || defined.entering(header, *it);
        Some(if self.assignments[&target] > 1 {
            "the loop assigns the same variable more than once"
        } else if analyzer.aliases().is_address_taken(target) {
            "a pointer may read or change the variable that it assigns"
        } else if live.holds_entering(header, target) {
            "the variable that it assigns is live at the header, so the old value is still needed"
        } else if is_certain {
            return None;
        } else if value.can_fail() || !context.types.suit(value) {
            "the statement might fail, and the loop does not always run it"
        } else if !value.reads().iter().all(has_value) {
            "an operand might have no value, and the loop does not always run the statement"
        } else if context.only_if_profitable && !analyzer.is_on_every_trip(self.id, point.block) {
            "the statement does not run on every trip, so moving it might cost more than it saves"
        } else {
            return None;
        })
    }
}
