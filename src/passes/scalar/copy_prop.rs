//! Copy propagation (Aho, Sethi and Ullman).
//!
//! A use of x may read y instead wherever the copy `x = y` is available: it has run on every path,
//! and neither side has been assigned since. The copy itself is left for `dce`.

use crate::analysis::Assignments;
use crate::index::IndexVec;
use crate::ir::{Function, Language, Operand, Rvalue, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

/// How many copies of copies are followed in one run of the pass.
const LONGEST_CHAIN: usize = 64;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let takes_literals = function.language == Language::Tac;
    let is_copy = |value: &Rvalue| matches!(value, Rvalue::Copy(source) if takes_literals || source.variable().is_some());
    if !function.instructions().filter_map(|it| it.assignment()).any(|(_, value)| is_copy(value)) {
        return Ok(false);
    }
    let analyzer = context.analyze(function);
    let copies = Assignments::new(&analyzer, |target, value| is_copy(value).then_some(target));
    // Indexing a name that is never assigned would make it a plain array.
    let mut may_be_indexed: IndexVec<Variable, _> =
        function.variables.all().map(|it| analyzer.aliases().is_plain_array(it)).collect();
    let assigned = function.instructions().filter_map(|it| it.writes());
    assigned
        .chain(function.parameters.iter().map(|it| it.0))
        .for_each(|it| may_be_indexed[it] = true);

    let mut edits = Edits::default();
    for (point, statement) in analyzer.reachable_statements() {
        let source = |operand: &Operand| match copies.at(point, &operand.variable()?).next()? {
            (_, Rvalue::Copy(source)) => Some(*source),
            _ => None,
        };
        let sources = |operand| std::iter::successors(Some(operand), source).take(LONGEST_CHAIN);
        let mut instruction = statement.instruction.clone();
        instruction
            .visit_operands_mut(|operand| *operand = sources(*operand).last().unwrap_or(*operand));
        if let Some(address) = instruction.address_mut() {
            let bases = sources(address.base.into()).filter_map(Operand::variable);
            address.base = bases.filter(|&it| may_be_indexed[it]).last().unwrap_or(address.base);
        }
        if instruction != statement.instruction {
            let reason = "on every path to it, the old operand is a copy of the new one";
            context.remark_on_replacement(function, point, &instruction, reason);
            edits.replace(point, instruction);
        }
    }
    Ok(edits.apply(function))
}
