//! The induction variables of each loop, and the candidates that are none.

use std::io;

use crate::analysis::induction::{Induction, Inductions, Rejection};
use crate::analysis::{Constants, Kinds, Linear, Origin};
use crate::ir::Point;
use crate::report::document::{Cell, Document, Level, Row, listed};
use crate::report::subject::Subject;

/// Visits each loop's, in the order of their headers.
pub(in crate::report) fn each_loop(
    subject: &Subject<'_>,
    kinds: &Kinds,
    visit: impl FnMut(Induction) -> io::Result<()>,
) -> io::Result<()> {
    let (loops, constants) = (subject.analyzer.loops(), Constants::new(&subject.analyzer));
    let inductions = Inductions::new(&constants, kinds);
    let ids = subject.function.blocks.indices().filter_map(|block| loops.headed_by(block));
    ids.map(|id| inductions.of(id)).try_for_each(visit)
}

pub(in crate::report) fn reason(subject: &Subject<'_>, rejection: Rejection) -> String {
    let name = |variable| &subject.function.variables[variable];
    match rejection {
        Rejection::AssignedElsewhere(other) => {
            format!("the loop also assigns it on line {}", subject.line(other))
        }
        Rejection::AddressTaken => "its address is taken".into(),
        Rejection::MayBeFloat => "it may be a float".into(),
        Rejection::NotLinear => "division is not linear over the integers".into(),
        Rejection::UpdateBetween { through, update } => {
            format!(
                "condition 1 fails: {} comes between the assignment to {} and this one",
                subject.cite(update),
                name(through)
            )
        }
        Rejection::OutsideDefinition { through, origin: Origin::Definition(point) } => {
            format!(
                "condition 2 fails: a definition of {} from outside the loop reaches it, {}",
                name(through),
                subject.cite(point)
            )
        }
        Rejection::OutsideDefinition { through, origin: Origin::Entry } => {
            format!(
                "condition 2 fails: the value that {} has outside the loop reaches it from \
                 the entry",
                name(through)
            )
        }
    }
}

pub(super) fn section(
    document: &mut dyn Document,
    subject: &Subject<'_>,
    kinds: &Kinds,
) -> io::Result<()> {
    document.heading(Level::Section, "Induction variables")?;
    let name = |variable| &subject.function.variables[variable];
    let triple = |Linear { variable, c, d }| Cell::name(format!("({}, {c}, {d})", name(variable)));
    let lines = |points: &[Point]| Cell::Prose(listed(points.iter().map(|&it| subject.line(it))));
    if subject.analyzer.loops().len() == 0 {
        return document.paragraph("There are no loops.");
    }
    each_loop(subject, kinds, |found| {
        document.heading(
            Level::Step,
            &format!("Loop at {}", subject.title(subject.analyzer.loops().header(found.id))),
        )?;
        let basic = found.basic.iter().map(|(&it, updates)| {
            let steps = listed(updates.iter().map(|update| format!("{:+}", update.step)));
            Row::of([
                Cell::name(name(it)),
                Cell::Prose(format!("basic, by {steps}")),
                triple(Linear::of(it)),
                lines(&updates.iter().map(|it| it.point).collect::<Vec<_>>()),
            ])
        });
        let derived = found.derived.iter().map(|(&it, &(point, linear))| {
            Row::of([Cell::name(name(it)), Cell::name("derived"), triple(linear), lines(&[point])])
        });
        document.table(&["variable", "kind", "triple", "lines"], basic.chain(derived))?;
        if !found.rejected.is_empty() {
            let rows = found.rejected.iter().map(|&(at, why)| {
                Row::of([
                    Cell::Code(subject.statement(at)),
                    lines(&[at]),
                    Cell::Prose(reason(subject, why)),
                ])
            });
            document.table(&["rejected", "line", "why"], rows)?;
        }
        Ok(())
    })
}
