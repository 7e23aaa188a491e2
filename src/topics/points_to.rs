//! Points-to sets, by Andersen's analysis of the whole program.

use std::io;

use indexmap::IndexSet;
use serde_json::Value;

use super::description::{Choice, Description, Flag, Picture, Section};
use super::size::NAME_BYTES;
use crate::analysis::memory::{Constraint, Holder, HolderId, Inclusion};
use crate::analysis::natural_order;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row};
use crate::index::Idx;
use crate::ir::{FunctionId, Program};
use crate::limits::POINTS_TO_STEPS;
use crate::picture::{Graph, Scene, Shape};
use crate::questions::notation::{fields, json_text};
use crate::questions::{
    About, AnswerKey, Asks, Form, FoundAnswer, Judgement, OwnTable, Questions, Subjects, Unreadable,
};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction, Pointers, ProgramAnalyses};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::PointsTo),
    name: "points-to",
    title: "Points-to sets",
    help: "Show what each pointer may point to, by Andersen's analysis of the whole program",
    meaning: Some(
        "The points-to set of a variable holds every object that the variable may point to in \
         some run.",
    ),
    honours: &[Flag::Explain, Flag::PerStatement, Flag::Convention],
    find: |named, whole| Ok(Box::new(Sets::new(named, &whole.analyses)?)),
    picture: Some(Picture::Own(|named, analyses, most| {
        Ok(vec![Sets::new(named, analyses)?.scene(named, most)])
    })),
    questions: Some(&QUESTIONS),
    ..Description::USUAL
};

const RULES: &str = "The set pts(p) holds the objects that p may point to at any time. An object \
                     is a variable, an array or an allocation. An allocation has the name of the \
                     definition that makes it, such as d4. The set of an array or an allocation \
                     holds what its cells may point to. Each statement gives constraints of the \
                     form A ⊇ B, which means that the set A includes the set B. The order of the \
                     statements is ignored. A call copies its arguments to the parameters, and \
                     copies the result back. Objects are added to the sets until every constraint \
                     holds.";

const UNDEFINED: &str = "The program calls a function that it does not define. The analysis assumes that \
    such a function stores and returns no pointers.";

const CONSTRAINTS: &[&str] = &["line", "statement", "constraint"];
const DISCOVERIES: &[&str] = &["set", "gains", "because of"];

/// The sets of one function.
struct Sets<'a> {
    program: &'a Program,
    pointers: &'a Pointers,
    function: FunctionId,
    /// Its variables and allocations, and the globals, that may point somewhere. In alphabetical order.
    shown: Vec<(String, HolderId)>,
}

impl<'a> Sets<'a> {
    fn new(
        named: &NamedFunction<'_>,
        analyses: &'a ProgramAnalyses<'_>,
    ) -> Result<Self, Diagnostic> {
        let pointers = analyses.pointers(named.request).ok_or_else(|| {
            Diagnostic::error(format!(
                "points-to analysis would exceed its limit of {POINTS_TO_STEPS} steps"
            ))
        })?;
        let (solution, function) = (&pointers.solution, analyses.id(named.function));
        let mut sets = Self { program: analyses.program, pointers, function, shown: Vec::new() };
        let globals = named
            .function
            .globals
            .indices()
            .filter_map(|global| solution.find(Holder::Global(global)));
        let is_shown = |&id: &HolderId| match solution.holder(id) {
            Holder::Local(_, variable) if named.function.temporary(variable).is_some() => false,
            _ => !solution.targets(id).is_empty(),
        };
        sets.shown =
            sets.sorted(pointers.locals[function].iter().copied().chain(globals).filter(is_shown));
        Ok(sets)
    }

    fn name(&self, id: HolderId) -> String {
        self.pointers.name(self.program, self.function, id)
    }

    /// Variables come before allocations.
    fn sorted(&self, holders: impl Iterator<Item = HolderId>) -> Vec<(String, HolderId)> {
        let mut all = Vec::from_iter(holders.map(|id| (self.name(id), id)));
        let is_allocation =
            |id| matches!(self.pointers.solution.holder(id), Holder::Allocation(..));
        all.sort_by(|(a, first), (b, second)| {
            (is_allocation(*first), natural_order(a))
                .cmp(&(is_allocation(*second), natural_order(b)))
        });
        all
    }

    fn targets(&self, id: HolderId) -> Vec<String> {
        let objects = self.sorted(self.pointers.solution.targets(id).iter().copied());
        objects.into_iter().map(|(name, _)| name).collect()
    }

    fn constraint_text(&self, &Constraint { inclusion, left, right, .. }: &Constraint) -> String {
        let set = |id| match self.pointers.solution.holder(id) {
            Holder::AddressOf(array) => format!("{{{}}}", self.name(array)),
            _ => format!("pts({})", self.name(id)),
        };
        match inclusion {
            Inclusion::Address => format!("{} ⊇ {{{}}}", set(left), self.name(right)),
            Inclusion::Copy => format!("{} ⊇ {}", set(left), set(right)),
            Inclusion::Load => format!("{} ⊇ pts(o), for each o in {}", set(left), set(right)),
            Inclusion::Store => format!("pts(o) ⊇ {}, for each o in {}", set(right), set(left)),
        }
    }

    fn working(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        let solution = &self.pointers.solution;
        document.paragraph(RULES)?;
        document.heading(Level::Step, "Step 1: the constraints on values that may be pointers")?;
        let own =
            self.pointers.constraints[self.function].iter().map(|&id| &solution.constraints()[id]);
        let has_pointers = |constraint: &&Constraint| {
            [constraint.left, constraint.right]
                .iter()
                .any(|&side| !solution.targets(side).is_empty())
        };
        let rows = own.filter(has_pointers).map(|constraint| {
            let (point, text) = (constraint.site.1, Cell::Prose(self.constraint_text(constraint)));
            Row::of([Cell::name(named.line(point)), Cell::Code(named.tagged(point)), text])
                .about(Focus::Block(point.block))
        });
        document.table_or(
            "No statement of this function makes or copies a pointer.",
            CONSTRAINTS,
            rows,
        )?;

        document.heading(Level::Step, "Step 2: add objects until the constraints hold")?;
        let facts = self
            .shown
            .iter()
            .flat_map(|&(_, id)| solution.targets(id).iter().map(move |&object| (id, object)));
        let mut facts =
            Vec::from_iter(facts.map(|(id, object)| (solution.discovery(id, object), id, object)));
        facts.sort_unstable();
        let rows = facts.into_iter().map(|((_, cause), id, object)| {
            let constraint = &solution.constraints()[cause];
            let (owner, point) = constraint.site;
            let line = self.program.functions[owner.index()][point].span.line;
            let reason = Cell::Prose(format!("line {line}: {}", self.constraint_text(constraint)));
            Row::of([
                Cell::name(format!("pts({})", self.name(id))),
                Cell::name(self.name(object)),
                reason,
            ])
        });
        document.table_or("No object is added to any set.", DISCOVERIES, rows)?;
        document.heading(Level::Step, "Result")
    }

    /// The points-to graph, with an arrow from each pointer to each of its objects.
    fn scene(&self, named: &NamedFunction<'_>, most_nodes: usize) -> Scene {
        let (mut drawn, mut graph) = (IndexSet::new(), Graph::default());
        for &(_, id) in &self.shown {
            let from = drawn.insert_full(id).0;
            let objects = self.pointers.solution.targets(id).iter();
            graph.edges.extend(objects.map(|&object| (from, drawn.insert_full(object).0)));
        }
        graph.shapes.extend(drawn.into_iter().map(|id| Shape::titled(&self.name(id), [])));
        graph.scene(&named.function.name, "Points-to graph", most_nodes)
    }
}

impl Section for Sets<'_> {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        if named.request.shows(Dump::Explanation) {
            self.working(named, document)?;
        }
        if self.pointers.calls_undefined {
            document.paragraph(UNDEFINED)?;
        }
        let rows = self.shown.iter().map(|(name, id)| {
            Row::of([
                Cell::name(name),
                Cell::Prose(format!("{{{}}}", self.targets(*id).join(", "))),
            ])
        });
        document.table_or(
            "No variable of this function points to an object.",
            &["pointer", "points to"],
            rows,
        )
    }

    fn json(&self, _: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        writer.map("points_to", self.shown.iter().map(|(name, id)| (name, self.targets(*id))))
    }

    fn size(&self, _: &NamedFunction<'_>) -> u64 {
        let objects: usize =
            self.shown.iter().map(|&(_, id)| self.pointers.solution.targets(id).len()).sum();
        objects as u64 * 2 * NAME_BYTES
    }
}

const TARGETS: Form =
    Form { name: "pts", spellings: &["pts", "pt", "pointsto"], asks: Asks::Subject };

const QUESTIONS: Questions = Questions {
    key: "points_to",
    title: "Points-to sets",
    other_titles: &["points-to", "points-to analysis", "pointer analysis"],
    instruction: "the objects that each variable may point to, by Andersen's analysis. An \
                  allocation is named by its definition, and the variable x of another function f \
                  is f.x",
    forms: &[TARGETS],
    own_tables: &[OwnTable::working(CONSTRAINTS), OwnTable::working(DISCOVERIES)],
    from_json,
    answer_key: |named, analyses| Some(Box::new(Key::new(named, Sets::new(named, analyses).ok()?))),
    ..Questions::USUAL
};

fn from_json(key: &str, sets: &Value) -> Option<Vec<FoundAnswer>> {
    let answer =
        |(pointer, objects): (&String, &Value)| (&TARGETS, pointer.clone(), json_text(objects));
    (key == "points_to").then(|| fields(sets).map(answer).collect())
}

struct Key<'a> {
    sets: Sets<'a>,
    /// The pointers that are shown, in their order, and then the names whose sets are empty.
    subjects: Subjects,
}

impl<'a> Key<'a> {
    fn new(named: &NamedFunction<'_>, sets: Sets<'a>) -> Self {
        let mut subjects = Subjects::from_iter(sets.shown.iter().map(|(name, _)| name));
        let variables = named
            .function
            .shown_variables()
            .map(|variable| named.function.variables[variable].into());
        for name in
            variables.chain(sets.pointers.locals[sets.function].iter().map(|&id| sets.name(id)))
        {
            subjects.intern(&name);
        }
        Self { sets, subjects }
    }
}

impl AnswerKey for Key<'_> {
    fn required(&self, _: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        self.subjects.questions(&TARGETS).into_iter().take(self.sets.shown.len()).collect()
    }

    fn subjects(&self) -> Option<&Subjects> {
        Some(&self.subjects)
    }

    fn judge(
        &self,
        _: &NamedFunction<'_>,
        _: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let pointer = self.sets.shown.get(about.subject()?.index());
        let truth = pointer.map_or(Vec::new(), |&(_, id)| self.sets.targets(id));
        let advice = "The order of the statements does not matter, so apply them all again until no set grows.";
        Subjects::from_iter(&truth).judge_set(truth, &value.replace('&', ""), advice)
    }
}
