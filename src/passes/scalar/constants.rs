//! Places Bril's constants, each of which costs an instruction whenever it is made.
//!
//! All variables that only ever hold one constant become one variable. It is assigned in a set of
//! blocks that together dominate its uses, chosen up the dominator tree to run least often: so a
//! constant leaves a loop, and sinks into the only arm that needs it.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::Analyzer;
use crate::index::IndexVec;
use crate::ir::{
    Block, BlockId, Function, Language, Operand, Point, Rvalue, Statement, Value, Variable,
};
use crate::passes::manager::{Outcome, PassContext};

/// The search up the tree takes this many steps for each statement. After that, a constant is made
/// once, at the start of the function.
const STEPS: usize = 64;

struct Constant {
    /// One of its assignments, whose variable stands for all.
    model: Statement,
    /// Its first use in each block.
    uses: BTreeMap<BlockId, usize>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    if function.language != Language::Bril {
        return Ok(false);
    }
    let before = function.blocks.clone();
    // A copy of a constant costs as much as the constant, and needs no other to be made first.
    let values = constant_variables(function);
    for statement in function.blocks.iter_mut().flat_map(|block| &mut block.statements) {
        if let Some((_, source)) = statement.instruction.as_copy()
            && let Some(value) = values[source]
        {
            statement.instruction.set_value(Rvalue::Copy(Operand::Literal(value)));
        }
    }
    let values = constant_variables(function);
    let analyzer = context.analyze(function);
    let mut constants = IndexMap::<Value, Constant, FxBuildHasher>::default();
    for (point, variable) in function.assignments() {
        if let Some(value) = values[variable] {
            let new = || Constant { model: function[point].clone(), uses: BTreeMap::new() };
            constants.entry(value).or_insert_with(new);
        }
    }
    for (point, statement) in analyzer.reachable_statements() {
        for value in statement.instruction.reads().into_iter().filter_map(|it| values[it]) {
            constants[&value].uses.entry(point.block).or_insert(point.index);
        }
    }
    let mut placer = Placer::new(&analyzer);
    let mut places = BTreeMap::<Point, Vec<Statement>>::new();
    for Constant { model, uses } in constants.values() {
        let blocks = placer.cheapest(uses.keys().copied());
        for &block in &blocks {
            let index = uses.get(&block).copied().unwrap_or(function.blocks[block].before_jump());
            places.entry(Point { block, index }).or_default().push(model.clone());
        }
    }

    let shared = |old: Variable| {
        values[old].and_then(|value| constants[&value].model.instruction.writes()).unwrap_or(old)
    };
    for block in function.blocks.indices() {
        let old = std::mem::take(&mut function.blocks[block].statements);
        let mut statements = Vec::new();
        for index in 0..=old.len() {
            statements.extend(places.remove(&Point { block, index }).into_iter().flatten());
            let is_kept =
                |it: &&Statement| it.instruction.writes().is_none_or(|it| values[it].is_none());
            if let Some(mut statement) = old.get(index).filter(is_kept).cloned() {
                statement.instruction.rename(shared);
                statements.push(statement);
            }
        }
        function.blocks[block].statements = statements;
    }
    remark(function, context, &before, &values);
    Ok(function.blocks != before)
}

/// The value of each variable that is assigned nothing but one literal.
fn constant_variables(function: &Function) -> IndexVec<Variable, Option<Value>> {
    let mut values = IndexVec::filled(None, function.variables.count());
    let mut varies = IndexVec::filled(false, function.variables.count());
    function.parameters.iter().for_each(|&(parameter, _)| varies[parameter] = true);
    for (target, value) in function.instructions().filter_map(|it| it.assignment()) {
        varies[target] |= match *value {
            Rvalue::Copy(Operand::Literal(value)) => *values[target].get_or_insert(value) != value,
            _ => true,
        };
    }
    values.enumerate().map(|(variable, value)| value.filter(|_| !varies[variable])).collect()
}

/// Remarks on each constant that its block no longer makes.
fn remark(
    function: &Function,
    context: &mut PassContext<'_>,
    before: &IndexVec<BlockId, Block>,
    values: &IndexVec<Variable, Option<Value>>,
) {
    let made = |statement: &Statement| values[statement.instruction.writes()?];
    for (old, new) in before.iter().zip(function.blocks.iter()) {
        let mut kept: FxHashSet<_> = new.statements.iter().filter_map(made).collect();
        for (span, value) in old.statements.iter().filter_map(|it| Some((it.span, made(it)?))) {
            if !kept.remove(&value) {
                let message = || {
                    format!(
                        "the constant {value} is no longer computed here: it is computed where \
                         that costs least"
                    )
                };
                context.remark_at(function, span, message);
            }
        }
    }
}

struct Placer<'a> {
    analyzer: &'a Analyzer<'a>,
    frequencies: IndexVec<BlockId, f64>,
    ranks: IndexVec<BlockId, usize>,
    steps: usize,
}

impl<'a> Placer<'a> {
    fn new(analyzer: &'a Analyzer<'a>) -> Self {
        let steps = STEPS * (analyzer.function.size() + analyzer.function.blocks.len());
        Self {
            analyzer,
            frequencies: analyzer.frequencies(),
            ranks: analyzer.search().ranks(),
            steps,
        }
    }

    /// Each subtree of the dominator tree is served by its root, or by the best for its children.
    fn cheapest(&mut self, uses: impl Iterator<Item = BlockId>) -> Vec<BlockId> {
        let (order, dominators) = (&self.analyzer.search().order, self.analyzer.dominators());
        // By rank: the cost of serving the block's children, and how. A use must serve itself.
        let mut open: BTreeMap<_, _> =
            uses.map(|it| (self.ranks[it], (f64::INFINITY, Vec::new()))).collect();
        while let Some((rank, (mut cost, mut blocks))) = open.pop_last() {
            let block = order[rank];
            // At equal cost, one assignment above is better than several, and worse than one below.
            let margin = if blocks.len() > 1 { 1.01 } else { 0.99 };
            if self.frequencies[block] < cost * margin {
                (cost, blocks) = (self.frequencies[block], vec![block]);
            }
            let is_settled =
                open.is_empty() && cost <= 1.0 && self.analyzer.loops().innermost(block).is_none();
            let Some(parent) = dominators.immediate(block).filter(|_| !is_settled) else {
                return blocks;
            };
            let Some(left) = self.steps.checked_sub(1) else { return vec![order[0]] };
            self.steps = left;
            let (sum, all) = open.entry(self.ranks[parent]).or_default();
            *sum += cost;
            if all.len() < blocks.len() {
                std::mem::swap(all, &mut blocks);
            }
            all.append(&mut blocks);
        }
        Vec::new()
    }
}
