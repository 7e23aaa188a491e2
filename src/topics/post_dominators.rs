//! Post-dominators, and the branches on which each block is control dependent.

use std::io;

use serde_json::Value;

use super::description::{Choice, Description, Flag, Picture, Section};
use super::quadratic_working;
use super::size::NAME_BYTES;
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row};
use crate::graph::PostDominators;
use crate::index::{IndexVec, Lists};
use crate::ir::BlockId;
use crate::limits::CONTROL_DEPENDENCES;
use crate::picture::{Graph, Scene, Shape};
use crate::questions::notation::{fields, json_text, judge_blocks};
use crate::questions::{
    About, AnswerKey, Asks, Form, FoundAnswer, Judgement, OwnTable, Questions, Unreadable,
};
use crate::syntax::Diagnostic;
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::PostDominators),
    name: "post-dominators",
    title: "Post-dominators",
    help: "Show the post-dominators, and the branches that decide whether each block runs",
    meaning: Some(
        "Post-dominators are dominators seen from EXIT. They show which branches decide whether \
         a block runs.",
    ),
    is_structure: true,
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |named, _| Ok(Box::new(ControlDependence::new(named)?)),
    picture: Some(Picture::Own(|named, _, most| {
        Ok(ControlDependence::new(named)?.scenes(named, most))
    })),
    questions: Some(&QUESTIONS),
    ..Description::USUAL
};

const RULES: &str = "A block P post-dominates a block B if every path from B to EXIT passes P. \
                     The immediate post-dominator of B is the nearest such block other than B. A \
                     block is control dependent on a branch if one arm of the branch is sure to \
                     run the block, and another arm may avoid it. To find those blocks, take each \
                     edge that leaves the branch. Start at the block that the edge leads to, and \
                     climb the post-dominator tree. Stop at the immediate post-dominator of the \
                     branch. Each block before that stop is control dependent on the branch.";

const CLIMBS: &[&str] = &["edge", "stop at", "control dependent on its tail"];

struct ControlDependence {
    tree: PostDominators,
    /// The blocks on whose branches each block depends, in source order.
    branches: Lists<BlockId, BlockId>,
}

impl ControlDependence {
    fn new(named: &NamedFunction<'_>) -> Result<Self, Diagnostic> {
        let tree = named.analyzer.post_dominators();
        let (frontiers, mut branches) = (tree.control_dependence(), Lists::default());
        for block in named.function.blocks.indices() {
            let mut frontier = Vec::from_iter(frontiers.of(block));
            frontier.sort_unstable();
            branches.push(frontier);
            if branches.items().len() > CONTROL_DEPENDENCES {
                let message = format!(
                    "this function has more than the limit of {CONTROL_DEPENDENCES} control dependences"
                );
                return Err(Diagnostic::error(message).at(named.function.span));
            }
        }
        Ok(Self { tree, branches })
    }

    fn immediate<'n>(&self, named: &'n NamedFunction<'_>, block: BlockId) -> &'n str {
        self.tree.immediate(block).map_or("EXIT", |parent| &named.names[parent])
    }

    fn working(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        if !quadratic_working::begin(document, named, RULES)? {
            return Ok(());
        }
        let mut edges = Vec::from_iter(named.analyzer.search().successors().pairs());
        edges.retain(|&(tail, head)| self.tree.reaches_exit(tail) == self.tree.reaches_exit(head));
        let rows = edges.into_iter().filter_map(|(tail, head)| {
            let stop = self.tree.immediate(tail);
            let passed = named.list(self.tree.chain(head).take_while(|&block| Some(block) != stop));
            let edge = Cell::name(format!("{}→{}", named.names[tail], named.names[head]));
            (!passed.is_empty()).then(|| {
                Row::of([edge, Cell::name(self.immediate(named, tail)), Cell::Prose(passed)])
                    .about(Focus::OwnPicture(0, head))
            })
        });
        document.table_or("No block is control dependent on a branch.", CLIMBS, rows)
    }

    /// The post-dominator tree, and the control dependence graph.
    fn scenes(&self, named: &NamedFunction<'_>, most_blocks: usize) -> Vec<Scene> {
        // The root, EXIT or ENTRY, is the first shape.
        let with_blocks = |root: &str, order: &[BlockId]| {
            let mut graph = Graph::default();
            let mut positions = IndexVec::filled(0, named.names.len());
            graph.shapes.push(Shape { title: root.into(), ..Shape::default() });
            for &block in order {
                positions[block] = graph.shapes.len();
                graph
                    .shapes
                    .push(Shape { node: Some(block), ..Shape::titled(&named.title(block), []) });
            }
            (graph, positions)
        };
        let (mut tree, positions) = with_blocks("EXIT", self.tree.top_down());
        for &block in self.tree.top_down() {
            let parent = self.tree.immediate(block).map_or(0, |parent| positions[parent]);
            tree.edges.push((parent, positions[block]));
        }
        let order = &named.analyzer.search().order;
        let (mut dependences, positions) = with_blocks("ENTRY", order);
        // What post-dominates the first block runs whenever the function does.
        let certain = order.iter().take(1).flat_map(|&first| self.tree.chain(first));
        dependences.edges.extend(certain.map(|block| (0, positions[block])));
        let edges =
            self.branches.pairs().map(|(block, branch)| (positions[branch], positions[block]));
        dependences.edges.extend(edges);
        let name = &named.function.name;
        vec![
            tree.scene(name, "Post-dominator tree", most_blocks),
            dependences.scene(name, "Control dependence", most_blocks),
        ]
    }
}

impl Section for ControlDependence {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        self.working(named, document)?;
        if !self.tree.virtual_exits.is_empty() {
            document.paragraph(&format!(
                "A loop has no exit, so no path leads from it to EXIT. The analysis treats that \
                 loop separately, and adds a virtual exit edge from {}.",
                named.list(self.tree.virtual_exits.iter().copied())
            ))?;
        }
        let rows = named.analyzer.reachable_blocks().map(|block| {
            let immediate = Cell::name(self.immediate(named, block));
            Row::of([
                Cell::name(named.title(block)),
                immediate,
                named.set_of(&self.branches[block]),
            ])
            .about(Focus::OwnPicture(1, block))
        });
        document.table(&["block", "immediate post-dominator", "control dependent on"], rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let blocks = || named.analyzer.reachable_blocks().map(|block| (&named.names[block], block));
        let branches = |block| named.names_of(self.branches[block].iter().copied());
        writer.map(
            "post_dominators",
            blocks().map(|(name, block)| (name, self.immediate(named, block))),
        )?;
        writer.map("control_dependence", blocks().map(|(name, block)| (name, branches(block))))
    }

    fn size(&self, named: &NamedFunction<'_>) -> u64 {
        self.branches.items().len() as u64 * NAME_BYTES + quadratic_working::size(named)
    }
}

const IMMEDIATE: Form = Form {
    name: "ipdom",
    spellings: &["ipdom", "ipostdom", "immediatepostdominator"],
    asks: Asks::Block,
};
const ALL: Form = Form { spellings: &["pdom", "postdom", "postdominators"], ..IMMEDIATE };
const DEPENDENCE: Form = Form {
    name: "control dependent on",
    spellings: &["controldependenton", "controldependence", "pdf"],
    asks: Asks::Block,
};

const QUESTIONS: Questions = Questions {
    key: "post_dominators",
    title: "Post-dominators",
    other_titles: &["postdominators", "control dependence"],
    instruction: "the immediate post-dominator of each block, which may be EXIT, and the blocks on \
                  whose branches it is control dependent",
    forms: &[IMMEDIATE, ALL, DEPENDENCE],
    own_tables: &[OwnTable::working(CLIMBS)],
    from_json,
    answer_key: |named, _| Some(Box::new(ControlDependence::new(named).ok()?)),
    ..Questions::USUAL
};

fn from_json(key: &str, blocks: &Value) -> Option<Vec<FoundAnswer>> {
    let form = match key {
        "post_dominators" => &IMMEDIATE,
        "control_dependence" => &DEPENDENCE,
        _ => return None,
    };
    Some(fields(blocks).map(|(block, value)| (form, block.clone(), json_text(value))).collect())
}

impl AnswerKey for ControlDependence {
    fn required(&self, named: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        [IMMEDIATE.of_each_block(named), DEPENDENCE.of_each_block(named)].concat()
    }

    fn judge(
        &self,
        named: &NamedFunction<'_>,
        form: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let block = about.block()?;
        if *form == DEPENDENCE {
            let advice = "This block is control dependent on a block A if it post-dominates a \
                          successor of A, but does not strictly post-dominate A.";
            return judge_blocks(named, self.branches[block].iter().copied(), value, advice);
        } else if *form == ALL {
            let advice = "The post-dominators are the blocks that are on every path from this \
                          block to EXIT, and the block itself.";
            return judge_blocks(named, self.tree.chain(block), value, advice);
        }
        let advice = "The immediate post-dominator is the first block after this one that every \
                      path to EXIT passes.";
        let mut judgement = judge_blocks(named, self.tree.immediate(block), value, advice)?;
        let immediate = self.immediate(named, block).to_string();
        judgement.comparison.expected = vec![immediate.clone()];
        judgement.comparison.correction = Some(immediate);
        Ok(judgement)
    }
}
