//! The iterative algorithm (Dragon Book, section 9.3), for teaching and for comparison.

use super::plan::{Flow, Values};
use super::worklist::Worklist;
use super::{Framework, Plan, Trace};
use crate::graph::DepthFirst;
use crate::index::{IndexVec, Lists};

/// Visits the nodes in reverse postorder until no OUT changes.
pub(super) fn solve<F: Framework>(
    plan: &Plan,
    search: &DepthFirst,
    framework: &mut F,
    mut trace: Option<&mut Trace<F>>,
) -> Values<F::Value> {
    let ranks = search.ranks();
    let edges = search.predecessors.pairs().map(|(to, from)| (ranks[from], ranks[to]));
    let successors: Lists<usize, usize> = Lists::group(search.order.len(), edges);

    let top = Flow { before: framework.top(), after: framework.top() };
    let mut flows = vec![top; search.order.len()];
    let mut worklist = Worklist::new(search.order.len());
    let mut changed = true;
    while changed {
        changed = false;
        while let Some(rank) = worklist.next_in_pass() {
            let node = search.order[rank];
            let mut before = if rank == 0 { framework.boundary() } else { framework.top() };
            for &predecessor in &search.predecessors[node] {
                before = framework.meet_values(&before, &flows[ranks[predecessor]].after);
            }
            let after = framework.apply(&plan.transfer(framework, node), &before);
            if !framework.same_value(&after, &flows[rank].after) {
                successors[rank].iter().for_each(|&successor| worklist.add(successor));
                changed = true;
            }
            flows[rank] = Flow { before, after };
        }
        match trace.as_deref_mut() {
            Some(trace) => trace.record_pass(&search.order, &flows),
            None => {
                let values = flows.iter_mut().flat_map(|it| [&mut it.before, &mut it.after]);
                framework.reclaim(values, std::iter::empty());
            }
        }
    }
    let mut values = IndexVec::filled(None, search.len());
    search.order.iter().zip(flows).for_each(|(&node, flow)| values[node] = Some(flow));
    values
}
