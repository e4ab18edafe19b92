//! How the functions see and take tokens.
//!
//! A decision matches on the next token's *code*. A token that is alone in starting with its first bytes is *lazy*:
//! in JSON, a `"` can only start a string. Its code is that byte, and it is scanned only once it is taken. Any other
//! token is lexed ahead, as soon as the one before it is taken, and its code comes after those of the bytes.

use crate::model::Grammar;
use crate::support::collections::CollectVec;
use crate::support::ids::{Id, IdVec, TokenId, TypeId};
use crate::topdown::TopDown;

/// The code of the end of the input, where codes are bytes.
const END_CODE: usize = 0x100;
/// Where codes are bytes, a token that is lexed ahead has this code plus its number.
pub const FIRST_LEXED_CODE: usize = END_CODE + 1;
/// A grammar that takes tokens at up to this many places is small: each place may get a copy of the code that skips
/// white space, and functions are copied freely.
const MOST_INLINED_SITES: usize = 64;
/// A token's scanner is copied to each place that takes it, while states times places stay within this.
const MOST_INLINED_STATES: usize = 40;
/// A scanner of up to this many states is no larger than a call, and is always copied.
const TRIVIAL_STATES: usize = 2;

/// What the first byte of a token tells, in a lexer that has no state.
#[derive(Debug)]
pub struct FirstBytes {
    /// The lazy tokens.
    pub lazy: Vec<LazyToken>,
    /// The bytes that start the other tokens.
    pub shared: Vec<usize>,
}

/// A token that its first byte gives away.
#[derive(Debug)]
pub struct LazyToken {
    /// The token.
    pub token: TokenId,
    /// The bytes that it can start with.
    pub bytes: Vec<usize>,
    /// The number of states of its scanner.
    pub states: usize,
}

/// What a decision looks at.
#[derive(Debug)]
pub enum LookAhead {
    /// The next byte: every token is lazy.
    Byte,
    /// The kind of the next token: every token is lexed ahead.
    Kind,
    /// The next byte, unless it is one of these. Then the token is lexed ahead.
    Mixed(Vec<usize>),
}

/// Tokens that the same code can take, once a decision has seen one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Lazy tokens of one byte.
    OneByte,
    /// Tokens that are lexed ahead.
    Lexed,
}

/// How one token is seen and taken.
#[derive(Debug)]
pub struct Taking {
    /// The codes that it can have.
    pub codes: Vec<usize>,
    /// Whether it is scanned only when it is taken.
    pub is_lazy: bool,
    /// Its family, if it can share its code with other tokens.
    pub family: Option<Family>,
}

/// The function that scans a lazy token.
#[derive(Debug)]
pub struct Scanner {
    /// The token.
    pub token: TokenId,
    /// Whether it is copied to each place that takes the token.
    pub is_inlined: bool,
}

/// The plan for all tokens.
#[derive(Debug)]
pub struct Tokens {
    /// What decisions look at.
    pub look_ahead: LookAhead,
    /// How each token is taken.
    pub taking: IdVec<TokenId, Taking>,
    /// The scanners of the lazy tokens that some rule takes.
    pub scanners: Vec<Scanner>,
    /// Whether the grammar is small enough to copy code freely.
    pub is_small: bool,
    /// Whether some token is soft, so that a wrong token may yet yield to the right one.
    pub can_yield: bool,
}

impl Tokens {
    pub(super) fn new(grammar: &Grammar, top_down: &TopDown, first_bytes: Option<FirstBytes>) -> Self {
        let sites = sites(grammar, top_down);
        let is_small = sites.iter().sum::<usize>() <= MOST_INLINED_SITES;
        let (look_ahead, lazy) = match first_bytes {
            Some(FirstBytes { lazy, shared }) if shared.is_empty() => (LookAhead::Byte, lazy),
            Some(FirstBytes { lazy, shared }) if is_small => (LookAhead::Mixed(shared), lazy),
            // Where a large grammar has both kinds of token, telling them apart costs more than lazy tokens save.
            _ => (LookAhead::Kind, Vec::new()),
        };
        let taking = |token: TokenId| {
            let lazy = lazy.iter().find(|lazy| lazy.token == token);
            let codes = match (&look_ahead, lazy) {
                (LookAhead::Kind, _) => vec![token.index()],
                _ if token == TokenId::END => vec![END_CODE],
                (_, Some(lazy)) => lazy.bytes.clone(),
                (_, None) => vec![FIRST_LEXED_CODE + token.index()],
            };
            Taking { codes, is_lazy: lazy.is_some(), family: family(grammar, token, lazy.is_some()) }
        };
        let taking = grammar.tokens.ids().map(taking).collect();
        let scanner = |&LazyToken { token, states, .. }: &LazyToken| {
            let copies_are_few = is_small && states * sites[token] <= MOST_INLINED_STATES;
            Scanner { token, is_inlined: states <= TRIVIAL_STATES || copies_are_few }
        };
        let scanners = lazy.iter().filter(|lazy| sites[lazy.token] > 0).map(scanner).collect_vec();
        Self { look_ahead, taking, scanners, is_small, can_yield: grammar.tokens.iter().any(|token| token.soft) }
    }
}

/// At how many places each token is taken.
fn sites(grammar: &Grammar, top_down: &TopDown) -> IdVec<TokenId, usize> {
    let mut sites = IdVec::filled(grammar.tokens.len(), 0);
    for arm in top_down.plan.choices.iter().flat_map(|choice| &choice.arms) {
        arm.steps.iter().filter_map(|step| step.token()).for_each(|token| sites[token] += 1);
    }
    sites
}

fn family(grammar: &Grammar, token: TokenId, is_lazy: bool) -> Option<Family> {
    let declared = &grammar.tokens[token];
    match declared.literal() {
        _ if declared.ty != TypeId::TEXT || token == TokenId::ERROR => None,
        _ if !is_lazy => Some(Family::Lexed),
        Some([_]) => Some(Family::OneByte),
        _ => None,
    }
}
