//! What the inner attributes at the top of a grammar say.

use crate::diagnostic::limits;
use crate::diagnostic::{Lint, Span};
use proc_macro2::{Ident, TokenStream};

/// A way to parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// Specialised recursive-descent functions.
    Descent,
    /// A predictive table.
    Ll1,
    /// LALR(1) tables.
    Lalr,
    /// Tables with the power of canonical LR(1).
    Lr1,
    /// Top-down with memoised backtracking.
    Backtrack,
    /// LR(1) tables that fork at every conflict.
    Glr,
}

impl Backend {
    /// Every back end.
    pub const ALL: [Self; 6] = [Self::Descent, Self::Ll1, Self::Lalr, Self::Lr1, Self::Backtrack, Self::Glr];

    /// Its name in `#![parser(…)]`.
    pub fn name(self) -> &'static str {
        ["descent", "ll1", "lalr", "lr1", "backtrack", "glr"][self as usize]
    }
}

/// What a parser reads.
#[derive(Clone, Debug, Default)]
pub enum Input {
    /// `&str`
    #[default]
    Text,
    /// `&[u8]`
    Bytes,
    /// An outside lexer's tokens, of this type.
    Tokens(TokenStream),
}

/// A number of conflicts, counted as Bison counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    /// One for each state and token with a shift and a reduction.
    pub shift_reduce: usize,
    /// One for each reduction after the first, for each state and token.
    pub reduce_reduce: usize,
}

/// `#![context<generics>(parameters)]`
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The generic parameters, lifetimes first.
    pub generics: Vec<Generic>,
    /// Each parameter's name and type.
    pub parameters: Vec<(Ident, TokenStream)>,
    /// `where` and its predicates, or nothing.
    pub where_clause: TokenStream,
}

/// One variable of `#![state(name: Type = initial, …)]`.
#[derive(Clone, Debug)]
pub struct StateVariable {
    /// Its name.
    pub name: Ident,
    /// Its type.
    pub ty: TokenStream,
    /// The expression that makes it. Without one, it is a parameter of each generated function.
    pub initial: Option<TokenStream>,
}

/// A generic parameter of the context.
#[derive(Clone, Debug)]
pub struct Generic {
    /// As declared, with its bounds.
    pub declaration: TokenStream,
    /// As used.
    pub name: TokenStream,
    /// Its kind.
    pub kind: GenericKind,
}

/// The kinds of generic parameter, in the order Rust wants them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GenericKind {
    /// `'a`
    Lifetime,
    /// `T`
    Type,
    /// `const N: usize`
    Const,
}

/// A grammar's options.
#[derive(Clone, Debug)]
pub struct Options {
    /// `None` for `auto`.
    pub backend: Option<Backend>,
    /// False under `#![no_rewrite]`.
    pub rewrite: bool,
    /// `#![conflicts(…)]`, and where it stands.
    pub conflicts: Option<(ConflictCounts, Span)>,
    /// `#![context(…)]`
    pub context: Context,
    /// The variables of `#![state(…)]`, in order.
    pub state: Vec<StateVariable>,
    /// `#![error(…)]`
    pub error: Option<TokenStream>,
    /// `#![input(…)]`
    pub input: Input,
    /// `#![strict_whitespace]`
    pub strict_whitespace: bool,
    /// `#![open_modes]`
    pub open_modes: bool,
    /// `#![max_depth(…)]`
    pub max_depth: u32,
    /// `#![report]`
    pub report: bool,
    /// `#![allow(…)]`
    pub allowed: Vec<Lint>,
    /// False under `#![recovery(panic)]`.
    pub repairs: bool,
    /// `#![ambiguity(first)]`: a tie goes to the reading that a top-down, left-to-right parser meets first.
    pub first_reading_wins: bool,
    /// The module in `#![views(…)]`.
    pub views: Option<Ident>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            backend: None,
            rewrite: true,
            conflicts: None,
            context: Context::default(),
            state: Vec::new(),
            error: None,
            input: Input::Text,
            strict_whitespace: false,
            open_modes: false,
            max_depth: limits::DEFAULT_MAX_DEPTH,
            report: false,
            allowed: Vec::new(),
            repairs: true,
            first_reading_wins: false,
            views: None,
        }
    }
}
