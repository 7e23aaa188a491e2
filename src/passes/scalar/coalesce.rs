//! Coalescing (Chaitin, 1982): the two sides of a copy become one variable, and the copy goes, if
//! they do not interfere. This turns `t = i + 1; i = t` into `i = i + 1`, which copy propagation cannot.

use crate::analysis::Analyzer;
use crate::analysis::interference::Queries;
use crate::index::{Idx, IndexVec, find};
use crate::ir::{Function, Variable};
use crate::passes::manager::{Outcome, PassContext};
use crate::passes::rewrite::edits::Edits;

/// How many questions about liveness one copy may cost.
const MOST_QUESTIONS: usize = 2048;

/// Variables that have been merged.
#[derive(Clone, Default)]
struct Web {
    members: Vec<Variable>,
    definitions: usize,
    /// Whether it has a value from outside the function, and so must keep its name.
    is_input: bool,
}

struct Webs<'a> {
    interference: Queries<'a>,
    leader: IndexVec<Variable, Variable>,
    webs: IndexVec<Variable, Web>,
}

pub(in crate::passes) fn run(function: &mut Function, context: &mut PassContext<'_>) -> Outcome {
    if !function.instructions().any(|instruction| instruction.as_copy().is_some()) {
        return Ok(false);
    }
    let analyzer = context.analyze(function);
    let (aliases, mut webs, mut edits) =
        (analyzer.aliases(), Webs::new(&analyzer), Edits::default());
    // Copies in loops have first choice, inner loops before outer.
    let mut blocks: Vec<_> = analyzer.reachable_blocks().collect();
    blocks.sort_by_key(|&block| analyzer.loops().innermost(block).map_or(usize::MAX, Idx::index));
    for (point, statement) in blocks.into_iter().flat_map(|it| function.statements_of(it)) {
        let Some((x, y)) = statement.instruction.as_copy() else { continue };
        let is_alike = context.types.variables[x] == context.types.variables[y];
        if is_alike && !aliases.is_memory(x) && !aliases.is_memory(y) && webs.merge(x, y) {
            edits.delete(point);
            context.remark(function, point, || {
                "is deleted, and its two variables become one: neither is assigned while the \
                 other is live"
                    .into()
            });
        }
    }
    let mut leader = webs.leader;
    let changed = edits.apply(function);
    for statement in function.blocks.iter_mut().flat_map(|block| &mut block.statements) {
        statement.instruction.rename(|variable| find(&mut leader, variable));
    }
    Ok(changed)
}

impl<'a> Webs<'a> {
    fn new(analyzer: &Analyzer<'a>) -> Self {
        let (function, interference) = (analyzer.function, Queries::new(analyzer));
        let web = |variable: Variable| Web {
            members: vec![variable],
            definitions: interference.definitions[variable].len(),
            is_input: variable.index() < function.parameters.len()
                || interference.is_live_at_entry(variable),
        };
        let webs = function.variables.all().map(web).collect();
        Self { leader: function.variables.all().collect(), webs, interference }
    }

    /// Makes x and y one variable, if they may be.
    fn merge(&mut self, x: Variable, y: Variable) -> bool {
        let (x, y) = (find(&mut self.leader, x), find(&mut self.leader, y));
        if x == y {
            return true;
        }
        let (a, b) = (&self.webs[x], &self.webs[y]);
        let questions = a.definitions * b.members.len() + b.definitions * a.members.len();
        if a.is_input && b.is_input
            || questions > MOST_QUESTIONS
            || self.interference.interfere(&a.members, &b.members)
        {
            return false;
        }
        // The variable that is assigned more is likelier to be the author's than a temporary.
        let rank = |it: Variable| {
            (self.webs[it].is_input, self.webs[it].definitions, std::cmp::Reverse(it))
        };
        let (kept, gone) = if rank(x) > rank(y) { (x, y) } else { (y, x) };
        let web = std::mem::take(&mut self.webs[gone]);
        self.webs[kept].members.extend(web.members);
        self.webs[kept].definitions += web.definitions;
        self.leader[gone] = kept;
        true
    }
}
