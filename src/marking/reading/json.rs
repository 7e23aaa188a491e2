//! Answers in the JSON that the tool itself writes, whole or from one function inward.

use serde_json::Value;

use super::item::{Content, Item, Items};
use super::key::{Key, Name};
use crate::analysis::{Analysis, Set};
use crate::dataflow::Direction;
use crate::questions::notation::{elements, fields, json_text};
use crate::syntax::{Diagnostic, Source};
use crate::topics;

/// The keys that describe the program.
const OTHER_KEYS: [&str; 13] = [
    "format",
    "name",
    "blocks",
    "statements",
    "reducible",
    "definitions",
    "facts",
    "given",
    "splitting",
    "reversed_splitting",
    "splits",
    "reversed_splits",
    "irreducible_cycles",
];

pub(super) fn read(source: &Source) -> Result<Vec<Item>, Diagnostic> {
    let root: Value = serde_json::from_str(source.text()).map_err(|error| {
        let line =
            source.line((error.line() as u32).clamp(1, source.text().lines().count() as u32));
        let at = source
            .text()
            .floor_char_boundary((line.start + error.column().saturating_sub(1)).min(line.end));
        Diagnostic::error(format!("this is not well-formed JSON: {error}")).at(source.span(at..at))
    })?;
    let mut items = Items { span: source.span(0..0), ..Items::default() };
    match root["functions"].as_array() {
        Some(functions) => functions.iter().for_each(|function| items.json_function(function)),
        None => items.json_function(&root),
    }
    Ok(items.all)
}

impl Items {
    fn json_function(&mut self, function: &Value) {
        self.context.function = function["name"].as_str().map(Into::into);
        for (name, value) in
            fields(function).filter(|(name, _)| !OTHER_KEYS.contains(&name.as_str()))
        {
            let of_topic = topics::all_questions()
                .find_map(|topic| Some((topic, (topic.from_json)(name, value)?)));
            if let Some((topic, answers)) = of_topic {
                for (form, subject, value) in answers {
                    self.answer(Key::new(Name::Form(topic, form), &subject), &value);
                }
                continue;
            }
            match name.as_str() {
                "regions" => self.json_regions(value, Direction::Forward),
                "reversed_regions" => self.json_regions(value, Direction::Backward),
                "transfer" | "region_values" | "passes" => self.json_working(name, value),
                "answers" => fields(value).for_each(|(heading, answers)| {
                    self.heading(heading);
                    fields(answers).for_each(|(name, value)| self.json_entry(name, value));
                }),
                _ if value.is_object() && self.heading(name) => {
                    fields(value).for_each(|(name, value)| self.json_entry(name, value));
                }
                _ => self.json_entry(name, value),
            }
        }
    }

    /// `"IN[B2]": […]`, or `"B2": {"in": […]}`.
    fn json_entry(&mut self, name: &str, value: &Value) {
        let sets = fields(value).map(|(set, value)| Some((Key::parse(set)?.about(name), value)));
        match (
            Key::parse(name).filter(|key| key.subject.is_some() || key.name.stands_alone()),
            sets.collect::<Option<Vec<_>>>(),
        ) {
            (_, Some(sets)) if !sets.is_empty() && !name.contains('[') => {
                sets.into_iter().for_each(|(key, value)| self.answer(key, &json_text(value)));
            }
            (Some(key), _) => self.answer(key, &json_text(value)),
            _ => self.add(Content::Unused(format!("the key `{name}` is not an answer"))),
        }
    }

    fn json_regions(&mut self, regions: &Value, direction: Direction) {
        self.context.direction = Some(direction);
        for region in elements(regions).filter(|region| region["kind"] != "leaf") {
            self.answer(
                Key::new(Name::Region, &json_text(&region["name"])),
                &json_text(&region["subregions"]),
            );
        }
    }

    fn json_working(&mut self, kind: &str, analyses: &Value) {
        for (name, working) in fields(analyses) {
            let Some(analysis) = Analysis::ALL.iter().find(|analysis| analysis.name() == name)
            else {
                self.add(Content::Unused(format!("the key `{name}` is not an analysis")));
                continue;
            };
            self.heading(name);
            let entry = if analysis.direction() == Direction::Forward { Set::In } else { Set::Out };
            for (region, value) in fields(working) {
                self.answer(Key::new(Name::Set(entry, None), region), &json_text(value));
            }
            for (number, row) in (1..).zip(elements(working)) {
                if kind == "passes" {
                    self.context.pass = Some(number);
                    fields(row).for_each(|(block, sets)| self.json_entry(block, sets));
                    continue;
                }
                let function =
                    format!("f[{},{}]", json_text(&row["region"]), json_text(&row["at"]));
                for set in [Set::Gen, Set::Kill] {
                    self.answer(
                        Key::new(Name::Set(set, None), &function),
                        &json_text(&row[set.name()]),
                    );
                }
            }
            self.context.pass = None;
        }
    }
}
