//! Bril to the toy language, which has everything of core Bril.

use super::refusal;
use crate::ir::{BaseType, Domain, Instruction, Language, Operand, Program, Rvalue, Type, Unary};
use crate::syntax::Diagnostic;

pub(super) fn translate(program: &Program) -> Result<Program, Diagnostic> {
    let mut program = Program { language: Language::Tac, ..program.clone() };
    let refuse = |reason, span| Err(refusal("the toy language", reason, span));
    for function in &mut program.functions {
        (function.language, function.returns) = (Language::Tac, None);
        // `set` and `get` become the copies that they are.
        function.shadows.clear();
        if let Some(reason) =
            function.parameters.iter_mut().find_map(|(_, ty)| obstacle(ty.take()?))
        {
            return refuse(reason, function.span);
        }
        for statement in function.blocks.iter_mut().flat_map(|block| &mut block.statements) {
            let Instruction::Assign { ty, value, .. } = &mut statement.instruction else {
                continue;
            };
            let stand_in = ty.map_or(BaseType::Int, |ty| ty.base).any_value();
            let implied = match value {
                Rvalue::Copy(Operand::Literal(literal)) => literal.base_type().map(Type::from),
                Rvalue::Unary(Unary::IntToChar, _) => Some(BaseType::Char.into()),
                Rvalue::Unary(Unary::BitsToFloat, _) => Some(BaseType::Float.into()),
                Rvalue::Alloc(_) => Some(Type { base: BaseType::Int, pointers: 1 }),
                _ => None,
            };
            if let Some(reason) = ty.take().into_iter().chain(implied).find_map(obstacle) {
                return refuse(reason, statement.span);
            }
            if let Rvalue::Binary(binary, ..) = value {
                binary.domain = Domain::Any;
            } else if *value == Rvalue::Undef {
                *value = Rvalue::Copy(Operand::Literal(stand_in));
            }
        }
        function.tidy();
    }
    Ok(program)
}

fn obstacle(ty: Type) -> Option<&'static str> {
    match ty.base {
        _ if ty.pointers > 0 => Some("it has no `alloc` or `free`"),
        BaseType::Float => {
            Some("in that language, floats print differently, and a division by zero fails")
        }
        BaseType::Char => Some("it has no characters"),
        BaseType::Int | BaseType::Bool => None,
    }
}
