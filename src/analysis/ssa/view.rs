//! A view of a function in SSA form. It gives each use its one definition or φ, and leaves the function
//! as it is.
//!
//! A definition is in force in the part of the dominator tree below it, except under a later one. In
//! a preorder of the tree that part is one stretch. So each variable has a sorted list of the places
//! at which its version changes, and a use finds its version by binary search.

use super::{Mentions, PhiPlacement};
use crate::analysis::{Analyzer, VariableFacts};
use crate::graph::Frontiers;
use crate::index::{Idx, IndexVec, Lists, index_type};
use crate::ir::{BlockId, Instruction, Point, Variable};
use crate::limits::SSA_STEPS;
use crate::syntax::Diagnostic;

/// A pass may spend this many steps on SSA form for each statement and block of the function, and
/// [`SPARE_STEPS`] more. Past that it knows less.
const STEPS_FOR_EACH: u64 = 32;
const SPARE_STEPS: u64 = 1 << 16;

index_type! {
    /// A variable as one definition gives it: a name of SSA form.
    pub(crate) struct Version
}

impl Version {
    pub fn on_entry(variable: Variable) -> Self {
        Self::new(variable.index())
    }
}

/// What defines a version.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The variable's value on entering the function. A variable that is not followed has only this
    /// version, whatever is assigned to it.
    Entry,
    Assignment(Point),
    Phi(BlockId),
}

/// A point as the number of its block in the tree's preorder, and its index in the block.
type Position = (u32, u32);

pub(crate) struct Ssa<'a> {
    pub analyzer: &'a Analyzer<'a>,
    placement: PhiPlacement,
    /// The first versions are those at ENTRY, in the order of the variables. The others follow variable
    /// by variable, in the preorder of the dominator tree.
    pub versions: IndexVec<Version, (Variable, Source)>,
    changes: Lists<Variable, (Position, Version)>,
    pub live: VariableFacts,
    /// Whether every variable is followed, other than those whose address is taken.
    pub is_complete: bool,
}

impl<'a> Ssa<'a> {
    /// The whole SSA form, for a result that must miss nothing.
    pub fn complete(
        analyzer: &'a Analyzer<'a>,
        placement: PhiPlacement,
    ) -> Result<Self, Diagnostic> {
        let ssa = Self::new(analyzer, placement, &[], SSA_STEPS);
        if !ssa.is_complete {
            let message = format!(
                "the SSA form of this function would exceed the limit of {SSA_STEPS} φ-functions \
                 and operands"
            );
            return Err(Diagnostic::error(message).at(analyzer.function.span));
        }
        Ok(ssa)
    }

    /// As much of the pruned SSA form as can be made in near-linear time. A variable also gets a φ in
    /// each block that `extra_phis` names for it, if it is live there.
    pub fn for_pass(analyzer: &'a Analyzer<'a>, extra_phis: &[(Variable, BlockId)]) -> Self {
        let size = analyzer.function.size() + analyzer.function.blocks.len();
        let budget = SPARE_STEPS + STEPS_FOR_EACH * size as u64;
        Self::new(analyzer, PhiPlacement::Pruned, extra_phis, budget)
    }

    /// SSA form can be quadratic in the size of a function. Placing φ-functions and their operands
    /// takes steps from `budget`, and a variable for which too few are left is not followed.
    fn new(
        analyzer: &'a Analyzer<'a>,
        placement: PhiPlacement,
        extra_phis: &[(Variable, BlockId)],
        mut budget: u64,
    ) -> Self {
        let variables = &analyzer.function.variables;
        let mut ssa = Self {
            analyzer,
            placement,
            versions: variables.all().map(|variable| (variable, Source::Entry)).collect(),
            changes: Lists::default(),
            live: analyzer.live(),
            is_complete: true,
        };
        let Mentions { assignments, crosses_blocks } = Mentions::of(analyzer);
        let extra_phis = Lists::group(variables.count(), extra_phis.iter().copied());
        let mut frontiers = analyzer.frontiers();
        for variable in variables.all() {
            let (points, extra) = (&assignments[variable], &extra_phis[variable]);
            let may_have_phis = crosses_blocks[variable]
                || placement == PhiPlacement::Minimal
                    && analyzer.function.temporary(variable).is_none();
            let phis = if analyzer.aliases().is_address_taken(variable) {
                None
            } else if may_have_phis {
                let phis = ssa.place_phis(&mut frontiers, variable, points, extra, &mut budget);
                ssa.is_complete &= phis.is_some();
                phis
            } else {
                Some(Vec::new())
            };
            if let Some(phis) = phis {
                let assignments = points.iter().copied().map(Source::Assignment);
                ssa.add_versions(variable, phis.into_iter().map(Source::Phi).chain(assignments));
            }
            ssa.changes.end_list();
        }
        ssa
    }

    /// The version that `variable` has just before `point`, which may be one past the last statement
    /// of its block. In pruned form a dead variable gets no φ, so the variable must be live there or
    /// assigned just before.
    pub fn at(&self, point: Point, variable: Variable) -> Version {
        let (changes, position) = (&self.changes[variable], self.position(point));
        let earlier = &changes[..changes.partition_point(|&(at, _)| at <= position)];
        match earlier.last() {
            Some(&(_, version)) if self.analyzer.is_reachable(point.block) => version,
            _ => Version::on_entry(variable),
        }
    }

    /// The x of x_2.
    pub fn variable(&self, version: Version) -> Variable {
        self.versions[version].0
    }

    /// The 2 of x_2. The version on entry is number 0.
    pub fn number(&self, version: Version) -> usize {
        match self.versions[version] {
            (_, Source::Entry) => 0,
            (variable, _) => version.index() - self.changes[variable][0].1.index() + 1,
        }
    }

    /// The versions that the φ-functions of each block define.
    pub fn phis(&self) -> Lists<BlockId, Version> {
        let phis = self.versions.enumerate().filter_map(|(version, &(_, source))| match source {
            Source::Phi(block) => Some((block, version)),
            _ => None,
        });
        Lists::group(self.analyzer.function.blocks.len(), phis)
    }

    /// The operands of the φ of `block` that defines `phi`, each after its predecessor. `None` is ENTRY.
    pub fn operands(
        &self,
        block: BlockId,
        phi: Version,
    ) -> impl Iterator<Item = (Option<BlockId>, Version)> {
        let (function, variable) = (self.analyzer.function, self.variable(phi));
        let from_entry = (block.index() == 0).then_some((None, Version::on_entry(variable)));
        let arriving = move |&from| (Some(from), self.at(function.end_of(from), variable));
        from_entry.into_iter().chain(self.analyzer.predecessors(block).iter().map(arriving))
    }

    /// The instruction at `point`, with the variable that `name` gives for each version in it.
    pub fn renamed(&self, point: Point, name: impl Fn(Version) -> Variable) -> Instruction {
        let original = &self.analyzer.function[point].instruction;
        let mut instruction = original.clone();
        instruction.rename(|variable| name(self.at(point, variable)));
        if let Some((Instruction::Assign { target, .. }, written)) =
            Some(&mut instruction).zip(original.writes())
        {
            *target = name(self.at(point.next(), written));
        }
        instruction
    }

    /// What defines the value of `variable` that the statement at `point` reads.
    pub fn source(&self, point: Point, variable: Variable) -> Source {
        self.versions[self.at(point, variable)].1
    }

    /// How many statements and φ-functions read each version.
    pub fn reader_counts(&self) -> IndexVec<Version, usize> {
        let mut counts = IndexVec::filled(0, self.versions.len());
        for (point, statement) in self.analyzer.reachable_statements() {
            let mut reads = statement.instruction.reads().to_vec();
            reads.dedup();
            reads.into_iter().for_each(|variable| counts[self.at(point, variable)] += 1);
        }
        for (block, phi) in self.phis().pairs() {
            self.operands(block, phi).for_each(|(_, operand)| counts[operand] += 1);
        }
        counts
    }

    /// The one assignment that can have given `variable` its value at `point`.
    pub fn sole_definition(&self, point: Point, variable: Variable) -> Option<Point> {
        match self.source(point, variable) {
            Source::Assignment(definition) => Some(definition),
            _ => None,
        }
    }

    fn position(&self, point: Point) -> Position {
        (self.analyzer.dominators().subtree(point.block).start, point.index as u32)
    }

    fn place_phis(
        &self,
        frontiers: &mut Frontiers,
        variable: Variable,
        assignments: &[Point],
        extra: &[BlockId],
        budget: &mut u64,
    ) -> Option<Vec<BlockId>> {
        let is_wanted = |block| {
            self.placement != PhiPlacement::Pruned || self.live.holds_entering(block, variable)
        };
        let mut phis = Vec::from_iter(extra.iter().copied().filter(|&block| is_wanted(block)));
        let mut blocks = Vec::from_iter(assignments.iter().map(|point| point.block));
        blocks.dedup();
        blocks.extend(&phis);
        phis.extend(frontiers.iterated(blocks, is_wanted, budget)?);
        phis.sort_unstable();
        phis.dedup();
        let operands: usize =
            phis.iter().map(|&block| self.analyzer.predecessors(block).len()).sum();
        *budget = budget.checked_sub(operands as u64)?;
        Some(phis)
    }

    /// Numbers the definitions of `variable` in preorder, and lists where each begins and ends.
    fn add_versions(&mut self, variable: Variable, sources: impl Iterator<Item = Source>) {
        let start = |source| match source {
            Source::Assignment(point) => Some((point.next(), source)),
            Source::Phi(block) => Some((Point { block, index: 0 }, source)),
            Source::Entry => None,
        };
        let mut sources = Vec::from_iter(sources.filter_map(start));
        sources.sort_unstable_by_key(|&(point, _)| self.position(point));
        // The definitions that dominate the present one, each with the end of its subtree.
        let mut open = Vec::new();
        for (point, source) in sources {
            let position = self.position(point);
            self.close_before(position.0, variable, &mut open);
            let version = self.versions.push((variable, source));
            self.changes.add_item((position, version));
            open.push((self.analyzer.dominators().subtree(point.block).end, version));
        }
        self.close_before(u32::MAX, variable, &mut open);
    }

    /// Past the subtree of a definition, the one that dominates it is in force again.
    fn close_before(&mut self, block: u32, variable: Variable, open: &mut Vec<(u32, Version)>) {
        while let Some((end, _)) = open.pop_if(|(end, _)| *end <= block) {
            let outer = open.last().map_or(Version::on_entry(variable), |&(_, outer)| outer);
            self.changes.add_item(((end, 0), outer));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::analysis::{Chains, Origin};
    use crate::dataflow::Solver;
    use crate::syntax::parse_function;

    /// The assignments that a use may come from, through any number of φ-functions.
    fn origins(ssa: &Ssa<'_>, point: Point, variable: Variable) -> BTreeSet<Origin> {
        let (mut found, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut worklist = vec![point];
        while let Some(point) = worklist.pop() {
            match ssa.source(point, variable) {
                Source::Entry => drop(found.insert(Origin::Entry)),
                Source::Assignment(at) => drop(found.insert(Origin::Definition(at))),
                Source::Phi(block) if seen.insert(block) => {
                    found.extend((block.index() == 0).then_some(Origin::Entry));
                    let predecessors = ssa.analyzer.predecessors(block).iter();
                    worklist.extend(predecessors.map(|&from| ssa.analyzer.function.end_of(from)));
                }
                Source::Phi(_) => {}
            }
        }
        found
    }

    #[test]
    fn each_use_leads_to_the_definitions_that_reach_it() {
        let mut rng = fastrand::Rng::with_seed(3);
        for size in (1..20).cycle().take(400) {
            let block = |n| {
                let [x, y, z] = [(); 3].map(|()| rng.char('a'..='e'));
                format!("B{n}: {x} = {y} + 1\nif {z} goto B{}\n", rng.usize(1..=size))
            };
            let function = parse_function(&String::from_iter((1..=size).map(block)));
            let analyzer = Analyzer::new(&function, Solver::Regions);
            let (ssa, chains) = (Ssa::for_pass(&analyzer, &[]), Chains::new(&analyzer));
            for (point, statement) in function.statements() {
                for variable in statement.instruction.reads() {
                    let expected = BTreeSet::from_iter(chains.origins(point, variable));
                    assert_eq!(origins(&ssa, point, variable), expected, "{function:?}");
                }
            }
        }
    }

    #[test]
    fn without_a_budget_only_what_needs_no_phi_is_followed() {
        let function = parse_function("i = 0\nL: t = i + 1\ni = t\nif ? goto L");
        let analyzer = Analyzer::new(&function, Solver::Regions);
        let ssa = Ssa::new(&analyzer, PhiPlacement::Pruned, &[], 0);
        let [first, second] = [0, 1].map(|index| Point { block: BlockId::new(1), index });
        let [i, t] = ["i", "t"].map(|name| function.variables.get(name).unwrap());
        assert!(!ssa.is_complete);
        assert_eq!(ssa.source(first, i), Source::Entry);
        assert_eq!(ssa.source(second, t), Source::Assignment(first));
    }
}
