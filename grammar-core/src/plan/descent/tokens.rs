//! How the functions see and take tokens.
//!
//! A token that is alone in starting with some bytes is *lazy*: in JSON, a `"` can only start a string. That byte tells a
//! decision all it needs, and the token is scanned only once it is taken. At any other byte the lexer runs ahead, as soon
//! as the token before is taken.
//!
//! This is settled byte by byte. So soft tokens, modes and indentation slow down only the tokens that they concern.

use crate::model::Grammar;
use crate::plan::lexer::{LazyToken, LexerPlan};
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::ids::{Id, IdVec, TokenId, TypeId};
use crate::topdown::TopDown;

/// In place of a byte: the end of the input.
const END_BYTE: usize = 0x100;
/// A token's scanner is copied to each place that takes it, while states times places stay within this.
const MOST_INLINED_STATES: usize = 40;
/// A scanner of up to this many states is no larger than a call, and is always copied.
const TRIVIAL_STATES: usize = 2;

/// In place of the kind that a byte gives away: none. `error` is free for this, as it is never lexed.
pub const NOT_LAZY: TokenId = TokenId::ERROR;

/// When a token's end is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// When it is taken.
    Lazy,
    /// Before, by the lexer.
    Lexed,
    /// It is lazy at some bytes, and lexed at others.
    Either,
}

/// What a decision looks at.
#[derive(Debug)]
pub enum LookAhead {
    /// The next byte: every token is lazy.
    Byte,
    /// The kind of the next token: every token is lexed ahead.
    Kind,
    /// The kind of the next token. This is the kind that each byte gives away, or [`NOT_LAZY`].
    Mixed(Vec<TokenId>),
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
    /// What a decision sees of it: its first bytes, or its kind.
    pub codes: Vec<usize>,
    /// When its end is found.
    pub timing: Timing,
    /// Whether the lexer must find the token after it, because that may lie in another mode or at the start of a line.
    pub leads_to_lexer: bool,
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
    /// Whether some token is soft, so that a wrong token may yet yield to the right one.
    pub can_yield: bool,
}

impl Tokens {
    pub(super) fn new(grammar: &Grammar, top_down: &TopDown, lexer: &LexerPlan) -> Self {
        let sites = sites(grammar, top_down);
        let none = SortedMap::new();
        let lazy = lexer.modes.first().map_or(&none, |main| &main.lazy);
        let look_ahead = if lazy.is_empty() {
            LookAhead::Kind
        } else if lexer.modes[0].shared.is_empty() && !lexer.keeps_cursor {
            LookAhead::Byte
        } else {
            let mut kinds = vec![NOT_LAZY; END_BYTE + 1];
            lazy.iter().for_each(|(token, lazy)| lazy.branch.bytes.iter().for_each(|&byte| kinds[byte] = *token));
            LookAhead::Mixed(kinds)
        };
        let taking = |token: TokenId| {
            let declared = &grammar.tokens[token];
            let lazy = lazy.get(&token);
            let codes = match (&look_ahead, lazy) {
                (LookAhead::Byte, Some(lazy)) => lazy.branch.bytes.clone(),
                (LookAhead::Byte, None) => vec![END_BYTE + token.index()],
                _ => vec![token.index()],
            };
            let timing = lazy.map_or(Timing::Lexed, |it| if it.is_also_lexed { Timing::Either } else { Timing::Lazy });
            let stays_in_main = declared.modes == [0] && declared.pops == 0 && declared.push.is_none();
            let leads_to_lexer = lexer.keeps_cursor && !(stays_in_main && declared.pattern.is_some());
            Taking { codes, timing, leads_to_lexer, family: family(grammar, token, timing).filter(|_| !leads_to_lexer) }
        };
        let taking = grammar.tokens.ids().map(taking).collect();
        let scanner = |(token, lazy): &(TokenId, LazyToken)| {
            let states = lazy.branch.automaton.nodes.len();
            Scanner {
                token: *token,
                is_inlined: states <= TRIVIAL_STATES || states * sites[*token] <= MOST_INLINED_STATES,
            }
        };
        let scanners = lazy.iter().filter(|&&(token, _)| sites[token] > 0).map(scanner).collect_vec();
        let can_yield = !matches!(look_ahead, LookAhead::Byte) && grammar.tokens.iter().any(|token| token.soft);
        Self { look_ahead, taking, scanners, can_yield }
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

fn family(grammar: &Grammar, token: TokenId, timing: Timing) -> Option<Family> {
    let declared = &grammar.tokens[token];
    match declared.literal() {
        _ if declared.ty != TypeId::TEXT || token == TokenId::ERROR => None,
        _ if timing == Timing::Lexed => Some(Family::Lexed),
        Some([_]) if timing == Timing::Lazy => Some(Family::OneByte),
        _ => None,
    }
}
