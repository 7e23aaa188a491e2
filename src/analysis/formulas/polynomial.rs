//! Polynomials with coefficients modulo 2^64.
//!
//! A counter k appears as choose(k, m) and not as a power. In that basis the sum over the trips
//! before k is a shift of m, and coefficients stay integers, so nothing is divided after it wraps.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use crate::index::{Idx, IndexVec, index_type};
use crate::ir::{BlockId, Point, Variable};

/// Past either, there is no formula. The size counts the terms inside `max`, `/` and `choose` too,
/// so it also bounds every recursion here.
pub(crate) const MOST_DEGREE: u32 = 6;
pub(crate) const MOST_SIZE: usize = 400;

index_type! {
    /// Equal formulas are one.
    pub(crate) struct Formula
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Atom {
    /// A variable's value where a map begins: in the end, on entering the function.
    Start(Variable),
    /// Its value when the loop with this header was last entered.
    Entering(Variable, BlockId),
    /// The value that an assignment last gave.
    Definition(Point),
    Max(Formula, Formula),
    /// Rounded down.
    Quotient(Formula, i64),
    Choose(Formula, u32),
    /// How often the back edges to this header were taken since its loop was last entered.
    Counter(BlockId),
}

/// Each atom with its power; for a counter, with the m of choose(k, m).
pub(crate) type Monomial = SmallVec<[(Atom, u32); 2]>;
type Terms = BTreeMap<Monomial, i64>;

#[derive(Default)]
pub(crate) struct Formulas {
    all: IndexSet<Box<[(Monomial, i64)]>, FxBuildHasher>,
    sizes: IndexVec<Formula, usize>,
    /// The work so far, in terms.
    pub steps: usize,
}

fn add_term(terms: &mut Terms, monomial: Monomial, coefficient: i64) {
    let sum = terms.entry(monomial).or_default();
    *sum = sum.wrapping_add(coefficient);
}

/// choose(n, m) modulo 2^64, for n ≥ 0. The factors are divided before they are multiplied.
fn binomial(n: i64, m: u32) -> i64 {
    let mut factors: SmallVec<[i64; 8]> =
        (0..i64::from(m)).map(|below| (n - below).max(0)).collect();
    for whole in 2..=i64::from(m) {
        let mut divisor = whole;
        for prime in [2, 3, 5] {
            while divisor % prime == 0 {
                divisor /= prime;
                factors
                    .iter_mut()
                    .filter(|factor| **factor % prime == 0)
                    .take(1)
                    .for_each(|factor| *factor /= prime);
            }
        }
    }
    factors.into_iter().fold(1, i64::wrapping_mul)
}

impl Formulas {
    pub fn terms(&self, formula: Formula) -> &[(Monomial, i64)] {
        &self.all[formula.index()]
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    fn intern(&mut self, terms: impl IntoIterator<Item = (Monomial, i64)>) -> Option<Formula> {
        let terms: Box<[_]> =
            terms.into_iter().filter(|&(_, coefficient)| coefficient != 0).collect();
        let mut size = terms.len();
        for (monomial, _) in &terms {
            MOST_DEGREE.checked_sub(monomial.iter().map(|&(_, power)| power).sum())?;
            size += monomial
                .iter()
                .flat_map(|(atom, _)| atom.parts())
                .map(|part| self.sizes[part])
                .sum::<usize>();
        }
        self.steps += 4 + size;
        MOST_SIZE.checked_sub(size)?;
        let (index, is_new) = self.all.insert_full(terms);
        Some(if is_new { self.sizes.push(size) } else { Formula::new(index) })
    }

    pub fn constant(&mut self, value: i64) -> Formula {
        self.intern([(Monomial::new(), value)]).expect("one term is within the bounds")
    }

    pub fn atom(&mut self, atom: Atom) -> Option<Formula> {
        self.intern([(smallvec![(atom, 1)], 1)])
    }

    /// The value that `variable` starts with.
    pub fn start(&mut self, variable: Variable) -> Formula {
        self.atom(Atom::Start(variable)).expect("one term is within the bounds")
    }

    pub fn as_atom(&self, formula: Formula) -> Option<Atom> {
        match self.terms(formula) {
            [(monomial, 1)] if let [(atom, 1)] = monomial[..] => Some(atom),
            _ => None,
        }
    }

    pub fn as_constant(&self, formula: Formula) -> Option<i64> {
        match self.terms(formula) {
            [] => Some(0),
            [(monomial, value)] if monomial.is_empty() => Some(*value),
            _ => None,
        }
    }

    /// Its atoms, those inside others included.
    pub fn atoms(&self, formula: Formula) -> SmallVec<[Atom; 8]> {
        let mut found = SmallVec::new();
        for &(atom, _) in self.terms(formula).iter().flat_map(|(monomial, _)| monomial) {
            found.push(atom);
            atom.parts().for_each(|part| found.extend(self.atoms(part)));
        }
        found
    }

    /// The sum of the terms of `formula` whose atoms are all `chosen`. The constant term is among them.
    pub fn part(&mut self, formula: Formula, chosen: impl Fn(Atom) -> bool) -> Formula {
        let mut terms = self.terms(formula).to_vec();
        terms.retain(|(monomial, _)| monomial.iter().all(|&(atom, _)| chosen(atom)));
        self.intern(terms).expect("a part is no larger than the whole")
    }

    /// x + `factor` × y.
    pub fn sum(&mut self, x: Formula, factor: i64, y: Formula) -> Option<Formula> {
        let mut terms: Terms = self.terms(x).iter().cloned().collect();
        for (monomial, coefficient) in self.terms(y) {
            add_term(&mut terms, monomial.clone(), coefficient.wrapping_mul(factor));
        }
        self.intern(terms)
    }

    pub fn plus(&mut self, x: Formula, value: i64) -> Option<Formula> {
        let constant = self.constant(value);
        self.sum(x, 1, constant)
    }

    pub fn product(&mut self, x: Formula, y: Formula) -> Option<Formula> {
        let mut terms = Terms::new();
        for (left, a) in self.terms(x) {
            for (right, b) in self.terms(y) {
                MOST_DEGREE.checked_sub(left.iter().chain(right).map(|&(_, power)| power).sum())?;
                let mut partial = vec![(left.clone(), a.wrapping_mul(*b))];
                for &factor in right {
                    partial = partial.into_iter().flat_map(|term| times(term, factor)).collect();
                }
                partial.into_iter().for_each(|(monomial, coefficient)| {
                    add_term(&mut terms, monomial, coefficient)
                });
            }
        }
        self.steps += self.terms(x).len() * self.terms(y).len();
        self.intern(terms)
    }

    /// The sum of `step` over the values of `counter` below its own.
    pub fn sum_over(&mut self, counter: Atom, step: Formula) -> Option<Formula> {
        let shifted = self.terms(step).iter().cloned().map(|(mut monomial, coefficient)| {
            match monomial.binary_search_by_key(&counter, |&(atom, _)| atom) {
                Ok(at) => monomial[at].1 += 1,
                Err(at) => monomial.insert(at, (counter, 1)),
            }
            (monomial, coefficient)
        });
        let terms: Terms = shifted.collect();
        self.intern(terms)
    }

    /// The c and d of c × `atom` + d, if the formula is that with no `atom` in c or d.
    pub fn linear(&mut self, formula: Formula, atom: Atom) -> Option<(Formula, Formula)> {
        let (mut c, mut d) = (Terms::new(), Terms::new());
        for (monomial, coefficient) in self.terms(formula) {
            let others =
                Monomial::from_iter(monomial.iter().copied().filter(|&it| it != (atom, 1)));
            let part = if others.len() < monomial.len() { &mut c } else { &mut d };
            part.insert(others, *coefficient);
        }
        let (c, d) = (self.intern(c)?, self.intern(d)?);
        (!self.atoms(c).contains(&atom) && !self.atoms(d).contains(&atom)).then_some((c, d))
    }

    /// The same, where c is a number.
    pub fn line(&mut self, formula: Formula, atom: Atom) -> Option<(i64, Formula)> {
        let (c, d) = self.linear(formula, atom)?;
        Some((self.as_constant(c)?, d))
    }

    /// Counters are never negative, so this holds unless the value wraps.
    fn is_never_negative(&self, formula: Formula) -> bool {
        let is_counter = |(atom, _): &(Atom, u32)| matches!(atom, Atom::Counter(_));
        self.terms(formula)
            .iter()
            .all(|(monomial, coefficient)| *coefficient > 0 && monomial.iter().all(is_counter))
    }

    pub fn max(&mut self, x: Formula, y: Formula) -> Option<Formula> {
        if let Some((a, b)) = self.as_constant(x).zip(self.as_constant(y)) {
            return Some(if a > b { x } else { y });
        }
        for (larger, other) in [(x, y), (y, x)] {
            if self.sum(larger, -1, other).is_some_and(|gap| self.is_never_negative(gap)) {
                return Some(larger);
            }
        }
        self.atom(Atom::Max(x, y))
    }

    /// `divisor` is positive.
    pub fn quotient(&mut self, x: Formula, divisor: i64) -> Option<Formula> {
        match self.as_constant(x) {
            _ if divisor == 1 => Some(x),
            Some(value) => Some(self.constant(value.div_euclid(divisor))),
            None => self.atom(Atom::Quotient(x, divisor)),
        }
    }

    /// Of a number of trips. For a × k + b it is again a polynomial in k, whose coefficients are
    /// the differences of its first values.
    fn choose(&mut self, x: Formula, m: u32) -> Option<Formula> {
        if m == 1 {
            return Some(x);
        } else if let Some(value) = self.as_constant(x) {
            return (value >= 0).then(|| self.constant(binomial(value, m)));
        }
        let is_line = self.is_never_negative(x);
        let counter = self.atoms(x).first().copied().filter(|_| is_line);
        let line = counter.and_then(|counter| Some((counter, self.line(x, counter)?)));
        let line = line
            .and_then(|(counter, (slope, start))| Some((counter, self.as_constant(start)?, slope)));
        let Some((counter, start, slope)) = line else { return self.atom(Atom::Choose(x, m)) };
        let value = |k| Some(binomial(slope.checked_mul(k)?.checked_add(start)?, m));
        let mut values: Vec<_> = (0..=i64::from(m)).map(value).collect::<Option<_>>()?;
        let mut terms = Terms::new();
        for order in 0..=m {
            terms.insert((order > 0).then_some((counter, order)).into_iter().collect(), values[0]);
            values = values.windows(2).map(|pair| pair[1].wrapping_sub(pair[0])).collect();
        }
        self.intern(terms)
    }

    /// `replacement` gives `None` for an atom that stays, and `Some(None)` for one with no formula.
    pub fn substitute(
        &mut self,
        formula: Formula,
        replacement: &impl Fn(Atom) -> Option<Option<Formula>>,
    ) -> Option<Formula> {
        let atoms = self.atoms(formula);
        self.steps += atoms.len();
        if atoms.iter().all(|&atom| replacement(atom).is_none()) {
            return Some(formula);
        } else if let Some(whole) = self.as_atom(formula).and_then(replacement) {
            return whole;
        } else if atoms.iter().any(|&atom| replacement(atom) == Some(None)) {
            return None;
        }
        let mut result = self.constant(0);
        for (monomial, coefficient) in self.terms(formula).to_vec() {
            let mut term = None;
            for (atom, power) in monomial {
                let factor = self.substitute_in_factor(atom, power, replacement)?;
                term = Some(term.map_or(Some(factor), |term| self.product(term, factor))?);
            }
            result = match term {
                Some(term) => self.sum(result, coefficient, term)?,
                None => self.plus(result, coefficient)?,
            };
        }
        Some(result)
    }

    fn substitute_in_factor(
        &mut self,
        atom: Atom,
        power: u32,
        replacement: &impl Fn(Atom) -> Option<Option<Formula>>,
    ) -> Option<Formula> {
        let parts: SmallVec<[_; 2]> =
            atom.parts().map(|part| self.substitute(part, replacement)).collect::<Option<_>>()?;
        let base = match (atom, replacement(atom)) {
            (Atom::Counter(_), Some(trips)) => return self.choose(trips?, power),
            (_, Some(formula)) => formula?,
            (Atom::Max(..), _) => self.max(parts[0], parts[1])?,
            (Atom::Quotient(_, divisor), _) => self.quotient(parts[0], divisor)?,
            (Atom::Choose(_, m), _) => self.choose(parts[0], m)?,
            _ => return self.intern([(smallvec![(atom, power)], 1)]),
        };
        (1..power).try_fold(base, |product, _| self.product(product, base))
    }
}

/// A term times one factor. choose(k, a) × choose(k, b) counts two subsets of k things, which is a
/// sum over the size of their union.
fn times(
    (mut monomial, coefficient): (Monomial, i64),
    (atom, b): (Atom, u32),
) -> Vec<(Monomial, i64)> {
    let at = match monomial.binary_search_by_key(&atom, |&(atom, _)| atom) {
        Ok(at) => at,
        Err(at) => {
            monomial.insert(at, (atom, b));
            return vec![(monomial, coefficient)];
        }
    };
    let a = monomial[at].1;
    let is_counter = matches!(atom, Atom::Counter(_));
    let term = |union: u32| {
        let ways = if is_counter {
            binomial(union.into(), a) * binomial(a.into(), a + b - union)
        } else {
            1
        };
        monomial[at].1 = union;
        (monomial.clone(), coefficient.wrapping_mul(ways))
    };
    (if is_counter { a.max(b) } else { a + b }..=a + b).map(term).collect()
}

impl Atom {
    /// The variable whose first value it is.
    pub fn start(self) -> Option<Variable> {
        match self {
            Self::Start(variable) => Some(variable),
            _ => None,
        }
    }

    /// The formulas inside it.
    pub fn parts(self) -> impl Iterator<Item = Formula> {
        let parts = match self {
            Self::Max(x, y) => [Some(x), Some(y)],
            Self::Quotient(x, _) | Self::Choose(x, _) => [Some(x), None],
            _ => [None; 2],
        };
        parts.into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_polynomials_are_one_formula() {
        let mut formulas = Formulas::default();
        let [x, y] = [0, 1].map(|at| formulas.start(Variable::new(at)));
        let [sum, difference] = [1, -1].map(|sign| formulas.sum(x, sign, y).unwrap());
        let [x_squared, y_squared] = [x, y].map(|it| formulas.product(it, it).unwrap());
        assert_eq!(formulas.product(sum, difference), formulas.sum(x_squared, -1, y_squared));
        assert_eq!(
            formulas.linear(difference, Atom::Start(Variable::new(1))),
            Some((formulas.constant(-1), x))
        );
        assert_eq!(formulas.linear(x_squared, Atom::Start(Variable::new(0))), None);
    }

    #[test]
    fn the_sum_of_the_squares_below_ten_is_285() {
        let mut formulas = Formulas::default();
        let counter = Atom::Counter(BlockId::new(0));
        let k = formulas.atom(counter).unwrap();
        let square = formulas.product(k, k).unwrap();
        let (sum, ten) = (formulas.sum_over(counter, square).unwrap(), formulas.constant(10));
        let value = formulas.substitute(sum, &|atom| (atom == counter).then_some(Some(ten)));
        assert_eq!(formulas.as_constant(value.unwrap()), Some(285));
    }
}
