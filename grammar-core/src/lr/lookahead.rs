//! LALR(1) look-aheads, after DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets" (1982).
//!
//! Each transition over a rule has a set of tokens that can follow it: those that are read right after it (the paper's
//! Read), and those that follow any rule which can end with this one (its "includes"). A reduction gets the sets of all
//! the transitions that it can return to (its "lookback"). This works on an automaton with split states too.
//!
//! We depart from the paper in computing Read from FIRST sets, and not by a search of the automaton. That gives the
//! same tokens, because every rule derives some input.

use super::automaton::{Automaton, search};
use crate::model::sets::Sets;
use crate::model::{Grammar, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::graph;
use crate::support::ids::{Id, IdVec, StateId};

/// For each state, the look-ahead of each of its reductions.
pub type Lookaheads = IdVec<StateId, Vec<TokenSet>>;

/// Computes the look-aheads.
pub fn lookaheads(grammar: &Grammar, sets: &Sets, automaton: &Automaton) -> Lookaheads {
    let states = &automaton.states;
    let mut first_goto = IdVec::<StateId, usize>::default();
    let mut reads = IdVec::<StateId, Option<TokenSet>>::filled(states.len(), None);
    let mut follows = Vec::new();
    for state in states.iter() {
        first_goto.push(follows.len());
        for &(_, target) in &state.gotos {
            let read = reads[target].get_or_insert_with(|| {
                let mut read = grammar.token_set();
                states[target].kernel.iter().for_each(|&item| _ = sets.add_first(grammar.rest(item), &mut read));
                read
            });
            follows.push(read.clone());
        }
    }

    let is_solid = |symbol: &Symbol| symbol.rule().is_none_or(|rule| !sets.nullable[rule]);
    let last_solid: IdVec<_, usize> =
        grammar.productions.iter().map(|p| p.symbols.iter().rposition(is_solid).unwrap_or(0)).collect();
    let mut includes = vec![Vec::new(); follows.len()];
    let mut lookback: IdVec<StateId, Vec<Vec<usize>>> =
        states.iter().map(|state| vec![Vec::new(); state.reductions.len()]).collect();
    // The first step of each walk is looked up in a dense row: most productions have one symbol.
    let mut row = vec![StateId::new(0); grammar.tokens.len()];
    let row = &mut row[..];
    for (origin, state) in states.entries().filter(|(_, state)| !state.gotos.is_empty()) {
        for &(token, target) in &state.shifts {
            row[token.index()] = target;
        }
        for (offset, &(rule, _)) in state.gotos.iter().enumerate() {
            let goto = first_goto[origin] + offset;
            for &production in &grammar.rules[rule].productions {
                let symbols = grammar.productions[production].symbols.as_slice();
                let mut at = origin;
                let mut position = 0;
                while position < symbols.len() {
                    at = match symbols[position] {
                        Symbol::Token(token) if position == 0 => row[token.index()],
                        Symbol::Token(token) => states[at].shifts[edge(&states[at].shifts, token)].1,
                        Symbol::Rule(inner) => {
                            let offset = edge(&states[at].gotos, inner);
                            if position >= last_solid[production] {
                                includes[first_goto[at] + offset].push(goto);
                            }
                            states[at].gotos[offset].1
                        }
                    };
                    position += 1;
                }
                let reductions = states[at].reductions.as_slice();
                let mut index = 0;
                while reductions[index].index() != production.index() {
                    index += 1;
                }
                lookback[at].as_mut_slice()[index].push(goto);
            }
        }
    }
    graph::propagate(&includes, &mut follows);

    // The keywords of one rule all look back to the same transitions, so their union is made once.
    let mut unions = Map::<&[usize], TokenSet>::new();
    let union = |gotos: &[usize]| {
        let mut lookahead = grammar.token_set();
        gotos.iter().for_each(|&goto| _ = lookahead.union(&follows[goto]));
        lookahead
    };
    let mut result = Lookaheads::default();
    for reductions in lookback.iter() {
        result.push(reductions.iter().map(|gotos| unions.get_or_make(gotos, |_| union(gotos)).clone()).collect_vec());
    }
    result
}

#[inline(always)]
fn edge<K: Id>(edges: &[(K, StateId)], key: K) -> usize {
    search(edges, key).expect("a state has a transition for each of its items")
}
