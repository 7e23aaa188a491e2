//! Memory: the sparse objects of the toy language, and Bril's allocations.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Stop;
use crate::index::Idx;
use crate::ir::{Object, Span, Text, Type, Value};
use crate::limits::MEMORY_BYTES;

/// What each thing counts for against the limit, in bytes. These are over twice what they take,
/// so that a runaway program is stopped well before the machine is in trouble.
pub(super) const VARIABLE_BYTES: u64 = 40;

const ALLOCATION_BYTES: u64 = 320;
/// Sparse cells are kept by the page, so that a sweep over an array seldom misses the cache.
const PAGE_CELLS: i64 = 16;

/// A value in twelve bytes, all zero for none, so that a large allocation costs nothing until it
/// is written.
type Cell = [u32; 3];
const FIRST_POINTER_TAG: u32 = 6;

fn pack(value: Value) -> Cell {
    let (tag, bits) = match value {
        Value::Int(n) => (1, n as u64),
        Value::Bool(truth) => (2, truth.into()),
        Value::Float(x) => (3, x.to_bits()),
        Value::Char(c) => (4, c.into()),
        Value::Text(text) => (5, text.index() as u64),
        Value::Pointer(object, offset) => {
            (FIRST_POINTER_TAG + object.index() as u32, offset as u64)
        }
    };
    [tag, bits as u32, (bits >> 32) as u32]
}

fn unpack([tag, low, high]: Cell) -> Option<Value> {
    let bits = u64::from(high) << 32 | u64::from(low);
    Some(match tag {
        0 => return None,
        1 => Value::Int(bits as i64),
        2 => Value::Bool(bits != 0),
        3 => Value::Float(f64::from_bits(bits)),
        4 => Value::Char(char::from_u32(low)?),
        5 => Value::Text(Text::new(low as usize)),
        _ => Value::Pointer(Object::new((tag - FIRST_POINTER_TAG) as usize), bits as i64),
    })
}

/// What a variable is, in one call.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Unset,
    /// Bril's `undef`, which only a copy may read.
    Undef,
    Holds(Value),
    /// Its address is taken, so it is the first cell of this object.
    InMemory(Object),
}

struct Allocation {
    cells: Vec<Cell>,
    element: Option<Type>,
    span: Span,
}

#[derive(Default)]
pub(super) struct Memory {
    pages: IndexMap<(Object, i64), [Cell; PAGE_CELLS as usize], FxBuildHasher>,
    /// The variables whose address is taken, and the first cell of every other toy object.
    first_cells: FxHashMap<Object, Cell>,
    allocations: FxHashMap<Object, Allocation>,
    objects: u32,
    used: u64,
    /// What was in use after garbage was last collected.
    used_after_collecting: u64,
}

impl Memory {
    pub fn charge(&mut self, bytes: u64) -> Result<(), Stop> {
        if self.try_to_charge(bytes) {
            return Ok(());
        }
        let limit = MEMORY_BYTES >> 30;
        Err(format!("the program needs more memory than the limit of {limit} GiB").into())
    }

    /// Charges only if that stays within the limit, and says whether it did.
    pub fn try_to_charge(&mut self, bytes: u64) -> bool {
        let fits = self.used.saturating_add(bytes) <= MEMORY_BYTES;
        if fits {
            self.used += bytes;
        }
        fits
    }

    pub fn refund(&mut self, bytes: u64) {
        self.used -= bytes;
    }

    pub fn new_object(&mut self) -> Result<Object, Stop> {
        self.objects += 1;
        let in_range = self.objects < u32::MAX - FIRST_POINTER_TAG;
        Ok(in_range
            .then(|| Object::new(self.objects as usize))
            .ok_or("the program has made over four billion objects")?)
    }

    /// A cell of a toy object, if it has been written.
    pub fn sparse_cell(&self, object: Object, offset: i64) -> Option<Value> {
        let (page, at) = page_of(offset);
        unpack(if offset == 0 {
            *self.first_cells.get(&object)?
        } else {
            self.pages.get(&(object, page))?[at]
        })
    }

    pub fn set_sparse_cell(
        &mut self,
        object: Object,
        offset: i64,
        value: Value,
    ) -> Result<(), Stop> {
        let (page, at) = page_of(offset);
        let before = self.sparse_bytes();
        match offset {
            0 => drop(self.first_cells.insert(object, pack(value))),
            _ => self.pages.entry((object, page)).or_default()[at] = pack(value),
        }
        self.charge(self.sparse_bytes() - before)
    }

    fn sparse_bytes(&self) -> u64 {
        VARIABLE_BYTES
            * (PAGE_CELLS as u64 * self.pages.len() as u64 + 2 * self.first_cells.len() as u64)
    }

    /// Collecting takes time in proportion to what is in use, so it waits for that to double.
    pub fn wants_collecting(&self) -> bool {
        const WORTH_COLLECTING: u64 = 1 << 22;
        let kept = self.used_after_collecting;
        let growth = kept.min((MEMORY_BYTES - kept) / 2).max(WORTH_COLLECTING);
        self.used > kept + growth && self.sparse_bytes() > 0
    }

    /// Frees the toy objects to which no chain of pointers leads from `roots`.
    pub fn keep_reachable(&mut self, roots: impl Iterator<Item = Value>) {
        let object_of = |value| match value {
            Value::Pointer(object, _) => Some(object),
            _ => None,
        };
        let paged = self.pages.iter().flat_map(|(&(of, _), page)| page.map(|cell| (of, cell)));
        let cells = paged.chain(self.first_cells.iter().map(|(&of, &cell)| (of, cell)));
        let mut edges: Vec<_> =
            cells.filter_map(|(from, cell)| Some((from, object_of(unpack(cell)?)?))).collect();
        edges.sort_unstable();
        let mut reached = FxHashSet::default();
        let mut stack: Vec<_> = roots.filter_map(object_of).collect();
        while let Some(object) = stack.pop() {
            if reached.insert(object) {
                let own = edges[edges.partition_point(|edge| edge.0 < object)..].iter();
                stack.extend(own.take_while(|edge| edge.0 == object).map(|edge| edge.1));
            }
        }
        let before = self.sparse_bytes();
        self.pages.retain(|(object, _), _| reached.contains(object));
        self.first_cells.retain(|object, _| reached.contains(object));
        self.refund(before - self.sparse_bytes());
        self.used_after_collecting = self.used;
    }

    pub fn allocate(
        &mut self,
        size: Value,
        pointer: Option<Type>,
        span: Span,
    ) -> Result<Value, Stop> {
        let Value::Int(size @ 1..) = size else {
            return Err(format!(
                "the size of an allocation must be a positive integer, not {size}"
            )
            .into());
        };
        let element = pointer.map(|ty| Some(Type { pointers: ty.pointers.checked_sub(1)?, ..ty }));
        let element = element
            .map(|it| it.ok_or("the result of `alloc` must have a pointer type"))
            .transpose()?;
        self.charge(allocation_bytes(size as u64))?;
        let object = self.new_object()?;
        self.allocations
            .insert(object, Allocation { cells: vec![[0; 3]; size as usize], element, span });
        Ok(Value::Pointer(object, 0))
    }

    pub fn free(&mut self, pointer: Value) -> Result<(), Stop> {
        let Value::Pointer(object, 0) = pointer else {
            return Err("only a pointer to the start of an allocation can be freed".into());
        };
        let freed = self.allocations.remove(&object).ok_or("this memory has already been freed")?;
        self.refund(allocation_bytes(freed.cells.len() as u64));
        Ok(())
    }

    #[inline]
    pub fn load(&mut self, object: Object, offset: i64) -> Result<Value, Stop> {
        Ok(unpack(*self.cell(object, offset)?.0).ok_or("this memory is uninitialised")?)
    }

    #[inline]
    pub fn store(&mut self, object: Object, offset: i64, value: Value) -> Result<(), Stop> {
        let (cell, element) = self.cell(object, offset)?;
        super::text::check_type(value, element)?;
        *cell = pack(value);
        Ok(())
    }

    #[inline]
    fn cell(&mut self, object: Object, offset: i64) -> Result<(&mut Cell, Option<Type>), Stop> {
        let allocation = self.allocations.get_mut(&object).ok_or("this memory has been freed")?;
        let size = allocation.cells.len();
        let cell = usize::try_from(offset).ok().and_then(|at| allocation.cells.get_mut(at));
        let fault = || format!("the offset {offset} is out of bounds for an allocation of {size}");
        Ok((cell.ok_or_else(fault)?, allocation.element))
    }

    /// Where the earliest allocation that was never freed was made.
    pub fn first_leak(&self) -> Option<Span> {
        self.allocations.iter().min_by_key(|it| it.0).map(|it| it.1.span)
    }
}

fn allocation_bytes(cells: u64) -> u64 {
    cells.saturating_mul(VARIABLE_BYTES).saturating_add(ALLOCATION_BYTES)
}

fn page_of(offset: i64) -> (i64, usize) {
    (offset.div_euclid(PAGE_CELLS), offset.rem_euclid(PAGE_CELLS) as usize)
}
