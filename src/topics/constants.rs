//! Constant propagation.

use std::io;

use crate::analysis::constants::dense::{Map, Propagation};
use crate::dataflow::Solution;
use serde_json::json;

use super::description::{Choice, Description, Flag, Section};
use super::size::NAME_BYTES;
use crate::analysis::Set;
use crate::analysis::{constants, natural_order};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, listed};
use crate::ir::{BlockId, Value, Variable};
use crate::limits::{CONSTANTS_HELD, CONSTANTS_STEPS};
use crate::questions::notation::{members, pair};
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, Judgement, Questions, Unreadable,
};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Constants),
    name: "constants",
    title: "Constants",
    help: "Show which variables hold constants, by constant propagation",
    meaning: Some(
        "Constant propagation finds the variables that have the same value on every run. IN is \
         the top of a block, and OUT is its bottom. At each of these points, a variable is a \
         constant, NAC or UNDEF. NAC means not a constant, and UNDEF means that there is no value \
         yet.",
    ),

    honours: &[Flag::Explain, Flag::PerStatement],
    find: |named, _| Ok(Box::new(NamedConstants::new(named, named.request.needs_trace())?)),
    questions: Some(&QUESTIONS),
    ..Description::USUAL
};

const RULES: [&str; 3] = [
    "The meet combines the values of a variable where paths join. UNDEF and any value give that \
     value. Two equal constants give that constant. Every other pair gives NAC.",
    "The statement `x = y + z` makes x a constant if y and z are both constants. It makes x NAC if \
     y or z is NAC, and otherwise it makes x UNDEF. A load, a call and `read` give NAC. The analysis \
     assumes that every branch can go both ways.",
    "At ENTRY, the parameters and the variables that are never assigned are NAC. Every OUT starts \
     with all variables UNDEF. A pass updates the blocks in reverse postorder, and passes are \
     repeated until no OUT changes.",
];

const NOT_DISTRIBUTIVE: &str = "An analysis is distributive if it loses nothing where paths join. \
                                Suppose that x and y are 2 and 3 on one path, and 3 and 2 on \
                                another path. Then x + y is 5 on each path, but the analysis \
                                finds NAC after the paths join. So one transfer function cannot \
                                stand for all the paths through a region.";

const BY_ITERATION: &str = "Constant propagation is solved by iteration, and not by regions, because \
    it is not distributive. The tables leave out the variables that are UNDEF.";

struct NamedConstants<'f> {
    propagation: Propagation,
    /// In alphabetical order.
    variables: Vec<(&'f str, Variable)>,
}

impl<'f> NamedConstants<'f> {
    fn new(named: &NamedFunction<'f>, keeps_passes: bool) -> Result<Self, Diagnostic> {
        let too_large = || {
            Diagnostic::error(format!(
                "constant propagation would exceed its limit, because the function has too many \
                 blocks and variables: it may hold {CONSTANTS_HELD} values, and compute \
                 {CONSTANTS_STEPS}"
            ))
            .at(named.function.span)
        };
        let propagation = Propagation::new(&named.analyzer, keeps_passes).ok_or_else(too_large)?;
        let names = &named.function.variables;
        let mut variables: Vec<_> =
            named.function.shown_variables().map(|variable| (&names[variable], variable)).collect();
        variables.sort_by_key(|&(name, _)| natural_order(name));
        Ok(Self { propagation, variables })
    }

    /// IN and OUT, without what is UNDEF. A variable that is paired with `None` is NAC.
    fn of(&self, maps: &Solution<Map>, block: BlockId) -> [Vec<(&'f str, Option<Value>)>; 2] {
        [maps.input(block), maps.output(block)].map(|map| {
            let Some(map) = map else { return Vec::new() };
            let known = |&(name, variable): &(&'f str, Variable)| match self
                .propagation
                .level(map, variable)
            {
                constants::Level::Undefined => None,
                constants::Level::Constant(value) => Some((name, Some(value))),
                constants::Level::NotAConstant => Some((name, None)),
            };
            self.variables.iter().filter_map(known).collect()
        })
    }

    /// The same, as `x=3` and `y=NAC`.
    fn texts(&self, maps: &Solution<Map>, block: BlockId) -> [Vec<String>; 2] {
        let text = |(name, value)| format!("{name}={}", level_text(value));
        self.of(maps, block).map(|known| known.into_iter().map(text).collect())
    }
}

/// A text is quoted, so that none is taken for NAC.
fn level_text(value: Option<Value>) -> String {
    match value {
        None => "NAC".into(),
        Some(Value::Char(c)) => format!("{c:?}"),
        Some(Value::Text(text)) => format!("{:?}", text.as_str()),
        Some(value) => value.to_string(),
    }
}

impl Section for NamedConstants<'_> {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        let table = |document: &mut dyn Document,
                     maps: &Solution<Map>,
                     earlier: Option<&Solution<Map>>| {
            let rows = named.analyzer.reachable_blocks().map(|block| {
                let sides = self
                    .texts(maps, block)
                    .map(|known| Cell::Prose(format!("{{{}}}", listed(known))));
                let is_changed = earlier.map(|earlier| earlier.output(block) != maps.output(block));
                let remark = is_changed
                    .map(|is_changed| Cell::name(if is_changed { "changed" } else { "" }));
                Row::of([Cell::name(named.title(block))].into_iter().chain(sides).chain(remark))
                    .about(Focus::Block(block))
            });
            document.table(&["block", "IN", "OUT", ""][..3 + usize::from(earlier.is_some())], rows)
        };
        document.heading(Level::Section, "Constants")?;
        document.paragraph(BY_ITERATION)?;
        if named.request.shows(Dump::Explanation) {
            document.paragraph(NOT_DISTRIBUTIVE)?;
            RULES.iter().try_for_each(|rule| document.paragraph(rule))?;
        }
        let passes = &self.propagation.passes;
        if named.request.needs_trace() {
            for (n, maps) in passes.iter().enumerate() {
                let remark = if n + 1 == passes.len() { ": no OUT changes" } else { "" };
                document.heading(Level::Step, &format!("Pass {}{remark}", n + 1))?;
                table(document, maps, passes[..n].last())?;
            }
            document.heading(Level::Step, "Result")?;
        }
        table(document, self.propagation.solution(), None)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let level = |value| match value {
            Some(Value::Int(n)) => json!(n),
            Some(Value::Bool(truth)) => json!(truth),
            Some(Value::Float(x)) if x.is_finite() => json!(x),
            other => json!(level_text(other)),
        };
        let rows = named.analyzer.reachable_blocks().map(|block| {
            let [input, output] = self.of(self.propagation.solution(), block).map(|known| {
                serde_json::Value::from_iter(
                    known.into_iter().map(|(name, value)| (name, level(value))),
                )
            });
            (&named.names[block], json!({"in": input, "out": output}))
        });
        writer.map("constants", rows)
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        let maps = 2 * named.function.blocks.len() * self.propagation.passes.len();
        (maps * self.variables.len()) as u64 * NAME_BYTES
    }
}

const LEVELS: Form = Form { name: "constants", spellings: &[], asks: Asks::Side };

const QUESTIONS: Questions = Questions {
    key: "constants",
    title: "Constants",
    other_titles: &["constant propagation"],
    instruction: "what is known of the variables, as {x=3, y=NAC}, leaving out UNDEF",
    forms: &[LEVELS],
    answer_key: |named, _| Some(Box::new(NamedConstants::new(named, true).ok()?)),
    ..Questions::USUAL
};

impl AnswerKey for NamedConstants<'_> {
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        LEVELS.of_each_side(named)
    }

    /// An answer is written as `{x=3, y=NAC}`, and may leave out what is UNDEF.
    fn judge(
        &self,
        _: &NamedFunction<'_>,
        _: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let About::Side { block, set, pass } = about else {
            return Err("Give IN or OUT of a block.".into());
        };
        let passes = &self.propagation.passes;
        let maps = passes[..pass.unwrap_or(usize::MAX).min(passes.len())].last();
        let [input, output] = maps.map(|maps| self.texts(maps, block)).unwrap_or_default();
        let mut given = Vec::new();
        for member in members(value)? {
            let (name, level) = pair(member).ok_or("Write each variable as x=3 or y=NAC.")?;
            match level {
                level if level.eq_ignore_ascii_case("undef") => {}
                level if level.eq_ignore_ascii_case("nac") => given.push(format!("{name}=NAC")),
                level => given.push(format!("{name}={level}")),
            }
        }
        let advice = "Where paths join, UNDEF and any value give that value, equal constants give \
                      that constant, and every other pair gives NAC.";
        Ok(Judgement::of(
            Comparison::of(if set == Set::In { input } else { output }, given),
            advice,
        ))
    }
}
