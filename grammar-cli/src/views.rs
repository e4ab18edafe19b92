//! Sets and tables in the author's names, ready to be written as text, JSON or HTML.

use grammar_core::lr::{Action, Table};
use grammar_core::model::sets::Sets;
use grammar_core::model::{Grammar, Item, RuleKind, Symbol};
use grammar_core::support::bitset::TokenSet;
use grammar_core::support::ids::{ChoiceId, Id, IdVec, InstanceId, ProductionId, RuleId, StateId, TokenId};
use grammar_core::topdown::{Arm, Exit, Step, TopDown};
use std::collections::{BTreeMap, VecDeque};

/// A token's name, with the textbooks' `$` for the end of the input.
pub fn token_text(grammar: &Grammar, token: TokenId) -> String {
    if token == TokenId::END { "$".to_owned() } else { grammar.token_name(token) }
}

pub fn symbol_text(grammar: &Grammar, symbol: Symbol) -> String {
    symbol.token().map_or_else(|| grammar.symbol_name(symbol), |token| token_text(grammar, token))
}

/// The tokens in the order declared, and the end of the input last.
pub fn in_order(tokens: &TokenSet) -> impl Iterator<Item = TokenId> {
    tokens.iter().filter(|&token| token != TokenId::END).chain(tokens.contains(TokenId::END).then_some(TokenId::END))
}

pub fn token_texts(grammar: &Grammar, tokens: &TokenSet) -> Vec<String> {
    in_order(tokens).map(|token| token_text(grammar, token)).collect()
}

/// The three sets of one rule.
pub struct SetsRow {
    pub rule: String,
    pub nullable: bool,
    pub first: TokenSet,
    pub follow: TokenSet,
}

impl SetsRow {
    fn new(sets: &Sets, id: RuleId, rule: String) -> Self {
        Self { rule, nullable: sets.nullable[id], first: sets.first[id].clone(), follow: sets.follow[id].clone() }
    }
}

/// The sets of the rules that the author declared.
pub fn written_sets(grammar: &Grammar) -> Vec<SetsRow> {
    let sets = Sets::new(grammar);
    let named = grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
    named.map(|(id, rule)| SetsRow::new(&sets, id, rule.name.clone())).collect()
}

/// The choices of a rule's routine that are nonterminals of the rewritten grammar.
fn live_choices(grammar: &Grammar, parser: &TopDown, rule: RuleId) -> Vec<ChoiceId> {
    let is_start = matches!(grammar.rules[rule].kind, RuleKind::Start);
    parser.plan.choices_of(rule).filter(|&choice| !is_start && !parser.plan.choices[choice].arms.is_empty()).collect()
}

/// The sets of the rewritten grammar, unless it has the very rules that were written.
pub fn rewritten_sets(grammar: &Grammar, parser: &TopDown) -> Option<Vec<SetsRow>> {
    let names = parser.plan.names(grammar);
    let choices = grammar.rules.ids().flat_map(|rule| live_choices(grammar, parser, rule));
    let row = |choice: ChoiceId| SetsRow::new(&parser.sets, RuleId::new(choice.index()), names[choice].clone());
    let rows: Vec<_> = choices.map(row).collect();
    rows.iter().any(|row| row.rule.contains('\'')).then_some(rows)
}

/// One row of a predictive table.
pub struct PredictiveRow {
    pub rule: String,
    /// Each right-hand side that some token picks, with those tokens. They overlap where there is a conflict.
    pub predictions: Vec<(String, TokenSet)>,
    /// The tokens that `nonassoc` rules out.
    pub errors: TokenSet,
}

impl PredictiveRow {
    /// The tokens that pick more than one right-hand side.
    pub fn contested(&self, grammar: &Grammar) -> TokenSet {
        let mut claimed = grammar.token_set();
        let mut contested = grammar.token_set();
        for (_, tokens) in &self.predictions {
            contested.union(&claimed.intersection(tokens));
            claimed.union(tokens);
        }
        contested
    }
}

/// The predictive table. Where precedence gives a rule several sets of rows, the later ones are `rule#2` and so on.
pub fn predictive_rows(grammar: &Grammar, parser: &TopDown) -> Vec<PredictiveRow> {
    let names = parser.plan.names(grammar);
    let name = |instance: InstanceId, choice: ChoiceId| match parser.instances[instance].variant {
        0 => names[choice].clone(),
        variant => format!("{}#{}", names[choice], variant + 1),
    };
    let right_side = |instance: InstanceId, arm: &Arm| {
        let steps = arm.steps.iter().filter_map(|step| match *step {
            Step::Token(token) => Some(token_text(grammar, token)),
            Step::Call { rule, site, .. } => {
                Some(name(parser.instances[instance].callees[site], parser.plan.start(rule)))
            }
            Step::Reduce(_) => None,
        });
        let next = if let Exit::Goto(next) = arm.exit { Some(name(instance, next)) } else { None };
        let symbols: Vec<_> = steps.chain(next).collect();
        if symbols.is_empty() { "ε".to_owned() } else { symbols.join(" ") }
    };
    let mut instances: Vec<_> = parser.instances.ids().collect();
    instances.sort_by_key(|&instance| parser.instances[instance].rule);
    let mut rows = Vec::new();
    for instance in instances {
        for choice in live_choices(grammar, parser, parser.instances[instance].rule) {
            let decision = parser.decision(instance, choice);
            let picked =
                parser.plan.choices[choice].arms.iter().zip(&decision.arms).filter(|(_, tokens)| !tokens.is_empty());
            let predictions = picked.map(|(arm, tokens)| (right_side(instance, arm), tokens.clone())).collect();
            rows.push(PredictiveRow { rule: name(instance, choice), predictions, errors: decision.errors.clone() });
        }
    }
    rows
}

/// One state of an LR table.
pub struct StateView {
    pub id: StateId,
    /// A shortest viable prefix that leads here.
    pub prefix: Vec<Symbol>,
    pub kernel: Vec<Item>,
    /// The rules whose productions start here.
    pub predicted: Vec<RuleId>,
    /// Each action with its tokens. [`Action::Error`] has those that `nonassoc` rules out.
    pub actions: Vec<(Action, Vec<TokenId>)>,
    pub gotos: Vec<(RuleId, StateId)>,
    /// For each token with a conflict, the reductions that lose it by yacc's default.
    pub overruled: BTreeMap<TokenId, Vec<ProductionId>>,
}

/// The items of a closure past which only its rules are named.
const CLOSURE_SHOWN: usize = 24;

impl StateView {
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
pub fn states(grammar: &Grammar, table: &Table) -> Vec<StateView> {
    let mut overruled = IdVec::<StateId, BTreeMap<_, _>>::filled(table.rows.len(), BTreeMap::new());
    for conflict in table.conflicts() {
        let losers = &conflict.survivors.reductions[usize::from(!conflict.survivors.shift)..];
        overruled[conflict.state].insert(conflict.token, losers.to_vec());
    }
    let view = |((id, prefix), overruled): ((StateId, Option<Vec<Symbol>>), _)| {
        let state = &table.automaton.states[id];
        let row = &table.rows[id];
        let shifts = row.shifts.iter().map(|&(token, target)| (Action::Shift(target), vec![token]));
        let reductions =
            row.reductions.iter().map(|(production, on)| (Action::Reduce(*production), in_order(on).collect()));
        let errors = (!row.errors.is_empty()).then(|| (Action::Error, row.errors.clone()));
        let kernel = state.kernel.clone();
        let predicted = state.predicted.clone();
        let gotos = state.gotos.clone();
        Some(StateView {
            id,
            prefix: prefix?,
            kernel,
            predicted,
            actions: shifts.chain(reductions).chain(errors).collect(),
            gotos,
            overruled,
        })
    };
    table.rows.ids().zip(viable_prefixes(grammar, table)).zip(overruled.into_vec()).filter_map(view).collect()
}

/// Breadth first over the moves that precedence has left.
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

/// `E -> E • "+" T`
pub fn item_text(grammar: &Grammar, item: Item) -> String {
    item_excerpt(grammar, item, usize::MAX)
}

/// An item with at `most` so many symbols on each side of its dot.
pub fn item_excerpt(grammar: &Grammar, item: Item, most: usize) -> String {
    let production = &grammar.productions[item.production];
    let (read, rest) = production.symbols.split_at(item.dot);
    let mut words = last_symbols(grammar, read, most);
    words.push("•".to_owned());
    words.extend(rest.iter().take(most).map(|&symbol| symbol_text(grammar, symbol)));
    words.extend((rest.len() > most).then(|| "…".to_owned()));
    format!("{} -> {}", grammar.rules[production.rule].name, words.join(" "))
}

/// The last `most` of `symbols`, after a `…` if there are more.
fn last_symbols(grammar: &Grammar, symbols: &[Symbol], most: usize) -> Vec<String> {
    let hidden = symbols.len().saturating_sub(most);
    let shown = symbols[hidden..].iter().map(|&symbol| symbol_text(grammar, symbol));
    (hidden > 0).then(|| "…".to_owned()).into_iter().chain(shown).collect()
}

/// What the parser does on `token`.
pub fn action_text(grammar: &Grammar, token: TokenId, action: Action) -> String {
    match action {
        Action::Shift(_) if token == TokenId::END => "accept".to_owned(),
        Action::Shift(target) => format!("shift {}", target.index()),
        Action::Reduce(production) => format!("reduce {}", grammar.production_text(production)),
        Action::Error => "error (nonassoc)".to_owned(),
    }
}
