//! The LR tables.

use super::context::states_before_effects;
use super::open_end::states_that_may_miss_end;
use super::sparse::Row;
use super::writer::Writer;
use crate::lr::{self, Fork, Table};
use crate::model::nesting::Nesting;
use crate::model::storage::Storage;
use crate::model::{Grammar, Implied, Item, Symbol, Token};
use crate::select::Parser;
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId, TokenId};
use grammar_format::bottom_up::{Action, Move};
use grammar_format::sections::{Section, state as flag};

struct Packer<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    /// Reducing on a wrong token is harmless, unless hidden left recursion or a cycle lets it go on forever.
    defaults: bool,
    /// For each state, the tokens on which it forks, each with its cell.
    forks: IdVec<StateId, Vec<(TokenId, usize)>>,
    /// The variants for `#[adjacent]` and `#[same_line]`. A row lists them even where its default would do, so that
    /// one look tells the parser that a variant cannot come.
    variants: TokenSet,
    /// The tokens of `implied … before`.
    implied: Vec<TokenId>,
}

/// The sparse rows of the LR tables.
pub(super) struct Rows {
    /// One for each state, then one for each rule, and then those for chains.
    pub table: Vec<Row>,
    /// For each state, the shifts that are part of a fork. Without forks there are no rows.
    pub fork_shifts: Vec<Row>,
}

pub(super) fn write(writer: &mut Writer, parser: &Parser, storage: &Storage) -> Rows {
    let grammar = &parser.analysis.grammar;
    let table = &parser.analysis.table;
    let tokens =
        |test: &dyn Fn(&Token) -> bool| grammar.tokens.ids().filter(|&id| test(&grammar.tokens[id])).collect_vec();
    let has_hidden_left_recursion = lr::has_hidden_left_recursion(grammar);
    let mut packer = Packer {
        grammar,
        table,
        defaults: !has_hidden_left_recursion && !grammar.has_cycle(),
        forks: IdVec::filled(table.rows.len(), Vec::new()),
        variants: TokenSet::of(grammar.tokens.len(), tokens(&|token| token.variant_of.is_some())),
        implied: tokens(&|token| matches!(token.implied, Some(Implied::Before(_)))),
    };
    let fork_shifts = packer.write_forks(writer, forks(parser, has_hidden_left_recursion));
    writer.word_bits |= table.rows.len() + grammar.productions.len() + writer.length(Section::Forks);
    let nesting = Nesting::new(grammar);
    let before_effects = states_before_effects(grammar, table);
    let may_miss_end = states_that_may_miss_end(grammar, table, &packer.implied);
    let reaching = [(flag::BEFORE_EFFECT, before_effects), (flag::MAY_MISS_END, may_miss_end)];
    let mut rows = table.rows.ids().map(|state| packer.action_row(state)).collect_vec();
    for (state, row) in table.rows.ids().zip(&mut rows) {
        row.flags = packer.flags(state, row, &nesting, &reaching);
    }
    // The dense table skips states and productions, which choosing a token or logging the steps would miss.
    if parser.top_down.is_none() && !grammar.has_contextual_tokens() && !super::forks::needs_log(grammar) {
        let only_reduction = |state| packer.only_reduction(state);
        let moves = super::dense::moves(grammar, table, storage, &only_reduction, &packer.forks);
        writer.words(Section::Dense, moves.unwrap_or_default().into_iter().flat_map(Move::encode).map(usize::from));
    }
    rows.extend(packer.goto_rows());
    // A chain reduces by default, as a row does.
    if packer.defaults {
        rows.extend(super::chains::write(writer, grammar, table, storage, &packer.forks));
    }
    Rows { table: rows, fork_shifts }
}

/// The cells that the runtime follows in a graph of stacks.
fn forks(parser: &Parser, has_hidden_left_recursion: bool) -> Vec<Fork> {
    let grammar = &parser.analysis.grammar;
    let table = &parser.analysis.table;
    let mut forks = parser.forks();
    if parser.backtracks() {
        // The search asks the table what precedence allows, and the table words an ambiguity that the search has found.
        forks.clear();
        for conflict in table.conflicts().filter(|conflict| !conflict.survivors.error) {
            let &lr::Conflict { state, token, .. } = conflict;
            let shift =
                table.automaton.states[state].successor(Symbol::Token(token)).filter(|_| conflict.survivors.shift);
            forks.push(Fork { state, token, shift, reductions: conflict.live_reductions(grammar).collect_vec() });
        }
    }
    // On a plain stack, hidden left recursion can push empty rules forever. In the graph they only close a circle.
    if has_hidden_left_recursion && (parser.backtracks() || !forks.is_empty()) {
        let known: Map<_, _> = forks.iter().map(|fork| ((fork.state, fork.token), ())).collect();
        for (state, row) in table.rows.entries() {
            for (production, lookahead) in &row.reductions {
                let tokens = lookahead.iter().filter(|_| grammar.productions[*production].symbols.is_empty());
                let new = tokens.filter(|&token| known.get(&(state, token)).is_none());
                forks.extend(new.map(|token| Fork { state, token, shift: None, reductions: vec![*production] }));
            }
        }
    }
    forks
}

impl Packer<'_> {
    fn encode(&self, action: Action) -> usize {
        action.encode(self.table.rows.len(), self.grammar.productions.len())
    }

    /// Writes each list of reductions once, notes the cells that point to them, and returns the rows of shifts.
    ///
    /// The shifts are kept apart because they differ from token to token. Where 700 keywords may also be names, lists
    /// that held them would outnumber the values of a cell.
    fn write_forks(&mut self, writer: &mut Writer, forks: Vec<Fork>) -> Vec<Row> {
        let mut offsets = Map::new();
        let mut shifts = vec![Row::default(); if forks.is_empty() { 0 } else { self.table.rows.len() }];
        for Fork { state, token, shift, reductions } in forks {
            shift.into_iter().for_each(|target| shifts[state.index()].set(token.index(), target.index()));
            let reductions = reductions.iter().map(|production| Action::Reduce(production.index() as u16));
            let actions = reductions.chain([Action::Error]);
            let offset = *offsets.get_or_make(actions.map(|action| self.encode(action)).collect_vec(), |cells| {
                let offset = writer.length(Section::Forks);
                writer.words(Section::Forks, cells.iter().copied());
                offset
            });
            let cell = self.encode(Action::Fork(offset as u16));
            self.forks[state].push((token, cell));
        }
        shifts.iter_mut().for_each(Row::sort);
        shifts
    }

    /// The production that `state` reduces whatever comes next.
    fn only_reduction(&self, state: StateId) -> Option<ProductionId> {
        let row = &self.table.rows[state];
        let has_other_actions = !row.shifts.is_empty() || !row.errors.is_empty() || !self.forks[state].is_empty();
        match row.reductions[..] {
            [(production, _)] if self.defaults && !has_other_actions => Some(production),
            _ => None,
        }
    }

    /// `reaching` has the flags that depend on other states too, each with its value for every state.
    fn flags(&self, state: StateId, row: &Row, nesting: &Nesting, reaching: &[(u16, Vec<bool>)]) -> u16 {
        let kernel = &self.table.automaton.states[state].kernel;
        let nests = |back: usize| {
            kernel.iter().any(|item| item.dot >= back && nesting.nests(Item { dot: item.dot - back, ..*item }))
        };
        let goes_on =
            |item: &Item| item.dot == 2 && self.grammar.productions[item.production].symbols[0].rule().is_some();
        let last_symbol =
            kernel.first().and_then(|item| self.grammar.productions[item.production].symbols[..item.dot].last());
        let flags = [
            (
                flag::BEFORE_IMPLIED,
                self.implied.iter().any(|&token| self.table.action(state, token) != lr::Action::Error),
            ),
            (
                flag::AFTER_IMPLIED,
                last_symbol.and_then(|last| last.token()).is_some_and(|last| self.implied.contains(&last)),
            ),
            (flag::BEFORE_VARIANT, self.variants.iter().any(|variant| row.lists(variant.index()))),
            (flag::OPENS, nests(0)),
            (flag::CLOSES, nests(1)),
            (flag::REOPENS, !nests(2) && kernel.iter().any(goes_on)),
            (flag::ONLY_REDUCES, self.only_reduction(state).is_some()),
        ];
        let reaching = reaching.iter().map(|(flag, values)| (*flag, values[state.index()]));
        flags.into_iter().chain(reaching).filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum()
    }

    fn action_row(&self, state: StateId) -> Row {
        let actions = &self.table.rows[state];
        let forks = &self.forks[state];
        let mut row = Row::default();
        forks.iter().for_each(|&(token, cell)| row.set(token.index(), cell));
        let forking =
            (!forks.is_empty()).then(|| TokenSet::of(self.grammar.tokens.len(), forks.iter().map(|fork| fork.0)));
        let is_plain = |token: &TokenId| forking.as_ref().is_none_or(|forking| !forking.contains(*token));
        for &(token, target) in actions.shifts.iter().filter(|(token, _)| is_plain(token)) {
            row.set(token.index(), target.index());
        }
        let default = actions.default_reduction().filter(|_| self.defaults);
        for (production, lookahead) in &actions.reductions {
            let reduce = self.encode(Action::Reduce(production.index() as u16));
            let is_default = default == Some(*production);
            if is_default {
                row.default = reduce;
                actions.errors.iter().for_each(|token| row.set(token.index(), self.encode(Action::Error)));
            }
            let variants = is_default.then(|| lookahead.intersection(&self.variants));
            let listed = variants.as_ref().unwrap_or(lookahead);
            listed.iter().filter(is_plain).for_each(|token| row.set(token.index(), reduce));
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
