//! Bril as either reader finds it, and its translation to the IR.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::operations;
use crate::ir::{
    Address, Arguments, BaseType, Call, Condition, Function, Instruction, Language, Operand,
    Printed, Rvalue, Span, Type, Value, Variable,
};
use crate::limits::NESTING;
use crate::syntax::listing::Listing;
use crate::syntax::{Diagnostic, Errors, Source, clipped};

pub struct RawFunction<'s> {
    pub name: Cow<'s, str>,
    pub parameters: Vec<(Cow<'s, str>, RawType<'s>)>,
    pub returns: Option<RawType<'s>>,
    pub code: Vec<(Code<'s>, Range<usize>)>,
    pub range: Range<usize>,
}

#[expect(clippy::large_enum_variant, reason = "most are operations, and a box for each is slower")]
pub enum Code<'s> {
    Label(Cow<'s, str>),
    Operation(Operation<'s>),
}

#[derive(Default)]
pub struct Operation<'s> {
    pub op: Cow<'s, str>,
    pub target: Option<Cow<'s, str>>,
    pub ty: Option<RawType<'s>>,
    pub arguments: Names<'s>,
    pub functions: Names<'s>,
    pub labels: Names<'s>,
    pub literals: SmallVec<[Literal<'s>; 1]>,
}

pub type Names<'s> = SmallVec<[Cow<'s, str>; 2]>;

/// A constant before its type is known: `1` may be a float.
pub enum Literal<'s> {
    Number(&'s str),
    Bool(bool),
    Text(String),
}

pub struct RawType<'s> {
    name: Cow<'s, str>,
    pointers: usize,
}

impl<'s> RawType<'s> {
    pub fn named(name: impl Into<Cow<'s, str>>) -> Self {
        Self { name: name.into(), pointers: 0 }
    }

    /// `outer<self>`. Any `outer` but `ptr` is kept as the name, to be refused.
    pub fn wrapped(self, outer: &str) -> Self {
        match outer {
            "ptr" => Self { pointers: self.pointers + 1, ..self },
            _ => Self::named(format!("{outer}<…>")),
        }
    }

    fn lower(&self) -> Result<Type, String> {
        let base = BaseType::ALL.into_iter().find(|base| base.name() == self.name);
        let base = base.ok_or_else(|| unknown("type", &self.name))?;
        match u16::try_from(self.pointers) {
            Ok(pointers) if self.pointers <= NESTING => Ok(Type { base, pointers }),
            _ => Err(format!("this type is nested deeper than the limit of {NESTING}")),
        }
    }
}

pub(super) fn unknown(kind: &str, name: &str) -> String {
    match operations::extension(name) {
        Some(extension) => {
            format!("`{name}` belongs to Bril's {extension} extension, which is not supported")
        }
        None if name == "phi" => {
            "`phi` is deprecated in Bril's SSA extension, and is not supported; use `set` and `get`"
                .into()
        }
        None => format!("Bril has no {kind} `{}`", clipped(name)),
    }
}

impl RawFunction<'_> {
    pub(super) fn lower(self, source: &Source, errors: &mut Errors) -> Function {
        let span = source.span(self.range);
        let mut listing = Listing::new(Function::new(self.name, Language::Bril, span));
        let lower_type = |ty: &RawType<'_>, errors: &mut Errors| {
            ty.lower().map_err(|message| errors.add(Diagnostic::error(message).at(span))).ok()
        };
        for (name, ty) in &self.parameters {
            listing.add_parameter(name, lower_type(ty, errors), errors);
        }
        listing.function.returns = self.returns.and_then(|ty| lower_type(&ty, errors));
        listing.reserve(self.code.len());
        let shadows = shadows(&self.code, &mut listing.function);
        let mut span = span;
        for (code, range) in &self.code {
            span = source.span_after(span, range.clone());
            match code {
                Code::Label(name) => _ = listing.add_label(name.clone(), span, errors),
                Code::Operation(operation) => match operation.lower(&mut listing, &shadows, span) {
                    Ok(instruction) => listing.push(instruction, span),
                    Err(message) => errors.add(Diagnostic::error(message).at(span)),
                },
            }
        }
        let mut function = listing.finish(errors);
        function.declare_shadows();
        function
    }
}

/// The shadow of each variable that a `set` or a `get` names.
type Shadows = FxHashMap<Variable, Variable>;

fn shadows(code: &[(Code<'_>, Range<usize>)], function: &mut Function) -> Shadows {
    let operations = code.iter().filter_map(|(code, _)| match code {
        Code::Operation(operation) => Some(operation),
        Code::Label(_) => None,
    });
    let shadowed = operations.clone().filter_map(|operation| match &*operation.op {
        "set" => operation.arguments.first(),
        "get" => operation.target.as_ref(),
        _ => None,
    });
    if shadowed.clone().next().is_none() {
        return Shadows::default();
    }
    // In JSON a name may have any characters, so one may look like the name of a shadow.
    let names =
        operations.flat_map(|operation| operation.arguments.iter().chain(&operation.target));
    let reserved =
        FxHashSet::<&str>::from_iter(names.filter(|name| name.ends_with('\'')).map(|name| &**name));
    let mut shadows = Shadows::default();
    for name in shadowed {
        let variable = function.variables.intern(name);
        shadows
            .entry(variable)
            .or_insert_with(|| function.add_shadow(variable, |name| reserved.contains(name)));
    }
    shadows
}

impl<'s> Operation<'s> {
    fn lower(
        &self,
        listing: &mut Listing<'s>,
        shadows: &Shadows,
        span: Span,
    ) -> Result<Instruction, String> {
        self.check_shape()?;
        let ty = self.ty.as_ref().map(RawType::lower).transpose()?;
        let variables: SmallVec<[_; 4]> =
            self.arguments.iter().map(|it| listing.function.variables.intern(it)).collect();
        let operand = |n: usize| Operand::Variable(variables[n]);
        let operands = || (0..variables.len()).map(operand);
        let cell = || Address { base: variables[0], index: None };
        let call = || {
            let arguments = Arguments::Listed(operands().collect());
            Box::new(Call { callee: self.functions[0].to_string(), arguments })
        };
        let mut label = |n: usize| listing.mention(self.labels[n].clone(), span);

        let Some(target) = &self.target else {
            return Ok(match &*self.op {
                "jmp" => Instruction::Goto(label(0)),
                "br" => {
                    let (target, otherwise) = (label(0), label(1));
                    listing.add_second_arm(otherwise);
                    Instruction::Branch {
                        condition: Condition::Holds(operand(0)),
                        when: true,
                        target,
                    }
                }
                "ret" => Instruction::Return(operands().next()),
                "call" => Instruction::Call(call()),
                "print" => Instruction::Print(operands().map(Printed::Operand).collect()),
                "nop" => Instruction::Nop,
                "set" => Instruction::Assign {
                    target: shadows[&variables[0]],
                    ty: None,
                    value: Rvalue::Copy(operand(1)),
                },
                "store" => Instruction::Store(cell(), operand(1)),
                "free" => Instruction::Free(operand(0)),
                op => return Err(format!("the result of `{op}` must be given to a variable")),
            });
        };
        let target = listing.function.variables.intern(target);
        let value = match &*self.op {
            "const" => Rvalue::Copy(Operand::Literal(self.literals[0].lower(ty)?)),
            "id" => Rvalue::Copy(operand(0)),
            "get" => Rvalue::Copy(shadows[&target].into()),
            "undef" => Rvalue::Undef,
            "load" => Rvalue::Load(cell()),
            "alloc" => Rvalue::Alloc(operand(0)),
            "call" => Rvalue::Call(call()),
            op if let Some(binary) = operations::binary(op) => {
                Rvalue::Binary(binary, operand(0), operand(1))
            }
            op if let Some(unary) = operations::unary(op) => Rvalue::Unary(unary, operand(0)),
            op => return Err(format!("`{op}` has no result to give to a variable")),
        };
        Ok(Instruction::Assign { target, ty, value })
    }

    /// Checks the numbers of arguments, functions, labels and literals.
    fn check_shape(&self) -> Result<(), String> {
        let given = self.arguments.len();
        let wanted = match &*self.op {
            "const" if given == 1 => return Err(unknown("constant", &self.arguments[0])),
            "const" => [0, 0, 0, 1],
            "jmp" => [0, 0, 1, 0],
            "br" => [1, 0, 2, 0],
            "call" => [given, 1, 0, 0],
            "print" => [given, 0, 0, 0],
            "ret" => [given.min(1), 0, 0, 0],
            "nop" | "get" | "undef" => [0; 4],
            "set" => [2, 0, 0, 0],
            "id" | "load" | "alloc" | "free" => [1, 0, 0, 0],
            op if op == "store" || operations::binary(op).is_some() => [2, 0, 0, 0],
            op if operations::unary(op).is_some() => [1, 0, 0, 0],
            op => return Err(unknown("operation", op)),
        };
        let found = [given, self.functions.len(), self.labels.len(), self.literals.len()];
        let Some(n) = (0..4).rev().find(|&n| found[n] != wanted[n]) else { return Ok(()) };
        let noun = ["variable", "function", "label", "literal"][n];
        let plural = if wanted[n] == 1 { "" } else { "s" };
        Err(format!("`{}` takes {} {noun}{plural}, but has {}", self.op, wanted[n], found[n]))
    }
}

impl Literal<'_> {
    fn lower(&self, ty: Option<Type>) -> Result<Value, String> {
        let value = match self {
            Self::Bool(truth) => Some(Value::Bool(*truth)),
            Self::Text(text) => text.parse().ok().map(Value::Char),
            Self::Number(text) => {
                let float = text.parse().ok().filter(|x: &f64| x.is_finite()).map(Value::Float);
                let int = text.strip_suffix(".0").unwrap_or(text).parse().ok().map(Value::Int);
                // Bril's tools take `2.` and `1e3` for integers too.
                let whole = text.parse().ok().filter(|x: &f64| x.fract() == 0.0);
                let whole = whole.map(|x| Value::Int(x as i64)).filter(|it| it.fits_a_double());
                let int = int.or(whole);
                match ty.map(|ty| ty.base) {
                    Some(BaseType::Float) => float,
                    None if text.contains(['.', 'e', 'E']) => float,
                    _ => int,
                }
            }
        };
        value.filter(|value| ty.is_none_or(|ty| value.has_type(ty))).ok_or_else(|| match ty {
            Some(ty) => format!("this constant is not a value of type {ty}"),
            None => "this constant is not a value of any type".into(),
        })
    }
}
