//! Finds the mistakes in a paper, and tells those of its own from those that merely follow.
//!
//! A mistake about one fact in one set *follows* if the equation of that set gives the student's
//! answer from the student's own other sets. Mistakes can vouch for each other round a loop, so one
//! follows only if it can be traced back to a mistake that does not.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Given, Vocabulary};
use crate::analysis::{Fact, Facts, Results, Set};
use crate::dataflow::{Direction, Meet};
use crate::document::listed;
use crate::ir::BlockId;
use crate::questions::{Comparison, Judgement, MOST_REASONS, Verdict};
use crate::syntax::clipped;
use crate::view::reasons::explain;
use crate::view::{NamedFunction, Whereabouts};

/// A reason is a search of the whole graph, so only this many wrong sets get theirs.
const MOST_EXPLAINED: usize = 200;

type Entry = (BlockId, Set);

/// The sets that could be read, of one analysis.
pub(super) type Paper = IndexMap<Entry, Given>;

struct Marker<'a> {
    named: &'a NamedFunction<'a>,
    results: &'a Results,
    paper: &'a Paper,
    /// The set of a block at which facts arrive, and the one at which they leave.
    sides: (Set, Set),
}

/// A judgement for each answer of `paper`, in its order.
pub(super) fn judge(named: &NamedFunction<'_>, results: &Results, paper: &Paper) -> Vec<Judgement> {
    let is_forward = results.analysis.direction() == Direction::Forward;
    let sides = if is_forward { (Set::In, Set::Out) } else { (Set::Out, Set::In) };
    let marker = Marker { named, results, paper, sides };
    let mistakes: Vec<_> =
        paper.iter().map(|(&entry, given)| marker.mistakes(entry, given)).collect();
    let mut by_fact = BTreeMap::<Fact, Vec<Entry>>::new();
    for (&entry, facts) in paper.keys().zip(&mistakes) {
        facts.iter().for_each(|&fact| by_fact.entry(fact).or_default().push(entry));
    }
    // Empty sets satisfy most equations, without any work having been done.
    let mut flows = paper.iter().filter(|((_, set), _)| matches!(set, Set::In | Set::Out));
    let is_attempt = flows.any(|(_, given)| !given.facts.is_empty());
    let mut causes = FxHashMap::default();
    for (&fact, entries) in by_fact.iter().filter(|_| is_attempt) {
        causes.extend(
            marker.causes(fact, entries).into_iter().map(|(entry, cause)| ((entry, fact), cause)),
        );
    }
    let mut wrong = 0;
    let judge = |((&entry, given), facts): (_, &Vec<_>)| {
        wrong += usize::from(!facts.is_empty());
        let gives_reasons = wrong <= MOST_EXPLAINED && !named.request.hide_answers;
        marker.judge(entry, given, facts, &causes, gives_reasons)
    };
    paper.iter().zip(&mistakes).map(judge).collect()
}

/// The order of the bits under which every vector but those of kill would be right, if there is one.
pub(super) fn fitting_bit_order(vocabulary: &Vocabulary, paper: &Paper) -> Option<String> {
    let Vocabulary { results, order, .. } = vocabulary;
    let vectors = paper.iter().filter(|((_, set), _)| *set != Set::Kill);
    let vectors: Vec<_> =
        vectors.filter_map(|(&entry, given)| Some((entry, given.bits.as_ref()?))).collect();
    let mut by_column = FxHashMap::<Vec<bool>, Vec<Fact>>::default();
    for &fact in order.iter().rev() {
        let holds = |&((block, set), _): &(Entry, _)| {
            results.solved.contains(results.solved.set(set, block), fact)
        };
        by_column.entry(vectors.iter().map(holds).collect()).or_default().push(fact);
    }
    let fact_of =
        |bit| by_column.get_mut(&Vec::from_iter(vectors.iter().map(|(_, bits)| bits[bit])))?.pop();
    let fitting: Vec<_> = (0..order.len()).map(fact_of).collect::<Option<_>>()?;
    let names = fitting.iter().map(|&fact| results.name(fact).replace(' ', ""));
    (vectors.len() >= 3 && fitting != *order).then(|| listed(names).replace(", ", ","))
}

impl Marker<'_> {
    fn name(&self, (block, set): Entry) -> String {
        format!("{}[{}]", set.name(), self.named.names[block])
    }

    fn is_in(&self, (block, set): Entry, fact: Fact) -> bool {
        let solved = &self.results.solved;
        solved.contains(solved.set(set, block), fact)
    }

    /// What the student has; or the truth, if the set was not answered.
    fn believed(&self, entry: Entry, fact: Fact) -> bool {
        self.paper
            .get(&entry)
            .map_or_else(|| self.is_in(entry, fact), |it| it.facts.contains(&fact))
    }

    /// Books differ on whether kill holds a fact that the block both kills and generates, and on
    /// whether it holds the block's own definitions.
    fn mistakes(&self, (block, set): Entry, answer: &Given) -> Vec<Fact> {
        let results = self.results;
        let is_defined_here = |fact| match &results.facts {
            Facts::Definitions(all) => all[fact].point.is_some_and(|point| point.block == block),
            _ => false,
        };
        let effects = &results.solved.effects;
        let is_killed_and_generated = |fact| {
            let mut steps = effects.steps[block].iter();
            self.is_in((block, Set::Gen), fact)
                && steps.any(|&(_, step)| effects.effect_on(fact, step) == Some(false))
        };
        let is_moot =
            |fact| set == Set::Kill && (is_defined_here(fact) || is_killed_and_generated(fact));
        let truth: BTreeSet<_> = results.set(set, block).into_iter().flatten().collect();
        truth.symmetric_difference(&answer.facts).copied().filter(|&fact| !is_moot(fact)).collect()
    }

    fn neighbours(&self, block: BlockId) -> Vec<BlockId> {
        match self.sides.0 {
            Set::In => self.named.analyzer.predecessors(block).to_vec(),
            _ => self.named.analyzer.graph().successors(block).collect(),
        }
    }

    fn is_at_boundary(&self, block: BlockId) -> bool {
        match self.sides.0 {
            Set::In => block.index() == 0,
            _ => self.named.function.blocks[block].successors().any(|to| to.block().is_none()),
        }
    }

    /// The sets that the equation of `entry` reads, and what it gives from the student's.
    fn equation(&self, (block, set): Entry, fact: Fact) -> Option<(Vec<Entry>, bool)> {
        if set == self.sides.1 {
            let inputs = [Set::Gen, Set::Kill, self.sides.0].map(|set| (block, set));
            let [gens, kills, arrives] = inputs.map(|it| self.believed(it, fact));
            return Some((inputs.into(), gens || arrives && !kills));
        }
        let inputs: Vec<_> =
            self.neighbours(block).into_iter().map(|it| (it, self.sides.1)).collect();
        let beliefs = inputs.iter().map(|&it| self.believed(it, fact));
        let at_boundary = self
            .is_at_boundary(block)
            .then(|| self.results.solved.effects.boundary.contains(&fact));
        let mut beliefs = beliefs.chain(at_boundary);
        let value = match self.results.analysis.meet() {
            Meet::Union => beliefs.any(|holds| holds),
            Meet::Intersection => beliefs.all(|holds| holds),
        };
        (set == self.sides.0).then_some((inputs, value))
    }

    /// For each of the `wrong` entries that merely follows, the one that it follows from.
    fn causes(&self, fact: Fact, wrong: &[Entry]) -> FxHashMap<Entry, Entry> {
        let (mut readers, mut own, mut consistent) =
            (FxHashMap::<Entry, Vec<Entry>>::default(), Vec::new(), Vec::new());
        for &entry in wrong {
            match self.equation(entry, fact).filter(|it| it.1 == self.believed(entry, fact)) {
                Some((inputs, _)) => {
                    inputs
                        .into_iter()
                        .for_each(|input| readers.entry(input).or_default().push(entry));
                    consistent.push(entry);
                }
                None => own.push(entry),
            }
        }
        let mut causes = FxHashMap::default();
        let mut settled: FxHashSet<_> = own.iter().copied().collect();
        // What is left once the true mistakes are traced vouches for itself; its first is blamed.
        let mut leftovers = consistent.into_iter();
        while let Some(entry) = own.pop().or_else(|| leftovers.find(|&it| settled.insert(it))) {
            for reader in
                readers.remove(&entry).into_iter().flatten().filter(|&it| settled.insert(it))
            {
                causes.insert(reader, entry);
                own.push(reader);
            }
        }
        causes
    }

    fn judge(
        &self,
        entry: Entry,
        answer: &Given,
        mistakes: &[Fact],
        causes: &FxHashMap<(Entry, Fact), Entry>,
        gives_reasons: bool,
    ) -> Judgement {
        let results = self.results;
        let names = |facts: &mut dyn Iterator<Item = &Fact>| {
            facts.map(|&it| results.name(it).to_string()).collect::<Vec<_>>()
        };
        let explain = |&fact: &Fact| {
            let fault = if answer.facts.contains(&fact) { "does not belong" } else { "is missing" };
            let reason = match causes.get(&(entry, fact)) {
                Some(&cause) => format!("That follows from your {}.", self.name(cause)),
                None => self.reason(entry, fact),
            };
            format!("{} {fault}. {reason}", results.name(fact))
        };
        let strangers = answer
            .strangers
            .iter()
            .map(|it| format!("{} is not one of the facts of this analysis.", clipped(it)));
        let verdict = match mistakes {
            _ if !answer.strangers.is_empty() => Verdict::Wrong,
            [] => Verdict::Right,
            _ if mistakes.iter().all(|&fact| causes.contains_key(&(entry, fact))) => {
                Verdict::Follows
            }
            _ => Verdict::Wrong,
        };
        let comparison = Comparison {
            expected: names(&mut results.set(entry.1, entry.0).iter().flatten()),
            missing: names(&mut mistakes.iter().filter(|it| !answer.facts.contains(it))),
            extra: [
                names(&mut mistakes.iter().filter(|it| answer.facts.contains(it))),
                answer.strangers.clone(),
            ]
            .concat(),
            correction: None,
        };
        let advice = match mistakes.first().and_then(|&fact| causes.get(&(entry, fact))) {
            Some(&cause) if verdict == Verdict::Follows => {
                format!("That follows from your {}.", self.name(cause))
            }
            _ => self.advice(entry),
        };
        let reasons = strangers.chain(mistakes.iter().map(explain));
        let shown = if gives_reasons { MOST_REASONS } else { 0 };
        Judgement { verdict, comparison, reasons: reasons.take(shown).collect(), advice }
    }

    /// How the set is found.
    fn advice(&self, (block, set): Entry) -> String {
        let name = |set| self.name((block, set));
        if set == self.sides.1 {
            return format!(
                "The right set is {} ∪ ({} − {}).",
                name(Set::Gen),
                name(self.sides.0),
                name(Set::Kill)
            );
        } else if set != self.sides.0 {
            return self.results.analysis.description().words.gen_and_kill.into();
        }
        let boundary = if set == Set::In { "OUT[ENTRY]" } else { "IN[EXIT]" };
        let sources =
            self.neighbours(block).into_iter().map(|from| self.name((from, self.sides.1)));
        let sources: Vec<_> =
            sources.chain(self.is_at_boundary(block).then(|| boundary.into())).collect();
        let sign = if self.results.analysis.meet() == Meet::Union { " ∪ " } else { " ∩ " };
        format!("The right set is {}.", sources.join(sign))
    }

    /// Why the truth about `fact` in this set is what it is.
    fn reason(&self, (block, set): Entry, fact: Fact) -> String {
        let (named, results) = (self.named, self.results);
        let name = named.node(block);
        match (set, results.last_word(&named.analyzer, fact, block)) {
            (Set::In, _) => explain(named, results, fact, Whereabouts::Entering(block)).sentence,
            (Set::Out, _) => explain(named, results, fact, Whereabouts::Leaving(block)).sentence,
            (_, None) => format!("Nothing in {name} generates or kills it."),
            (_, Some((point, generates))) => {
                let (does, undoes) =
                    if generates { ("generates", "kills") } else { ("kills", "generates") };
                let others = if self.sides.0 == Set::In { "later" } else { "earlier" };
                match named.function.has_given_sets() {
                    true => format!("The program says that {name} {does} it."),
                    false => format!(
                        "{} {does} it, and nothing {others} in {name} {undoes} it.",
                        named.cite(point)
                    ),
                }
            }
        }
    }
}
