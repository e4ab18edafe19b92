//! Plans the lexer's code: for each mode, the part of the DFA that becomes code, and what each first byte tells.
//!
//! The code only finds matches. Whatever it leaves out, the runtime finds by the tables, so a lexer that outgrows a limit
//! here is slower only on the tokens that lie past it.

mod automaton;
mod mode;

pub use automaton::{Automaton, COLD, Node};
pub use mode::{Branch, Mode};

use super::descent::{FirstBytes, LazyToken};
use crate::lexer::Lexer;
use crate::model::{Grammar, RuleKind, Symbol};
use crate::support::ids::TokenId;
use crate::syntax::Input;

/// Once the modes so far have this many states as code, the rest are left to the tables.
const MOST_STATES: usize = 600;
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
    /// The tokens whose text may be a keyword.
    pub hosts: Vec<TokenId>,
    /// The tokens whose attributes may change or rule out their match. Under [`Driver::Code`], those with a `#[scan]`.
    pub unsettled: Vec<TokenId>,
    /// The tokens that the code skips. Under [`Driver::Code`] that is all skipped text, once any scan is done.
    pub ignored: Vec<TokenId>,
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
        let mut modes = Vec::new();
        let mut states = 0;
        while driver != Driver::Tables && modes.len() < grammar.modes.len().min(MOST_MODES) && states < MOST_STATES {
            let mode = Mode::new(grammar, lexer, modes.len());
            states += mode.states();
            modes.push(mode);
        }
        let mut unsettled = Vec::new();
        let mut ignored = Vec::new();
        for (id, token) in grammar.tokens.entries() {
            let has_effect = token.pop || token.push.is_some() || token.is_candidate();
            let is_unsettled = token.scan.is_some() || token.has_lookahead() || token.ignored && has_effect;
            unsettled.extend(is_unsettled.then_some(id));
            ignored.extend((token.ignored && (driver == Driver::Code || !is_unsettled)).then_some(id));
        }
        Self {
            driver,
            modes,
            reports_states: grammar.has_yielding_matches(),
            has_irregular_spaces: has_operators(grammar),
            hosts: lexer.keyword_hosts.iter().collect(),
            unsettled,
            ignored,
        }
    }

    /// The only mode, if a parser may scan tokens itself.
    pub fn fusible(&self) -> Option<&Mode> {
        self.modes.first().filter(|_| self.driver == Driver::Code)
    }

    /// What `descent` can tell from a token's first byte, if it may scan tokens itself.
    pub fn first_bytes(&self) -> Option<FirstBytes> {
        let Mode { lazy, shared, .. } = self.fusible()?;
        let lazy_token = |&(token, Branch { ref bytes, ref automaton }): &(TokenId, Branch)| LazyToken {
            token,
            bytes: bytes.clone(),
            states: automaton.nodes.len(),
        };
        Some(FirstBytes { lazy: lazy.iter().map(lazy_token).collect(), shared: shared.clone() })
    }
}

/// Whether some production is that of a binary operator.
fn has_operators(grammar: &Grammar) -> bool {
    grammar.productions.iter().any(|production| match production.symbols[..] {
        [Symbol::Rule(left), _, Symbol::Rule(_)] => {
            left == production.rule && !matches!(grammar.rules[left].kind, RuleKind::List { .. })
        }
        _ => false,
    })
}
