//! The limits past which a grammar is refused. `docs/limits.md` states them for users.

/// Brackets, repetition signs and rule arguments inside one another, in a grammar's source.
pub const NESTING: usize = 64;
/// Tokens in a type.
pub const TYPE_TOKENS: usize = 512;
/// Instances of rules with parameters.
pub const INSTANCES: usize = 2_000;
/// Productions after sugar and `#[inline]` rules are expanded.
pub const PRODUCTIONS: usize = 20_000;
/// Productions that one alternative expands to.
pub const EXPANSIONS: usize = 4_096;
/// Symbols in one production.
pub const SYMBOLS: usize = 1_000;
/// The size of a weight in `#[prefer(N)]`. With [`SYMBOLS`], it keeps a production's weight within an `i32`.
pub const WEIGHT: i32 = 1_000_000;
/// Tokens in a grammar.
pub const TOKENS: usize = 8_000;
/// States of an LR automaton.
pub const LR_STATES: usize = 40_000;
/// Items in all the states of an LR automaton.
pub const LR_ITEMS: usize = 4_000_000;
/// States of the automaton that a grammar's patterns translate to directly.
pub const NFA_STATES: usize = 50_000;
/// States of the lexer's DFA.
pub const DFA_STATES: usize = 10_000;
/// Steps spent on building the lexer's DFA.
pub const DFA_STEPS: usize = 6_000_000;
/// Precedence and soft-token contexts of one rule in a top-down parser: the bits of a `u64`.
pub const CONTEXTS: usize = 64;
/// Entries in a top-down parser's program, and rows in its table.
pub const TOP_DOWN_SIZE: usize = 60_000;
/// Places in one alternative, with views: a node has only so many spare bits.
pub const VIEW_PLACES: usize = 1 << grammar_format::views::PLACE_BITS;
/// Repetitions of groups inside one another, with views, for the same reason.
pub const VIEW_HEIGHT: usize = (1 << grammar_format::views::HEIGHT_BITS) - 1;
/// Groups, repetitions and inlined rules inside one another, with views.
pub const VIEW_NESTING: usize = 200;
/// The nesting that a parser takes unless `#![max_depth]` says otherwise.
pub const DEFAULT_MAX_DEPTH: u32 = 2_048;

/// A limit that a grammar went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exceeded {
    /// What there is too much of, in the plural.
    pub what: &'static str,
    /// The most that is allowed.
    pub limit: usize,
}

/// Fails if `count` is past `limit`.
pub(crate) fn check(count: usize, limit: usize, what: &'static str) -> Result<(), Exceeded> {
    if count > limit { Err(Exceeded { what, limit }) } else { Ok(()) }
}
