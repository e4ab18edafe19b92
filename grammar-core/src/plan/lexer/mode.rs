//! Sorts the first bytes of a lexer mode by what they start, and makes an automaton for each sort.
//!
//! In JSON with comments, a space is skipped on its own, `/` starts only skipped text, and `"` starts only a string. With
//! `<` and `<=`, the byte `<` is *shared*: it takes lexing to tell which token comes.

use super::automaton::Automaton;
use super::node::{Classes, Node};
use super::selection;
use crate::lexer::{DEAD, DfaState, Lexer};
use crate::model::{Grammar, Implied, Token};
use crate::support::bitset::TokenSet;
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::graph;
use crate::support::ids::TokenId;

/// Up to this many states, the function for a mode's tokens keeps its variables in registers, and needs no front.
const MOST_WITHOUT_FRONT: usize = 48;

/// The automaton for the matches that start with some bytes.
#[derive(Debug)]
pub struct Branch {
    /// Those bytes, ascending.
    pub bytes: Vec<usize>,
    /// It reads the first byte too.
    pub automaton: Automaton,
}

/// A token that is alone in starting with some bytes, so that `descent` can decide by those and scan it later.
#[derive(Debug)]
pub struct LazyToken {
    /// Those bytes, and its scanner for them.
    pub branch: Branch,
    /// Whether it can also come where the byte does not give it away: it has other first bytes, or a token yields to it.
    pub is_also_lexed: bool,
}

/// The first bytes of one mode.
#[derive(Debug)]
pub struct Mode {
    /// Each is skipped on its own, whatever follows.
    pub spaces: Vec<usize>,
    /// If a space is not among those, the bytes before which it is skipped on its own all the same.
    pub after_lone_space: Vec<usize>,
    /// CR and LF, if they would be among the spaces, but line ends give tokens.
    pub line_breaks: Vec<usize>,
    /// They start only skipped text, such as comments.
    pub comments: Option<Branch>,
    /// They start other matches in column 1 than elsewhere. This is the automaton for column 1.
    pub line_start: Option<Branch>,
    /// The lazy tokens. Only `main` has any.
    pub lazy: SortedMap<TokenId, LazyToken>,
    /// They start matches that must be lexed to be told apart.
    pub shared: Vec<usize>,
    /// The lowest of the lazy and the shared bytes.
    pub lowest_token_byte: usize,
    /// The automaton for the lazy and the shared bytes.
    pub tokens: Automaton,
    /// If that is large, the part of it for names and signs, which is tried first. Only `main` has one.
    ///
    /// Each of its states ends a token that needs nothing more. So it never backs up, and reads no text in vain.
    pub front: Option<Automaton>,
    /// Whether a match here can read far and then leave most of that to be read again, by backing up or by yielding.
    pub may_waste: bool,
}

impl Mode {
    /// The plan for `mode`. A match of one of the `settled` tokens needs no check of its attributes.
    pub(super) fn new(grammar: &Grammar, lexer: &Lexer, mode: usize, settled: &TokenSet) -> Self {
        let classes = Classes::new(lexer);
        let start = lexer.dfa.mid_line_starts[mode];
        let first_states = first_states(lexer, &classes, start);
        let mut sorter = Sorter { grammar, lexer, classes, mode, first_states, rest: Vec::new() };
        let line_start = sorter.line_start_bytes();
        let (spaces, line_breaks) = sorter.spaces(&line_start);
        let after_lone_space = if spaces.contains(&0x20) { Vec::new() } else { sorter.after_lone_space() };
        let (comments, lazy) = sorter.owned(&line_start);
        let tokens = sorter.automaton(start, &sorter.rest);
        let is_large = mode == 0 && tokens.nodes.len() > MOST_WITHOUT_FRONT;
        let front = is_large.then(|| sorter.front(&line_start, settled)).filter(|front| front.nodes.len() > 1);
        let mut shared = sorter.byte_values(&sorter.rest);
        shared.retain(|byte| lazy.iter().all(|(_, lazy)| !lazy.branch.bytes.contains(byte)));
        let line_start = (!line_start.is_empty()).then(|| sorter.branch(lexer.dfa.starts[mode], &line_start));
        let has_yielding_regex = grammar.tokens.iter().any(|token| {
            token.may_yield() && token.modes.contains(&mode) && token.pattern.is_some() && token.literal().is_none()
        });
        let overshoots = tokens.overshoots || line_start.as_ref().is_some_and(|branch| branch.automaton.overshoots);
        let may_waste = has_yielding_regex || overshoots;
        let lowest_token_byte = sorter.rest.first().copied().unwrap_or(0x100);
        Self {
            spaces,
            after_lone_space,
            line_breaks,
            comments,
            line_start,
            lazy,
            shared,
            lowest_token_byte,
            tokens,
            front,
            may_waste,
        }
    }

    /// The first bytes of its spaces and comments.
    pub fn skipped_bytes(&self) -> Vec<usize> {
        self.spaces.iter().chain(self.comments.iter().flat_map(|branch| &branch.bytes)).copied().collect_vec()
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
        let switches_mode = token.push.is_some() || token.pops > 0;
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

    /// The automaton for the matches that leave the state `start` by `first_bytes`.
    fn automaton(&self, start: usize, first_bytes: &[usize]) -> Automaton {
        let entry = Node::new(self.lexer, start, &self.classes, Some(first_bytes));
        Automaton::new(selection::affordable(self.lexer, &self.classes, entry))
    }

    fn branch(&self, start: usize, first_bytes: &[usize]) -> Branch {
        Branch { bytes: self.byte_values(first_bytes), automaton: self.automaton(start, first_bytes) }
    }

    /// See [`Mode::front`].
    fn front(&self, line_start: &[usize], settled: &TokenSet) -> Automaton {
        let Self { grammar, lexer, classes, .. } = self;
        let first_bytes = self.rest.iter().copied().filter(|byte| !line_start.contains(byte)).collect_vec();
        let entry = Node::new(lexer, lexer.dfa.mid_line_starts[self.mode], classes, Some(&first_bytes));
        // A long match that yields has been read in vain.
        let may_waste = |token: &Token| token.may_yield() && token.literal().is_none();
        let is_simple = |state: usize| {
            let best = lexer.dfa.states[state].accepts.first();
            best.is_some_and(|&token| settled.contains(token) && !may_waste(&grammar.tokens[token]))
        };
        Automaton::new(selection::simple(lexer, classes, entry, &is_simple))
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

    /// The ASCII bytes at which a match that starts with a space ends, if that is then skipped, in any column.
    fn after_lone_space(&self) -> Vec<usize> {
        let dfa = &self.lexer.dfa;
        let after_space = |start: usize| &dfa.states[dfa.states[start].next[self.classes.narrow[0x20]]];
        let states = [dfa.starts[self.mode], dfa.mid_line_starts[self.mode]].map(after_space);
        let is_skipped = states.iter().all(|state| state.accepts.first().is_some_and(|&token| self.is_skipped(token)));
        let ends_match = |&byte: &usize| states.iter().all(|state| state.next[self.classes.narrow[byte]] == DEAD);
        (0..0x80).filter(|byte| is_skipped && ends_match(byte)).collect_vec()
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

    /// Whether a parser may take `id` without the lexer: it comes only in `main`, and line ends and brackets do not care.
    fn may_be_lazy(&self, id: TokenId) -> bool {
        let is_counted = self.grammar.layout.is_some() && self.lexer.brackets[id] != 0;
        let lists_it = |token: &Token| matches!(&token.implied, Some(Implied::After(listed)) if listed.contains(&id));
        let token = &self.grammar.tokens[id];
        let is_in_main = self.mode == 0 && token.modes.iter().all(|&mode| mode == 0);
        is_in_main && self.is_plain(id) && !token.ignored && !is_counted && !self.grammar.tokens.iter().any(lists_it)
    }

    /// For each DFA state, the tokens that a match which passes through it may give.
    fn outcomes(&self) -> Vec<TokenSet> {
        let Self { grammar, lexer, .. } = self;
        let of_state = |state: &DfaState| {
            let yielding = state.accepts.iter().take_while(|&&token| grammar.tokens[token].may_yield()).count();
            TokenSet::of(grammar.tokens.len(), state.accepts.iter().copied().take(yielding + 1))
        };
        let mut outcomes = lexer.dfa.states.iter().map(of_state).collect_vec();
        graph::propagate(&lexer.dfa.edges(), &mut outcomes);
        outcomes
    }

    /// The comments, whose first bytes it takes out of `rest`, and the lazy tokens.
    fn owned(&mut self, line_start: &[usize]) -> (Option<Branch>, SortedMap<TokenId, LazyToken>) {
        let outcomes = self.outcomes();
        let mut owners = SortedMap::<TokenId, Vec<usize>>::new();
        let mut comment_bytes = Vec::new();
        let mut sharing = self.grammar.token_set();
        for &byte in &self.rest {
            let mut tokens = self.grammar.token_set();
            self.first_states[byte].iter().for_each(|&state| _ = tokens.union(&outcomes[state]));
            let is_alone = |&token: &TokenId| tokens.len() == 1 && self.may_be_lazy(token);
            if line_start.contains(&byte) {
                sharing.union(&tokens);
            } else if tokens.iter().all(|token| self.is_skipped(token)) {
                comment_bytes.push(byte);
            } else if let Some(token) = tokens.iter().next().filter(is_alone) {
                owners.get_or_default(token).push(byte);
            } else {
                sharing.union(&tokens);
            }
        }
        // Where line ends give tokens, each piece of skipped text must be searched for one.
        let comments = self.standalone(&comment_bytes).filter(|_| !self.grammar.lexes_line_ends());
        if comments.is_some() {
            self.rest.retain(|byte| !comment_bytes.contains(byte));
        }
        let may_follow_yielding = !owners.is_empty() && self.yields_to_skipped_text();
        let lazy = |(token, bytes): (TokenId, Vec<usize>)| {
            let is_also_lexed = may_follow_yielding || sharing.contains(token);
            Some((token, LazyToken { branch: self.standalone(&bytes)?, is_also_lexed }))
        };
        (comments, owners.into_iter().filter_map(lazy).collect())
    }

    /// Whether a soft token may give way to whatever comes after it.
    fn yields_to_skipped_text(&self) -> bool {
        let Self { grammar, lexer, .. } = self;
        let mut soft = grammar.tokens.ids().filter(|&token| grammar.tokens[token].soft);
        soft.any(|token| lexer.fallbacks(grammar, token).iter().any(|fallback| grammar.tokens[fallback].ignored))
    }

    /// The branch for `first_bytes`, if its code needs no help from the tables.
    fn standalone(&self, first_bytes: &[usize]) -> Option<Branch> {
        let branch = self.branch(self.lexer.dfa.mid_line_starts[self.mode], first_bytes);
        let needs_tables = branch.automaton.overshoots || branch.automaton.is_partial;
        (!first_bytes.is_empty() && !needs_tables).then_some(branch)
    }
}
