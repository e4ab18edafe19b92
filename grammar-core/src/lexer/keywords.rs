//! Takes keywords out of the DFA.
//!
//! A literal that a regular expression matches too, and that wins the tie, cannot change where a token
//! ends. It is looked up after the match instead, which keeps 500 keywords from costing 3,000 states.

use super::dfa::{DEAD, Dfa};
use super::ties::rank;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::TokenId;
use crate::syntax::Pattern;

/// The states that `dfa` can be in after each character of an ASCII literal, in any case that it allows.
pub(super) fn walk(grammar: &Grammar, dfa: &Dfa, token: TokenId) -> Vec<Vec<usize>> {
    let Some(Pattern::Literal { bytes, ignore_case }) = &grammar.tokens[token].pattern else { return Vec::new() };
    let mut states = grammar.tokens[token].modes.iter().map(|&mode| dfa.starts[mode]).collect_vec();
    let step = |&byte: &u8| {
        let cases = if *ignore_case { [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()] } else { [byte; 2] };
        let classes = cases.map(|case| dfa.alphabet.class(case.into()));
        states = states.iter().flat_map(|&state| classes.map(|class| dfa.states[state].next[class])).collect_vec();
        states.sort_unstable();
        states.dedup();
        states.clone()
    };
    bytes.iter().map(step).collect_vec()
}

/// The literals that can be looked up after `regexes`, the DFA of all other tokens, has matched.
pub(super) fn find(grammar: &Grammar, regexes: &Dfa) -> Vec<TokenId> {
    let literals = || grammar.tokens.entries().filter_map(|(id, token)| Some((id, token.literal()?)));
    // Literals that may match the same text stay in the DFA, which settles their tie.
    let mut spellings = Map::<Vec<u8>, Vec<TokenId>>::new();
    literals().for_each(|(id, text)| spellings.get_or_default(text.to_ascii_lowercase()).push(id));
    let is_keyword = |&(id, text): &(TokenId, &[u8])| {
        let yields =
            |&other: &TokenId| rank(grammar, other) < rank(grammar, id) && grammar.tokens[other].scan.is_none();
        let is_host = |&state: &usize| {
            let accepts = &regexes.states[state].accepts;
            state != DEAD
                && !accepts.is_empty()
                && accepts.iter().all(|other| yields(other) && !grammar.tokens[*other].ignored)
        };
        let plain = grammar.tokens[id].scan.is_none() && !grammar.tokens[id].ignored;
        let word = text.is_ascii() && text.iter().any(u8::is_ascii_alphabetic);
        let alone = spellings[&text.to_ascii_lowercase()].len() == 1;
        plain && word && alone && walk(grammar, regexes, id).last().is_some_and(|ends| ends.iter().all(is_host))
    };
    literals().filter(is_keyword).map(|(id, _)| id).collect_vec()
}
