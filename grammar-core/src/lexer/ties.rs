//! Settles which token wins where several match the same text.

use super::alphabet::units_to_bytes;
use super::dfa::Dfa;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::problems;
use crate::model::Grammar;
use crate::support::collections::{Map, Order, Set};
use crate::support::ids::{IdVec, TokenId};
use crate::syntax::quoted;

/// Two soft tokens that only their place in the grammar can tell apart.
#[derive(Clone, Debug)]
pub(super) struct SoftTie {
    pub tokens: [TokenId; 2],
    pub example: String,
}

/// The greater rank wins. Within a rank, the pattern that matches strictly fewer strings does.
pub(super) fn rank(grammar: &Grammar, id: TokenId) -> impl Ord + Copy + use<> {
    let token = &grammar.tokens[id];
    let is_literal = token.literal().is_some();
    (token.wins_by_condition(), id != TokenId::SPACE, token.priority, token.soft, is_literal, token.has_condition())
}

/// Orders each state's tokens, best first, and cuts the list after the first that does not yield.
pub(super) fn settle(grammar: &Grammar, dfa: &mut Dfa, unicode: bool, errors: &mut Vec<Diagnostic>) -> Vec<SoftTie> {
    let mut soft_ties = Vec::new();
    let mut reported = Set::new();
    // For each token that has lost somewhere: the first state where, and its mode.
    let mut losses = IdVec::<TokenId, _>::filled(grammar.tokens.len(), None);
    for (mode, &start) in dfa.starts.clone().iter().enumerate() {
        let states = start..dfa.starts.get(mode + 1).copied().unwrap_or(dfa.states.len());
        // One token's strings are among another's if the other ends wherever it does.
        let mut supersets = Map::<TokenId, Vec<TokenId>>::new();
        for state in &dfa.states[states.clone()] {
            for &token in &state.accepts {
                supersets.get_or_make(token, |_| state.accepts.clone()).retain(|other| state.accepts.contains(other));
            }
        }
        let within = |a: TokenId, b: TokenId| supersets[&a].contains(&b);
        let beats = |a, b| {
            rank(grammar, a) > rank(grammar, b) || rank(grammar, a) == rank(grammar, b) && within(a, b) && !within(b, a)
        };
        for state in states {
            let mut matching = std::mem::take(&mut dfa.states[state].accepts);
            matching.order();
            while let Some(best) =
                matching.iter().copied().reduce(|best, other| if beats(other, best) { other } else { best })
            {
                matching.retain(|&other| other != best);
                let tied = matching.iter().copied().filter(|&other| !beats(best, other));
                // Their conditions tell such tokens apart. Where both hold, `reduce` has kept the one declared first.
                let mut tied = tied.filter(|_| !grammar.tokens[best].has_condition());
                while let Some(other) = tied.find(|&other| reported.insert((best.min(other), best.max(other)))) {
                    let example = quoted(&units_to_bytes(&dfa.shortest_text(mode, state), unicode));
                    let tokens = [best.min(other), best.max(other)];
                    if grammar.tokens[best].soft {
                        soft_ties.push(SoftTie { tokens, example });
                    } else {
                        let same = within(best, other) && within(other, best);
                        let problem = if same { problems::duplicate_token } else { problems::overlapping_tokens };
                        errors.push(tie_error(grammar, tokens, &example, problem));
                        break;
                    }
                }
                dfa.states[state].accepts.push(best);
                if !grammar.tokens[best].may_yield() {
                    for loser in matching.into_iter().filter(|&loser| beats(best, loser)) {
                        losses[loser].get_or_insert((mode, state));
                    }
                    break;
                }
            }
        }
    }
    dfa.states.iter().flat_map(|state| &state.accepts).for_each(|&token| losses[token] = None);
    for (id, token) in grammar.tokens.entries().filter(|(_, token)| !token.ignored) {
        if let Some((mode, state)) = losses[id]
            && let Some(&winner) = dfa.states[state].accepts.last()
        {
            let example = quoted(&units_to_bytes(&dfa.shortest_text(mode, state), unicode));
            let [name, winner] = [id, winner].map(|token| grammar.token_name(token));
            errors.push(problems::shadowed_token(token.span, &name, &example, &winner));
        }
    }
    soft_ties
}

pub(super) fn tie_error(
    grammar: &Grammar,
    tokens: [TokenId; 2],
    example: &str,
    problem: fn(crate::diagnostic::Span, &str, &str, &str) -> Diagnostic,
) -> Diagnostic {
    let [first, second] = tokens.map(|token| format!("`{}`", grammar.token_name(token)));
    problem(grammar.tokens[tokens[1]].span, &first, &second, example)
}
