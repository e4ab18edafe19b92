//! Rules, their productions, and the alternatives that those come from.

use super::effect::EffectCall;
use super::value::{Call, Value};
use super::views::Places;
use crate::diagnostic::Span;
use crate::support::ids::{AlternativeId, LevelId, ProductionId, RuleId, TokenId, TypeId};
use crate::syntax::{Associativity, Name};
use proc_macro2::TokenStream;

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
    /// Whether it has `#[operators]`.
    pub has_operators: bool,
    /// The rule that this is a copy of. A copy is restricted in how it starts, or has a level that the original lacks,
    /// or is a marker whose bindings lie elsewhere.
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
    /// An empty rule that runs the [effects](super::effect) in the middle of an alternative.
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
    /// The alternative it comes from. Inlining and copying make several productions of one alternative.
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
    /// What it does to the nodes of a tree, for views.
    pub places: Places,
}

impl Production {
    /// The leaves of all its terms.
    pub fn leaves(&self) -> impl Iterator<Item = &Value> {
        self.calls.iter().flat_map(|call| &call.arguments).chain([&self.value]).map(Value::leaf)
    }

    /// Whether it uses the value of the symbol at `position`.
    pub fn uses(&self, position: usize) -> bool {
        position == 0 && matches!(self.value, Value::Append(_))
            || self.leaves().any(|leaf| *leaf == Value::Symbol(position))
    }

    /// A production of `alternative` that runs no code.
    pub(crate) fn plain(rule: RuleId, symbols: Vec<Symbol>, alternative: AlternativeId, value: Value) -> Self {
        Self {
            rule,
            symbols,
            alternative,
            inlined: Vec::new(),
            prec: None,
            calls: Vec::new(),
            effects: Vec::new(),
            value,
            places: Places::default(),
        }
    }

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
    /// How many of its symbols that parser has read when it chooses. That is none, except that it reads a list before
    /// it chooses between a trailing separator and none.
    pub chosen_after: usize,
    /// Whether it is one of the two that a `#[lazy]` repetition stands for. That parser then tries the shorter first.
    pub lazy: bool,
    /// What makes it an operator, in a rule with `#[operators]`.
    pub operands: Operands,
}

impl Alternative {
    /// How many of its rule's alternatives may extend its last operand: the earlier ones, and with `#[right]` itself.
    pub fn admitted_operators(&self) -> usize {
        self.rank + usize::from(self.operands.groups_right)
    }
}

/// Where an alternative of a rule with `#[operators]` uses that rule. A prefix operator has only a last operand.
#[derive(Clone, Copy, Debug, Default)]
pub struct Operands {
    /// Whether it starts with the rule.
    pub first: bool,
    /// Whether it ends with the rule.
    pub last: bool,
    /// `#[right]`
    pub groups_right: bool,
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
