//! The states of an LR table, with their items, ACTION and GOTO.

use super::notation::{in_order, last_symbols};
use crate::lr::{Action, Table};
use crate::model::{Grammar, Item, Symbol};
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId, TokenId};
use std::collections::{BTreeMap, VecDeque};

/// One state of an LR table.
pub struct StateRow {
    /// Its number.
    pub id: StateId,
    /// A shortest viable prefix that leads here.
    pub prefix: Vec<Symbol>,
    /// The items that it is entered with.
    pub kernel: Vec<Item>,
    /// The rules whose productions start here.
    pub predicted: Vec<RuleId>,
    /// Each action with its tokens. [`Action::Error`] has those that `nonassoc` rules out.
    pub actions: Vec<(Action, Vec<TokenId>)>,
    /// The state that follows each rule.
    pub gotos: Vec<(RuleId, StateId)>,
    /// For each token with a conflict, the reductions that lose it by yacc's default.
    pub overruled: BTreeMap<TokenId, Vec<ProductionId>>,
}

/// The items of a closure past which only its rules are named.
const CLOSURE_SHOWN: usize = 24;

impl StateRow {
    /// The items that follow from the kernel, if they are few enough to list.
    pub fn closure(&self, grammar: &Grammar) -> Option<Vec<Item>> {
        let productions = self.predicted.iter().flat_map(|&rule| &grammar.rules[rule].productions);
        let items: Vec<_> =
            productions.take(CLOSURE_SHOWN + 1).map(|&production| Item { production, dot: 0 }).collect();
        (items.len() <= CLOSURE_SHOWN).then_some(items)
    }

    /// The last `most` symbols of its prefix.
    pub fn prefix_text(&self, grammar: &Grammar, most: usize) -> String {
        if self.prefix.is_empty() { "ε".to_owned() } else { last_symbols(grammar, &self.prefix, most).join(" ") }
    }
}

/// The states that can be reached, in order.
pub fn states(grammar: &Grammar, table: &Table) -> Vec<StateRow> {
    let mut overruled = IdVec::<StateId, BTreeMap<_, _>>::filled(table.rows.len(), BTreeMap::new());
    for conflict in table.conflicts() {
        let losers = &conflict.survivors.reductions[usize::from(!conflict.survivors.shift)..];
        overruled[conflict.state].insert(conflict.token, losers.to_vec());
    }
    let row = |((id, prefix), overruled): ((StateId, Option<Vec<Symbol>>), _)| {
        let state = &table.automaton.states[id];
        Some(StateRow {
            id,
            prefix: prefix?,
            kernel: state.kernel.clone(),
            predicted: state.predicted.clone(),
            actions: actions(table, id),
            gotos: state.gotos.clone(),
            overruled,
        })
    };
    table.rows.ids().zip(viable_prefixes(grammar, table)).zip(overruled.into_vec()).filter_map(row).collect()
}

/// The row of ACTION for `state`: each action with the tokens that call for it.
pub(super) fn actions(table: &Table, state: StateId) -> Vec<(Action, Vec<TokenId>)> {
    let row = &table.rows[state];
    let shifts = row.shifts.iter().map(|&(token, target)| (Action::Shift(target), vec![token]));
    let reductions =
        row.reductions.iter().map(|(production, on)| (Action::Reduce(*production), in_order(on).collect()));
    let errors = (!row.errors.is_empty()).then(|| (Action::Error, row.errors.clone()));
    shifts.chain(reductions).chain(errors).collect()
}

/// For each state, a shortest sequence of symbols that leads to it. `None` if precedence has cut the state off.
fn viable_prefixes(grammar: &Grammar, table: &Table) -> Vec<Option<Vec<Symbol>>> {
    let mut prefixes = vec![None; table.rows.len()];
    let mut pending: VecDeque<_> = (0..grammar.entries.len()).map(|start| (StateId::new(start), Vec::new())).collect();
    pending.iter().for_each(|(start, _)| prefixes[start.index()] = Some(Vec::new()));
    while let Some((state, prefix)) = pending.pop_front() {
        for (symbol, target) in moves(table, state) {
            if prefixes[target.index()].is_none() {
                let longer = [&prefix[..], &[symbol]].concat();
                prefixes[target.index()] = Some(longer.clone());
                pending.push_back((target, longer));
            }
        }
    }
    prefixes
}

/// The gotos of `state`, and the shifts that precedence has left it.
pub fn moves(table: &Table, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
    let gotos = table.automaton.states[state].gotos.iter().map(|&(rule, target)| (Symbol::Rule(rule), target));
    gotos.chain(table.rows[state].shifts.iter().map(|&(token, target)| (Symbol::Token(token), target)))
}
