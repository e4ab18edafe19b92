//! What the runtime must know to work on an input that is not whole: a stream, or a text up to a caret.

use super::context::states_before;
use crate::lexer::Lexer;
use crate::lr::{Action, Table};
use crate::model::{Grammar, RuleKind, Symbol};
use crate::select::Parser;
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::{RuleId, StateId, TokenId};
use grammar_format::sections::NEAR_CHARACTERS;

/// The tokens that have the flag [`READS_FAR`](grammar_format::sections::token::READS_FAR).
///
/// After `/`, the DFA may read all of an unclosed `/* …` before it settles for the `/`. After `1`, it reads at most `e+`.
pub(super) fn far_readers(grammar: &Grammar, lexer: &Lexer) -> TokenSet {
    let states = &lexer.dfa.states;
    let in_vain = states.iter().map(|state| {
        let mut successors = state.next.clone();
        successors.dedup();
        successors.retain(|&next| next != 0 && states[next].accepts.is_empty());
        successors
    });
    let in_vain = in_vain.collect_vec();
    // After each round, these are the states from which the DFA can read one character more without a match.
    let mut reads_on = vec![true; states.len()];
    for _ in 0..NEAR_CHARACTERS {
        reads_on = in_vain.iter().map(|successors| successors.iter().any(|&next| reads_on[next])).collect_vec();
    }
    let far_states = states.iter().zip(reads_on).filter(|&(_, reads_on)| reads_on);
    let mut far = far_states.flat_map(|(state, _)| state.accepts.iter().copied()).collect_vec();
    if far.iter().any(|&token| grammar.tokens[token].ignored) {
        // Skipped text may come before any token.
        far = grammar.tokens.ids().collect_vec();
    } else if far.iter().any(|&token| lexer.keyword_hosts.contains(token)) {
        far.extend(&lexer.keywords);
    }
    TokenSet::of(grammar.tokens.len(), far)
}

/// For each state, whether it has the flag [`MAY_MISS_END`](grammar_format::sections::state::MAY_MISS_END).
///
/// A prefix ends before a token that is refused, and that may show only after some reductions. They do no harm if the end
/// of the input, or one of the `implied` tokens before it, would call for the same ones. In most grammars it always would.
pub(super) fn states_that_may_miss_end(grammar: &Grammar, table: &Table, implied: &[TokenId]) -> Vec<bool> {
    let parts_from = |state: StateId, end: TokenId| {
        let reductions = &table.automaton.states[state].reductions;
        match table.action(state, end) {
            _ if table.conflict_at(state, end).is_some() => true,
            Action::Shift(_) => !reductions.is_empty(),
            Action::Reduce(_) => reductions.len() > 1,
            Action::Error => false,
        }
    };
    let parts = |&state: &StateId| implied.iter().chain([&TokenId::END]).any(|&end| parts_from(state, end));
    states_before(grammar, table, table.rows.ids().filter(parts).collect_vec())
}

/// The byte string that [`grammar_format::starts`] reads.
pub fn rule_starts(parser: &Parser) -> Vec<u8> {
    let grammar = &parser.analysis.grammar;
    let states = &parser.analysis.table.automaton.states;
    let is_named = |&rule: &RuleId| matches!(grammar.rules[rule].kind, RuleKind::Named(_));
    let mut offsets = Vec::new();
    let mut lists = Vec::new();
    let mut known = Map::new();
    for state in states.iter() {
        let rules = state.gotos.iter().map(|&(rule, _)| rule).filter(is_named);
        let symbols = rules.map(|rule| grammar.number(Symbol::Rule(rule))).collect_vec();
        let offset = *known.get_or_make(symbols, |symbols| {
            let offset = 4 * states.len() + lists.len();
            for &word in [symbols.len()].iter().chain(symbols) {
                lists.extend_from_slice(&(word as u16).to_le_bytes());
            }
            offset
        });
        offsets.extend_from_slice(&(offset as u32).to_le_bytes());
    }
    offsets.append(&mut lists);
    offsets
}
