//! The formulas of symbolic analysis, and the maps of the regions that give them.

use std::io;

use super::names::{NamedFormulas, is_shown};
use crate::analysis::formulas::Atom;
use crate::analysis::symbolic::Map;
use crate::dataflow::{Direction, Row as Step};
use crate::document::{Cell, Document, Level, Row, counted};
use crate::graph::{Region, RegionId};
use crate::index::IndexVec;
use crate::topics::regions;
use crate::view::NamedFunction;

pub(super) const ASSUMPTION: &str = "A number of trips, and what is derived from it after its \
                                     loop, assumes that the tested values and the distance \
                                     between them do not wrap.";

const RULES: &str = "The transfer function of some code is a map. The map gives each variable \
                     that the code changes, as a formula of the values before the code. The sign \
                     ? means that there is no formula. The composition of two maps puts the \
                     formulas of the first map into the second. The meet of two maps keeps the \
                     formulas on which they agree. The closure of a loop uses its counter k: if \
                     each trip adds an invariant c to x, then x becomes x + c * k. A sum of such \
                     variables becomes a polynomial in k. At the exit of the loop, k is replaced \
                     by the number of trips.";

/// How many formulas the blocks have on entry.
pub(super) fn size(named: &NamedFunction<'_>, formulas: &NamedFormulas) -> usize {
    let inputs = named.analyzer.reachable_blocks().filter_map(|block| formulas.of(block).next());
    inputs.flat_map(|map| map.entries.iter()).filter(|&&(slot, _)| is_shown(named, slot)).count()
}

pub(super) fn section(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    formulas: &NamedFormulas,
) -> io::Result<()> {
    document.heading(Level::Section, "Symbolic analysis")?;
    if formulas.symbolic.gave_up {
        document.paragraph(
            "Symbolic analysis reached its limit on work, so some formulas are left out.",
        )?;
    }
    if named.request.summary {
        return document.paragraph(&format!(
            "On entry, the blocks have {}.",
            counted(size(named, formulas), "formula")
        ));
    }
    if let Some((steps, inputs)) = &formulas.symbolic.trace {
        working(document, named, formulas, steps, inputs)?;
    }
    let meanings = formulas.references(named).into_iter().filter_map(|atom| {
        let meaning = match atom {
            Atom::Start(_) => "its value on entering the function".into(),
            Atom::Entering(_, header) => {
                format!("its value when the loop at {} was last entered", named.names[header])
            }
            Atom::Definition(point) => format!("the value that {} last gave", named.cite(point)),
            Atom::Counter(header) => format!(
                "the number of trips that the loop at {} has finished since it was last entered",
                named.names[header]
            ),
            _ => return None,
        };
        Some(Row::of([Cell::name(formulas.name(named, atom)), Cell::Prose(meaning)]))
    });
    let mut meanings = meanings.peekable();
    if meanings.peek().is_some() {
        document.table(&["name", "stands for"], meanings)?;
    }
    let headers = Vec::from_iter(NamedFormulas::headers(named));
    if !headers.is_empty() {
        let rows = headers.iter().map(|&header| {
            let trips = formulas
                .symbolic
                .trips(header)
                .map_or("unknown", |trips| formulas.text(named, trips));
            Row::of([
                Cell::name(named.title(header)),
                Cell::name(formulas.counter(header)),
                Cell::Formula(trips.into()),
            ])
        });
        document.table(&["loop", "counter", "trips"], rows)?;
    }
    if headers.iter().any(|&header| formulas.symbolic.trips(header).is_some()) {
        document.paragraph(ASSUMPTION)?;
    }
    let rows = named.analyzer.reachable_blocks().flat_map(|block| {
        let sides: Vec<_> = formulas.of(block).map(|map| equations(named, formulas, map)).collect();
        stacked(vec![Cell::name(named.title(block))], sides)
    });
    document.table(&["block", "IN", "OUT"], rows)
}

fn equations(named: &NamedFunction<'_>, formulas: &NamedFormulas, map: &Map) -> Vec<String> {
    let entries = formulas.entries(named, map).into_iter();
    entries.map(|(name, formula)| [name, " = ", formula.unwrap_or("?")].concat()).collect()
}

/// Rows with `first` in the top one, and then a line of each column in each.
fn stacked<'a>(
    mut first: Vec<Cell<'a>>,
    columns: Vec<Vec<String>>,
) -> impl Iterator<Item = Row<'a>> {
    let height = columns.iter().map(Vec::len).max().unwrap_or(0).max(1);
    let mut columns: Vec<_> = columns.into_iter().map(Vec::into_iter).collect();
    (0..height).map(move |_| {
        let leading = first.iter_mut().map(|cell| std::mem::replace(cell, Cell::blank()));
        Row::of(leading.chain(
            columns.iter_mut().map(|lines| lines.next().map_or(Cell::blank(), Cell::Formula)),
        ))
    })
}

fn working(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    formulas: &NamedFormulas,
    steps: &[Step<Map>],
    inputs: &IndexVec<RegionId, Map>,
) -> io::Result<()> {
    let regions = named.regions_by_loops(Direction::Forward);
    document.paragraph(RULES)?;
    regions::splits(document, &regions)?;
    regions::hierarchy(document, &regions)?;
    document.heading(Level::Step, "Maps, bottom-up")?;
    let rows = steps.iter().flat_map(|step| {
        let is_loop = matches!(regions.hierarchy.region(step.region), Region::Loop(_));
        let name = match step.block {
            Some(leaf) => format!("f[{},OUT[{}]]", step.region, regions.header(leaf)),
            None => format!(
                "f[{},IN[{}]]{}",
                step.region,
                step.subregion,
                if is_loop { ", the closure" } else { "" }
            ),
        };
        let mut lines = equations(named, formulas, &step.function);
        lines.extend(step.function.is_total.then(|| "the rest = ?".into()));
        lines.extend(lines.is_empty().then(|| "I".into()));
        stacked(vec![Cell::name(name)], vec![lines])
    });
    document.table(&["function", "map"], rows)?;
    document.heading(Level::Step, "Values, top-down")?;
    let rows = regions.top_down().flat_map(|id| {
        stacked(
            vec![Cell::name(id), Cell::name(regions.header(id))],
            vec![equations(named, formulas, &inputs[id])],
        )
    });
    document.table(&["region", "header", "on entry"], rows)?;
    document.heading(Level::Step, "Result")
}
