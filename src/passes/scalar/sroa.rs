//! Scalar replacement of aggregates: each cell of one of Bril's allocations becomes a variable.
//!
//! That is possible if the allocation does not *escape*: every pointer into it has a constant offset,
//! and is only loaded through, stored through, copied, offset or freed. The pointers are followed on SSA
//! form, so each leads into the latest allocation of its statement, even inside a loop.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Constants;
use crate::analysis::ssa::{Source, Version};
use crate::ir::{Domain, Function, Instruction, Operand, Point, Rvalue, Type, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

/// The cell that a pointer leads to. An allocation is named by its `alloc` statement.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Cell {
    allocation: Point,
    offset: i64,
}

/// What the function does with the pointers into its allocations.
struct Pointers<'a> {
    constants: &'a Constants<'a>,
    cells: FxHashMap<Version, Cell>,
    /// For each allocation, the statements that make or use a pointer into it, with that pointer's cell.
    statements: BTreeMap<Point, Vec<(Point, Cell)>>,
    escaping: FxHashSet<Point>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let allocates = |it: &Instruction| matches!(it.assignment(), Some((_, Rvalue::Alloc(_))));
    if !function.instructions().any(allocates) {
        return Ok(false);
    }
    let analyzer = context.analyze(function);
    let constants = Constants::new(&analyzer);
    let Pointers { statements, escaping, .. } = Pointers::new(&constants);
    let mut edits = Edits::default();
    for (allocation, statements) in statements {
        if !escaping.contains(&allocation) {
            replace(function, context, &mut edits, allocation, &statements);
        }
    }
    Ok(edits.apply(function))
}

fn replace(
    function: &Function,
    context: &mut PassContext<'_>,
    edits: &mut Edits,
    allocation: Point,
    statements: &[(Point, Cell)],
) {
    let declared = function[allocation].instruction.declared_type();
    let Some(ty) =
        declared.and_then(|ty| Some(Type { pointers: ty.pointers.checked_sub(1)?, ..ty }))
    else {
        return;
    };
    let is_store = |point: Point| matches!(function[point].instruction, Instruction::Store(..));
    let is_access = |point: Point| function[point].instruction.address().is_some();
    let stored = statements.iter().filter(|&&(point, _)| is_store(point));
    let stored = FxHashSet::from_iter(stored.map(|&(_, cell)| cell));
    // A variable that is read and never assigned would make the function ill-formed.
    if statements.iter().any(|(point, cell)| is_access(*point) && !stored.contains(cell)) {
        return;
    }
    let mut variables = FxHashMap::<Cell, Variable>::default();
    for &(point, cell) in statements {
        if !is_access(point) {
            edits.delete(point);
            continue;
        }
        let new = || edits.fresh(function, context, "cell", ty.into());
        let variable = *variables.entry(cell).or_insert_with(new);
        match function[point].instruction {
            Instruction::Store(_, value) => {
                let value = Rvalue::Copy(value);
                edits.replace(point, Instruction::Assign { target: variable, ty: Some(ty), value });
            }
            _ => edits.set_value(function, point, Rvalue::Copy(variable.into())),
        }
    }
    context.remark(function, allocation, || {
        "is replaced by one variable for each cell: every pointer into the allocation has a \
         constant offset"
            .into()
    });
}

impl<'a> Pointers<'a> {
    fn new(constants: &'a Constants<'a>) -> Self {
        let (cells, statements, escaping) = Default::default();
        let mut pointers = Self { constants, cells, statements, escaping };
        let (analyzer, ssa) = (constants.analyzer, &constants.ssa);
        // In reverse postorder, each definition comes before its uses.
        for &block in &analyzer.search().order {
            analyzer.function.statements_of(block).for_each(|(point, _)| pointers.visit(point));
        }
        for (block, phi) in ssa.phis().pairs() {
            ssa.operands(block, phi).for_each(|(_, operand)| pointers.escape(operand));
        }
        pointers
    }

    fn visit(&mut self, point: Point) {
        let ssa = &self.constants.ssa;
        let instruction = &self.constants.analyzer.function[point].instruction;
        let Some(cell) = self.cell_of(point, instruction) else {
            return instruction.reads().iter().for_each(|&read| self.escape(ssa.at(point, read)));
        };
        self.statements.entry(cell.allocation).or_default().push((point, cell));
        match *instruction {
            Instruction::Store(_, Operand::Variable(stored)) => self.escape(ssa.at(point, stored)),
            Instruction::Assign { target, ref value, .. } if value.address().is_none() => {
                let version = ssa.at(point.next(), target);
                self.cells.insert(version, cell);
                // The SSA form of a very large function may not follow this variable.
                if ssa.versions[version].1 == Source::Entry {
                    self.escape(version);
                }
            }
            _ => {}
        }
    }

    /// The cell of the pointer that the statement makes, frees, or loads or stores through.
    fn cell_of(&self, point: Point, instruction: &Instruction) -> Option<Cell> {
        let cell = |pointer: Operand| {
            self.cells.get(&self.constants.ssa.at(point, pointer.variable()?)).copied()
        };
        if let Some(address) = instruction.address() {
            return cell(address.base.into()).filter(|_| address.index.is_none());
        } else if let Instruction::Free(pointer) = *instruction {
            return cell(pointer);
        }
        match *instruction.assignment()?.1 {
            Rvalue::Alloc(_) => Some(Cell { allocation: point, offset: 0 }),
            Rvalue::Copy(pointer) => cell(pointer),
            Rvalue::Binary(binary, pointer, offset) if binary.domain == Domain::Pointer => {
                let (base, offset) = (cell(pointer)?, self.constants.int(point, offset)?);
                Some(Cell { offset: base.offset.wrapping_add(offset), ..base })
            }
            _ => None,
        }
    }

    fn escape(&mut self, version: Version) {
        self.escaping.extend(self.cells.get(&version).map(|cell| cell.allocation));
    }
}
