//! A grammar as its author wrote it.

use super::options::Options;
use crate::diagnostic::Span;
use crate::support::collections::SortedSet;
use proc_macro2::{Group, Ident, TokenStream};

/// The body of one `grammar!` call.
#[derive(Clone, Debug, Default)]
pub struct File {
    /// The inner attributes.
    pub options: Options,
    /// Named, ignored and mapped tokens.
    pub tokens: Vec<TokenDecl>,
    /// The precedence lines, loosest first.
    pub levels: Vec<LevelDecl>,
    /// The rules. A repeated rule appears once for each definition.
    pub rules: Vec<RuleDecl>,
    /// The names in `indent NEWLINE INDENT DEDENT;`.
    pub layout: Option<[Name; 3]>,
    /// Whether `indent` is marked `#[in_brackets]`.
    pub layout_in_brackets: bool,
    /// Whether a fragment declares `indent`.
    pub layout_is_from_fragment: bool,
    /// The `implied` lines.
    pub implied: Vec<ImpliedDecl>,
    /// Names whose declarations had syntax errors. A use of one is not a further error.
    pub broken: SortedSet<String>,
    /// Names whose declarations a `#[cfg]` has left out.
    pub disabled: SortedSet<String>,
    /// Names that its fragments define and that it does not need. A misspelt name may be meant for one.
    pub spare: Vec<String>,
    /// Whether it has a `use` line.
    pub uses_fragments: bool,
    /// Whether the text behind some `use` line is missing.
    pub lacks_fragment: bool,
}

/// An identifier.
#[derive(Clone, Debug)]
pub struct Name {
    /// Its text, without `r#`.
    pub text: String,
    /// The token as written.
    pub ident: Ident,
}

impl Name {
    /// Where it stands.
    pub fn span(&self) -> Span {
        self.ident.span().into()
    }
}

/// The text that a token matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// Exact text.
    Literal {
        /// UTF-8, unless it was written as a byte literal.
        bytes: Vec<u8>,
        /// Whether it had the `i` suffix.
        ignore_case: bool,
    },
    /// A regular expression.
    Regex {
        /// Its source.
        source: String,
        /// False for `br"…"`, whose classes are sets of bytes.
        unicode: bool,
    },
}

/// A pattern in the source.
#[derive(Clone, Debug)]
pub struct PatternUse {
    /// What it matches.
    pub pattern: Pattern,
    /// Whether it had the `b` prefix.
    pub byte_literal: bool,
    /// Where it stands.
    pub span: Span,
}

/// How an outside lexer's token is recognised: `NUM: i64 = Token::Num(n) => n`.
#[derive(Clone, Debug)]
pub struct Mapping {
    /// A Rust pattern.
    pub pattern: TokenStream,
    /// The value, where it is not the token's text.
    pub payload: Option<Payload>,
}

/// The value that an outside token carries.
#[derive(Clone, Debug)]
pub struct Payload {
    /// Its type.
    pub ty: TokenStream,
    /// An expression over the pattern's bindings.
    pub value: TokenStream,
}

/// The attributes of a token.
#[derive(Clone, Debug, Default)]
pub struct TokenAttributes {
    /// `#[label("…")]`
    pub label: Option<String>,
    /// `#[priority(n)]`
    pub priority: i64,
    /// `#[soft]`
    pub soft: bool,
    /// `#[fork]`
    pub fork: bool,
    /// `#[scan(f)]`
    pub scan: Option<TokenStream>,
    /// `#[when(closure)]`
    pub when: Option<TokenStream>,
    /// `#[before(p)]`
    pub before: Option<PatternUse>,
    /// `#[not_before(p)]`
    pub not_before: Option<PatternUse>,
    /// `#[line_start]`
    pub line_start: bool,
    /// `#[not_keyword]`
    pub not_keyword: bool,
    /// `#[mode(a, b)]`; empty for `main` alone.
    pub modes: Vec<Name>,
    /// `#[push(a)]`
    pub push: Option<Name>,
    /// 1 for `#[pop]`, `N` for `#[pop(N)]`, or else 0.
    pub pops: u8,
    /// `#[switch(a)]`
    pub switch: Option<Name>,
}

impl TokenAttributes {
    /// The mode in its `#[push]` or `#[switch]`.
    pub fn entered_mode(&self) -> Option<&Name> {
        self.push.as_ref().or(self.switch.as_ref())
    }

    /// Whether any of them tells the lexer how to match, as all but `label` do.
    pub fn steer_lexer(&self) -> bool {
        let settles_ties = self.soft || self.fork || self.not_keyword || self.priority != 0;
        let uses_modes = !self.modes.is_empty() || self.entered_mode().is_some() || self.pops > 0;
        settles_ties || uses_modes || self.has_condition() || self.scan.is_some()
    }

    /// Whether a match of the pattern alone is not enough.
    pub fn has_condition(&self) -> bool {
        self.when.is_some() || self.before.is_some() || self.not_before.is_some() || self.line_start
    }
}

/// `implied END before "}";`, `implied END after ID ")";` or `implied END at_end;`
#[derive(Clone, Debug)]
pub struct ImpliedDecl {
    /// The token that it declares.
    pub name: Name,
    /// `#[label("…")]`
    pub label: Option<String>,
    /// Whether the tokens are listed with `after`, not with `before`.
    pub after: bool,
    /// Whether it has `at_end` in place of a list.
    pub at_end: bool,
    /// The tokens that it lists.
    pub listed: Vec<LevelMember>,
    /// Whether a fragment declares it.
    pub is_from_fragment: bool,
    /// The line.
    pub span: Span,
}

/// `NAME = pattern;`, `ignore pattern;` or a mapping.
#[derive(Clone, Debug)]
pub struct TokenDecl {
    /// Absent for `ignore`, and for a mapped literal.
    pub name: Option<Name>,
    /// Absent for a mapped name, and for an ignored mapping.
    pub pattern: Option<PatternUse>,
    /// Present under `#![input(tokens = …)]`.
    pub mapping: Option<Mapping>,
    /// Whether this is an `ignore` line.
    pub ignored: bool,
    /// Its attributes.
    pub attributes: TokenAttributes,
    /// Whether a fragment declares it.
    pub is_from_fragment: bool,
    /// The declaration, without its attributes.
    pub span: Span,
}

/// How a tie within one precedence level is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// Reduce.
    Left,
    /// Shift.
    Right,
    /// A syntax error in the input.
    Nonassoc,
    /// Not settled: a conflict.
    Precedence,
}

impl Associativity {
    /// Every associativity, with the word that declares it.
    pub const ALL: [(Self, &str); 4] =
        [(Self::Left, "left"), (Self::Right, "right"), (Self::Nonassoc, "nonassoc"), (Self::Precedence, "precedence")];

    /// The word that declares it.
    pub fn word(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// A token in a list of them. In a precedence line or `#[prec(…)]`, it may also be a fresh name.
#[derive(Clone, Debug)]
pub enum LevelMember {
    /// By name.
    Name(Name),
    /// By pattern.
    Pattern(PatternUse),
}

impl LevelMember {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) => name.span(),
            Self::Pattern(pattern) => pattern.span,
        }
    }
}

/// `left "+" "-";`
#[derive(Clone, Debug)]
pub struct LevelDecl {
    /// The word that starts the line.
    pub associativity: Associativity,
    /// What it lists.
    pub members: Vec<LevelMember>,
    /// Whether a fragment declares it.
    pub is_from_fragment: bool,
    /// `#[label("…")]`
    pub label: Option<String>,
    /// The line.
    pub span: Span,
}

/// `pub name<T>: Type -> a | b;`
#[derive(Clone, Debug)]
pub struct RuleDecl {
    /// Its name.
    pub name: Name,
    /// Its doc comments, as attributes.
    pub docs: TokenStream,
    /// Present on an entry.
    pub visibility: Option<TokenStream>,
    /// Its parameters.
    pub parameters: Vec<Name>,
    /// The type of its value.
    pub ty: Option<TokenStream>,
    /// `#[inline]`
    pub inline: bool,
    /// `#[operators]`
    pub operators: bool,
    /// `#[fork]`
    pub fork: bool,
    /// `#[label("…")]`
    pub label: Option<String>,
    /// Whether a fragment declares it.
    pub is_from_fragment: bool,
    /// Its alternatives.
    pub alternatives: Vec<Alternative>,
}

/// One alternative of a rule or a group.
#[derive(Clone, Debug)]
pub struct Alternative {
    /// `#[prec(…)]`
    pub prec: Option<LevelMember>,
    /// `#[fork]`
    pub fork: bool,
    /// `#[right]`, and where it stands.
    pub right: Option<Span>,
    /// The weight that `#[prefer]` gives it.
    pub weight: Option<i32>,
    /// `#[name(…)]`
    pub name: Option<Name>,
    /// Its doc comments, as attributes.
    pub docs: TokenStream,
    /// Its symbols.
    pub items: Vec<Item>,
    /// The names in `at:@`.
    pub span_bindings: Vec<Binding>,
    /// Its effects, in order.
    pub effects: Vec<Effect>,
    /// Its action, braces included.
    pub action: Option<Group>,
    /// Whether part of it was lost to a syntax error.
    pub broken: bool,
    /// The symbols, without the action. For an empty alternative, the nearest token.
    pub span: Span,
}

impl Alternative {
    /// An alternative with nothing in it.
    pub fn empty(span: Span) -> Self {
        Self {
            prec: None,
            fork: false,
            right: None,
            weight: None,
            name: None,
            docs: TokenStream::new(),
            items: Vec::new(),
            span_bindings: Vec::new(),
            effects: Vec::new(),
            action: None,
            broken: false,
            span,
        }
    }
}

/// `!{ … }`
#[derive(Clone, Debug)]
pub struct Effect {
    /// The block, braces included.
    pub code: Group,
    /// How many of the alternative's items come before it.
    pub position: usize,
    /// How many of the alternative's `at:@` come before it.
    pub span_bindings: usize,
}

/// A name that an action sees.
#[derive(Clone, Debug)]
pub struct Binding {
    /// The `mut` before it.
    pub mutable: Option<Ident>,
    /// The name.
    pub name: Ident,
}

/// `x@at:term`
#[derive(Clone, Debug)]
pub struct Item {
    /// The name of its value.
    pub binding: Option<Binding>,
    /// The name of its span.
    pub span_binding: Option<Binding>,
    /// The symbol.
    pub term: Term,
    /// The doc comments before it, as attributes.
    pub docs: TokenStream,
}

/// A symbol with its place in the source.
#[derive(Clone, Debug)]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// The attributes before it.
    pub marks: Marks,
    /// Where it stands.
    pub span: Span,
}

/// A symbol, sugar included.
#[derive(Clone, Debug)]
pub enum TermKind {
    /// A token, rule or parameter, with any arguments.
    Name(Name, Vec<Term>),
    /// A token written in place.
    Pattern(PatternUse),
    /// `error`
    Error,
    /// `( a | b )`
    Group(Vec<Alternative>),
    /// `x?`
    Optional(Box<Term>),
    /// `x*`, `x+`, `x ** s` or `x ++ s`.
    Repeat(Box<Repeat>),
}

/// The conditions on the first token of a symbol.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// `#[adjacent]` or `#[same_line]`
    pub placement: Option<Placement>,
    /// The tokens in `#[not_first(…)]`.
    pub not_first: Vec<LevelMember>,
    /// Where `#[lazy]` stands, until the reader has moved it to [`Repeat::lazy`].
    pub lazy: Option<Span>,
}

impl Marks {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.placement.is_none() && self.not_first.is_empty() && self.lazy.is_none()
    }
}

/// How a token must follow the token before it. The stricter placement is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Placement {
    /// `#[same_line]`: with no line end between them, not even in a comment.
    SameLine,
    /// `#[adjacent]`: with no skipped text between them.
    Adjacent,
}

/// A repetition.
#[derive(Clone, Debug)]
pub struct Repeat {
    /// What is repeated.
    pub item: Term,
    /// False for `+` and `++`.
    pub may_be_empty: bool,
    /// What stands between items.
    pub separator: Option<Term>,
    /// Whether a separator may follow the last item.
    pub trailing: bool,
    /// `#[lazy]`
    pub lazy: bool,
}
