//! The lexer as code.
//!
//! Every back end gets `__grammar_lex`, which finds the next token. `descent` can do better: a token that
//! is alone in starting with its first bytes is *lazy*. Decisions look only at that byte, and the token is
//! scanned when it is taken. With modes or layout, each mode's code finds tokens, and the runtime keeps the state.

mod automaton;
mod mode;

use crate::names::{always_inline, item, number, pattern};
use crate::unit::Unit;
pub use automaton::membership;
use grammar_core::lexer::Lexer;
use grammar_core::model::{Grammar, RuleKind, Symbol};
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{Id, TokenId};
pub use mode::Mode;
use mode::Sorter;
use proc_macro2::TokenStream;

/// Once the modes so far have this many states as code, the rest are left to the tables.
const MOST_STATES: usize = 600;
/// So are all modes after these.
const MOST_MODES: usize = 16;

pub struct LexerCode<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// The first modes, which have code. With an outside lexer there are none.
    modes: Vec<Mode>,
}

impl<'a> LexerCode<'a> {
    pub fn new(unit: &Unit<'a>, lexer: &'a Lexer) -> Self {
        let grammar = unit.grammar;
        let mut modes = Vec::new();
        let mut states = 0;
        for &start in lexer.dfa.starts.iter().take(if unit.foreign.is_some() { 0 } else { MOST_MODES }) {
            if states < MOST_STATES {
                let mode = Sorter::new(grammar, lexer, start).sort();
                states += mode.tokens.as_ref().map_or(0, |tokens| tokens.size());
                modes.push(mode);
            }
        }
        Self { grammar, lexer, modes }
    }

    /// The only mode, if a parser may scan tokens itself.
    pub fn fusible(&self) -> Option<&Mode> {
        self.modes.first().filter(|main| main.tokens.is_some() && !self.grammar.has_stateful_lexer())
    }

    /// First bytes as the values that `__rt::byte` gives for them.
    pub fn byte_values(&self, first_bytes: &[usize]) -> Vec<usize> {
        first_bytes
            .iter()
            .flat_map(|&byte| byte..if byte == 0x80 && self.lexer.unicode { 0x100 } else { byte + 1 })
            .collect_vec()
    }

    /// `__grammar_lex`, its twin to be inlined in a table's driver, and the functions of each mode.
    pub fn functions(&self) -> TokenStream {
        let mut functions = TokenStream::new();
        let mut arms = TokenStream::new();
        let inline = always_inline();
        let signature = code!((lexer: &mut __rt::Lexer<'_>, mut at: __rt::usize) -> __rt::Token);
        for (index, mode) in self.modes.iter().enumerate() {
            let name = item("mode", index);
            let skip = self.skip(index);
            let body = self.lex(index, mode);
            let index = number(index);
            functions.extend(code!(#skip #inline fn #name #signature { #body }));
            arms.extend(code!(#index => #name(lexer, at),));
        }
        let body = if self.modes.is_empty() {
            code!(lexer.next_after(at))
        } else if self.grammar.has_modes() || self.grammar.layout.is_some() {
            code!(lexer.next_by(__GRAMMAR_TABLES, #inline |lexer, mode, at| match mode { #arms _ => __rt::Token::DEFERRED }))
        } else {
            code!(__grammar_mode_0(lexer, at))
        };
        code! {
            #functions
            #inline
            fn __grammar_lex_inline #signature { #body }
            fn __grammar_lex #signature { __grammar_lex_inline(lexer, at) }
        }
    }

    /// The function that passes over a mode's spaces and comments. It stops at a comment that does not match.
    /// Only its commonest cases are copied to each token.
    fn skip(&self, index: usize) -> TokenStream {
        let Mode { spaces, comments, .. } = &self.modes[index];
        let name = item("skip", index);
        let skip_all = item("skip_all", index);
        let mut arms = TokenStream::new();
        let inline = always_inline();
        let mut highest = spaces.last().copied();
        if !spaces.is_empty() {
            let members = pattern(spaces.iter().copied());
            let run = automaton::run(spaces);
            arms.extend(code!(#members => { at += 1; #run }));
        }
        if let Some((first_bytes, automaton)) = comments {
            let values = self.byte_values(first_bytes);
            let matcher = automaton.code();
            highest = highest.max(values.last().copied());
            let values = pattern(values);
            arms.extend(code!(#values => { let start = at; #matcher if end == start { return start; } at = end; }));
        }
        let highest = number(highest.unwrap_or(0));
        let is_space = |byte: u8| spaces.contains(&byte.into());
        let mut prologue = None;
        let mut common = None;
        if is_space(b' ') && has_operators(self.grammar) {
            // People put a space between the tokens of an expression or not as they please, so a branch
            // on it would often be mispredicted. In data, which programs write, the branch costs less.
            prologue = Some(code!(at += (__rt::byte(bytes, at) == 0x20) as __rt::usize;));
        } else if is_space(b' ') && is_space(b'\n') {
            common = Some(
                code!(0x20 => at += 1, 0x0A => at = __rt::Indentation::skip(&mut lexer.indentation, bytes, at + 1),),
            );
        }
        code! {
            #inline
            fn #name(lexer: &mut __rt::Lexer<'_>, bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
                #prologue
                loop {
                    let byte = __rt::byte(bytes, at);
                    if byte > #highest {
                        return at;
                    }
                    match byte { #common _ => return #skip_all(bytes, at) }
                }
            }
            #[inline(never)]
            fn #skip_all(bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
                loop {
                    match __rt::byte(bytes, at) { #arms _ => return at }
                }
            }
        }
    }

    /// The statements that find a mode's next token.
    fn lex(&self, index: usize, mode: &Mode) -> TokenStream {
        let grammar = self.grammar;
        let skip = item("skip", index);
        let index = number(index);
        let [end_of_input, invalid, space] = [TokenId::END, TokenId::INVALID, TokenId::SPACE].map(number);
        let kinds = |test: &dyn Fn(TokenId) -> bool| {
            let kinds = grammar.tokens.ids().filter(|&token| test(token)).map(Id::index).collect_vec();
            (!kinds.is_empty()).then(|| pattern(kinds)).into_iter()
        };
        // With state, the tables must start again from the last token, which only the runtime knows.
        let has_state = grammar.has_modes() || grammar.layout.is_some();
        let defer = if has_state { code!(return __rt::Token::DEFERRED) } else { code!(return lexer.next_after(start)) };
        let matcher = match &mode.tokens {
            None => code!(let (kind, end) = lexer.longest(#index, at);),
            Some(automaton) if automaton.overshoots => {
                let matcher = automaton.code();
                code!(if at < lexer.overshot { #defer; } #matcher if at - end > __rt::OVERSHOOT { lexer.overshot = at; })
            }
            Some(automaton) => automaton.code(),
        };
        let line_feed = mode
            .reports_line_feeds
            .then(|| code!(if __rt::byte(bytes, at) == 0x0A { return __rt::Token::new(#space, at, at + 1); }));
        let hosts = kinds(&|token| mode.tokens.is_some() && self.lexer.keyword_hosts.contains(token));
        let scanned = kinds(&|token| grammar.tokens[token].scan.is_some());
        // A soft token whose scan fails may yield, and skipped text that changes the mode is joined with more.
        let deferred = kinds(&|id| match &grammar.tokens[id] {
            token if token.ignored => token.pop || token.push.is_some(),
            _ => id == TokenId::INVALID && grammar.has_stateful_lexer(),
        });
        let ignored = kinds(&|token| grammar.tokens[token].ignored);
        let line_end = grammar.layout.map(|_| code!(if <[__rt::u8]>::contains(&bytes[start..end], &0x0A) { #defer; }));
        code! {
            let bytes = lexer.bytes;
            loop {
                at = #skip(lexer, bytes, at);
                let start = at;
                #line_feed
                #matcher
                let (kind, end) = match kind {
                    #invalid if start == bytes.len() => (#end_of_input, end),
                    #(#hosts => (__rt::keyword(__GRAMMAR_TABLES, #index, &bytes[start..end], kind), end),)*
                    #(#scanned => __rt::Lexer::scan(lexer, kind, start, __grammar_scan),)*
                    _ => (kind, end),
                };
                match kind {
                    #(#deferred => #defer,)*
                    #(#ignored => { #line_end at = end; })*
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
