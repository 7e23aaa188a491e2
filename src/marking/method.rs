//! Judges the steps of a solver: a region's functions and values, and the passes of iteration.

use std::collections::BTreeSet;

use super::exam::Exam;
use super::reading::Name;
use super::values::Vocabulary;
use crate::analysis::{Analysis, Fact, Results, Set};
use crate::dataflow::{Direction, FactSet, Framework};
use crate::document::listed;
use crate::graph::RegionId;
use crate::index::Idx;
use crate::ir::{BlockId, numbered};
use crate::questions::notation::{outside_brackets, outside_end};
use crate::questions::{Comparison, Judgement, Unreadable, Verdict};
use crate::view::{Equation, Method, NamedFunction, Regions, Term, sides};

pub(super) fn compare(
    vocabulary: &Vocabulary,
    truth: impl IntoIterator<Item = Fact>,
    value: &str,
) -> Result<Comparison, Unreadable> {
    let given = vocabulary.read(value)?;
    let name = |fact| vocabulary.results.name(fact).to_string();
    let listed = given.facts.into_iter().map(name).chain(given.strangers);
    Ok(Comparison::of(truth.into_iter().map(name).collect(), listed.collect()))
}

fn compare_set(
    exam: &Exam<'_>,
    results: &Results,
    truth: FactSet,
    value: &str,
) -> Result<Comparison, Unreadable> {
    compare(exam.vocabulary(results.analysis), results.members(truth), value)
}

pub(super) fn pass(
    exam: &Exam<'_>,
    analysis: Analysis,
    (number, block, set): (usize, BlockId, Set),
    value: &str,
) -> Result<Judgement, Unreadable> {
    let results = exam.iterated(analysis)?;
    let passes = results.trace.as_ref().map_or(&[][..], |trace| &trace.passes);
    // After the last pass nothing changes, and before the first every value is the top.
    let visits = passes[..number.min(passes.len())].last().into_iter().flatten();
    let is_arriving = (set == Set::In) == (analysis.direction() == Direction::Forward);
    let truth = match visits.clone().find(|&&(node, _)| node == block) {
        Some((_, flow)) if is_arriving => flow.before,
        Some((_, flow)) => flow.after,
        None => results.solved.problem.top(),
    };
    let order = passes.iter().take(1).flatten().filter_map(|&(node, _)| exam.named.names.get(node));
    let advice = format!(
        "A pass updates the blocks in the order {}, and each block uses the latest values.",
        listed(order.take(40))
    );
    Ok(Judgement::of(compare_set(exam, results, truth, value)?, &advice))
}

pub(super) fn value(
    exam: &Exam<'_>,
    analysis: Analysis,
    id: RegionId,
    value: &str,
) -> Result<Judgement, Unreadable> {
    let method = exam.method(analysis)?;
    let comparison = compare_set(exam, method.results, method.trace.inputs[id], value)?;
    Ok(Judgement::of(comparison, &format!("{}.", method.value_equation(id))))
}

/// `R6`, or the leaf of a block.
pub(super) fn region(
    named: &NamedFunction<'_>,
    regions: &Regions<'_>,
    name: &str,
) -> Option<RegionId> {
    let hierarchy = regions.hierarchy;
    let name = name.replace('_', "");
    let numbered = numbered('R', &name).and_then(|number| (number as usize).checked_sub(1));
    numbered
        .filter(|&index| index < hierarchy.len())
        .map(RegionId::new)
        .or_else(|| leaf(named, regions, &name))
}

fn leaf(named: &NamedFunction<'_>, regions: &Regions<'_>, name: &str) -> Option<RegionId> {
    let hierarchy = regions.hierarchy;
    let block = named.find_block(name);
    hierarchy
        .leaves()
        .find(|&leaf| Some(hierarchy.header(leaf)) == block || regions.header(leaf) == name)
}

/// `f[R6,IN[R4]]`, `f[B2]`, or the `R6,B2` of the T1/T2 method's `gen[R6,B2]`.
pub(super) fn term(named: &NamedFunction<'_>, method: &Method<'_>, text: &str) -> Option<Term> {
    let regions = &method.regions;
    let text = text.strip_prefix('f').unwrap_or(text);
    let words = text.split(|c: char| c.is_whitespace() || "[](){},".contains(c));
    let words: Vec<_> =
        words.map(|word| word.trim_matches('_')).filter(|word| !word.is_empty()).collect();
    let place = |name| leaf(named, regions, name).or_else(|| region(named, regions, name));
    let term = match words[..] {
        [block] => place(block).map(|leaf| Term::ToExit { region: leaf, leaf })?,
        [outer, side, inner] if side.eq_ignore_ascii_case(sides(regions.direction).0) => {
            Term::ToEntry {
                region: region(named, regions, outer)?,
                subregion: region(named, regions, inner).or(place(inner))?,
            }
        }
        [outer, block] | [outer, _, block] => {
            Term::ToExit { region: region(named, regions, outer)?, leaf: place(block)? }
        }
        _ => return None,
    };
    let is_leaf = |id| regions.hierarchy.subregions(id).is_empty();
    let is_sound = !matches!(term, Term::ToExit { leaf, .. } if !is_leaf(leaf));
    (is_sound && method.function(term).is_some()).then_some(term)
}

/// A function may be given by its formula, by its gen and kill, or by both. All must be right.
pub(super) fn function(
    exam: &Exam<'_>,
    analysis: Analysis,
    term: Term,
    answers: &[(Name, &str)],
) -> Result<Judgement, Unreadable> {
    let method = exam.method(analysis)?;
    let truth = method.function(term).ok_or("The table has no such function.")?;
    let equation = method.equation_of(term);
    let mut sets = Vec::new();
    let mut formulas = Vec::new();
    for &(name, value) in answers {
        match name {
            Name::Set(set, _) => sets.push((set, value)),
            _ if let Some(pair) = pair(value) => {
                sets.extend([Set::Gen, Set::Kill].into_iter().zip(pair))
            }
            _ => formulas.push(is_formula(exam, method, term, equation.as_ref(), value)?),
        }
    }
    let mut comparison = Comparison::default();
    let gens: BTreeSet<_> = method.results.member_names(truth.gens).into_iter().collect();
    for &(set, value) in &sets {
        let members = if set == Set::Gen { truth.gens } else { truth.kills };
        let Comparison { missing, mut extra, .. } =
            compare_set(exam, method.results, members, value)?;
        // Books differ on whether kill may hold what gen does.
        extra.retain(|name| set == Set::Gen || !gens.contains(name.as_str()));
        let place = |name| format!("{name} in {}", set.name());
        comparison.missing.extend(missing.into_iter().map(place));
        comparison.extra.extend(extra.into_iter().map(place));
    }
    let [gens, kills] =
        [truth.gens, truth.kills].map(|set| listed(method.results.member_names(set)));
    let formula = equation.as_ref().map(|equation| method.formula(equation));
    comparison.expected = formula
        .into_iter()
        .chain([format!("gen {{{gens}}}"), format!("kill {{{kills}}}")])
        .collect();
    comparison.correction = Some(comparison.expected.join(", "));
    let advice = match equation {
        Some(Equation::Composition(..)) => {
            "Compose two functions: the first leads to the entry of the block's subregion, and \
             the second leads from there to the block."
        }
        Some(Equation::Closure(_)) => "This function is the closure of one trip round the loop.",
        Some(_) => {
            "This function is the meet of the functions of the blocks that lead to the \
             subregion's header, inside the region."
        }
        None => "A leaf region has the transfer function of its block.",
    };
    let mut judgement = Judgement::of(comparison, advice);
    let has = |wanted| sets.iter().any(|&(set, _)| set == wanted);
    let is_partial =
        exam.named.request.require_all && formulas.is_empty() && !(has(Set::Gen) && has(Set::Kill));
    let faults = [
        (formulas.contains(&false), "That is not the formula of this function."),
        (is_partial, "Give both gen and kill."),
    ];
    for (_, fault) in faults.into_iter().filter(|&(is_found, _)| is_found) {
        judgement.verdict = Verdict::Wrong;
        judgement.reasons.insert(0, fault.into());
    }
    Ok(judgement)
}

/// Gen and kill in `({d4}, {d1})`, `gen {d4} kill ∅`, `{d4} ∪ (x − {d1})`, `{d4} ∪ x` or `0001/1000`.
fn pair(text: &str) -> Option<[&str; 2]> {
    if text.trim_start_matches('(').starts_with('f') {
        return None;
    }
    let mut sets = Vec::new();
    let mut rest = text;
    while let Some(start) = rest.find(['{', '∅']) {
        let length = if rest[start..].starts_with('∅') {
            '∅'.len_utf8()
        } else {
            rest[start..].find('}')? + 1
        };
        sets.push(&rest[start..start + length]);
        rest = &rest[start + length..];
    }
    let has_x = outside_brackets(text).any(|(_, c)| c == 'x');
    match sets[..] {
        [kills, gens] if text.trim_start_matches('(').starts_with(['k', 'K', 'x']) => {
            Some([gens, kills])
        }
        [gens, kills] => Some([gens, kills]),
        [kills] if has_x && text.starts_with('x') && !text.contains('∪') => Some(["{}", kills]),
        [gens] if has_x => Some([gens, "{}"]),
        [] => text.split_once('/').filter(|_| text.starts_with(['0', '1'])).map(Into::into),
        _ => None,
    }
}

/// Whether `text` is the equation, in any order of a meet, and with or without a composed I.
fn is_formula(
    exam: &Exam<'_>,
    method: &Method<'_>,
    own: Term,
    equation: Option<&Equation>,
    text: &str,
) -> Result<bool, Unreadable> {
    let unreadable =
        || "Give a formula such as f[R6,OUT[B2]] ∧ f[R6,OUT[B3]], or ({gen}, {kill}).".to_string();
    let mut terms = Vec::new();
    let mut signs = String::new();
    let mut rest = text;
    while let Some(start) = rest.find('f') {
        signs += &rest[..start];
        rest = &rest[start..];
        let end = outside_end(rest)
            .filter(|&end| !rest[..end].contains('∘'))
            .or(rest.find(' '))
            .unwrap_or(rest.len());
        match term(exam.named, method, &rest[..end]) {
            Some(term) => terms.push(term),
            None if rest[..end].contains(',') => return Ok(false),
            None => return Err(unreadable()),
        }
        rest = &rest[end..];
    }
    signs += rest;
    terms.extend(signs.contains('⊤').then_some(Term::Top));
    let signs =
        signs.replace("^*", "*").replace("/\\", "∧").replace("meet", "∧").replace("id", "I");
    if !signs.chars().all(|c| c.is_whitespace() || "()*∗∧^&⊓∘◦○o.·Ix⊤".contains(c)) {
        return Err(unreadable());
    }
    let (meets, composes) =
        (signs.contains(['∧', '^', '&', '⊓']), signs.contains(['∘', '◦', '○', 'o', '.', '·']));
    let closes = signs.contains(['*', '∗']);
    let is_meet_of = |wanted: &[Term]| {
        let distinct = |terms: &[Term]| BTreeSet::from_iter(terms.iter().copied());
        !composes && distinct(&terms) == distinct(wanted) && (meets || terms.len() == 1)
    };
    Ok(match equation {
        Some(Equation::Identity) => terms.is_empty() && signs.contains(['I', 'x']),
        Some(Equation::Meet(wanted)) => is_meet_of(wanted) && !closes && !signs.contains('I'),
        Some(Equation::Closure(wanted)) => {
            is_meet_of(wanted) && closes && (terms.len() == 1 || signs.trim().starts_with('('))
        }
        Some(&Equation::Composition(later, earlier)) => {
            let is_plain = method.equation_of(earlier) == Some(Equation::Identity);
            !meets
                && !closes
                && (composes && terms == [later, earlier] || is_plain && terms == [later])
        }
        None => terms == [own] || terms.is_empty() && matches!(own, Term::ToEntry { .. }),
    })
}
