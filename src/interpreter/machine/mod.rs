//! Runs statements one at a time.

mod builtins;
mod calls;
mod quick;

use std::io::{self, BufRead, Write};

use super::code::{Address, Code, END, Line, Routine};
use super::memory::{Memory, Slot};
use super::text::{self, check_type};
use super::{Profile, Stop};
use crate::Error;
use crate::index::Idx;
use crate::ir::{
    self, Condition, InputTexts, Instruction, Language, Object, Operand, Printed, Rvalue, Span,
    Unary, Value, Variable,
};
use crate::syntax::{Diagnostic, clipped};

/// One call under way.
#[derive(Clone, Copy)]
struct Frame<'a> {
    routine: &'a Routine<'a>,
    first_slot: usize,
    first_param: usize,
    /// Whether its latest argument came by `pushparam`.
    is_pushed: bool,
    /// The line that made the call.
    caller: Option<&'a Line<'a>>,
}

pub(super) struct Machine<'a> {
    code: &'a Code<'a>,
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    memory: Memory,
    texts: InputTexts,
    slots: Vec<Slot>,
    /// What each global is in every call.
    globals: Vec<Slot>,
    /// The values of `param` statements that no call has taken yet.
    params: Vec<Value>,
    frame: Frame<'a>,
    suspended: Vec<Frame<'a>>,
    finished: bool,
    /// Whether what has been written stops within a line.
    is_line_open: bool,
    /// The line that `print` is putting together. It is kept for its capacity.
    printed: Vec<u8>,
    steps_left: Option<u64>,
    unexpected_input: Option<Span>,
}

impl<'a> Machine<'a> {
    /// The code must have a function.
    pub fn new(code: &'a Code<'a>, input: &'a mut dyn BufRead, output: &'a mut dyn Write) -> Self {
        let routine = &code.routines[0];
        Self {
            code,
            input,
            output,
            memory: Memory::default(),
            texts: InputTexts::default(),
            slots: Vec::new(),
            globals: Vec::new(),
            params: Vec::new(),
            frame: Frame { routine, first_slot: 0, first_param: 0, is_pushed: false, caller: None },
            suspended: Vec::new(),
            finished: false,
            is_line_open: false,
            printed: Vec::new(),
            steps_left: None,
            unexpected_input: None,
        }
    }

    pub fn run(
        mut self,
        main: usize,
        arguments: Vec<Value>,
        max_steps: Option<u64>,
    ) -> Result<Profile, Error> {
        let code = self.code;
        let main = &code.routines[main];
        let mut span = main.function.span;
        let presets = code.routines.iter().flat_map(|routine| &routine.preset).map(|it| it.1);
        let globals = code.globals.iter().flatten().copied();
        for value in arguments.iter().copied().chain(presets).chain(globals) {
            self.take_input(value, span);
        }
        self.steps_left = max_steps;
        self.params = arguments;
        let mut outcome =
            self.make_globals().and_then(|()| self.enter(main, self.params.len(), None));
        while let Ok(address) = outcome {
            let address = self.run_quickly(address)?;
            if let Some(line) = code.lines.get(address) {
                span = line.span;
                line.count.update(|count| count + 1);
                outcome = match max_steps.filter(|_| self.steps_left == Some(0)) {
                    Some(limit) => {
                        Err(format!("the run was stopped after the limit of {limit} steps").into())
                    }
                    None => {
                        self.steps_left = self.steps_left.map(|left| left - 1);
                        self.step(line)
                    }
                };
            } else if self.finished {
                break;
            } else {
                span = self.frame.caller.map_or(span, |line| line.span);
                outcome = self.leave(None);
            }
        }
        if self.is_line_open {
            writeln!(self.output)?;
        }
        let profile = Profile { unexpected_input: self.unexpected_input, ..code.profile() };
        let mut error = match (outcome, self.memory.first_leak()) {
            (Err(Stop::Fault(cause)), _) => Diagnostic::error(cause).at(span),
            (Err(Stop::Output(error)), _) => return Err(error.into()),
            (Ok(_), Some(span)) => Diagnostic::error("this memory was never freed").at(span),
            (Ok(_), None) => return Ok(profile),
        };
        error.help = profile.warning().map(|warning| warning.message);
        Err(error.into())
    }

    /// Notes the first value from outside that is not what the passes assumed.
    fn take_input(&mut self, value: Value, span: Span) -> Value {
        if self.code.assumes_integers && !matches!(value, Value::Int(_)) {
            self.unexpected_input.get_or_insert(span);
        }
        value
    }

    fn make_globals(&mut self) -> Result<(), Stop> {
        for &first_value in &self.code.globals {
            let object = self.memory.new_object()?;
            self.globals.push(match first_value {
                Some(value) => self
                    .memory
                    .set_sparse_cell(object, 0, value)
                    .map(|()| Slot::InMemory(object))?,
                None => Slot::Holds(Value::Pointer(object, 0)),
            });
        }
        Ok(())
    }

    /// Runs one line, and returns the next.
    #[inline]
    fn step(&mut self, line: &'a Line<'a>) -> Result<Address, Stop> {
        let jump = line.target.unwrap_or(END);
        match line.instruction {
            Instruction::Call(call) | Instruction::Assign { value: Rvalue::Call(call), .. } => {
                return self.call(line, call);
            }
            Instruction::Assign { target, value, .. } if self.is_undef(value) => {
                let at = self.slot(*target);
                self.slots[at] = Slot::Undef;
            }
            Instruction::Assign { target, ty, value } => {
                let value = self.evaluate(value, *ty, line)?;
                self.assign(*target, value)?;
            }
            Instruction::Store(address, value) => {
                let ((object, offset), value) = (self.locate(address)?, self.value(*value)?);
                match self.code.language {
                    Language::Tac => self.memory.set_sparse_cell(object, offset, value)?,
                    Language::Bril => self.memory.store(object, offset, value)?,
                }
            }
            Instruction::Free(pointer) => self.memory.free(self.value(*pointer)?)?,
            Instruction::Param(value) | Instruction::PushParam(value) => {
                self.frame.is_pushed = matches!(line.instruction, Instruction::PushParam(_));
                self.pass(*value)?;
            }
            Instruction::Print(items) => {
                self.format_line(items)?;
                self.write_line().map_err(Stop::Output)?;
            }
            Instruction::Nop | Instruction::Gen(_) | Instruction::Kill(_) => {}
            Instruction::Goto(_) => return Ok(jump),
            Instruction::Choose(_) => {
                return Err("a `goto` with several targets cannot be run".into());
            }
            Instruction::Branch { condition, when, .. } => {
                return Ok(if self.test(condition)? == *when { jump } else { line.next });
            }
            Instruction::Return(value) => {
                return self.leave(value.map(|it| self.value(it)).transpose()?);
            }
        }
        Ok(line.next)
    }

    #[inline]
    fn evaluate(
        &mut self,
        value: &Rvalue,
        ty: Option<ir::Type>,
        line: &Line<'_>,
    ) -> Result<Value, Stop> {
        Ok(match *value {
            Rvalue::Copy(operand) => self.value(operand)?,
            Rvalue::Unary(Unary::Not, operand) if self.code.language == Language::Bril => {
                Unary::Not
                    .apply(check_type(self.value(operand)?, Some(ir::BaseType::Bool.into()))?)?
            }
            Rvalue::Unary(unary, operand) => unary.apply(self.value(operand)?)?,
            Rvalue::Binary(binary, left, right) => {
                binary.apply(self.value(left)?, self.value(right)?)?
            }
            Rvalue::Load(ref address) => {
                let (object, offset) = self.locate(address)?;
                match self.code.language {
                    Language::Tac => {
                        self.memory.sparse_cell(object, offset).unwrap_or(Value::Int(0))
                    }
                    Language::Bril => check_type(self.memory.load(object, offset)?, ty)?,
                }
            }
            Rvalue::AddressOf(variable) => match self.slots[self.slot(variable)] {
                Slot::InMemory(object) => Value::Pointer(object, 0),
                // A plain array is its own address.
                _ => self.value(variable.into())?,
            },
            Rvalue::Alloc(size) => self.memory.allocate(self.value(size)?, ty, line.span)?,
            Rvalue::Read => {
                let value = text::read(self.prompt()?)?;
                self.take_input(value, line.span)
            }
            Rvalue::Call(_) | Rvalue::Undef => unreachable!("`step` takes these"),
        })
    }

    fn is_undef(&self, value: &Rvalue) -> bool {
        match *value {
            Rvalue::Copy(Operand::Variable(source)) => {
                matches!(self.slots[self.slot(source)], Slot::Undef)
            }
            _ => *value == Rvalue::Undef,
        }
    }

    #[inline]
    fn test(&self, condition: &Condition) -> Result<bool, Stop> {
        let value = match *condition {
            Condition::Holds(operand) => self.value(operand)?,
            Condition::Compare(binary, left, right) => {
                binary.apply(self.value(left)?, self.value(right)?)?
            }
            Condition::Unknown => {
                return Err("a jump on the unknown condition `?` cannot be run".into());
            }
        };
        match (value, self.code.language) {
            (Value::Bool(truth), _) => Ok(truth),
            (_, Language::Tac) => Ok(value.is_true()),
            (_, Language::Bril) => Err(format!("the condition {value} is not a bool").into()),
        }
    }

    /// The input, once what has been printed can be seen.
    fn prompt(&mut self) -> Result<&mut dyn BufRead, Stop> {
        self.output.flush().map_err(Stop::Output)?;
        Ok(self.input)
    }

    fn slot(&self, variable: Variable) -> usize {
        self.frame.first_slot + variable.index()
    }

    #[inline]
    fn value(&self, operand: Operand) -> Result<Value, Stop> {
        match operand {
            Operand::Literal(value) => Ok(value),
            Operand::Variable(variable) => match self.slots[self.slot(variable)] {
                Slot::Holds(value) => Ok(value),
                _ => self.value_in_memory(variable),
            },
        }
    }

    #[cold]
    fn value_in_memory(&self, variable: Variable) -> Result<Value, Stop> {
        let function = self.frame.routine.function;
        let name = |variable| clipped(&function.variables[variable]);
        Err(match (self.slots[self.slot(variable)], function.shadows.get(&variable)) {
            (Slot::InMemory(object), _) if let Some(value) = self.memory.sparse_cell(object, 0) => {
                return Ok(value);
            }
            (Slot::Undef, _) => {
                format!("the variable `{}` is `undef`, which can only be copied", name(variable))
            }
            (_, Some(&own)) => format!("no `set {}` has run before this `get`", name(own)),
            _ => format!("the variable `{}` has no value", name(variable)),
        }
        .into())
    }

    #[inline]
    fn assign(&mut self, variable: Variable, value: Value) -> Result<(), Stop> {
        let at = self.slot(variable);
        match &mut self.slots[at] {
            Slot::InMemory(object) => self.memory.set_sparse_cell(*object, 0, value)?,
            slot => *slot = Slot::Holds(value),
        }
        Ok(())
    }

    fn locate(&self, address: &ir::Address) -> Result<(Object, i64), Stop> {
        let Value::Pointer(object, offset) = self.value(address.base.into())? else {
            let name = clipped(&self.frame.routine.function.variables[address.base]);
            return Err(format!("`{name}` is not an array or a pointer").into());
        };
        let index = address.index.map_or(Ok(Value::Int(0)), |index| self.value(index))?;
        let index = index.as_int().ok_or_else(|| format!("the index {index} is not an integer"))?;
        Ok((object, offset.wrapping_add(index)))
    }

    /// Puts the line together in `printed`, so that a `print` which fails writes nothing. Most items are
    /// integers, and those take no call.
    #[inline(always)]
    fn format_line(&mut self, items: &[Printed]) -> Result<(), Stop> {
        self.printed.clear();
        for item in items {
            match *item {
                Printed::Operand(Operand::Variable(variable))
                    if let Slot::Holds(Value::Int(n)) = self.slots[self.slot(variable)] =>
                {
                    self.printed.extend_from_slice(itoa::Buffer::new().format(n).as_bytes());
                }
                _ => self.format_item(item)?,
            }
            self.printed.push(b' ');
        }
        match self.printed.last_mut() {
            Some(last_space) => *last_space = b'\n',
            None => self.printed.push(b'\n'),
        }
        Ok(())
    }

    #[inline(never)]
    fn format_item(&mut self, item: &Printed) -> Result<(), Stop> {
        match item {
            Printed::Text(text) => self.printed.extend(text.bytes()),
            Printed::Operand(operand) => match self.value(*operand)? {
                Value::Text(text) => self.printed.extend(self.texts.get(text).bytes()),
                value => text::print(value, self.code.language, &mut self.printed)
                    .map_err(Stop::Output)?,
            },
        }
        Ok(())
    }

    #[inline]
    fn write_line(&mut self) -> io::Result<()> {
        self.is_line_open = false;
        self.output.write_all(&self.printed)
    }
}
