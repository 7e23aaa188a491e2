//! Values to and from text: arguments, input and `print`.

use std::io::{self, BufRead, Read, Write};

use super::{Options, Stop};
use crate::ir::{BaseType, Function, Language, Type, Value};
use crate::limits::SOURCE_BYTES;
use crate::syntax::{Diagnostic, clipped};

/// Reads an integer, `true`, `false` or a float.
pub fn parse_value(text: &str) -> Option<Value> {
    let float = text.contains(['.', 'e', 'E']).then_some(BaseType::Float);
    [BaseType::Int, BaseType::Bool].into_iter().chain(float).find_map(|base| parse_as(base, text))
}

fn parse_as(base: BaseType, text: &str) -> Option<Value> {
    match base {
        BaseType::Int => text.parse().ok().map(Value::Int),
        BaseType::Bool => text.parse().ok().map(Value::Bool),
        BaseType::Float => text.parse().ok().filter(|x: &f64| !x.is_nan()).map(Value::Float),
        BaseType::Char => text.parse().ok().map(Value::Char),
    }
}

/// The values of `main`'s parameters: the arguments, or else variables that were set by name.
pub(super) fn arguments(main: &Function, options: &Options) -> Result<Vec<Value>, Diagnostic> {
    let (wanted, given) = (main.parameters.len(), options.arguments.len());
    let miscounted = || {
        let error = Diagnostic::error(wrong_count(&main.name, wanted, given)).at(main.span);
        error.help("arguments go after `--`, as in `--run -- 3 4`")
    };
    let value = |(position, &(parameter, ty)): (usize, &(_, Option<Type>))| {
        let name = &main.variables[parameter];
        let preset =
            options.variables.iter().rev().find(|it| it.0 == name).map(|it| it.1.to_string());
        let text = options.arguments.get(position).cloned().or(preset).ok_or_else(miscounted)?;
        let value = ty.map_or_else(|| parse_value(&text), |ty| parse_as(ty.base, &text));
        value.filter(|it| ty.is_none_or(|ty| it.has_type(ty))).ok_or_else(|| {
            let wanted = ty.map_or("a number, true or false".into(), |ty| format!("of type {ty}"));
            let message = format!("`{}` must be {wanted}, not `{}`", clipped(name), clipped(&text));
            Diagnostic::error(message).at(main.span)
        })
    };
    if given > wanted {
        return Err(miscounted());
    }
    main.parameters.iter().enumerate().map(value).collect()
}

pub(super) fn wrong_count(name: &str, wanted: usize, given: usize) -> String {
    let plural = if wanted == 1 { "" } else { "s" };
    format!("`{}` takes {wanted} argument{plural}, but was given {given}", clipped(name))
}

#[inline]
pub(super) fn check_type(value: Value, ty: Option<Type>) -> Result<Value, Stop> {
    match ty {
        Some(ty) if !value.has_type(ty) => {
            Err(format!("the value {value} is not of type {ty}").into())
        }
        _ => Ok(value),
    }
}

/// The value of the next word of the input.
pub(super) fn read(input: &mut dyn BufRead) -> Result<Value, Stop> {
    const LONGEST: usize = 1024;
    let is_space = |byte: &io::Result<u8>| byte.as_ref().is_ok_and(u8::is_ascii_whitespace);
    let bytes = input.bytes().skip_while(is_space).take_while(|it| !is_space(it)).take(LONGEST);
    let word = bytes.collect::<io::Result<Vec<_>>>().map_err(unreadable)?;
    match &*String::from_utf8_lossy(&word) {
        "" => Err("there is no more input to read".into()),
        word => Ok(parse_value(word)
            .ok_or_else(|| format!("the input `{}` is not a number", clipped(word)))?),
    }
}

/// The next byte of the input, or -1 at its end.
pub(super) fn read_byte(input: &mut dyn BufRead) -> Result<Value, Stop> {
    let byte = input.bytes().next().transpose().map_err(unreadable)?;
    Ok(Value::Int(byte.map_or(-1, i64::from)))
}

pub(super) fn read_line(input: &mut dyn BufRead) -> Result<String, Stop> {
    let mut line = Vec::new();
    input.take(SOURCE_BYTES as u64).read_until(b'\n', &mut line).map_err(unreadable)?;
    Ok(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).into())
}

fn unreadable(error: io::Error) -> String {
    format!("cannot read the input: {error}")
}

/// Bril prints floats with 17 digits after the point, and with an exponent if they are very large
/// or very small.
pub(super) fn print(value: Value, language: Language, out: &mut dyn Write) -> io::Result<()> {
    match value {
        Value::Float(x) if x.is_infinite() => {
            write!(out, "{}Infinity", if x < 0.0 { "-" } else { "" })
        }
        Value::Float(x) if language == Language::Bril && !x.is_nan() => {
            if x == 0.0 || x.abs().log10().abs() < 10.0 {
                write!(out, "{x:.17}")
            } else {
                write!(out, "{}", format!("{x:.17e}").replace('e', "e+").replace("+-", "-"))
            }
        }
        _ => write!(out, "{value}"),
    }
}
