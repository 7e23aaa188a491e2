//! Finds the variable that a name stands for. A function of three-address code has one scope, so a
//! variable that hides another gets a new name.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::types::{Constants, Type};
use crate::ir::{Span, Variable};
use crate::syntax::structured::phrases::Outcome;
use crate::syntax::structured::tree::Name;
use crate::syntax::{Diagnostic, clipped};

#[derive(Default)]
pub(super) struct Scopes {
    /// The bindings of each name. The visible one is the last.
    bindings: FxHashMap<Name, Vec<Binding>>,
    /// The names that each open body has declared.
    open: Vec<Vec<Name>>,
    /// Whether the variable that keeps each name is an array. It cannot be a scalar elsewhere.
    is_array: FxHashMap<Name, bool>,
    /// The declared names in lower case, in Pascal.
    folded: FxHashMap<String, Name>,
}

#[derive(Clone)]
pub(super) struct Binding {
    pub variable: Variable,
    pub ty: Type,
    pub constant: Option<i64>,
    /// Whether it is an array that Pascal would have copied for this call.
    pub is_copy: bool,
    /// How many bodies enclose its declaration. A global has `None`.
    depth: Option<usize>,
}

impl Scopes {
    pub fn enter(&mut self) {
        self.open.push(Vec::new());
    }

    pub fn leave(&mut self) {
        for name in self.open.pop().unwrap_or_default() {
            self.bindings.entry(name).or_default().pop();
        }
    }

    pub fn visible(&self, name: Name) -> Option<&Binding> {
        self.bindings.get(&name)?.last()
    }

    pub fn visible_mut(&mut self, name: Name) -> Option<&mut Binding> {
        self.bindings.get_mut(&name)?.last_mut()
    }

    fn bind(&mut self, name: Name, binding: Binding) {
        self.is_array.entry(name).or_insert(binding.ty.is_array());
        self.bindings.entry(name).or_default().push(binding);
    }
}

impl Lowering<'_> {
    /// The name as it was declared. Only Pascal lets a use differ from that, in its letter case.
    pub fn as_declared(&self, name: Name) -> Name {
        let is_known =
            || self.scopes.visible(name).is_some() || self.program.globals.contains_key(&name);
        if !self.notation.is_pascal || is_known() {
            return name;
        }
        let folded = self.tree.spelling(name).to_lowercase();
        *self.scopes.folded.get(&folded).or(self.program.folded.get(&folded)).unwrap_or(&name)
    }

    /// Whether `name` stands for a function here, and not for a variable.
    pub fn is_function(&self, name: Name) -> bool {
        let name = self.as_declared(name);
        self.scopes.visible(name).is_none() && self.program.signatures.contains_key(&name)
    }

    /// What `name` stands for at `span`. A name that nothing declares is a variable of the function.
    pub fn look_up(&mut self, name: Name, span: Span) -> Outcome<Binding> {
        let name = self.as_declared(name);
        if let Some(binding) = self.scopes.visible(name) {
            return Ok(binding.clone());
        }
        let variable = self.variable(self.tree.spelling(name));
        let mut binding =
            Binding { variable, ty: Type::default(), constant: None, is_copy: false, depth: None };
        match self.program.globals.get(&name) {
            Some(global) => (binding.ty, binding.constant) = (global.ty.clone(), global.constant),
            None => {
                self.check_not_shared(name, span)?;
                binding.depth = Some(0);
            }
        }
        self.scopes.bind(name, binding.clone());
        Ok(binding)
    }

    /// Notations differ on whether a function sees the undeclared variables of the main program.
    fn check_not_shared(&mut self, name: Name, span: Span) -> Outcome {
        let mentions = &self.program.mentions;
        let Some(function) = self.definition.filter(|_| mentions.outside_functions.contains(&name))
        else {
            return Ok(());
        };
        let spelling = clipped(self.tree.spelling(name));
        let help = "to share a variable, declare it with `var` outside every function";
        if !mentions.is_assigned_within(name, function) {
            let message = format!(
                "this function uses `{spelling}`, which belongs to the main program and is not \
                 declared"
            );
            return Err(Diagnostic::error(message).at(span).help(help).into());
        }
        let message = format!(
            "this function has its own `{spelling}`, which is separate from the `{spelling}` of \
             the main program"
        );
        self.notes.push(Diagnostic::note(message).at(span).help(help));
        Ok(())
    }

    /// Declares `name` in the innermost body.
    pub fn declare(&mut self, name: Name, ty: Type, constant: Option<i64>, span: Span) -> Variable {
        let depth = Some(self.scopes.open.len());
        if let Some(known) = self.scopes.visible_mut(name).filter(|known| known.depth == depth) {
            (known.ty, known.constant) = (ty, constant);
            return known.variable;
        }
        let hides = self.scopes.visible(name).is_some() || self.program.globals.contains_key(&name);
        let changes_kind = self.scopes.is_array.get(&name).is_some_and(|&it| it != ty.is_array());
        let mut spelling = self.tree.spelling(name).to_owned();
        if hides || changes_kind {
            let is_taken = |suffix: &str| self.tree.find(&[&spelling, suffix].concat()).is_some();
            let renamed = [&spelling, self.fresh.next("_", is_taken).as_str()].concat();
            let message = format!(
                "this `{}` is called `{}` in the results",
                clipped(&spelling),
                clipped(&renamed)
            );
            let note = Diagnostic::note(message).at(span);
            self.notes.push(note.help("another variable of the function has the same name"));
            spelling = renamed;
        }
        if ty.is_array() {
            self.builder.array(&spelling);
        }
        let variable = self.variable(&spelling);
        self.bind_local(name, variable, ty, constant);
        variable
    }

    pub fn bind_local(&mut self, name: Name, variable: Variable, ty: Type, constant: Option<i64>) {
        let depth = Some(self.scopes.open.len());
        self.scopes.bind(name, Binding { variable, ty, constant, is_copy: false, depth });
        if let Some(declared) = self.scopes.open.last_mut() {
            declared.push(name);
        }
        if self.notation.is_pascal {
            self.scopes.folded.insert(self.tree.spelling(name).to_lowercase(), name);
        }
    }

    /// The variable that results show as `spelling`.
    pub fn variable(&mut self, spelling: &str) -> Variable {
        let variable = self.builder.variable(spelling);
        if let Some(view) = &mut self.view {
            view.add_variable(variable, spelling);
        }
        variable
    }

    /// Calls `evaluate` with the constants that are visible here.
    pub fn with_constants<T>(&self, evaluate: impl FnOnce(&Constants<'_>) -> T) -> T {
        let named = |name| {
            let name = self.as_declared(name);
            match self.scopes.visible(name) {
                Some(binding) => binding.constant,
                None => self.program.globals.get(&name)?.constant,
            }
        };
        evaluate(&Constants { tree: self.tree, is_c: self.notation.is_c, named: &named })
    }
}
