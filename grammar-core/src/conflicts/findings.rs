//! From causes to explanations: finds an example for each, merges causes that turn out to be the same, and words the
//! result.

use super::budget::Budget;
use super::causes::{Cause, is_named};
use super::derivation::Illustrator;
use super::example::{self, Example, UNIFY_STEPS};
use super::explanation::{Explanation, Fix, Kind, Place, Reading, Verdict};
use super::lexing::Lexing;
use super::prefer;
use super::proof::Judge;
use super::state_graph::StateGraph;
use super::unify::Pruning;
use super::wording;
use crate::model::{Grammar, Item};
use crate::support::collections::{CollectVec, Order, SortedSet};
use crate::support::ids::AlternativeId;
use crate::syntax::Backend;
use std::cell::OnceCell;

/// The steps that the searches for examples of all causes share.
const EXAMPLE_STEPS: usize = 300_000;
/// What it costs to look at a cause at all, for each hundred states.
const SURVEY_STEPS: usize = 20;

/// A cause with the best evidence for it.
pub(super) struct Finding<'a> {
    pub cause: Cause<'a>,
    pub example: Option<Example>,
    /// The alternatives to send the author to.
    pub places: SortedSet<AlternativeId>,
    /// For each example that was found, the two alternatives between which the parser is really choosing.
    choices: Vec<[AlternativeId; 2]>,
}

/// Makes findings, and explanations of them.
pub(super) struct Inquiry<'a> {
    pub written: &'a Grammar,
    pub graph: &'a StateGraph<'a>,
    pub lexing: &'a Lexing<'a>,
    illustrator: Illustrator<'a>,
}

impl Finding<'_> {
    pub fn verdict(&self) -> Verdict {
        self.example.as_ref().map_or(Verdict::Unknown, |example| example.verdict)
    }

    /// Whether the two would send the author to the same alternatives, or are the same choice met at different tokens.
    fn is_one_with(&self, other: &Self) -> bool {
        let is_nested = self.places.is_subset(&other.places) || other.places.is_subset(&self.places);
        let is_same_choice = self.choices.iter().any(|choice| other.choices.contains(choice));
        self.places == other.places
            || is_nested && self.cause.kind == other.cause.kind
            || is_same_choice && self.verdict() == Verdict::CommonPrefix && other.verdict() == Verdict::CommonPrefix
    }

    pub fn absorb(&mut self, other: Self) {
        if other.example.is_some() && (other.verdict() as u8) < self.verdict() as u8 {
            self.example = other.example;
        }
        self.cause.signatures.extend(other.cause.signatures);
        self.cause.productions.extend(other.cause.productions);
        self.places.extend(other.places);
        self.choices.extend(other.choices);
    }

    /// Adds this to `findings`, joined to all that are one with it.
    pub fn join(self, findings: &mut Vec<Self>) {
        let mut joined = self;
        let mut position = findings.len();
        for index in (0..findings.len()).rev() {
            if findings[index].is_one_with(&joined) {
                let mut earlier = findings.remove(index);
                earlier.absorb(joined);
                joined = earlier;
                position = index;
            }
        }
        findings.insert(position, joined);
    }
}

impl<'a> Inquiry<'a> {
    pub fn new(written: &'a Grammar, graph: &'a StateGraph<'a>, lexing: &'a Lexing<'a>) -> Self {
        Self { written, graph, lexing, illustrator: Illustrator::new(written, graph) }
    }

    /// The findings for `causes`. Only the first `most` get an example, and only while there are steps left.
    pub fn examine<'c>(&self, causes: Vec<Cause<'c>>, most: usize) -> Vec<Finding<'c>> {
        let judge = Judge::of_derivations(self.graph, Some(self.lexing));
        let budget = &mut Budget::new(EXAMPLE_STEPS);
        let uncut = OnceCell::new();
        let mut findings = Vec::new();
        for cause in causes {
            if findings.len() >= most {
                let finding = self.finding(cause, None);
                match findings[..most].iter_mut().find(|earlier: &&mut Finding| earlier.is_one_with(&finding)) {
                    Some(earlier) => earlier.absorb(finding),
                    None => findings.push(finding),
                }
                continue;
            }
            let example = budget.spend(self.survey_steps()).and_then(|()| {
                let pairs = cause.pairs(self.graph);
                // The cheap searches come first, and the costly one leaves steps for the causes to come.
                let divergent = example::divergent(self.graph, &pairs, budget).or_else(|| {
                    let is_merged = self.written.options.backend == Some(Backend::Lalr);
                    let uncut = uncut.get_or_init(|| is_merged.then(|| StateGraph::uncut(self.graph.analysis)));
                    example::divergent(uncut.as_ref()?, &pairs, budget)
                });
                let probed = divergent.as_ref().and_then(|inputs| example::probe(&judge, inputs, budget));
                let steps = UNIFY_STEPS.min(budget.left() / 8);
                example::ambiguous(&judge, &pairs, Pruning::LeftCorners, steps, budget).or(probed).or(divergent)
            });
            let mut finding = self.finding(cause, example);
            if finding.verdict() == Verdict::CommonPrefix {
                for pair in finding.cause.distinct_pairs(self.graph) {
                    let inputs = budget
                        .spend(example::INPUTS_STEPS)
                        .and_then(|()| example::divergent(self.graph, &[pair], budget));
                    let inputs = inputs.filter(|inputs| inputs.verdict == Verdict::CommonPrefix);
                    finding.choices.extend(inputs.and_then(|inputs| self.choice(&inputs)));
                }
            }
            finding.join(&mut findings);
        }
        findings
    }

    pub fn survey_steps(&self) -> usize {
        SURVEY_STEPS * self.graph.distance.len().div_ceil(100)
    }

    pub fn finding<'c>(&self, cause: Cause<'c>, example: Option<Example>) -> Finding<'c> {
        let choices = example.as_ref().and_then(|example| self.choice(example)).into_iter().collect_vec();
        Finding { places: self.places(&cause, example.as_ref()), cause, example, choices }
    }

    /// The outermost alternatives that the two readings do not share.
    ///
    /// Python cannot tell an assignment from an expression until the `=`. That gives conflicts over names, attributes,
    /// tuples and lists, but in all of them one reading is in `stmt -> assignment` and the other in `stmt -> expr`.
    fn choice(&self, example: &Example) -> Option<[AlternativeId; 2]> {
        let grammar = self.graph.grammar;
        let [ours, theirs] = example.partials.each_ref().map(|partial| partial.spine.iter().rev());
        let shared = ours.clone().zip(theirs.clone()).take_while(|(ours, theirs)| ours == theirs).count();
        let [ours, theirs] = [ours, theirs].map(|spine| {
            let item: &Item = spine.skip(shared).find(|item| is_named(grammar, item.production))?;
            Some(grammar.productions[item.production].alternative)
        });
        Some([ours?.min(theirs?), ours?.max(theirs?)])
    }

    /// The alternatives of named rules that take part. Sugar is shared, so only an example tells which use does.
    fn places(&self, cause: &Cause, example: Option<&Example>) -> SortedSet<AlternativeId> {
        let grammar = self.graph.grammar;
        let alternative = |&production| grammar.productions[production].alternative;
        let mut places: SortedSet<_> =
            cause.productions.iter().filter(|&&id| is_named(grammar, id)).map(alternative).collect();
        if let Some(choice) = example.filter(|_| cause.is_cut_short()).and_then(|example| self.choice(example)) {
            return choice.into_iter().collect();
        }
        places.extend((0..2).filter_map(|side| self.host(example?, side)));
        if places.is_empty() { cause.productions.iter().map(alternative).collect() } else { places }
    }

    /// The alternative of a named rule that one reading follows at the conflict.
    fn host(&self, example: &Example, side: usize) -> Option<AlternativeId> {
        let grammar = self.graph.grammar;
        let spine = &example.partials[side].spine;
        // A token that starts an operand says less than the alternative that wants the operand.
        let is_shift = example.pair.kind == Kind::ShiftReduce && !grammar.rest(spine[0]).is_empty();
        let under_way = spine.iter().position(|item| item.dot > 0);
        let own = under_way.filter(|&level| is_shift && !example.partials[1 - side].spine.contains(&spine[level]));
        let item = spine[own.unwrap_or(0)..].iter().find(|item| is_named(grammar, item.production))?;
        Some(grammar.productions[item.production].alternative)
    }

    fn reading(&self, example: &Example, side: usize) -> Option<Reading> {
        let grammar = self.graph.grammar;
        let partial = &example.partials[side];
        let host = self.host(example, side).map(|host| grammar.alternative_text(host)).unwrap_or_default();
        Some(Reading {
            choice: wording::choice(grammar, example.pair.kind, partial.spine[0], &host),
            example: self.lexing.samples.input(example.tokens(self.graph, side)?.into_iter()),
            is_ruled_out: !Judge::of_derivations(self.graph, None).allows(&example.moves.as_ref()?[side]),
            derivation: self.illustrator.derivation(partial)?,
        })
    }

    pub fn explanation(&self, finding: &Finding, fix: Option<Fix>) -> Explanation {
        let Finding { cause, example, places, .. } = finding;
        let readings =
            example.as_ref().and_then(|example| Some([self.reading(example, 0)?, self.reading(example, 1)?]));
        let mut tokens = cause.signatures.iter().map(|signature| signature.token).collect_vec();
        tokens.order_by_key(|&token| (example.as_ref().is_none_or(|example| example.pair.token != token), token));
        tokens.dedup();
        let place = |&id: &AlternativeId| {
            let alternative = &self.written.alternatives[id];
            Place { span: alternative.span, rule: alternative.rule, text: self.written.alternative_text(id) }
        };
        let moves = example.as_ref().and_then(|example| example.moves.as_ref());
        Explanation {
            kind: example.as_ref().map_or(cause.kind, |example| example.pair.kind),
            tokens: tokens.into_iter().map(|token| wording::token(self.written, token)).collect_vec(),
            verdict: if readings.is_some() { finding.verdict() } else { Verdict::Unknown },
            readings,
            same_alternatives: moves.is_some_and(|moves| !prefer::can_differ(self.graph.grammar, moves)),
            places: places.iter().map(place).collect_vec(),
            fix,
        }
    }
}
