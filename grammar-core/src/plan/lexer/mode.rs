//! Sorts the first bytes of a lexer mode by what they start, and makes an automaton for each sort.
//!
//! In JSON with comments, a space is skipped on its own, `/` starts only skipped text, and `"` starts only a string. With
//! `<` and `<=`, the byte `<` is *shared*: it takes lexing to tell which token comes.

use super::automaton::{Automaton, Classes};
use crate::lexer::{DEAD, Lexer};
use crate::model::Grammar;
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::graph;
use crate::support::ids::TokenId;

/// The automaton for the matches that start with some bytes.
#[derive(Debug)]
pub struct Branch {
    /// Those bytes, ascending.
    pub bytes: Vec<usize>,
    /// It reads the first byte too.
    pub automaton: Automaton,
}

/// The first bytes of one mode.
#[derive(Debug)]
pub struct Mode {
    /// Each is skipped on its own, whatever follows.
    pub spaces: Vec<usize>,
    /// CR and LF, if they would be among the spaces, but line ends give tokens.
    pub line_breaks: Vec<usize>,
    /// They start only skipped text, such as comments.
    pub comments: Option<Branch>,
    /// They start other matches in column 1 than elsewhere. This is the automaton for column 1.
    pub line_start: Option<Branch>,
    /// The lazy tokens: each is alone in starting with its first bytes.
    pub lazy: SortedMap<TokenId, Branch>,
    /// They start tokens that must be lexed to be told apart.
    pub shared: Vec<usize>,
    /// The automaton for the lazy and the shared bytes.
    pub tokens: Automaton,
    /// Whether a match here can read far and then leave most of that to be read again, by backing up or by yielding.
    pub may_waste: bool,
}

impl Mode {
    pub(super) fn new(grammar: &Grammar, lexer: &Lexer, mode: usize) -> Self {
        let classes = Classes::new(lexer);
        let start = lexer.dfa.mid_line_starts[mode];
        let first_states = first_states(lexer, &classes, start);
        let mut sorter = Sorter { grammar, lexer, classes, mode, first_states, rest: Vec::new() };
        let line_start = sorter.line_start_bytes();
        let (spaces, line_breaks) = sorter.spaces(&line_start);
        // Where line ends give tokens, each piece of skipped text must be searched for one.
        let (comments, lazy) = if grammar.lexes_line_ends() { Default::default() } else { sorter.owned(&line_start) };
        let tokens = Automaton::new(lexer, &sorter.classes, start, &sorter.rest);
        let mut shared = sorter.byte_values(&sorter.rest);
        shared.retain(|byte| lazy.iter().all(|(_, branch)| !branch.bytes.contains(byte)));
        let line_start = (!line_start.is_empty()).then(|| sorter.branch(lexer.dfa.starts[mode], &line_start));
        let has_yielding_regex = grammar.tokens.iter().any(|token| {
            token.may_yield() && token.modes.contains(&mode) && token.pattern.is_some() && token.literal().is_none()
        });
        let overshoots = tokens.overshoots || line_start.as_ref().is_some_and(|branch| branch.automaton.overshoots);
        let may_waste = has_yielding_regex || overshoots;
        Self { spaces, line_breaks, comments, line_start, lazy, shared, tokens, may_waste }
    }

    /// The number of states that the function for its tokens has as code.
    pub(super) fn states(&self) -> usize {
        self.tokens.nodes.len() + self.line_start.as_ref().map_or(0, |branch| branch.automaton.nodes.len())
    }
}

/// The states that each first byte leads to from `start`. In text, 0x80 stands for all characters past ASCII.
fn first_states(lexer: &Lexer, classes: &Classes, start: usize) -> Vec<Vec<usize>> {
    let next = &lexer.dfa.states[start].next;
    let mut first_states = classes.narrow.iter().map(|&class| vec![next[class]]).collect_vec();
    if lexer.unicode {
        first_states.push(classes.wide.iter().map(|&class| next[class]).collect_vec());
    }
    first_states
}

struct Sorter<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    classes: Classes,
    mode: usize,
    /// The [`first_states`] in the middle of a line.
    first_states: Vec<Vec<usize>>,
    /// The first bytes that have not been found to start only skipped text.
    rest: Vec<usize>,
}

impl Sorter<'_> {
    /// Whether the DFA alone decides that some text is `token`, and taking it changes nothing but the position.
    fn is_plain(&self, id: TokenId) -> bool {
        let token = &self.grammar.tokens[id];
        let switches_mode = token.push.is_some() || token.pop;
        token.scan.is_none() && !switches_mode && !token.has_condition() && !self.lexer.keyword_hosts.contains(id)
    }

    fn is_skipped(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].ignored && self.is_plain(token)
    }

    /// First bytes as the values that they can have in the input.
    fn byte_values(&self, first_bytes: &[usize]) -> Vec<usize> {
        let values = |&byte: &usize| byte..if byte == 0x80 && self.lexer.unicode { 0x100 } else { byte + 1 };
        first_bytes.iter().flat_map(values).collect_vec()
    }

    fn branch(&self, start: usize, first_bytes: &[usize]) -> Branch {
        let automaton = Automaton::new(self.lexer, &self.classes, start, first_bytes);
        Branch { bytes: self.byte_values(first_bytes), automaton }
    }

    /// The first bytes of the `#[line_start]` tokens.
    fn line_start_bytes(&self) -> Vec<usize> {
        let in_first_column = first_states(self.lexer, &self.classes, self.lexer.dfa.starts[self.mode]);
        (0..self.first_states.len()).filter(|&byte| in_first_column[byte] != self.first_states[byte]).collect_vec()
    }

    /// Whether `byte` is skipped text, which goes on only with characters that would start the same afresh.
    fn is_space(&self, byte: usize) -> bool {
        let dfa = &self.lexer.dfa;
        let &[state] = self.first_states[byte].as_slice() else { return false };
        let starts = [dfa.starts[self.mode], dfa.mid_line_starts[self.mode]];
        let starts_afresh = |class: usize| starts.iter().all(|&start| dfa.states[start].next[class] == state);
        let mut successors = dfa.states[state].next.iter().enumerate();
        (byte < 0x80 || !self.lexer.unicode)
            && dfa.states[state].accepts.first().is_some_and(|&token| self.is_skipped(token))
            && successors.all(|(class, &next)| next == DEAD || next == state && starts_afresh(class))
    }

    /// Whether the skipped text that starts with `byte` holds only white space. In any other, a line end may not count.
    fn is_blank(&self, byte: usize) -> bool {
        let is_alike = |other: usize| self.first_states[other].contains(&self.first_states[byte][0]);
        (0..self.first_states.len()).all(|other| !is_alike(other) || (other as u8).is_ascii_whitespace())
    }

    /// The spaces and the line breaks. It leaves all other first bytes in `rest`.
    fn spaces(&mut self, line_start: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let sees_line_ends = self.grammar.lexes_line_ends();
        let mut spaces = Vec::new();
        let mut line_breaks = Vec::new();
        for byte in 0..self.first_states.len() {
            if line_start.contains(&byte) {
                self.rest.push(byte);
            } else if !self.is_space(byte) || sees_line_ends && !self.is_blank(byte) {
                self.rest.extend(self.first_states[byte].iter().any(|&state| state != DEAD).then_some(byte));
            } else if sees_line_ends && matches!(byte as u8, b'\n' | b'\r') {
                line_breaks.push(byte);
            } else {
                spaces.push(byte);
            }
        }
        (spaces, line_breaks)
    }

    /// The comments, whose first bytes it takes out of `rest`, and the lazy tokens.
    fn owned(&mut self, line_start: &[usize]) -> (Option<Branch>, SortedMap<TokenId, Branch>) {
        let dfa = &self.lexer.dfa;
        let count = self.grammar.tokens.len();
        let mut winners =
            dfa.states.iter().map(|state| TokenSet::of(count, state.accepts.first().copied())).collect_vec();
        graph::propagate(&dfa.edges(), &mut winners);
        let mut owners = SortedMap::<TokenId, Vec<usize>>::new();
        let mut comment_bytes = Vec::new();
        let mut sharing = self.grammar.token_set();
        for &byte in self.rest.iter().filter(|byte| !line_start.contains(byte)) {
            let mut tokens = self.grammar.token_set();
            self.first_states[byte].iter().for_each(|&state| _ = tokens.union(&winners[state]));
            let is_alone = |&token: &TokenId| tokens.len() == 1 && self.is_plain(token);
            if tokens.iter().all(|token| self.is_skipped(token)) {
                comment_bytes.push(byte);
            } else if let Some(token) = tokens.iter().next().filter(is_alone) {
                owners.get_or_default(token).push(byte);
            } else {
                sharing.union(&tokens);
            }
        }
        let comments = self.standalone(&comment_bytes);
        if comments.is_some() {
            self.rest.retain(|byte| !comment_bytes.contains(byte));
        }
        let may_be_lazy = !self.grammar.has_stateful_lexer();
        let owners = owners.into_iter().filter(|&(token, _)| may_be_lazy && !sharing.contains(token));
        (comments, owners.filter_map(|(token, bytes)| Some((token, self.standalone(&bytes)?))).collect())
    }

    /// The branch for `first_bytes`, if its code needs no help from the tables.
    fn standalone(&self, first_bytes: &[usize]) -> Option<Branch> {
        let branch = self.branch(self.lexer.dfa.mid_line_starts[self.mode], first_bytes);
        let needs_tables = branch.automaton.overshoots || branch.automaton.is_partial;
        (!first_bytes.is_empty() && !needs_tables).then_some(branch)
    }
}
