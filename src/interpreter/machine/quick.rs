//! The inner loop. It stops at whatever is unusual, every failure included, and changes nothing
//! there: `step` then runs that line from its statement, and is the one place that explains faults.

use std::io;

use super::{Frame, Machine};
use crate::interpreter::code::{Address, Line};
use crate::interpreter::memory::{Memory, Slot};
use crate::interpreter::op::{Op, Register, Three};
use crate::ir::{BaseType, Binary, Domain, Instruction, Operator, Type, Value};
use crate::limits::CALL_DEPTH;

impl<'a> Machine<'a> {
    /// Runs lines from `address` while it can and steps are left. Returns the first that it did not.
    pub(super) fn run_quickly(&mut self, address: Address) -> io::Result<Address> {
        match self.steps_left {
            Some(_) => self.run_ops::<true>(address),
            None => self.run_ops::<false>(address),
        }
    }

    /// A run with no limit need not count its steps.
    #[inline(never)]
    fn run_ops<const HAS_LIMIT: bool>(&mut self, mut address: Address) -> io::Result<Address> {
        let (lines, mut steps_left) = (&self.code.lines[..], self.steps_left.unwrap_or(0));
        let mut frame = Registers(&mut self.slots[self.frame.first_slot..]);
        while (!HAS_LIMIT || steps_left > 0)
            && let Some(line) = lines.get(address)
        {
            address = if let Some(next) = frame.perform(&line.op, address, &mut self.memory) {
                next
            } else {
                let next = match line.op {
                    Op::Call(routine) => self.call_quickly(line, routine),
                    Op::Return(result) => self.return_quickly(result),
                    Op::Print => self.print_quickly(line)?,
                    _ => None,
                };
                let Some(next) = next else { break };
                frame = Registers(&mut self.slots[self.frame.first_slot..]);
                next
            };
            line.count.update(|count| count + 1);
            steps_left -= u64::from(HAS_LIMIT);
        }
        self.steps_left = HAS_LIMIT.then_some(steps_left);
        Ok(address)
    }

    #[inline(always)]
    fn call_quickly(&mut self, line: &'a Line<'a>, routine: usize) -> Option<Address> {
        let (call, routine) = (line.call.as_ref()?, &self.code.routines[routine]);
        if !routine.is_plain || self.suspended.len() >= CALL_DEPTH {
            return None;
        }
        let first_slot = self.slots.len();
        self.slots.extend_from_slice(&routine.slots);
        let (slots, old) = (&mut self.slots[..], self.frame.first_slot);
        let mut are_passed = true;
        for &(argument, parameter, ty) in &call.arguments {
            are_passed &= copy(slots, old + argument.index(), first_slot + parameter.index(), ty);
        }
        if !are_passed || !self.memory.try_to_charge(routine.bytes) {
            self.slots.truncate(first_slot);
            return None;
        }
        let first_param = self.params.len();
        let frame =
            Frame { routine, first_slot, first_param, is_pushed: false, caller: Some(line) };
        self.suspended.push(self.frame);
        self.frame = frame;
        Some(routine.start)
    }

    /// Only where the call, the declaration and the value agree, and no `param` is left over.
    #[inline(always)]
    fn return_quickly(&mut self, result: Option<Register>) -> Option<Address> {
        let Frame { routine, first_slot, first_param, caller, .. } = self.frame;
        let (caller, frame) = (caller?, self.suspended.last()?);
        let is_returned = first_param == self.params.len()
            && match (caller.call.as_ref()?.result, result) {
                (Some((target, ty)), Some(result)) => copy(
                    &mut self.slots,
                    first_slot + result.index(),
                    frame.first_slot + target.index(),
                    ty,
                ),
                (kept, given) => kept.is_none() && given.is_none(),
            };
        if !is_returned {
            return None;
        }
        self.memory.refund(routine.bytes);
        self.slots.truncate(first_slot);
        self.frame = self.suspended.pop()?;
        Some(caller.next)
    }

    #[inline(always)]
    fn print_quickly(&mut self, line: &Line<'_>) -> io::Result<Option<Address>> {
        match line.instruction {
            Instruction::Print(items) if self.format_line(items).is_ok() => {
                self.write_line().map(|()| Some(line.next))
            }
            _ => Ok(None),
        }
    }
}

/// Copies an argument or a result from one slot to another, if it is a value of type `ty`.
#[inline(always)]
fn copy(slots: &mut [Slot], from: usize, to: usize, ty: Option<Type>) -> bool {
    match slots[from] {
        Slot::Holds(Value::Int(n)) if ty == Some(BaseType::Int.into()) => {
            slots[to] = Slot::Holds(Value::Int(n));
        }
        Slot::Holds(ref value) if ty.is_none_or(|ty| value.has_type(ty)) => slots[to] = slots[from],
        _ => return false,
    }
    true
}

struct Registers<'a>(&'a mut [Slot]);

impl Registers<'_> {
    #[inline(always)]
    fn perform(&mut self, op: &Op, address: Address, memory: &mut Memory) -> Option<Address> {
        let float = |operator: Operator| operator.on(Domain::Only(BaseType::Float));
        match *op {
            Op::General | Op::Call(_) | Op::Return(_) | Op::Print => return None,
            Op::Literal(to, value) => self.set(to, value),
            Op::Copy(to, from) => self.set(to, self.get(from)?),
            Op::Not(to, from) => self.set(to, Value::Bool(!self.flag(from)?)),
            // With the operation a constant, each of these compiles to its own few instructions.
            Op::Add(three) => self.on_ints(Operator::Add, three)?,
            Op::Sub(three) => self.on_ints(Operator::Sub, three)?,
            Op::Mul(three) => self.on_ints(Operator::Mul, three)?,
            Op::Div(three) => self.on_ints(Operator::Div, three)?,
            Op::Eq(three) => self.on_ints(Operator::Eq, three)?,
            Op::Lt(three) => self.on_ints(Operator::Lt, three)?,
            Op::Le(three) => self.on_ints(Operator::Le, three)?,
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

    #[inline(always)]
    fn on_ints(&mut self, operator: Operator, [to, left, right]: Three) -> Option<()> {
        let result = operator.on_ints(self.int(left)?, self.int(right)?).ok()?;
        self.set(to, result);
        Some(())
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
    fn int(&self, register: Register) -> Option<i64> {
        match *self.0.get(register.index())? {
            Slot::Holds(Value::Int(n)) => Some(n),
            _ => None,
        }
    }

    #[inline(always)]
    fn flag(&self, register: Register) -> Option<bool> {
        match *self.0.get(register.index())? {
            Slot::Holds(Value::Bool(truth)) => Some(truth),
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
