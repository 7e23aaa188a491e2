//! Reads Bril's JSON form, in one pass.

mod cursor;
mod key;

use std::borrow::Cow;
use std::ops::Range;

use self::cursor::{Cursor, Read, Token};
use self::key::Key;
use super::raw::{Code, Literal, Names, Operation, RawFunction, RawType, unknown};
use crate::ir::Function;
use crate::syntax::{Diagnostic, Errors, Source};

pub(in crate::syntax) fn read_json(source: &Source, errors: &mut Errors) -> Vec<Function> {
    let mut functions = Vec::new();
    let outcome =
        program(&mut Cursor::new(source), |raw| functions.push(raw.lower(source, errors)));
    if let Err(error) = outcome {
        errors.add(*error);
    }
    functions
}

/// Gives each function to `found` as soon as it has been read.
fn program<'s>(json: &mut Cursor<'s>, mut found: impl FnMut(RawFunction<'s>)) -> Read<()> {
    let mut has_functions = false;
    let place = json.object(
        "a Bril program",
        &[Key::Functions, Key::Imports, Key::Structs],
        |json, key| {
            has_functions |= key == Key::Functions;
            json.list(|json| match key {
                Key::Functions => function(json).map(&mut found),
                Key::Imports => Err(json.fault(json.position(), unknown("key", "imports"))),
                _ => Err(json.fault(json.position(), unknown("key", "structs"))),
            })
        },
    )?;
    json.take(Token::End, "the end of the file")?;
    has_functions.then_some(()).ok_or_else(|| missing(json, place.start, "program", "functions"))
}

fn function<'s>(json: &mut Cursor<'s>) -> Read<RawFunction<'s>> {
    let (mut name, mut returns, mut parameters, mut code) =
        (None, None, Vec::new(), Vec::with_capacity(64));
    let range =
        json.object("a function", &[Key::Name, Key::Args, Key::Type, Key::Instrs], |json, key| {
            match key {
                Key::Name => json.text("a name").map(|text| name = Some(text)),
                Key::Type => ty(json).map(|ty| returns = Some(ty)),
                Key::Args => json.list(|json| parameter(json).map(|it| parameters.push(it))),
                _ => json.list(|json| instruction(json).map(|it| code.push(it))),
            }
        })?;
    let name = name.ok_or_else(|| missing(json, range.start, "function", "name"))?;
    Ok(RawFunction { name, parameters, returns, code, range })
}

fn parameter<'s>(json: &mut Cursor<'s>) -> Read<(Cow<'s, str>, RawType<'s>)> {
    let (mut name, mut declared) = (None, None);
    let place = json.object("a parameter", &[Key::Name, Key::Type], |json, key| match key {
        Key::Name => json.text("a name").map(|text| name = Some(text)),
        _ => ty(json).map(|ty| declared = Some(ty)),
    })?;
    let lacks = |key| missing(json, place.start, "parameter", key);
    Ok((name.ok_or_else(|| lacks("name"))?, declared.ok_or_else(|| lacks("type"))?))
}

/// An operation or a label, with its place.
#[inline(always)]
fn instruction<'s>(json: &mut Cursor<'s>) -> Read<(Code<'s>, Range<usize>)> {
    const KEYS: [Key; 8] =
        [Key::Op, Key::Dest, Key::Type, Key::Args, Key::Value, Key::Labels, Key::Label, Key::Funcs];
    let (mut operation, mut op, mut label) = (Operation::default(), None, None);
    let place = json.object("an instruction or a label", &KEYS, |json, key| match key {
        Key::Op => json.text("an operation").map(|text| op = Some(text)),
        Key::Dest => json.text("a name").map(|text| operation.target = Some(text)),
        Key::Type => ty(json).map(|ty| operation.ty = Some(ty)),
        Key::Args => names(json, &mut operation.arguments),
        Key::Value => literal(json).map(|literal| operation.literals.push(literal)),
        Key::Labels => names(json, &mut operation.labels),
        Key::Label => json.text("a name").map(|text| label = Some(text)),
        _ => names(json, &mut operation.functions),
    })?;
    let code = match (op, label) {
        (Some(op), _) => {
            operation.op = op;
            Code::Operation(operation)
        }
        (None, Some(label)) => Code::Label(label),
        (None, None) => {
            return Err(json
                .fault(place.start, "this instruction has neither an `op` nor a `label`".into()));
        }
    };
    Ok((code, place))
}

fn names<'s>(json: &mut Cursor<'s>, names: &mut Names<'s>) -> Read<()> {
    json.list(|json| json.text("a name").map(|name| names.push(name)))
}

fn literal<'s>(json: &mut Cursor<'s>) -> Read<Literal<'s>> {
    Ok(match json.token {
        Token::Text | Token::TextWithEscapes => Literal::Text(json.text("a character")?.into()),
        Token::True | Token::False => Literal::Bool(json.skip()? == "true"),
        _ => Literal::Number(json.skip()?),
    })
}

/// `"int"`, or `{"ptr": type}`.
fn ty<'s>(json: &mut Cursor<'s>) -> Read<RawType<'s>> {
    if json.token != Token::OpenObject {
        return json.text("a type").map(RawType::named);
    }
    let mut pointee = None;
    let place =
        json.object("a type", &[Key::Ptr], |json, _| ty(json).map(|ty| pointee = Some(ty)))?;
    Ok(pointee.ok_or_else(|| missing(json, place.start, "type", "ptr"))?.wrapped("ptr"))
}

fn missing(json: &Cursor<'_>, position: usize, owner: &str, key: &str) -> Box<Diagnostic> {
    json.fault(position, format!("this is not Bril's JSON: this {owner} has no key `{key}`"))
}
