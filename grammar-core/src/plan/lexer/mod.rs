//! Plans the lexer's code: for each mode, the part of the DFA that becomes code, and what each first byte tells.
//!
//! The code only finds matches. Whatever it leaves out, the runtime finds by the tables, so a lexer that outgrows a limit
//! here is slower only on the tokens that lie past it.

mod automaton;
mod mode;
mod node;
mod selection;
mod structure;

pub use automaton::Automaton;
pub use mode::{Branch, LazyToken, Mode};
pub use node::{COLD, Node};
pub use selection::MOST_STATES;

use crate::lexer::{DEAD, Lexer};
use crate::model::Grammar;
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::{IdVec, TokenId};
use crate::syntax::Input;

/// Once the modes so far have this many states as code, the rest are left to the tables.
const MOST_STATES_IN_ALL: usize = 600;
/// So are all modes after these.
const MOST_MODES: usize = 16;

/// Who makes a token of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    /// The tables do all the work: the tokens are an outside lexer's.
    Tables,
    /// The code itself, as the lexer has no state.
    Code,
    /// The runtime, which keeps the state. Line ends give no tokens.
    Runtime,
    /// The runtime, which must also see the line ends in skipped text.
    RuntimeInLines,
}

/// What is left to do once a token's pattern has matched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sequel {
    /// Nothing.
    Plain,
    /// Its text may be a keyword.
    Host,
    /// The code skips it.
    Skipped,
    /// It enters or leaves a mode.
    Switching,
    /// Nothing, if one of these bytes follows. Before any other, its conditions must be checked.
    PlainBefore(Vec<usize>),
    /// Its attributes may change or rule out its match.
    Unsettled,
}

/// The plan of a grammar's lexer.
#[derive(Debug)]
pub struct LexerPlan {
    /// Who makes a token of a match.
    pub driver: Driver,
    /// The first modes, which have code.
    pub modes: Vec<Mode>,
    /// Whether a match comes with the DFA state that it ended in, which lists what it may yield to.
    pub reports_states: bool,
    /// Whether one space is skipped without a branch.
    ///
    /// People put a space between the tokens of an expression or not as they please, so a branch on it would often be
    /// mispredicted. In data, which programs write, the branch costs less.
    pub has_irregular_spaces: bool,
    /// What follows each token's match.
    pub sequels: IdVec<TokenId, Sequel>,
    /// The tokens whose text may be a keyword.
    pub hosts: Vec<TokenId>,
    /// The tokens that are skipped text.
    pub ignored: Vec<TokenId>,
    /// Whether the lexer has a state that goes from one token to the next.
    pub keeps_cursor: bool,
}

impl LexerPlan {
    /// Plans the code for `lexer`.
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Self {
        let driver = match grammar.options.input {
            Input::Tokens(_) => Driver::Tables,
            _ if grammar.lexes_line_ends() => Driver::RuntimeInLines,
            _ if grammar.has_stateful_lexer() => Driver::Runtime,
            _ => Driver::Code,
        };
        let mut sequels: IdVec<_, _> = grammar.tokens.ids().map(|token| sequel(grammar, lexer, token)).collect();
        let hosts = lexer.keyword_hosts.iter().collect_vec();
        if lexer.keywords.iter().all(|&keyword| sequels[keyword] == Sequel::Plain) {
            for &host in &hosts {
                if sequels[host] == Sequel::Plain {
                    sequels[host] = Sequel::Host;
                }
            }
        }
        let is_settled = |&token: &TokenId| match sequels[token] {
            Sequel::Host => true,
            Sequel::Plain | Sequel::Switching => !lexer.keyword_hosts.contains(token),
            _ => false,
        };
        let settled = TokenSet::of(grammar.tokens.len(), grammar.tokens.ids().filter(is_settled));
        let mut modes = Vec::new();
        let mut states = 0;
        while driver != Driver::Tables
            && modes.len() < grammar.modes.len().min(MOST_MODES)
            && states < MOST_STATES_IN_ALL
        {
            let mode = Mode::new(grammar, lexer, modes.len(), &settled);
            states += mode.states();
            modes.push(mode);
        }
        Self {
            driver,
            modes,
            reports_states: grammar.has_yielding_matches(),
            has_irregular_spaces: has_operators(grammar),
            sequels,
            hosts,
            ignored: grammar.tokens.ids().filter(|&token| grammar.tokens[token].ignored).collect_vec(),
            keeps_cursor: grammar.has_modes() || grammar.lexes_line_ends(),
        }
    }

    /// The tokens whose sequel passes `test`.
    pub fn tokens_with(&self, test: fn(&Sequel) -> bool) -> Vec<TokenId> {
        self.sequels.ids().filter(|&token| test(&self.sequels[token])).collect_vec()
    }
}

/// The sequel of a token, were there no keywords.
fn sequel(grammar: &Grammar, lexer: &Lexer, id: TokenId) -> Sequel {
    let token = &grammar.tokens[id];
    let switches = token.pops > 0 || token.push.is_some();
    if token.scan.is_some() || token.ignored && (switches || token.is_candidate() || token.has_lookahead()) {
        Sequel::Unsettled
    } else if token.has_lookahead() {
        if switches { Sequel::Unsettled } else { Sequel::PlainBefore(bytes_that_meet_conditions(lexer, id)) }
    } else if token.ignored {
        Sequel::Skipped
    } else if switches {
        Sequel::Switching
    } else {
        Sequel::Plain
    }
}

/// The bytes after `token` that are enough to show that its `#[before]` and `#[not_before]` hold.
fn bytes_that_meet_conditions(lexer: &Lexer, token: TokenId) -> Vec<usize> {
    let states = &lexer.dfa.states;
    let [wanted, unwanted] = lexer.lookaheads[token];
    let meets = |&byte: &usize| {
        let class = lexer.dfa.alphabet.class(byte as u32);
        (wanted == DEAD || !states[states[wanted].next[class]].accepts.is_empty())
            && states[unwanted].next[class] == DEAD
    };
    (0..0x80).filter(meets).collect_vec()
}

/// Whether the language has signs of arithmetic, comparison or logic. This goes by its tokens, so the shape of its rules
/// makes no difference.
fn has_operators(grammar: &Grammar) -> bool {
    let is_operator =
        |text: &[u8]| text.iter().all(u8::is_ascii_punctuation) && text.iter().any(|sign| b"+-*/%<>&|^".contains(sign));
    grammar.tokens.iter().any(|token| token.literal().is_some_and(is_operator))
}
