//! The induction variables of each loop, and the candidates that are none.

mod questions;

use std::io;

use serde_json::{Value, json};

use super::description::{Choice, Description, Flag, Section};
use crate::analysis::formulas::{MOST_DEGREE, MOST_SIZE};
use crate::analysis::induction::{Derived, Induction, Inductions, Rejection, Triple};
use crate::analysis::{Chains, Constants, Origin, TypeSet, Types};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Level, Row, listed};
use crate::ir::{Point, Variable};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Induction),
    name: "induction",
    title: "Induction variables",
    help: "Show the induction variables of each loop, with their triples",
    meaning: Some(
        "An induction variable changes by a fixed amount on each trip round a loop. The triple \
         (i, c, d) says that a variable has the value c × i + d.",
    ),

    honours: &[Flag::Explain, Flag::PerStatement, Flag::Convention],
    find: |named, whole| {
        Ok(Box::new(InductionVariables::new(named, whole.analyses.types(named.function))?))
    },
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

const RULES: &str = "A variable i is a basic induction variable if every assignment to i in the \
                     loop adds or subtracts a constant. Its triple is (i, 1, 0). A variable k is \
                     a derived induction variable if the loop assigns k only once, as a linear \
                     function of an induction variable j. If j is itself derived from i, two \
                     conditions must hold. Condition 1 is that no assignment to i lies between \
                     the assignments to j and k. Condition 2 is that no definition of j from \
                     outside the loop reaches the assignment to k.";

const FINDINGS: &[&str] = &["assignment", "finding"];
const REJECTIONS: &[&str] = &["rejected", "line", "why"];

struct InductionVariables {
    /// In the order of their headers.
    loops: Vec<Induction>,
    /// To name the definition that breaks the second condition, if any does.
    chains: Option<Chains>,
}

impl InductionVariables {
    fn new(named: &NamedFunction<'_>, types: &Types) -> Result<Self, Diagnostic> {
        let constants = Constants::complete(&named.analyzer)?;
        let inductions = Inductions::new(&constants, types);
        let blocks = named.function.blocks.indices();
        let ids = blocks.filter_map(|block| named.analyzer.loops().headed_by(block));
        let mut loops = Vec::from_iter(ids.map(|id| inductions.of(id)));
        for found in &mut loops {
            // An address has a triple too, but the book's induction variables are integers.
            found.derived.retain(|&variable, derived| {
                let is_integer =
                    !derived.has_invariants || types.variables[variable] == TypeSet::INT;
                is_integer && named.function.temporary(variable).is_none()
            });
            found.rejected.retain(|&(point, _)| named.definition(point).is_some());
            found.derived.sort_by_key(|_, derived| derived.has_invariants);
        }
        let mut rejections = loops.iter().flat_map(|found| &found.rejected);
        let needs_chains =
            rejections.any(|(_, why)| matches!(why, Rejection::OutsideDefinition { .. }));
        Ok(Self { chains: needs_chains.then(|| Chains::new(&named.analyzer)), loops })
    }

    fn reason(
        &self,
        named: &NamedFunction<'_>,
        found: &Induction,
        (point, rejection): (Point, Rejection),
    ) -> String {
        let name = |variable| &named.function.variables[variable];
        match rejection {
            Rejection::AssignedElsewhere(other) => {
                format!("the loop also assigns it on line {}", named.line(other))
            }
            Rejection::AddressTaken => "its address is taken".into(),
            Rejection::MayBeFloat => "it may be a float".into(),
            Rejection::NotLinear => "division is not linear over the integers".into(),
            Rejection::TooLarge => {
                format!(
                    "its triple would exceed the limit of degree {MOST_DEGREE} or {MOST_SIZE} \
                     terms"
                )
            }
            Rejection::UpdateBetween { through, update } => format!(
                "condition 1 fails: {} comes between the assignment to {} and this one",
                named.cite(update),
                name(through)
            ),
            Rejection::OutsideDefinition { through } => {
                let own = Origin::Definition(found.derived[&through].point);
                let mut origins =
                    self.chains.iter().flat_map(|chains| chains.origins(point, through));
                match origins.find(|&origin| origin != own) {
                    Some(Origin::Definition(outside)) => format!(
                        "condition 2 fails: a definition of {} from outside the loop reaches it, {}",
                        name(through),
                        named.cite(outside)
                    ),
                    _ => format!(
                        "condition 2 fails: the value that {} has outside the loop reaches it \
                         from the entry",
                        name(through)
                    ),
                }
            }
        }
    }
}

impl Section for InductionVariables {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, "Induction variables")?;
        if self.loops.is_empty() {
            return document.paragraph("There are no loops.");
        }
        let explains = named.request.shows(Dump::Explanation);
        if explains {
            document.paragraph(RULES)?;
        }
        for found in &self.loops {
            let header = named.analyzer.loops().header(found.id);
            document.heading(Level::Step, &format!("Loop at {}", named.title(header)))?;
            if explains {
                document.table_or(
                    "No assignment of this loop fits the rules.",
                    FINDINGS,
                    working(named, found),
                )?;
            }
            document.table_or(
                "This loop has no induction variable.",
                &["variable", "kind", "triple", "lines"],
                variables(named, found),
            )?;
            if !found.rejected.is_empty() {
                let rows = found.rejected.iter().map(|&(point, why)| {
                    Row::of([
                        Cell::Code(named.statement(point)),
                        Cell::Prose(named.line(point).to_string()),
                        Cell::Prose(self.reason(named, found, (point, why))),
                    ])
                });
                document.table(REJECTIONS, rows)?;
            }
        }
        Ok(())
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let name = |variable| &named.function.variables[variable];
        let of_loop = |found: &Induction| {
            let basic =
                found.basic.keys().map(|&variable| (name(variable), json!([name(variable), 1, 0])));
            let (mut numbers, mut texts) = (Vec::from_iter(basic), Vec::new());
            for (&variable, derived) in &found.derived {
                let Triple { variable: i, c, d } = derived.triple;
                if derived.has_invariants {
                    let [c, d] = [c, d].map(|formula| found.text(named.function, formula));
                    texts.push((name(variable), json!([name(i), c, d])));
                } else {
                    let [c, d] = [c, d].map(|formula| found.formulas.as_constant(formula));
                    numbers.push((name(variable), json!([name(i), c, d])));
                }
            }
            let rejected = found.rejected.iter().map(|&(point, why)| {
                json!({
                    "variable": named.function[point].instruction.writes().map(name),
                    "line": named.line(point),
                    "reason": self.reason(named, found, (point, why)),
                })
            });
            json!({
                "header": named.names[named.analyzer.loops().header(found.id)],
                "variables": Value::from_iter(numbers),
                "with_invariants": Value::from_iter(texts),
                "rejected": Value::from_iter(rejected),
            })
        };
        writer.list("induction", self.loops.iter().map(of_loop))
    }
}

/// A row for each basic variable, and then one for each derived variable.
fn variables<'a>(named: &NamedFunction<'_>, found: &Induction) -> Vec<Row<'a>> {
    let row = |variable: Variable, kind, triple: String, lines: String| {
        let name = Cell::name(&named.function.variables[variable]);
        Row::of([name, kind, Cell::name(triple), Cell::Prose(lines)])
    };
    let mut rows = Vec::new();
    for (&variable, updates) in &found.basic {
        let steps = listed(updates.iter().map(|update| format!("{:+}", update.step)));
        let triple = format!("({}, 1, 0)", &named.function.variables[variable]);
        let lines = listed(updates.iter().map(|update| named.line(update.point)));
        rows.push(row(variable, Cell::Prose(format!("basic, by {steps}")), triple, lines));
    }
    for (&variable, derived) in &found.derived {
        let triple = found.triple_text(named.function, derived.triple);
        rows.push(row(
            variable,
            Cell::name("derived"),
            triple,
            named.line(derived.point).to_string(),
        ));
    }
    rows
}

/// Each assignment to an induction variable, with the triple of its operand put in.
fn working<'a>(named: &NamedFunction<'_>, found: &Induction) -> Vec<Row<'a>> {
    let name = |variable| &named.function.variables[variable];
    let row = |point, finding| Row::of([Cell::Code(named.tagged(point)), Cell::Prose(finding)]);
    let mut rows = Vec::new();
    for (&variable, updates) in &found.basic {
        rows.extend(updates.iter().map(|update| {
            let finding = format!(
                "This statement adds {} to {}. Every assignment to that variable in the loop adds \
                 a constant, so the variable is basic.",
                update.step,
                name(variable)
            );
            row(update.point, finding)
        }));
    }
    let linear = |Triple { c, d, .. }, operand: &str| {
        let is_sum = found.formulas.terms(c).len() > 1;
        let [c, d] = [c, d].map(|formula| found.text(named.function, formula));
        if is_sum { format!("({c}) × {operand} + {d}") } else { format!("{c} × {operand} + {d}") }
    };
    for (&variable, &Derived { point, triple, own, .. }) in &found.derived {
        let (i, j) = (name(triple.variable), name(own.variable));
        let ending = match found.derived.get(&own.variable) {
            Some(parent) => format!(
                " = {} = {}, and both conditions hold for {j}.",
                linear(own, &format!("({})", linear(parent.triple, i))),
                linear(triple, i)
            ),
            None => format!(", and {j} is basic."),
        };
        rows.push(row(point, format!("{} = {}{ending}", name(variable), linear(own, j))));
    }
    rows
}
