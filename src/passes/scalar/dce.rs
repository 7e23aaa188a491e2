//! Dead-code elimination by mark and sweep (Cytron and others, 1991).
//!
//! Marking starts from the statements that have an effect. A marked statement needs the definitions
//! that reach its uses, and the branches on which its block is control dependent. That finds more than
//! liveness would: a counter that only feeds itself is live, but is never marked.

use std::cell::OnceCell;

use smallvec::SmallVec;

use crate::analysis::{Analyzer, Chains, VariableFacts};
use crate::graph::{Frontiers, PostDominators};
use crate::index::{IndexVec, Lists};
use crate::ir::{BlockId, Function, Instruction, Point, Rvalue, Target, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

/// How often the chains of a variable may pass each of its definitions, on average. After that,
/// each of them whose variable is live counts as useful, which keeps the work linear.
const MOST_VISITS: usize = 16;

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    let analyzer = context.analyze(function);
    let post_dominators = analyzer.post_dominators();
    // A variable whose address is taken may be read with no chain to show it.
    let is_optional = |instruction: &Instruction| {
        let is_harmless = match instruction {
            Instruction::Assign { value, .. } => value.is_pure(),
            other => matches!(
                other,
                Instruction::Nop | Instruction::Goto(_) | Instruction::Branch { .. }
            ),
        };
        (is_harmless || instruction.call().is_some_and(|call| context.callees.is_pure(call)))
            && instruction
                .writes()
                .is_none_or(|target| !analyzer.aliases().is_address_taken(target))
    };
    let mut marks = Marks::new(&analyzer, &post_dominators);
    let statements = analyzer.reachable_statements();
    let roots = statements.clone().filter(|(_, statement)| !is_optional(&statement.instruction));
    marks.worklist.extend(roots.map(|(point, _)| point));
    marks.keep_loops(&post_dominators);
    marks.spread();

    let (mut dead, mut bypasses) = (Vec::new(), Vec::new());
    for (point, statement) in statements {
        let reason = match &statement.instruction {
            Instruction::Nop => "it does nothing",
            Instruction::Assign { target, value, .. }
                if *value == Rvalue::Copy((*target).into()) =>
            {
                "it does nothing"
            }
            Instruction::Goto(_) => continue,
            Instruction::Branch { .. } if marks.branches[point.block] => continue,
            Instruction::Branch { .. } => {
                bypasses.push((point.block, post_dominators.immediate(point.block)));
                "no statement that the program needs depends on its outcome"
            }
            other if !is_optional(other) || marks.has_definition(point) => continue,
            _ => "no statement that the program needs reads its value",
        };
        dead.push((point, reason));
    }
    let mut edits = Edits::default();
    for (point, reason) in dead {
        edits.delete(point);
        context.remark(function, point, || format!("is deleted: {reason}"));
    }
    // Unreachable code goes too, or it would be left reading variables that are never assigned.
    context.remark_on_unreachable(&analyzer);
    let has_unreachable_code = analyzer.search().order.len() < function.blocks.len();
    let changed = edits.apply(function) || has_unreachable_code;
    for (block, join) in bypasses {
        function.blocks[block].falls_to = join.map_or(Target::Exit, Target::Block);
    }
    if changed {
        function.remove_unreachable_blocks();
    }
    Ok(changed)
}

/// The statements that have been found to be useful.
struct Marks<'a> {
    analyzer: &'a Analyzer<'a>,
    chains: Chains,
    control_dependence: Frontiers,
    /// By their positions among the definitions of `chains`.
    definitions: Vec<bool>,
    /// For each block, whether the jump that ends it is useful.
    branches: IndexVec<BlockId, bool>,
    /// Useful statements whose needs have not been marked yet.
    worklist: Vec<Point>,
    definitions_of: Lists<Variable, usize>,
    /// `None` once a variable has used up its [`MOST_VISITS`].
    visits_left: IndexVec<Variable, Option<usize>>,
    live: OnceCell<VariableFacts>,
}

impl<'a> Marks<'a> {
    fn new(analyzer: &'a Analyzer<'a>, post_dominators: &PostDominators) -> Self {
        let (function, chains) = (analyzer.function, Chains::new(analyzer));
        let targets = function.assignments().map(|(_, variable)| variable);
        let definitions_of = Lists::group(function.variables.count(), targets.zip(0_usize..));
        let visits = |variable| Some(MOST_VISITS * (definitions_of[variable].len() + 4));
        Self {
            analyzer,
            control_dependence: post_dominators.control_dependence(),
            definitions: vec![false; chains.definitions.len()],
            branches: IndexVec::filled(false, function.blocks.len()),
            worklist: Vec::new(),
            visits_left: function.variables.all().map(visits).collect(),
            live: OnceCell::new(),
            chains,
            definitions_of,
        }
    }

    /// A loop may never end, so it stays even if it computes nothing. So does a branch that may lead
    /// into a loop with no exit.
    fn keep_loops(&mut self, post_dominators: &PostDominators) {
        let search = self.analyzer.search();
        for (head, tail) in search.predecessors.pairs() {
            if search.is_ancestor(head, tail) {
                self.mark_controlling_branches(tail);
            }
            if !post_dominators.reaches_exit(head) {
                self.mark_branch(tail);
            }
        }
    }

    fn spread(&mut self) {
        while let Some(point) = self.worklist.pop() {
            self.mark_controlling_branches(point.block);
            for variable in self.analyzer.function[point].instruction.reads() {
                self.mark_definitions(point, variable);
            }
        }
    }

    fn has_definition(&self, point: Point) -> bool {
        self.chains
            .definitions
            .binary_search(&point)
            .is_ok_and(|position| self.definitions[position])
    }

    fn mark_controlling_branches(&mut self, block: BlockId) {
        while let Some(branch) = self.control_dependence.take(block) {
            self.mark_branch(branch);
        }
    }

    fn mark_branch(&mut self, block: BlockId) {
        if !std::mem::replace(&mut self.branches[block], true) {
            let contents = &self.analyzer.function.blocks[block];
            let jump =
                contents.jump().map(|_| Point { block, index: contents.statements.len() - 1 });
            self.worklist.extend(jump);
        }
    }

    /// Marks the definitions of `variable` that reach its use at `point`.
    fn mark_definitions(&mut self, point: Point, variable: Variable) {
        let Some(left) = self.visits_left[variable] else { return };
        let mut needed: SmallVec<[_; 4]> =
            self.chains.positions(point, variable).flatten().collect();
        self.visits_left[variable] = left.checked_sub(needed.len().saturating_sub(1));
        if self.visits_left[variable].is_none() {
            let live = self.live.get_or_init(|| self.analyzer.live());
            needed.extend(self.definitions_of[variable].iter().copied().filter(|&definition| {
                live.holds(self.chains.definitions[definition].next(), variable)
            }));
        }
        for definition in needed {
            if !std::mem::replace(&mut self.definitions[definition], true) {
                self.worklist.push(self.chains.definitions[definition]);
            }
        }
    }
}
