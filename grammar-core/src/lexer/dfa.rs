//! Subset construction (Rabin and Scott, 1959) and Moore's minimisation.
//!
//! A state is a set of NFA nodes. For a pattern with lazy repetition it is a list instead, in order of preference, which
//! ends at the pattern's accepting node (Cox, "Regular Expression Matching in the Wild", 2010). So once `<.*?>` has read
//! a `>`, the less preferred way, in which `.` read it, is gone.

use super::alphabet::Alphabet;
use super::nfa::{LOOKAHEAD, Nfa, Node};
use crate::diagnostic::limits::{self, Exceeded};
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Map, Order};
use crate::support::graph;
use crate::support::ids::TokenId;

/// The state that accepts nothing and has no way out.
pub const DEAD: usize = 0;

/// A deterministic automaton over an alphabet's classes.
#[derive(Clone, Debug, Default)]
pub struct Dfa {
    /// What it reads.
    pub alphabet: Alphabet,
    /// Its states; the first is [`DEAD`].
    pub states: Vec<DfaState>,
    /// Where each mode starts in column 1, with all its tokens.
    pub starts: Vec<usize>,
    /// Where each mode starts in any other column, without its `#[line_start]` tokens.
    pub mid_line_starts: Vec<usize>,
    /// Where the pattern of each `#[before]` and `#[not_before]` starts. It stops in the first state that accepts.
    pub lookaheads: Vec<usize>,
}

/// A state of a [`Dfa`].
#[derive(Clone, Debug, Default)]
pub struct DfaState {
    /// The successor for each class.
    pub next: Vec<usize>,
    /// The tokens that end here. Once ties are settled: the winner, then all that it may yield to.
    pub accepts: Vec<TokenId>,
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    all: Vec<Vec<usize>>,
    ids: Map<Vec<usize>, usize>,
    /// When each node was last visited, counted in closures.
    visited: Vec<usize>,
    closures: usize,
    steps: usize,
}

impl Subsets<'_> {
    /// The state for all that `nodes` reach without reading.
    fn state(&mut self, mut nodes: Vec<usize>) -> usize {
        self.closures += 1;
        let mut subset = Vec::new();
        nodes.reverse();
        while let Some(node) = nodes.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[node], self.closures) != self.closures {
                match &self.nfa.nodes[node] {
                    Node::Split(targets) => nodes.extend_from_slice(targets),
                    _ => subset.push(node),
                }
            }
        }
        if self.nfa.lazy.is_empty() {
            subset.sort_unstable();
        } else {
            self.sort_by_preference(&mut subset);
        }
        *self.ids.get_or_make(subset, |subset| {
            self.all.push(subset.clone());
            self.all.len() - 1
        })
    }

    /// Sorts `subset`, but leaves the nodes of a lazy pattern in order, and drops those after its accepting node.
    fn sort_by_preference(&self, subset: &mut Vec<usize>) {
        let Nfa { lazy, nodes, .. } = self.nfa;
        let group = |node: usize| {
            let pattern = lazy.get(lazy.partition_point(|pattern| pattern.end <= node));
            pattern.map_or(node, |pattern| pattern.start.min(node))
        };
        subset.order_by_key(|&node| group(node));
        let mut accepted = None;
        subset.retain(|&node| {
            let is_kept = accepted != Some(group(node));
            if matches!(nodes[node], Node::Accept(_)) {
                accepted = Some(group(node));
            }
            is_kept
        });
    }
}

impl Dfa {
    /// For each state, the token that it and the states after it accept, if there is exactly one.
    pub fn sole_tokens(&self) -> Vec<Option<TokenId>> {
        let mut predecessors = vec![Vec::new(); self.states.len()];
        let mut arrivals = Vec::new();
        for (id, state) in self.states.iter().enumerate() {
            for &next in &state.next {
                if next != DEAD && predecessors[next].last() != Some(&id) {
                    predecessors[next].push(id);
                }
            }
            arrivals.extend(state.accepts.iter().map(|&token| (id, token)));
        }
        // Two tokens are enough to show that there is more than one, so each state passes on at most two.
        let mut reachable = vec![Vec::new(); self.states.len()];
        while let Some((state, token)) = arrivals.pop() {
            if reachable[state].len() < 2 && !reachable[state].contains(&token) {
                reachable[state].push(token);
                arrivals.extend(predecessors[state].iter().map(|&before| (before, token)));
            }
        }
        reachable.iter().map(|tokens| if let [sole] = tokens[..] { Some(sole) } else { None }).collect_vec()
    }

    /// Each mode gets states of its own, numbered breadth first from its start.
    pub(super) fn new(grammar: &Grammar, nfa: &Nfa, unicode: bool) -> Result<Self, Exceeded> {
        let (alphabet, classes_of) = Alphabet::new(&nfa.sets, if unicode { char::MAX.into() } else { 0xFF })?;
        let dead = DfaState { next: vec![DEAD; alphabet.count], accepts: Vec::new() };
        let mut dfa = Self { alphabet, states: vec![dead], ..Self::default() };
        let visited = vec![0; nfa.nodes.len()];
        let mut subsets = Subsets { nfa, all: vec![Vec::new()], ids: Map::new(), visited, closures: 0, steps: 0 };
        for mode in 0..grammar.modes.len() {
            subsets.ids = Map::new();
            let in_mode = nfa.starts.iter().filter(|&&(token, _)| grammar.tokens[token].modes.contains(&mode));
            let mid_line = in_mode.clone().filter(|&&(token, _)| !grammar.tokens[token].line_start);
            dfa.starts.push(subsets.state(in_mode.map(|&(_, start)| start).collect_vec()));
            dfa.mid_line_starts.push(subsets.state(mid_line.map(|&(_, start)| start).collect_vec()));
            dfa.add_states(&mut subsets, &classes_of)?;
        }
        dfa.lookaheads = nfa.lookaheads.iter().map(|&start| subsets.state(vec![start])).collect_vec();
        dfa.add_states(&mut subsets, &classes_of)?;
        Ok(dfa)
    }

    /// Adds a state for each subset that has none yet, and for all that those lead to.
    fn add_states(&mut self, subsets: &mut Subsets, classes_of: &[Vec<usize>]) -> Result<(), Exceeded> {
        let mut moves = vec![Vec::new(); self.alphabet.count];
        while let Some(subset) = subsets.all.get_mut(self.states.len()).map(std::mem::take) {
            let mut state = self.states[DEAD].clone();
            for node in subset {
                match subsets.nfa.nodes[node] {
                    Node::Read { set, next } => {
                        classes_of[set].iter().for_each(|&class| moves[class].push(next));
                        subsets.steps += classes_of[set].len();
                    }
                    Node::Accept(token) => state.accepts.push(token),
                    Node::Split(_) => {}
                }
            }
            if state.accepts == [LOOKAHEAD] {
                moves.iter_mut().for_each(Vec::clear);
            }
            let mut previous = (Vec::new(), DEAD);
            for (class, targets) in moves.iter_mut().enumerate().filter(|(_, targets)| !targets.is_empty()) {
                if *targets != previous.0 {
                    previous = (targets.clone(), subsets.state(targets.clone()));
                }
                state.next[class] = previous.1;
                targets.clear();
            }
            subsets.steps += moves.len();
            self.states.push(state);
            limits::check(subsets.all.len(), limits::DFA_STATES, "lexer states")?;
            limits::check(subsets.steps, limits::DFA_STEPS, "steps to build the lexer")?;
        }
        Ok(())
    }

    /// Merges equivalent states. This only makes code smaller, so it gives up where it would take long.
    pub(super) fn minimise(&mut self) {
        let rounds = 200_000 / (self.states.len() * self.alphabet.count);
        let mut block = graph::classes(self.states.iter().enumerate().map(|(id, state)| (id == DEAD, &state.accepts)));
        for _ in 0..rounds {
            let successors = |state: &DfaState| state.next.iter().map(|&next| block[next] as u16).collect_vec();
            let refined = graph::classes(self.states.iter().zip(&block).map(|(state, own)| (own, successors(state))));
            if refined == block {
                let mut kept = 0;
                let mut blocks = block.iter();
                self.states.retain(|_| {
                    let is_first = blocks.next() == Some(&kept);
                    kept += usize::from(is_first);
                    is_first
                });
                let targets = self.states.iter_mut().flat_map(|state| &mut state.next);
                let starts = self.starts.iter_mut().chain(&mut self.mid_line_starts).chain(&mut self.lookaheads);
                targets.chain(starts).for_each(|target| *target = block[*target]);
                return;
            }
            block = refined;
        }
    }

    /// The successors of each state, without [`DEAD`].
    pub fn edges(&self) -> Vec<Vec<usize>> {
        let successors = |state: &DfaState| {
            let mut targets = state.next.iter().copied().filter(|&next| next != DEAD).collect_vec();
            targets.dedup();
            targets.sort_unstable();
            targets.dedup();
            targets
        };
        self.states.iter().map(successors).collect_vec()
    }

    /// The characters, or bytes, of a shortest text that leads from the start of `mode` to `goal`.
    pub fn shortest_text(&self, mode: usize, goal: usize) -> Vec<u32> {
        let starts = [self.starts[mode], self.mid_line_starts[mode]];
        let samples = self.alphabet.samples();
        let mut classes = (0..samples.len()).collect_vec();
        classes.order_by_key(|&class| !char::from_u32(samples[class]).is_some_and(|c| c.is_ascii_alphanumeric()));
        let mut reached_by = vec![None; self.states.len()];
        let mut queue = std::collections::VecDeque::from(starts);
        while let Some(state) = queue.pop_front().filter(|&state| state != goal) {
            for &class in &classes {
                let next = self.states[state].next[class];
                if !starts.contains(&next) && reached_by[next].is_none() {
                    reached_by[next] = Some((state, samples[class]));
                    queue.push_back(next);
                }
            }
        }
        let steps = std::iter::successors(reached_by[goal], |&(state, _)| reached_by[state]);
        let mut text = steps.map(|(_, unit)| unit).collect_vec();
        text.reverse();
        text
    }
}
