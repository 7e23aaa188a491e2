//! What a picture shows: boxes of text, frames around them, and arrows.

use crate::document::{counted, visible};
use crate::graph::{Node, RegionId};
use crate::index::{IndexVec, index_type};
use crate::syntax::clipped;

index_type! {
    pub(crate) struct ShapeId
}

index_type! {
    pub(crate) struct FrameId
}

#[derive(Default)]
pub(crate) struct Scene {
    pub title: String,
    /// What was left out, if anything.
    pub omissions: Vec<String>,
    pub shapes: IndexVec<ShapeId, Shape>,
    /// Each comes after the one around it.
    pub frames: IndexVec<FrameId, Frame>,
    pub arrows: Vec<Arrow>,
}

#[derive(Default)]
pub(crate) struct Shape {
    pub role: Role,
    pub title: String,
    pub statements: Vec<String>,
    /// The lines of its sets, shown beside the statements.
    pub sets: Vec<String>,
    pub frame: Option<FrameId>,
    pub node: Option<Node>,
    pub leaf: Option<RegionId>,
    /// Whether its arrows are the arms of a test.
    pub has_arms: bool,
}

impl Shape {
    /// A plain box.
    pub fn titled(title: &str, lines: impl IntoIterator<Item = String>) -> Self {
        let statements = lines.into_iter().map(|line| short(&line)).collect();
        Self { role: Role::Block, title: short(title), statements, ..Self::default() }
    }

    /// Its title, and its leaf region if it has one.
    pub fn heading(&self) -> String {
        self.leaf.map_or_else(|| self.title.clone(), |leaf| format!("{}  {leaf}", self.title))
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Role {
    /// ENTRY or EXIT.
    #[default]
    Terminal,
    Block,
    Copy,
    Unreachable,
    /// A region, reduced to one node.
    Reduced,
}

pub(crate) struct Frame {
    pub region: RegionId,
    pub is_loop: bool,
    pub parent: Option<FrameId>,
}

pub(crate) struct Arrow {
    pub from: ShapeId,
    pub to: ShapeId,
    pub course: Course,
    /// The region that the edge belongs to, if that is drawn.
    pub frame: Option<FrameId>,
    /// The outcome of a test on which it is taken.
    pub arm: Option<bool>,
}

impl Arrow {
    pub fn new(from: ShapeId, to: ShapeId, course: Course) -> Self {
        Self { from, to, course, frame: None, arm: None }
    }

    pub fn label(&self) -> Option<&'static str> {
        self.arm.map(|outcome| if outcome { "T" } else { "F" })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Course {
    Forward,
    /// From EXIT to a loop with no way out, in a reversed graph.
    VirtualExit,
    /// Up the page, but no back edge: the graph is irreducible.
    Retreating,
    Back,
    /// Up the page where nothing dominates: between unreachable blocks, or in another kind of graph.
    Upward,
    /// Down the page, with no arrowhead.
    Undirected,
    /// A call that closes a cycle.
    Recursive,
}

impl Course {
    pub fn leads_up(self) -> bool {
        !matches!(self, Self::Forward | Self::VirtualExit | Self::Undirected)
    }
}

/// A convention of drawing that a reader may not know.
#[derive(Clone, Copy)]
pub(crate) enum Key {
    Arms,
    Edge(Course),
    Frame { is_loop: bool },
}

impl Scene {
    pub fn titled(title: String) -> Self {
        Self { title, ..Self::default() }
    }

    /// The lines above the picture.
    pub fn captions(&self) -> impl Iterator<Item = &String> {
        [&self.title].into_iter().chain(&self.omissions)
    }

    pub fn note_left_out(&mut self, shown: usize, total: usize, noun: &str) {
        if shown < total {
            self.omissions.push(format!(
                "Left out: {} of {}.",
                total - shown,
                counted(total, noun)
            ));
        }
    }

    /// The conventions that the scene uses: how each looks, and what it means.
    pub fn legend(&self) -> impl Iterator<Item = (Key, &'static str, &'static str)> {
        let all = [
            (Key::Arms, "T, F", "the test is true, false"),
            (Key::Edge(Course::Back), "red", "back edge"),
            (Key::Edge(Course::Recursive), "red", "call that closes a cycle"),
            (Key::Edge(Course::Retreating), "dashed", "retreating, but not a back edge"),
            (Key::Edge(Course::VirtualExit), "dotted", "virtual exit edge: the loop has no exit"),
            (Key::Frame { is_loop: false }, "blue box", "body region"),
            (Key::Frame { is_loop: true }, "red box", "loop region"),
        ];
        all.into_iter().filter(|&(key, ..)| match key {
            Key::Arms => self.shapes.iter().any(|shape| shape.has_arms),
            Key::Edge(course) => self.arrows.iter().any(|arrow| arrow.course == course),
            Key::Frame { is_loop } => self.frames.iter().any(|frame| frame.is_loop == is_loop),
        })
    }
}

/// Users' text, fit for one line of a picture.
pub(crate) fn short(text: &str) -> String {
    clipped(&visible(text)).into_owned()
}
