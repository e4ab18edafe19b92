//! A predictive table or an LR table, in the one form that the page draws.

use grammar_core::lr::{Action, Table};
use grammar_core::model::{Grammar, Item, RuleKind, Symbol};
use grammar_core::print::{self, PredictiveRow, SetsRow, StateRow, in_order, item_excerpt, symbol_text, token_texts};
use grammar_core::support::ids::{Id, ProductionId, TokenId};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// The most cells of a table that is shown whole. Of a larger one, the page shows the current row.
const GRID_CELLS: usize = 6_000;
/// Likewise the most rules whose sets are shown together.
const SET_ROWS: usize = 60;
/// The items of a state that are listed, and the symbols on each side of an item's dot.
const ITEMS: usize = 40;
const ITEM_SYMBOLS: usize = 12;

pub struct ShownTable<'a> {
    grammar: &'a Grammar,
    rows: Rows,
    /// The tokens, and for an LR table then the rules.
    columns: Vec<Symbol>,
    column_numbers: HashMap<Symbol, usize>,
    /// For an LR table, the numbers that stand for productions, from 1.
    productions: BTreeMap<ProductionId, usize>,
    sets: Vec<SetsRow>,
}

enum Rows {
    Predictive(Vec<PredictiveRow>),
    Lr(Vec<StateRow>),
}

/// The entries of each column that has any. Several in one cell are a conflict.
type Cells = BTreeMap<usize, Vec<String>>;

impl<'a> ShownTable<'a> {
    pub fn predictive(grammar: &'a Grammar, rows: Vec<PredictiveRow>, sets: Vec<SetsRow>) -> Self {
        let mut tokens = grammar.token_set();
        rows.iter().flat_map(|row| &row.predictions).for_each(|(_, on)| _ = tokens.union(on));
        let columns = in_order(&tokens).map(Symbol::Token).collect();
        Self::new(grammar, Rows::Predictive(rows), columns, sets)
    }

    pub fn lr(grammar: &'a Grammar, table: &Table, sets: Vec<SetsRow>) -> Self {
        let states = print::states(grammar, table);
        let mut tokens = grammar.token_set();
        states.iter().flat_map(|state| &state.actions).flat_map(|(_, on)| on).for_each(|&it| _ = tokens.insert(it));
        let rules: BTreeSet<_> = states.iter().flat_map(|state| &state.gotos).map(|&(rule, _)| rule).collect();
        let is_numbered = |&id: &ProductionId| {
            let rule = grammar.productions[id].rule;
            rules.contains(&rule) && !matches!(grammar.rules[rule].kind, RuleKind::Start)
        };
        let productions = grammar.productions.ids().filter(is_numbered).zip(1..).collect();
        let columns = in_order(&tokens).map(Symbol::Token).chain(rules.iter().copied().map(Symbol::Rule)).collect();
        Self { productions, ..Self::new(grammar, Rows::Lr(states), columns, sets) }
    }

    fn new(grammar: &'a Grammar, rows: Rows, columns: Vec<Symbol>, sets: Vec<SetsRow>) -> Self {
        let column_numbers = columns.iter().copied().zip(0..).collect();
        Self { grammar, rows, columns, column_numbers, productions: BTreeMap::new(), sets }
    }

    pub fn column(&self, symbol: Symbol) -> Option<usize> {
        self.column_numbers.get(&symbol).copied()
    }

    pub fn production_number(&self, production: ProductionId) -> Option<usize> {
        self.productions.get(&production).copied()
    }

    /// The table and the sets. If they are large, only the rows that `steps` name are there.
    pub fn to_json(&self, steps: &[Value]) -> Value {
        let named = |field: &str| steps.iter().filter_map(|step| step[field].as_str()).collect::<HashSet<_>>();
        let visited = named("row");
        let row_count = match &self.rows {
            Rows::Predictive(rows) => rows.len(),
            Rows::Lr(states) => states.len(),
        };
        let is_whole = row_count * self.columns.len() <= GRID_CELLS;
        let is_wanted = |name: &str| is_whole || visited.contains(name);
        let rows: Vec<_> = match &self.rows {
            Rows::Predictive(rows) => {
                rows.iter().filter(|row| is_wanted(&row.rule)).map(|row| self.predictive_row(row)).collect()
            }
            Rows::Lr(states) => {
                states.iter().filter(|it| is_wanted(&it.id.index().to_string())).map(|it| self.state_row(it)).collect()
            }
        };
        let productions = self.productions.keys().filter(|_| is_whole).map(|&id| self.grammar.production_text(id));
        json!({
            "is_top_down": matches!(self.rows, Rows::Predictive(_)),
            "is_whole": is_whole,
            "columns": self.columns.iter().map(|&symbol| symbol_text(self.grammar, symbol)).collect::<Vec<_>>(),
            "token_columns": self.columns.iter().filter(|symbol| symbol.token().is_some()).count(),
            "rows": rows,
            "productions": productions.collect::<Vec<_>>(),
            "has_all_sets": self.sets.len() <= SET_ROWS,
            "sets": self.sets_json(&named("rule")),
        })
    }

    fn sets_json(&self, applied: &HashSet<&str>) -> Vec<Value> {
        let row = |SetsRow { rule, nullable, first, follow }: &SetsRow| {
            let [first, follow] = [first, follow].map(|set| token_texts(self.grammar, set));
            json!({ "rule": rule, "nullable": nullable, "first": first, "follow": follow })
        };
        let is_wanted = |row: &&SetsRow| self.sets.len() <= SET_ROWS || applied.contains(row.rule.as_str());
        self.sets.iter().filter(is_wanted).map(row).collect()
    }

    fn add(&self, cells: &mut Cells, symbol: Symbol, entry: String) {
        if let Some(column) = self.column(symbol) {
            cells.entry(column).or_default().push(entry);
        }
    }

    fn predictive_row(&self, row: &PredictiveRow) -> Value {
        let mut cells = Cells::new();
        for (symbols, tokens) in &row.predictions {
            tokens.iter().for_each(|token| self.add(&mut cells, Symbol::Token(token), symbols.clone()));
        }
        json!({ "name": row.rule, "cells": cells })
    }

    fn state_row(&self, state: &StateRow) -> Value {
        let mut cells = Cells::new();
        let winners = state.actions.iter().flat_map(|(action, on)| on.iter().map(|&token| (token, *action)));
        let losers =
            state.overruled.iter().flat_map(|(&token, all)| all.iter().map(move |&it| (token, Action::Reduce(it))));
        for (token, action) in winners.chain(losers) {
            let entry = match action {
                Action::Shift(_) if token == TokenId::END => "accept".to_owned(),
                Action::Shift(target) => format!("s{}", target.index()),
                Action::Reduce(production) => format!("r{}", self.production_number(production).unwrap_or(0)),
                Action::Error => continue,
            };
            self.add(&mut cells, Symbol::Token(token), entry);
        }
        for &(rule, target) in &state.gotos {
            self.add(&mut cells, Symbol::Rule(rule), target.index().to_string());
        }
        let texts = |items: &[Item]| -> Vec<_> {
            items.iter().take(ITEMS).map(|&item| item_excerpt(self.grammar, item, ITEM_SYMBOLS)).collect()
        };
        let closure = state.closure(self.grammar);
        json!({
            "name": state.id.index().to_string(),
            "cells": cells,
            "kernel": texts(&state.kernel),
            "closure": texts(closure.as_deref().unwrap_or_default()),
            "has_more_items": closure.is_none() || state.kernel.len() > ITEMS,
        })
    }
}
