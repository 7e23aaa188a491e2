//! The DAG of each basic block.

mod questions;

use std::io;

use serde_json::{Value, json};

use super::description::{Choice, Description, Flag, Picture, Section};
use crate::analysis::value_numbering::{Dag, Label, ValueNumber};
use crate::document::json::Writer;
use crate::document::{Cell, Document, Focus, Level, Row, listed};
use crate::index::{Idx, IndexVec};
use crate::ir::{BlockId, Function, Language, Operand, Point, Rvalue};
use crate::picture::{Graph, Role, Scene, Shape};
use crate::syntax::{expression, operator};
use crate::view::{Dump, NamedFunction};

pub(super) const TOPIC: Description = Description {
    chosen_by: Choice::Dump(Dump::Dag),
    name: "dag",
    title: "DAGs of the blocks",
    help: "Show the directed acyclic graph (DAG) of each block, with a node for each value",
    meaning: Some(
        "A DAG shows which statements of a block compute the same value. The number of a node is \
         its value number.",
    ),
    honours: &[Flag::Explain, Flag::PerStatement],
    find: |named, _| Ok(Box::new(Dags::new(named))),
    picture: Some(Picture::Own(|named, _, most| Ok(Dags::new(named).scenes(named, most)))),
    questions: Some(&questions::QUESTIONS),
    ..Description::USUAL
};

const RULES: &str = "The directed acyclic graph (DAG) of a block has one node for each value. A leaf is \
    a constant, or the value that a variable has before the block assigns it. For `x = y + z`, look for \
    a `+` node whose operands are the present nodes of y and z, and make one only if there is none. Then \
    move the variable x to that node. A copy makes no node. A store or a call kills each load that it \
    may change, so that a later load gets a new node. No algebra is applied.";

const STEPS: &[&str] = &["block", "statement", "its node", "what happens"];
const NODES: &[&str] = &["block", "node", "label", "operands", "variables"];

/// The DAG of each reachable block that has a node.
struct Dags(Vec<BlockDag>);

struct BlockDag {
    block: BlockId,
    nodes: IndexVec<ValueNumber, Node>,
    /// Each statement that has a node, and whether the statement made that node.
    steps: Vec<(Point, ValueNumber, bool)>,
}

struct Node {
    label: String,
    is_leaf: bool,
    operands: Vec<ValueNumber>,
    /// Those that the block assigns, and that hold this value at its end.
    variables: Vec<String>,
}

fn name(number: ValueNumber) -> String {
    format!("n{}", number.index())
}

/// The book writes `=[]` for a load and `[]=` for a store.
fn label(function: &Function, label: Label<'_>, operands: usize) -> String {
    let (any, is_bril) = (Operand::int(0), function.language == Language::Bril);
    match label {
        Label::Leaf(Operand::Variable(variable)) => function.variables[variable].into(),
        Label::Leaf(literal) => {
            expression(function, &Rvalue::Copy(literal)).trim_start_matches("const ").into()
        }
        Label::AddressOf(variable) => expression(function, &Rvalue::AddressOf(variable)),
        Label::Unary(unary) => operator(function.language, &Rvalue::Unary(unary, any)),
        Label::Binary(binary) => operator(function.language, &Rvalue::Binary(binary, any, any)),
        Label::Load if is_bril => "load".into(),
        Label::Store if is_bril => "store".into(),
        Label::Load => if operands == 2 { "=[]" } else { "=*" }.into(),
        Label::Store => if operands == 3 { "[]=" } else { "*=" }.into(),
        Label::Call(callee) => format!("call {callee}"),
        Label::Fresh(value) => operator(function.language, value),
    }
}

impl BlockDag {
    fn new(named: &NamedFunction<'_>, block: BlockId) -> Self {
        let function = named.function;
        let (mut dag, mut steps) = (Dag::new(&named.analyzer, None), Vec::new());
        for (point, statement) in function.statements_of(block) {
            let known = dag.nodes.len();
            let number = dag.add(&statement.instruction);
            steps.extend(number.map(|number| (point, number, number.index() >= known)));
        }
        let nodes = dag.nodes.enumerate().map(|(number, node)| {
            let attached =
                dag.attached(number).filter(|&variable| function.temporary(variable).is_none());
            Node {
                label: label(function, node.label, node.operands.len()),
                is_leaf: matches!(node.label, Label::Leaf(_) | Label::AddressOf(_)),
                operands: node.operands.to_vec(),
                variables: attached.map(|variable| function.variables[variable].into()).collect(),
            }
        });
        Self { block, nodes: nodes.collect(), steps }
    }

    /// What one statement does to the DAG.
    fn step(
        &self,
        function: &Function,
        (point, number, is_new): (Point, ValueNumber, bool),
    ) -> String {
        let Node { label, operands, is_leaf, .. } = &self.nodes[number];
        let operands = listed(operands.iter().copied().map(name));
        let assignment = function[point].instruction.assignment();
        let mut text = match assignment {
            _ if is_new && *is_leaf => format!("The leaf `{label}` is new."),
            _ if is_new && operands.is_empty() => format!("The node `{label}` is new."),
            _ if is_new => format!("A new `{label}` node has the operands {operands}."),
            Some((_, Rvalue::Copy(_) | Rvalue::AddressOf(_))) => {
                "This value has a node already.".into()
            }
            _ => format!("A `{label}` node with the operands {operands} exists, so it is shared."),
        };
        if let Some((target, _)) =
            assignment.filter(|&(target, _)| function.temporary(target).is_none())
        {
            text += &format!(" The variable {} moves to it.", &function.variables[target]);
        }
        text
    }

    /// The operands of a node are below it, and its box lists them in order.
    fn scene(&self, named: &NamedFunction<'_>, most_nodes: usize) -> Scene {
        let mut graph = Graph::default();
        for (number, node) in self.nodes.enumerate() {
            let operands = Vec::from_iter(node.operands.iter().copied().map(name));
            let title = format!("{}: {} {}", name(number), node.label, operands.join(" "));
            let variables = (!node.variables.is_empty()).then(|| node.variables.join(", "));
            let role = if node.is_leaf { Role::Reduced } else { Role::Block };
            graph.shapes.push(Shape { role, ..Shape::titled(title.trim_end(), variables) });
            graph
                .edges
                .extend(node.operands.iter().map(|operand| (number.index(), operand.index())));
        }
        graph.scene(&named.function.name, &format!("DAG of {}", named.node(self.block)), most_nodes)
    }
}

impl Dags {
    fn new(named: &NamedFunction<'_>) -> Self {
        let all = named.analyzer.reachable_blocks().map(|block| BlockDag::new(named, block));
        Self(all.filter(|dag| !dag.nodes.is_empty()).collect())
    }

    fn of(&self, block: BlockId) -> Option<&BlockDag> {
        self.0.binary_search_by_key(&block, |dag| dag.block).ok().map(|position| &self.0[position])
    }

    fn scenes(&self, named: &NamedFunction<'_>, most_nodes: usize) -> Vec<Scene> {
        let mut scenes =
            Vec::from_iter(self.0.iter().take(most_nodes).map(|dag| dag.scene(named, most_nodes)));
        if let Some(last) = scenes.last_mut() {
            last.note_left_out(most_nodes, self.0.len(), "DAG");
        }
        scenes
    }
}

impl Section for Dags {
    fn document(&self, named: &NamedFunction<'_>, document: &mut dyn Document) -> io::Result<()> {
        document.heading(Level::Section, TOPIC.title)?;
        if named.request.shows(Dump::Explanation) {
            document.paragraph(RULES)?;
            let rows = self.0.iter().enumerate().flat_map(|(position, dag)| {
                dag.steps.iter().map(move |&step @ (point, number, _)| {
                    Row::of([
                        Cell::name(&named.names[dag.block]),
                        Cell::Code(named.statement(point)),
                        Cell::name(name(number)),
                        Cell::Prose(dag.step(named.function, step)),
                    ])
                    .about(Focus::OwnPicture(position, dag.block))
                })
            });
            document.table_or("No statement of the function makes a node.", STEPS, rows)?;
        }
        let rows = self.0.iter().flat_map(|dag| {
            dag.nodes.enumerate().map(|(number, node)| {
                Row::of([
                    Cell::name(&named.names[dag.block]),
                    Cell::name(name(number)),
                    Cell::Code(node.label.clone()),
                    Cell::Prose(listed(node.operands.iter().copied().map(name))),
                    Cell::Set(node.variables.iter().map(String::as_str).collect()),
                ])
            })
        });
        document.table_or("The function computes no value, so its DAGs are empty.", NODES, rows)
    }

    fn json(&self, named: &NamedFunction<'_>, writer: &mut Writer<'_>) -> io::Result<()> {
        let of_node = |node: &Node| {
            let operands = Vec::from_iter(node.operands.iter().map(|operand| operand.index()));
            let kind = if node.is_leaf { "leaf" } else { "operator" };
            json!({kind: node.label, "operands": operands, "variables": node.variables})
        };
        let of_block = |block| {
            let nodes = self.of(block).into_iter().flat_map(|dag| dag.nodes.iter());
            (&named.names[block], Value::from_iter(nodes.map(of_node)))
        };
        writer.map("dag", named.analyzer.reachable_blocks().map(of_block))
    }
}
