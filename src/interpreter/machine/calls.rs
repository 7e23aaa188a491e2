//! Passing arguments, calling and returning.

use super::{Frame, Machine, Slot};
use crate::index::Idx;
use crate::interpreter::Stop;
use crate::interpreter::code::{Address, END, Line, Routine};
use crate::interpreter::memory::VARIABLE_BYTES;
use crate::interpreter::text::{self, check_type};
use crate::ir::{Arguments, Call, Instruction, Operand, Value};
use crate::limits::CALL_DEPTH;
use crate::syntax::clipped;

impl<'a> Machine<'a> {
    pub(super) fn pass(&mut self, operand: Operand) -> Result<(), Stop> {
        self.params.push(self.value(operand)?);
        self.memory.charge(VARIABLE_BYTES)
    }

    pub(super) fn call(&mut self, line: &'a Line<'a>, call: &Call) -> Result<Address, Stop> {
        let undefined = || format!("the function `{}` is not defined", clipped(&call.callee));
        let routine = &self.code.routines[line.target.ok_or_else(undefined)?];
        let count = match &call.arguments {
            Arguments::Listed(list) => {
                list.iter().try_for_each(|&it| self.pass(it)).map(|()| list.len())?
            }
            Arguments::Passed(count) => *count,
        };
        let waiting = self.params.len() - self.frame.first_param;
        if count > waiting {
            return Err(format!(
                "this call takes {count} `param` values, but {waiting} were passed"
            )
            .into());
        }
        if self.suspended.len() >= CALL_DEPTH {
            return Err(format!("calls are nested deeper than the limit of {CALL_DEPTH}").into());
        }
        self.suspended.push(self.frame);
        self.memory.refund(VARIABLE_BYTES * count as u64);
        self.enter(routine, count, Some(line))
    }

    /// Begins a call, whose arguments are the last `count` of `params`.
    pub(super) fn enter(
        &mut self,
        routine: &'a Routine<'a>,
        count: usize,
        caller: Option<&'a Line<'a>>,
    ) -> Result<Address, Stop> {
        let function = routine.function;
        if count != function.parameters.len() {
            return Err(text::wrong_count(&function.name, function.parameters.len(), count).into());
        }
        let (first_slot, first_param) = (self.slots.len(), self.params.len() - count);
        self.memory.charge(VARIABLE_BYTES * function.variables.count() as u64)?;
        self.slots.resize(first_slot + function.variables.count(), Slot::Unset);
        self.frame = Frame { routine, first_slot, first_param, caller };
        for &variable in &routine.in_memory {
            self.slots[first_slot + variable.index()] = Slot::InMemory(self.memory.new_object()?);
        }
        for &(variable, value) in &routine.preset {
            self.assign(variable, value)?;
        }
        for &array in &routine.plain_arrays {
            self.slots[first_slot + array.index()] =
                Slot::Holds(Value::Pointer(self.memory.new_object()?, 0));
        }
        for (&(parameter, ty), at) in function.parameters.iter().zip(first_param..) {
            self.assign(parameter, check_type(self.params[at], ty)?)?;
        }
        self.params.truncate(first_param);
        Ok(routine.start)
    }

    pub(super) fn leave(&mut self, result: Option<Value>) -> Result<Address, Stop> {
        let Frame { routine, first_slot, first_param, caller } = self.frame;
        let Some((caller, frame)) = caller.zip(self.suspended.pop()) else {
            self.finished = true;
            return Ok(END);
        };
        let released = (self.slots.len() - first_slot) + (self.params.len() - first_param);
        self.memory.refund(VARIABLE_BYTES * released as u64);
        self.slots.truncate(first_slot);
        self.params.truncate(first_param);
        self.frame = frame;
        if let Instruction::Assign { target, ty, .. } = *caller.instruction {
            let missing = || format!("`{}` returned no value", clipped(&routine.function.name));
            self.assign(target, check_type(result.ok_or_else(missing)?, ty)?)?;
        }
        Ok(caller.next)
    }
}
