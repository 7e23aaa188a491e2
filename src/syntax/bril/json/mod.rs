//! Reads Bril's JSON form.
//!
//! Each function and instruction is first taken as a slice of the text, which gives it a position.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::raw::{Code, Literal, Operation, RawFunction, RawType, unknown};
use crate::ir::Function;
use crate::limits::NESTING;
use crate::syntax::{Diagnostic, Errors, Source, clipped};

#[derive(Deserialize)]
#[serde(expecting = "a Bril program")]
struct JsonProgram<'s> {
    #[serde(borrow)]
    functions: Vec<&'s RawValue>,
    #[serde(borrow, default)]
    imports: Vec<&'s RawValue>,
    #[serde(borrow, default)]
    structs: Vec<&'s RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a function")]
struct JsonFunction<'s> {
    name: String,
    #[serde(borrow)]
    args: Option<Vec<JsonParameter<'s>>>,
    #[serde(borrow)]
    r#type: Option<&'s RawValue>,
    #[serde(borrow, default)]
    instrs: Vec<&'s RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a parameter with a name and a type")]
struct JsonParameter<'s> {
    name: String,
    #[serde(borrow)]
    r#type: &'s RawValue,
}

#[derive(Deserialize)]
#[serde(expecting = "an instruction or a label")]
struct JsonCode<'s> {
    label: Option<String>,
    op: Option<String>,
    dest: Option<String>,
    #[serde(borrow)]
    r#type: Option<&'s RawValue>,
    args: Option<Vec<Cow<'s, str>>>,
    funcs: Option<Vec<Cow<'s, str>>>,
    labels: Option<Vec<Cow<'s, str>>>,
    #[serde(borrow)]
    value: Option<&'s RawValue>,
}

pub(in crate::syntax) fn read_json(source: &Source, errors: &mut Errors) -> Vec<Function> {
    let reader = Reader { source };
    let functions = reader.program().map_err(|error| errors.add(error)).unwrap_or_default();
    let lower = |json| match reader.function(json) {
        Ok(function) => Some(function.lower(source, errors)),
        Err(error) => {
            errors.add(error);
            None
        }
    };
    functions.into_iter().filter_map(lower).collect()
}

struct Reader<'s> {
    source: &'s Source,
}

impl<'s> Reader<'s> {
    fn program(&self) -> Result<Vec<&'s RawValue>, Diagnostic> {
        self.check_nesting()?;
        let program: JsonProgram<'s> = self.parse(self.source.text())?;
        for (key, items) in [("imports", program.imports), ("structs", program.structs)] {
            if let Some(first) = items.first() {
                return Err(self.fault(first.get(), unknown("key", key)));
            }
        }
        Ok(program.functions)
    }

    fn function(&self, json: &'s RawValue) -> Result<RawFunction<'s>, Diagnostic> {
        let function: JsonFunction<'s> = self.parse(json.get())?;
        let parameter = |it: JsonParameter<'s>| Ok((it.name.into(), self.ty(it.r#type)?));
        let code = |it: &'s RawValue| Ok((self.code(it)?, self.range(it.get())));
        Ok(RawFunction {
            name: function.name.into(),
            parameters: function
                .args
                .into_iter()
                .flatten()
                .map(parameter)
                .collect::<Result<_, _>>()?,
            returns: function.r#type.map(|ty| self.ty(ty)).transpose()?,
            code: function.instrs.into_iter().map(code).collect::<Result<_, _>>()?,
            range: self.range(json.get()),
        })
    }

    fn code(&self, json: &'s RawValue) -> Result<Code<'s>, Diagnostic> {
        let code: JsonCode<'s> = self.parse(json.get())?;
        let Some(op) = code.op else {
            let fault = || self.fault(json.get(), "this has neither an `op` nor a `label`".into());
            return code.label.map(|name| Code::Label(name.into())).ok_or_else(fault);
        };
        let literal = |value: &'s RawValue| match value.get() {
            text @ ("true" | "false") => Ok(Literal::Bool(text == "true")),
            text if text.starts_with('"') => self.parse(text).map(Literal::Text),
            text => Ok(Literal::Number(text)),
        };
        Ok(Code::Operation(Box::new(Operation {
            op: op.into(),
            target: code.dest.map(Into::into),
            ty: code.r#type.map(|ty| self.ty(ty)).transpose()?,
            arguments: code.args.unwrap_or_default(),
            functions: code.funcs.unwrap_or_default(),
            labels: code.labels.unwrap_or_default(),
            literals: code.value.into_iter().map(literal).collect::<Result<_, _>>()?,
        })))
    }

    /// `"int"`, or `{"ptr": type}`.
    fn ty(&self, mut json: &'s RawValue) -> Result<RawType<'s>, Diagnostic> {
        let mut wrappers = Vec::new();
        while json.get().starts_with('{') {
            let entry = self.parse::<BTreeMap<String, &'s RawValue>>(json.get())?.pop_first();
            let (outer, inner) =
                entry.ok_or_else(|| self.fault(json.get(), "this is not a type".into()))?;
            wrappers.push(outer);
            json = inner;
        }
        let base = RawType::named(self.parse::<String>(json.get())?);
        Ok(wrappers.iter().rev().fold(base, |inner, outer| inner.wrapped(outer)))
    }

    fn parse<T: Deserialize<'s>>(&self, part: &'s str) -> Result<T, Diagnostic> {
        serde_json::from_str(part).map_err(|error| {
            let lines = part.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |it| it.0);
            let cause =
                cause.split(", expected").map(clipped).collect::<Vec<_>>().join(", expected");
            self.fault(
                &part[part.floor_char_boundary(offset)..],
                format!("this is not Bril's JSON: {cause}"),
            )
        })
    }

    fn check_nesting(&self) -> Result<(), Diagnostic> {
        let (text, mut depth, mut quoted) = (self.source.text(), 0_usize, false);
        let mut bytes = text.bytes().enumerate();
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'"' => quoted = !quoted,
                b'\\' => drop(bytes.next()),
                b'{' | b'[' if !quoted => depth += 1,
                b'}' | b']' if !quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > NESTING {
                let message = format!("this JSON is nested deeper than the limit of {NESTING}");
                return Err(self.fault(&text[at..], message));
            }
        }
        Ok(())
    }

    /// An error at the start of `part`.
    fn fault(&self, part: &str, message: String) -> Diagnostic {
        let start = self.range(part).start;
        Diagnostic::error(message).at(self.source.span(start..start + part.ceil_char_boundary(1)))
    }

    /// Where a slice of the text is in it.
    fn range(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.source.text().as_ptr().addr();
        start..start + part.len()
    }
}
