//! Region-based analysis (Dragon Book, algorithm 9.53).
//!
//! Bottom-up, each region R gets the functions from its entry to the entry of each subregion S,
//! f[R,IN[S]], and to the end of each exit block B, f[R,OUT[B]]. Top-down, the functions turn the
//! value at the boundary into the value at the entry of every region.

use rustc_hash::FxHashMap;

use super::plan::{Flow, Values};
use super::summaries::Summaries;
use super::worklist::Worklist;
use super::{Framework, Plan, Row, Trace};
use crate::graph::{Hierarchy, Region, RegionId};
use crate::index::{IndexVec, Lists};

struct RegionSolver<'a, F: Framework> {
    plan: &'a Plan,
    hierarchy: &'a Hierarchy,
    framework: &'a mut F,
    summaries: Summaries<F::Function>,
    /// f[R,IN[S]] for each S, if it is kept for the top-down step.
    to_entry: IndexVec<RegionId, Option<F::Function>>,
    trace: Option<&'a mut Trace<F>>,
}

pub(super) fn solve<F: Framework>(
    plan: &Plan,
    hierarchy: &Hierarchy,
    framework: &mut F,
    trace: Option<&mut Trace<F>>,
) -> Values<F::Value> {
    let mut solver = RegionSolver {
        plan,
        hierarchy,
        framework,
        summaries: Summaries::none(),
        to_entry: IndexVec::default(),
        trace,
    };
    if hierarchy.has_cycle() || solver.trace.is_some() {
        solver.bottom_up();
    }
    solver.top_down()
}

impl<F: Framework> RegionSolver<'_, F> {
    fn bottom_up(&mut self) {
        let (hierarchy, framework) = (self.hierarchy, &*self.framework);
        let leaves =
            hierarchy.leaves().map(|leaf| self.plan.transfer(framework, hierarchy.header(leaf)));
        self.summaries = Summaries::new(leaves, framework.identity(), hierarchy.len());
        self.to_entry = IndexVec::filled(None, hierarchy.len());
        for region in self.hierarchy.composites() {
            match self.hierarchy.region(region) {
                Region::Loop(body) => self.summarise_loop(region, body),
                Region::Body(_) if self.hierarchy.in_cycle(region) || self.trace.is_some() => {
                    self.summarise_body(region);
                }
                // A leaf's function is its block's. Outside every cycle, values alone will do.
                Region::Leaf(_) | Region::Body(_) => {}
            }
        }
        if self.trace.is_none() {
            self.framework.reclaim(std::iter::empty(), self.to_entry.iter_mut().flatten());
        }
    }

    /// f[R,IN[S]] = ∧ f[R,OUT[B]] over the predecessors B of S's header, or I if S comes first.
    fn summarise_body(&mut self, region: RegionId) {
        for run in self.hierarchy.runs(region) {
            if let &[subregion] = run {
                let to_entry = self.meet_over_predecessors(subregion);
                if self.trace.is_some() {
                    self.to_entry[subregion] = Some(to_entry.clone());
                }
                self.enter(region, subregion, &to_entry);
            } else {
                self.summarise_tangle(region, run);
            }
        }
    }

    /// f[R,IN[S]] = (∧ f[S,OUT[B]])* over the blocks B with a back edge to S's header.
    fn summarise_loop(&mut self, region: RegionId, body: RegionId) {
        let once_round = self.meet_over_predecessors(body);
        let to_entry = self.framework.closure(&once_round);
        self.enter(region, body, &to_entry);
        self.to_entry[body] = Some(to_entry);
    }

    /// Subregions on a cycle that was too costly to split have no topological order, so their
    /// equations are those of any body, but are solved by iteration.
    fn summarise_tangle(&mut self, region: RegionId, members: &[RegionId]) {
        let hierarchy = self.hierarchy;
        let position: FxHashMap<RegionId, usize> = members.iter().copied().zip(0..).collect();
        let mut edges = Vec::new();
        for (to, &member) in members.iter().enumerate() {
            for &block in hierarchy.predecessors(member) {
                let (from, _) = self.summaries.exit_function(self.framework, block);
                edges.extend(position.get(&from).map(|&from| (from, to)));
            }
        }
        let successors: Lists<usize, usize> = Lists::group(members.len(), edges.iter().copied());

        let mut worklist = Worklist::new(members.len());
        while !worklist.is_empty() {
            while let Some(at) = worklist.next_in_pass() {
                if self.improve_entry(region, members[at]) {
                    successors[at].iter().for_each(|&successor| worklist.add(successor));
                }
            }
            if self.trace.is_none() {
                let live = self.summaries.functions().chain(self.to_entry.iter_mut().flatten());
                self.framework.reclaim(std::iter::empty(), live);
            }
        }
        for &member in members {
            let to_entry = self.to_entry[member].clone().expect("every member is reachable");
            self.enter(region, member, &to_entry);
        }
    }

    /// Meets f[R,IN[S]] with the paths known so far, and says whether that changed it.
    fn improve_entry(&mut self, region: RegionId, member: RegionId) -> bool {
        let mut best = self.to_entry[member].clone();
        for &block in self.hierarchy.predecessors(member) {
            let path = match self.summaries.exit_function(self.framework, block) {
                (from, to_exit) if from == region => to_exit,
                (from, to_exit) => match &self.to_entry[from] {
                    Some(to_entry) => self.framework.compose(&to_exit, to_entry),
                    None => continue,
                },
            };
            best = Some(best.map_or(path.clone(), |best| self.framework.meet(&best, &path)));
        }
        let changed = match (&best, &self.to_entry[member]) {
            (Some(new), Some(old)) => !self.framework.same_function(new, old),
            (new, _) => new.is_some(),
        };
        self.to_entry[member] = best;
        changed
    }

    fn meet_over_predecessors(&mut self, subregion: RegionId) -> F::Function {
        let Some((&first, others)) = self.hierarchy.predecessors(subregion).split_first() else {
            return self.framework.identity();
        };
        let (_, mut met) = self.summaries.exit_function(self.framework, first);
        for &block in others {
            let (_, to_exit) = self.summaries.exit_function(self.framework, block);
            met = self.framework.meet(&met, &to_exit);
        }
        met
    }

    /// Given f[R,IN[S]], f[R,OUT[B]] = f[S,OUT[B]] ∘ f[R,IN[S]] for each exit block B of S.
    fn enter(&mut self, region: RegionId, subregion: RegionId, to_entry: &F::Function) {
        self.summaries.link(self.framework, region, subregion, to_entry);
        if let Some(trace) = self.trace.as_deref_mut() {
            trace.rows.push(Row { region, subregion, block: None, function: to_entry.clone() });
            for block in trace.exit_blocks(self.hierarchy, region, subregion) {
                let (_, function) = self.summaries.exit_function(self.framework, block);
                trace.rows.push(Row { region, subregion, block: Some(block), function });
            }
        }
    }

    /// IN[S] = f[R,IN[S]](IN[R]). Where that function was not kept, the same value is the meet
    /// of OUT over S's predecessors in R, which are done by then.
    fn top_down(self) -> Values<F::Value> {
        let Self { plan, hierarchy, framework, to_entry, trace, .. } = self;
        let start = Flow { before: framework.boundary(), after: framework.top() };
        let mut flows = IndexVec::filled(start, hierarchy.len());
        let mut values: Values<F::Value> = IndexVec::filled(None, plan.nodes());
        for &region in hierarchy.preorder() {
            let around = || &flows[hierarchy.parent(region).unwrap_or(region)].before;
            let before = match (to_entry.get(region), hierarchy.predecessors(region)) {
                (Some(Some(function)), _) => framework.apply(function, around()),
                (_, []) => around().clone(),
                (_, [first, others @ ..]) => {
                    others.iter().fold(flows[*first].after.clone(), |x, &b| {
                        framework.meet_values(&x, &flows[b].after)
                    })
                }
            };
            let Region::Leaf(node) = hierarchy.region(region) else {
                flows[region].before = before;
                continue;
            };
            let after = framework.apply(&plan.transfer(framework, node), &before);
            // The value of a node that was split is the meet over its copies.
            let merged = &mut values[plan.origin(node)];
            *merged = Some(match merged.take() {
                None => Flow { before: before.clone(), after: after.clone() },
                Some(other) => Flow {
                    before: framework.meet_values(&other.before, &before),
                    after: framework.meet_values(&other.after, &after),
                },
            });
            flows[region] = Flow { before, after };
        }
        if let Some(trace) = trace {
            trace.inputs = flows.iter().map(|flow| flow.before.clone()).collect();
        }
        values
    }
}
