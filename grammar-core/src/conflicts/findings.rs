//! From causes to explanations: finds the examples, joins causes that prove to be one, and asks for fixes.

use super::budget::Budget;
use super::causes::{Cause, is_named};
use super::derivation::Illustrator;
use super::example::{self, Example, UNIFY_STEPS};
use super::explanation::{Explanation, Fix, Kind, Place, Reading, Verdict};
use super::fixes::FixSearch;
use super::partial;
use super::samples::Samples;
use super::state_graph::StateGraph;
use super::wording::{self, SHOWN};
use crate::diagnostic::Span;
use crate::lexer::Lexer;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Order, SortedMap, SortedSet};
use crate::support::ids::AlternativeId;
use std::cmp::Reverse;

/// The steps that all the searches for one grammar's errors share.
const ERROR_STEPS: usize = 300_000;
/// The same for its warnings, which every build of a working grammar pays for.
const WARNING_STEPS: usize = 30_000;
/// What it costs to look at a cause at all, for each hundred states.
const SURVEY_STEPS: usize = 20;

#[derive(Default)]
pub(super) struct Report {
    pub explanations: Vec<Explanation>,
    /// Where each of the causes past the limit is.
    pub unexplained: Vec<Span>,
}

struct Finding<'a> {
    cause: Cause<'a>,
    example: Option<Example>,
    places: SortedSet<AlternativeId>,
}

pub(super) struct Inquiry<'a> {
    written: &'a Grammar,
    graph: &'a StateGraph<'a>,
    samples: Samples,
    illustrator: Illustrator<'a>,
}

impl Finding<'_> {
    fn verdict(&self) -> Verdict {
        self.example.as_ref().map_or(Verdict::Unknown, |example| example.verdict)
    }

    /// Whether the two would send the author to the same alternatives.
    fn is_one_with(&self, other: &Self) -> bool {
        let nested = self.places.is_subset(&other.places) || other.places.is_subset(&self.places);
        self.places == other.places || nested && self.cause.kind == other.cause.kind
    }

    fn absorb(&mut self, other: Self) {
        if other.example.is_some() && (other.verdict() as u8) < self.verdict() as u8 {
            self.example = other.example;
        }
        self.cause.signatures.extend(other.cause.signatures);
        self.cause.productions.extend(other.cause.productions);
        self.places.extend(other.places);
    }
}

impl<'a> Inquiry<'a> {
    pub fn new(written: &'a Grammar, lexer: &Lexer, graph: &'a StateGraph<'a>) -> Self {
        Self { written, graph, samples: Samples::new(written, lexer), illustrator: Illustrator::new(written, graph) }
    }

    /// Explains the causes, as far as the limits allow.
    pub fn conflicts(&self, causes: Vec<Cause>, mut fixes: FixSearch) -> Report {
        let mut findings = Vec::new();
        let mut unexplained = Vec::new();
        let mut budget = Budget::new(ERROR_STEPS);
        for cause in causes {
            let mut example = None;
            if findings.len() < SHOWN && budget.spend(self.survey_steps()).is_some() {
                let pairs = cause.pairs(self.graph);
                // The cheap search comes first, and the costly one leaves steps for the causes to come.
                let divergent = example::divergent(self.graph, &pairs, &mut budget);
                let steps = UNIFY_STEPS.min(budget.left() / 8);
                example = example::ambiguous(self.graph, &pairs, steps, &mut budget).or(divergent);
            }
            unexplained.extend(self.record(&mut findings, cause, example));
        }
        let may_backtrack = findings.iter().all(|finding| finding.verdict() != Verdict::Ambiguous);
        let mut explain = |finding: &Finding| {
            let Cause { signatures, productions, .. } = &finding.cause;
            let fix = match finding.verdict() {
                Verdict::Ambiguous => fixes.disambiguate(signatures, productions, &self.samples),
                _ => fixes.empower(signatures, productions, may_backtrack),
            };
            self.explanation(finding, fix)
        };
        // A large grammar allows few trials, which go to the causes of most conflicts.
        let mut ranked = findings.iter().enumerate().collect_vec();
        ranked.order_by_key(|(_, finding)| Reverse(finding.cause.signatures.len()));
        let explained: SortedMap<_, _> = ranked.into_iter().map(|(index, finding)| (index, explain(finding))).collect();
        Report { explanations: explained.into_iter().map(|(_, explanation)| explanation).collect_vec(), unexplained }
    }

    /// Explains the causes that can be proven ambiguous.
    pub fn ambiguities(&self, causes: Vec<Cause>, mut fixes: FixSearch) -> Vec<Explanation> {
        let mut findings = Vec::new();
        let mut budget = Budget::new(WARNING_STEPS);
        let steps = (WARNING_STEPS / causes.len()).clamp(UNIFY_STEPS / 40, UNIFY_STEPS / 6);
        for cause in causes {
            if budget.spend(self.survey_steps()).is_some()
                && let Some(example) = example::ambiguous(self.graph, &cause.pairs(self.graph), steps, &mut budget)
            {
                self.record(&mut findings, cause, Some(example));
            }
        }
        let explain = |finding: &Finding| {
            let fix = fixes.disambiguate(&finding.cause.signatures, &finding.cause.productions, &self.samples);
            self.explanation(finding, fix)
        };
        findings.iter().map(explain).collect_vec()
    }

    fn survey_steps(&self) -> usize {
        SURVEY_STEPS * self.graph.distance.len().div_ceil(100)
    }

    /// Adds a finding, or joins it to an earlier one. If there is no room for it, returns where it is.
    fn record<'c>(&self, findings: &mut Vec<Finding<'c>>, cause: Cause<'c>, example: Option<Example>) -> Option<Span> {
        let finding = Finding { places: self.places(&cause, example.as_ref()), cause, example };
        match findings.iter().position(|earlier| earlier.is_one_with(&finding)) {
            Some(earlier) => findings[earlier].absorb(finding),
            None if findings.len() < SHOWN => findings.push(finding),
            None => return finding.places.first().map(|&first| self.written.alternatives[first].span),
        }
        None
    }

    /// The alternatives of named rules that take part. Sugar is shared, so only an example tells which use does.
    fn places(&self, cause: &Cause, example: Option<&Example>) -> SortedSet<AlternativeId> {
        let grammar = self.graph.grammar;
        let alternative = |&production| grammar.productions[production].alternative;
        let mut places: SortedSet<_> =
            cause.productions.iter().filter(|&&id| is_named(grammar, id)).map(alternative).collect();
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
        let StateGraph { grammar, shortest, .. } = self.graph;
        let partial = &example.partials[side];
        let host = self.host(example, side).map(|host| grammar.alternative_text(host)).unwrap_or_default();
        Some(Reading {
            choice: wording::choice(grammar, example.pair.kind, partial.spine[0], &host),
            example: self.samples.input(partial::tokens(&partial.moves(grammar, shortest)?)),
            derivation: self.illustrator.derivation(partial)?,
        })
    }

    fn explanation(&self, finding: &Finding, fix: Option<Fix>) -> Explanation {
        let Finding { cause, example, places } = finding;
        let readings =
            example.as_ref().and_then(|example| Some([self.reading(example, 0)?, self.reading(example, 1)?]));
        let mut tokens = cause.signatures.iter().map(|signature| signature.token).collect_vec();
        tokens.order_by_key(|&token| (example.as_ref().is_none_or(|example| example.pair.token != token), token));
        tokens.dedup();
        let place = |&id: &AlternativeId| {
            let alternative = &self.written.alternatives[id];
            Place { span: alternative.span, rule: alternative.rule, text: self.written.alternative_text(id) }
        };
        Explanation {
            kind: example.as_ref().map_or(cause.kind, |example| example.pair.kind),
            tokens: tokens.into_iter().map(|token| wording::token(self.written, token)).collect_vec(),
            verdict: if readings.is_some() { finding.verdict() } else { Verdict::Unknown },
            readings,
            places: places.iter().map(place).collect_vec(),
            fix,
        }
    }
}
