//! How the functions see and take tokens.
//!
//! A decision matches on a *code*. For a lazy token that is its first byte, so it costs no lexing; any
//! other token is lexed as soon as the one before it is taken, and its code comes after the bytes.

use crate::lexer::{END_BYTE, LexerCode, Mode, membership};
use crate::names::{always_inline, item, number};
use crate::unit::Unit;
use grammar_core::support::ids::{Id, IdVec, TokenId, TypeId};
use grammar_core::topdown::{Step, TopDown};
use proc_macro2::{Ident, TokenStream};

const FIRST_LEXED_CODE: usize = END_BYTE + 1;
/// Up to this many places may each get a copy of the code that skips white space.
const MOST_INLINED_SITES: usize = 64;
/// A token's scanner is copied to each place that takes it, while states times places stay within this.
const MOST_INLINED_STATES: usize = 40;

/// Tokens that the same code can take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    /// Lazy tokens of one byte.
    OneByte,
    /// Tokens that are lexed ahead.
    Lexed,
}

pub struct Tokens<'a> {
    unit: &'a Unit<'a>,
    lexer: &'a LexerCode<'a>,
    /// `None` if every token is lexed ahead.
    fused: Option<&'a Mode>,
    /// At how many places each token is taken.
    sites: IdVec<TokenId, usize>,
}

impl<'a> Tokens<'a> {
    pub fn new(unit: &'a Unit<'a>, lexer: &'a LexerCode<'a>, top_down: &TopDown) -> Self {
        let mut sites = IdVec::filled(unit.grammar.tokens.len(), 0);
        for step in top_down.plan.choices.iter().flat_map(|choice| &choice.arms).flat_map(|arm| &arm.steps) {
            if let &Step::Token(token) = step {
                sites[token] += 1;
            }
        }
        let tokens = Self { unit, lexer, fused: None, sites };
        // Where a large grammar has both kinds, telling them apart costs more than lazy tokens save.
        let fused = lexer.fusible().filter(|mode| mode.shared.is_empty() || tokens.is_small());
        Self { fused, ..tokens }
    }

    /// Whether the grammar is small enough to copy code freely.
    pub fn is_small(&self) -> bool {
        self.sites.iter().sum::<usize>() <= MOST_INLINED_SITES
    }

    /// An expression for the code of the token at `at`.
    pub fn next_code(&self) -> TokenStream {
        match self.fused {
            Some(Mode { shared, .. }) if shared.is_empty() => code!(__rt::byte(bytes, at)),
            Some(_) => code!(parser.code),
            None => code!(parser.token.kind),
        }
    }

    /// The codes that `token` can have.
    pub fn codes(&self, token: TokenId) -> Vec<usize> {
        match self.fused {
            None => vec![token.index()],
            Some(_) if token == TokenId::END => vec![END_BYTE],
            Some(Mode { lazy, .. }) => lazy
                .get(&token)
                .map_or_else(|| vec![FIRST_LEXED_CODE + token.index()], |(bytes, _)| self.lexer.byte_values(bytes)),
        }
    }

    /// An expression for the start and the end of `token`. It returns `None` on any other token.
    pub fn take(&self, token: TokenId) -> TokenStream {
        let function = item("take", token);
        let code = number(self.codes(token)[0]);
        match self.fused {
            Some(Mode { lazy, .. }) if lazy.get(&token).is_some() => code!(#function(bytes, at)?),
            _ => code!(__grammar_take(parser, bytes, at, #code)?),
        }
    }

    /// Statements that take a token into the variable `taken`, and move to its end or on to the next token.
    pub fn step(&self, taken: &Ident, take: &TokenStream, advances: bool) -> TokenStream {
        let note_end = self.unit.storage.spans.then(|| code!(parser.previous_end = #taken.1;));
        let next = if advances { code!(__grammar_advance(parser, bytes, #taken.1)) } else { code!(#taken.1) };
        code!(let #taken = #take; #note_end at = #next;)
    }

    /// How `token` is taken once a decision has seen it, if that is the same for other tokens.
    pub fn family(&self, token: TokenId) -> Option<Family> {
        let lazy = self.fused.and_then(|mode| mode.lazy.get(&token));
        match (lazy, self.unit.grammar.tokens[token].literal()) {
            _ if self.unit.grammar.tokens[token].ty != TypeId::TEXT || token == TokenId::ERROR => None,
            (None, _) => Some(Family::Lexed),
            (Some(_), Some([_])) => Some(Family::OneByte),
            _ => None,
        }
    }

    /// Like [`Self::take`], for whichever token of `token`'s family a decision has seen.
    pub fn take_like(&self, token: TokenId) -> TokenStream {
        if self.family(token) == Some(Family::OneByte) { code!((at, at + 1)) } else { code!((at, parser.token.end)) }
    }

    /// An expression for where the next token starts, once the table has parsed a rule.
    pub fn after_table(&self) -> TokenStream {
        if self.fused.is_some() {
            // If the rule was empty, the table took no token, and `previous_end` may be long out of date.
            code!(__grammar_advance(parser, bytes, __rt::usize::max(at, parser.previous_end)))
        } else {
            code!(parser.token.start)
        }
    }

    pub fn functions(&self) -> TokenStream {
        let next_code = self.next_code();
        let inline = always_inline();
        let parameters = code!(parser: &mut __rt::Descent<'_, __GrammarError>, bytes: &[__rt::u8], mut at: __rt::usize);
        let taken = code!(__rt::Option<(__rt::usize, __rt::usize)>);
        let lazy = self.fused.iter().flat_map(|mode| mode.lazy.iter());
        let lazy = lazy.filter(|&&(token, _)| self.sites[token] > 0).map(|&(token, (_, ref automaton))| {
            let name = item("take", token);
            let matcher = automaton.code();
            let invalid = number(TokenId::INVALID);
            let is_cheap =
                automaton.size() <= 2 || self.is_small() && automaton.size() * self.sites[token] <= MOST_INLINED_STATES;
            let inline = is_cheap.then_some(&inline);
            code! {
                #inline
                fn #name(bytes: &[__rt::u8], mut at: __rt::usize) -> #taken {
                    let start = at;
                    #matcher
                    if kind == #invalid { __rt::None } else { __rt::Some((start, end)) }
                }
            }
        });
        let check = if self.unit.grammar.tokens.iter().any(|token| token.soft) {
            code!(while parser.token.kind != code {
                at = parser.demote()?;
            })
        } else {
            code!(if #next_code != code { return __rt::None; })
        };
        let code_type = if self.fused.is_some() { code!(__rt::u32) } else { code!(__rt::u16) };
        let advance = self.advance();
        let inline_advance = if self.is_small() { inline.clone() } else { code!(#[inline(never)]) };
        code! {
            #inline_advance
            fn __grammar_advance<__GrammarError>(#parameters) -> __rt::usize { #advance }
            #inline
            fn __grammar_take<__GrammarError>(#parameters, code: #code_type) -> #taken {
                #check
                __rt::Some((at, parser.token.end))
            }
            #(#lazy)*
        }
    }

    /// Moves from the end of one token to the start of the next.
    fn advance(&self) -> TokenStream {
        let Some(Mode { shared, .. }) = self.fused else {
            let lex = if self.is_small() { code!(__grammar_lex) } else { code!(__grammar_lex_inline) };
            return code!(parser.token = #lex(&mut parser.lexer, at); parser.token.start);
        };
        if shared.is_empty() {
            return code!(__grammar_skip_0(&mut parser.lexer, bytes, at));
        }
        let is_shared = membership(&self.lexer.byte_values(shared));
        let first_lexed = number(FIRST_LEXED_CODE);
        // The lexer may pass over a comment, and end up at a lazy token.
        code! {
            at = __grammar_skip_0(&mut parser.lexer, bytes, at);
            parser.code = __rt::byte(bytes, at);
            if #is_shared {
                let token = __grammar_lex(&mut parser.lexer, at);
                at = token.start;
                parser.token.end = token.end;
                parser.code = if #is_shared { #first_lexed + token.kind as __rt::u32 } else { __rt::byte(bytes, at) };
            }
            at
        }
    }
}
