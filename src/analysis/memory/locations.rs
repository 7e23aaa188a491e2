//! The kill rule.
//!
//! A value *depends on* some locations, and a statement *clobbers* some. The statement may change the
//! value exactly when the two have a location in common. Three locations stand for many cells at
//! once, so both lists stay short however many arrays and pointers the function has.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::callees::{Access, Callees};
use super::sole_targets::SoleTargets;
use crate::index::IndexVec;
use crate::ir::{Aliases, Call, Function, GlobalId, Instruction, Rvalue, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Location {
    Variable(Variable),
    /// The cells of one object. An object is named by its array, or by the variable that receives
    /// its allocation.
    Cells(Variable),
    /// The cell behind a pointer whose target is not known.
    UnknownCell,
    /// Every cell and every local variable that an unknown pointer may lead to.
    Escaped,
    /// Every global scalar.
    Globals,
}

impl Location {
    /// Whether it may stand for a cell that a load reads.
    pub fn is_cell(&self) -> bool {
        matches!(self, Self::Cells(_) | Self::UnknownCell | Self::Escaped)
    }
}

pub(crate) type Locations = SmallVec<[Location; 4]>;

/// What is known of the memory of one function.
#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub aliases: Aliases,
    refinement: Option<Refinement>,
}

/// What passes know and the textbook's analyses do not.
#[derive(Clone, Debug)]
struct Refinement {
    callees: Arc<Callees>,
    points_to: SoleTargets,
    globals: IndexVec<GlobalId, Variable>,
}

impl Memory {
    /// The textbook's view: only plain arrays are told apart, and a call may do anything.
    pub fn of(function: &Function) -> Self {
        Self { aliases: Aliases::of(function), refinement: None }
    }

    /// The passes' view, which also tells allocations apart and knows what each callee does.
    pub fn refined(function: &Function, callees: &Arc<Callees>) -> Self {
        let aliases = Aliases::of(function);
        let points_to = SoleTargets::of(function, &aliases, callees);
        let globals = function.globals.clone();
        let refinement = Refinement { callees: callees.clone(), points_to, globals };
        Self { aliases, refinement: Some(refinement) }
    }

    /// Whether `value` may be different after `instruction` has run.
    pub fn may_change(&self, instruction: &Instruction, value: &Rvalue) -> bool {
        let clobbered = self.clobbered_by(instruction);
        self.dependencies(value).iter().any(|location| clobbered.contains(location))
    }

    /// The locations that `value` depends on.
    pub fn dependencies(&self, value: &Rvalue) -> Locations {
        let mut locations = Locations::new();
        for variable in value.reads() {
            locations.push(Location::Variable(variable));
            locations.extend(self.shared_location(variable));
        }
        let object = match value {
            Rvalue::Load(address) => self.object(address.base),
            Rvalue::Call(call) if *self.access(call) != Access::Pure => None,
            _ => return locations,
        };
        locations.push(object.map_or(Location::UnknownCell, Location::Cells));
        if !object.is_some_and(|object| self.is_private(object)) {
            locations.push(Location::Escaped);
        }
        locations
    }

    /// The locations that `instruction` may read.
    pub fn read_by(&self, instruction: &Instruction) -> Locations {
        match instruction {
            Instruction::Assign { value, .. } => self.dependencies(value),
            Instruction::Call(call) => self.dependencies(&Rvalue::Call(call.clone())),
            _ => {
                let copies = instruction.reads().into_iter().map(|read| Rvalue::Copy(read.into()));
                copies.flat_map(|copy| self.dependencies(&copy)).collect()
            }
        }
    }

    /// The location by which `variable` can change in a statement that does not name it.
    fn shared_location(&self, variable: Variable) -> Option<Location> {
        let is_global = self.aliases.is_global(variable);
        let location = if is_global { Location::Globals } else { Location::Escaped };
        self.aliases.is_address_taken(variable).then_some(location)
    }

    /// The locations that `instruction` may write.
    pub fn clobbered_by(&self, instruction: &Instruction) -> Locations {
        let mut locations = match instruction {
            Instruction::Store(address, _) => self.written_through(Some(address.base)),
            Instruction::Free(pointer) => self.written_through(pointer.variable()),
            _ if let Some(call) = instruction.call() => self.written_by_call(call),
            _ => Locations::new(),
        };
        if let Some(target) = instruction.writes() {
            locations.push(Location::Variable(target));
            if self.aliases.is_address_taken(target) {
                locations.extend(self.cells_of(target));
            }
        }
        locations
    }

    /// The locations that a callee clobbers by writing `global`.
    pub fn written_global(&self, global: Variable) -> Locations {
        let mut locations = self.cells_of(global);
        // The name of an array stands for its address, which stays as it is.
        if !self.aliases.is_plain_array(global) {
            locations.push(Location::Variable(global));
        }
        locations
    }

    /// Whether `instruction` may write memory that it does not name: any variable whose address is
    /// taken, and any cell that escapes.
    pub fn may_write_unknown(&self, instruction: &Instruction) -> bool {
        self.clobbered_by(instruction).contains(&Location::Escaped)
    }

    /// Whether `instruction` may read a variable whose address is taken, without naming it.
    pub fn may_read_indirectly(&self, instruction: &Instruction) -> bool {
        let load = instruction.assignment().and_then(|(_, value)| value.address());
        instruction.call().is_some()
            || load.is_some_and(|address| !self.aliases.is_plain_array(address.base))
    }

    fn written_by_call(&self, call: &Call) -> Locations {
        match (self.access(call), &self.refinement) {
            (Access::Pure | Access::Reads, _) => Locations::new(),
            (Access::Writes(written), Some(Refinement { globals, .. })) => {
                written.iter().flat_map(|&global| self.written_global(globals[global])).collect()
            }
            _ => self.written_through(None),
        }
    }

    fn written_through(&self, pointer: Option<Variable>) -> Locations {
        match pointer.and_then(|pointer| self.object(pointer)) {
            Some(object) => self.cells_of(object),
            None => smallvec![Location::Escaped, Location::Globals],
        }
    }

    /// An unknown pointer may lead into any object that is not private.
    fn cells_of(&self, object: Variable) -> Locations {
        match self.is_private(object) {
            true => smallvec![Location::Cells(object)],
            false => smallvec![Location::Cells(object), Location::UnknownCell],
        }
    }

    /// Whether every pointer into the object is known to point there.
    fn is_private(&self, object: Variable) -> bool {
        self.refinement.as_ref().is_some_and(|known| !known.points_to.escapes(object))
    }

    fn object(&self, pointer: Variable) -> Option<Variable> {
        match &self.refinement {
            Some(known) => known.points_to.object(pointer),
            None => self.aliases.is_plain_array(pointer).then_some(pointer),
        }
    }

    fn access(&self, call: &Call) -> &Access {
        self.refinement.as_ref().map_or(&Access::Anything, |known| known.callees.access(call))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::parse_function;

    /// Whether `statement` may change `value`, for the textbook and for a pass. p points into the
    /// array a, the address of x is taken, and nothing is known of the parameter q.
    fn may_change(statement: &str, value: &str) -> [bool; 2] {
        let function = parse_function(&format!(
            "global g\nfunction f(q) {{\n{statement}\nt = {value}\np = a + 1\nr = &x\na[0] = 0\nb[0] = 0\n}}"
        ));
        let instructions = Vec::from_iter(function.instructions());
        let (_, value) = instructions[1].assignment().unwrap();
        [Memory::of(&function), Memory::refined(&function, &Arc::default())]
            .map(|memory| memory.may_change(instructions[0], value))
    }

    #[test]
    fn an_assignment_changes_what_reads_its_variable() {
        assert_eq!(may_change("y = 1", "y + 1"), [true; 2]);
        assert_eq!(may_change("y = 1", "*q"), [false; 2]);
        assert_eq!(may_change("x = 1", "*q"), [true; 2]);
    }

    #[test]
    fn arrays_are_told_apart() {
        assert_eq!(may_change("a[1] = 1", "a[2]"), [true; 2]);
        assert_eq!(may_change("a[1] = 1", "b[1]"), [false; 2]);
        assert_eq!(may_change("*p = 1", "a[1]"), [true; 2]);
        assert_eq!(may_change("*p = 1", "b[1]"), [true, false]);
    }

    #[test]
    fn an_unknown_pointer_or_callee_changes_whatever_escapes() {
        for statement in ["*q = 1", "call h()"] {
            assert_eq!(may_change(statement, "x + 1"), [true; 2]);
            assert_eq!(may_change(statement, "g + 1"), [true; 2]);
            assert_eq!(may_change(statement, "y + 1"), [false; 2]);
            assert_eq!(may_change(statement, "b[1]"), [true, false]);
        }
    }
}
