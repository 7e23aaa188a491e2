//! HTML for the interactive report. A row with a focus is a step, and a fact can be clicked.

use std::io;

use maud::{Markup, html};

use crate::document::{Cell, Document, Focus, Level, Quantity, Row, visible};
use crate::index::Idx;

/// How much of a large result is shown: rows of a table, and members of a set.
const MOST_ROWS: usize = 600;
const FEWEST_ROWS: usize = 10;
const MOST_MEMBERS: usize = 80;

pub(crate) struct Html {
    pub text: String,
    /// In bytes. Past it, each table has only its first few rows.
    budget: usize,
}

impl Html {
    pub fn new(budget: usize) -> Self {
        Self { text: String::new(), budget }
    }

    fn add(&mut self, markup: Markup) -> io::Result<()> {
        self.text.push_str(&markup.0);
        self.text.push('\n');
        Ok(())
    }
}

impl Document for Html {
    fn heading(&mut self, level: Level, text: &str) -> io::Result<()> {
        let text = visible(text);
        match level {
            // The page names the function itself.
            Level::Function => Ok(()),
            Level::Section => self.add(html! { h2 { (text) } }),
            Level::Step => self.add(html! { h3 { (text) } }),
        }
    }

    fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.add(html! { p { (prose(text)) } })
    }

    fn rows(
        &mut self,
        columns: &[&str],
        rows: &mut dyn Iterator<Item = Row<'_>>,
    ) -> io::Result<()> {
        let mut shown = Vec::new();
        // Half is kept for the tables to come, since the result is the last of them.
        let mut budget = self.budget.saturating_sub(self.text.len()) / 2;
        while (shown.len() < FEWEST_ROWS || budget > 0 && shown.len() < MOST_ROWS)
            && let Some(next) = rows.next()
        {
            let markup = row(&next);
            budget = budget.saturating_sub(markup.0.len());
            shown.push(markup);
        }
        self.add(html! {
            table {
                thead { tr { @for title in columns { th { (title) } } } }
                tbody { @for row in &shown { (row) } }
            }
            @if rows.next().is_some() { (left_out("rows", shown.len())) }
        })
    }
}

/// Text in which whatever stands between backticks is code. A backtick with no partner stays.
pub(crate) fn prose(text: &str) -> Markup {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    let parts = text.split(|character| is_paired && character == '`');
    html! {
        @for (position, part) in parts.enumerate() {
            @if position % 2 == 1 { code { (visible(part)) } } @else { (visible(part)) }
        }
    }
}

/// Says what a large result is shown without.
pub(crate) fn left_out(what: &str, shown: usize) -> Markup {
    html! { p.omitted { "Left out: the " (what) " after the first " (shown) "." } }
}

fn row(row: &Row<'_>) -> Markup {
    let (figure, region, node) = match row.focus {
        None => (None, None, None),
        Some(Focus::Block(node)) => (Some("plain".into()), None, Some(node)),
        Some(Focus::Dominated(node)) => (Some("dominators".into()), None, Some(node)),
        Some(Focus::OwnPicture(position, node)) => {
            (Some(format!("own-{position}")), None, Some(node))
        }
        Some(Focus::Within(region, node)) => (Some("regions".into()), Some(region), Some(node)),
        Some(Focus::Reduced(steps, region, node)) => {
            (Some(format!("reduced-{steps}")), Some(region), Some(node))
        }
        Some(Focus::Split(count)) => (Some(format!("split-{count}")), None, None),
    };
    // A formula takes the place of the blank cells after it.
    let filled =
        row.cells.iter().rposition(|cell| !matches!(cell, Cell::Name(text) if text.is_empty()));
    let (cells, wide) = match filled.map(|last| (last, &row.cells[last])) {
        Some((last, Cell::Formula(text))) => {
            (&row.cells[..last], Some((text, row.cells.len() - last)))
        }
        _ => (&row.cells[..], None),
    };
    html! {
        tr data-step=[figure] data-region=[region.map(Idx::index)] data-node=[node.map(Idx::index)]
            data-gives=[keys(&row.gives)] data-reads=[keys(&row.reads)] {
            @for it in cells { (cell(it)) }
            @if let Some((text, span)) = wide { td.formula colspan=(span) { (visible(text)) } }
        }
    }
}

fn keys(quantities: &[Quantity]) -> Option<String> {
    let key = |quantity: &Quantity| match *quantity {
        Quantity::Transfer(node) => format!("f{}", node.index()),
        Quantity::ToEntry(region, subregion) => format!("{region}in{subregion}"),
        Quantity::ToExit(region, leaf) => format!("{region}out{leaf}"),
        Quantity::Input(region) => region.to_string(),
        Quantity::Arriving(node) => format!("in{}", node.index()),
        Quantity::Leaving(node) => format!("out{}", node.index()),
    };
    (!quantities.is_empty()).then(|| Vec::from_iter(quantities.iter().map(key)).join(" "))
}

fn cell(cell: &Cell<'_>) -> Markup {
    let fact = |name| html! { button.fact { (visible(name)) } };
    match cell {
        Cell::Name(text) => html! { td.name { (visible(text)) } },
        Cell::Prose(text) => html! { td { (prose(text)) } },
        Cell::Code(text) => html! { td.code { (visible(text)) } },
        Cell::Formula(text) => html! { td.formula { (visible(text)) } },
        Cell::Fact(name) => html! { td { (fact(name)) } },
        Cell::Set(names) => html! { td.set {
            @if names.is_empty() { "∅" }
            @for name in names.iter().take(MOST_MEMBERS) { (fact(name)) " " }
            @if names.len() > MOST_MEMBERS {
                span.omitted { (names.len() - MOST_MEMBERS) " more left out" }
            }
        } },
    }
}
