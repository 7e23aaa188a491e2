//! Writes Bril, as text and as JSON.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::operations::{operation_name, value_name};
use super::text::ESCAPES;
use crate::ir::{
    BlockId, Function, Instruction, Operand, Program, Rvalue, ShadowCopy, Statement, Type, Value,
};

/// The parts of an instruction, which the two forms only punctuate differently.
struct Parts<'a> {
    op: String,
    target: Option<(&'a str, Option<Type>)>,
    function: Option<&'a str>,
    arguments: Vec<&'a str>,
    labels: Vec<&'a str>,
    literal: Option<Value>,
}

impl<'a> Parts<'a> {
    fn of(function: &'a Function, block: BlockId, instruction: &'a Instruction) -> Self {
        let block = &function.blocks[block];
        let second_arm =
            matches!(instruction, Instruction::Branch { .. }).then_some(&block.falls_to);
        let targets = instruction.targets().iter().chain(second_arm).filter_map(|it| it.block());
        let (target, literal) = match instruction {
            Instruction::Assign { target, ty, value } => {
                (Some((&function.variables[*target], *ty)), literal(value))
            }
            _ => (None, None),
        };
        let (target, arguments) = match function.shadow_copy(instruction) {
            Some(ShadowCopy::Set { variable, source }) => (None, vec![variable, source]),
            Some(ShadowCopy::Get(_)) => (target, Vec::new()),
            None => (target, instruction.reads().to_vec()),
        };
        Self {
            op: operation_name(function, instruction),
            target,
            function: instruction.call().map(|call| call.callee.as_str()),
            arguments: arguments.into_iter().map(|it| &function.variables[it]).collect(),
            labels: targets.map(|block| function.blocks[block].label()).collect(),
            literal,
        }
    }

    fn json(self) -> Json {
        let literal = self.literal.map(|value| match value {
            Value::Int(n) => json!(n),
            Value::Bool(truth) => json!(truth),
            Value::Float(x) => json!(x),
            _ => json!(value.to_string()),
        });
        let list = |names: Vec<&str>| (!names.is_empty()).then(|| json!(names));
        object([
            ("op", Some(json!(self.op))),
            ("dest", self.target.map(|(name, _)| json!(name))),
            ("type", self.target.and_then(|(_, ty)| ty).map(type_json)),
            ("funcs", list(Vec::from_iter(self.function))),
            ("args", list(self.arguments)),
            ("labels", list(self.labels)),
            ("value", literal),
        ])
    }
}

fn literal(value: &Rvalue) -> Option<Value> {
    match value {
        Rvalue::Copy(Operand::Literal(value)) => Some(*value),
        _ => None,
    }
}

fn literal_text(value: Value) -> String {
    match (value, ESCAPES.iter().find(|it| value == Value::Char(it.0))) {
        (_, Some((_, letter))) => format!("'\\{letter}'"),
        (Value::Char(c), _) => format!("'{c}'"),
        _ => value.to_string(),
    }
}

fn annotation(ty: Option<Type>) -> String {
    ty.map_or(String::new(), |ty| format!(": {ty}"))
}

pub(in crate::syntax) fn statement(
    function: &Function,
    block: BlockId,
    instruction: &Instruction,
) -> String {
    let parts = Parts::of(function, block, instruction);
    let mut words =
        Vec::from_iter(parts.target.map(|(name, ty)| format!("{name}{} =", annotation(ty))));
    words.push(parts.op);
    words.extend(parts.function.map(|name| format!("@{name}")));
    words.extend(parts.arguments.into_iter().map(String::from));
    words.extend(parts.labels.iter().map(|name| format!(".{name}")));
    words.extend(parts.literal.map(literal_text));
    words.join(" ")
}

pub(in crate::syntax) fn expression(function: &Function, value: &Rvalue) -> String {
    let mut words = vec![value_name(value)];
    words.extend(value.reads().into_iter().map(|it| function.variables[it].to_string()));
    words.extend(literal(value).map(literal_text));
    words.join(" ")
}

pub(in crate::syntax) fn write_text(program: &Program, out: &mut dyn Write) -> io::Result<()> {
    for function in &program.functions {
        let parameter = |&(name, ty)| format!("{}{}", &function.variables[name], annotation(ty));
        let parameters = function.parameters.iter().map(parameter).collect::<Vec<_>>().join(", ");
        let parameters = if parameters.is_empty() { parameters } else { format!("({parameters})") };
        writeln!(out, "@{}{parameters}{} {{", function.name, annotation(function.returns))?;
        for (id, block) in function.blocks.enumerate() {
            for label in &block.labels {
                writeln!(out, ".{label}:")?;
            }
            for Statement { instruction, .. } in &block.statements {
                writeln!(out, "  {};", statement(function, id, instruction))?;
            }
        }
        writeln!(out, "}}")?;
    }
    Ok(())
}

/// One instruction a line, so that a diagnostic about the file can point at it.
pub(in crate::syntax) fn write_json(program: &Program, out: &mut dyn Write) -> io::Result<()> {
    let comma = |position| if position == 0 { "" } else { "," };
    write!(out, "{{\"functions\":[")?;
    for (position, function) in program.functions.iter().enumerate() {
        write!(out, "{}\n  {{\"name\":{}", comma(position), json!(function.name))?;
        if !function.parameters.is_empty() {
            let parameter = |&(variable, ty): &(_, Option<Type>)| {
                let name = &function.variables[variable];
                json!({"name": name, "type": ty.map(type_json)})
            };
            write!(
                out,
                ",\"args\":{}",
                Json::from_iter(function.parameters.iter().map(parameter))
            )?;
        }
        if let Some(ty) = function.returns {
            write!(out, ",\"type\":{}", type_json(ty))?;
        }
        write!(out, ",\"instrs\":[")?;
        let code = function.blocks.enumerate().flat_map(|(id, block)| {
            let labels = block.labels.iter().map(|label| json!({"label": label}));
            labels.chain(
                block
                    .statements
                    .iter()
                    .map(move |it| Parts::of(function, id, &it.instruction).json()),
            )
        });
        for (position, item) in code.enumerate() {
            write!(out, "{}\n    {item}", comma(position))?;
        }
        write!(out, "\n  ]}}")?;
    }
    writeln!(out, "\n]}}")
}

fn type_json(ty: Type) -> Json {
    (0..ty.pointers).fold(json!(ty.base.name()), |inner, _| object([("ptr", Some(inner))]))
}

fn object<const N: usize>(fields: [(&str, Option<Json>); N]) -> Json {
    fields.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}
