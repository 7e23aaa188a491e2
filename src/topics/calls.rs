//! The call graph, and the mod/ref summary of each function.

use std::io;

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::description::{Choice, Description, Flag, Found, Picture, Section};
use super::whole_program::WholeProgram;
use crate::analysis::calls::{CallGraph, ModRef};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Level, Row, listed};
use crate::ir::{FunctionId, Program};
use crate::picture::{Arrow, Course, Role, Scene, Shape, short};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Calls),
    name: "calls",
    title: "Calls",
    help: "Show the call graph and the summary of each function; --emit svg, tikz or dot draws \
           the graph",
    meaning: Some(
        "The summary of a function says what a call of it can do: which functions it calls, and \
         which global variables it reads and writes.",
    ),
    json_follows: Some(Dump::Constants),
    picture: Some(Picture::OfProgram(scene)),
    honours: &[Flag::Explain, Flag::Interprocedural],
    find,
    ..Description::USUAL
};

struct Summary<'p> {
    graph: &'p CallGraph<'p>,
    id: FunctionId,
    mod_ref: &'p ModRef,
}

fn find<'a>(named: &NamedFunction<'a>, whole: &'a WholeProgram<'a>) -> Found<'a> {
    let id = whole.analyses.id(named.function);
    Ok(Box::new(Summary { graph: whole.call_graph(), id, mod_ref: &whole.mod_refs()[id] }))
}

impl<'p> Summary<'p> {
    fn callees(&self) -> Vec<&'p str> {
        self.graph.callees[self.id]
            .iter()
            .map(|&callee| self.graph.function(callee).name.as_str())
            .collect()
    }

    /// The globals that the function reads, may write and must write, each set after its key in JSON.
    fn globals(&self) -> [(&'static str, Vec<&'p str>); 3] {
        let ModRef { reads, may_write, must_write, .. } = self.mod_ref;
        let names = |set: &BitVec| {
            set.iter_ones().map(|at| self.graph.program.globals()[at].name.as_str()).collect()
        };
        [
            ("reads", names(reads)),
            ("may_write", names(may_write)),
            ("must_write", names(must_write)),
        ]
    }

    /// The other properties of the function, each after its key in JSON.
    fn traits(&self) -> [(&'static str, bool); 8] {
        let mod_ref = self.mod_ref;
        [
            ("recursive", self.graph.cycles[self.id].is_some()),
            ("pure", mod_ref.is_pure()),
            ("returns", self.graph.returns[self.id]),
            ("reads_memory", mod_ref.reads_memory),
            ("writes_memory", mod_ref.writes_memory),
            ("prints", mod_ref.prints),
            ("reads_input", mod_ref.reads_input),
            ("may_fail", mod_ref.may_fail),
        ]
    }
}

impl Section for Summary<'_> {
    fn document(&self, _: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, "Calls")?;
        let sets = [("callees", self.callees())].into_iter().chain(self.globals());
        let rows =
            sets.map(|(key, names)| Row::of([Cell::name(key.replace('_', " ")), Cell::Set(names)]));
        let mut traits = Vec::from_iter(
            self.traits()
                .into_iter()
                .filter(|&(key, holds)| holds && key != "returns")
                .map(|(key, _)| key.replace('_', " ")),
        );
        traits.extend((!self.graph.returns[self.id]).then(|| "never returns".into()));
        let cycle = self.graph.cycles[self.id]
            .map(|number| Row::of([Cell::name("on cycle"), Cell::name(number)]));
        let traits = (!traits.is_empty())
            .then(|| Row::of([Cell::name("also"), Cell::Prose(listed(traits))]));
        document.table(&["summary", ""], rows.chain(cycle).chain(traits))
    }

    fn json(&self, _: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let sets = [("callees", self.callees())].into_iter().chain(self.globals());
        let sets = sets.map(|(key, names)| (key, json!(names)));
        let traits = self.traits().map(|(key, holds)| (key, json!(holds)));
        writer
            .map("calls", sets.chain(traits).chain([("cycle", json!(self.graph.cycles[self.id]))]))
    }
}

/// Callers come first. An arrow that closes a cycle leads up the page.
fn scene(program: &Program, most_functions: usize) -> Scene {
    let graph = &CallGraph::new(program);
    let mod_refs = ModRef::of_all(graph, false);
    let mut scene = Scene::titled("Calls".into());
    let mut shape_of = FxHashMap::default();
    let mut edges = 0;
    for &id in graph.bottom_up.iter().rev().take(most_functions) {
        edges += graph.callers[id].len();
        if edges > most_functions.saturating_mul(3) / 2 {
            break;
        }
        let sets = Summary { graph, id, mod_ref: &mod_refs[id] }
            .globals()
            .into_iter()
            .filter(|(_, names)| !names.is_empty());
        let sets =
            sets.map(|(key, names)| short(&format!("{} {}", key.replace('_', " "), listed(names))));
        let pure = mod_refs[id].is_pure().then(|| "pure".to_string());
        let shape = Shape {
            role: Role::Block,
            title: short(&graph.function(id).name),
            statements: sets.chain(pure).collect(),
            ..Shape::default()
        };
        shape_of.insert(id, scene.shapes.push(shape));
    }
    scene.note_left_out(shape_of.len(), graph.bottom_up.len(), "function");
    for (caller, callee) in graph.callees.pairs() {
        let course = if graph.ranks[callee] < graph.ranks[caller] {
            Course::Forward
        } else {
            Course::Recursive
        };
        let ends = shape_of.get(&caller).zip(shape_of.get(&callee));
        scene.arrows.extend(ends.map(|(&from, &to)| Arrow::new(from, to, course)));
    }
    scene
}
