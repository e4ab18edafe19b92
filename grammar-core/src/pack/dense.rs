//! The dense LR table: each cell runs the parser ahead for as long as it can be known what it will do.
//!
//! That covers states that only reduce, productions that compute nothing, and gotos whose target is the
//! same from every state that could lie below. A list element then costs one or two cells, not five.

use super::writer::DENSE_CELLS;
use crate::lr::{Action, Table};
use crate::model::storage::Storage;
use crate::model::{Grammar, Symbol};
use crate::support::collections::{CollectVec, Map, Order};
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId, TokenId};
use grammar_format::bottom_up::{Move, Then};

enum Transition {
    Enter(StateId),
    Reduce(ProductionId),
}

/// For each state, the tokens on which it forks.
type Forks = IdVec<StateId, Vec<(TokenId, usize)>>;

struct Folder<'a> {
    forks: &'a Forks,
    grammar: &'a Grammar,
    table: &'a Table,
    only_reductions: IdVec<StateId, Option<ProductionId>>,
    skippable: IdVec<ProductionId, bool>,
    predecessors: IdVec<StateId, Vec<StateId>>,
    gotos: Map<(StateId, usize, RuleId), Option<StateId>>,
}

/// A cell for each state and symbol; `None` if the grammar is too large.
pub(super) fn moves(
    grammar: &Grammar,
    table: &Table,
    storage: &Storage,
    only_reduction: &dyn Fn(StateId) -> Option<ProductionId>,
    forks: &Forks,
) -> Option<Vec<Move>> {
    let width = grammar.tokens.len() + grammar.rules.len();
    if table.rows.len() * width > DENSE_CELLS || grammar.productions.iter().any(|p| p.symbols.len() > u8::MAX.into()) {
        return None;
    }
    let mut folder = Folder {
        forks,
        grammar,
        table,
        only_reductions: table.rows.ids().map(only_reduction).collect(),
        skippable: grammar.productions.iter().map(|production| storage.can_skip(grammar, production)).collect(),
        predecessors: table.automaton.predecessors(),
        gotos: Map::new(),
    };
    let mut cells = vec![Move::default(); table.rows.len() * width];
    for ((state, actions), row) in table.rows.entries().zip(cells.chunks_mut(width)) {
        for &(token, target) in &actions.shifts {
            let shift = Move { take: true, ..folder.fold(state, Transition::Enter(target), None) };
            row[token.index()] =
                if token == TokenId::END { Move { then: Then::Accept, ..Move::default() } } else { shift };
        }
        for (production, lookahead) in &actions.reductions {
            lookahead.iter().for_each(|token| {
                row[token.index()] = folder.fold(state, Transition::Reduce(*production), Some(token))
            });
        }
        for &(token, _) in &forks[state] {
            row[token.index()] = Move { then: Then::Fork, ..Move::default() };
        }
        for &(rule, target) in &table.automaton.states[state].gotos {
            row[grammar.number(Symbol::Rule(rule))] = folder.fold(state, Transition::Enter(target), None);
        }
    }
    Some(cells)
}

impl Folder<'_> {
    /// The goto over `rule` of all states that can lie `depth` below `state`, if they agree.
    fn known_goto(&mut self, state: StateId, depth: usize, rule: RuleId) -> Option<StateId> {
        *self.gotos.get_or_make((state, depth, rule), |_| {
            let mut origins = vec![state];
            for _ in 0..depth {
                origins = origins.iter().flat_map(|&state| &self.predecessors[state]).copied().collect_vec();
                origins.order();
                origins.dedup();
            }
            let mut targets =
                origins.iter().filter_map(|&origin| self.table.automaton.states[origin].successor(Symbol::Rule(rule)));
            targets.next().filter(|&first| targets.all(|other| other == first))
        })
    }

    /// The move from `state` that starts with `first`, with `next` ahead if that is known.
    fn fold(&mut self, state: StateId, first: Transition, next: Option<TokenId>) -> Move {
        let mut cell = Move::default();
        let mut step = first;
        cell.then = loop {
            // A state that is entered only to be reduced is never pushed, so it need not be popped.
            let (id, unpushed) = match step {
                Transition::Reduce(production) => (production, 0),
                Transition::Enter(top) => match self.reduction(top, next, &cell) {
                    Some(production) => (production, 1),
                    None => {
                        let row = top.index() * (self.grammar.tokens.len() + self.grammar.rules.len());
                        break Then::Push { state: top.index() as u16, row: row as u16 };
                    }
                },
            };
            let production = &self.grammar.productions[id];
            cell.reduce = cell.reduce.or((!self.skippable[id]).then_some(id.index() as u16));
            cell.pop += (production.symbols.len() - unpushed) as u8;
            match self.known_goto(state, cell.pop.into(), production.rule) {
                Some(target) => step = Transition::Enter(target),
                None => break Then::Goto(self.grammar.number(Symbol::Rule(production.rule)) as u16),
            }
        };
        cell
    }

    /// The reduction that `top` is sure to make, if `cell` has room for it. One that pops further than the
    /// first is left for another cell, or right recursion would be followed forever.
    fn reduction(&self, top: StateId, next: Option<TokenId>, cell: &Move) -> Option<ProductionId> {
        let next = next.filter(|&next| self.forks[top].iter().all(|&(token, _)| token != next));
        let id = match next.map(|token| self.table.action(top, token)) {
            Some(Action::Reduce(production)) => production,
            _ => self.only_reductions[top]?,
        };
        let length = self.grammar.productions[id].symbols.len();
        ((cell.reduce.is_none() || self.skippable[id]) && (length == 1 || length > 1 && cell.pop == 0)).then_some(id)
    }
}
