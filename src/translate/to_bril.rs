//! The toy language to Bril: every variable needs one type, and every literal a variable.

use rustc_hash::FxHashMap;

use super::results::{self, Returns};
use super::{Options, free_variables, refusal};
use crate::analysis::{TypeSet, Types};
use crate::ir::{
    Arguments, BaseType, Call, Condition, Domain, Function, Instruction, Language, Operand,
    Operator, Printed, Program, Rvalue, Span, Statement, Target, Type, Unary, Value, Variables,
};
use crate::syntax::{Diagnostic, clipped};

type Outcome<T> = Result<T, String>;
const NO_MEMORY: &str = "Bril's memory has to be allocated with a size, and freed";

pub(super) fn translate(program: &Program, options: &Options) -> Result<Program, Diagnostic> {
    if !program.globals().is_empty() {
        return Err(refusal("Bril", "Bril has no global variables", program.functions[0].span));
    }
    let types = Types::infer(program, TypeSet::of_inputs(options.non_integer_inputs));
    let results = results::of(program, &types);
    let translate = |(function, types): (&Function, &Types)| {
        let mut translator = Translator {
            variables: function.variables.clone(),
            types: types.clone(),
            results: &results,
            code: Vec::new(),
            span: function.span,
            params: Vec::new(),
            is_pushed: false,
        };
        translator.function(function).map_err(|reason| refusal("Bril", &reason, translator.span))
    };
    let chosen = program.functions.iter().zip(&types).filter(|(function, _)| {
        options.function.as_ref().is_none_or(|name| *name == function.name)
    });
    Ok(Program::new(Language::Bril, chosen.map(translate).collect::<Result<_, _>>()?))
}

struct Translator<'a> {
    variables: Variables,
    types: Types,
    results: &'a FxHashMap<&'a str, Returns>,
    /// The statements of the current block so far.
    code: Vec<Statement>,
    span: Span,
    params: Vec<Operand>,
    /// Whether the latest of them came by `pushparam`.
    is_pushed: bool,
}

/// The one type that `kind` allows. Where no value ever arrives, any will do.
fn type_of(type_set: TypeSet, what: impl FnOnce() -> String) -> Outcome<BaseType> {
    let found = BaseType::ALL.into_iter().find(|&base| type_set.is_within(TypeSet::of(base)));
    found.ok_or_else(|| match type_set.may_be(TypeSet::POINTER) {
        true => NO_MEMORY.into(),
        false => format!("{} has values of more than one type", what()),
    })
}

impl Translator<'_> {
    fn function(&mut self, function: &Function) -> Outcome<Function> {
        let mut bril = Function { language: Language::Bril, ..function.clone() };
        for (parameter, ty) in &mut bril.parameters {
            *ty = Some(self.type_of((*parameter).into())?.into());
        }
        bril.returns = self.result_type(&function.name)?.map(Type::from);
        for block in bril.blocks.iter_mut() {
            for statement in std::mem::take(&mut block.statements) {
                self.span = statement.span;
                let mut instruction = self.instruction(statement.instruction)?;
                match &mut instruction {
                    Some(Instruction::Branch { when: when @ false, target, .. }) => {
                        *when = true;
                        std::mem::swap(target, &mut block.falls_to);
                    }
                    Some(Instruction::Return(value)) if bril.returns.is_none() => *value = None,
                    _ => {}
                }
                self.code.extend(instruction.map(|it| Statement::new(it, self.span)));
            }
            block.statements = std::mem::take(&mut self.code);
            self.params.clear();
        }
        if let Some((point, free)) = free_variables::first(function) {
            self.span = function[point].span;
            let name = clipped(&function.variables[free]);
            return Err(format!(
                "`{name}` is a free variable, which is read before it is assigned; make it a \
                 parameter"
            ));
        }
        // A typed function may have no bare `ret`, but may fall off its end, and so fails alike.
        let is_bare =
            |it: &_| matches!(it, Instruction::Return(None) | Instruction::Goto(Target::Exit));
        if bril.returns.is_some() && bril.instructions().any(is_bare) {
            bril.gather_exits();
        }
        bril.variables = std::mem::take(&mut self.variables);
        bril.tidy();
        Ok(bril)
    }

    fn instruction(&mut self, instruction: Instruction) -> Outcome<Option<Instruction>> {
        let mut has_text = false;
        instruction.visit_operands(|it| has_text |= self.types.of(*it).may_be(TypeSet::TEXT));
        if has_text {
            return Err("Bril has no strings".into());
        }
        Ok(Some(match instruction {
            Instruction::Assign { target, value, .. } => {
                let ty = Some(self.type_of(target.into())?.into());
                Instruction::Assign { target, ty, value: self.value(value)? }
            }
            Instruction::Call(call) => {
                let (result, call) = (self.result_type(&call.callee)?, self.call(*call)?);
                let Some(ty) = result else { return Ok(Some(Instruction::Call(call))) };
                self.temporary(ty, Rvalue::Call(call));
                return Ok(None);
            }
            Instruction::Param(value) | Instruction::PushParam(value) => {
                self.is_pushed = matches!(instruction, Instruction::PushParam(_));
                let copy = self.temporary(self.type_of(value)?, Rvalue::Copy(value));
                self.params.push(copy);
                return Ok(None);
            }
            Instruction::Print(items) => {
                let item = |item| match item {
                    Printed::Operand(value) => Ok(Printed::Operand(self.held(value))),
                    Printed::Text(_) => Err("Bril cannot print text"),
                };
                Instruction::Print(items.into_iter().map(item).collect::<Result<_, _>>()?)
            }
            Instruction::Branch {
                condition: Condition::Compare(binary, left, right),
                when,
                target,
            } => {
                let value = self.binary(binary.operator, left, right)?;
                Instruction::Branch {
                    condition: Condition::Holds(self.temporary(BaseType::Bool, value)),
                    when,
                    target,
                }
            }
            Instruction::Branch { condition: Condition::Holds(value), when, target } => {
                Instruction::Branch {
                    condition: Condition::Holds(self.truth(value)?),
                    when,
                    target,
                }
            }
            Instruction::Return(value) => Instruction::Return(value.map(|it| self.held(it))),
            Instruction::Nop | Instruction::Goto(_) => instruction,
            Instruction::Branch { .. } | Instruction::Choose(_) => {
                return Err("each branch of Bril needs a condition".into());
            }
            Instruction::Gen(_) | Instruction::Kill(_) => {
                return Err("Bril has no `gen` and `kill` statements".into());
            }
            Instruction::Store(..) | Instruction::Free(_) => return Err(NO_MEMORY.into()),
        }))
    }

    fn value(&mut self, value: Rvalue) -> Outcome<Rvalue> {
        Ok(match value {
            Rvalue::Copy(_) | Rvalue::Undef => value,
            Rvalue::Unary(Unary::Not, operand) => Rvalue::Unary(Unary::Not, self.truth(operand)?),
            Rvalue::Unary(Unary::ToInt, operand) => {
                Rvalue::Copy(self.converted(operand, BaseType::Int)?)
            }
            Rvalue::Unary(Unary::ToFloat, operand) => {
                Rvalue::Copy(self.converted(operand, BaseType::Float)?)
            }
            Rvalue::Unary(_, operand) => {
                self.binary(Operator::Mul, operand, Operand::Literal(Value::Int(-1)))?
            }
            Rvalue::Binary(binary, left, right) => self.binary(binary.operator, left, right)?,
            Rvalue::Call(call) => Rvalue::Call(self.call(*call)?),
            Rvalue::Read => return Err("Bril has no `read`; use parameters of `main`".into()),
            Rvalue::Load(_) | Rvalue::AddressOf(_) | Rvalue::Alloc(_) => {
                return Err(NO_MEMORY.into());
            }
        })
    }

    fn binary(&mut self, operator: Operator, left: Operand, right: Operand) -> Outcome<Rvalue> {
        use Operator::{And, BitAnd, BitOr, BitXor, Div, Eq, Mul, Ne, Or, Rem, Shl, Shr, Sub};
        if let And | Or = operator {
            return Ok(Rvalue::Binary(
                operator.on(Domain::Only(BaseType::Bool)),
                self.truth(left)?,
                self.truth(right)?,
            ));
        }
        let types = [self.type_of(left)?, self.type_of(right)?];
        let ty = if types.contains(&BaseType::Float) { BaseType::Float } else { BaseType::Int };
        let (left, right) = (self.converted(left, ty)?, self.converted(right, ty)?);
        let apply = |operator: Operator, a, b| Rvalue::Binary(operator.on(Domain::Only(ty)), a, b);
        Ok(match operator {
            Ne => Rvalue::Unary(Unary::Not, self.temporary(BaseType::Bool, apply(Eq, left, right))),
            Rem if ty == BaseType::Int => {
                let quotient = self.temporary(ty, apply(Div, left, right));
                apply(Sub, left, self.temporary(ty, apply(Mul, quotient, right)))
            }
            Rem => return Err("Bril has no remainder of floats".into()),
            Operator::Pow => return Err("Bril has no powers".into()),
            BitAnd | BitOr | BitXor | Shl | Shr => {
                return Err("Bril has no operations on bits".into());
            }
            _ => apply(operator, left, right),
        })
    }

    fn call(&mut self, Call { callee, arguments }: Call) -> Outcome<Box<Call>> {
        self.result_type(&callee)?;
        let list = match arguments {
            Arguments::Listed(list) => list.into_iter().map(|it| self.held(it)).collect(),
            Arguments::Passed(count) => {
                let first = self.params.len().checked_sub(count);
                let mut list = self.params.split_off(
                    first.ok_or("the `param` statements are not in the block of their call")?,
                );
                if self.is_pushed {
                    list.reverse();
                }
                list
            }
        };
        Ok(Box::new(Call { callee, arguments: Arguments::Listed(list) }))
    }

    fn result_type(&self, name: &str) -> Outcome<Option<BaseType>> {
        let name_of = || format!("the result of `{}`", clipped(name));
        match self.results.get(name) {
            None => Err(format!("`{}` is not defined", clipped(name))),
            Some(Returns::Nothing) => Ok(None),
            Some(&Returns::Value(kind)) => type_of(kind, name_of).map(Some),
            Some(Returns::Either(reason)) => Err(format!("{} {reason}", name_of())),
        }
    }

    fn type_of(&self, operand: Operand) -> Outcome<BaseType> {
        let name = || {
            format!("`{}`", operand.variable().map_or("".into(), |it| clipped(&self.variables[it])))
        };
        type_of(self.types.of(operand), name)
    }

    /// The operand as a bool: whether it is not zero.
    fn truth(&mut self, operand: Operand) -> Outcome<Operand> {
        if self.type_of(operand)? == BaseType::Bool {
            return Ok(self.held(operand));
        }
        let value = self.binary(Operator::Ne, operand, Operand::Literal(Value::Int(0)))?;
        Ok(self.temporary(BaseType::Bool, value))
    }

    fn converted(&mut self, operand: Operand, ty: BaseType) -> Outcome<Operand> {
        match (operand, self.type_of(operand)?) {
            (_, own) if own == ty => Ok(self.held(operand)),
            (Operand::Literal(Value::Int(n)), BaseType::Int) => {
                Ok(self.held(Operand::Literal(Value::Float(n as f64))))
            }
            (_, own) => Err(format!("Bril has no conversion from {} to {}", own.name(), ty.name())),
        }
    }

    /// The operand in a variable.
    fn held(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Literal(value) => {
                self.temporary(value.base_type().unwrap_or(BaseType::Int), Rvalue::Copy(operand))
            }
            Operand::Variable(_) => operand,
        }
    }

    fn temporary(&mut self, ty: BaseType, value: Rvalue) -> Operand {
        let target = self.variables.fresh("t");
        self.types.variables.push(TypeSet::of(ty));
        self.code.push(Statement::new(
            Instruction::Assign { target, ty: Some(ty.into()), value },
            self.span,
        ));
        target.into()
    }
}
