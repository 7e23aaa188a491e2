//! Writes code that computes formulas, exactly modulo 2^64.

use rustc_hash::FxHashMap;

use crate::analysis::formulas::{Atom, Formula, Formulas};
use crate::analysis::{TypeSet, Types};
use crate::ir::{
    Block, BlockId, Condition, Instruction, Language, Operand, Operator, Rvalue, Span, Statement,
    Target, Type, Variable, Variables,
};
use crate::passes::rewrite::literals::copy_of;

/// New statements, in a line of blocks. What is computed in one block dominates all that follow.
pub(crate) struct Code<'a> {
    language: Language,
    variables: &'a mut Variables,
    types: &'a mut Types,
    /// The index that the first of the blocks will have.
    first: usize,
    span: Span,
    blocks: Vec<Block>,
    statements: Vec<Statement>,
    atoms: FxHashMap<Atom, Operand>,
    computed: FxHashMap<Rvalue, Operand>,
}

impl<'a> Code<'a> {
    pub fn new(
        language: Language,
        variables: &'a mut Variables,
        types: &'a mut Types,
        span: Span,
    ) -> Self {
        let (blocks, statements, atoms, computed) = Default::default();
        Self { language, variables, types, first: 0, span, blocks, statements, atoms, computed }
    }

    /// The same, for code that branches, and whose first block will have the index `first`.
    pub fn numbered_from(self, first: usize) -> Self {
        Self { first, ..self }
    }

    pub fn bind(&mut self, atom: Atom, value: Operand) {
        self.atoms.insert(atom, value);
    }

    pub fn assign(&mut self, target: Variable, value: Operand) {
        let (ty, value) = (self.language.int_type(), copy_of(self.language, value));
        self.statements.push(Statement::assignment(target, ty, value, self.span));
    }

    /// The value in a variable that nothing else assigns.
    pub fn held(&mut self, value: Operand) -> Operand {
        value.variable().map_or(value, |_| self.temporary(Rvalue::Copy(value)).into())
    }

    pub fn jump_if(&mut self, operator: Operator, left: Operand, right: Operand, target: Target) {
        let condition = Condition::Compare(self.language.on_ints(operator), left, right);
        self.statements
            .push(Statement::new(Instruction::Branch { condition, when: true, target }, self.span));
        self.end_block(self.ahead(1));
    }

    /// `yes` if `left operator right`, and otherwise `no`.
    pub fn select(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        yes: Operand,
        no: Operand,
    ) -> Operand {
        let test = Rvalue::Binary(self.language.on_ints(operator), left, right);
        if let Some(outcome) = test.evaluate(Operand::literal) {
            return if outcome.is_true() { yes } else { no };
        }
        let result = self.temporary(copy_of(self.language, yes));
        self.jump_if(operator, left, right, self.ahead(2));
        self.assign(result, no);
        self.end_block(self.ahead(1));
        result.into()
    }

    pub fn binary(&mut self, operator: Operator, left: Operand, right: Operand) -> Operand {
        let value = self.simplified(operator, left, right);
        self.operand(value)
    }

    /// c × x + d. The last operation is left for the caller to assign.
    pub fn linear(&mut self, c: Operand, x: Operand, d: Operand) -> Rvalue {
        let product = self.simplified(Operator::Mul, c, x);
        if d == Operand::int(0) {
            return product;
        }
        let product = self.operand(product);
        self.simplified(Operator::Add, product, d)
    }

    /// An operand that holds `value`, which is computed here unless it has been already.
    pub fn operand(&mut self, value: Rvalue) -> Operand {
        match value {
            Rvalue::Copy(operand) => operand,
            _ if let Some(&earlier) = self.computed.get(&value) => earlier,
            _ => {
                let result = self.temporary(value.clone()).into();
                self.computed.insert(value, result);
                result
            }
        }
    }

    /// The same, for use inside a loop. In Bril a literal would be made there on every trip.
    pub fn invariant(&mut self, operand: Operand) -> Operand {
        match (self.language, operand) {
            (Language::Bril, Operand::Literal(_)) => {
                self.temporary(copy_of(self.language, operand)).into()
            }
            _ => operand,
        }
    }

    /// A new variable, called `prefix` and a number, that is assigned `value`.
    pub fn define(
        &mut self,
        prefix: &'static str,
        (type_set, ty): (TypeSet, Option<Type>),
        value: Rvalue,
    ) -> Variable {
        let target = self.variables.fresh(prefix);
        self.types.variables.push(type_set);
        let value = match value {
            Rvalue::Copy(operand) => copy_of(self.language, operand),
            other => other,
        };
        self.statements.push(Statement::assignment(target, ty, value, self.span));
        target
    }

    fn simplified(&self, operator: Operator, left: Operand, right: Operand) -> Rvalue {
        use Operator::{Add, Div, Mul, Sub};
        let value = Rvalue::Binary(self.language.on_ints(operator), left, right);
        let [a, b] = [left, right].map(|operand| operand.literal().and_then(|it| it.as_int()));
        Rvalue::Copy(match (operator, a, b) {
            _ if let Some(result) = value.evaluate(Operand::literal) => Operand::Literal(result),
            (Add | Sub, _, Some(0)) | (Mul | Div, _, Some(1)) | (Mul, Some(0), _) => left,
            (Add, Some(0), _) | (Mul, Some(1), _) | (Mul, _, Some(0)) => right,
            _ => return value,
        })
    }

    /// A variable stands for itself unless it is bound, and any other atom must be bound or be made
    /// of formulas. Formulas are small, which bounds the recursion.
    pub fn formula(&mut self, formulas: &Formulas, formula: Formula) -> Operand {
        let mut terms: Vec<_> = formulas.terms(formula).iter().collect();
        terms.sort_by_key(|(_, coefficient)| *coefficient < 0);
        let mut sum = Operand::int(0);
        for &(ref monomial, coefficient) in terms {
            let mut product = Operand::int(coefficient.wrapping_abs());
            for &(atom, power) in monomial {
                let value = self.atom(formulas, atom);
                let factor = match atom {
                    Atom::Counter(_) => self.choose(value, power),
                    _ => (1..power)
                        .fold(value, |so_far, _| self.binary(Operator::Mul, so_far, value)),
                };
                product = self.binary(Operator::Mul, product, factor);
            }
            sum = self.binary(
                if coefficient < 0 { Operator::Sub } else { Operator::Add },
                sum,
                product,
            );
        }
        sum
    }

    /// The most operations that [`Self::formula`] writes for a polynomial whose atoms all have operands.
    pub fn cost(formulas: &Formulas, formula: Formula) -> usize {
        let terms = formulas.terms(formula);
        let products =
            terms.iter().filter(|(monomial, _)| !monomial.is_empty()).map(|(monomial, c)| {
                let degree: u32 = monomial.iter().map(|&(_, power)| power).sum();
                degree as usize - usize::from(c.unsigned_abs() == 1)
            });
        // The sum starts at a positive term if there is one, and otherwise at 0.
        let sums = terms.len() - usize::from(terms.iter().any(|&(_, c)| c > 0));
        products.sum::<usize>() + sums
    }

    /// Takes back the last statement, if it computes `operand`, so that the caller can assign the value.
    pub fn take_back(&mut self, operand: Operand) -> Rvalue {
        let computes_it =
            |last: &mut Statement| last.instruction.writes().map(Operand::from) == Some(operand);
        let last = self.statements.pop_if(computes_it);
        let value = last.and_then(|last| Some(last.instruction.assignment()?.1.clone()));
        value.unwrap_or(copy_of(self.language, operand))
    }

    /// The statements of code that has no branches.
    pub fn into_statements(self) -> Vec<Statement> {
        self.statements
    }

    pub fn finish(mut self, exit: Target) -> Vec<Block> {
        self.end_block(exit);
        self.blocks
    }

    fn atom(&mut self, formulas: &Formulas, atom: Atom) -> Operand {
        if let Some(&known) = self.atoms.get(&atom) {
            return known;
        }
        let parts: Vec<_> = atom.parts().map(|part| self.formula(formulas, part)).collect();
        let value = match atom {
            Atom::Max(..) => self.select(Operator::Ge, parts[0], parts[1], parts[0], parts[1]),
            // Only counts of trips are divided, and they are never negative.
            Atom::Quotient(_, divisor) => {
                self.binary(Operator::Div, parts[0], Operand::int(divisor))
            }
            Atom::Choose(_, m) => self.choose(parts[0], m),
            Atom::Start(variable) => variable.into(),
            _ => unreachable!("every other atom is bound"),
        };
        self.bind(atom, value);
        value
    }

    /// choose(k, m) for k ≥ 0. The product k(k − 1)… may wrap, so it must not be formed and then
    /// divided by m!.
    fn choose(&mut self, k: Operand, m: u32) -> Operand {
        use Operator::{Add, Div, Mul, Sub};
        if m == 1 {
            return k;
        }
        let factorial = Operand::int((1..=i64::from(m)).product());
        let q = self.binary(Div, k, factorial);
        if m == 2 {
            // q is half of whichever of k and k − 1 is even, and the other is 2(k − q) − 1.
            let rest = self.binary(Sub, k, q);
            let twice = self.binary(Add, rest, rest);
            let odd = self.binary(Sub, twice, Operand::int(1));
            return self.binary(Mul, q, odd);
        }
        // With k = m! × q + r, the product so far is m! × a + b, where b is too small to wrap.
        let whole = self.binary(Mul, q, factorial);
        let r = self.binary(Sub, k, whole);
        let (mut a, mut b) = (q, r);
        for below in (1..i64::from(m)).map(Operand::int) {
            let [factor, small] = [k, r].map(|it| self.binary(Sub, it, below));
            let [first, second] = [(a, factor), (b, q)].map(|(x, y)| self.binary(Mul, x, y));
            (a, b) = (self.binary(Add, first, second), self.binary(Mul, b, small));
        }
        let rest = self.binary(Div, b, factorial);
        self.binary(Add, a, rest)
    }

    fn temporary(&mut self, value: Rvalue) -> Variable {
        self.define("t", (TypeSet::INT, self.language.int_type()), value)
    }

    /// The block that is this many after the one being written.
    fn ahead(&self, blocks: usize) -> Target {
        Target::Block(BlockId::new(self.first + self.blocks.len() + blocks))
    }

    fn end_block(&mut self, falls_to: Target) {
        self.blocks.push(Block::new(std::mem::take(&mut self.statements), falls_to, self.span));
    }
}
