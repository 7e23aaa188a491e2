//! The formulas that statements compute.

use std::collections::BTreeMap;

use super::{Atom, Formula, Formulas};
use crate::analysis::Constants;
use crate::ir::{Domain, Operand, Operator, Point, Rvalue, Unary, Variable};

impl Formulas {
    /// The same as [`Self::of_value`], where a pointer counts as a number and Bril's `ptradd` as a sum.
    pub fn of_value_or_address(
        &mut self,
        value: &Rvalue,
        operand: impl FnMut(&mut Self, Operand) -> Option<Formula>,
    ) -> Option<Formula> {
        match *value {
            Rvalue::Binary(binary, left, right) if binary.domain == Domain::Pointer => {
                self.of_value(&Rvalue::Binary(binary.operator.into(), left, right), operand)
            }
            _ => self.of_value(value, operand),
        }
    }

    /// The formula of a right-hand side, given that of each operand. There is none for a load, a
    /// call, or an operation that is no polynomial, such as a division of a variable.
    pub fn of_value(
        &mut self,
        value: &Rvalue,
        mut operand: impl FnMut(&mut Self, Operand) -> Option<Formula>,
    ) -> Option<Formula> {
        match *value {
            Rvalue::Copy(only) => operand(self, only),
            Rvalue::Unary(Unary::Negate, only) => {
                let (zero, x) = (self.constant(0), operand(self, only)?);
                self.sum(zero, -1, x)
            }
            Rvalue::Binary(binary, left, right) if binary.takes_integers() => {
                let (x, y) = (operand(self, left)?, operand(self, right)?);
                match (binary.operator, self.as_constant(x), self.as_constant(y)) {
                    (Operator::Add, ..) => self.sum(x, 1, y),
                    (Operator::Sub, ..) => self.sum(x, -1, y),
                    (Operator::Mul, ..) => self.product(x, y),
                    (Operator::Shl, _, Some(places)) => {
                        let factor = self.constant(1_i64.wrapping_shl(places as u32));
                        self.product(x, factor)
                    }
                    (operator, Some(a), Some(b)) if !operator.gives_truth() => {
                        Some(self.constant(operator.on_ints(a, b).ok()?.as_int()?))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

/// Runs statements one after another on symbols. Each variable gets a formula of the values that the
/// variables had before the first statement.
pub(crate) struct StraightLine<'a, IsFollowed> {
    constants: &'a Constants<'a>,
    /// Whether a variable may have a formula.
    is_followed: IsFollowed,
    /// The variables that have been assigned. `None` is a value that has no formula.
    pub assigned: BTreeMap<Variable, Option<Formula>>,
    /// Whether a value that is no polynomial stands for itself, as [`Atom::Definition`].
    pub names_definitions: bool,
}

impl<'a, IsFollowed: Fn(Variable) -> bool> StraightLine<'a, IsFollowed> {
    pub fn new(constants: &'a Constants<'a>, is_followed: IsFollowed) -> Self {
        Self { constants, is_followed, assigned: BTreeMap::new(), names_definitions: true }
    }

    /// The formula of `variable` after the statements so far.
    pub fn variable(&self, formulas: &mut Formulas, variable: Variable) -> Option<Formula> {
        match self.assigned.get(&variable) {
            Some(&formula) => formula,
            None => (self.is_followed)(variable).then(|| formulas.start(variable)),
        }
    }

    /// The formula of an operand of the next statement, which is at `point`.
    pub fn operand(
        &self,
        formulas: &mut Formulas,
        point: Point,
        operand: Operand,
    ) -> Option<Formula> {
        let own = operand.variable().and_then(|variable| *self.assigned.get(&variable)?);
        match self.constants.int(point, operand) {
            _ if own.is_some() => own,
            Some(number) => Some(formulas.constant(number)),
            None => self.variable(formulas, operand.variable()?),
        }
    }

    pub fn execute(&mut self, formulas: &mut Formulas, point: Point) {
        let instruction = &self.constants.analyzer.function[point].instruction;
        if let Some((target, value)) = instruction.assignment()
            && (self.is_followed)(target)
        {
            let mut formula = formulas
                .of_value(value, |formulas, operand| self.operand(formulas, point, operand));
            if formula.is_none() && self.names_definitions {
                formula = formulas.atom(Atom::Definition(point));
            }
            self.assigned.insert(target, formula);
        }
    }
}

/// c × `variable` + d, for numbers c and d.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine {
    pub variable: Variable,
    pub c: i64,
    pub d: i64,
}

impl Affine {
    /// What the assignment at `point` computes, if it has this form.
    pub fn at(constants: &Constants<'_>, point: Point) -> Option<Self> {
        let (analyzer, mut formulas) = (constants.analyzer, Formulas::default());
        let mut line = StraightLine::new(constants, |it| !analyzer.aliases().is_address_taken(it));
        line.execute(&mut formulas, point);
        let formula =
            line.variable(&mut formulas, analyzer.function[point].instruction.writes()?)?;
        let atom = *formulas.atoms(formula).first()?;
        let (c, d) = formulas.line(formula, atom)?;
        Some(Self { variable: atom.start()?, c, d: formulas.as_constant(d)? })
    }
}
