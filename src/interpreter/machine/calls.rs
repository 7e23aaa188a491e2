//! Passing arguments, calling and returning.

use super::{Frame, Machine};
use crate::index::Idx;
use crate::interpreter::Stop;
use crate::interpreter::code::{Address, END, Line, Routine};
use crate::interpreter::memory::{Slot, VARIABLE_BYTES};
use crate::interpreter::text::{self, check_type};
use crate::ir::{Arguments, Builtin, Call, Function, Instruction, Language, Operand, Value};
use crate::limits::CALL_DEPTH;
use crate::syntax::clipped;

enum Callee<'a> {
    Defined(&'a Routine<'a>),
    Builtin(Builtin),
}

impl<'a> Machine<'a> {
    pub(super) fn pass(&mut self, operand: Operand) -> Result<(), Stop> {
        self.params.push(self.value(operand)?);
        self.memory.charge(VARIABLE_BYTES)
    }

    pub(super) fn call(&mut self, line: &'a Line<'a>, call: &Call) -> Result<Address, Stop> {
        if self.memory.wants_collecting() {
            self.collect_garbage();
        }
        let callee = match line.target {
            Some(target) => Callee::Defined(&self.code.routines[target]),
            None => Callee::Builtin(self.builtin(&call.callee)?),
        };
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
        let first = self.params.len() - count;
        if self.frame.is_pushed && matches!(call.arguments, Arguments::Passed(_)) {
            self.params[first..].reverse();
        }
        self.memory.refund(VARIABLE_BYTES * count as u64);
        let routine = match callee {
            Callee::Defined(routine) => routine,
            Callee::Builtin(builtin) => {
                let arguments = self.params.split_off(first);
                let result = self.run_builtin(builtin, &call.callee, &arguments)?;
                if let (Builtin::Get, Some(value)) = (builtin, result) {
                    self.take_input(value, line.span);
                }
                return if self.finished {
                    Ok(END)
                } else {
                    self.resume(line, &call.callee, result)
                };
            }
        };
        if self.suspended.len() >= CALL_DEPTH {
            return Err(format!("calls are nested deeper than the limit of {CALL_DEPTH}").into());
        }
        self.suspended.push(self.frame);
        self.enter(routine, count, Some(line))
    }

    /// Objects are made only by the calls that come here, so this is where they are freed.
    fn collect_garbage(&mut self) {
        let in_slots = self.slots.iter().chain(&self.globals).filter_map(|slot| match *slot {
            Slot::Holds(value) => Some(value),
            Slot::InMemory(object) => Some(Value::Pointer(object, 0)),
            Slot::Unset | Slot::Undef => None,
        });
        self.memory.keep_reachable(in_slots.chain(self.params.iter().copied()));
    }

    fn builtin(&self, name: &str) -> Result<Builtin, Stop> {
        let builtin = Builtin::named(name).filter(|_| self.code.language == Language::Tac);
        Ok(builtin.ok_or_else(|| format!("the function `{}` is not defined", clipped(name)))?)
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
        self.memory.charge(routine.bytes)?;
        self.slots.extend_from_slice(&routine.slots);
        self.frame = Frame { routine, first_slot, first_param, is_pushed: false, caller };
        for (variable, &slot) in function.globals.iter().zip(&self.globals) {
            self.slots[first_slot + variable.index()] = slot;
        }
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
        let Frame { routine, first_slot, first_param, caller, .. } = self.frame;
        let Some((caller, frame)) = caller.zip(self.suspended.pop()) else {
            self.finished = true;
            return Ok(END);
        };
        let left_over = self.params.len() - first_param;
        self.memory.refund(routine.bytes + VARIABLE_BYTES * left_over as u64);
        self.slots.truncate(first_slot);
        self.params.truncate(first_param);
        self.frame = frame;
        if self.code.language == Language::Bril {
            check_result(routine.function, caller.instruction, result)?;
        }
        self.resume(caller, &routine.function.name, result)
    }

    /// Goes on after the call at `caller`.
    fn resume(
        &mut self,
        caller: &Line<'_>,
        callee: &str,
        result: Option<Value>,
    ) -> Result<Address, Stop> {
        if let Instruction::Assign { target, ty, .. } = *caller.instruction {
            let missing = || format!("`{}` returned no value", clipped(callee));
            self.assign(target, check_type(result.ok_or_else(missing)?, ty)?)?;
        }
        Ok(caller.next)
    }
}

/// In Bril the function's declaration, its `ret` and the call must all agree.
fn check_result(
    function: &Function,
    call: &Instruction,
    result: Option<Value>,
) -> Result<(), Stop> {
    let fault = match (function.returns, result) {
        (None, None) => return Ok(()),
        (None, Some(_)) => "returned a value, but declares no result",
        (Some(_), None) => "returned no value",
        (Some(_), Some(_)) if call.writes().is_none() => {
            "returned a value, but the call does not assign it to a variable"
        }
        (ty, Some(value)) => return check_type(value, ty).map(drop),
    };
    Err(format!("`{}` {fault}", clipped(&function.name)).into())
}
