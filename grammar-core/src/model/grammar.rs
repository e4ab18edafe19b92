//! The whole grammar, and the questions that need more than one of its parts.

use super::effect::Effect;
use super::rule::{Alternative, Entry, Item, Level, Production, Rule, Symbol};
use super::token::Token;
use super::value::{Action, Type};
use super::views::Views;
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::{
    ActionId, AlternativeId, EffectId, Id, IdVec, LevelId, ProductionId, RuleId, TokenId, TypeId,
};
use crate::syntax::{Binding, Options, Pattern, quoted};

/// A grammar with its names resolved and its sugar turned into rules.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// Its options.
    pub options: Options,
    /// Its tokens, after the four built in (see [`TokenId`]).
    pub tokens: IdVec<TokenId, Token>,
    /// Its rules. One that has been inlined stays, but nothing uses it.
    pub rules: IdVec<RuleId, Rule>,
    /// Its productions, in the order written: the earlier wins a reduce/reduce conflict.
    pub productions: IdVec<ProductionId, Production>,
    /// The alternatives that the productions come from.
    pub alternatives: IdVec<AlternativeId, Alternative>,
    /// Its precedence levels.
    pub levels: IdVec<LevelId, Level>,
    /// Its entry points.
    pub entries: Vec<Entry>,
    /// Its actions.
    pub actions: IdVec<ActionId, Action>,
    /// Its effects.
    pub effects: IdVec<EffectId, Effect>,
    /// The types of its values, after the four built in (see [`TypeId`]).
    pub types: IdVec<TypeId, Type>,
    /// The names of the lexer's modes; the first is `main`.
    pub modes: Vec<String>,
    /// The layout tokens: NEWLINE, INDENT and DEDENT.
    pub layout: Option<[TokenId; 3]>,
    /// Whether layout tokens also come inside brackets, wherever the grammar can take them.
    pub layout_in_brackets: bool,
    /// Its typed views, under `#![views]`.
    pub views: Option<Views>,
}

impl Grammar {
    /// An empty set of this grammar's tokens.
    pub fn token_set(&self) -> TokenSet {
        TokenSet::new(self.tokens.len())
    }

    /// The symbols after the dot.
    #[inline(always)]
    pub fn rest(&self, item: Item) -> &[Symbol] {
        &self.productions[item.production].symbols[item.dot..]
    }

    /// The precedence of a production: its `#[prec]`, or its last token's.
    pub fn level(&self, production: ProductionId) -> Option<LevelId> {
        let Production { symbols, prec, .. } = &self.productions[production];
        let last = symbols.iter().rposition(|symbol| symbol.token().is_some());
        match *prec {
            Some((level, covered)) if last.is_none_or(|last| last < covered) => Some(level),
            _ => self.tokens[symbols[last?].token()?].level,
        }
    }

    /// The sum of the weights of a production's alternatives, inlined ones included.
    pub fn weight(&self, production: ProductionId) -> i32 {
        self.productions[production].alternatives().map(|alternative| self.alternatives[alternative].weight).sum()
    }

    /// The rule that `rule` is a copy of, or else `rule` itself.
    pub fn original_rule(&self, rule: RuleId) -> RuleId {
        self.rules[rule].copy_of.unwrap_or(rule)
    }

    /// Adds a copy of `rule`, as yet without productions.
    pub(crate) fn add_copy(&mut self, rule: RuleId) -> RuleId {
        let copy_of = Some(self.original_rule(rule));
        self.rules.push(Rule { copy_of, productions: Vec::new(), ..self.rules[rule].clone() })
    }

    /// Whether two productions are the same one as written, in different copies of its rule.
    ///
    /// The author cannot see a conflict between them, or mend it, so the parser forks there.
    pub fn are_copies(&self, first: ProductionId, second: ProductionId) -> bool {
        let first = &self.productions[first];
        let second = &self.productions[second];
        let of_one_rule = self.original_rule(first.rule) == self.original_rule(second.rule);
        let are_alike = first.alternatives().eq(second.alternatives()) && first.effects == second.effects;
        of_one_rule && first.rule != second.rule && are_alike
    }

    /// The type of a symbol's value.
    pub fn type_of(&self, symbol: Symbol) -> TypeId {
        match symbol {
            Symbol::Token(token) => self.tokens[token].ty,
            Symbol::Rule(rule) => self.rules[rule].ty,
        }
    }

    /// The names that an action binds, with their types.
    pub fn parameters(&self, action: ActionId) -> &[(Binding, TypeId)] {
        &self.actions[action].parameters
    }

    /// The token that `token` is a variant of, or else `token` itself.
    pub fn base_token(&self, token: TokenId) -> TokenId {
        self.tokens[token].variant_of.map_or(token, |(base, _)| base)
    }

    /// A token as the author would write it in a rule.
    pub fn token_name(&self, token: TokenId) -> String {
        match &self.tokens[self.base_token(token)] {
            Token { name: Some(name), .. } => name.text.clone(),
            Token { pattern: Some(pattern), .. } => pattern.to_string(),
            Token { label, .. } => label.clone().unwrap_or_default(),
        }
    }

    /// A token as `ParseError::expected` lists it.
    pub fn expected_name(&self, id: TokenId) -> String {
        let token = &self.tokens[self.base_token(id)];
        match (&token.pattern, &token.label, &token.name) {
            (Some(Pattern::Literal { bytes, .. }), ..) => quoted(bytes),
            (_, Some(label), _) => label.clone(),
            (Some(Pattern::Regex { source, .. }), None, None) => source.clone(),
            _ => self.token_name(id),
        }
    }

    /// A symbol as the author would write it.
    pub fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Token(token) => self.token_name(token),
            Symbol::Rule(rule) => self.rules[rule].name.clone(),
        }
    }

    /// Symbols with spaces between them, or `ε`.
    pub fn symbols_text(&self, symbols: &[Symbol]) -> String {
        let names = symbols.iter().map(|&symbol| self.symbol_name(symbol)).collect_vec();
        if names.is_empty() { "ε".to_owned() } else { names.join(" ") }
    }

    /// A production as `E -> E "+" T`.
    pub fn production_text(&self, production: ProductionId) -> String {
        let production = &self.productions[production];
        format!("{} -> {}", self.rules[production.rule].name, self.symbols_text(&production.symbols))
    }

    /// An alternative as `rule -> symbols`, sugar and all.
    pub fn alternative_text(&self, alternative: AlternativeId) -> String {
        let alternative = &self.alternatives[alternative];
        format!("{} -> {}", self.rules[alternative.rule].name, alternative.text)
    }

    /// For each rule, the rules that `select` picks from the symbols of its productions.
    pub fn rule_graph(&self, select: impl Fn(&[Symbol]) -> &[Symbol]) -> Vec<Vec<usize>> {
        let mut edges = vec![Vec::new(); self.rules.len()];
        for production in self.productions.iter() {
            let rules = select(&production.symbols).iter().filter_map(|symbol| symbol.rule());
            edges[production.rule.index()].extend(rules.map(Id::index));
        }
        edges
    }

    /// Whether an entry reaches each rule.
    pub fn reachable(&self) -> IdVec<RuleId, bool> {
        crate::support::graph::reachable(
            &self.rule_graph(|all| all),
            self.entries.iter().map(|entry| entry.start.index()),
        )
        .into()
    }

    /// Replaces the productions, and each rule's list of them.
    pub(crate) fn set_productions(&mut self, productions: Vec<Production>) {
        self.productions = productions.into();
        self.rules.iter_mut().for_each(|rule| rule.productions.clear());
        for (id, production) in self.productions.entries() {
            self.rules[production.rule].productions.push(id);
        }
    }
}
