//! Reassociation (after Briggs and Cooper, 1994): regroups a sum in a loop, so that its invariant part is
//! computed once, in the preheader. `k = base + i; p = a + k` becomes `p = t + i`, where t = a + base.
//!
//! A statement is the root of an *expression tree*, whose other nodes are the statements that only it
//! needs. The tree is turned into a polynomial, and is written again if that takes fewer operations in
//! the loop. Integers wrap and so form a ring, in which any grouping gives the same value.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::analysis::formulas::{Atom, Formula, Formulas};
use crate::analysis::induction::Inductions;
use crate::analysis::ssa::Version;
use crate::analysis::{Constants, Defined, TypeSet};
use crate::graph::LoopId;
use crate::index::IndexVec;
use crate::ir::{Function, Operand, Point, Rvalue, Value, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;
use crate::passes::rewrite::formulas::Code;
use crate::passes::rewrite::literals::has_literal;

/// The most statements of one tree. This also bounds the recursion that builds it.
const LARGEST_TREE: usize = 16;
/// A variable that the loop assigns more often is taken to change everywhere.
const MOST_ASSIGNMENTS: usize = 16;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let loops = analyzer.loops();
    if loops.len() == 0 || !loops.is_reducible() {
        return Ok(false);
    }
    let (constants, types) = (Constants::new(&analyzer), context.types.clone());
    let inductions = Inductions::new(&constants, &types);
    let (readers, defined) = (constants.ssa.reader_counts(), analyzer.defined());
    let mut edits = Edits::default();
    // Backward, so that a root is met before the other nodes of its tree.
    for &block in analyzer.search().order.iter().rev() {
        let Some(id) = loops.innermost(block) else { continue };
        for (root, _) in function.statements_of(block).rev() {
            if edits.is_changed(root) {
                continue;
            }
            let mut tree = Tree::new(&inductions, &readers, id, root);
            if let Some(grouping) = tree.regroup(&defined, context.only_if_profitable) {
                tree.rewrite(&grouping, context, &mut edits);
            }
        }
    }
    Ok(edits.apply(function))
}

struct Tree<'a> {
    inductions: &'a Inductions<'a>,
    readers: &'a IndexVec<Version, usize>,
    id: LoopId,
    root: Point,
    formulas: Formulas,
    /// The statements below the root, each with its formula.
    nodes: IndexMap<Point, Formula, FxBuildHasher>,
    /// The variables that come from outside the tree, each with the statement that reads it.
    leaves: Vec<(Point, Variable)>,
    nodes_left: usize,
}

/// The root's value as `base` + `invariant` + `variant`.
struct Grouping {
    /// The pointer, if the value is an address.
    base: Option<Variable>,
    /// Whether the preheader adds the invariant part to the pointer.
    moves_base: bool,
    invariant: Formula,
    /// What the loop computes: the variant part, and a name for the invariant part unless the pointer
    /// has taken that.
    in_loop: Formula,
}

impl<'a> Tree<'a> {
    fn new(
        inductions: &'a Inductions<'a>,
        readers: &'a IndexVec<Version, usize>,
        id: LoopId,
        root: Point,
    ) -> Self {
        let (formulas, nodes, leaves) = Default::default();
        Self { inductions, readers, id, root, formulas, nodes, leaves, nodes_left: LARGEST_TREE }
    }

    /// A grouping that the loop computes in fewer operations than the tree has.
    fn regroup(&mut self, defined: &Defined, only_if_profitable: bool) -> Option<Grouping> {
        let (inductions, analyzer, id) =
            (self.inductions, self.inductions.constants.analyzer, self.id);
        let mut formulas = Formulas::default();
        let whole = self.statement(&mut formulas, self.root)?;
        if self.nodes.is_empty() || !self.leaves.iter().all(|&(at, leaf)| self.lasts(at, leaf)) {
            return None;
        }
        let is_invariant = |variable: Variable| {
            inductions.assignments(id, variable).next().is_none()
                && defined.on_entry(analyzer, id, variable)
        };
        let (base, offset) = inductions.split_address(&mut formulas, whole)?;
        let invariant = formulas.part(offset, |atom| atom.start().is_some_and(is_invariant));
        let variant = formulas.sum(offset, -1, invariant)?;

        let number = formulas.as_constant(invariant);
        let varies = formulas.as_constant(variant).is_none();
        let moves_base = varies && number != Some(0) && base.is_some_and(is_invariant);
        let in_loop = match number {
            _ if moves_base => variant,
            Some(_) => offset,
            None => {
                let name = formulas.atom(Atom::Definition(self.root))?;
                formulas.sum(variant, 1, name)?
            }
        };
        let target = analyzer.function[self.root].instruction.writes()?;
        let is_address = inductions.types.variables[target] == TypeSet::POINTER;
        let is_writable =
            |&(_, c): &(_, i64)| has_literal(inductions.types.language, Value::Int(c));
        let cost = Code::cost(&formulas, in_loop) + usize::from(is_address);
        let needs_preheader = moves_base || number.is_none();
        let is_gain = cost <= self.nodes.len()
            && is_address == base.is_some()
            && formulas.terms(offset).iter().all(is_writable)
            && !(only_if_profitable
                && needs_preheader
                && !analyzer.is_on_every_trip(id, self.root.block));
        self.formulas = formulas;
        is_gain.then_some(Grouping { base, moves_base, invariant, in_loop })
    }

    fn statement(&mut self, formulas: &mut Formulas, point: Point) -> Option<Formula> {
        let function = self.inductions.constants.analyzer.function;
        let (target, value) = function[point].instruction.assignment()?;
        if !self.inductions.is_exact(target) {
            return None;
        }
        formulas
            .of_value_or_address(value, |formulas, operand| self.operand(formulas, point, operand))
    }

    /// The formula of an operand of the statement at `point`.
    fn operand(
        &mut self,
        formulas: &mut Formulas,
        point: Point,
        operand: Operand,
    ) -> Option<Formula> {
        let constants = self.inductions.constants;
        let (analyzer, ssa) = (constants.analyzer, &constants.ssa);
        if let Some(number) = constants.int(point, operand) {
            return Some(formulas.constant(number));
        }
        let variable = operand.variable()?;
        if !self.inductions.is_exact(variable) || analyzer.aliases().is_scalar_in_memory(variable) {
            return None;
        }
        if let Some(definition) = ssa.sole_definition(point, variable)
            && self.readers[ssa.at(point, variable)] == 1
            && analyzer.loops().innermost(definition.block) == Some(self.id)
            && let Some(formula) = self.node(formulas, definition)
        {
            return Some(formula);
        }
        self.leaves.push((point, variable));
        Some(formulas.start(variable))
    }

    /// Makes the statement at `point` a node, if it computes a polynomial and the tree has room.
    fn node(&mut self, formulas: &mut Formulas, point: Point) -> Option<Formula> {
        if let Some(&formula) = self.nodes.get(&point) {
            return Some(formula);
        }
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let (nodes, leaves) = (self.nodes.len(), self.leaves.len());
        let formula = self.statement(formulas, point);
        if let Some(formula) = formula {
            self.nodes.insert(point, formula);
        } else {
            self.nodes.truncate(nodes);
            self.leaves.truncate(leaves);
        }
        formula
    }

    /// Whether `leaf`, which is read at `reader`, has the same value at the root once the nodes are gone.
    /// The reader dominates the root, so a path between them goes forward, except in inner loops.
    fn lasts(&self, reader: Point, leaf: Variable) -> bool {
        let inductions = self.inductions;
        let is_harmless = |(count, at): (usize, Point)| {
            let is_inner =
                inductions.constants.analyzer.loops().innermost(at.block) != Some(self.id);
            let between = inductions.place(reader)..inductions.place(self.root);
            count < MOST_ASSIGNMENTS
                && (self.nodes.contains_key(&at)
                    || !is_inner && !between.contains(&inductions.place(at)))
        };
        reader == self.root || inductions.assignments(self.id, leaf).enumerate().all(is_harmless)
    }

    fn rewrite(&self, grouping: &Grouping, context: &mut PassContext<'_>, edits: &mut Edits) {
        let analyzer = self.inductions.constants.analyzer;
        let (function, types) = (analyzer.function, self.inductions.types);
        let (span, ty) =
            (function[self.root].span, function[self.root].instruction.declared_type());
        let address =
            |base: Variable, offset| Rvalue::Binary(types.addition(base), base.into(), offset);

        let mut code = edits.code(function, context.types, span);
        let invariant = code.formula(&self.formulas, grouping.invariant);
        let moved = grouping.base.filter(|_| grouping.moves_base);
        let moved =
            moved.map(|base| code.define("t", (TypeSet::POINTER, ty), address(base, invariant)));
        let before_loop = code.into_statements();
        if !before_loop.is_empty() {
            edits.preheader(analyzer, self.id).extend(before_loop);
        }

        let mut code = edits.code(function, context.types, span);
        code.bind(Atom::Definition(self.root), invariant);
        let sum = code.formula(&self.formulas, grouping.in_loop);
        let value = match grouping.base {
            Some(base) => Rvalue::Binary(types.addition(base), moved.unwrap_or(base).into(), sum),
            None => code.take_back(sum),
        };
        for statement in code.into_statements() {
            edits.insert_before(self.root, statement.instruction);
        }
        edits.set_value(function, self.root, value);
        self.nodes.keys().for_each(|&node| edits.delete(node));
        context.remark(function, self.root, || {
            "is computed in another order, together with its operands, so that each trip does \
             less work"
                .into()
        });
    }
}
