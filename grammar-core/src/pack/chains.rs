//! Chains of unit productions, which the LR parser takes in one step.
//!
//! A grammar with a rule for each level of operator makes a lone operand climb a ladder:
//!
//! ```text
//! sum -> sum "+" term | term;    term -> term "*" factor | factor;    factor -> "-" factor | atom;
//! ```
//!
//! An `atom` before `")"` becomes a `factor`, a `term` and a `sum`; before `"+"` too; before `"*"` only a `factor` and a
//! `term`. After `term "*"` it stops at `factor`, whatever comes next. So the chain depends on the rule, the state under
//! it, and the next token. For each rule and state there is a *chain row*, with the chain for each token. Equal rows are
//! stored once, and most are equal, since most states that expect an operand expect the same ladder.

use super::sparse::Row;
use super::writer::Writer;
use crate::lr::Table;
use crate::model::storage::Storage;
use crate::model::{Grammar, RuleKind, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, Map};
use crate::support::graph::Components;
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, StateId, TokenId};
use grammar_format::sections::{Section, chain as flag};

/// A shorter chain saves less than looking it up costs.
const SHORTEST: usize = 2;
/// A row may have this many cells for each step of its longest chain. Where hundreds of keywords may end a short chain,
/// as in SQL, the row would cost more room than it saves time.
const CELLS_PER_STEP: usize = 32;
/// Longer chains are cut. A tree's record counts its levels in a byte, and each chain is written out whole.
const LONGEST: usize = 64;
/// Past this many cells in all rows, the remaining rules and states get none, and climb a step at a time.
const MOST_CELLS: usize = 200_000;

/// The chain of no productions, and the row that has it for every token.
const EMPTY: usize = 0;

/// A production, and the chain after it.
#[derive(Clone, Copy)]
struct Link {
    production: ProductionId,
    next: usize,
    length: usize,
}

/// The chain for each token.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct ChainRow {
    default: usize,
    /// The tokens whose chain is not the default, sorted.
    listed: Vec<(TokenId, usize)>,
}

impl ChainRow {
    fn chain(&self, token: TokenId) -> usize {
        self.listed.binary_search_by_key(&token, |cell| cell.0).map_or(self.default, |index| self.listed[index].1)
    }
}

/// What a state that a rule leads to does by unit productions.
#[derive(Clone, Default)]
struct UnitMoves {
    /// The unit production that it reduces on any token for which it has nothing else.
    default: Option<ProductionId>,
    /// The other tokens that it has an action for, each with its unit production if that is the action.
    others: Vec<(TokenId, Option<ProductionId>)>,
    /// The distinct productions of both.
    productions: Vec<ProductionId>,
}

struct Finder<'a> {
    grammar: &'a Grammar,
    storage: &'a Storage,
    links: Vec<Option<Link>>,
    link_ids: Map<(ProductionId, usize), usize>,
    rows: Vec<ChainRow>,
    row_ids: Map<ChainRow, usize>,
    /// The row for a state, given the rows after each of its unit productions.
    known: Map<(StateId, Vec<usize>), usize>,
    cells: usize,
}

/// Writes the chains. If there are any, returns a sparse row for each rule, and then the chain rows.
///
/// A rule's row gives, for the state under it, one more than the index of a chain row; a chain row gives a chain.
pub(super) fn write(
    writer: &mut Writer,
    grammar: &Grammar,
    table: &Table,
    storage: &Storage,
    forks: &IdVec<StateId, Vec<(TokenId, usize)>>,
) -> Vec<Row> {
    let moves: IdVec<StateId, _> =
        table.rows.ids().map(|state| unit_moves(grammar, table, state, &forks[state])).collect();
    let mut finder = Finder {
        grammar,
        storage,
        links: vec![None],
        link_ids: Map::new(),
        rows: vec![ChainRow::default()],
        row_ids: [(ChainRow::default(), EMPTY)].into_iter().collect(),
        known: Map::new(),
        cells: 0,
    };
    let ranks = Components::new(&grammar.unit_graph()).of;
    let mut by_rule = IdVec::<RuleId, Vec<(StateId, usize)>>::filled(grammar.rules.len(), Vec::new());
    let mut row_of = IdVec::<RuleId, usize>::filled(grammar.rules.len(), EMPTY);
    for (below, state) in table.automaton.states.entries() {
        // The top of a ladder comes first, so that the row after each production is known.
        let mut gotos = state.gotos.clone();
        gotos.sort_unstable_by_key(|&(rule, _)| std::cmp::Reverse(ranks[rule.index()]));
        for (rule, target) in gotos {
            let after = moves[target].productions.iter().map(|&id| row_of[grammar.productions[id].rule]).collect_vec();
            row_of[rule] = if after.is_empty() { EMPTY } else { finder.row(target, &moves[target], after) };
            by_rule[rule].push((below, row_of[rule]));
        }
    }
    finder.write(writer, &by_rule)
}

fn unit_moves(grammar: &Grammar, table: &Table, state: StateId, forks: &[(TokenId, usize)]) -> UnitMoves {
    let row = &table.rows[state];
    // A fork skips the steps of a chain, so it must not need their weights or their effects. Nor does a tree give
    // the nodes of a chain their places for views.
    let is_unit = |id: ProductionId| {
        let production = &grammar.productions[id];
        let only_renames =
            production.effects.is_empty() && grammar.weight(id) == 0 && production.places.change_nothing();
        matches!(production.symbols[..], [Symbol::Rule(_)]) && only_renames
    };
    let productions = row.reductions.iter().map(|&(id, _)| id).filter(|&id| is_unit(id)).collect_vec();
    if productions.is_empty() {
        return UnitMoves::default();
    }
    let default = row.default_reduction().filter(|&id| is_unit(id));
    let mut stops = TokenSet::of(grammar.tokens.len(), forks.iter().map(|fork| fork.0));
    row.shifts.iter().map(|shift| shift.0).chain(row.errors.iter().copied()).for_each(|token| _ = stops.insert(token));
    let mut others = Vec::new();
    for (id, lookahead) in row.reductions.iter().filter(|(id, _)| Some(*id) != default) {
        others.extend(
            lookahead.iter().filter(|&token| !stops.contains(token)).map(|token| (token, is_unit(*id).then_some(*id))),
        );
    }
    others.extend(stops.iter().map(|token| (token, None)));
    UnitMoves { default, others, productions }
}

impl Finder<'_> {
    fn length(&self, chain: usize) -> usize {
        self.links[chain].map_or(0, |link| link.length)
    }

    fn prepend(&mut self, production: ProductionId, next: usize) -> usize {
        let next = if self.length(next) == LONGEST { EMPTY } else { next };
        let link = Link { production, next, length: self.length(next) + 1 };
        let links = &mut self.links;
        *self.link_ids.get_or_make((production, next), |_| {
            links.push(Some(link));
            links.len() - 1
        })
    }

    /// The row for the rule that leads to `state`, where the rows `after` follow the productions of its `moves`.
    fn row(&mut self, state: StateId, moves: &UnitMoves, after: Vec<usize>) -> usize {
        let key = (state, after);
        if let Some(&row) = self.known.get(&key) {
            return row;
        }
        if self.cells > MOST_CELLS {
            return EMPTY;
        }
        let next_row = |production| key.1[moves.productions.iter().position(|&it| it == production).unwrap_or(0)];
        let mut row = ChainRow::default();
        for &(token, production) in &moves.others {
            let chain = production.map_or(EMPTY, |it| self.prepend(it, self.rows[next_row(it)].chain(token)));
            row.listed.push((token, chain));
        }
        if let Some(production) = moves.default {
            let ChainRow { default, listed } = self.rows[next_row(production)].clone();
            row.default = self.prepend(production, default);
            for (token, chain) in listed {
                row.listed.push((token, self.prepend(production, chain)));
            }
        }
        // The sort is stable, so the state's own action for a token stays in front of one that it would pass on.
        row.listed.sort_by_key(|cell| cell.0);
        row.listed.dedup_by_key(|cell| cell.0);
        row.listed.retain(|cell| cell.1 != row.default);
        self.cells += row.listed.len() + 1;
        let rows = &mut self.rows;
        let id = *self.row_ids.get_or_make(row, |row| {
            rows.push(row.clone());
            rows.len() - 1
        });
        self.known.insert(key, id);
        id
    }

    /// Writes the chains that are worth taking, and returns what [`write`] does.
    fn write(&self, writer: &mut Writer, by_rule: &IdVec<RuleId, Vec<(StateId, usize)>>) -> Vec<Row> {
        let is_worth = |row: &ChainRow| {
            let chains = row.listed.iter().map(|cell| cell.1).chain([row.default]);
            let longest = chains.map(|chain| self.length(chain)).max().unwrap_or(0);
            longest >= SHORTEST && row.listed.len() <= CELLS_PER_STEP * longest
        };
        let worth = self.rows.iter().map(is_worth).collect_vec();
        let mut sparse = Vec::new();
        let mut numbers = Numbers { rows: vec![0; self.rows.len()], chains: vec![0; self.links.len()] };
        let mut rule_rows = Vec::new();
        for cells in by_rule.iter() {
            let mut uses = Map::<usize, usize>::new();
            let mut numbered = Vec::new();
            for &(below, row) in cells {
                if worth[row] && numbers.rows[row] == 0 && has_room(writer) && sparse.len() < usize::from(u16::MAX) {
                    sparse.push(self.sparse_row(writer, row, &mut numbers));
                    numbers.rows[row] = sparse.len();
                }
                *uses.get_or_default(numbers.rows[row]) += 1;
                numbered.push((below, numbers.rows[row]));
            }
            let mut row = Row::default();
            let default = numbered.iter().map(|cell| cell.1).max_by_key(|number| uses.get(number)).unwrap_or(0);
            row.default = default;
            numbered.iter().filter(|cell| cell.1 != default).for_each(|cell| row.set(cell.0.index(), cell.1));
            rule_rows.push(row);
        }
        if sparse.is_empty() {
            return Vec::new();
        }
        rule_rows.extend(sparse);
        rule_rows
    }

    fn sparse_row(&self, writer: &mut Writer, row: usize, numbers: &mut Numbers) -> Row {
        let ChainRow { default, listed } = &self.rows[row];
        let mut sparse = Row::default();
        sparse.default = self.offset(writer, *default, numbers);
        listed.iter().for_each(|&(token, chain)| sparse.set(token.index(), self.offset(writer, chain, numbers)));
        sparse
    }

    /// Where `chain` is in [`Section::Chains`], which gets it if it lacks it. 0 if there is no room for it.
    fn offset(&self, writer: &mut Writer, chain: usize, numbers: &mut Numbers) -> usize {
        if chain != EMPTY && numbers.chains[chain] == 0 && has_room(writer) {
            // Offset 0 stands for the empty chain.
            if writer.length(Section::Chains) == 0 {
                writer.word(Section::Chains, 0);
            }
            let grammar = self.grammar;
            let links = std::iter::successors(self.links[chain], |link| self.links[link.next]);
            let productions = links.map(|link| link.production).collect_vec();
            let rule = |production: &ProductionId| grammar.productions[*production].rule;
            let leaves_node =
                |production: &&ProductionId| matches!(grammar.rules[rule(production)].kind, RuleKind::Named(_));
            let nodes = productions.iter().filter(leaves_node).collect_vec();
            let last = grammar.number(Symbol::Rule(rule(&productions[productions.len() - 1])));
            numbers.chains[chain] = writer.length(Section::Chains);
            let is_idle = productions.iter().all(|&id| self.storage.is_idle(grammar, &grammar.productions[id]));
            let first = grammar.productions[productions[0]].symbols[0].rule();
            let is_on_node = first.is_some_and(|first| matches!(grammar.rules[first].kind, RuleKind::Named(_)));
            let flags = (flag::IDLE * u16::from(is_idle)) | (flag::ON_NODE * u16::from(is_on_node));
            writer.words(Section::Chains, [last, productions.len(), nodes.len(), flags.into()]);
            writer.words(Section::Chains, productions.iter().map(|production| production.index()));
            if nodes.len() < productions.len() {
                writer.words(Section::Chains, nodes.iter().map(|production| production.index()));
            }
        }
        numbers.chains[chain]
    }
}

/// Whether one more chain would have an offset that fits in a cell.
fn has_room(writer: &Writer) -> bool {
    writer.length(Section::Chains) <= usize::from(u16::MAX)
}

/// The numbers that rows and chains have in the tables; 0 for those not written.
struct Numbers {
    rows: Vec<usize>,
    chains: Vec<usize>,
}
