//! Lowers input and output. They become `read` and `print` wherever those do the same.

use super::Lowering;
use super::expressions::Computed;
use super::types::Type;
use crate::ir::{
    Builtin, Directive, Instruction, Operand, Printed, Rvalue, Span, Text, Value, directives,
};
use crate::syntax::clipped;
use crate::syntax::structured::phrases::Outcome;
use crate::syntax::structured::token::{Output, Scalar};
use crate::syntax::structured::tree::{Expression, ExpressionId, Prefix};

fn printed(operand: Operand) -> Printed {
    match operand {
        Operand::Literal(Value::Text(text)) => Printed::Text(text.as_str().into()),
        _ => Printed::Operand(operand),
    }
}

impl Lowering<'_> {
    pub fn read(&mut self, targets: &[ExpressionId]) -> Outcome {
        // Pascal's `readln` alone only waits for a key.
        if targets.is_empty() {
            self.push(Instruction::Nop);
        }
        for &target in targets {
            let place = self.place_of(target)?;
            self.store(
                &place,
                Computed { value: Rvalue::Read, ty: Type::default(), holder: None },
            )?;
        }
        Ok(())
    }

    pub fn output(&mut self, output: Output, items: &[ExpressionId]) -> Outcome {
        // Some C-like languages give `print` a format.
        if let &[first, _, ..] = items
            && matches!(&self.tree[first], Expression::Quoted(text) if text.contains("%d"))
        {
            return self.printf(items, self.tree.span(first));
        }
        let mut operands = Vec::new();
        for &item in items {
            let computed = self.value(item)?;
            // C has no truth values to print.
            let is_number = self.notation.is_c && computed.ty.as_scalar() == Some(Scalar::Bool);
            let computed =
                if is_number { self.convert(computed, &Scalar::Int.into())? } else { computed };
            operands.push(self.settle(computed).operand);
        }
        let conversions = "%s".repeat(operands.len());
        match output {
            Output::Write => self.formatted(&conversions, operands),
            Output::WriteLine if operands.len() > 1 => {
                self.formatted(&(conversions + "\n"), operands)
            }
            _ => self.push(Instruction::Print(operands.into_iter().map(printed).collect())),
        }
        Ok(())
    }

    fn formatted(&mut self, format: &str, mut operands: Vec<Operand>) {
        // In the source view it stays an output. A call would be taken to change every global.
        if self.view.is_some() {
            return self.push(Instruction::Print(operands.into_iter().map(printed).collect()));
        }
        operands.insert(0, Operand::Literal(Value::Text(Text::of(format))));
        self.call_builtin(Builtin::FORMAT, operands);
    }

    /// The format of a call of `printf` or `scanf`, its parts, and the other arguments.
    fn format<'a>(
        &mut self,
        arguments: &'a [ExpressionId],
        span: Span,
    ) -> Outcome<(&'static str, Vec<Directive<'static>>, &'a [ExpressionId])> {
        let first = arguments.first().map(|&first| self.operand(first)).transpose()?;
        let Some(Operand::Literal(Value::Text(format))) = first.map(|first| first.operand) else {
            return self.unsupported("a format that is not written in the call", span);
        };
        let parts = match directives(format.as_str()) {
            Ok(parts) => parts,
            Err(conversion) => {
                return self
                    .unsupported(&format!("the conversion `{}`", clipped(conversion)), span);
            }
        };
        let wanted = parts.iter().filter(|part| matches!(part, Directive::Conversion(..))).count();
        if wanted != arguments.len() - 1 {
            let message = format!(
                "the number of values that this format needs is {wanted}, but the call has {}",
                arguments.len() - 1
            );
            return self.error(message, span);
        }
        Ok((format.as_str(), parts, &arguments[1..]))
    }

    pub fn printf(&mut self, arguments: &[ExpressionId], span: Span) -> Outcome {
        let (format, parts, values) = self.format(arguments, span)?;
        let letters = parts.iter().filter_map(|part| match *part {
            Directive::Conversion(_, letter) => Some(letter),
            Directive::Text(_) => None,
        });
        let mut operands = Vec::new();
        for (letter, &value) in letters.zip(values) {
            let ty = if letter == 'd' || letter == 'i' { Scalar::Int } else { Scalar::Unknown };
            operands.push(self.converted_operand(value, &ty.into())?);
        }
        match as_print(format, &operands) {
            Some(items) => self.push(Instruction::Print(items)),
            None => self.formatted(format, operands),
        }
        Ok(())
    }

    pub fn scanf(&mut self, arguments: &[ExpressionId], span: Span) -> Outcome {
        let (_, parts, pointers) = self.format(arguments, span)?;
        let reads_words = parts.iter().all(|part| match *part {
            Directive::Text(text) => text.trim().is_empty(),
            Directive::Conversion(written, letter) => {
                "diufeg".contains(letter) && !written.contains(|c: char| c.is_ascii_digit())
            }
        });
        let target = |&pointer: &ExpressionId| match self.tree[pointer] {
            Expression::Prefix(Prefix::AddressOf, target) => Some(target),
            _ => None,
        };
        match pointers.iter().map(target).collect::<Option<Vec<_>>>() {
            Some(targets) if reads_words => self.read(&targets),
            _ => self.unsupported(
                "a `scanf` of anything but numbers with spaces between them, each into `&x`,",
                span,
            ),
        }
    }
}

/// The items of the `print` that writes the same as `format`, if there is one. `print` writes a space
/// between its items, and ends the line.
fn as_print(format: &str, operands: &[Operand]) -> Option<Vec<Printed>> {
    let (mut items, mut operands) = (Vec::new(), operands.iter());
    for word in format.strip_suffix('\n')?.split(' ') {
        match (word, items.last_mut()) {
            ("%d" | "%i" | "%ld" | "%li" | "%lld", _) => {
                items.push(Printed::Operand(*operands.next()?))
            }
            _ if word.contains('%') => return None,
            (_, Some(Printed::Text(text))) => text.extend([" ", word]),
            _ => items.push(Printed::Text(word.into())),
        }
    }
    Some(items)
}
