//! Finds the basic induction variables of every loop of a function (Aho, Sethi and Ullman).

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::variables::{ByVariable, Induction, Rejection, Update};
use crate::analysis::formulas::{Atom, Formulas, StraightLine};
use crate::analysis::{Constants, TypeSet, Types};
use crate::graph::{LoopId, Loops};
use crate::index::{IndexVec, Lists};
use crate::ir::{BlockId, Point, Statement, Variable};

/// A statement in a loop, after the innermost loop that it is in.
type Site = (LoopId, Point);

/// Finds the induction variables of any loop of a function. For one loop it looks only at the
/// statements that assign or read one, so a deep nest costs no more than its answer.
pub(crate) struct Inductions<'a> {
    pub constants: &'a Constants<'a>,
    pub types: &'a Types,
    assignments: Lists<Variable, Site>,
    /// The assignments that read each variable.
    readers: Lists<Variable, Site>,
    /// What each update adds to its variable.
    steps: FxHashMap<Point, i64>,
    basic: Lists<LoopId, Variable>,
    /// The updates that make no basic variable even in their own loop.
    rejected: Lists<LoopId, (Point, Rejection)>,
    /// The position of each block in reverse postorder.
    ranks: IndexVec<BlockId, usize>,
}

/// Those of `sites`, which are sorted, that are in the loop.
fn within<'s>(loops: &Loops, id: LoopId, sites: &'s [Site]) -> &'s [Site] {
    let first = sites.partition_point(|site| site.0 < loops.first_inside(id));
    &sites[first..sites.partition_point(|site| site.0 <= id)]
}

/// The n of each `i = i + n` in a loop. Compilers often write it through temporaries, as in
/// `t = i + n; i = t`, so each block is run on symbols.
fn steps(constants: &Constants<'_>) -> FxHashMap<Point, i64> {
    let analyzer = constants.analyzer;
    let (mut steps, mut formulas) = (FxHashMap::default(), Formulas::default());
    let in_loops =
        analyzer.reachable_blocks().filter(|&it| analyzer.loops().innermost(it).is_some());
    for block in in_loops {
        let mut line = StraightLine::new(constants, |it| !analyzer.aliases().is_address_taken(it));
        for (point, statement) in analyzer.function.statements_of(block) {
            let Some(target) = statement.instruction.writes() else { continue };
            let before = line.variable(&mut formulas, target);
            line.execute(&mut formulas, point);
            let Some((before, after)) = before.zip(line.variable(&mut formulas, target)) else {
                continue;
            };
            // In `x = y + 1; x = y + 2` the second value is 1 more, but is not made from the first.
            let is_own = |atom: &Atom| match *atom {
                Atom::Definition(at) => analyzer.function[at].instruction.writes() == Some(target),
                _ => atom.start() == Some(target),
            };
            let atoms = formulas.atoms(before);
            let reads_itself = !atoms.is_empty() && statement.instruction.reads().contains(&target);
            if (reads_itself || atoms.iter().any(is_own))
                && let Some(step) = formulas.sum(after, -1, before)
            {
                steps.extend(formulas.as_constant(step).map(|step| (point, step)));
            }
        }
    }
    steps
}

impl<'a> Inductions<'a> {
    pub fn new(constants: &'a Constants<'a>, types: &'a Types) -> Self {
        let (function, loops) = (constants.analyzer.function, constants.analyzer.loops());
        let site = |(at, it): (Point, &Statement)| {
            Some(((loops.innermost(at.block)?, at), it.instruction.writes()?))
        };
        let mut sites: Vec<(Site, Variable)> = function.statements().filter_map(site).collect();
        sites.sort_unstable();
        let by_variable = |sites: &[(Site, Variable)]| {
            Lists::group(function.variables.count(), sites.iter().map(|&(site, it)| (it, site)))
        };
        let reads = sites.iter().flat_map(|&(site, _)| {
            function[site.1].instruction.reads().into_iter().map(move |it| (site, it))
        });
        let mut reads: Vec<_> = reads.collect();
        reads.dedup();
        let steps = steps(constants);
        let (updates, others): (Vec<_>, Vec<_>) =
            sites.iter().partition(|((_, point), _)| steps.contains_key(point));
        let others = by_variable(&others);

        // A variable is basic in the loops around an update, out to the first that assigns it
        // in some other way.
        let (mut basic, mut rejected) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new());
        for ((own, point), variable) in updates {
            let obstacle = |id| match within(loops, id, &others[variable]).first() {
                Some(other) => Some(Rejection::AssignedElsewhere(other.1)),
                None => types.variables[variable]
                    .may_be(TypeSet::FLOAT)
                    .then_some(Rejection::MayBeFloat),
            };
            rejected.extend(obstacle(own).map(|why| (own, (point, why))));
            let mut around = Some(own);
            while let Some(id) =
                around.filter(|&id| obstacle(id).is_none() && basic.insert((id, variable)))
            {
                around = loops.parent(id);
            }
        }
        Self {
            constants,
            types,
            steps,
            assignments: by_variable(&sites),
            readers: by_variable(&reads),
            basic: Lists::group(loops.len(), basic.iter().copied()),
            rejected: Lists::group(loops.len(), rejected.iter().copied()),
            ranks: constants.analyzer.search().ranks(),
        }
    }

    /// Orders the statements as reverse postorder does.
    pub fn place(&self, point: Point) -> (usize, usize) {
        (self.ranks[point.block], point.index)
    }

    /// Where the loop assigns `variable`.
    pub fn assignments(&self, id: LoopId, variable: Variable) -> impl Iterator<Item = Point> {
        within(self.constants.analyzer.loops(), id, &self.assignments[variable])
            .iter()
            .map(|site| site.1)
    }

    /// The assignments in the loop that read `variable`.
    pub(super) fn readers(&self, id: LoopId, variable: Variable) -> impl Iterator<Item = Point> {
        within(self.constants.analyzer.loops(), id, &self.readers[variable])
            .iter()
            .map(|site| site.1)
    }

    /// The basic and the derived variables of one loop.
    pub fn of(&self, id: LoopId) -> Induction {
        let updates = |&variable: &Variable| {
            let update = |point| Some(Update { point, step: *self.steps.get(&point)? });
            let mut updates: Vec<_> = self.assignments(id, variable).filter_map(update).collect();
            updates.sort_unstable_by_key(|it| it.point);
            (variable, updates)
        };
        let mut basic: ByVariable<_> = self.basic[id].iter().map(updates).collect();
        basic.sort_by_key(|_, updates| updates[0].point);
        let mut found = Induction {
            id,
            basic,
            derived: ByVariable::default(),
            rejected: self.rejected[id].to_vec(),
            formulas: Formulas::default(),
        };
        self.find_derived(&mut found);
        found.derived.sort_by_key(|_, derived| derived.point);
        found.rejected.sort_by_key(|it| it.0);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Analyzer;
    use crate::dataflow::Solver;
    use crate::index::Idx;
    use crate::syntax::parse;

    /// The steps of each basic variable and the triple of each derived one, in a loop with this body.
    fn found_in(body: &str) -> Vec<String> {
        let program = parse(&format!("read n\nread m\ni = 0\nL: {body}\nif ? goto L"));
        let (function, types) = (&program.functions[0], Types::infer(&program, TypeSet::INT));
        let analyzer = Analyzer::new(function, Solver::Regions);
        let constants = Constants::new(&analyzer);
        let found = Inductions::new(&constants, &types[0]).of(LoopId::new(0));
        let basic = found.basic.iter().map(|(&variable, updates)| {
            let steps = Vec::from_iter(updates.iter().map(|update| update.step));
            format!("{} by {steps:?}", &function.variables[variable])
        });
        let derived = found.derived.iter().map(|(&variable, derived)| {
            format!(
                "{} {}",
                &function.variables[variable],
                found.triple_text(function, derived.triple)
            )
        });
        basic.chain(derived).collect()
    }

    #[test]
    fn an_update_may_go_through_temporaries_however_far_apart() {
        let body = format!("t = i + 2\n{}i = t\ni = i - 5", "nop\n".repeat(50));
        assert_eq!(found_in(&body), ["i by [2, -5]", "t (i, 1, 2)"]);
    }

    #[test]
    fn triples_are_simplified() {
        let found = found_in("t = i * n\nu = t + m\nv = u - m\nw = m - v\ni = i + 1");
        assert_eq!(found[1..], ["t (i, n, 0)", "u (i, n, m)", "v (i, n, 0)", "w (i, -n, m)"]);
    }

    #[test]
    fn each_of_the_two_conditions_is_needed() {
        assert_eq!(found_in("j = 2 * i\ni = i + 1\nk = j * 3"), ["i by [1]", "j (i, 2, 0)"]);
        assert_eq!(found_in("k = j * 3\ni = i + 1\nj = 2 * i"), ["i by [1]", "j (i, 2, 0)"]);
    }
}
