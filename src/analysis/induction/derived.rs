//! Finds the derived induction variables of a loop, and their triples (Aho, Sethi and Ullman).
//!
//! If k is assigned a linear function of a derived variable j, whose basic variable is i, then k has a
//! triple only under two conditions:
//!
//! 1. No assignment to i lies between the assignments to j and k.
//! 2. No definition of j from outside the loop reaches k.

use rustc_hash::FxHashSet;

use super::Inductions;
use super::variables::{Derived, Induction, Rejection, Triple};
use crate::analysis::formulas::{Atom, Formula, Formulas};
use crate::analysis::{Analyzer, TypeSet};
use crate::ir::{Operand, Operator, Point, Rvalue, Variable};

impl Inductions<'_> {
    /// Works outward from the basic variables, through the assignments that read each.
    pub(super) fn find_derived(&self, found: &mut Induction) {
        let function = self.constants.analyzer.function;
        let mut worklist = Vec::from_iter(found.basic.keys().copied());
        while let Some(j) = worklist.pop() {
            let parent = found.derived.get(&j).copied();
            let inherits_invariants = parent.is_some_and(|parent| parent.has_invariants);
            for point in self.readers(found.id, j) {
                let Some((k, value)) = function[point].instruction.assignment() else { continue };
                if found.basic.contains_key(&k) {
                    continue;
                }
                let Some((own, reads_invariant)) = self.linear_in(found, j, point, value) else {
                    let is_division = matches!(value, Rvalue::Binary(binary, ..) if binary.operator == Operator::Div);
                    if is_division && !inherits_invariants {
                        found.rejected.push((point, Rejection::NotLinear));
                    }
                    continue;
                };
                let has_invariants = inherits_invariants || reads_invariant;
                if has_invariants && !(self.is_exact(j) && self.is_exact(k)) {
                    continue;
                }
                let objections = self.objections(found, point, j, parent);
                if !objections.is_empty() {
                    // The book's candidates are those with constants alone, so only they are listed.
                    let listed = objections.into_iter().filter(|_| !has_invariants);
                    found.rejected.extend(listed.map(|objection| (point, objection)));
                    continue;
                }
                let (triple, root) = match parent {
                    Some(parent) => (compose(&mut found.formulas, own, parent.triple), parent.root),
                    None => (Some(own), k),
                };
                let Some(triple) = triple else {
                    found.rejected.push((point, Rejection::TooLarge));
                    continue;
                };
                found.derived.insert(k, Derived { point, triple, own, root, has_invariants });
                worklist.push(k);
            }
        }
    }

    /// Whether the variable holds only integers or only pointers. The algebra is exact on both.
    pub fn is_exact(&self, variable: Variable) -> bool {
        matches!(self.types.variables[variable], TypeSet::INT | TypeSet::POINTER)
    }

    /// The pointer that `formula` is an offset from, if it has one, and that offset. There is no
    /// answer if the formula uses pointers in any other way.
    pub fn split_address(
        &self,
        formulas: &mut Formulas,
        formula: Formula,
    ) -> Option<(Option<Variable>, Formula)> {
        let is_pointer = |&it: &Variable| self.types.variables[it] == TypeSet::POINTER;
        let atoms = formulas.atoms(formula);
        match Vec::from_iter(atoms.into_iter().filter_map(Atom::start).filter(is_pointer))[..] {
            [] => Some((None, formula)),
            [base] if let (1, offset) = formulas.line(formula, Atom::Start(base))? => {
                Some((Some(base), offset))
            }
            _ => None,
        }
    }

    /// `value` as c × j + d, and whether its other operand is an invariant variable and no constant.
    fn linear_in(
        &self,
        found: &mut Induction,
        j: Variable,
        point: Point,
        value: &Rvalue,
    ) -> Option<(Triple, bool)> {
        let reads_j_twice = matches!(value, Rvalue::Binary(_, left, right) if left == right);
        if reads_j_twice || self.constants.value(point, j.into()).is_some() {
            return None;
        }
        let aliases = self.constants.analyzer.aliases();
        let is_invariant = |variable| {
            self.is_exact(variable)
                && !aliases.is_scalar_in_memory(variable)
                && self.assignments(found.id, variable).next().is_none()
        };
        let mut reads_invariant = false;
        let formula =
            found.formulas.of_value_or_address(value, |formulas, operand| match operand {
                _ if let Some(number) = self.constants.int(point, operand) => {
                    Some(formulas.constant(number))
                }
                Operand::Variable(variable) if variable == j || is_invariant(variable) => {
                    reads_invariant |= variable != j;
                    Some(formulas.start(variable))
                }
                _ => None,
            })?;
        let (c, d) = found.formulas.linear(formula, Atom::Start(j))?;
        Some((Triple { variable: j, c, d }, reads_invariant))
    }

    /// What keeps k, which is assigned at `point` from j, from being an induction variable. `parent`
    /// is j, if j is derived.
    fn objections(
        &self,
        found: &Induction,
        point: Point,
        j: Variable,
        parent: Option<Derived>,
    ) -> Vec<Rejection> {
        let analyzer = self.constants.analyzer;
        let k = analyzer.function[point].instruction.writes().expect("it is an assignment");
        if let Some(other) = self.assignments(found.id, k).find(|&other| other != point) {
            return vec![Rejection::AssignedElsewhere(other)];
        } else if analyzer.aliases().is_address_taken(k) {
            return vec![Rejection::AddressTaken];
        }
        let mut objections = Vec::new();
        let Some(Derived { point: source, triple, .. }) = parent else { return objections };
        let update = self
            .update_by_order(found, triple.variable, source, point)
            .unwrap_or_else(|| found.update_between(analyzer, triple.variable, source, point));
        if let Some(update) = update {
            objections.push(Rejection::UpdateBetween { through: j, update });
        }
        if self.constants.ssa.sole_definition(point, j) != Some(source) {
            objections.push(Rejection::OutsideDefinition { through: j });
        }
        objections
    }

    /// What `update_between` would find, if the order of the statements settles that without a
    /// search. Where `from` dominates `to`, a path between them goes forward, except in inner loops.
    fn update_by_order(
        &self,
        found: &Induction,
        basic: Variable,
        from: Point,
        to: Point,
    ) -> Option<Option<Point>> {
        const FEW: usize = 16;
        let analyzer = self.constants.analyzer;
        let place = |point| self.place(point);
        let dominates = |a: Point, b: Point| a != b && analyzer.precedes(a, b);
        let updates = &found.basic[&basic];
        if updates.len() > FEW || !dominates(from, to) || !analyzer.loops().is_reducible() {
            return None;
        }
        let is_suspect = |&at: &Point| {
            let is_inner = analyzer.loops().innermost(at.block) != Some(found.id);
            dominates(from, at) && (is_inner || place(at) < place(to))
        };
        match updates.iter().map(|update| update.point).find(is_suspect) {
            None => Some(None),
            Some(update) => dominates(update, to).then_some(Some(update)),
        }
    }
}

impl Induction {
    /// An update of `basic` on some path within the loop from `from` to `to`, found by searching
    /// backward from `to`.
    fn update_between(
        &self,
        analyzer: &Analyzer<'_>,
        basic: Variable,
        from: Point,
        to: Point,
    ) -> Option<Point> {
        let updates = &self.basic[&basic];
        let (mut stack, mut seen) = (vec![to], FxHashSet::default());
        while let Some(end) = stack.pop() {
            let meets_source = from.block == end.block && from < end;
            let start = if meets_source { from } else { Point { index: 0, ..end } };
            let next = updates.get(updates.partition_point(|it| it.point < start));
            if let Some(update) = next.filter(|it| it.point < end) {
                return Some(update.point);
            }
            let earlier = analyzer.predecessors(end.block).iter().filter(|_| !meets_source);
            let inside =
                earlier.filter(|&&it| analyzer.loops().contains(self.id, it) && seen.insert(it));
            stack.extend(inside.map(|&block| analyzer.function.end_of(block)));
        }
        None
    }
}

/// `outer`, with `inner` put in for its variable.
fn compose(formulas: &mut Formulas, outer: Triple, inner: Triple) -> Option<Triple> {
    let c = formulas.product(outer.c, inner.c)?;
    let scaled = formulas.product(outer.c, inner.d)?;
    Some(Triple { variable: inner.variable, c, d: formulas.sum(scaled, 1, outer.d)? })
}
