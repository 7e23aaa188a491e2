//! Induction variables (Aho, Sethi and Ullman, section 10.7).
//!
//! A *basic* variable i changes in the loop only by `i = i ± c`. A *derived* one is assigned once
//! in the loop, as a linear function of an induction variable; its triple (i, c, d) says that this
//! assignment gives it the value c × i + d.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Analyzer, Constants, Kind, Kinds, Linear, Origin};
use crate::graph::LoopId;
use crate::ir::{Operator, Point, Rvalue, Variable};

type ByVariable<T> = IndexMap<Variable, T, FxBuildHasher>;

/// One `i = i + step`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Update {
    pub point: Point,
    pub step: i64,
}

/// The induction variables of one loop.
pub(crate) struct Induction {
    pub id: LoopId,
    /// Where the loop assigns each variable, in source order.
    pub assignments: ByVariable<Vec<Point>>,
    pub basic: ByVariable<Vec<Update>>,
    pub derived: ByVariable<(Point, Linear)>,
    pub rejected: Vec<(Point, Rejection)>,
}

/// Why an assignment that looks the part makes no induction variable.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rejection {
    /// The variable is also assigned here.
    AssignedElsewhere(Point),
    AddressTaken,
    MayBeFloat,
    NotLinear,
    /// The first condition on k = f(j): the basic variable is assigned here, between j and k.
    UpdateBetween {
        through: Variable,
        update: Point,
    },
    /// The second: a value of j from outside the loop reaches k.
    OutsideDefinition {
        through: Variable,
        origin: Origin,
    },
}

/// The points of a loop, in source order.
pub(crate) fn points(analyzer: &Analyzer<'_>, id: LoopId) -> Vec<Point> {
    let mut blocks = analyzer.loops().nodes(id).to_vec();
    blocks.sort_unstable();
    blocks
        .into_iter()
        .flat_map(|block| analyzer.function.statements_of(block).map(|it| it.0))
        .collect()
}

impl Induction {
    pub fn new(constants: &Constants<'_>, kinds: &Kinds, id: LoopId) -> Self {
        let analyzer = constants.analyzer;
        let mut assignments = ByVariable::<Vec<_>>::default();
        for point in points(analyzer, id) {
            if let Some(variable) = analyzer.function[point].instruction.writes() {
                assignments.entry(variable).or_default().push(point);
            }
        }
        let (basic, derived, rejected) = Default::default();
        let mut found = Self { id, assignments, basic, derived, rejected };
        found.find_basic(constants, kinds);
        found.find_derived(constants);
        found.rejected.sort_by_key(|it| it.0);
        found
    }

    fn find_basic(&mut self, constants: &Constants<'_>, kinds: &Kinds) {
        for (&variable, points) in &self.assignments {
            let update = |&point: &Point| {
                let reads_itself =
                    constants.analyzer.function[point].instruction.reads().contains(&variable);
                let linear = reads_itself.then(|| constants.linear(point))??;
                (linear.variable == variable && linear.c == 1)
                    .then_some(Update { point, step: linear.d })
            };
            let updates: Vec<_> = points.iter().filter_map(update).collect();
            let Some(first) = updates.first() else { continue };
            let is_update =
                |&point: &Point| updates.binary_search_by_key(&point, |it| it.point).is_ok();
            if let Some(&other) = points.iter().find(|point| !is_update(point)) {
                self.rejected.push((first.point, Rejection::AssignedElsewhere(other)));
            } else if kinds.variables[variable].may_be(Kind::FLOAT) {
                self.rejected.push((first.point, Rejection::MayBeFloat));
            } else {
                self.basic.insert(variable, updates);
            }
        }
    }

    /// Works outward from the basic variables, through the assignments that read each.
    fn find_derived(&mut self, constants: &Constants<'_>) {
        let function = constants.analyzer.function;
        let mut readers = FxHashMap::<Variable, Vec<(Variable, Point)>>::default();
        for (&k, points) in self.assignments.iter().filter(|it| !self.basic.contains_key(it.0)) {
            for &point in points {
                let mut reads = function[point].instruction.reads();
                reads.dedup();
                reads.into_iter().for_each(|j| readers.entry(j).or_default().push((k, point)));
            }
        }
        let mut known: Vec<_> = self.basic.keys().map(|&i| (i, Linear::of(i))).collect();
        while let Some((j, triple)) = known.pop() {
            for (k, point) in readers.remove(&j).unwrap_or_default() {
                let Some(linear) = constants.linear(point) else {
                    let value = function[point].instruction.assignment().map(|it| it.1);
                    if matches!(value, Some(Rvalue::Binary(it, ..)) if it.operator == Operator::Div)
                    {
                        self.rejected.push((point, Rejection::NotLinear));
                    }
                    continue;
                };
                let objections = self.objections(constants, k, point, j);
                if objections.is_empty() {
                    let triple = triple.then(linear.c, linear.d);
                    self.derived.insert(k, (point, triple));
                    known.push((k, triple));
                }
                self.rejected.extend(objections.into_iter().map(|it| (point, it)));
            }
        }
        self.derived.sort_by_key(|_, it| it.0);
    }

    /// What keeps k, assigned at `point` from the induction variable j, from being one too.
    fn objections(
        &self,
        constants: &Constants<'_>,
        k: Variable,
        point: Point,
        j: Variable,
    ) -> Vec<Rejection> {
        let analyzer = constants.analyzer;
        if let Some(&other) = self.assignments[&k].iter().find(|&&it| it != point) {
            return vec![Rejection::AssignedElsewhere(other)];
        }
        if analyzer.aliases().is_address_taken(k) {
            return vec![Rejection::AddressTaken];
        }
        let Some(&(source, triple)) = self.derived.get(&j) else { return Vec::new() };
        let update = self.update_between(analyzer, triple.variable, source, point);
        let origin =
            constants.chains.origins(point, j).find(|&it| it != Origin::Definition(source));
        let first = update.map(|update| Rejection::UpdateBetween { through: j, update });
        first
            .into_iter()
            .chain(origin.map(|origin| Rejection::OutsideDefinition { through: j, origin }))
            .collect()
    }

    /// An update of `basic` on some path within the loop from `from` to `to`, found by searching
    /// backward from `to`.
    fn update_between(
        &self,
        analyzer: &Analyzer<'_>,
        basic: Variable,
        from: Point,
        to: Point,
    ) -> Option<Point> {
        let updates = &self.assignments[&basic];
        let (mut stack, mut seen) = (vec![to], FxHashSet::default());
        while let Some(end) = stack.pop() {
            let meets_source = from.block == end.block && from < end;
            let start = if meets_source { from } else { Point { index: 0, ..end } };
            let next = updates.get(updates.partition_point(|&it| it < start));
            if let Some(&update) = next.filter(|&&it| it < end) {
                return Some(update);
            }
            let earlier = analyzer.predecessors(end.block).iter().filter(|_| !meets_source);
            let inside =
                earlier.filter(|&&it| analyzer.loops().contains(self.id, it) && seen.insert(it));
            stack.extend(inside.map(|&block| analyzer.function.end_of(block)));
        }
        None
    }
}
