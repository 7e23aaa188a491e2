//! The questions about one function: their names, and what answers them. Each part is worked out
//! when it is first asked about.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::question::{Part, Question};
use super::values::Vocabulary;
use crate::analysis::{Analysis, Analyzer, Results, Set};
use crate::dataflow::{Direction, Solver};
use crate::limits::TRACE_LINES;
use crate::questions::{About, AnswerKey, Questions, Subjects, Unreadable};
use crate::topics;
use crate::view::{Method, NamedFunction, ProgramAnalyses, Regions, Term, sides};

/// One for each analysis.
type ByAnalysis<T> = [OnceCell<T>; Analysis::ALL.len()];

/// What an [`Exam`] borrows.
pub(super) struct Material<'f> {
    named: NamedFunction<'f>,
    analyses: &'f ProgramAnalyses<'f>,
    by_regions: ByAnalysis<Option<Results>>,
}

pub(super) struct Exam<'a> {
    pub named: &'a NamedFunction<'a>,
    analyses: &'a ProgramAnalyses<'a>,
    by_regions: &'a ByAnalysis<Option<Results>>,
    vocabularies: ByAnalysis<Vocabulary>,
    methods: ByAnalysis<Option<Method<'a>>>,
    by_iteration: ByAnalysis<Option<Results>>,
    regions: [OnceCell<Regions<'a>>; 2],
    answer_keys: FxHashMap<&'static Questions, OnceCell<Option<Box<dyn AnswerKey + 'a>>>>,
}

impl<'f> Material<'f> {
    pub fn new(named: NamedFunction<'f>, analyses: &'f ProgramAnalyses<'f>) -> Self {
        Self { named: named.with_own_names(), analyses, by_regions: Default::default() }
    }

    pub fn exam(&self) -> Exam<'_> {
        Exam {
            named: &self.named,
            analyses: self.analyses,
            by_regions: &self.by_regions,
            vocabularies: Default::default(),
            methods: Default::default(),
            by_iteration: Default::default(),
            regions: Default::default(),
            answer_keys: topics::all_questions().map(|topic| (topic, OnceCell::new())).collect(),
        }
    }
}

fn if_small<T>(cell: &Option<T>) -> Result<&T, Unreadable> {
    cell.as_ref()
        .ok_or_else(|| "The function is too large, so this answer cannot be marked.".into())
}

impl<'a> Exam<'a> {
    pub fn vocabulary(&self, analysis: Analysis) -> &Vocabulary {
        let solve = || Vocabulary::new(self.named, self.named.analyzer.solve(analysis));
        self.vocabularies[analysis as usize].get_or_init(solve)
    }

    fn traced(&self, analysis: Analysis, solver: Solver) -> Option<Results> {
        let analyzer = Analyzer::new(self.named.function, solver);
        let analyzer = analyzer.with_conventions(&self.named.request.conventions);
        Results::new(&analyzer, analysis, Some(TRACE_LINES))
    }

    pub fn method(&self, analysis: Analysis) -> Result<&Method<'a>, Unreadable> {
        if_small(self.methods[analysis as usize].get_or_init(|| {
            let solver = self.regions(analysis.direction()).plan.solver();
            let results =
                self.by_regions[analysis as usize].get_or_init(|| self.traced(analysis, solver));
            Method::new(self.named, results.as_ref()?)
        }))
    }

    pub fn iterated(&self, analysis: Analysis) -> Result<&Results, Unreadable> {
        if_small(
            self.by_iteration[analysis as usize]
                .get_or_init(|| self.traced(analysis, Solver::Iterative)),
        )
    }

    pub fn regions(&self, direction: Direction) -> &Regions<'a> {
        self.regions[direction as usize].get_or_init(|| self.named.regions(direction))
    }

    pub fn answer_key(&self, questions: &'static Questions) -> Result<&dyn AnswerKey, Unreadable> {
        let key = self.answer_keys[questions]
            .get_or_init(|| (questions.answer_key)(self.named, self.analyses));
        Ok(&**if_small(key)?)
    }

    pub fn subjects(&self, questions: &'static Questions) -> Result<&Subjects, Unreadable> {
        Ok(self.answer_key(questions)?.subjects().expect("a topic that asks for subjects has them"))
    }

    /// What a worksheet asks. Other questions of the part may be answered too.
    pub fn required(&self, part: Part) -> Result<Vec<Question>, Unreadable> {
        let analyzer = &self.named.analyzer;
        let blocks = analyzer.reachable_blocks();
        Ok(match part {
            Part::Sets(analysis) => blocks
                .flat_map(|block| Set::ALL.map(|set| Question::Set(analysis, block, set)))
                .collect(),
            Part::Passes(analysis) => {
                let passes = self
                    .iterated(analysis)?
                    .trace
                    .iter()
                    .flat_map(|trace| (1..).zip(&trace.passes));
                let visits = passes
                    .flat_map(|(number, pass)| pass.iter().map(move |&(node, _)| (number, node)));
                let mut sets = [Set::In, Set::Out];
                if analysis.direction() == Direction::Backward {
                    sets.reverse();
                }
                let visits = visits.filter(|&(_, node)| self.named.names.get(node).is_some());
                visits
                    .flat_map(|(number, block)| {
                        sets.map(|set| Question::Pass(analysis, number, block, set))
                    })
                    .collect()
            }
            Part::Method(analysis) => {
                let method = self.method(analysis)?;
                let functions =
                    method.trace.rows.iter().map(|row| Question::Function(analysis, Term::of(row)));
                functions
                    .chain(method.regions.top_down().map(|id| Question::Value(analysis, id)))
                    .collect()
            }
            Part::Regions(direction) => self
                .regions(direction)
                .hierarchy
                .composites()
                .map(|id| Question::Region(direction, id))
                .collect(),
            Part::Topic(questions) => {
                let required = self.answer_key(questions)?.required(self.named).into_iter();
                required.map(|(form, about)| Question::Topic(questions, form.name, about)).collect()
            }
        })
    }

    /// The key that asks it.
    pub fn name(&self, question: Question) -> String {
        let names = &self.named.names;
        match question {
            Question::Set(_, block, set)
            | Question::Topic(_, _, About::Side { block, set, pass: None }) => {
                format!("{}[{}]", set.name(), names[block])
            }
            Question::AtEntry(_, set) => format!("{}[ENTRY]", set.name()),
            Question::AtExit(_, set) => format!("{}[EXIT]", set.name()),
            Question::Pass(_, pass, block, set)
            | Question::Topic(_, _, About::Side { block, set, pass: Some(pass) }) => {
                format!("{}[{}] pass {pass}", set.name(), names[block])
            }
            Question::Function(analysis, term) => {
                self.method(analysis).map_or(String::new(), |method| method.name(term))
            }
            Question::Value(analysis, id) => format!("{}[{id}]", sides(analysis.direction()).0),
            Question::Region(_, id) => id.to_string(),
            Question::Topic(_, form, About::Function) => form.into(),
            Question::Topic(_, form, About::Block(block)) => format!("{form}[{}]", names[block]),
            Question::Topic(questions, form, About::Subject(subject)) => {
                let name = self.subjects(questions).map_or("", |subjects| subjects.name(subject));
                format!("{form}[{name}]")
            }
            Question::Topic(_, form, About::Edge { tail, head }) => {
                format!("{form}[{}→{}]", names[tail], names[head])
            }
        }
    }
}
