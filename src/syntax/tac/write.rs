//! Writes the toy language, in its plain spelling.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use crate::ir::{
    Address, Arguments, Call, Condition, Function, Global, Instruction, Operand, Operator, Point,
    Printed, Program, Rvalue, Target, Unary, Value, Variable, numbered,
};
use crate::syntax::{Printer, globals};

pub(in crate::syntax) fn write(program: &Program, out: &mut dyn Write) -> io::Result<()> {
    if !program.globals().is_empty() {
        let declare = |(global, is_inferred_array): (&Global, bool)| match global.is_array {
            true => format!("{}[]", global.name),
            false if is_inferred_array => format!("*{}", global.name),
            false => global.name.clone(),
        };
        let uses = globals::uses(&program.functions, program.globals().len());
        let all = program.globals().iter().zip(uses.iter().map(globals::Uses::suggest_array));
        writeln!(out, "global {}\n", Vec::from_iter(all.map(declare)).join(", "))?;
    }
    for (position, function) in program.functions.iter().enumerate() {
        let bare = program.functions.len() == 1 && needs_no_heading(function);
        if !bare {
            let gap = if position == 0 { "" } else { "\n" };
            writeln!(out, "{gap}{} {{", heading(function))?;
        }
        // As in C, `f(void)` is read as a function with no parameters.
        if matches!(function.parameters[..], [(only, _)] if &function.variables[only] == "void") {
            writeln!(out, "    parameter void")?;
        }
        let arrays = unindexed_arrays(function);
        if !arrays.is_empty() {
            let arrays = joined(&arrays, |&it| format!("{}[]", &function.variables[it]));
            writeln!(out, "    declare {arrays}")?;
        }
        let printer = Printer::new(function);
        let is_target = function.jump_targets();
        let like_formals = if bare { FxHashSet::default() } else { params_like_formals(function) };
        for (id, block) in function.blocks.enumerate() {
            for (position, label) in block.labels.iter().enumerate() {
                // If no jump names it, a label like `D7` would be read as the tag of a definition.
                let is_like_a_tag = numbered('d', label).or(numbered('D', label)).is_some();
                if is_like_a_tag && (position > 0 || !is_target[id]) {
                    continue;
                }
                writeln!(out, "{label}:")?;
            }
            for (point, statement) in function.statements_of(id) {
                let tag = statement.tag.map_or(String::new(), |number| format!("d{number}: "));
                let text = printer.statement(point);
                match text.strip_prefix("param ").filter(|_| like_formals.contains(&point)) {
                    Some(operand) => writeln!(out, "    arg {operand}")?,
                    None => writeln!(out, "    {tag}{text}")?,
                }
            }
        }
        if printer.exit != "EXIT" {
            writeln!(out, "{}:", printer.exit)?;
        }
        if !bare {
            writeln!(out, "}}")?;
        }
    }
    Ok(())
}

/// Outside braces, a label that is called or is `main` would be read as the start of a function.
fn needs_no_heading(function: &Function) -> bool {
    let calls = function.instructions().filter_map(Instruction::call);
    let callees: FxHashSet<_> = calls.map(|call| call.callee.as_str()).chain(["main"]).collect();
    let mut labels = function.blocks.iter().flat_map(|block| &block.labels);
    function.name == "main"
        && function.parameters.is_empty()
        && !labels.any(|label| callees.contains(label.as_str()))
}

/// The `param` statements at the start of a function that no call in their block takes. A reader
/// could take those for declarations of formals, so they are written as `arg`.
fn params_like_formals(function: &Function) -> FxHashSet<Point> {
    let mut waiting = Vec::new();
    let first_block = function.statements().take_while(|(point, _)| point.block.index() == 0);
    for (point, statement) in first_block {
        waiting.extend(statement.instruction.passed().map(|_| point));
        let taken = statement.instruction.call().map_or(0, Call::passed_count);
        waiting.truncate(waiting.len().saturating_sub(taken));
    }
    let leading =
        waiting.into_iter().enumerate().filter(|(position, point)| point.index == *position);
    leading.map(|(_, point)| point).collect()
}

/// The arrays that only their declaration shows to be arrays.
fn unindexed_arrays(function: &Function) -> Vec<Variable> {
    if function.arrays.is_empty() {
        return Vec::new();
    }
    let cells = function.instructions().filter_map(Instruction::address);
    let indexed: FxHashSet<_> = cells.filter(|it| it.index.is_some()).map(|it| it.base).collect();
    function.arrays.iter().copied().filter(|array| !indexed.contains(array)).collect()
}

pub(super) fn heading(function: &Function) -> String {
    let parameters = joined(&function.parameters, |&(it, _)| function.variables[it].into());
    format!("function {}({parameters})", function.name)
}

/// `EXIT`, unless the author has given that label to a block.
pub(in crate::syntax) fn exit_label(function: &Function) -> String {
    let labels = function.blocks.iter().flat_map(|block| &block.labels);
    let longest = labels.filter(|label| label.trim_end_matches('_') == "EXIT").max();
    longest.map_or("EXIT".into(), |label| format!("{label}_"))
}

pub(in crate::syntax) fn statement(
    printer: &Printer<'_>,
    point: Point,
    instruction: &Instruction,
) -> String {
    let function = printer.function;
    let show = |it: &Operand| operand(function, *it);
    let label = |target: &Target| match target {
        Target::Block(block) => function.blocks[*block].label().into(),
        Target::Exit => printer.exit.clone(),
    };
    let text = match instruction {
        Instruction::Assign { target, value: Rvalue::Read, .. } => {
            format!("read {}", &function.variables[*target])
        }
        Instruction::Assign { target, value, .. } => {
            format!("{} = {}", &function.variables[*target], expression(function, value))
        }
        Instruction::Store(cell, value) => format!("{} = {}", address(function, cell), show(value)),
        Instruction::Free(pointer) => format!("free {}", show(pointer)),
        Instruction::Call(it) => call(function, it),
        Instruction::Param(value) => format!("param {}", show(value)),
        Instruction::PushParam(value) => format!("pushparam {}", show(value)),
        Instruction::Print(items) => {
            let item = |item: &Printed| match item {
                Printed::Operand(value) => show(value),
                Printed::Text(text) => quote(text, '"'),
            };
            format!("print {}", joined(items, item))
        }
        Instruction::Nop => "nop".into(),
        Instruction::Gen(facts) => format!("gen {}", facts.join(", ")),
        Instruction::Kill(facts) => format!("kill {}", facts.join(", ")),
        Instruction::Goto(target) => format!("goto {}", label(target)),
        Instruction::Choose(targets) => format!("goto {}", joined(targets, label)),
        Instruction::Branch { condition, when, target } => {
            let test = match *condition {
                Condition::Holds(value) => show(&value),
                Condition::Compare(binary, a, b) => {
                    expression(function, &Rvalue::Binary(binary, a, b))
                }
                Condition::Unknown => "?".into(),
            };
            let keyword = if *when { "if" } else { "ifFalse" };
            let mut text = format!("{keyword} {test} goto {}", label(target));
            if function[point].has_else {
                text += &format!(" else goto {}", label(&function.blocks[point.block].falls_to));
            }
            text
        }
        Instruction::Return(value) => {
            format!("return {}", value.as_ref().map_or(String::new(), show))
        }
    };
    text.trim_end().into()
}

pub(in crate::syntax) fn expression(function: &Function, value: &Rvalue) -> String {
    let show = |it: &Operand| operand(function, *it);
    match value {
        Rvalue::Copy(value) => show(value),
        // `-5` would be read back as a literal.
        Rvalue::Unary(Unary::Negate, value @ Operand::Literal(_)) => format!("-({})", show(value)),
        Rvalue::Unary(unary, value) => format!("{}{}", prefix(*unary), show(value)),
        Rvalue::Binary(it, a, b) => format!("{} {} {}", show(a), symbol(it.operator), show(b)),
        Rvalue::Load(cell) => address(function, cell),
        Rvalue::AddressOf(variable) => format!("&{}", &function.variables[*variable]),
        Rvalue::Alloc(size) => format!("alloc {}", show(size)),
        Rvalue::Call(it) => call(function, it),
        Rvalue::Read => "read".into(),
        Rvalue::Undef => "undef".into(),
    }
}

pub(in crate::syntax) fn prefix(unary: Unary) -> &'static str {
    match unary {
        Unary::Negate => "-",
        Unary::ToInt => "(int) ",
        Unary::ToFloat => "(float) ",
        _ => "!",
    }
}

pub(in crate::syntax) fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Sub => "-",
        Operator::Mul => "*",
        Operator::Div => "/",
        Operator::Rem => "%",
        Operator::Pow => "**",
        Operator::BitAnd => "&",
        Operator::BitOr => "|",
        Operator::BitXor => "^",
        Operator::Shl => "<<",
        Operator::Shr => ">>",
        Operator::Lt => "<",
        Operator::Le => "<=",
        Operator::Gt => ">",
        Operator::Ge => ">=",
        Operator::Eq => "==",
        Operator::Ne => "!=",
        Operator::And => "&&",
        Operator::Or => "||",
    }
}

fn operand(function: &Function, operand: Operand) -> String {
    match operand {
        Operand::Variable(variable) => function.variables[variable].into(),
        Operand::Literal(value) => literal(value),
    }
}

pub(in crate::syntax) fn literal(value: Value) -> String {
    match value {
        Value::Text(text) => quote(text.as_str(), '"'),
        Value::Char('\0') => "'\\0'".into(),
        Value::Char(c) => quote(&c.to_string(), '\''),
        _ => value.to_string(),
    }
}

fn address(function: &Function, address: &Address) -> String {
    let base = &function.variables[address.base];
    address
        .index
        .map_or_else(|| format!("*{base}"), |it| format!("{base}[{}]", operand(function, it)))
}

fn call(function: &Function, call: &Call) -> String {
    match &call.arguments {
        Arguments::Listed(list) => {
            format!("call {}({})", call.callee, joined(list, |&it| operand(function, it)))
        }
        Arguments::Passed(count) => format!("call {}, {count}", call.callee),
    }
}

fn joined<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn quote(text: &str, mark: char) -> String {
    let escaped = text.replace('\\', "\\\\").replace(mark, &format!("\\{mark}"));
    format!("{mark}{}{mark}", escaped.replace('\n', "\\n").replace('\t', "\\t"))
}

/// The inverse of `quote`. A backslash before any other character stands for itself.
pub(in crate::syntax) fn unquote(quoted: &str) -> String {
    let mut inside = quoted.chars();
    let mark = if inside.next() == Some('\'') { '\'' } else { '"' };
    inside.next_back();
    let (mut inside, mut text) = (inside.peekable(), String::new());
    while let Some(c) = inside.next() {
        text.push(
            match inside.next_if(|next| c == '\\' && ['n', 't', '\\', mark].contains(next)) {
                Some('n') => '\n',
                Some('t') => '\t',
                escaped => escaped.unwrap_or(c),
            },
        );
    }
    text
}
