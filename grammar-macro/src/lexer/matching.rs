//! Prints the loop that finds a mode's next match. Without lexer state it returns a `Token`, and else a `Found`.
//!
//! Most matches end in the state that accepts them. That state knows its token, so it returns at once or takes up the
//! token's [`Sequel`]. Only a match that has backed up, and the rare sequels, come to the code after the automaton.

use super::automaton::{COLD_KIND, longest_match};
use super::runs::membership;
use crate::names::{item, number, pattern};
use grammar_core::plan::lexer::{Automaton, Branch, Driver, LexerPlan, Mode, Node, Sequel};
use grammar_core::support::ids::{Id, TokenId};
use proc_macro2::TokenStream;

pub struct Matching<'a> {
    pub plan: &'a LexerPlan,
    pub index: usize,
    pub mode: &'a Mode,
}

/// A pattern for some tokens or bytes, as an iterator that is empty if there are none, so that `#(…)*` leaves the arm out.
fn any_of(values: &[impl Id]) -> std::option::IntoIter<TokenStream> {
    (!values.is_empty()).then(|| pattern(values.iter().map(|value| value.index()))).into_iter()
}

impl Matching<'_> {
    /// The loop, which reads `bytes` from `at` with the help of a `matcher`.
    pub fn body(&self) -> TokenStream {
        let skip = item("skip", self.index);
        let index = number(self.index);
        let by_tables = self.by_tables();
        let before = self.mode.may_waste.then(|| code!(if at < matcher.overshot { #by_tables; }));
        let line_breaks = any_of(&self.mode.line_breaks);
        let longest = self.with_keywords(self.longest(), self.automata());
        let waste = code!(if at - end > __rt::OVERSHOOT {
            __rt::Matcher::note_waste(matcher, start, at);
        });
        let waste = self.mode.may_waste.then_some(waste);
        let cold = number(COLD_KIND);
        let cold = self.automata().any(|it| it.is_partial).then(|| code!(if kind == #cold { #by_tables; }));
        let hosts = any_of(&self.plan.hosts);
        let result = self.result_variables();
        let sequels = if self.plan.driver == Driver::Code { self.token() } else { self.found() };
        code! {
            'skipping: loop {
                at = #skip(matcher, bytes, at);
                let start = at;
                #before
                #(if let #line_breaks = __rt::byte(bytes, at) { return __rt::Found::line_break(at); })*
                let #result = #longest;
                #waste
                #cold
                #(let kind = match kind {
                    #hosts => __rt::Matcher::with_keywords(matcher, #index, kind, start, end),
                    _ => kind,
                };)*
                #sequels
            }
        }
    }

    /// Statements that return a match of the mode's `front`. On any other they go on, with its `start` defined.
    pub fn front(&self, front: &Automaton) -> TokenStream {
        let skip = item("skip", self.index);
        let line_breaks = any_of(&self.mode.line_breaks);
        let longest = self.with_keywords(self.longest_by(front), [front].into_iter());
        code! {
            at = #skip(matcher, bytes, at);
            let start = at;
            let _ = #longest;
            #(if let #line_breaks = __rt::byte(bytes, start) { return __rt::Found::line_break(start); })*
        }
    }

    fn automata(&self) -> impl Iterator<Item = &Automaton> {
        self.mode.line_start.iter().map(|branch| &branch.automaton).chain([&self.mode.tokens])
    }

    /// An expression that returns what the tables find at `start`.
    fn by_tables(&self) -> TokenStream {
        match self.plan.driver {
            Driver::Code => code!({
                let token = lexer.next_after(start);
                return __rt::Token::new(token.kind, token.start, token.end);
            }),
            _ => code!(return __rt::Found::unknown(start)),
        }
    }

    /// A pattern with its type, for the value of an automaton.
    fn result_variables(&self) -> TokenStream {
        if self.plan.reports_states {
            code!((kind, end, state): (__rt::u16, __rt::usize, __rt::u16))
        } else {
            code!((kind, end): (__rt::u16, __rt::usize))
        }
    }

    /// An expression that returns a match from `start` to `end`, of a `sort` that the runtime knows.
    fn give(&self, sort: TokenStream, kind: &TokenStream, end: &TokenStream, state: &TokenStream) -> TokenStream {
        match self.plan.driver {
            Driver::Code => code!(return __rt::Token::new(#kind, start, #end)),
            _ if self.plan.reports_states => {
                code!(return __rt::Found::new(__rt::Sort::#sort, #kind, start, #end, #state))
            }
            _ => code!(return __rt::Found::new(__rt::Sort::#sort, #kind, start, #end, 0)),
        }
    }

    /// An expression for the longest match, of those that take no shortcut.
    fn longest(&self) -> TokenStream {
        let mid_line = self.longest_by(&self.mode.tokens);
        let Some(Branch { bytes, automaton }) = &self.mode.line_start else { return mid_line };
        let is_first_byte = membership(bytes);
        let in_first_column = self.longest_by(automaton);
        code!(if #is_first_byte && __rt::starts_line(bytes, at) { #in_first_column } else { #mid_line })
    }

    fn longest_by(&self, automaton: &Automaton) -> TokenStream {
        longest_match(automaton, self.plan.reports_states, &|node, token| self.shortcut(node, token))
    }

    /// The `longest` match by some `automata`, with the one look-up of keywords that all the states of names share.
    fn with_keywords<'a>(&self, longest: TokenStream, automata: impl Iterator<Item = &'a Automaton>) -> TokenStream {
        let mut accepted = automata.flat_map(|automaton| &automaton.nodes).filter_map(|node| node.accepts);
        if !accepted.any(|token| self.plan.sequels[token] == Sequel::Host) {
            return longest;
        }
        let index = number(self.index);
        let keyword = code!(__rt::keyword(__GRAMMAR_TABLES, #index, bytes, start, at, host));
        let give = self.give(code!(Plain), &keyword, &code!(at), &code!(state));
        code!('other: {
            let (host, state): (__rt::u16, __rt::u16) = 'host: { let other = #longest; break 'other other; };
            #give;
        })
    }

    /// The code for a match of `token` that ends at `at`, in `node`.
    fn shortcut(&self, node: &Node, token: TokenId) -> Option<TokenStream> {
        let kind = number(token);
        let state = number(node.state);
        let give = |sort| Some(self.give(sort, &code!(#kind), &code!(at), &code!(#state)));
        match self.plan.sequels[token] {
            Sequel::Host => Some(code!(break 'host (#kind, #state);)),
            // It or one of the keywords switches modes.
            _ if self.plan.hosts.contains(&token) => None,
            Sequel::Plain => give(code!(Plain)),
            Sequel::Switching => give(code!(Switching)),
            Sequel::Skipped if self.plan.driver == Driver::RuntimeInLines && node.follows_line_break => None,
            Sequel::Skipped => Some(code!(continue 'skipping;)),
            Sequel::PlainBefore(_) | Sequel::Unsettled => None,
        }
    }

    /// The sequels of a lexer without state.
    fn token(&self) -> TokenStream {
        let [end_of_input, invalid] = [TokenId::END, TokenId::INVALID].map(number);
        let scanned = any_of(&self.plan.tokens_with(|sequel| *sequel == Sequel::Unsettled));
        let ignored = any_of(&self.plan.ignored);
        code! {
            let (kind, end) = match kind {
                #invalid if start == bytes.len() => (#end_of_input, end),
                #(#scanned => __rt::Matcher::scan(matcher, kind, start, __grammar_scan),)*
                _ => (kind, end),
            };
            match kind {
                #(#ignored => at = end,)*
                _ => return __rt::Token::new(kind, start, end),
            }
        }
    }

    /// The sequels of a lexer whose state the runtime keeps.
    fn found(&self) -> TokenStream {
        let plan = self.plan;
        let invalid = number(TokenId::INVALID);
        let by_tables = self.by_tables();
        let [give_plain, give_switching, give_skipped, give_unsettled] =
            [code!(Plain), code!(Switching), code!(Skipped), code!(Unsettled)]
                .map(|sort| self.give(sort, &code!(kind), &code!(end), &code!(state)));
        let conditions = plan.sequels.entries().filter_map(|(token, sequel)| {
            let Sequel::PlainBefore(next) = sequel else { return None };
            let kind = number(token);
            let holds = super::is_member(next, &code!(__rt::byte(bytes, end)));
            Some(code!(#kind if !#holds => #give_unsettled,))
        });
        let unsettled = any_of(&plan.tokens_with(|sequel| *sequel == Sequel::Unsettled));
        let switching = any_of(&plan.tokens_with(|sequel| *sequel == Sequel::Switching));
        let skipped = any_of(&plan.tokens_with(|sequel| *sequel == Sequel::Skipped));
        let line_break = code!(if __rt::has_line_break(bytes, start, end) { #give_skipped; });
        let line_break = (plan.driver == Driver::RuntimeInLines).then_some(line_break);
        code! {
            match kind {
                #invalid => #by_tables,
                #(#conditions)*
                #(#unsettled => #give_unsettled,)*
                #(#switching => #give_switching,)*
                #(#skipped => { #line_break at = end; })*
                _ => #give_plain,
            }
        }
    }
}
