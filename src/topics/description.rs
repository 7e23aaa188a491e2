//! What a topic must provide.

use std::io;

use super::whole_program::WholeProgram;
use crate::document::Document;
use crate::document::json::Writer;
use crate::ir::Program;
use crate::picture::Scene;
use crate::questions::Questions;
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction, ProgramAnalyses};

/// Everything that the rest of the tool knows about one topic.
pub(crate) struct Description {
    pub chosen_by: Choice,
    /// What follows `--dump-` in its flag.
    pub name: &'static str,
    pub title: &'static str,
    /// Its line in `--help`.
    pub help: &'static str,
    /// What it means, in a few plain sentences. A worked solution and a page begin with them.
    pub meaning: Option<&'static str>,
    /// Whether it is about the shape of the flow graph, and not about the statements.
    pub is_structure: bool,
    /// Whether the HTML report and the playground have a view of it alone.
    pub has_view: bool,
    /// Whether `--explain` beside it gives the worked solution of the sets.
    pub is_explained_by_sets: bool,
    /// The flags that change it. The user gets a note about any other flag.
    pub honours: &'static [Flag],
    /// The topic whose JSON its own follows, if that is not the order of the table. People compare
    /// JSON as text, so the order of the keys never changes.
    pub json_follows: Option<Dump>,
    /// Works out its results for one function.
    pub find: for<'a> fn(&NamedFunction<'a>, &'a WholeProgram<'a>) -> Found<'a>,
    pub picture: Option<Picture>,
    pub questions: Option<&'static Questions>,
}

impl Description {
    /// The usual values, for a topic to start from.
    pub const USUAL: Self = Self {
        chosen_by: Choice::Analyses,
        name: "",
        title: "",
        help: "",
        meaning: None,
        is_structure: false,
        has_view: true,
        is_explained_by_sets: false,
        honours: &[],
        json_follows: None,
        find: |_, _| Err(Diagnostic::error("this topic has no results")),
        picture: None,
        questions: None,
    };

    /// The sets and the regions have questions too, which `marking` asks itself.
    pub fn has_worksheet(&self) -> bool {
        self.questions.is_some()
            || matches!(self.chosen_by, Choice::Analyses | Choice::Dump(Dump::Regions))
    }
}

/// The part of a request that asks for a topic.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Choice {
    Dump(Dump),
    Analyses,
    Why,
}

/// A flag that changes some topics and not others.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flag {
    Explain,
    Summary,
    Bits,
    Solver,
    Interprocedural,
    PerStatement,
    Convention,
    LiveOut,
    Ssa,
    Registers,
}

#[derive(Clone, Copy)]
pub(crate) enum Picture {
    /// The topic can be seen in the picture of the flow graph.
    InFlowGraph,
    /// Other views of the flow graph, which follow it. The report has these beside every topic.
    OfFunction(Scenes),
    /// Pictures that follow the flow graph, and that the report shows beside this topic alone.
    Own(Scenes),
    /// A picture that takes the place of all others. The number is how many nodes may be drawn.
    OfProgram(fn(&Program, usize) -> Scene),
}

/// Makes a topic's pictures of one function. The number is how many nodes each may have.
pub(crate) type Scenes =
    fn(&NamedFunction<'_>, &ProgramAnalyses<'_>, usize) -> Result<Vec<Scene>, Diagnostic>;

/// The results of a topic, or the reason why they are refused.
pub(crate) type Found<'a> = Result<Box<dyn Section + 'a>, Diagnostic>;

/// The results of one topic for one function.
pub(crate) trait Section: Send {
    /// Writes the results for a person, after their working if the request asks for that.
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()>;

    /// Writes the results alone, for the top of a report. Only a topic whose [`Self::document`] always
    /// has its working needs to define this.
    fn result(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        self.document(named, document)
    }

    /// Adds fields to the function's object. Scripts rely on the keys, so a key never changes.
    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()>;

    /// About how many bytes the results take, if that can grow faster than the function.
    fn size(&self, _named: &NamedFunction<'_>) -> u64 {
        0
    }
}
