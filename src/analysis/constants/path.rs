//! The constants on one path through a function.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::ir::{Aliases, Instruction, Operand, Rvalue, Value, Variable};

/// Runs statements one after another, as far as their operands are constants.
pub(crate) struct PathConstants<'a, AtStart> {
    aliases: &'a Aliases,
    /// The value of a variable that is live where the path begins.
    at_start: AtStart,
    /// The variables that the path has assigned so far, each with its value if that is known.
    pub assigned: IndexMap<Variable, Option<Value>, FxBuildHasher>,
}

impl<'a, AtStart: Fn(Variable) -> Option<Value>> PathConstants<'a, AtStart> {
    pub fn new(aliases: &'a Aliases, at_start: AtStart) -> Self {
        Self { aliases, at_start, assigned: IndexMap::default() }
    }

    pub fn evaluate(&self, value: &Rvalue) -> Option<Value> {
        value.evaluate(|operand| match operand {
            Operand::Literal(value) => Some(value),
            Operand::Variable(variable) if let Some(&value) = self.assigned.get(&variable) => value,
            Operand::Variable(variable) => (self.at_start)(variable),
        })
    }

    /// Goes on past `instruction`. Returns the value that it assigns, if that is known.
    pub fn execute(&mut self, instruction: &Instruction) -> Option<Value> {
        let (target, value) = instruction.assignment()?;
        if self.aliases.is_address_taken(target) {
            return None;
        }
        let result = self.evaluate(value);
        self.assigned.insert(target, result);
        result
    }
}
