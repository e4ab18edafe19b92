//! Finds the tokens that a rule wants where the lexer cannot be in any of their modes.
//!
//! It works out the modes that the lexer may be in before and after each rule. Where it cannot know, as after a
//! `#[pop]`, it assumes any mode. So it may miss a mistake, but does not warn of a token that can be lexed.

use crate::diagnostic::Diagnostic;
use crate::diagnostic::problems;
use crate::model::{Grammar, Symbol};
use crate::support::bitset::BitSet;
use crate::support::collections::{CollectVec, Set};
use crate::support::graph;
use crate::support::ids::{Id, RuleId, TokenId};

pub(super) fn check(grammar: &Grammar, warnings: &mut Vec<Diagnostic>) {
    let modes = grammar.modes.len();
    let tokens = grammar.tokens.len();
    if modes == 1 || warnings.iter().any(Diagnostic::is_error) {
        return;
    }
    // A node for the end of each token, and for the start and the end of each rule, with an edge to each
    // node that can be the same place.
    let start = |rule: RuleId| tokens + 2 * rule.index();
    let end = |rule: RuleId| tokens + 2 * rule.index() + 1;
    let mut sets = grammar.tokens.ids().map(|token| BitSet::of(modes, after(grammar, token))).collect_vec();
    sets.resize(tokens + 2 * grammar.rules.len(), BitSet::new(modes));
    grammar.entries.iter().for_each(|entry| _ = sets[start(entry.rule)].insert(0));
    let mut edges = vec![Vec::new(); sets.len()];
    let mut uses = Vec::new();
    for production in grammar.productions.iter() {
        let mut place = start(production.rule);
        for &symbol in &production.symbols {
            place = match symbol {
                Symbol::Token(token) => {
                    uses.push((place, token, production.alternative));
                    // The tokens after one in the wrong mode must not echo its warning.
                    edges[token.index()].extend(grammar.tokens[token].push.is_none().then_some(place));
                    token.index()
                }
                Symbol::Rule(rule) => {
                    edges[start(rule)].push(place);
                    end(rule)
                }
            };
        }
        edges[end(production.rule)].push(place);
    }
    graph::propagate(&edges, &mut sets);

    // Skipped text can change the mode where no rule shows it.
    let skipped = grammar.tokens.iter().filter(|token| token.ignored).collect_vec();
    let entered_unseen = BitSet::of(modes, skipped.iter().filter_map(|token| token.push));
    let left_unseen =
        BitSet::of(modes, skipped.iter().filter(|token| token.pops > 0).flat_map(|token| token.modes.clone()));
    let fits = |place: usize, id: TokenId| {
        let token = &grammar.tokens[id];
        let possible = &sets[place];
        let is_in_mode = token.modes.iter().any(|&mode| possible.contains(mode) || entered_unseen.contains(mode));
        is_in_mode || token.pattern.is_none() || possible.is_empty() || possible.intersects(&left_unseen)
    };
    let fitting =
        BitSet::of(tokens, uses.iter().filter(|&&(place, id, _)| fits(place, id)).map(|(_, id, _)| id.index()));
    let mut reported = Set::new();
    for &(place, id, alternative) in &uses {
        if !fits(place, id) && reported.insert(id) {
            let names = sets[place].iter().map(|mode| grammar.modes[mode].as_str()).collect_vec();
            let help = help(grammar, id, &sets[place], fitting.contains(id.index()));
            let span = grammar.alternatives[alternative].span;
            warnings.push(problems::wrong_mode(span, &grammar.token_name(id), &names.join("` or `"), &help));
        }
    }
}

/// How to mend the token `id`, which is wanted in the modes `possible`. If it `fits_elsewhere`, it must keep its own.
fn help(grammar: &Grammar, id: TokenId, possible: &BitSet<usize>, fits_elsewhere: bool) -> String {
    let kept = grammar.tokens[id].modes.iter().copied().filter(|_| fits_elsewhere);
    let modes = kept.chain(possible.iter()).map(|mode| grammar.modes[mode].as_str()).collect_vec();
    let can_be_left = |mode| grammar.tokens.iter().any(|token| token.pops > 0 && token.modes.contains(&mode));
    let endless =
        possible.iter().find(|&mode| mode != 0 && !can_be_left(mode)).filter(|_| grammar.tokens[id].pops == 0);
    problems::wrong_mode_help(&modes.join(", "), endless.map(|mode| grammar.modes[mode].as_str()))
}

/// The modes that the lexer may be in after `id`.
fn after(grammar: &Grammar, id: TokenId) -> Vec<usize> {
    let token = &grammar.tokens[id];
    match token.push {
        Some(mode) => vec![mode],
        None if token.pops > 0 || id == TokenId::ERROR => (0..grammar.modes.len()).collect_vec(),
        None => token.modes.clone(),
    }
}
