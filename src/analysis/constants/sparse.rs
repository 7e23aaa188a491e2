//! Sparse constant propagation on SSA form (Wegman and Zadeck, 1991).
//!
//! Each version of a variable has one level, which can fall twice. When it falls, only the statements
//! and φ-functions that read that version are looked at again, so the work is linear in the SSA form.
//!
//! In the *conditional* variant, values flow only along the edges that can be taken, and each arm of
//! a branch knows how its test came out.

use rustc_hash::FxHashSet;

use super::Level;
use super::branches::{Equality, equalities};
use crate::analysis::ssa::{Source, Ssa, Version};
use crate::analysis::{Analyzer, PhiPlacement, Types};
use crate::graph::LoopId;
use crate::index::{IndexVec, Lists};
use crate::ir::{Block, BlockId, Instruction, Operand, Point, Rvalue, Target, Value, Variable};
use crate::syntax::Diagnostic;

/// The variables that hold constants.
///
/// A variable whose address is taken is never a constant here, and nor is one that some path leaves
/// without a value. Otherwise these are the constants of the book's constant propagation.
pub struct Constants<'a> {
    pub(crate) analyzer: &'a Analyzer<'a>,
    pub(crate) ssa: Ssa<'a>,
    levels: IndexVec<Version, Level>,
    /// For each block, what is known on the edges that leave it. Only the conditional variant has it.
    equalities: Option<Lists<BlockId, Equality>>,
    executable_blocks: IndexVec<BlockId, bool>,
    executable_edges: FxHashSet<(BlockId, BlockId)>,
}

impl<'a> Constants<'a> {
    /// Finds the constants of `analyzer`'s function, in near-linear time. If the function's SSA form
    /// is over 32 times its size, some constants may be missed.
    pub fn new(analyzer: &'a Analyzer<'a>) -> Self {
        Self::solve(Ssa::for_pass(analyzer, &[]), None)
    }

    /// The same for a result that is shown, and so must miss none.
    pub(crate) fn complete(analyzer: &'a Analyzer<'a>) -> Result<Self, Diagnostic> {
        Ok(Self::solve(Ssa::complete(analyzer, PhiPlacement::Pruned)?, None))
    }

    /// The conditional variant of [`Self::new`].
    pub(crate) fn conditional(analyzer: &'a Analyzer<'a>, types: &Types) -> Self {
        let mut all = Lists::default();
        for block in analyzer.function.blocks.indices() {
            all.push(equalities(analyzer.function, types, block));
        }
        // A φ at the top of an arm gives the tested variable a version that only the arm sees.
        let tested = all.pairs().filter(|&(block, _)| analyzer.is_reachable(block));
        let extra_phis =
            Vec::from_iter(tested.map(|(_, equality)| (equality.variable, equality.arm)));
        Self::solve(Ssa::for_pass(analyzer, &extra_phis), Some(all))
    }

    /// The constant that `variable` holds just before `point`, if it is live there and holds one.
    pub fn value_at(&self, point: Point, variable: Variable) -> Option<Value> {
        self.value(point, variable.into()).filter(|_| self.ssa.live.holds(point, variable))
    }

    /// The value of an operand that is live at `point`, such as one that the statement there reads.
    pub(crate) fn value(&self, point: Point, operand: Operand) -> Option<Value> {
        self.level(point, operand).constant()
    }

    pub(crate) fn int(&self, point: Point, operand: Operand) -> Option<i64> {
        match self.value(point, operand)? {
            Value::Int(number) => Some(number),
            _ => None,
        }
    }

    /// The value of a right-hand side at `point`, unless it is unknown or computing it fails.
    pub(crate) fn evaluate(&self, point: Point, value: &Rvalue) -> Option<Value> {
        value.evaluate(|operand| self.value(point, operand))
    }

    /// The value that `variable`, which is live at `to`, has on the edge from `from` to `to`.
    pub(crate) fn on_edge(&self, from: BlockId, to: BlockId, variable: Variable) -> Level {
        let own = self.level(self.analyzer.function.end_of(from), variable.into());
        if own != Level::NotAConstant || self.analyzer.aliases().is_address_taken(variable) {
            return own;
        }
        let equality = self.equality(from, to, variable);
        equality.map_or(own, |equality| self.level(equality.point, equality.operand))
    }

    /// The constant that `variable`, which is live at the header, holds whenever the loop is entered.
    pub(crate) fn on_entry(&self, id: LoopId, variable: Variable) -> Option<Value> {
        let header = self.analyzer.loops().header(id);
        let arriving =
            self.analyzer.loop_predecessors(id).map(|from| self.on_edge(from, header, variable));
        arriving.fold(at_top_of(header), Level::meet).constant()
    }

    pub(crate) fn int_on_entry(&self, id: LoopId, variable: Variable) -> Option<i64> {
        match self.on_entry(id, variable)? {
            Value::Int(number) => Some(number),
            _ => None,
        }
    }

    pub(crate) fn can_run(&self, block: BlockId) -> bool {
        self.executable_blocks[block]
    }

    pub(crate) fn can_take(&self, from: BlockId, to: BlockId) -> bool {
        self.executable_edges.contains(&(from, to))
    }

    fn level(&self, point: Point, operand: Operand) -> Level {
        match operand {
            Operand::Literal(value) => Level::Constant(value),
            Operand::Variable(variable) => self.levels[self.ssa.at(point, variable)],
        }
    }

    fn equality(&self, from: BlockId, to: BlockId, variable: Variable) -> Option<&Equality> {
        let mut on_edges = self.equalities.as_ref()?[from].iter();
        on_edges.find(|equality| (equality.arm, equality.variable) == (to, variable))
    }

    fn solve(ssa: Ssa<'a>, equalities: Option<Lists<BlockId, Equality>>) -> Self {
        let analyzer = ssa.analyzer;
        let first_level = |&(_, source): &(Variable, Source)| match source {
            Source::Entry => Level::NotAConstant,
            Source::Phi(block) => at_top_of(block),
            Source::Assignment(_) => Level::Undefined,
        };
        let mut constants = Self {
            analyzer,
            levels: ssa.versions.iter().map(first_level).collect(),
            ssa,
            equalities,
            executable_blocks: IndexVec::filled(false, analyzer.function.blocks.len()),
            executable_edges: FxHashSet::default(),
        };
        Solver::new(&mut constants).run();
        constants
    }
}

impl Block {
    /// The one place that the block leads to, if `evaluate` decides its branch or it has none.
    pub(crate) fn only_successor(
        &self,
        evaluate: impl Fn(&Rvalue) -> Option<Value>,
    ) -> Option<Target> {
        match self.jump() {
            Some(&Instruction::Branch { condition, when, target }) => {
                let is_taken = evaluate(&condition.as_value()?)?.is_true() == when;
                Some(if is_taken { target } else { self.falls_to })
            }
            Some(&Instruction::Goto(target)) => Some(target),
            Some(_) => None,
            None => Some(self.falls_to),
        }
    }
}

/// The level of a variable at the top of `block` before any edge is counted. The first block is also
/// entered from ENTRY, where nothing is known.
fn at_top_of(block: BlockId) -> Level {
    if block.index() == 0 { Level::NotAConstant } else { Level::Undefined }
}

/// Something to evaluate.
#[derive(Clone, Copy)]
enum Work {
    Statement(Point),
    /// The operand of a φ for the edge from `from` to `to`.
    Operand {
        phi: Version,
        from: BlockId,
        to: BlockId,
    },
    /// An edge that can be taken.
    Edge {
        from: BlockId,
        to: BlockId,
    },
}

struct Solver<'c, 'a> {
    constants: &'c mut Constants<'a>,
    phis: Lists<BlockId, Version>,
    /// What to evaluate again when the level of each version falls.
    readers: Lists<Version, Work>,
    worklist: Vec<Work>,
}

impl<'c, 'a> Solver<'c, 'a> {
    fn new(constants: &'c mut Constants<'a>) -> Self {
        let (analyzer, ssa) = (constants.analyzer, &constants.ssa);
        let mut readers = Vec::new();
        for (point, statement) in analyzer.reachable_statements() {
            let versions =
                statement.instruction.reads().into_iter().map(|read| ssa.at(point, read));
            readers.extend(versions.map(|version| (version, Work::Statement(point))));
        }
        for (phi, &(variable, source)) in ssa.versions.enumerate() {
            let Source::Phi(to) = source else { continue };
            for &from in analyzer.predecessors(to) {
                let work = Work::Operand { phi, from, to };
                readers.push((ssa.at(analyzer.function.end_of(from), variable), work));
                if let Some(&Equality { operand: Operand::Variable(other), point, .. }) =
                    constants.equality(from, to, variable)
                {
                    readers.push((ssa.at(point, other), work));
                }
            }
        }
        Self {
            phis: ssa.phis(),
            readers: Lists::group(ssa.versions.len(), readers.iter().copied()),
            constants,
            worklist: Vec::new(),
        }
    }

    fn run(mut self) {
        if let Some(first) = self.constants.analyzer.graph().entry() {
            self.enter(first);
        }
        while let Some(work) = self.worklist.pop() {
            match work {
                Work::Statement(point) if self.constants.can_run(point.block) => {
                    self.statement(point)
                }
                Work::Operand { phi, from, to } if self.constants.can_take(from, to) => {
                    self.operand(phi, from, to);
                }
                Work::Edge { from, to } if self.constants.executable_edges.insert((from, to)) => {
                    for position in 0..self.phis[to].len() {
                        self.operand(self.phis[to][position], from, to);
                    }
                    self.enter(to);
                }
                _ => {}
            }
        }
    }

    /// Evaluates a block when control first comes to it.
    fn enter(&mut self, block: BlockId) {
        if std::mem::replace(&mut self.constants.executable_blocks[block], true) {
            return;
        }
        for (point, _) in self.constants.analyzer.function.statements_of(block) {
            self.statement(point);
        }
        if self.constants.analyzer.function.blocks[block].jump().is_none() {
            self.leave(block);
        }
    }

    fn statement(&mut self, point: Point) {
        let instruction = &self.constants.analyzer.function[point].instruction;
        if let Some((target, value)) = instruction.assignment() {
            let level = Level::of(value, |operand| self.constants.level(point, operand));
            let after = point.next();
            self.lower(self.constants.ssa.at(after, target), level);
        } else if instruction.ends_block() {
            self.leave(point.block);
        }
    }

    fn operand(&mut self, phi: Version, from: BlockId, to: BlockId) {
        let (variable, _) = self.constants.ssa.versions[phi];
        self.lower(phi, self.constants.on_edge(from, to, variable));
    }

    /// Follows the edges that can be taken out of `from`.
    fn leave(&mut self, from: BlockId) {
        let constants = &*self.constants;
        let block = &constants.analyzer.function.blocks[from];
        let last = Point { block: from, index: block.statements.len().saturating_sub(1) };
        let only = match constants.equalities {
            Some(_) => block.only_successor(|test| constants.evaluate(last, test)),
            None => None,
        };
        let taken = block.successors().filter(|&to| only.is_none_or(|only| only == to));
        self.worklist.extend(taken.filter_map(Target::block).map(|to| Work::Edge { from, to }));
    }

    fn lower(&mut self, version: Version, level: Level) {
        let old = self.constants.levels[version];
        let new = old.meet(level);
        if new != old {
            self.constants.levels[version] = new;
            self.worklist.extend(&self.readers[version]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::TypeSet;
    use crate::analysis::constants::dense::Propagation;
    use crate::dataflow::Solver::Regions;
    use crate::syntax::{parse, parse_function};

    #[test]
    fn the_constants_are_those_of_the_book_s_algorithm() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut found = 0;
        for size in (1..16).cycle().take(600) {
            let block = |n| {
                let [x, y, z] = [(); 3].map(|()| rng.char('a'..='e'));
                let sign = rng.choice(['*', '*', '*', '+', '/']).unwrap();
                format!("L{n}: {x} = {y} {sign} {z}\nif a < b goto L{}\n", rng.usize(1..=size))
            };
            let body = String::from_iter((1..=size).map(block));
            let function = parse_function(&format!("a = 1; b = 1; c = 1; d = 0; e = 1\n{body}"));
            let analyzer = Analyzer::new(&function, Regions);
            let (quick, book) =
                (Constants::new(&analyzer), Propagation::new(&analyzer, false).unwrap());
            for block in function.blocks.indices() {
                let map = book.solution().input(block).unwrap();
                let live =
                    function.variables.all().filter(|&it| quick.ssa.live.holds_entering(block, it));
                for variable in live {
                    let value = quick.value_at(Point { block, index: 0 }, variable);
                    assert_eq!(value, book.level(map, variable).constant(), "{body}");
                    found += usize::from(value.is_some());
                }
            }
        }
        assert!(found > 2000, "{found}");
    }

    /// The value that the last statement prints, without and with the conditional variant.
    fn printed(text: &str) -> [Option<i64>; 2] {
        let program = parse(text);
        let (function, types) = (&program.functions[0], Types::infer(&program, TypeSet::INT));
        let analyzer = Analyzer::new(function, Regions);
        let (point, last) = function.statements().last().unwrap();
        [Constants::new(&analyzer), Constants::conditional(&analyzer, &types[0])]
            .map(|constants| constants.int(point, last.instruction.reads()[0].into()))
    }

    #[test]
    fn only_the_conditional_variant_uses_branches() {
        assert_eq!(printed("x = 1\nif x > 0 goto E\nx = 2\nE: print x"), [None, Some(1)]);
        assert_eq!(printed("read x\nif x == 3 goto E\nx = 3\nE: print x"), [None, Some(3)]);
        assert_eq!(printed("read x\nif x == 3 goto E\nE: print x"), [None, None]);
    }

    #[test]
    fn a_constant_may_go_round_a_loop_and_have_many_definitions() {
        let arms = String::from_iter((0..100).map(|n| format!("if ? goto L{n}\nk = 4\nL{n}:\n")));
        let text = format!("k = 4\nP: t = k + 0\nk = t * 1\n{arms}if ? goto P\nprint k");
        assert_eq!(printed(&text), [Some(4); 2]);
    }
}
