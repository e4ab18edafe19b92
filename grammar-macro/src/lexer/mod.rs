//! The lexer as code.
//!
//! Every back end gets `__grammar_lex`, which finds the next token. `descent` can do better: a token that
//! is alone in starting with its first bytes is *lazy*. Decisions look only at that byte, and the token is
//! scanned when it is taken. A lexer that has state, or is large, runs on the tables instead.

mod automaton;

use crate::names::{always_inline, number, pattern};
use crate::unit::Unit;
pub use automaton::{Automaton, membership};
use grammar_core::bitset::TokenSet;
use grammar_core::collections::{CollectVec, SortedMap};
use grammar_core::graph;
use grammar_core::ids::{Id, TokenId};
use grammar_core::lexer::{DEAD, Lexer};
use grammar_core::model::{Grammar, RuleKind, Symbol};
use proc_macro2::TokenStream;

/// What `__rt::byte` gives at the end of the input.
pub const END_BYTE: usize = 0x100;

pub struct LexerCode<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// `None` where the tables do the lexing.
    pub generated: Option<Generated>,
}

/// The first bytes, sorted by what they start. In text, 0x80 stands for all characters past ASCII.
pub struct Generated {
    /// Each is skipped on its own, whatever follows.
    spaces: Vec<usize>,
    /// They start only skipped text, such as comments.
    comments: Option<(Vec<usize>, Automaton)>,
    /// The lazy tokens, each with its first bytes.
    pub lazy: SortedMap<TokenId, (Vec<usize>, Automaton)>,
    /// They start tokens that must be lexed to be told apart.
    pub shared: Vec<usize>,
    /// The automaton for all but the skipped bytes.
    tokens: Automaton,
}

impl<'a> LexerCode<'a> {
    pub fn new(unit: &Unit<'a>, lexer: &'a Lexer) -> Self {
        let mut code = Self { grammar: unit.grammar, lexer, generated: None };
        code.generated = (!unit.grammar.has_stateful_lexer()).then(|| code.sort_first_bytes()).flatten();
        code
    }

    /// The states that each first byte leads to.
    fn first_states(&self) -> Vec<Vec<usize>> {
        let start = &self.lexer.dfa.states[self.lexer.dfa.starts[0]];
        let mut states =
            automaton::byte_classes(self.lexer).into_iter().map(|class| vec![start.next[class]]).collect_vec();
        states.extend(
            self.lexer
                .unicode
                .then(|| automaton::wide_classes(self.lexer).into_iter().map(|class| start.next[class]).collect_vec()),
        );
        states.iter_mut().for_each(|states: &mut Vec<_>| states.retain(|&state| state != DEAD));
        states
    }

    /// Whether `state` ends skipped text, and goes on only with characters that would lead to it afresh.
    fn is_space(&self, state: usize) -> bool {
        let (states, start) = (&self.lexer.dfa.states, self.lexer.dfa.starts[0]);
        let mut successors = states[state].next.iter().zip(&states[start].next);
        states[state].accepts.first().is_some_and(|&token| self.grammar.tokens[token].ignored && self.is_plain(token))
            && successors.all(|(&next, &afresh)| next == DEAD || next == state && afresh == state)
    }

    /// Whether the DFA alone decides that some text is `token`.
    fn is_plain(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].scan.is_none() && !self.lexer.keyword_hosts.contains(token)
    }

    fn sort_first_bytes(&self) -> Option<Generated> {
        let (dfa, first_states) = (&self.lexer.dfa, self.first_states());
        let is_space = |byte: usize| matches!(first_states[byte][..], [state] if (byte < 0x80 || !self.lexer.unicode) && self.is_space(state));
        let (spaces, others): (Vec<_>, Vec<_>) =
            (0..first_states.len()).filter(|&byte| !first_states[byte].is_empty()).partition(|&byte| is_space(byte));
        let whole = Automaton::new(self.lexer, &others)?;
        let winners =
            dfa.states.iter().map(|state| TokenSet::of(self.grammar.tokens.len(), state.accepts.first().copied()));
        let mut winners = winners.collect_vec();
        graph::propagate(&dfa.edges(), &mut winners);
        let (mut owners, mut comments) = (SortedMap::<TokenId, Vec<usize>>::new(), Vec::new());
        let mut sharing = self.grammar.token_set();
        for &byte in &others {
            let mut tokens = self.grammar.token_set();
            first_states[byte].iter().for_each(|&state| _ = tokens.union(&winners[state]));
            if tokens.iter().all(|token| self.grammar.tokens[token].ignored && self.is_plain(token)) {
                comments.push(byte);
            } else if let Some(token) = tokens.iter().next().filter(|&token| tokens.len() == 1 && self.is_plain(token))
            {
                owners.get_or_default(token).push(byte);
            } else {
                sharing.union(&tokens);
            }
        }
        let own = |bytes: Vec<usize>| {
            Automaton::new(self.lexer, &bytes)
                .filter(|own| !own.overshoots && !bytes.is_empty())
                .map(|own| (bytes, own))
        };
        let comments = own(comments);
        let owners = owners.into_iter().filter(|&(token, _)| !sharing.contains(token));
        let lazy: SortedMap<_, _> = owners.filter_map(|(token, bytes)| Some((token, own(bytes)?))).collect();
        let mut shared = others;
        shared.retain(|byte| comments.iter().all(|(bytes, _)| !bytes.contains(byte)));
        let tokens = if comments.is_some() { Automaton::new(self.lexer, &shared)? } else { whole };
        shared.retain(|byte| lazy.iter().all(|(_, (bytes, _))| !bytes.contains(byte)));
        Some(Generated { spaces, comments, lazy, shared, tokens })
    }

    /// First bytes as the values that `__rt::byte` gives for them.
    pub fn byte_values(&self, first_bytes: &[usize]) -> Vec<usize> {
        first_bytes
            .iter()
            .flat_map(|&byte| byte..if byte == 0x80 && self.lexer.unicode { 0x100 } else { byte + 1 })
            .collect_vec()
    }

    /// `__grammar_lex`, and its twin to be inlined in a table's driver.
    pub fn functions(&self) -> TokenStream {
        let body = self.generated.as_ref().map_or_else(|| code!(lexer.next_after(at)), |generated| self.lex(generated));
        let (skip, inline) = (self.generated.as_ref().map(|generated| self.skip(generated)), always_inline());
        code! {
            #skip
            #inline
            fn __grammar_lex_inline(lexer: &mut __rt::Lexer<'_>, mut at: __rt::usize) -> __rt::Token { #body }
            fn __grammar_lex(lexer: &mut __rt::Lexer<'_>, at: __rt::usize) -> __rt::Token { __grammar_lex_inline(lexer, at) }
        }
    }

    /// `__grammar_skip`, which passes over spaces and comments. It stops at a comment that does not match.
    /// Only its commonest cases are copied to each token.
    fn skip(&self, Generated { spaces, comments, .. }: &Generated) -> TokenStream {
        let (mut arms, inline, mut highest) = (TokenStream::new(), always_inline(), spaces.last().copied());
        if !spaces.is_empty() {
            let (members, run) = (pattern(spaces.iter().copied()), automaton::run(spaces));
            arms.extend(code!(#members => { at += 1; #run }));
        }
        if let Some((first_bytes, automaton)) = comments {
            let (values, matcher) = (self.byte_values(first_bytes), automaton.code());
            highest = highest.max(values.last().copied());
            let values = pattern(values);
            arms.extend(code!(#values => { let start = at; #matcher if end == start { return start; } at = end; }));
        }
        let (highest, is_space) = (number(highest.unwrap_or(0)), |byte: u8| spaces.contains(&byte.into()));
        let (mut prologue, mut common) = (None, None);
        if is_space(b' ') && has_operators(self.grammar) {
            // People put a space between the tokens of an expression or not as they please, so a branch
            // on it would often be mispredicted. In data, which programs write, the branch costs less.
            prologue = Some(code!(at += (__rt::byte(bytes, at) == 0x20) as __rt::usize;));
        } else if is_space(b' ') && is_space(b'\n') {
            common = Some(code!(0x20 => at += 1, 0x0A => at = lexer.indentation.skip(bytes, at + 1),));
        }
        code! {
            #inline
            fn __grammar_skip(lexer: &mut __rt::Lexer<'_>, bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
                #prologue
                loop {
                    let byte = __rt::byte(bytes, at);
                    if byte > #highest {
                        return at;
                    }
                    match byte { #common _ => return __grammar_skip_all(bytes, at) }
                }
            }
            #[inline(never)]
            fn __grammar_skip_all(bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
                loop {
                    match __rt::byte(bytes, at) { #arms _ => return at }
                }
            }
        }
    }

    fn lex(&self, generated: &Generated) -> TokenStream {
        let (matcher, [end_of_input, invalid]) =
            (generated.tokens.code(), [TokenId::END, TokenId::INVALID].map(number));
        let kinds = |test: &dyn Fn(TokenId) -> bool| {
            let kinds = self.grammar.tokens.ids().filter(|&token| test(token)).map(Id::index).collect_vec();
            (!kinds.is_empty()).then(|| pattern(kinds)).into_iter()
        };
        let hosts = kinds(&|token| self.lexer.keyword_hosts.contains(token));
        let scanned = kinds(&|token| self.grammar.tokens[token].scan.is_some());
        let ignored = kinds(&|token| self.grammar.tokens[token].ignored);
        let overshoot = generated.tokens.overshoots.then(|| {
            (
                code!(if at < lexer.overshot {
                    return lexer.next_after(at);
                }),
                code!(if at - end > __rt::OVERSHOOT {
                    lexer.overshot = at;
                }),
            )
        });
        let (before, after) = overshoot.unzip();
        code! {
            let bytes = lexer.bytes;
            loop {
                at = __grammar_skip(lexer, bytes, at);
                #before
                let start = at;
                #matcher
                #after
                let (kind, end) = match kind {
                    #invalid if start == bytes.len() => (#end_of_input, end),
                    #(#hosts => (__rt::keyword(__GRAMMAR_TABLES, 0, &bytes[start..end], kind), end),)*
                    #(#scanned => lexer.scan(kind, start, __grammar_scan),)*
                    _ => (kind, end),
                };
                match kind {
                    #(#ignored => at = end,)*
                    _ => return __rt::Token::new(kind, start, end),
                }
            }
        }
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
