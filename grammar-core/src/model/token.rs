//! Tokens: the terminals, and the kinds of skipped text.

use crate::diagnostic::Span;
use crate::support::ids::{LevelId, TokenId, TypeId};
use crate::syntax::{Mapping, Name, Pattern, PatternUse, Placement};
use proc_macro2::TokenStream;

/// A terminal, or a kind of skipped text.
#[derive(Clone, Debug)]
pub struct Token {
    /// Its name, if it has one.
    pub name: Option<Name>,
    /// What it matches. Built-in, layout, implied and mapped named tokens have no pattern.
    pub pattern: Option<Pattern>,
    /// How an outside lexer's token is recognised as this one.
    pub mapping: Option<Mapping>,
    /// Its name in error messages.
    pub label: Option<String>,
    /// The labels of the classes that it is in, such as "an operator".
    pub classes: Vec<String>,
    /// The greater wins a tie.
    pub priority: i64,
    /// Whether it yields where the grammar cannot take it.
    pub soft: bool,
    /// Whether its text is also tried as the next best token, where the grammar can take both. Implies `soft`.
    pub fork: bool,
    /// Whether it is skipped.
    pub ignored: bool,
    /// The function that finds its end.
    pub scan: Option<TokenStream>,
    /// Whether `scan` mentions a variable of the state.
    pub scan_reads_state: bool,
    /// A closure that gets its text, may read the state, and tells whether it matches.
    pub when: Option<TokenStream>,
    /// What the text right after it must start with.
    pub before: Option<PatternUse>,
    /// What the text right after it must not start with.
    pub not_before: Option<PatternUse>,
    /// Whether it matches only in column 1.
    pub line_start: bool,
    /// Whether it loses a tie against a literal, even where its condition holds.
    pub not_keyword: bool,
    /// Where it is supplied, if it is a token without text.
    pub implied: Option<Implied>,
    /// The token that this one stands in for, where that token has the given placement.
    ///
    /// A variant is never lexed, and has no pattern. The parser is offered it in place of its base token where the
    /// placement holds and the parser can take it. To the user it is the base token.
    pub variant_of: Option<(TokenId, Placement)>,
    /// The modes it is matched in.
    pub modes: Vec<usize>,
    /// The mode it enters.
    pub push: Option<usize>,
    /// The number of modes that it leaves, before any push. A `#[switch]` counts as one.
    pub pops: u16,
    /// Whether it has `#[switch]`: it pops and pushes, and may do so in the outermost mode too.
    pub switches: bool,
    /// Its precedence.
    pub level: Option<LevelId>,
    /// The type of its value.
    pub ty: TypeId,
    /// Its declaration, or its first use.
    pub span: Span,
}

/// Where a token without text is supplied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Implied {
    /// Where the next token fits nowhere and this one does, if the next token is on a later line, is the end of the
    /// input, or is one of these. This is JavaScript's rule.
    ///
    /// For `at_end` the list is just [`TokenId::END`], and then a later line does not count.
    Before(Vec<TokenId>),
    /// At each line end, and at the end of the input, that follows one of these. This is Go's rule.
    After(Vec<TokenId>),
}

impl Token {
    /// The number of modes that its `#[pop]` leaves.
    pub fn written_pops(&self) -> u16 {
        self.pops - u16::from(self.switches)
    }

    /// A token of the mode `main` with no name, no pattern and no attributes.
    pub(crate) fn blank(span: Span) -> Self {
        Self {
            name: None,
            pattern: None,
            mapping: None,
            label: None,
            classes: Vec::new(),
            priority: 0,
            soft: false,
            fork: false,
            ignored: false,
            scan: None,
            scan_reads_state: false,
            when: None,
            before: None,
            not_before: None,
            line_start: false,
            not_keyword: false,
            implied: None,
            variant_of: None,
            modes: vec![0],
            push: None,
            pops: 0,
            switches: false,
            level: None,
            ty: TypeId::TEXT,
            span,
        }
    }

    /// Its bytes, if it is a literal.
    pub fn literal(&self) -> Option<&[u8]> {
        match &self.pattern {
            Some(Pattern::Literal { bytes, .. }) => Some(bytes),
            _ => None,
        }
    }
}
