//! Region-based analysis for gen and kill: each loop's closure bottom-up, then one sweep top-down.
//!
//! For f(x) = gen ∪ (x − kill), f ∘ f = f, so f*(x) = x ∧ f(⊤): a loop's closure is one set. With
//! that met in at its header, every back edge is accounted for, so top-down each value is the meet
//! over the edges that come forward. Nothing is compared, and nothing runs until it settles.
//!
//! A cycle with several entries is split, but no graph is built for that. The copy of its body
//! would only carry the side entries' values to the header, so the sweep passes the body once for
//! the copy, and then for the original.

use super::closure::BottomUp;
use super::nest::{Nest, NestedId, Shape};
use super::order::{Order, Position};
use super::sets::Sets;
use crate::dataflow::fact_set::FactSet;
use crate::dataflow::solution::{Flow, Values};
use crate::index::{Idx, IndexVec};

struct Sweep<'a, S: Sets> {
    order: &'a Order,
    nest: &'a Nest,
    sets: &'a mut S,
    closures: IndexVec<NestedId, S::Set>,
    outputs: IndexVec<Position, S::Set>,
}

pub(in crate::dataflow) fn solve<S: Sets>(
    order: &Order,
    nest: &Nest,
    sets: &mut S,
    boundary: FactSet,
) -> Values<FactSet> {
    let outputs = IndexVec::filled(sets.load(boundary), order.len());
    let closures = Vec::with_capacity(nest.loops.len()).into();
    let mut sweep = Sweep { order, nest, sets, closures, outputs };
    if !nest.loops.is_empty() {
        sweep.bottom_up();
    }
    let mut values = IndexVec::filled(None, order.graph_len);
    for position in order.positions() {
        let flow = sweep.visit(position);
        values[order.nodes[position]] = Some(sweep.sets.store(flow));
    }
    values
}

impl<S: Sets> Sweep<'_, S> {
    fn bottom_up(&mut self) {
        let mut natural = BottomUp::new(self.order, self.nest, self.sets);
        let (mut mark, mut first) = (self.sets.mark(), 0);
        let mut awaited = None;
        for (id, nested) in self.nest.loops.enumerate() {
            let closure = match nested.shape {
                Shape::Natural => natural.closure(self.sets, id, &self.closures),
                Shape::AroundIrreducible => self.trip(id),
                Shape::Irreducible => self.sets.top(),
            };
            self.closures.push(closure);
            // When a nest is done its functions are dropped, so the next reuses warm memory.
            awaited = awaited.max(nested.parent);
            if awaited <= Some(id) {
                self.sets.keep_only(mark, &mut self.closures.as_mut_slice()[first..]);
                (mark, first) = (self.sets.mark(), id.index() + 1);
            }
        }
    }

    /// Sets the output of a node whose forward predecessors have theirs.
    #[inline(always)]
    fn visit(&mut self, position: Position) -> Flow<S::Set> {
        let before = match self.order.predecessors[position] {
            [from] if from < position => self.outputs[from],
            _ => self.meet_at(position),
        };
        let after = self.sets.after(self.order.nodes[position], before);
        self.outputs[position] = after;
        Flow { before, after }
    }

    #[inline(always)]
    fn meet_at(&mut self, position: Position) -> S::Set {
        let coming_round =
            self.nest.headed_by(position).map(|id| match self.nest.loops[id].shape {
                Shape::Irreducible => self.trip(id),
                _ => self.closures[id],
            });
        let forward = self.order.predecessors[position].iter().filter(|&&from| from < position);
        let arriving = forward.map(|&from| self.outputs[from]);
        self.sets.meet_all(coming_round.into_iter().chain(arriving))
    }

    /// What comes back to the header when ⊤ enters there, and any side entries bring their values.
    /// This recurses through `visit` as deeply as irreducible regions nest, which `Nest::of` has
    /// bounded.
    #[inline(never)]
    fn trip(&mut self, id: NestedId) -> S::Set {
        let (mark, header) = (self.sets.mark(), self.nest.loops[id].header);
        self.outputs[header] = self.sets.after(self.order.nodes[header], self.sets.top());
        for &position in self.nest.body(id) {
            self.visit(position);
        }
        let latches = self.order.predecessors[header].iter().filter(|&&from| from >= header);
        let mut back = [self.sets.meet_all(latches.map(|&from| self.outputs[from]))];
        self.sets.keep_only(mark, &mut back);
        back[0]
    }
}
