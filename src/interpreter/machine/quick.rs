//! The inner loop. It stops at whatever is unusual, every failure included, and changes nothing
//! there: `step` then runs that line from its statement, and is the one place that explains faults.

use std::io;

use super::{Frame, Machine};
use crate::interpreter::code::Address;
use crate::interpreter::memory::{Memory, Slot};
use crate::interpreter::op::{Op, Register, Three};
use crate::ir::{BaseType, Binary, Domain, Instruction, Operator, Type, Value};
use crate::limits::CALL_DEPTH;

impl Machine<'_> {
    /// Runs lines from `address` while it can and steps are left. Returns the first that it did not.
    #[inline(never)]
    pub(super) fn run_quickly(&mut self, mut address: Address) -> io::Result<Address> {
        loop {
            address = self.run_in_frame(address);
            let next = match self.code.ops.get(address).filter(|_| self.steps_left > 0) {
                Some(Op::Call) => self.call_quickly(address),
                Some(&Op::Return(result)) => self.return_quickly(result),
                Some(Op::Print) => self.print_quickly(address)?,
                _ => None,
            };
            let Some(next) = next else { return Ok(address) };
            self.counts[address] += 1;
            self.steps_left -= 1;
            address = next;
        }
    }

    #[inline(always)]
    fn call_quickly(&mut self, address: Address) -> Option<Address> {
        let line = &self.code.lines[address];
        let (call, routine) = (line.call.as_ref()?, &self.code.routines[line.target?]);
        if !routine.is_plain
            || self.suspended.len() >= CALL_DEPTH
            || !self.memory.has_room(routine.bytes)
        {
            return None;
        }
        let first_slot = self.slots.len();
        self.slots.extend_from_slice(&routine.slots);
        let (old, new) = self.slots.split_at_mut(first_slot);
        let (old, mut new) = (Registers(&mut old[self.frame.first_slot..]), Registers(new));
        for &(argument, parameter, ty) in &call.arguments {
            if new.receive(parameter, ty, &old, argument).is_none() {
                self.slots.truncate(first_slot);
                return None;
            }
        }
        self.memory.charge(routine.bytes).ok()?;
        self.suspended.push(self.frame);
        let first_param = self.params.len();
        self.frame =
            Frame { routine, first_slot, first_param, is_pushed: false, caller: Some(line) };
        Some(routine.start)
    }

    /// Only where the call, the declaration and the value agree, and no `param` is left over.
    #[inline(always)]
    fn return_quickly(&mut self, result: Option<Register>) -> Option<Address> {
        let Frame { routine, first_slot, first_param, caller, .. } = self.frame;
        let (caller, frame) = (caller?, self.suspended.last()?);
        if first_param != self.params.len() {
            return None;
        }
        match (caller.call.as_ref()?.result, result) {
            (Some((target, ty)), Some(result)) => {
                let (old, new) = self.slots.split_at_mut(first_slot);
                Registers(&mut old[frame.first_slot..]).receive(
                    target,
                    ty,
                    &Registers(new),
                    result,
                )?;
            }
            (None, None) => {}
            _ => return None,
        }
        self.memory.refund(routine.bytes);
        self.slots.truncate(first_slot);
        self.frame = self.suspended.pop()?;
        Some(caller.next)
    }

    #[inline(always)]
    fn print_quickly(&mut self, address: Address) -> io::Result<Option<Address>> {
        let line = &self.code.lines[address];
        match line.instruction {
            Instruction::Print(items) if self.format_line(items).is_ok() => {
                self.write_line().map(|()| Some(line.next))
            }
            _ => Ok(None),
        }
    }

    #[inline(always)]
    fn run_in_frame(&mut self, mut address: Address) -> Address {
        let mut frame = Registers(&mut self.slots[self.frame.first_slot..]);
        let ops = &self.code.ops[..];
        let counts = &mut self.counts[..ops.len()];
        let mut steps_left = self.steps_left;
        while steps_left > 0
            && let Some(op) = ops.get(address)
            && let Some(next) = frame.perform(op, address, &mut self.memory)
        {
            counts[address] += 1;
            steps_left -= 1;
            address = next;
        }
        self.steps_left = steps_left;
        address
    }
}

struct Registers<'a>(&'a mut [Slot]);

impl Registers<'_> {
    #[inline(always)]
    fn perform(&mut self, op: &Op, address: Address, memory: &mut Memory) -> Option<Address> {
        let int = |operator: Operator| operator.on(Domain::Only(BaseType::Int));
        let float = |operator: Operator| operator.on(Domain::Only(BaseType::Float));
        match *op {
            Op::General | Op::Call | Op::Return(_) | Op::Print => return None,
            Op::Literal(to, value) => self.set(to, value),
            Op::Copy(to, from) => self.set(to, self.get(from)?),
            Op::Not(to, from) => self.set(to, Value::Bool(!self.flag(from)?)),
            // With the operation a constant, each of these compiles to its own few instructions.
            Op::Add(three) => self.compute(int(Operator::Add), three)?,
            Op::Sub(three) => self.compute(int(Operator::Sub), three)?,
            Op::Mul(three) => self.compute(int(Operator::Mul), three)?,
            Op::Div(three) => self.compute(int(Operator::Div), three)?,
            Op::Eq(three) => self.compute(int(Operator::Eq), three)?,
            Op::Lt(three) => self.compute(int(Operator::Lt), three)?,
            Op::Le(three) => self.compute(int(Operator::Le), three)?,
            Op::FloatAdd(three) => self.compute(float(Operator::Add), three)?,
            Op::FloatSub(three) => self.compute(float(Operator::Sub), three)?,
            Op::FloatMul(three) => self.compute(float(Operator::Mul), three)?,
            Op::FloatDiv(three) => self.compute(float(Operator::Div), three)?,
            Op::PointerAdd(three) => self.compute(Operator::Add.on(Domain::Pointer), three)?,
            Op::Binary(binary, three) => self.compute(binary, three)?,
            Op::Load(to, pointer, ty) => {
                let Value::Pointer(object, offset) = self.get(pointer)? else { return None };
                self.set(to, memory.load(object, offset).ok().filter(|it| it.has_type(ty))?);
            }
            Op::Store(pointer, from) => {
                let Value::Pointer(object, offset) = self.get(pointer)? else { return None };
                memory.store(object, offset, self.get(from)?).ok()?;
            }
            Op::Jump(target) => return Some(target),
            Op::Branch(flag, yes, no) => return Some(choose(self.flag(flag)?, yes, no)),
            Op::Test(binary, [left, right], yes, no) => {
                let outcome = binary.apply(self.get(left)?, self.get(right)?).ok()?;
                return Some(choose(outcome.is_true(), yes, no));
            }
        }
        Some(address + 1)
    }

    /// Copies a register of another frame, if its value has the type `ty`.
    #[inline(always)]
    fn receive(
        &mut self,
        to: Register,
        ty: Option<Type>,
        other: &Self,
        from: Register,
    ) -> Option<()> {
        let value = other.get(from)?;
        ty.is_none_or(|ty| value.has_type(ty)).then(|| self.set(to, value))
    }

    #[inline(always)]
    fn compute(&mut self, binary: Binary, [to, left, right]: Three) -> Option<()> {
        let result = binary.apply(self.get(left)?, self.get(right)?).ok()?;
        self.set(to, result);
        Some(())
    }

    #[inline(always)]
    fn get(&self, register: Register) -> Option<Value> {
        match self.0.get(register.index())? {
            Slot::Holds(value) => Some(*value),
            _ => None,
        }
    }

    #[inline(always)]
    fn flag(&self, register: Register) -> Option<bool> {
        match self.get(register)? {
            Value::Bool(truth) => Some(truth),
            _ => None,
        }
    }

    /// Naming the kind lets a value be stored field by field. Copied whole, just after its fields
    /// were written, it would stall the processor.
    #[inline(always)]
    fn set(&mut self, register: Register, value: Value) {
        let slot = &mut self.0[register.index()];
        match value {
            Value::Int(n) => *slot = Slot::Holds(Value::Int(n)),
            Value::Bool(truth) => *slot = Slot::Holds(Value::Bool(truth)),
            Value::Float(x) => *slot = Slot::Holds(Value::Float(x)),
            other => *slot = Slot::Holds(other),
        }
    }
}

/// The hint keeps this a jump, which is predicted, and not a move, which has to wait for the flag.
#[inline(always)]
fn choose(truth: bool, yes: Address, no: Address) -> Address {
    if truth {
        return yes;
    }
    std::hint::cold_path();
    no
}
