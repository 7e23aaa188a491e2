//! Transformations.
//!
//! The promise: a run that ends without error prints the same, and ends without error, after any
//! passes in any order. So a pass may remove a computation that would have failed, but never
//! evaluates anything that might fail where the program would not have.

mod calls;
mod control_flow;
mod loops;
mod manager;
mod phases;
mod rewrite;
mod scalar;
mod ssa;

use calls::{inline, prune, tail_calls};
use control_flow::{layout, simplify_cfg, split, thread};
use loops::{
    closed_form, iv_elim, licm, partial_eval, promote, reassociate, rotate, strength_reduce, unroll,
};
pub use manager::context::PassContext;
pub use manager::optimizer::Optimizer;
pub use manager::options::{Options, Remark};
use manager::{Outcome, ProgramContext};
use scalar::{
    coalesce, combine, constants, copy_prop, dce, fold, forward, gcse, lvn, pre, rename, sink,
    sroa, straight_line,
};

use crate::ir::{Function, Program};
use crate::syntax::Diagnostic;

/// One transformation, or a phase: a list of passes that is repeated while it changes the program.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    name: &'static str,
    summary: &'static str,
    scope: Scope,
    only_if_profitable: bool,
}

#[derive(Clone, Copy, Debug)]
enum Scope {
    Function(fn(&mut Function, &mut PassContext<'_>) -> Outcome),
    Program(fn(&mut Program, &mut ProgramContext<'_>) -> Result<(), Diagnostic>),
    /// A pass from outside the library, which is trusted with nothing.
    Custom(CustomPass),
    Phase {
        passes: &'static [Pass],
        most_rounds: usize,
    },
}

type CustomPass = fn(&mut Function, &mut PassContext<'_>) -> Result<(), Diagnostic>;

const fn pass(
    name: &'static str,
    run: fn(&mut Function, &mut PassContext<'_>) -> Outcome,
    summary: &'static str,
) -> Pass {
    Pass { name, summary, scope: Scope::Function(run), only_if_profitable: false }
}

const fn program_pass(
    name: &'static str,
    run: fn(&mut Program, &mut ProgramContext<'_>) -> Result<(), Diagnostic>,
    summary: &'static str,
) -> Pass {
    Pass { name, summary, scope: Scope::Program(run), only_if_profitable: false }
}

const SPLIT: Pass =
    pass("split", split::run, "Node splitting: copy blocks until the flow graph is reducible");
const FOLD: Pass =
    pass("fold", fold::run, "Constant folding: compute now what depends only on constants");
const GCSE: Pass = pass(
    "gcse",
    gcse::run,
    "Common-subexpression elimination: reuse the value of an available expression",
);
const COPY_PROP: Pass =
    pass("copy-prop", copy_prop::run, "Copy propagation: after x = y, read y in place of x");
const COALESCE: Pass =
    pass("coalesce", coalesce::run, "Coalescing: merge the two sides of a copy into one variable");
const LICM: Pass = pass(
    "licm",
    licm::run,
    "Loop-invariant code motion: compute before a loop what does not change in it",
);
const STRENGTH_REDUCE: Pass = pass(
    "strength-reduce",
    strength_reduce::run,
    "Strength reduction: replace a loop's multiplications by additions",
);
const REDUCE_CHAINS: Pass = pass(
    "reduce-chains",
    strength_reduce::reduce_chains,
    "Strength reduction only of addresses, and of products with an invariant variable",
);
const IV_ELIM: Pass = pass(
    "iv-elim",
    iv_elim::run,
    "Induction-variable elimination: test another variable, and delete the counter",
);
const DCE: Pass =
    pass("dce", dce::run, "Dead-code elimination: delete the statements that no result depends on");
const SIMPLIFY_CFG: Pass =
    pass("simplify-cfg", simplify_cfg::run, "Delete unreachable blocks and needless jumps");
const ROTATE: Pass =
    pass("rotate", rotate::run, "Loop rotation: move a loop's test from its top to its bottom");
const INLINE: Pass =
    program_pass("inline", inline::run, "Inlining: replace a call by the body of its function");
const TAIL_CALLS: Pass = pass(
    "tail-calls",
    tail_calls::run,
    "Tail-call elimination: turn a function's last call of itself into a loop",
);
const PRUNE: Pass = program_pass("prune", prune::run, "Remove unused functions and parameters");
const PRE: Pass = pass("pre", pre::run, "Partial-redundancy elimination, by lazy code motion");
const FORWARD: Pass =
    pass("forward", forward::run, "Replace a load by a value that was stored or loaded earlier");
const CLOSED_FORM: Pass = pass(
    "closed-form",
    closed_form::run,
    "Replace a loop that only assigns variables by formulas for their last values",
);
const UNROLL: Pass = pass(
    "unroll",
    unroll::counted::run,
    "Loop unrolling: copy the body of a loop whose number of trips is a constant",
);
const THREAD: Pass = pass(
    "thread",
    thread::run,
    "Jump threading: bypass a branch on the edges where its outcome is known",
);
const COMBINE: Pass = pass("combine", combine::run, "Use algebra to make one statement out of two");
const SINK: Pass = pass(
    "sink",
    sink::run,
    "Code sinking: move an assignment into the only arm of a branch that needs it",
);
const RENAME: Pass =
    pass("rename", rename::run, "Split live ranges: rename a variable's unrelated values apart");
const CONSTANTS: Pass = pass(
    "constants",
    constants::run,
    "Move each const instruction of Bril to where it runs least often",
);
const LAYOUT: Pass =
    pass("layout", layout::run, "Order and copy Bril's blocks so that few jumps run");
const LVN: Pass =
    pass("lvn", lvn::run, "Local value numbering: rebuild each block from its DAG, with algebra");
const TO_SSA: Pass =
    pass("to-ssa", ssa::construction::run, "Put Bril in SSA form, with set and get");
const FROM_SSA: Pass = pass(
    "from-ssa",
    ssa::destruction::run,
    "Take Bril out of SSA form; any other pass does that first",
);
const PARTIAL_EVAL: Pass = pass(
    "partial-eval",
    partial_eval::run,
    "Run a loop in the optimiser, if constants decide all of its branches",
);
const SROA: Pass = pass(
    "sroa",
    sroa::run,
    "Scalar replacement: turn the cells of Bril's allocations into variables",
);
const PROMOTE: Pass =
    pass("promote", promote::run, "Keep a cell of memory in a variable while a loop runs");
const REASSOCIATE: Pass = pass(
    "reassociate",
    reassociate::run,
    "Regroup sums and addresses, so that their invariant parts leave the loop",
);
const FULL_UNROLL: Pass = pass(
    "full-unroll",
    unroll::counted::wholly,
    "Unroll only the loops that become one copy for each trip",
);
const RUNTIME_UNROLL: Pass = pass(
    "runtime-unroll",
    unroll::runtime::run,
    "Unroll a loop whose number of trips is known only at run time",
);
const STRAIGHT_LINE: Pass = pass(
    "straight-line",
    straight_line::run,
    "Straight-line strength reduction: compute a sum from an earlier one",
);

impl Pass {
    /// The table of passes.
    pub const ALL: &[Self] = &[
        SPLIT,
        FOLD,
        GCSE,
        COPY_PROP,
        COALESCE,
        LICM,
        STRENGTH_REDUCE,
        IV_ELIM,
        DCE,
        SIMPLIFY_CFG,
        ROTATE,
        INLINE,
        TAIL_CALLS,
        PRUNE,
        PRE,
        FORWARD,
        CLOSED_FORM,
        UNROLL,
        THREAD,
        COMBINE,
        SINK,
        RENAME,
        CONSTANTS,
        LAYOUT,
        LVN,
        TO_SSA,
        FROM_SSA,
        REDUCE_CHAINS,
        PARTIAL_EVAL,
        SROA,
        PROMOTE,
        REASSOCIATE,
        FULL_UNROLL,
        RUNTIME_UNROLL,
        STRAIGHT_LINE,
    ];

    /// The phases that `-O` runs, in order. [`Self::passes`] gives what each is made of.
    pub const PIPELINE: &[Self] = phases::PIPELINE;

    /// A pass of your own, for [`Optimizer::run`]. `run` is called on each function.
    ///
    /// `run` may change, add and delete statements, add blocks, and make new variables with
    /// [`Variables::fresh`](crate::ir::Variables::fresh). A jump must be last in its block. The
    /// optimiser then adds the labels and jumps that the order of the blocks needs, and checks the
    /// result. If the check fails, it gives an error and leaves the program as it was.
    pub const fn new(
        name: &'static str,
        summary: &'static str,
        run: fn(&mut Function, &mut PassContext<'_>) -> Result<(), Diagnostic>,
    ) -> Self {
        Self { name, summary, scope: Scope::Custom(run), only_if_profitable: false }
    }

    /// The pass or the phase that `--passes` knows by `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().chain(Self::PIPELINE).copied().find(|pass| pass.name == name)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What it does, in a line.
    pub fn summary(self) -> &'static str {
        self.summary
    }

    /// The passes of a phase, in order. One of them may be a phase too. A plain pass has none.
    pub fn passes(self) -> &'static [Self] {
        match self.scope {
            Scope::Phase { passes, .. } => passes,
            _ => &[],
        }
    }

    const fn only_if_profitable(self) -> Self {
        Self { only_if_profitable: true, ..self }
    }
}
