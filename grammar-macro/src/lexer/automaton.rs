//! Prints an [`Automaton`] as nested blocks and loops.

use super::runs;
use crate::names::{label, listed_pattern, number, pattern};
use grammar_core::plan::lexer::{Automaton, COLD, Node};
use grammar_core::support::ids::TokenId;
use proc_macro2::{Literal, TokenStream};

/// The kind that stands for a match which the tables must find. `error` is free for this, as it is never lexed.
pub const COLD_KIND: TokenId = TokenId::ERROR;

/// A state with more successors than this jumps through a table.
const MOST_COMPARED: usize = 6;

/// Given a node and the token that it accepts, the code that leaves the automaton if the match ends right there.
pub type Shortcut<'a> = &'a dyn Fn(&Node, TokenId) -> Option<TokenStream>;

/// An expression that reads `bytes` from `at`, and gives the kind and the end of the longest match, unless it takes a
/// `shortcut`. With no match, the kind is `INVALID`. If it `reports_states`, the DFA state at that end comes third.
pub fn longest_match(automaton: &Automaton, reports_states: bool, shortcut: Shortcut) -> TokenStream {
    let printer = Printer { automaton, reports_states, shortcut };
    let no_match = printer.result(TokenId::INVALID, 0, &code!(at));
    let state = reports_states.then(|| code!(, __rt::u16));
    let body = printer.subtree(0);
    code!('matched: {
        let mut best: (__rt::u16, __rt::usize #state) = #no_match;
        #body
    })
}

struct Printer<'a> {
    automaton: &'a Automaton,
    reports_states: bool,
    shortcut: Shortcut<'a>,
}

impl Printer<'_> {
    fn result(&self, kind: TokenId, state: usize, end: &TokenStream) -> TokenStream {
        let kind = number(kind);
        let state = number(state);
        if self.reports_states { code!((#kind, #end, #state)) } else { code!((#kind, #end)) }
    }

    /// The code of a node and of all that it dominates. It never falls off its end.
    fn subtree(&self, index: usize) -> TokenStream {
        let node = &self.automaton.nodes[index];
        let mut body = self.state(index);
        for &join in &node.joins {
            let label = label("join", join);
            let rest = self.subtree(join);
            body = code!(#label: { #body } #rest);
        }
        let label = label("again", index);
        if node.heads_loop { code!(#label: loop { #body }) } else { body }
    }

    /// The code that follows an edge.
    fn go(&self, from: usize, to: usize) -> TokenStream {
        if to == COLD {
            let cold = self.result(COLD_KIND, 0, &code!(best.1));
            code!(break 'matched #cold;)
        } else if self.automaton.is_nested(from, to) {
            self.subtree(to)
        } else if to <= from {
            let again = label("again", to);
            code!(continue #again;)
        } else {
            let join = label("join", to);
            code!(break #join;)
        }
    }

    fn state(&self, index: usize) -> TokenStream {
        let nodes = &self.automaton.nodes;
        let node = &nodes[index];
        let accepted = node.accepts.map(|kind| self.result(kind, node.state, &code!(at)));
        let stop = match &accepted {
            Some(accepted) => {
                let shortcut = node.accepts.and_then(|token| (self.shortcut)(node, token));
                shortcut.unwrap_or_else(|| code!(break 'matched #accepted;))
            }
            None => code!(break 'matched best;),
        };
        let (word, after_word) = self.automaton.word_from(index);
        if word.len() > 1 {
            let length = number(word.len());
            let word = Literal::byte_string(&word);
            let rest = self.subtree(after_word);
            return code!(if !__rt::has(bytes, at, #word) { #stop } at += #length; #rest);
        }
        let run = if node.has_short_run { runs::stepwise } else { runs::run };
        let run = (!node.run.is_empty()).then(|| run(&node.run));
        if !node.has_edges() {
            return code!(#run #stop);
        }
        let may_back_up = node.successors().any(|next| nodes[next].accepts.is_none());
        let note = accepted.filter(|_| may_back_up).map(|accepted| code!(best = #accepted;));
        let narrow = node.bytes.iter().map(|&(next, ref bytes)| {
            let bytes = bytes.iter().copied();
            let bytes = if node.bytes.len() > MOST_COMPARED { listed_pattern(bytes) } else { pattern(bytes) };
            let go = self.go(index, next);
            code!(#bytes => { at += 1; #go })
        });
        let wide = self.wide_arm(index, node, &stop);
        code!(#run #note match __rt::byte(bytes, at) { #(#narrow)* #wide _ => { #stop } })
    }

    /// The arm for characters past ASCII.
    fn wide_arm(&self, index: usize, node: &Node, stop: &TokenStream) -> Option<TokenStream> {
        let &(only, _) = node.wide.first()?;
        if node.any_wide {
            let go = self.go(index, only);
            return Some(code!(lead @ 0x80..=0xFF => { at += (lead as __rt::u8).leading_ones() as __rt::usize; #go }));
        }
        let arms = node.wide.iter().map(|&(next, ref classes)| {
            let classes = pattern(classes.iter().copied());
            let go = self.go(index, next);
            code!((#classes, after) => { at = after; #go })
        });
        Some(code!(0x80..=0xFF => match __rt::wide_class(__GRAMMAR_TABLES, bytes, at) { #(#arms)* _ => { #stop } },))
    }
}
