//! Checks a claim of ambiguity before it is made.
//!
//! Two derivations of one list of tokens are not yet a fault. Precedence may rule out one of them, or the lexer may
//! never give those tokens. In a parser that follows both, `#[prefer]` may choose one of them, or a third.

use super::budget::Budget;
use super::lexing::Lexing;
use super::parses::{Sentence, Simulator, Unmarked};
use super::partial::Move;
use super::state_graph::StateGraph;
use crate::support::collections::CollectVec;
use crate::support::ids::{AlternativeId, IdVec, ProductionId, TokenId};

/// The most parses of one input that are compared in pairs.
const COMPARED: usize = 8;

/// The moves of two derivations.
pub(super) type Derivations = [Vec<Move>; 2];

/// Decides whether two derivations show an ambiguity.
#[derive(Clone)]
pub(super) struct Judge<'a> {
    pub graph: &'a StateGraph<'a>,
    pub simulator: Simulator<'a>,
    lexing: Option<&'a Lexing<'a>>,
    /// The weight of each production, if only what a parser would meet counts.
    weights: Option<IdVec<ProductionId, i64>>,
}

impl<'a> Judge<'a> {
    /// Counts any two derivations, whatever is preferred.
    pub fn of_derivations(graph: &'a StateGraph<'a>, lexing: Option<&'a Lexing<'a>>) -> Self {
        let simulator = Simulator { analysis: graph.analysis, unmarked: Unmarked::AllActions };
        Self { graph, simulator, lexing, weights: None }
    }

    /// Counts only what would fail at run time with `ErrorKind::Ambiguous`.
    pub fn of_ties(graph: &'a StateGraph<'a>, lexing: &'a Lexing<'a>, unmarked: Unmarked) -> Self {
        let grammar = graph.grammar;
        let weights = grammar.productions.ids().map(|id| i64::from(grammar.weight(id))).collect();
        let simulator = Simulator { analysis: graph.analysis, unmarked };
        Self { graph, simulator, lexing: Some(lexing), weights: Some(weights) }
    }

    /// The same judge, if `alternative` weighed one more.
    pub fn preferring(&self, alternative: AlternativeId) -> Self {
        let mut changed = self.clone();
        for (weight, production) in
            changed.weights.iter_mut().flat_map(|all| all.iter_mut()).zip(self.graph.grammar.productions.iter())
        {
            *weight += production.alternatives().filter(|&own| own == alternative).count() as i64;
        }
        changed
    }

    pub fn has_preferences(&self) -> bool {
        self.weights.as_ref().is_some_and(|all| all.iter().any(|&weight| weight != 0))
    }

    #[inline(always)]
    pub fn weight(&self, production: ProductionId) -> i64 {
        match &self.weights {
            Some(weights) => weights[production],
            None => 0,
        }
    }

    /// Whether precedence lets the parser make `moves`.
    pub fn allows(&self, moves: &[Move]) -> bool {
        // The last move reduces the start rule, which no parser does.
        let replay = |sentence| self.simulator.replay(&sentence, &moves[..moves.len() - 1]);
        Sentence::of(self.graph.grammar, moves).and_then(replay).is_some()
    }

    /// Whether these are different derivations of one input, and nothing rules out either.
    pub fn confirms(&self, [ours, theirs]: &Derivations, budget: &mut Budget) -> bool {
        let [Some(sentence), other] = [ours, theirs].map(|moves| Sentence::of(self.graph.grammar, moves)) else {
            return false;
        };
        if ours == theirs || other.as_ref() != Some(&sentence) || !self.allows(ours) || !self.allows(theirs) {
            return false;
        }
        if !self.has_preferences() {
            return self.is_input(&sentence, budget);
        }
        // The winners need not be these two, so long as they part in the same way. A name in the example may be
        // ambiguous in itself, and have a preferred reading other than the one that was written out.
        let own = parting(ours, theirs);
        self.tie(&[sentence], |[first, second]| parting(first, second) == own, budget).is_some()
    }

    /// Two best parses of one text, that are `wanted`. The text is lexed as any of `sentences`.
    pub fn tie(
        &self,
        sentences: &[Sentence],
        wanted: impl Fn([&[Move]; 2]) -> bool,
        budget: &mut Budget,
    ) -> Option<Derivations> {
        let mut parses = Vec::new();
        for sentence in sentences {
            parses.extend(self.simulator.parses(sentence, budget)?);
        }
        let weight = |moves: &Vec<Move>| {
            moves.iter().filter_map(|step| step.production()).map(|id| self.weight(id)).sum::<i64>()
        };
        let best = parses.iter().map(weight).max()?;
        let winners = parses.iter().filter(|moves| weight(moves) == best).take(COMPARED).collect_vec();
        let mut pairs = (1..winners.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        let pair = pairs.find(|pair| wanted(pair.map(|index| &winners[index][..])))?;
        self.is_input(&sentences[0], budget).then(|| pair.map(|index| winners[index].clone()))
    }

    /// False if no text gives `sentence`, as far as we can tell.
    pub fn is_input(&self, sentence: &Sentence, budget: &mut Budget) -> bool {
        // A conflict on the way through an `error` alternative is real, but no parse of a text goes that way.
        let needs_recovery = self.weights.is_some() && sentence.tokens.contains(&TokenId::ERROR);
        !needs_recovery && self.lexing.is_none_or(|lexing| lexing.admits(sentence, &self.simulator, budget))
    }
}

/// How many moves two derivations share at their start.
pub(super) fn shared_moves(ours: &[Move], theirs: &[Move]) -> usize {
    ours.iter().zip(theirs).take_while(|(ours, theirs)| ours == theirs).count()
}

/// How many tokens `moves` read.
pub(super) fn tokens_read(moves: &[Move]) -> usize {
    moves.iter().filter_map(|step| step.token()).count()
}

/// The position at which two derivations part, and the two moves there in a fixed order.
fn parting(ours: &[Move], theirs: &[Move]) -> (usize, [Option<Move>; 2]) {
    let shared = shared_moves(ours, theirs);
    let [first, second] = [ours, theirs].map(|moves| moves.get(shared).copied());
    (tokens_read(&ours[..shared]), [first.min(second), first.max(second)])
}
