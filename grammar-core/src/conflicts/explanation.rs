//! A conflict explained, as data. Every name in it is one that the author wrote.

use crate::diagnostic::Span;
use crate::support::ids::RuleId;

/// All the conflicts that have one cause, shown by the shortest example of any of them.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The kind of the conflict in the example.
    pub kind: Kind,
    /// The tokens on which the parser cannot choose. The first is the example's.
    pub tokens: Vec<String>,
    /// What the example proves.
    pub verdict: Verdict,
    /// The two ways to go on. Absent if no example was found.
    pub readings: Option<[Reading; 2]>,
    /// Whether the readings use the same alternatives equally often, so that no `#[prefer]` can part them.
    pub same_alternatives: bool,
    /// The alternatives concerned, in the order written. There is at least one.
    pub places: Vec<Place>,
    /// A change that was tried, and removes these conflicts without adding any.
    pub fix: Option<Fix>,
}

/// What a parser cannot choose between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Ending an alternative, and reading on.
    ShiftReduce,
    /// Ending one alternative, and ending another.
    ReduceReduce,
    /// Two ways on that start with the same token.
    FirstFirst,
    /// Reading a token, and leaving it for what follows.
    FirstFollow,
    /// Taking a text for a `#[fork]` token, and taking it for the next best token.
    Token,
}

impl Kind {
    /// Its name in the textbooks.
    pub fn name(self) -> &'static str {
        match self {
            Self::ShiftReduce => "shift/reduce",
            Self::ReduceReduce => "reduce/reduce",
            Self::FirstFirst => "FIRST/FIRST",
            Self::FirstFollow => "FIRST/FOLLOW",
            Self::Token => "token",
        }
    }
}

/// What two readings prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They are derivations of one input, and precedence allows both.
    Ambiguous,
    /// Their inputs agree up to and including the token. More look-ahead may tell them apart.
    CommonPrefix,
    /// Their inputs differ before the token, in a way that the back end does not remember.
    MergedContexts,
    /// No example was found.
    Unknown,
}

/// One way to go on at a conflict.
#[derive(Clone, Debug)]
pub struct Reading {
    /// What the parser does, such as ``reduce `e -> e "+" e` ``.
    pub choice: String,
    /// A whole input that is read this way, in concrete tokens.
    pub example: String,
    /// Whether precedence rules this reading out, somewhere else in the input.
    pub is_ruled_out: bool,
    /// The part of its derivation that shows the choice.
    pub derivation: Derivation,
}

/// A small derivation tree: never more than a few dozen levels deep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    /// The symbol, as the author would write it, or `ε`.
    pub symbol: String,
    /// What it derives. Empty for a token, for `ε`, and for a rule whose inside does not matter.
    pub children: Vec<Derivation>,
    /// Whether this is the token on which the parser must choose.
    pub is_lookahead: bool,
    /// Whether this is the rule that the parser would end, or go on in, at that token.
    pub is_chosen: bool,
}

/// An alternative that takes part in a conflict.
#[derive(Clone, Debug)]
pub struct Place {
    /// Where it stands.
    pub span: Span,
    /// Its rule.
    pub rule: RuleId,
    /// The alternative, as `rule -> symbols`.
    pub text: String,
}

/// A change to the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What to do, and why it works.
    pub advice: String,
    /// Lines of `grammar!` source to paste, if the advice calls for any.
    pub lines: Vec<String>,
    /// An input that has a reading now, and would be a syntax error after the change.
    pub loses: Option<String>,
}

impl Fix {
    pub(super) fn advise(advice: impl Into<String>) -> Self {
        Self { advice: advice.into(), lines: Vec::new(), loses: None }
    }
}

/// A soft token that takes the text of another, in a place where the grammar wants that other.
#[derive(Clone, Debug)]
pub struct HiddenName {
    /// The soft token's declaration.
    pub span: Span,
    /// Its name.
    pub soft: String,
    /// The name of the token that it hides.
    pub hidden: String,
    /// The text that both match.
    pub text: String,
    /// An input that is a syntax error for that reason.
    pub example: String,
}
