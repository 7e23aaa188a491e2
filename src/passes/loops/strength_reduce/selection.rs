//! Chooses the derived variables that strength reduction gives a variable of their own.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::formulas::Atom;
use crate::analysis::induction::{Derived, Induction, Inductions};
use crate::analysis::{Defined, TypeSet};
use crate::index::IndexVec;
use crate::ir::{Instruction, Rvalue, Variable};
use crate::passes::manager::PassContext;
use crate::passes::rewrite::budget::Budget;
use crate::passes::rewrite::edits::Edits;

#[derive(Clone, Copy)]
pub(super) enum Selection {
    /// Every variable whose triple has only numbers.
    Triples,
    /// In a chain such as `t = i * n; u = t + j; p = a + u`, only the *ends*: the variables that
    /// something outside the chain reads. The rest of the chain is then dead.
    Chains,
}

pub(super) struct Selector<'a> {
    inductions: &'a Inductions<'a>,
    defined: Defined,
    /// How many operands of the function name each variable.
    reads: IndexVec<Variable, usize>,
    budget: Budget,
}

impl<'a> Selector<'a> {
    pub fn new(inductions: &'a Inductions<'a>) -> Self {
        let analyzer = inductions.constants.analyzer;
        let mut reads = IndexVec::filled(0, analyzer.function.variables.count());
        for variable in analyzer.function.instructions().flat_map(Instruction::reads) {
            reads[variable] += 1;
        }
        Self {
            inductions,
            defined: analyzer.defined(),
            reads,
            budget: Budget::of(analyzer.function),
        }
    }

    /// The variables to reduce in one loop, in groups that come from one chain.
    pub fn choose(
        &mut self,
        selection: Selection,
        induction: &Induction,
        context: &mut PassContext<'_>,
        edits: &Edits,
    ) -> Vec<Vec<Variable>> {
        match selection {
            Selection::Triples => self.triples(induction, context, edits),
            Selection::Chains => self.chain_ends(induction, context, edits),
        }
    }

    fn triples(
        &mut self,
        induction: &Induction,
        context: &mut PassContext<'_>,
        edits: &Edits,
    ) -> Vec<Vec<Variable>> {
        let function = self.inductions.constants.analyzer.function;
        let (mut chosen, mut paid_for) = (Vec::new(), FxHashSet::default());
        for (&variable, &Derived { point, triple, has_invariants, .. }) in &induction.derived {
            let numbers =
                [triple.c, triple.d].map(|formula| induction.formulas.as_constant(formula));
            let is_copy =
                matches!(function[point].instruction.assignment(), Some((_, Rvalue::Copy(_))));
            if has_invariants || is_copy && numbers == [Some(1), Some(0)] || edits.is_changed(point)
            {
                continue;
            }
            let (i, name) = (triple.variable, &function.variables[triple.variable]);
            let objection = if !self.inductions.types.is_int(i.into()) {
                format!("{name} might not be an integer")
            } else if !self.has_value(induction, i) {
                format!("{name} might have no value before the loop")
            } else if !paid_for.contains(&triple) && !self.budget.take(induction.basic[&i].len()) {
                format!("an addition after each update of {name} would be too much code")
            } else {
                paid_for.insert(triple);
                chosen.push(vec![variable]);
                continue;
            };
            context.remark(function, point, || format!("is not strength-reduced: {objection}"));
        }
        chosen
    }

    fn chain_ends(
        &mut self,
        induction: &Induction,
        context: &PassContext<'_>,
        edits: &Edits,
    ) -> Vec<Vec<Variable>> {
        // A chain may branch, so it is all the variables that are derived through one root.
        let mut chains = IndexMap::<Variable, Vec<Variable>, FxBuildHasher>::default();
        let mut reads_in_chain = FxHashMap::<Variable, usize>::default();
        for (&variable, derived) in &induction.derived {
            chains.entry(derived.root).or_default().push(variable);
            *reads_in_chain.entry(derived.own.variable).or_default() += 1;
        }
        let is_end = |variable: &&Variable| {
            self.reads[**variable] > reads_in_chain.get(variable).copied().unwrap_or(0)
        };
        let mut chosen = Vec::new();
        for (root, chain) in &chains {
            let ends = Vec::from_iter(chain.iter().filter(is_end).copied());
            let updates = induction.basic[&induction.derived[root].triple.variable].len();
            let terms = |end: &Variable| {
                let triple = induction.derived[end].triple;
                induction.formulas.terms(triple.c).len() + induction.formulas.terms(triple.d).len()
            };
            let size = 4 * (ends.iter().map(terms).sum::<usize>() + ends.len() * updates);
            if !ends.is_empty()
                && chain.iter().all(|variable| !edits.is_changed(induction.derived[variable].point))
                && chain.iter().any(|&variable| self.is_beyond_triples(induction, variable))
                && chain.iter().all(|&variable| self.is_safe(induction, variable))
                && (!context.only_if_profitable || self.shortens_each_trip(induction, chain, &ends))
                && self.budget.take(size)
            {
                chosen.push(ends);
            }
        }
        chosen
    }

    /// Whether the variable has an invariant variable for a factor, or is an address.
    fn is_beyond_triples(&self, induction: &Induction, variable: Variable) -> bool {
        induction.formulas.as_constant(induction.derived[&variable].triple.c).is_none()
            || self.inductions.types.variables[variable] == TypeSet::POINTER
    }

    /// Whether the preheader can compute the variable without failing.
    fn is_safe(&self, induction: &Induction, variable: Variable) -> bool {
        let Derived { point, triple, own, .. } = induction.derived[&variable];
        let function = self.inductions.constants.analyzer.function;
        let (_, value) = function[point].instruction.assignment().expect("it is an assignment");
        let atoms =
            [own.c, own.d].into_iter().flat_map(|formula| induction.formulas.atoms(formula));
        let mut inputs = atoms.filter_map(Atom::start).chain([triple.variable]);
        // A pointer that is only copied round the loop counts as basic too, but cannot be scaled.
        self.inductions.types.is_int(triple.variable.into())
            && self.inductions.is_exact(variable)
            && self.inductions.types.suit(value)
            && inputs
                .all(|input| self.inductions.is_exact(input) && self.has_value(induction, input))
    }

    /// Whether every trip runs the whole chain, and that is longer than the steps of its ends.
    fn shortens_each_trip(
        &self,
        induction: &Induction,
        chain: &[Variable],
        ends: &[Variable],
    ) -> bool {
        let (constants, id) = (self.inductions.constants, induction.id);
        let analyzer = constants.analyzer;
        let updates = &induction.basic[&induction.derived[&chain[0]].triple.variable];
        // An end that is live at an update would stay, as a copy.
        let is_dead_at_updates = |&end: &Variable| {
            updates.iter().all(|update| !constants.ssa.live.holds(update.point, end))
        };
        chain.len() > ends.len() * updates.len()
            && updates
                .iter()
                .all(|update| analyzer.loops().innermost(update.point.block) == Some(id))
            && chain.iter().all(|it| analyzer.is_once_a_trip(id, induction.derived[it].point.block))
            && ends.iter().all(is_dead_at_updates)
    }

    fn has_value(&self, induction: &Induction, variable: Variable) -> bool {
        self.defined.on_entry(self.inductions.constants.analyzer, induction.id, variable)
    }
}
