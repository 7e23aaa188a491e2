//! Questions about interference. Any colouring that is as good as the tool's is right.

use indexmap::{IndexMap, IndexSet};
use serde_json::Value;

use super::working::{EDGES, POPS, PUSHES};
use super::{ASSIGNMENT, Registers, SPILLED};
use crate::analysis::interference::Vertex;
use crate::index::{Idx, IndexVec};
use crate::questions::notation::{elements, fields, json_text, members, number, pair, words};
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, FoundAnswer, Judgement, OwnTable, Questions,
    Subjects, Unreadable, Verdict,
};
use crate::syntax::clipped;
use crate::view::NamedFunction;

const NEIGHBOURS: Form = Form {
    name: "interferes with",
    spellings: &["interfereswith", "interferes", "neighbours", "neighbors"],
    asks: Asks::Subject,
};
const COUNT: Form =
    Form { name: "registers needed", spellings: &["registersneeded"], asks: Asks::Function };
const COLOURING: Form =
    Form { name: "colouring", spellings: &["colouring", "coloring"], asks: Asks::Function };

pub(super) const QUESTIONS: Questions = Questions {
    key: "interference",
    title: "Interference",
    other_titles: &["interference graph", "register allocation"],
    instruction: "the variables that each variable interferes with, the fewest registers that are \
                  enough, and a colouring, as {a=0, b=1}. Leave a spilled variable out of the \
                  colouring",
    forms: &[NEIGHBOURS, COUNT, COLOURING],
    other_columns: &["copied to or from"],
    own_tables: &[
        OwnTable::working(EDGES),
        OwnTable::working(PUSHES),
        OwnTable::working(POPS),
        OwnTable { titles: ASSIGNMENT, answers: Some(from_table) },
    ],
    from_json,
    answer_key: |named, _| {
        let registers = Registers::new(named).ok()?;
        Some(Box::new(Key { subjects: registers.names.iter().collect(), registers }))
    },
    ..Questions::USUAL
};

fn from_table(rows: &[Vec<String>]) -> Vec<FoundAnswer> {
    let pairs = rows.iter().flat_map(|row| {
        words(&row[1]).unwrap_or_default().into_iter().map(|name| format!("{name}={}", row[0]))
    });
    vec![(&COLOURING, COLOURING.name.into(), format!("{{{}}}", Vec::from_iter(pairs).join(", ")))]
}

fn from_json(key: &str, graph: &Value) -> Option<Vec<FoundAnswer>> {
    if key != "interference" {
        return None;
    }
    let names = fields(&graph["colours"])
        .map(|(name, _)| name.clone())
        .chain(elements(&graph[SPILLED]).map(json_text));
    let mut neighbours = IndexMap::<_, Vec<_>>::from_iter(names.map(|name| (name, Vec::new())));
    for edge in elements(&graph["edges"]) {
        neighbours.entry(json_text(&edge[0])).or_default().push(edge[1].clone());
        neighbours.entry(json_text(&edge[1])).or_default().push(edge[0].clone());
    }
    let sets =
        neighbours.into_iter().map(|(name, others)| (&NEIGHBOURS, name, json_text(&others.into())));
    let whole = [(&COUNT, "registers"), (&COLOURING, "colours")];
    Some(
        sets.chain(whole.map(|(form, key)| (form, form.name.into(), json_text(&graph[key]))))
            .collect(),
    )
}

/// Each subject has the position of its vertex.
struct Key<'f> {
    registers: Registers<'f>,
    subjects: Subjects,
}

impl AnswerKey for Key<'_> {
    fn required(&self, _: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        let count = self.registers.fewest.is_exact.then_some(&COUNT);
        let colouring = (!self.registers.names.is_empty()).then_some(&COLOURING);
        let whole = count.into_iter().chain(colouring).map(|form| (form, About::Function));
        self.subjects.questions(&NEIGHBOURS).into_iter().chain(whole).collect()
    }

    fn subjects(&self) -> Option<&Subjects> {
        Some(&self.subjects)
    }

    fn judge(
        &self,
        named: &NamedFunction<'_>,
        form: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let Registers { graph, fewest, .. } = &self.registers;
        if *form == COLOURING {
            return self.judge_colouring(named.request.registers.unwrap_or(fewest.count), value);
        } else if *form == COUNT {
            let count = number(value)?;
            if !fewest.is_exact && (fewest.clique.len()..fewest.count).contains(&count) {
                return Err("The tool does not know whether so few registers are enough.".into());
            }
            let advice = "Variables that all interfere with each other need a register each.";
            return Ok(Judgement::of_value(fewest.count.to_string(), count.to_string(), advice));
        }
        let truth =
            self.registers.names_of(&graph.neighbours[Vertex::new(about.subject()?.index())]);
        let advice = "Two variables interfere if one is defined while the other is live, or both are live at ENTRY.";
        self.subjects.judge_set(truth.into_iter().map(String::from).collect(), value, advice)
    }
}

impl Key<'_> {
    /// A register may have any name.
    fn judge_colouring(&self, allowed: usize, value: &str) -> Result<Judgement, Unreadable> {
        let Registers { names, graph, .. } = &self.registers;
        let mut given = IndexVec::<Vertex, _>::filled(None, names.len());
        for member in members(value)? {
            let (name, register) =
                pair(member).ok_or("Write each variable with its register, as a=0.")?;
            let subject = self
                .subjects
                .find(name)
                .ok_or_else(|| format!("`{}` is not a variable of the graph.", clipped(name)))?;
            given[Vertex::new(subject.index())] =
                Some(register).filter(|register| !register.starts_with("spill"));
        }
        let used = IndexSet::<_>::from_iter(given.iter().flatten()).len();
        let spilled = given.iter().filter(|register| register.is_none()).count();
        let most_spilled = self.registers.spilled().len();
        let fault = match graph.edges().find(|&(a, b)| given[a].is_some() && given[a] == given[b]) {
            Some((a, b)) => Some(format!(
                "{} and {} interfere, but share a register.",
                clipped(names[a]),
                clipped(names[b])
            )),
            None if used > allowed => Some(format!(
                "This colouring uses {used} registers, but it may use only {allowed}."
            )),
            None if spilled > most_spilled => Some(format!(
                "This colouring spills {spilled} of the variables, but it is enough to spill \
                 {most_spilled}."
            )),
            None => None,
        };
        let own = self.registers.colouring().enumerate();
        let expected = own
            .filter_map(|(vertex, &colour)| Some(format!("{}={}", names[vertex], colour?.index())));
        Ok(Judgement {
            verdict: if fault.is_some() { Verdict::Wrong } else { Verdict::Right },
            comparison: Comparison { expected: expected.collect(), ..Comparison::default() },
            reasons: fault.into_iter().collect(),
            advice: "Variables that interfere need different registers. Use and spill as few as you can.".into(),
        })
    }
}
