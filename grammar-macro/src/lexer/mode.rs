//! Sorts the first bytes of a lexer mode by what they start, and makes an automaton for each sort.

use super::automaton::{self, Automaton};
use grammar_core::lexer::{DEAD, Lexer};
use grammar_core::model::Grammar;
use grammar_core::support::bitset::TokenSet;
use grammar_core::support::collections::{CollectVec, SortedMap};
use grammar_core::support::graph;
use grammar_core::support::ids::TokenId;

/// The first bytes of one mode. In text, 0x80 stands for all characters past ASCII.
#[derive(Default)]
pub struct Mode {
    /// Each is skipped on its own, whatever follows.
    pub spaces: Vec<usize>,
    /// Whether a line feed would be among the spaces, did layout not have to see it.
    pub reports_line_feeds: bool,
    /// They start only skipped text, such as comments.
    pub comments: Option<(Vec<usize>, Automaton)>,
    /// The lazy tokens, each with its first bytes.
    pub lazy: SortedMap<TokenId, (Vec<usize>, Automaton)>,
    /// They start tokens that must be lexed to be told apart.
    pub shared: Vec<usize>,
    /// The automaton for all but the skipped bytes. Without one, the tables find the longest match.
    pub tokens: Option<Automaton>,
}

/// Whether the DFA alone decides that some text is `token`, and taking it changes nothing but the position.
pub fn is_plain(grammar: &Grammar, lexer: &Lexer, token: TokenId) -> bool {
    let declared = &grammar.tokens[token];
    declared.scan.is_none() && declared.push.is_none() && !declared.pop && !lexer.keyword_hosts.contains(token)
}

pub struct Sorter<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    /// The DFA state where the mode starts.
    start: usize,
    /// The states that each first byte leads to.
    first_states: Vec<Vec<usize>>,
}

impl<'a> Sorter<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, start: usize) -> Self {
        let next = &lexer.dfa.states[start].next;
        let mut first_states = automaton::byte_classes(lexer).into_iter().map(|class| vec![next[class]]).collect_vec();
        if lexer.unicode {
            first_states.push(automaton::wide_classes(lexer).into_iter().map(|class| next[class]).collect_vec());
        }
        first_states.iter_mut().for_each(|states| states.retain(|&state| state != DEAD));
        Self { grammar, lexer, start, first_states }
    }

    fn is_skipped(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].ignored && is_plain(self.grammar, self.lexer, token)
    }

    /// Whether `byte` is skipped text, which goes on only with characters that would start the same afresh.
    fn is_space(&self, byte: usize) -> bool {
        let (states, [state]) = (&self.lexer.dfa.states, self.first_states[byte].as_slice()) else { return false };
        let mut successors = states[*state].next.iter().zip(&states[self.start].next);
        (byte < 0x80 || !self.lexer.unicode)
            && states[*state].accepts.first().is_some_and(|&token| self.is_skipped(token))
            && successors.all(|(&next, &afresh)| next == DEAD || next == *state && afresh == *state)
    }

    /// Whether the skipped text that starts with `byte` holds only white space. In any other, layout may see no line end.
    fn is_blank(&self, byte: usize) -> bool {
        let is_alike = |other: usize| self.first_states[other].contains(&self.first_states[byte][0]);
        (0..self.first_states.len()).all(|other| !is_alike(other) || (other as u8).is_ascii_whitespace())
    }

    fn automaton(&self, first_bytes: &[usize]) -> Option<Automaton> {
        Automaton::new(self.lexer, self.start, first_bytes)
    }

    pub fn sort(&self) -> Mode {
        let has_layout = self.grammar.layout.is_some();
        let mut mode = Mode::default();
        for byte in (0..self.first_states.len()).filter(|&byte| !self.first_states[byte].is_empty()) {
            match self.is_space(byte) && (!has_layout || self.is_blank(byte)) {
                true if has_layout && byte == usize::from(b'\n') => mode.reports_line_feeds = true,
                true => mode.spaces.push(byte),
                false => mode.shared.push(byte),
            }
        }
        mode.tokens = self.automaton(&mode.shared);
        // Layout must look at each piece of skipped text for a line end.
        if mode.tokens.is_some() && !has_layout {
            self.set_apart(&mut mode);
        }
        mode
    }

    /// Takes the first bytes of comments and of lazy tokens out of the shared ones.
    fn set_apart(&self, mode: &mut Mode) {
        let dfa = &self.lexer.dfa;
        let count = self.grammar.tokens.len();
        let mut winners =
            dfa.states.iter().map(|state| TokenSet::of(count, state.accepts.first().copied())).collect_vec();
        graph::propagate(&dfa.edges(), &mut winners);
        let mut owners = SortedMap::<TokenId, Vec<usize>>::new();
        let mut comments = Vec::new();
        let mut sharing = self.grammar.token_set();
        for &byte in &mode.shared {
            let mut tokens = self.grammar.token_set();
            self.first_states[byte].iter().for_each(|&state| _ = tokens.union(&winners[state]));
            let is_alone = |&token: &TokenId| tokens.len() == 1 && is_plain(self.grammar, self.lexer, token);
            if tokens.iter().all(|token| self.is_skipped(token)) {
                comments.push(byte);
            } else if let Some(token) = tokens.iter().next().filter(is_alone) {
                owners.get_or_default(token).push(byte);
            } else {
                sharing.union(&tokens);
            }
        }
        let own = |bytes: Vec<usize>| {
            self.automaton(&bytes).filter(|own| !own.overshoots && !bytes.is_empty()).map(|own| (bytes, own))
        };
        mode.comments = own(comments);
        if let Some((bytes, _)) = &mode.comments {
            mode.shared.retain(|byte| !bytes.contains(byte));
            mode.tokens = self.automaton(&mode.shared);
        }
        if !self.grammar.has_stateful_lexer() {
            let owners = owners.into_iter().filter(|&(token, _)| !sharing.contains(token));
            mode.lazy = owners.filter_map(|(token, bytes)| Some((token, own(bytes)?))).collect();
            mode.shared.retain(|byte| mode.lazy.iter().all(|(_, (bytes, _))| !bytes.contains(byte)));
        }
    }
}
