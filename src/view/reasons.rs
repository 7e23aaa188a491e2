//! The reason for one fact, in the words of its analysis.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{NamedFunction, Whereabouts};
use crate::analysis::calls::{CallGraph, Evidence, Interprocedural};
use crate::analysis::{Fact, Reason, Results};
use crate::dataflow::{Direction, Meet};
use crate::ir::{BlockId, Point};

pub(crate) struct Explanation {
    pub holds: bool,
    /// The blocks of the path that decides, if one does.
    pub path: Option<Vec<String>>,
    pub statements: Vec<Citation>,
    /// `d2 reaches B4`.
    pub claim: String,
    pub sentence: String,
}

#[derive(Serialize)]
pub(crate) struct Citation {
    block: String,
    line: u32,
    statement: String,
    definition: Option<String>,
    /// For a sentence.
    #[serde(skip)]
    text: String,
}

impl Citation {
    pub fn new(named: &NamedFunction<'_>, point: Point) -> Self {
        let block = named.names[point.block].clone();
        // In a graph with given sets, it is the block as a whole that generates or kills.
        let statements = &named.function.blocks[point.block].statements;
        let is_given = statements.iter().any(|statement| statement.instruction.is_given_set());
        let text = if is_given { block.clone() } else { named.cite(point) };
        let (line, statement) = (named.line(point), named.statement(point));
        Self { block, line, statement, definition: named.definition(point), text }
    }
}

struct Case<'a, 'f> {
    named: &'a NamedFunction<'f>,
    results: &'a Results,
    fact: Fact,
    whereabouts: Whereabouts,
}

pub(crate) fn explain(
    named: &NamedFunction<'_>,
    results: &Results,
    fact: Fact,
    whereabouts: Whereabouts,
) -> Explanation {
    let case = Case { named, results, fact, whereabouts };
    let why = results.why_at(&named.analyzer, fact, whereabouts.place(named));
    let cite = |points: &[Point]| points.iter().map(|&point| Citation::new(named, point)).collect();
    let is_at_boundary = matches!(whereabouts, Whereabouts::Exit)
        && results.analysis.direction() == Direction::Backward;
    let template = match (&why.reason, why.holds) {
        (Reason::Unreachable, _) => "No path leads from ENTRY to {place}.",
        (_, true) if is_at_boundary => {
            "{fact} is assumed to hold at EXIT, because the code after the function may need it."
        }
        (_, false) if is_at_boundary => "The code after EXIT is assumed not to need {fact}.",
        (Reason::EveryPath(points), _) => return case.by_paths(None, cite(points), false),
        (Reason::Path { blocks, statement }, _) => {
            let path = blocks.iter().map(|&block| named.names[block].clone()).collect();
            return case.by_paths(
                Some(path),
                cite(statement.as_slice()),
                results.analysis.meet() != Meet::Union,
            );
        }
    };
    case.in_words(why.holds, template, "", None, Vec::new())
}

/// Nothing, if the fact has a local in it, and so does not cross calls. Another function's block is
/// called `f.B2`.
pub(crate) fn explain_across_calls(
    named: &NamedFunction<'_>,
    graph: &CallGraph<'_>,
    linked: &Interprocedural<'_>,
    results: &Results,
    fact: Fact,
    whereabouts: Whereabouts,
) -> Option<Explanation> {
    let own = graph.id(&named.function.name)?;
    let Evidence { path, statements } =
        linked.why(own, &named.analyzer, fact, whereabouts.place(named))?;
    let mut others = FxHashMap::default();
    let functions =
        path.iter().flatten().map(|&(id, _)| id).chain(statements.iter().map(|&(id, _)| id));
    for id in functions.filter(|&id| id != own) {
        others.entry(id).or_insert_with(|| {
            let mut other = NamedFunction::new(graph.function(id), named.request);
            other
                .names
                .iter_mut()
                .for_each(|name| *name = format!("{}.{name}", graph.function(id).name));
            other
        });
    }
    let owner = |id| -> &NamedFunction<'_> { others.get(&id).unwrap_or(named) };
    let name = |(id, block): (_, BlockId)| owner(id).names[block].clone();
    let path = path.map(|path| path.into_iter().map(name).collect());
    let statements =
        statements.into_iter().map(|(id, point)| Citation::new(owner(id), point)).collect();
    Some(Case { named, results, fact, whereabouts }.by_paths(path, statements, false))
}

impl Case<'_, '_> {
    /// A forward path that `is_whole` begins at ENTRY, even if a statement decides on it.
    fn by_paths(
        &self,
        path: Option<Vec<String>>,
        statements: Vec<Citation>,
        is_whole: bool,
    ) -> Explanation {
        let analysis = self.results.analysis;
        let words = &analysis.description().words;
        let template = match (&path, statements.is_empty()) {
            (Some(_), false) => words.by_statement,
            (Some(_), true) => words.by_boundary,
            (None, false) => words.by_every_path,
            (None, true) => words.by_no_path,
        };
        let mut names: Vec<_> = path.iter().flatten().map(String::as_str).collect();
        match analysis.direction() {
            Direction::Forward if is_whole || statements.is_empty() => names.insert(0, "ENTRY"),
            Direction::Backward if statements.is_empty() => names.push("EXIT"),
            _ => {}
        }
        names.extend(matches!(self.whereabouts, Whereabouts::Exit).then_some("EXIT"));
        let way =
            format!("{}{}", if names.len() == 1 { "through " } else { "" }, names.join(" → "));
        let holds = path.is_some() == (analysis.meet() == Meet::Union);
        self.in_words(holds, template, &way, path, statements)
    }

    fn in_words(
        &self,
        holds: bool,
        template: &str,
        way: &str,
        path: Option<Vec<String>>,
        statements: Vec<Citation>,
    ) -> Explanation {
        let words = &self.results.analysis.description().words;
        let cited =
            Vec::from_iter(statements.iter().map(|citation| citation.text.as_str())).join(" or ");
        let (place, at) = self.whereabouts.phrases(self.named);
        let holes = [
            ("fact", self.results.name(self.fact)),
            ("place", &place),
            ("at", &at),
            ("path", way),
            ("statements", &cited),
        ];
        let claim = fill(if holds { words.holds } else { words.fails }, &holes);
        Explanation { holds, path, statements, claim, sentence: fill(template, &holes) }
    }
}

/// In one pass, since what fills a hole may have braces of its own.
fn fill(template: &str, holes: &[(&str, &str)]) -> String {
    let filling = |piece| holes.iter().find(|hole| hole.0 == piece).map_or(piece, |hole| hole.1);
    template.split(['{', '}']).map(filling).collect()
}
