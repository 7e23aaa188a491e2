//! How the interference graph is built and coloured.

use std::io;

use super::Registers;
use crate::analysis::Set;
use crate::analysis::interference::{Allocation, Removal, each_definition, spill_costs};
use crate::document::{Cell, Document, Focus, Level, Row};
use crate::index::Idx;
use crate::ir::Variable;
use crate::view::NamedFunction;

const BUILD: &str = "The graph has a node for each variable, and an edge between two variables \
                     that interfere. The variable that a statement assigns interferes with each \
                     other variable that is live after the statement. The source of a copy is the \
                     exception, because both sides hold the same value. The variables that are \
                     live at ENTRY interfere with each other. Arrays and variables in memory need \
                     no register.";

const SIMPLIFY: &str = "A variable that has fewer neighbours than there are registers can always \
                        get a register. Take the first such variable out of the graph, and push \
                        it on a stack. If there is no such variable, divide each variable's spill \
                        cost by its number of neighbours, and push the variable with the least \
                        result. The spill cost counts the uses and the definitions. Each loop \
                        around one of them makes it count ten times as much.";

const SELECT: &str = "Pop each variable, and give it the lowest register that no neighbour has. A \
    variable for which no register is free is spilled: it is kept in memory.";

const SEARCH: &str = "A colouring gives each variable a register that none of its neighbours has. The \
    result has the fewest registers that a search could find.";

pub(super) const EDGES: &[&str] = &["block", "definition", "its edges lead to"];
pub(super) const PUSHES: &[&str] = &["pushed", "neighbours left", "why"];
pub(super) const POPS: &[&str] = &["popped", "gets"];

impl Registers<'_> {
    pub(super) fn working(
        &self,
        named: &NamedFunction<'_>,
        document: &mut dyn Document,
    ) -> io::Result<()> {
        document.heading(Level::Step, "Step 1: build the graph")?;
        document.paragraph(BUILD)?;
        self.edges(named, document)?;
        match self.allocation.as_ref().zip(named.request.registers) {
            Some((allocation, registers)) => self.steps(named, allocation, registers, document)?,
            None => {
                document.heading(Level::Step, "Step 2: colour the graph")?;
                document.paragraph(SEARCH)?;
            }
        }
        document.heading(Level::Step, "Result")
    }

    fn edges(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        let (analyzer, live) = (&named.analyzer, named.analyzer.live());
        let set = |variables: &mut dyn Iterator<Item = Variable>| {
            let mut vertices =
                Vec::from_iter(variables.filter_map(|variable| self.graph.vertices[variable]));
            vertices.sort_unstable();
            Cell::Set(self.names_of(&vertices))
        };
        let at_entry = analyzer.graph().entry().map(|first| {
            Row::of([
                Cell::name("ENTRY"),
                Cell::name("what is live"),
                set(&mut live.members(Set::In, first)),
            ])
        });
        let rows = analyzer.reachable_blocks().flat_map(|block| {
            let mut rows = Vec::new();
            each_definition(analyzer, &live, block, |point, target, others| {
                if self.graph.vertices[target].is_some() {
                    let cells = [
                        Cell::name(&named.names[block]),
                        Cell::Code(named.statement(point)),
                        set(others),
                    ];
                    rows.push(Row::of(cells).about(Focus::OwnPicture(0, block)));
                }
                Some(())
            });
            rows.into_iter().rev()
        });
        document.table_or("The graph has no edges.", EDGES, at_entry.into_iter().chain(rows))
    }

    fn steps(
        &self,
        named: &NamedFunction<'_>,
        allocation: &Allocation,
        registers: usize,
        document: &mut dyn Document,
    ) -> io::Result<()> {
        let costs = spill_costs(&named.analyzer, &self.graph);
        document.heading(Level::Step, "Step 2: simplify")?;
        document.paragraph(SIMPLIFY)?;
        let rows = allocation.stack.iter().map(|&Removal { vertex, degree }| {
            let reason = match degree < registers {
                true => format!("This variable has fewer than {registers} neighbours."),
                false => format!(
                    "This variable is the cheapest to spill, with the cost {}.",
                    costs[vertex]
                ),
            };
            Row::of([Cell::name(self.names[vertex]), Cell::name(degree), Cell::Prose(reason)])
        });
        document.table(PUSHES, rows)?;
        document.heading(Level::Step, "Step 3: select")?;
        document.paragraph(SELECT)?;
        let rows = allocation.stack.iter().rev().map(|&Removal { vertex, .. }| {
            let colour = allocation.colouring[vertex];
            let place = colour
                .map_or("no register".into(), |colour| format!("register {}", colour.index()));
            Row::of([Cell::name(self.names[vertex]), Cell::name(place)])
        });
        document.table(POPS, rows)
    }
}
