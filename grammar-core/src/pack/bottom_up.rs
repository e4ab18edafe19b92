//! The LR tables.

use super::Writer;
use super::sparse::Row;
use crate::lr::{self, Table};
use crate::model::nesting::Nesting;
use crate::model::precedence::settle;
use crate::model::storage::Storage;
use crate::model::{Grammar, Item};
use crate::select::Parser;
use crate::support::collections::CollectVec;
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId};
use crate::syntax::Backend;
use grammar_format::bottom_up::{Action, Move};
use grammar_format::sections::{Section, state as flag};

struct Packer<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    /// Reducing on a wrong token is harmless, unless hidden left recursion or a cycle lets it go on forever.
    defaults: bool,
}

/// Returns a sparse row for each state, and then one for each rule.
pub(super) fn write(writer: &mut Writer, parser: &Parser, storage: &Storage) -> Vec<Row> {
    let grammar = &parser.analysis.grammar;
    let table = &parser.analysis.table;
    if parser.backend == Backend::Backtrack {
        if !table.uses_precedence() && !parser.is_deterministic() {
            return vec![Row::default(); grammar.rules.len()];
        }
        write_rivals(writer, grammar, table);
    }
    let defaults = !lr::has_hidden_left_recursion(grammar) && !grammar.has_cycle();
    let packer = Packer { grammar, table, defaults };
    writer.word_bits |= table.rows.len() + grammar.productions.len();
    let nesting = Nesting::new(grammar);
    writer.words(Section::StateFlags, table.rows.ids().map(|state| packer.flags(state, &nesting).into()));
    let mut rows = table.rows.iter().map(|row| packer.action_row(row)).collect_vec();
    if parser.top_down.is_none() {
        let moves = super::dense::moves(grammar, table, storage, &|state| packer.only_reduction(state));
        writer.words(Section::Dense, moves.unwrap_or_default().into_iter().flat_map(Move::encode).map(usize::from));
    }
    rows.extend(packer.goto_rows());
    rows
}

/// Bison spares a reduction that would lose to a shift if an earlier one has beaten that shift. That accident of
/// order only ever makes a conflict, so here the loser stays out.
fn write_rivals(writer: &mut Writer, grammar: &Grammar, table: &Table) {
    for conflict in table.conflicts().filter(|conflict| !conflict.survivors.error) {
        for &production in &conflict.survivors.reductions {
            let alone = settle(grammar, conflict.token, conflict.shift, [((), grammar.level(production))]);
            if !alone.reductions.is_empty() {
                writer.words(Section::Rivals, [conflict.state.index(), conflict.token.index(), production.index()]);
            }
        }
    }
}

impl Packer<'_> {
    fn encode(&self, action: Action) -> usize {
        action.encode(self.table.rows.len())
    }

    /// The production that `state` reduces whatever comes next.
    fn only_reduction(&self, state: StateId) -> Option<ProductionId> {
        let row = &self.table.rows[state];
        match row.reductions[..] {
            [(production, _)] if self.defaults && row.shifts.is_empty() && row.errors.is_empty() => Some(production),
            _ => None,
        }
    }

    fn flags(&self, state: StateId, nesting: &Nesting) -> u16 {
        let kernel = &self.table.automaton.states[state].kernel;
        let nests = |back: usize| {
            kernel.iter().any(|item| item.dot >= back && nesting.nests(Item { dot: item.dot - back, ..*item }))
        };
        let goes_on =
            |item: &Item| item.dot == 2 && self.grammar.productions[item.production].symbols[0].rule().is_some();
        let flags = [
            (flag::OPENS, nests(0)),
            (flag::CLOSES, nests(1)),
            (flag::REOPENS, !nests(2) && kernel.iter().any(goes_on)),
            (flag::ONLY_REDUCES, self.only_reduction(state).is_some()),
        ];
        flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum()
    }

    fn action_row(&self, actions: &lr::Row) -> Row {
        let mut row = Row::default();
        for &(token, target) in &actions.shifts {
            row.set(token.index(), target.index());
        }
        let commonest =
            actions.reductions.iter().max_by_key(|(_, lookahead)| lookahead.len()).filter(|_| self.defaults);
        for (production, lookahead) in &actions.reductions {
            let reduce = self.encode(Action::Reduce(production.index() as u16));
            if commonest.is_some_and(|(commonest, _)| commonest == production) {
                row.default = reduce;
                actions.errors.iter().for_each(|token| row.set(token.index(), self.encode(Action::Error)));
            } else {
                lookahead.iter().for_each(|token| row.set(token.index(), reduce));
            }
        }
        row.sort();
        row
    }

    fn goto_rows(&self) -> Vec<Row> {
        let mut gotos = IdVec::<RuleId, Vec<_>>::filled(self.grammar.rules.len(), Vec::new());
        let mut uses = IdVec::<StateId, usize>::filled(self.table.rows.len(), 0);
        for (from, state) in self.table.automaton.states.entries() {
            for &(rule, to) in &state.gotos {
                gotos[rule].push((from, to));
                uses[to] += 1;
            }
        }
        let row = |gotos: &Vec<(StateId, StateId)>| {
            let mut row = Row::default();
            let commonest = gotos.iter().map(|&(_, to)| to).max_by_key(|&to| uses[to]);
            row.default = commonest.map_or(0, Id::index);
            gotos
                .iter()
                .filter(|&&(_, to)| Some(to) != commonest)
                .for_each(|&(from, to)| row.set(from.index(), to.index()));
            row
        };
        gotos.iter().map(row).collect_vec()
    }
}
