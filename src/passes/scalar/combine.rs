//! Peepholes over two statements of a block, where the first is there only for the second:
//! `t = a - b; c = t == 0` is `c = a == b`. The first is left for `dce`.

use crate::analysis::value_numbering::Dag;
use crate::analysis::{Constants, TypeSet, Types};
use crate::index::IndexVec;
use crate::ir::{
    Aliases, Binary, Condition, Function, Instruction, Language, Operand, Operator, Point, Rvalue,
    Unary, Value, Variable,
};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::literals::has_literal;

/// One place in a block.
struct Window<'a> {
    function: &'a Function,
    types: &'a Types,
    aliases: &'a Aliases,
    readers: &'a IndexVec<Variable, usize>,
    constants: &'a Constants<'a>,
    point: Point,
    /// The DAG of the statements before `point`.
    dag: Dag<'a>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let types = &context.types.clone();
    let constants = Constants::conditional(&analyzer, types);
    let mut readers = IndexVec::filled(0, function.variables.count());
    function.instructions().flat_map(Instruction::reads).for_each(|it| readers[it] += 1);
    let mut edits = Edits::default();
    for block in function.blocks.indices().filter(|&block| constants.can_run(block)) {
        let mut window = Window {
            function,
            types,
            aliases: analyzer.aliases(),
            readers: &readers,
            constants: &constants,
            point: Point { block, index: 0 },
            dag: Dag::new(&analyzer, None),
        };
        for (point, statement) in function.statements_of(block) {
            window.point = point;
            if let Some(instruction) = window.rewrite(&statement.instruction) {
                edits.replace(point, instruction);
                context.remark(function, point, || {
                    "is simplified by algebra, together with the statement that computes its \
                     operand"
                        .into()
                });
            }
            window.dag.add(&statement.instruction);
        }
    }
    Ok(edits.apply(function))
}

impl Window<'_> {
    fn rewrite(&self, instruction: &Instruction) -> Option<Instruction> {
        let mut new = instruction.clone();
        match &mut new {
            Instruction::Assign { value, .. } => *value = self.combine(value)?,
            Instruction::Branch { condition: Condition::Compare(binary, left, right), .. } => {
                let Rvalue::Binary(how, a, b) = self.binary(*binary, *left, *right)? else {
                    return None;
                };
                (*binary, *left, *right) = (how, a, b);
            }
            _ => return None,
        }
        Some(new)
    }

    /// What computes `operand`, if nothing else reads that and it would still give the same.
    fn source(&self, operand: Operand) -> Option<&Rvalue> {
        let variable = operand.variable().filter(|&it| self.readers[it] == 1)?;
        self.dag.operation_of(variable).filter(|_| !self.aliases.is_memory(variable))
    }

    fn integer_source(&self, operand: Operand) -> Option<(Operator, Operand, Operand)> {
        let &Rvalue::Binary(binary, left, right) = self.source(operand)? else { return None };
        let is_exact =
            binary.takes_integers() && self.types.is_int(left) && self.types.is_int(right);
        is_exact.then_some((binary.operator, left, right))
    }

    /// The value of an operand of this statement, or of a [`Self::source`] of one. The second is dead
    /// by now, but has not changed since it was read in this block.
    fn int(&self, operand: Operand) -> Option<i64> {
        self.constants.int(self.point, operand)
    }

    fn combine(&self, value: &Rvalue) -> Option<Rvalue> {
        let language = self.function.language;
        match *value {
            Rvalue::Binary(binary, left, right) => self.binary(binary, left, right),
            // Computed later, the value may be able to go straight into the variable.
            Rvalue::Copy(operand) => self.source(operand).cloned(),
            Rvalue::Unary(Unary::Not, flag) => match *self.source(flag)? {
                Rvalue::Unary(Unary::Not, inner) if self.types.of(inner) == TypeSet::BOOL => {
                    Some(Rvalue::Copy(inner))
                }
                _ => {
                    let (operator, left, right) = self.integer_source(flag)?;
                    // Bril has no `ne`.
                    let is_writable = language == Language::Tac || operator != Operator::Eq;
                    let opposite = language.on_ints(operator.complemented());
                    (operator.is_comparison() && is_writable)
                        .then_some(Rvalue::Binary(opposite, left, right))
                }
            },
            _ => None,
        }
    }

    /// Each of these holds even where the arithmetic wraps.
    fn binary(&self, binary: Binary, left: Operand, right: Operand) -> Option<Rvalue> {
        use Operator::{Add, Eq, Mul, Ne, Sub};
        if !binary.takes_integers() || !self.types.is_int(left) || !self.types.is_int(right) {
            return None;
        }
        let (language, outer) = (self.function.language, binary.operator);
        let new = |operator, a, b| Some(Rvalue::Binary(language.on_ints(operator), a, b));
        let with_constant = |operator, x, c: i64| {
            new(operator, x, Operand::int(c)).filter(|_| has_literal(language, Value::Int(c)))
        };
        let orders = [(left, right), (right, left)];
        let mut orders =
            orders.into_iter().take(if matches!(outer, Add | Mul | Eq | Ne) { 2 } else { 1 });
        let cancelled = || match (outer, self.integer_source(right)?) {
            (Sub, (Sub, a, b)) if a == left => Some(Rvalue::Copy(b)),
            _ => None,
        };
        orders
            .find_map(|(inner, other)| {
                let c = self.int(other);
                let Some((operator, a, b)) = self.integer_source(inner) else {
                    // A sum needs no constant.
                    let is_doubling = outer == Mul && c == Some(2) && language == Language::Bril;
                    return new(Add, inner, inner).filter(|_| is_doubling);
                };
                let (x, d) = match self.int(a).filter(|_| operator != Sub) {
                    Some(d) => (b, Some(d)),
                    None => (a, self.int(b)),
                };
                let signed = |operator, n: i64| if operator == Sub { n.wrapping_neg() } else { n };
                match (outer, operator, c.zip(d)) {
                    (Eq | Ne, Sub, _) if c == Some(0) => new(outer, a, b),
                    (Sub, Add, _) if other == a || other == b => {
                        Some(Rvalue::Copy(if other == a { b } else { a }))
                    }
                    (Add, Sub, _) if other == b => Some(Rvalue::Copy(a)),
                    (Mul, Mul, Some((c, d))) => with_constant(Mul, x, c.wrapping_mul(d)),
                    (Add | Sub, Add | Sub, Some((c, d))) => {
                        with_constant(Add, x, signed(outer, c).wrapping_add(signed(operator, d)))
                    }
                    _ => None,
                }
            })
            .or_else(cancelled)
    }
}
