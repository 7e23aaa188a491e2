//! Decides what each declared global is, from how the whole file uses it.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::index::Idx;
use crate::ir::{Function, Global, Rvalue, Span};
use crate::limits::GLOBALS_TIMES_FUNCTIONS;
use crate::syntax::Diagnostic;

/// What a declaration says of a name, besides its type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    #[default]
    Plain,
    /// `*x`: it is no array, even if it is only indexed.
    Pointer,
    /// `x[]`.
    Array,
}

/// A global, as its declarations describe it.
#[derive(Clone, Debug)]
pub(super) struct Declared {
    name: String,
    shape: Shape,
}

/// Each global once, from its declarations in a program that has so many `functions`.
pub(super) fn declared<'s>(
    declarations: impl Iterator<Item = (&'s str, Shape, Span)>,
    functions: usize,
) -> Result<Vec<Declared>, Diagnostic> {
    let mut all = IndexMap::<_, Shape>::new();
    for (name, shape, span) in declarations {
        let known = all.entry(name).or_default();
        *known = shape.max(*known);
        if all.len().saturating_mul(functions) > GLOBALS_TIMES_FUNCTIONS {
            let message = format!(
                "the number of globals times the number of functions exceeds the limit of \
                 {GLOBALS_TIMES_FUNCTIONS}"
            );
            return Err(Diagnostic::error(message).at(span));
        }
    }
    Ok(all.into_iter().map(|(name, shape)| Declared { name: name.into(), shape }).collect())
}

pub(super) fn add_to(function: &mut Function, globals: &[Declared]) {
    for Declared { name, .. } in globals {
        let mut own = name.clone();
        // The parameters are a function's first variables.
        if function.variables.get(name).is_some_and(|it| it.index() < function.parameters.len()) {
            while function.variables.get(&own).is_some() {
                own.insert_str(0, "global.");
            }
        }
        function.globals.push(function.variables.intern(&own));
    }
}

/// What the statements of a program do with one global.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    is_indexed: bool,
    is_assigned: bool,
    is_address_taken: bool,
}

impl Uses {
    /// Whether the global is an array if its declaration does not say.
    pub fn suggest_array(&self) -> bool {
        self.is_indexed && !self.is_assigned
    }
}

pub(super) fn uses(functions: &[Function], globals: usize) -> Vec<Uses> {
    let mut uses = vec![Uses::default(); globals];
    for function in functions {
        let position: FxHashMap<_, usize> = function.globals.iter().copied().zip(0..).collect();
        for instruction in function.instructions() {
            let indexed = instruction.address().filter(|address| address.index.is_some());
            if let Some(&at) = indexed.and_then(|address| position.get(&address.base)) {
                uses[at].is_indexed = true;
            }
            if let Some(&at) = instruction.writes().and_then(|target| position.get(&target)) {
                uses[at].is_assigned = true;
            }
            if let Some((_, Rvalue::AddressOf(variable))) = instruction.assignment()
                && let Some(&at) = position.get(variable)
            {
                uses[at].is_address_taken = true;
            }
        }
    }
    uses
}

pub(super) fn settle(functions: &mut [Function], declared: Vec<Declared>) {
    if declared.is_empty() {
        return;
    }
    let uses = uses(functions, declared.len());
    let settled = |(Declared { name, shape }, uses): (Declared, Uses)| {
        let is_array = match shape {
            Shape::Plain => uses.suggest_array(),
            Shape::Pointer => false,
            Shape::Array => !uses.is_assigned,
        };
        Global { name, is_array, is_pointed_to: is_array || uses.is_address_taken }
    };
    let globals: Arc<[_]> = declared.into_iter().zip(uses).map(settled).collect();
    functions.iter_mut().for_each(|function| function.declarations = globals.clone());
}
