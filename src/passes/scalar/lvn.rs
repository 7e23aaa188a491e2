//! Local value numbering: rebuilds each block from its DAG (Dragon Book, section 8.5).
//!
//! Each node is computed once, and later statements read the variable that has held it longest. The
//! last value that the block gives each variable is kept, so the pass needs to know no other block.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::value_numbering::{Dag, ValueNumber};
use crate::analysis::{Analyzer, Types};
use crate::ir::{
    BlockId, Function, Instruction, Language, Operand, Operator, Point, Rvalue, Value, Variable,
};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::literals::has_literal;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let rebuilt = rebuild(function, context);
    Ok(delete_overwritten(function, context) || rebuilt)
}

fn rebuild(function: &mut Function, context: &mut PassContext<'_>) -> bool {
    let (analyzer, types) = (context.analyze_memory(function), context.types.clone());
    let mut edits = Edits::default();
    for block in analyzer.reachable_blocks() {
        let dag = Dag::new(&analyzer, Some(&types));
        let mut values = Values { function, types: &types, dag, saved: FxHashMap::default() };
        let lost = lost_values(&analyzer, &types, block);
        for (point, statement) in function.statements_of(block) {
            let original = &statement.instruction;
            let number = values.dag.evaluate(original);
            let (mut instruction, reason) = values.rewritten(original, number);
            if let (Instruction::Assign { target, ty, .. }, Some(&number)) =
                (&mut instruction, lost.get(&point))
            {
                let saved = edits.fresh(function, context, "t", types.variables[*target]);
                let (target, value) =
                    (std::mem::replace(target, saved), Rvalue::Copy(saved.into()));
                edits.insert_after(point, Instruction::Assign { target, ty: *ty, value });
                values.saved.insert(number, saved);
                let name = edits.name(function, saved);
                context.remark(function, point, || {
                    format!(
                        "also saves its value in {name}, because a later statement needs that \
                         value"
                    )
                });
            } else if instruction != *original {
                context.remark(function, point, || reason.into());
            }
            if instruction != *original {
                edits.replace(point, instruction);
            }
            values.dag.finish(original, number);
        }
    }
    edits.apply(function)
}

/// The assignments whose value is computed again after every variable has lost it.
fn lost_values(
    analyzer: &Analyzer<'_>,
    types: &Types,
    block: BlockId,
) -> FxHashMap<Point, ValueNumber> {
    let mut dag = Dag::new(analyzer, Some(types));
    let (mut first_assignments, mut lost) = (FxHashMap::default(), FxHashMap::default());
    for (point, statement) in analyzer.function.statements_of(block) {
        let number = dag.evaluate(&statement.instruction);
        let is_operation = |number: &ValueNumber| !dag.nodes[*number].operands.is_empty();
        if let Some(number) = number.filter(is_operation)
            && statement.instruction.writes().is_some()
        {
            let first = *first_assignments.entry(number).or_insert(point);
            if first != point && dag.first_holder(number).is_none() {
                lost.insert(first, number);
            }
        }
        dag.finish(&statement.instruction, number);
    }
    lost
}

/// Where the values of a block are to be found.
struct Values<'a> {
    function: &'a Function,
    types: &'a Types,
    dag: Dag<'a>,
    /// The new variables that hold the values that would be lost.
    saved: FxHashMap<ValueNumber, Variable>,
}

impl Values<'_> {
    /// The statement whose node is `number`, as it is written from the DAG, and why it differs.
    fn rewritten(
        &mut self,
        original: &Instruction,
        number: Option<ValueNumber>,
    ) -> (Instruction, &'static str) {
        let mut instruction = original.clone();
        if let Some(((_, value), number)) = original.assignment().zip(number) {
            if let Some(literal) = self.literal(number) {
                instruction.set_value(Rvalue::Copy(literal));
                return (instruction, "is folded: its value is a constant");
            } else if let Some(holder) = self.holder(number) {
                instruction.set_value(Rvalue::Copy(holder.into()));
                return (
                    instruction,
                    "becomes a copy: an earlier statement of the block has the same value",
                );
            } else if let Some(cheaper) = self.cheaper(value) {
                instruction.set_value(cheaper);
                self.read_first_holders(&mut instruction);
                return (instruction, "now uses a cheaper operator");
            }
        }
        self.read_first_holders(&mut instruction);
        (instruction, "now reads each operand from the first variable that had the same value")
    }

    fn read_first_holders(&mut self, instruction: &mut Instruction) {
        let takes_literals = self.function.language == Language::Tac;
        instruction.visit_operands_mut(|operand| {
            let Some(number) = operand.variable().and_then(|variable| self.dag.value_of(variable))
            else {
                return;
            };
            let literal = self.literal(number).filter(|_| takes_literals);
            *operand =
                literal.or_else(|| self.holder(number).map(Operand::from)).unwrap_or(*operand);
        });
        // Indexing another name could make that name a plain array.
        if let Some(address) = instruction.address_mut().filter(|address| address.index.is_none())
            && let Some(number) = self.dag.value_of(address.base)
        {
            address.base = self.holder(number).unwrap_or(address.base);
        }
    }

    fn literal(&self, number: ValueNumber) -> Option<Operand> {
        let constant = self.dag.constant(number)?;
        has_literal(self.function.language, constant).then_some(Operand::Literal(constant))
    }

    fn holder(&mut self, number: ValueNumber) -> Option<Variable> {
        self.saved.get(&number).copied().or_else(|| self.dag.first_holder(number))
    }

    /// The book's reductions in strength, for integers: 2 × x is x + x, and x² is x × x.
    fn cheaper(&mut self, value: &Rvalue) -> Option<Rvalue> {
        let &Rvalue::Binary(binary, left, right) = value else { return None };
        let [left_is_two, right_is_two] = [left, right].map(|operand| {
            let number = self.dag.operand(operand);
            self.dag.constant(number) == Some(Value::Int(2))
        });
        let (operator, x) = match binary.operator {
            Operator::Mul if left_is_two => (Operator::Add, right),
            Operator::Mul if right_is_two => (Operator::Add, left),
            Operator::Pow if right_is_two => (Operator::Mul, left),
            _ => return None,
        };
        (binary.takes_integers() && self.types.is_int(x)).then_some(Rvalue::Binary(
            operator.on(binary.domain),
            x,
            x,
        ))
    }
}

/// Deletes the assignments whose variable is assigned again in their block before it is read.
fn delete_overwritten(function: &mut Function, context: &mut PassContext<'_>) -> bool {
    let analyzer = context.analyze(function);
    let mut edits = Edits::default();
    for block in analyzer.reachable_blocks() {
        let mut overwritten = FxHashSet::default();
        for (point, statement) in function.statements_of(block).rev() {
            if let Some((target, value)) = statement.instruction.assignment() {
                let is_idle = *value == Rvalue::Copy(target.into());
                let mut is_dead =
                    || !analyzer.aliases().is_address_taken(target) && !overwritten.insert(target);
                if is_idle || is_dead() && value.is_pure() {
                    edits.delete(point);
                    context.remark(function, point, || {
                        "is deleted: the block does not need it".into()
                    });
                    continue;
                }
            }
            statement.instruction.reads().iter().for_each(|read| _ = overwritten.remove(read));
        }
    }
    edits.apply(function)
}
