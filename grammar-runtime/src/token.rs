//! Tokens, and the ways in which text can fail to be one.

/// A token in the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// Its number in the grammar.
    pub kind: u16,
    /// Why it is `INVALID`. Generated lexers may leave this out: errors take a second pass.
    pub fault: Option<Fault>,
    /// From an outside lexer, where its payload or its error is kept. From ours, the token that it failed to be, or else
    /// the DFA state that lists what it may yield to.
    pub index: u32,
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
}

impl Token {
    /// A token without a fault or a payload.
    #[inline(always)]
    pub const fn new(kind: u16, start: usize, end: usize) -> Self {
        Self { kind, fault: None, index: 0, start, end }
    }

    /// A token whose match ended in the DFA's `state`.
    #[inline(always)]
    pub const fn matched(kind: u16, start: usize, end: usize, state: u16) -> Self {
        Self { kind, fault: None, index: state as u32, start, end }
    }
}

/// Why some text is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// No pattern matches. The token covers one character.
    NoMatch,
    /// A `#[scan]` function returned `None`, or the input ended in a mode that skipped text entered.
    /// The token covers what the pattern matched.
    Unterminated,
    /// A `#[scan]` function returned an impossible length.
    BadScan,
    /// A `#[pop]` token came in the last mode.
    LastMode,
    /// A line is indented to no open level. The token is empty.
    BadDedent,
    /// Indentation depends on the width of a tab. The token is empty.
    MixedTabs,
    /// The outside lexer gave an error.
    Foreign,
    /// The outside lexer gave a token that the grammar does not map.
    Unmapped,
}
