//! Takes keywords out of the DFA.
//!
//! A literal that a regular expression matches too, and that wins the tie, cannot change where a token
//! ends. It is looked up after the match instead, which keeps 500 keywords from costing 3,000 states. The regular
//! expression is the keyword's *host*: `[a-z]+` is the host of `"if"`.

use super::dfa::Dfa;
use super::ties::rank;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::TokenId;
use crate::syntax::Pattern;
use grammar_format::sections::LONGEST_KEYWORD;

/// The tokens that end in `state` and may be hosts. One that wins by its condition comes before any keyword.
pub(super) fn hosts(grammar: &Grammar, dfa: &Dfa, state: usize) -> impl Iterator<Item = TokenId> {
    dfa.states[state].accepts.iter().copied().filter(|&token| !grammar.tokens[token].wins_by_condition())
}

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
        let loses = |other: TokenId| {
            let token = &grammar.tokens[other];
            rank(grammar, other) < rank(grammar, id) && token.scan.is_none() && !token.ignored && !token.line_start
        };
        let has_host = |&state: &usize| {
            let mut hosts = hosts(grammar, regexes, state).peekable();
            hosts.peek().is_some() && hosts.all(loses)
        };
        let token = &grammar.tokens[id];
        let is_plain = token.scan.is_none() && !token.ignored && !token.has_condition();
        let is_word = text.is_ascii() && text.iter().any(u8::is_ascii_alphabetic) && text.len() <= LONGEST_KEYWORD;
        let is_alone = spellings[&text.to_ascii_lowercase()].len() == 1;
        is_plain
            && is_word
            && is_alone
            && walk(grammar, regexes, id).last().is_some_and(|ends| ends.iter().all(has_host))
    };
    literals().filter(is_keyword).map(|(id, _)| id).collect_vec()
}
