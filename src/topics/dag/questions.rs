//! Questions about a DAG. None of them depends on how a student numbers the nodes.

use serde_json::Value;

use super::{Dags, NODES, STEPS};
use crate::analysis::natural_order;
use crate::questions::notation::{elements, fields, json_text, members, number, words};
use crate::questions::{
    About, AnswerKey, Asks, Comparison, Form, FoundAnswer, Judgement, OwnTable, Questions,
    Unreadable,
};
use crate::view::NamedFunction;

const NODE_COUNT: Form = Form { name: "DAG nodes", spellings: &["dagnodes"], asks: Asks::Block };
const EDGE_COUNT: Form = Form { name: "DAG edges", spellings: &["dagedges"], asks: Asks::Block };
const GROUPS: Form =
    Form { name: "DAG variables", spellings: &["dagvariables"], asks: Asks::Block };

pub(super) const QUESTIONS: Questions = Questions {
    key: "dag",
    title: "DAGs of the blocks",
    other_titles: &["dag", "dags"],
    instruction: "the number of nodes and of edges in the DAG of each block. Count the leaves, the \
                  constants and the comparison of a jump. Then group the assigned variables by the node \
                  that they end on, as {(a), (b, d)}",
    forms: &[NODE_COUNT, EDGE_COUNT, GROUPS],
    own_tables: &[OwnTable::working(STEPS), OwnTable { titles: NODES, answers: Some(from_table) }],
    from_json,
    answer_key: |named, _| Some(Box::new(Dags::new(named))),
    ..Questions::USUAL
};

/// `(b, d)`.
fn group(mut variables: Vec<&str>) -> String {
    variables.sort_by_key(|name| natural_order(name));
    format!("({})", variables.join(", "))
}

/// The answers that a DAG gives. Each node is its number of operands, and its set of variables.
fn answers(block: &str, nodes: Vec<(usize, String)>) -> [FoundAnswer; 3] {
    let edges: usize = nodes.iter().map(|&(operands, _)| operands).sum();
    let groups = nodes.iter().filter_map(|(_, variables)| words(variables).ok());
    let groups = Vec::from_iter(groups.filter(|variables| !variables.is_empty()).map(group));
    [
        (&NODE_COUNT, block.into(), nodes.len().to_string()),
        (&EDGE_COUNT, block.into(), edges.to_string()),
        (&GROUPS, block.into(), format!("{{{}}}", groups.join(", "))),
    ]
}

fn from_table(rows: &[Vec<String>]) -> Vec<FoundAnswer> {
    let node = |row: &Vec<String>| (row[3].matches('n').count(), row[4].clone());
    let blocks = rows.chunk_by(|row, next| row[0] == next[0]);
    blocks.flat_map(|rows| answers(&rows[0][0], rows.iter().map(node).collect())).collect()
}

fn from_json(key: &str, blocks: &Value) -> Option<Vec<FoundAnswer>> {
    let node = |node: &Value| (elements(&node["operands"]).count(), json_text(&node["variables"]));
    let drawn = fields(blocks).filter(|(_, nodes)| elements(nodes).next().is_some());
    (key == "dag").then(|| {
        drawn
            .flat_map(|(block, nodes)| answers(block, elements(nodes).map(node).collect()))
            .collect()
    })
}

impl AnswerKey for Dags {
    fn required(&self, _: &NamedFunction<'_>) -> Vec<(&'static Form, About)> {
        let of_block =
            |block| [&NODE_COUNT, &EDGE_COUNT, &GROUPS].map(|form| (form, About::Block(block)));
        self.0.iter().flat_map(|dag| of_block(dag.block)).collect()
    }

    fn judge(
        &self,
        _: &NamedFunction<'_>,
        form: &Form,
        about: About,
        value: &str,
    ) -> Result<Judgement, Unreadable> {
        let nodes = self.of(about.block()?).into_iter().flat_map(|dag| dag.nodes.iter());
        if *form == GROUPS {
            let attached = nodes.filter(|node| !node.variables.is_empty());
            let truth =
                attached.map(|node| group(node.variables.iter().map(String::as_str).collect()));
            // One group without braces would be taken for a set of single variables.
            let set = if value.starts_with('(') { format!("{{{value}}}") } else { value.into() };
            let given = members(&set)?.into_iter().map(|member| words(member).map(group));
            let advice = "Each variable is on the node of its last assignment in the block.";
            return Ok(Judgement::of(
                Comparison::of(truth.collect(), given.collect::<Result<_, _>>()?),
                advice,
            ));
        }
        let (count, advice) = match *form == NODE_COUNT {
            true => (
                nodes.count(),
                "A copy makes no node. An operation makes none if the same operation already has \
                 a node.",
            ),
            false => (
                nodes.map(|node| node.operands.len()).sum(),
                "A node has an edge for each of its operands.",
            ),
        };
        Ok(Judgement::of_value(count.to_string(), number(value)?.to_string(), advice))
    }
}
