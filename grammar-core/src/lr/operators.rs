//! Settles the conflicts between the operators of a rule that is marked `#[operators]`.
//!
//! Take `e -> e "*" e | e "+" e | N` after `1 * 2`, with `+` next. The parser could end the operand `2`, or extend it to
//! `2 + …`. The order of the two alternatives decides. Unlike a precedence line, that asks nothing of the token: an
//! operator may be a rule or several tokens, and its tokens may mean something else elsewhere.
//!
//! An action is taken out only if every input that it would lead to has another reading. So this never changes which
//! inputs parse, and where the token could be more than an operator, the conflict stays.

use super::automaton::State;
use crate::model::precedence::Survivors;
use crate::model::sets::Sets;
use crate::model::{Alternative, Grammar, Item, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::graph;
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, TokenId};

pub(super) struct Operators<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    /// For each marked rule, the tokens that can follow it without starting one of its operators.
    other_followers: Map<RuleId, TokenSet>,
}

/// A state that is reached over a marked rule, which may be the last operand of an operator.
pub(super) struct Operand<'a> {
    grammar: &'a Grammar,
    /// The productions that the operand would complete.
    completed: Vec<ProductionId>,
    /// The operators that could extend it, each with the tokens that it starts with.
    extensions: Vec<(&'a Alternative, TokenSet)>,
    /// Whether the rule also stands here as something else, which any operator may extend.
    has_other_use: bool,
    other_followers: &'a TokenSet,
}

impl<'a> Operators<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        let mut operators = Self { grammar, sets, other_followers: Map::new() };
        let marked = grammar.rules.ids().filter(|&rule| grammar.rules[rule].has_operators).collect_vec();
        if marked.is_empty() {
            return operators;
        }
        // What follows each rule within a production, as its operator and otherwise, and the rules that it can end.
        let mut as_operator = IdVec::filled(grammar.rules.len(), grammar.token_set());
        let mut otherwise = as_operator.clone();
        let mut ends = vec![Vec::new(); grammar.rules.len()];
        for (id, production) in grammar.productions.entries() {
            for (position, symbol) in production.symbols.iter().enumerate() {
                let Some(used) = symbol.rule() else { continue };
                let is_first_operand = position == 0 && grammar.extends_operand(id);
                let followers = if is_first_operand { &mut as_operator[used] } else { &mut otherwise[used] };
                if sets.add_first(&production.symbols[position + 1..], followers) {
                    ends[used.index()].push(production.rule.index());
                }
            }
        }
        for rule in marked {
            let is_ended = graph::reachable(&ends, [rule.index()]);
            let mut followers = grammar.token_set();
            for ended in grammar.rules.ids().filter(|ended| is_ended[ended.index()]) {
                followers.union(&otherwise[ended]);
                if ended != rule {
                    followers.union(&as_operator[ended]);
                }
            }
            operators.other_followers.insert(rule, followers);
        }
        operators
    }

    /// What `state` can do with an operand, if it has just read one.
    pub fn operand(&self, state: &State) -> Option<Operand<'_>> {
        let grammar = self.grammar;
        let first = state.kernel.first()?;
        let rule = grammar.productions[first.production].symbols[first.dot.checked_sub(1)?].rule()?;
        let other_followers = self.other_followers.get(&rule)?;
        let mut operand =
            Operand { grammar, completed: Vec::new(), extensions: Vec::new(), has_other_use: false, other_followers };
        for &Item { production: id, dot } in &state.kernel {
            let production = &grammar.productions[id];
            if dot == 1 && grammar.extends_operand(id) {
                let mut starts = grammar.token_set();
                self.sets.add_first(&production.symbols[1..], &mut starts);
                operand.extensions.push((&grammar.alternatives[production.alternative], starts));
            } else if dot == production.symbols.len() && grammar.ends_in_operand(id) {
                operand.completed.push(id);
            } else {
                operand.has_other_use = true;
            }
        }
        Some(operand)
    }
}

impl Operand<'_> {
    /// Takes out of `survivors` the actions on `token` that the order of the operators rules out.
    pub fn settle(&self, token: TokenId, survivors: &mut Survivors<ProductionId>) {
        let grammar = self.grammar;
        let next = self.extensions.iter().filter(|(_, starts)| starts.contains(token)).collect_vec();
        let count_admitted = |id: ProductionId| {
            let waiting = &grammar.alternatives[grammar.productions[id].alternative];
            next.iter().filter(|(operator, _)| operator.rank < waiting.admitted_operators()).count()
        };
        if next.is_empty() || !survivors.reductions.iter().any(|id| self.completed.contains(id)) {
            return;
        }
        if !self.has_other_use && self.completed.iter().all(|&id| count_admitted(id) == 0) {
            // Any empty reduction here is the start of an operator too.
            survivors.shift = false;
            survivors.reductions.retain(|id| self.completed.contains(id));
        } else if !self.other_followers.contains(token) {
            let mut kept = survivors.reductions.clone();
            kept.retain(|&id| !self.completed.contains(&id) || count_admitted(id) < next.len());
            // A precedence line may have taken the other actions out.
            if survivors.shift || !kept.is_empty() {
                survivors.reductions = kept;
            }
        }
    }
}

impl Grammar {
    /// Whether `id` is an operator of a rule with `#[operators]` that comes after an operand.
    pub(crate) fn extends_operand(&self, id: ProductionId) -> bool {
        let production = &self.productions[id];
        self.alternatives[production.alternative].operands.first
            && production.symbols.first() == Some(&Symbol::Rule(production.rule))
    }

    /// Whether `id` is an operator of a rule with `#[operators]` that comes before an operand.
    pub(crate) fn ends_in_operand(&self, id: ProductionId) -> bool {
        let production = &self.productions[id];
        self.alternatives[production.alternative].operands.last
            && production.symbols.last() == Some(&Symbol::Rule(production.rule))
    }
}
