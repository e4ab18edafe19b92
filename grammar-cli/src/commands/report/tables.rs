//! The report's sets, predictive table and LR table.

use super::anchors::Anchors;
use super::quota::Quota;
use crate::draw::html::Html;
use grammar_core::lr::Action;
use grammar_core::model::{Grammar, Item, RuleKind};
use grammar_core::print::{PredictiveRow, SetsRow, StateRow, action_text, in_order, item_excerpt, token_text};
use grammar_core::support::bitset::TokenSet;
use grammar_core::support::ids::{Id, ProductionId, RuleId, StateId, TokenId};
use std::collections::{BTreeMap, BTreeSet};

/// The most characters across a predictive table that is drawn as a grid. A wider one is a list.
const GRID_WIDTH: usize = 125;
/// The most cells of the ACTION and GOTO grid, past which each state lists its own actions.
const GRID_CELLS: usize = 80_000;
/// The most entries in those lists that a browser opens without a long wait.
const LISTED_ENTRIES: usize = 150_000;
/// The tokens in the sets of one table, and the symbols in all states, past which the longest lists are cut.
const SET_MEMBERS: usize = 50_000;
const STATE_SYMBOLS: usize = 300_000;

fn set_quota<'a>(sets: impl Iterator<Item = &'a TokenSet>) -> Quota {
    Quota::new(SET_MEMBERS, sets.map(TokenSet::len))
}

fn set_cell(html: &mut Html, grammar: &Grammar, set: &TokenSet, quota: Quota) {
    let shown: Vec<_> = in_order(set).take(quota.each).map(|token| token_text(grammar, token)).collect();
    html.element("td", |html| {
        html.tokens(&shown);
        quota.rest(set.len()).iter().for_each(|rest| _ = html.leaf("span class=quiet", rest));
    });
}

/// `subcommand` is the one that prints these sets whole.
pub fn sets(html: &mut Html, grammar: &Grammar, rows: &[SetsRow], anchors: &Anchors, subcommand: &str) {
    let quota = set_quota(rows.iter().flat_map(|row| [&row.first, &row.follow]));
    quota.explain(html, subcommand);
    html.table(&["Rule", "Nullable", "FIRST", "FOLLOW"], |html| {
        for row in rows {
            html.element("tr", |html| {
                html.element("th class=name", |html| anchors.mention(html, &row.rule));
                html.leaf("td", if row.nullable { "yes" } else { "no" });
                set_cell(html, grammar, &row.first, quota);
                set_cell(html, grammar, &row.follow, quota);
            });
        }
    });
}

/// `subcommand` is the one that prints this table whole.
pub fn predictive(html: &mut Html, grammar: &Grammar, rows: &[PredictiveRow], subcommand: &str) {
    let mut used = grammar.token_set();
    rows.iter().flat_map(|row| &row.predictions).for_each(|(_, tokens)| _ = used.union(tokens));
    let mut guide =
        "To parse a rule, look at the next token, and go on with the right-hand side that it picks.".to_owned();
    if rows.iter().any(|row| row.rule.contains('\'')) {
        guide += " Rules with primes come from rewriting.";
    }
    if rows.iter().any(|row| row.rule.rsplit_once('#').is_some_and(|(_, number)| number.parse::<usize>().is_ok())) {
        guide += " A rule with `#2` or the like is the same rule where precedence makes it stop sooner.";
    }
    html.paragraph("p", &guide);
    let column_width = |token: TokenId| {
        let sides = rows.iter().flat_map(|row| &row.predictions).filter(|(_, tokens)| tokens.contains(token));
        sides.map(|(symbols, _)| symbols.len()).fold(token_text(grammar, token).len(), usize::max) + 3
    };
    if used.iter().map(column_width).sum::<usize>() <= GRID_WIDTH {
        predictive_grid(html, grammar, rows, &in_order(&used).collect::<Vec<_>>());
    } else {
        let quota =
            set_quota(rows.iter().flat_map(|row| row.predictions.iter().map(|(_, on)| on).chain([&row.errors])));
        quota.explain(html, subcommand);
        html.table(&["Rule", "Right-hand side", "Next token"], |html| {
            rows.iter().for_each(|row| predictive_lines(html, grammar, row, quota))
        });
    }
}

fn predictive_grid(html: &mut Html, grammar: &Grammar, rows: &[PredictiveRow], columns: &[TokenId]) {
    let cell = |html: &mut Html, row: &PredictiveRow, token: TokenId| {
        let picked = row.predictions.iter().filter(|(_, tokens)| tokens.contains(token));
        let sides: Vec<_> = picked.map(|(symbols, _)| symbols.as_str()).collect();
        match sides.len() {
            0 if row.errors.contains(token) => html.leaf("td class=quiet", "nonassoc"),
            0 | 1 => html.leaf("td", sides.concat()),
            _ => html.leaf("td class=clash", sides.join("\n")),
        };
    };
    grid(html, "table class=\"grid sides\"", |html| {
        html.element("thead", |html| {
            html.element("tr", |html| {
                html.leaf("th", "");
                columns.iter().for_each(|&token| _ = html.leaf("th", token_text(grammar, token)));
            });
        });
        for row in rows {
            html.element("tr", |html| {
                html.leaf("th", format_args!("{} →", row.rule));
                columns.iter().for_each(|&token| cell(html, row, token));
            });
        }
    });
}

fn predictive_lines(html: &mut Html, grammar: &Grammar, row: &PredictiveRow, quota: Quota) {
    let contested = row.contested(grammar);
    let errors = (!row.errors.is_empty()).then_some(("error (nonassoc)", &row.errors));
    let lines: Vec<_> =
        row.predictions.iter().map(|(symbols, tokens)| (symbols.as_str(), tokens)).chain(errors).collect();
    for (index, &(symbols, tokens)) in lines.iter().enumerate() {
        html.element("tr", |html| {
            if index == 0 {
                html.element_with("th class=name", &[("rowspan", &lines.len())], |html| _ = html.text(&row.rule));
            }
            html.leaf(if tokens.intersects(&contested) { "td class=\"name clash\"" } else { "td class=name" }, symbols);
            set_cell(html, grammar, tokens, quota);
        });
    }
}

fn grid(html: &mut Html, table: &'static str, content: impl FnOnce(&mut Html)) {
    html.element("div class=\"scroll tall\"", |html| _ = html.element(table, content));
}

/// The LR table of one grammar.
pub struct LrSection<'a> {
    grammar: &'a Grammar,
    anchors: &'a Anchors,
    states: Vec<StateRow>,
    tokens: Vec<TokenId>,
    rules: Vec<RuleId>,
    /// The productions' numbers, from 1.
    numbers: BTreeMap<ProductionId, usize>,
}

impl<'a> LrSection<'a> {
    pub fn new(grammar: &'a Grammar, states: Vec<StateRow>, anchors: &'a Anchors) -> Self {
        let mut used = grammar.token_set();
        states.iter().flat_map(|state| &state.actions).flat_map(|(_, on)| on).for_each(|&token| _ = used.insert(token));
        let rules: BTreeSet<_> = states.iter().flat_map(|state| &state.gotos).map(|&(rule, _)| rule).collect();
        let is_numbered = |rule: RuleId| rules.contains(&rule) && !matches!(grammar.rules[rule].kind, RuleKind::Start);
        let numbers =
            grammar.productions.ids().filter(|&id| is_numbered(grammar.productions[id].rule)).zip(1..).collect();
        Self {
            grammar,
            anchors,
            tokens: in_order(&used).collect(),
            rules: rules.into_iter().collect(),
            states,
            numbers,
        }
    }

    /// `subcommand` is the one that prints this table whole.
    pub fn write(&self, html: &mut Html, subcommand: &str) {
        let entries =
            |state: &StateRow| state.actions.iter().map(|(_, on)| on.len()).sum::<usize>() + state.gotos.len();
        let has_grid = self.states.len() * (self.tokens.len() + self.rules.len()) <= GRID_CELLS;
        let lists_actions = !has_grid && self.states.iter().map(entries).sum::<usize>() <= LISTED_ENTRIES;
        if has_grid {
            html.paragraph("p", "`s4` shifts the token and goes to state 4. `r2` reduces by production 2, and GOTO then gives the next state. An empty cell is a syntax error.");
            grid(html, "table class=grid", |html| {
                self.headings(html);
                self.states.iter().for_each(|state| self.row(html, state));
            });
            html.leaf("h3", "Productions").element("ol class=productions", |html| {
                for (&production, number) in &self.numbers {
                    let text = self.grammar.production_text(production);
                    html.element_with("li", &[("id", &self.anchors.of("production", number))], |html| {
                        _ = html.text(text)
                    });
                }
            });
        } else if !lists_actions {
            html.paragraph(
                "p",
                &format!("ACTION and GOTO are too large for a page: `grammar {subcommand}` prints them."),
            );
        }
        html.leaf("h3", "States");
        html.paragraph("p", "Each state has a shortest viable prefix that leads to it, and its items. The dot shows how far the parser has read.");
        let quota = Quota::new(STATE_SYMBOLS, self.states.iter().flat_map(|state| self.list_lengths(state)));
        quota.explain(html, subcommand);
        html.element("div class=states", |html| {
            self.states.iter().for_each(|state| self.card(html, state, lists_actions, quota))
        });
    }

    /// The lengths of the lists on the card of `state`.
    fn list_lengths(&self, state: &StateRow) -> Vec<usize> {
        let closure = state.closure(self.grammar);
        let named_rules = if closure.is_some() { 0 } else { state.predicted.len() };
        let sides = |item: &Item| [item.dot, self.grammar.rest(*item).len()];
        let items = state.kernel.iter().chain(closure.iter().flatten()).flat_map(sides);
        items.chain([state.prefix.len(), state.kernel.len(), named_rules, state.overruled.len()]).collect()
    }

    fn state_link(&self, html: &mut Html, state: StateId, prefix: &str) {
        html.link(&self.anchors.of("state", state.index()), format_args!("{prefix}{}", state.index()));
    }

    fn headings(&self, html: &mut Html) {
        html.element("thead", |html| {
            html.element("tr class=groups", |html| {
                html.leaf("th", "");
                for (title, span) in [("ACTION", self.tokens.len()), ("GOTO", self.rules.len())] {
                    html.element_with("th", &[("colspan", &span)], |html| _ = html.leaf("span", title));
                }
            });
            html.element("tr", |html| {
                html.leaf("th", "State");
                self.tokens.iter().for_each(|&token| _ = html.leaf("th", token_text(self.grammar, token)));
                self.rules.iter().for_each(|&rule| _ = html.leaf("th class=goto", &self.grammar.rules[rule].name));
            });
        });
    }

    fn row(&self, html: &mut Html, state: &StateRow) {
        let actions: BTreeMap<_, _> =
            state.actions.iter().flat_map(|(action, on)| on.iter().map(|&token| (token, *action))).collect();
        html.element("tr", |html| {
            html.element("th", |html| self.state_link(html, state.id, ""));
            for token in &self.tokens {
                let losers = state.overruled.get(token);
                let all = actions
                    .get(token)
                    .copied()
                    .into_iter()
                    .chain(losers.into_iter().flatten().map(|&it| Action::Reduce(it)));
                html.element(if losers.is_some() { "td class=clash" } else { "td" }, |html| {
                    all.enumerate().for_each(|(index, action)| {
                        self.cell(html.markup(if index > 0 { "/" } else { "" }), *token, action)
                    });
                });
            }
            for rule in &self.rules {
                let target = state.gotos.iter().find(|(on, _)| on == rule);
                html.element("td class=goto", |html| {
                    target.iter().for_each(|(_, target)| self.state_link(html, *target, ""))
                });
            }
        });
    }

    fn cell(&self, html: &mut Html, token: TokenId, action: Action) {
        match action {
            Action::Shift(_) if token == TokenId::END => _ = html.leaf("b", "accept"),
            Action::Shift(target) => self.state_link(html, target, "s"),
            Action::Reduce(production) => {
                let number = self.numbers[&production];
                let target = format!("#{}", self.anchors.of("production", number));
                html.element_with("a class=reduce", &[("href", &target)], |html| _ = html.markup("r").text(number));
            }
            Action::Error => _ = html.leaf("span class=quiet title=nonassoc", "×"),
        }
    }

    fn card(&self, html: &mut Html, state: &StateRow, lists_actions: bool, quota: Quota) {
        let grammar = self.grammar;
        let tag = if state.overruled.is_empty() { "article" } else { "article class=clash" };
        html.element_with(tag, &[("id", &self.anchors.of("state", state.id.index()))], |html| {
            html.element("h4", |html| {
                _ = html.text(state.id.index()).markup(" ").leaf("code", state.prefix_text(grammar, quota.each))
            });
            let item_text = |&item: &Item| item_excerpt(grammar, item, quota.each);
            quota
                .list(state.kernel.len(), state.kernel.iter().map(item_text))
                .iter()
                .for_each(|line| _ = html.leaf("p", line));
            match state.closure(grammar) {
                Some(items) => items.iter().for_each(|item| _ = html.leaf("p class=quiet", item_text(item))),
                None => {
                    let names = state.predicted.iter().map(|&rule| grammar.rules[rule].name.clone());
                    let names = quota.list(state.predicted.len(), names);
                    html.leaf("p class=quiet", format_args!("and the start of {}", names.join(", ")));
                }
            }
            if !state.overruled.is_empty() {
                let tokens = state.overruled.keys().map(|&token| token_text(grammar, token));
                let tokens = quota.list(state.overruled.len(), tokens);
                html.leaf("p class=warning", format_args!("conflict on {}", tokens.join(" ")));
            }
            if lists_actions {
                html.element("details", |html| self.list_actions(html.leaf("summary", "ACTION and GOTO"), state));
            }
        });
    }

    fn list_actions(&self, html: &mut Html, state: &StateRow) {
        for (action, on) in &state.actions {
            let tokens: Vec<_> = on.iter().map(|&token| token_text(self.grammar, token)).collect();
            html.element("p", |html| match (html.text(tokens.join(" ")).markup(": "), *action) {
                (html, Action::Shift(target)) if on[0] != TokenId::END => self.state_link(html, target, "shift "),
                (html, other) => _ = html.text(action_text(self.grammar, on[0], other)),
            });
        }
        for &(rule, target) in &state.gotos {
            html.element("p", |html| {
                self.state_link(html.text(&self.grammar.rules[rule].name).markup(": "), target, "go to ")
            });
        }
    }
}
