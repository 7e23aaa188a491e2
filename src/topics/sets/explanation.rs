//! The worked solution, in the order of the book.

use std::io;

use super::iteration::passes;
use super::tables::Sets;
use super::working::Working;
use crate::analysis::{Analysis, Facts, Results, Set};
use crate::dataflow::{Direction, Framework, Meet, Solver};
use crate::document::{Cell, Document, Level, Row};
use crate::topics::{blocks, regions};
use crate::view::{NamedFunction, sides};

const SYMBOLS: &str = "f[R,p] is the transfer function from the entry of a region R to a place p \
                       inside R. I is the identity function, which changes nothing. The \
                       composition f2 ∘ f1 applies f1 and then f2. The meet f1 ∧ f2 joins two \
                       paths. The closure f* stands for any number of trips round a loop.";

/// What the analysis means, and what IN and OUT are.
pub(super) fn introduction(analysis: Analysis) -> String {
    let meaning = analysis.description().words.meaning;
    format!("{meaning} IN is the set at the top of a block, and OUT is the set at its bottom.")
}

/// The sets that the working arrives at, for a page that shows them above the working.
pub(crate) fn result(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    results: &Results,
) -> io::Result<()> {
    let sets = Sets::new(named, results);
    document.heading(Level::Section, results.analysis.title())?;
    document.paragraph(&introduction(results.analysis))?;
    sets.table(document, &[Set::In, Set::Out])?;
    sets.legend(document)
}

pub(crate) fn explain(
    document: &mut dyn Document,
    named: &NamedFunction<'_>,
    results: &Results,
) -> io::Result<()> {
    let (sets, analysis, solver) =
        (Sets::new(named, results), results.analysis, named.analyzer.solver);
    let (entry, exit) = sides(analysis.direction());
    let mut steps = 1..;
    let mut step = |document: &mut dyn Document, heading: &str, text: &str| {
        document.heading(Level::Step, &format!("Step {}. {heading}", steps.next().unwrap_or(0)))?;
        document.paragraph(text)
    };
    document.heading(Level::Section, &format!("{}, {}", analysis.title(), method(solver)))?;
    if named.function.is_per_statement {
        step(document, "The flow graph", "Each statement is a node, and is a block of its own.")?;
        blocks::statements(document, named, false)?;
    } else {
        step(document, "Basic blocks", blocks::LEADER_RULE)?;
        blocks::leaders(document, named)?;
    }
    step(
        document,
        "Gen and kill",
        &format!(
            "{} The transfer function of a block B is f[B](x) = gen ∪ (x − kill). It takes the set x \
             on one side of the block, removes the kill set, and adds the gen set.",
            gen_and_kill(results)
        ),
    )?;
    sets.legend(document)?;
    sets.table(document, &[Set::Gen, Set::Kill])?;

    match (&results.trace, solver) {
        (None, _) => document
            .paragraph("This page leaves out the working, because the function is too large.")?,
        (Some(trace), Solver::Iterative) => {
            step(document, "Iteration", &iteration(analysis))?;
            passes(document, &sets, trace, true)?;
        }
        (Some(_), _) => {
            let Some(working) = Working::new(&sets) else { return Ok(()) };
            let reversed = if analysis.direction() == Direction::Backward {
                "Facts flow backward, so these are regions of the reversed flow graph, \
                 which is entered at EXIT. "
            } else {
                ""
            };
            step(
                document,
                "Regions",
                &format!("{} {reversed}{}", regions::MEANING, hierarchy(solver)),
            )?;
            regions::splits(document, &working.method.regions)?;
            regions::hierarchy(document, &working.method.regions)?;

            step(document, "Transfer functions, bottom-up", SYMBOLS)?;
            document.paragraph(&algebra(analysis.meet()))?;
            let mut text = format!(
                "For the leaf region R of a block B, f[R,{entry}[B]] = I and f[R,{exit}[B]] = f[B]. \
                 The table builds the other functions from these, from the smallest region to the \
                 largest."
            );
            if solver == Solver::T1T2 {
                text += " G and K are the gen and kill sets at the entry of a subregion S. They \
                         come from the predecessors of the header of S. So a block B of S gets \
                         the gen set gen[S,B] ∪ (G − kill[S,B]), and the kill set kill[S,B] ∪ (K \
                         − gen[S,B]).";
            }
            if working.method.regions.plan.has_virtual_exits() {
                text += " A loop with no exit gets a virtual exit edge. That edge brings the top \
                         value ⊤, which changes nothing in a meet.";
            }
            document.paragraph(&text)?;
            working.functions(document, true)?;
            step(
                document,
                "Values, top-down",
                "Start at the largest region. The set at the entry of each region inside it comes from \
                 applying one of the functions above.",
            )?;
            working.values(document, true)?;
            if working.method.regions.plan.copies() > 0 {
                step(
                    document,
                    "Merging the copies",
                    "The set of a copy covers only the paths through that copy. The set of the \
                     original block is the meet of the sets of all its copies.",
                )?;
                working.merges(document)?;
            }
        }
    }
    step(document, "Result", &format!("{exit}[B] = f[B]({entry}[B])."))?;
    if solver != Solver::Iterative {
        let solved = &results.solved;
        let rows = named.analyzer.reachable_blocks().filter_map(|block| {
            let leaving = sets.applied(solved.problem.transfer(block), solved.arriving(block)?);
            Some(Row::of([Cell::Formula(format!("{exit}[{}] = {leaving}", named.names[block]))]))
        });
        document.table(&["transfer"], rows)?;
    }
    sets.table(document, &[Set::In, Set::Out])
}

fn method(solver: Solver) -> &'static str {
    match solver {
        Solver::Regions => "by regions",
        Solver::T1T2 => "by T1 and T2 reductions",
        Solver::Intervals => "by intervals",
        Solver::Iterative => "by iteration",
    }
}

fn gen_and_kill(results: &Results) -> &'static str {
    match results.facts {
        Facts::Given(_) => "The program gives the gen and kill sets of each block.",
        _ => results.analysis.description().words.gen_and_kill,
    }
}

fn hierarchy(solver: Solver) -> &'static str {
    match solver {
        Solver::T1T2 => {
            "Each block is a leaf region. A T2 step joins a region to its only predecessor. A T1 \
             step adds the edges from a region to itself. These steps are repeated until one \
             region is left."
        }
        Solver::Intervals => {
            "Each block is a leaf region. Each interval of each derived graph is a body region. \
             If edges lead back to the header of the interval, a loop region adds those edges."
        }
        _ => {
            "Each block is a leaf region. Each natural loop gives two regions, and inner loops \
             come first. The body region is the loop without its back edges, and the loop region \
             adds those edges. The last region is the whole graph."
        }
    }
}

fn algebra(meet: Meet) -> String {
    let (of_gen, of_kill, closure) = match meet {
        Meet::Union => ('∪', '∩', "has the gen set of f, and an empty kill set"),
        Meet::Intersection => ('∩', '∪', "has an empty gen set, and the kill set of f"),
    };
    format!(
        "The gen set of f2 ∘ f1 is gen2 ∪ (gen1 − kill2), and its kill set is kill2 ∪ (kill1 − \
         gen2). The gen set of f1 ∧ f2 is gen1 {of_gen} gen2, and its kill set is kill1 {of_kill} \
         kill2. The closure f* {closure}."
    )
}

fn iteration(analysis: Analysis) -> String {
    let (entry, exit) = sides(analysis.direction());
    let (start, meet) = if analysis.meet() == Meet::Union {
        ("empty", "union")
    } else {
        ("with every fact", "intersection")
    };
    let (order, neighbours) = match analysis.direction() {
        Direction::Forward => ("reverse postorder", "predecessors"),
        Direction::Backward => ("reverse postorder of the reversed graph", "successors"),
    };
    format!(
        "Every {exit} starts {start}. A pass updates each block B in {order}. {entry}[B] becomes \
         the {meet} of the {exit} sets of the {neighbours} of B. Then {exit}[B] becomes \
         f[B]({entry}[B]). Passes are repeated until no {exit} changes."
    )
}
