//! The plain BNF that every analysis works on. Each part remembers where it came from.

pub mod effect;
pub(crate) mod nesting;
pub(crate) mod precedence;
pub mod sets;
pub mod storage;
pub mod value;

use crate::diagnostic::Span;
use crate::model::effect::{Effect, EffectCall};
use crate::model::value::{Action, Call, Type, Value};
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::{
    ActionId, AlternativeId, EffectId, Id, IdVec, LevelId, ProductionId, RuleId, TokenId, TypeId,
};
use crate::syntax::{Associativity, Binding, Mapping, Name, Options, Pattern, PatternUse, Placement, quoted};
use proc_macro2::TokenStream;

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
}

/// A terminal, or a kind of skipped text.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its name, if it has one.
    pub name: Option<Name>,
    /// What it matches. Built-in, layout, implied and mapped named tokens have no pattern.
    pub pattern: Option<Pattern>,
    /// How an outside lexer's token is recognised as this one.
    pub mapping: Option<Mapping>,
    /// Its name in error messages.
    pub label: Option<String>,
    /// The greater wins a tie.
    pub priority: i64,
    /// Whether it yields where the grammar cannot take it.
    pub soft: bool,
    /// Whether its text is also tried as the next best token, where the grammar can take both. Implies `soft`.
    pub fork: bool,
    /// Whether it is skipped.
    pub ignored: bool,
    /// The function that finds its end.
    pub scan: Option<TokenStream>,
    /// Whether `scan` mentions a variable of the state.
    pub scan_reads_state: bool,
    /// A closure that gets its text, may read the state, and tells whether it matches.
    pub when: Option<TokenStream>,
    /// What the text right after it must start with.
    pub before: Option<PatternUse>,
    /// What the text right after it must not start with.
    pub not_before: Option<PatternUse>,
    /// Whether it matches only in column 1.
    pub line_start: bool,
    /// Where it is supplied, if it is a token without text.
    pub implied: Option<Implied>,
    /// The token that this one stands in for, where that token has the given placement.
    ///
    /// A variant is never lexed, and has no pattern. The parser is offered it in place of its base token where the
    /// placement holds and the parser can take it. To the user it is the base token.
    pub variant_of: Option<(TokenId, Placement)>,
    /// The modes it is matched in.
    pub modes: Vec<usize>,
    /// The mode it enters.
    pub push: Option<usize>,
    /// Whether it leaves the current mode, before any push.
    pub pop: bool,
    /// Its precedence.
    pub level: Option<LevelId>,
    /// The type of its value.
    pub ty: TypeId,
    /// Its declaration, or its first use.
    pub span: Span,
}

/// Where a token without text is supplied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Implied {
    /// Where the next token fits nowhere and this one does, if the next token is on a later line, is the end of the
    /// input, or is one of these. This is JavaScript's rule.
    Before(Vec<TokenId>),
    /// At each line end, and at the end of the input, that follows one of these. This is Go's rule.
    After(Vec<TokenId>),
}

impl Token {
    /// Its bytes, if it is a literal.
    pub fn literal(&self) -> Option<&[u8]> {
        match &self.pattern {
            Some(Pattern::Literal { bytes, .. }) => Some(bytes),
            _ => None,
        }
    }
}

/// A nonterminal.
#[derive(Clone, Debug)]
pub struct Rule {
    /// As the author would write it: `expr`, `list<expr>` or `stmt*`.
    pub name: String,
    /// Where it comes from.
    pub kind: RuleKind,
    /// The type of its value.
    pub ty: TypeId,
    /// Its name in error messages.
    pub label: Option<String>,
    /// Whether it is marked `#[inline]`.
    pub inline: bool,
    /// The rule that this is a copy of. A copy is restricted in how it starts, or has a level that the original lacks.
    ///
    /// It has the name, kind, type and label of the original, and its productions have the original's alternatives.
    pub copy_of: Option<RuleId>,
    /// Its productions.
    pub productions: Vec<ProductionId>,
    /// Its name in its declaration, or for sugar its first use.
    pub span: Span,
}

impl Rule {
    /// The name that the author declared it by, without any arguments.
    pub fn declared_name(&self) -> Option<&str> {
        if let RuleKind::Named(name) = &self.kind { Some(&name.text) } else { None }
    }
}

/// Where a rule comes from.
#[derive(Clone, Debug)]
pub enum RuleKind {
    /// The author declared it. Only these leave a node in a tree.
    Named(Name),
    /// `?`, a group without actions, or the optional ends of a repetition. It is inlined where that avoids a conflict.
    Sugar,
    /// A group with an action.
    ActionGroup,
    /// `item | list item`, with any separator before the second item.
    List {
        /// The same repetition with its values collected, if this one drops them.
        collecting_twin: Option<RuleId>,
    },
    /// An empty rule that runs the [effects](effect) in the middle of an alternative.
    Marker,
    /// `entry END`
    Start,
    /// Stands for a name that is in error.
    Undefined,
}

/// A token or a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Token(TokenId),
    /// A nonterminal.
    Rule(RuleId),
}

impl Symbol {
    /// The rule, if it is one.
    #[inline(always)]
    pub fn rule(self) -> Option<RuleId> {
        match self {
            Self::Rule(rule) => Some(rule),
            Self::Token(_) => None,
        }
    }

    /// The token, if it is one.
    #[inline(always)]
    pub fn token(self) -> Option<TokenId> {
        match self {
            Self::Token(token) => Some(token),
            Self::Rule(_) => None,
        }
    }
}

/// One right-hand side of a rule.
#[derive(Clone, Debug)]
pub struct Production {
    /// Its left-hand side.
    pub rule: RuleId,
    /// Its right-hand side.
    pub symbols: Vec<Symbol>,
    /// The alternative it comes from. Inlining makes several productions of one alternative.
    pub alternative: AlternativeId,
    /// The alternatives that were inlined into it, from left to right, each before those inside it.
    pub inlined: Vec<Inlined>,
    /// A `#[prec]` level, and how many symbols it covers. A token after those overrules it.
    pub prec: Option<(LevelId, usize)>,
    /// The actions that run when it is reduced, in order.
    pub calls: Vec<Call>,
    /// The effects that run when it is reduced, in order.
    pub effects: Vec<EffectCall>,
    /// Its value.
    pub value: Value,
}

impl Production {
    /// Its own alternative, and then the inlined ones.
    pub fn alternatives(&self) -> impl Iterator<Item = AlternativeId> {
        [self.alternative].into_iter().chain(self.inlined.iter().map(|inlined| inlined.alternative))
    }
}

/// An alternative that was inlined into a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inlined {
    /// The alternative.
    pub alternative: AlternativeId,
    /// The position in the production's symbols at which it starts.
    pub start: usize,
}

/// An alternative in the source.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// The rule or group it belongs to.
    pub rule: RuleId,
    /// Its symbols, as written.
    pub text: String,
    /// Where it stands.
    pub span: Span,
    /// False for the alternatives that `?` and repetitions stand for.
    pub written: bool,
    /// Whether it or its rule is marked `#[fork]`. The sugar inside it is not marked for that.
    pub fork: bool,
    /// Its `#[prefer]` weight, or 0.
    pub weight: i32,
    /// Its place in the order in which a top-down parser tries the alternatives of its rule. That is the order written;
    /// for `?` and `*` the present part comes before the absent one, and a trailing separator before none.
    pub rank: usize,
}

/// One precedence line.
#[derive(Clone, Debug)]
pub struct Level {
    /// How a tie is settled.
    pub associativity: Associativity,
    /// What the line lists, as written.
    pub members: Vec<String>,
    /// The line.
    pub span: Span,
}

/// An entry point.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its rule's name.
    pub name: Name,
    /// Its rule.
    pub rule: RuleId,
    /// The rule `start -> rule END`.
    pub start: RuleId,
    /// The visibility of its items.
    pub visibility: TokenStream,
    /// Its doc comments.
    pub docs: TokenStream,
}

impl Entry {
    /// Its name in upper camel case, followed by `suffix`.
    pub fn item_name(&self, suffix: &str) -> String {
        let mut camel = String::new();
        for word in self.name.text.split('_') {
            let mut letters = word.chars();
            camel.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
        }
        let prefix = if camel.starts_with(char::is_alphabetic) { "" } else { "_" };
        format!("{prefix}{camel}{suffix}")
    }
}

/// A production with a position in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: usize,
}

impl Item {
    /// The item one symbol on.
    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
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

    /// Whether two productions are the same one as written, in different copies of its rule.
    ///
    /// The author cannot see a conflict between them, or mend it, so the parser forks there.
    pub fn are_copies(&self, first: ProductionId, second: ProductionId) -> bool {
        let first = &self.productions[first];
        let second = &self.productions[second];
        let of_one_rule = self.original_rule(first.rule) == self.original_rule(second.rule);
        of_one_rule && first.rule != second.rule && first.alternatives().eq(second.alternatives())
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
