//! The loops of an order, as the quick solver walks them.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::order::{Order, Position};
use crate::index::{Idx, IndexVec, index_type};

index_type! {
    /// A loop of a [`Nest`]. Later headers come first, and so do inner loops.
    pub(super) struct NestedId
}

/// How many nodes the trips round irreducible code may pass: this many for each node, and some to
/// spare. Irreducible regions inside irreducible regions double the count, so this also bounds how
/// deeply they nest.
const COPIES_OF_EACH: usize = 2;
const SPARE_COPIES: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Nest {
    pub(super) loops: IndexVec<NestedId, Nested>,
    /// Empty if there are no loops.
    places: IndexVec<Position, Place>,
    /// The loops' nodes with each loop in one piece, header first. Empty if all are natural.
    bodies: Vec<Position>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// It has one entry, and so has every loop inside it.
    Natural,
    /// It has one entry, and an irreducible region somewhere inside it.
    AroundIrreducible,
    /// Edges enter it at other nodes than its header.
    Irreducible,
}

#[derive(Clone, Debug)]
pub(super) struct Nested {
    pub header: Position,
    pub parent: Option<NestedId>,
    pub shape: Shape,
    first_member: Position,
    /// Its part of `bodies`.
    body: Range<u32>,
    /// The last position from which an edge leaves it and stays inside another loop. Up to there,
    /// the loop around needs whole functions and not only f(⊤).
    pub last_exit: Position,
}

impl Nested {
    fn new(header: Position) -> Self {
        Self {
            header,
            parent: None,
            shape: Shape::Natural,
            first_member: Position::BOUNDARY,
            body: 0..0,
            last_exit: Position::BOUNDARY,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Place {
    innermost: Option<NestedId>,
    /// The next member of the loop that this is a member of; the boundary ends the list.
    next_member: Position,
    /// Leads to the header of the largest loop around it so far.
    leader: Position,
}

/// What is known of a loop that is not natural, for the loop around it.
#[derive(Default)]
struct Irregular {
    /// The sources of the edges that enter it from the side.
    side_entries: SmallVec<[Position; 4]>,
    /// How many more nodes than it has are passed on one trip round it.
    copies: usize,
}

impl Nest {
    /// Walks back from each retreating edge, inner loops first, and collapses what it meets into
    /// the header (Havlak). A source before the header is a second entry. Fails if irreducible
    /// regions would take too many copies.
    pub fn of(order: &Order) -> Option<Self> {
        if order.headers.is_empty() {
            return Some(Self::default());
        }
        let place = |leader| Place { innermost: None, next_member: Position::BOUNDARY, leader };
        let mut nest = Self {
            loops: Vec::with_capacity(order.headers.len()).into(),
            places: order.nodes.indices().map(place).collect(),
            bodies: Vec::new(),
        };
        let mut irregulars = FxHashMap::<NestedId, Irregular>::default();
        let mut budget = COPIES_OF_EACH * order.len() + SPARE_COPIES;
        let mut stack = Vec::with_capacity(32);
        let mut has_long_exits = false;
        for &header in order.headers.iter().rev() {
            let id = nest.loops.push(Nested::new(header));
            nest.places[header].innermost = Some(id);
            let (mut size, mut own) = (1, Irregular::default());
            stack.extend(order.predecessors[header].iter().copied().filter(|&it| it >= header));
            while let Some(source) = stack.pop() {
                if source < header {
                    own.side_entries.push(source);
                    continue;
                }
                let member = nest.leader(source);
                if member != header {
                    nest.places[member].leader = header;
                    if let Some(inner) = nest.places[member].innermost {
                        nest.loops[inner].parent = Some(id);
                        size += nest.loops[inner].body.len();
                        if let Some(irregular) = irregulars.remove(&inner) {
                            stack.extend(irregular.side_entries);
                            own.copies += irregular.copies;
                        }
                    } else {
                        nest.places[member].innermost = Some(id);
                        size += 1;
                    }
                    for &from in order.predecessors[member].iter().filter(|&&it| it < member) {
                        stack.push(from);
                    }
                }
                if let Some(inner) = nest.places[source].innermost.filter(|&inner| inner != id) {
                    let inner = &mut nest.loops[inner];
                    inner.last_exit = inner.last_exit.max(source);
                    has_long_exits |= inner.parent != Some(id);
                }
            }
            nest.loops[id].body = 0..size as u32;
            let is_irreducible = !own.side_entries.is_empty();
            if is_irreducible || own.copies > 0 {
                let trip = size + own.copies;
                budget = budget.checked_sub(trip)?;
                nest.loops[id].shape =
                    if is_irreducible { Shape::Irreducible } else { Shape::AroundIrreducible };
                own.copies += if is_irreducible { trip } else { 0 };
                irregulars.insert(id, own);
            }
        }
        // An edge that leaves several loops at once is rare, and not worth tracing to each.
        if has_long_exits {
            nest.loops.iter_mut().for_each(|it| it.last_exit = Position::new(order.nodes.len()));
        }
        nest.list_members(order);
        if !irregulars.is_empty() {
            nest.lay_out_bodies(order);
        }
        Some(nest)
    }

    pub fn is_reducible(&self) -> bool {
        self.bodies.is_empty()
    }

    #[inline]
    fn leader(&mut self, mut at: Position) -> Position {
        while self.places[at].leader != at {
            self.places[at].leader = self.places[self.places[at].leader].leader;
            at = self.places[at].leader;
        }
        at
    }

    fn list_members(&mut self, order: &Order) {
        for position in order.positions().rev() {
            let Some(innermost) = self.places[position].innermost else { continue };
            let Nested { header, parent, .. } = self.loops[innermost];
            if let Some(owner) = if header == position { parent } else { Some(innermost) } {
                let first = &mut self.loops[owner].first_member;
                self.places[position].next_member = std::mem::replace(first, position);
            }
        }
    }

    /// Each `body` has its length already, and grows to it again from where it starts.
    fn lay_out_bodies(&mut self, order: &Order) {
        self.bodies = vec![Position::BOUNDARY; order.len()];
        let mut outside = 0;
        for position in order.positions() {
            let Some(id) = self.places[position].innermost else { continue };
            if self.loops[id].header == position {
                let size = self.loops[id].body.end;
                let end = match self.loops[id].parent {
                    Some(parent) => &mut self.loops[parent].body.end,
                    None => &mut outside,
                };
                let start = std::mem::replace(end, *end + size);
                self.loops[id].body = start..start;
            }
            self.bodies[self.loops[id].body.end as usize] = position;
            self.loops[id].body.end += 1;
        }
    }

    /// Every node of a loop that is not natural but its header, each after its forward
    /// predecessors.
    pub(super) fn body(&self, id: NestedId) -> &[Position] {
        let Range { start, end } = self.loops[id].body;
        &self.bodies[start as usize + 1..end as usize]
    }

    #[inline]
    pub(super) fn headed_by(&self, position: Position) -> Option<NestedId> {
        self.places.get(position)?.innermost.filter(|&id| self.loops[id].header == position)
    }

    /// In order, the loop's own nodes but its header, and the headers of the loops just inside it.
    #[inline]
    pub(super) fn members(&self, id: NestedId) -> impl Iterator<Item = Position> {
        let listed = |position: Position| (position != Position::BOUNDARY).then_some(position);
        let next = move |&member: &Position| listed(self.places[member].next_member);
        std::iter::successors(listed(self.loops[id].first_member), next)
    }

    /// The smallest loop around a position that is in one.
    #[inline]
    pub(super) fn innermost(&self, position: Position) -> NestedId {
        self.places[position].innermost.unwrap_or_default()
    }
}
