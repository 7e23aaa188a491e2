//! Register promotion (Cooper and Lu, 1997): a loop keeps a cell of memory in a variable.
//!
//! The cell's address must be invariant, and nothing else in the loop may write the cell. The cell is
//! then loaded once, before the loop. If nothing else in the loop may read it either, it is also stored
//! only once, on the way out. A load can fail, so the loop must be sure to access the cell.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::{Analyzer, Location};
use crate::graph::LoopId;
use crate::ir::{Address, BlockId, Function, Instruction, Point, Rvalue, Statement, Target};
use crate::passes::loops::outside_in::change_outside_in;
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::budget::Budget;
use crate::passes::rewrite::edges::OnEdges;
use crate::passes::rewrite::edits::Edits;

/// For each location that a loop reads, or that it writes: the address of the accesses that do so, if
/// they all have the same address and no other statement does so.
#[derive(Default)]
struct Users(FxHashMap<Location, Option<Address>>);

impl Users {
    fn add(&mut self, location: Location, user: Option<Address>) {
        let known = self.0.entry(location).or_insert(user);
        *known = known.filter(|_| *known == user);
    }

    fn is_only(&self, address: Address, locations: &[Location]) -> bool {
        locations.iter().filter_map(|location| self.0.get(location)).all(|&it| it == Some(address))
    }
}

/// A cell that a loop can keep in a variable.
struct Promotion {
    address: Address,
    accesses: Vec<Point>,
    /// The access that runs before all the others.
    first: Point,
    /// Whether the stores move to the loop's exits.
    sinks_stores: bool,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let stores = function.instructions().any(|it| matches!(it, Instruction::Store(..)));
    let candidates = context.loops(&analyzer);
    if !stores || candidates.is_empty() {
        return Ok(false);
    }
    let analyzer = analyzer.knowing(context.callees);
    let (mut edits, mut on_edges) = (Edits::default(), OnEdges::default());
    let mut budget = Budget::of(function);
    change_outside_in(analyzer.loops(), candidates, |id| {
        let Some(certain) = context.last_certain_block(&analyzer, id) else { return false };
        let edges = analyzer.exits(id).count() + analyzer.loop_predecessors(id).count();
        let mut promotions = promotions(&analyzer, id, certain);
        promotions.retain(|_| budget.take(edges));
        for promotion in &promotions {
            promotion.apply(&analyzer, id, context, &mut edits, &mut on_edges);
        }
        !promotions.is_empty()
    });
    let changed = edits.apply(function);
    on_edges.apply(function);
    Ok(changed)
}

/// The cells that the loop both loads and stores, and can keep in variables.
fn promotions(analyzer: &Analyzer<'_>, id: LoopId, last_certain: BlockId) -> Vec<Promotion> {
    let (function, memory) = (analyzer.function, analyzer.memory());
    let mut accesses = IndexMap::<Address, Vec<Point>, FxBuildHasher>::default();
    let (mut readers, mut writers) = (Users::default(), Users::default());
    for (point, Statement { instruction, .. }) in analyzer.loop_statements(id) {
        // An access that names a variable in memory touches more than its cell.
        let mut names = instruction.reads().into_iter().chain(instruction.writes());
        let is_plain = !names.any(|name| analyzer.aliases().is_scalar_in_memory(name));
        let address = instruction.address().copied().filter(|_| is_plain);
        address.into_iter().for_each(|address| accesses.entry(address).or_default().push(point));
        memory.read_by(instruction).into_iter().for_each(|location| readers.add(location, address));
        let stored = address.filter(|_| instruction.writes().is_none());
        memory.clobbered_by(instruction).into_iter().for_each(|it| writers.add(it, stored));
    }
    let is_store = |point: &Point| function[*point].instruction.writes().is_none();
    let promotion = |(address, mut accesses): (Address, Vec<Point>)| {
        accesses.sort_unstable();
        let store = &function[*accesses.iter().find(|point| is_store(point))?].instruction;
        let earlier = |a, b| if analyzer.precedes(b, a) { b } else { a };
        let first = accesses.iter().copied().reduce(earlier)?;
        let is_safe = writers.is_only(address, &memory.dependencies(&Rvalue::Load(address)))
            && analyzer.dominators().dominates(first.block, last_certain)
            && accesses.iter().all(|&point| analyzer.precedes(first, point));
        let sinks_stores = readers.is_only(address, &memory.clobbered_by(store))
            && accesses.iter().any(|it| is_store(it) && analyzer.is_on_every_trip(id, it.block));
        let gains = !is_store(&first) || sinks_stores && !accesses.iter().all(is_store);
        (is_safe && gains).then_some(Promotion { address, accesses, first, sinks_stores })
    };
    accesses.into_iter().filter_map(promotion).collect()
}

impl Promotion {
    fn apply(
        &self,
        analyzer: &Analyzer<'_>,
        id: LoopId,
        context: &mut PassContext<'_>,
        edits: &mut Edits,
        on_edges: &mut OnEdges,
    ) {
        let function = analyzer.function;
        let instructions = self.accesses.iter().map(|&point| &function[point].instruction);
        let type_set =
            context.types.of_any(instructions.clone().filter_map(Instruction::accessed_value));
        let ty = instructions.clone().find_map(Instruction::declared_type);
        let cell = edits.fresh(function, context, "cell", type_set);
        for (&point, instruction) in self.accesses.iter().zip(instructions) {
            let &Instruction::Store(_, stored) = instruction else {
                edits.set_value(function, point, Rvalue::Copy(cell.into()));
                continue;
            };
            let copy = Instruction::Assign { target: cell, ty, value: Rvalue::Copy(stored) };
            match self.sinks_stores {
                true => edits.replace(point, copy),
                false => edits.insert_after(point, copy),
            }
        }

        let Statement { instruction: first, span, .. } = &function[self.first];
        if first.writes().is_some() {
            let header = analyzer.loops().header(id);
            let from_entry = (header.index() == 0).then_some(None);
            for from in analyzer.loop_predecessors(id).map(Some).chain(from_entry) {
                let load = Statement::assignment(cell, ty, Rvalue::Load(self.address), *span);
                on_edges.code(from, Target::Block(header)).push(load);
            }
        }
        for (from, to) in analyzer.exits(id).filter(|_| self.sinks_stores) {
            // The same edge may enter another loop, whose load must come after this store.
            let store = Statement::new(Instruction::Store(self.address, cell.into()), *span);
            on_edges.code(Some(from), to).insert(0, store);
        }
        let name = edits.name(function, cell);
        context.remark(function, self.first, || match self.sinks_stores {
            true => format!(
                "now uses the variable {name} in place of memory: nothing else in the loop reads \
                 or writes this cell"
            ),
            false => format!(
                "now reads the variable {name} in place of memory: nothing else in the loop \
                 writes this cell"
            ),
        });
    }
}
