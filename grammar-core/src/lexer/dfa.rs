//! Subset construction (Rabin and Scott, 1959) and Moore's minimisation.

use super::alphabet::Alphabet;
use super::nfa::{Nfa, Node};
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
    /// Where each mode starts.
    pub starts: Vec<usize>,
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
        while let Some(node) = nodes.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[node], self.closures) != self.closures {
                match &self.nfa.nodes[node] {
                    Node::Split(targets) => nodes.extend_from_slice(targets),
                    _ => subset.push(node),
                }
            }
        }
        subset.sort_unstable();
        *self.ids.get_or_make(subset, |subset| {
            self.all.push(subset.clone());
            self.all.len() - 1
        })
    }
}

impl Dfa {
    /// Each mode gets states of its own, numbered breadth first from its start.
    pub(super) fn new(grammar: &Grammar, nfa: &Nfa, unicode: bool) -> Result<Self, Exceeded> {
        let (alphabet, classes_of) = Alphabet::new(&nfa.sets, if unicode { char::MAX.into() } else { 0xFF })?;
        let blank = DfaState { next: vec![DEAD; alphabet.count], accepts: Vec::new() };
        let mut dfa = Self { alphabet, states: vec![blank.clone()], starts: Vec::new() };
        let visited = vec![0; nfa.nodes.len()];
        let mut subsets = Subsets { nfa, all: vec![Vec::new()], ids: Map::new(), visited, closures: 0, steps: 0 };
        let mut moves = vec![Vec::new(); dfa.alphabet.count];
        for mode in 0..grammar.modes.len() {
            subsets.ids = Map::new();
            let starts = nfa.starts.iter().filter(|&&(token, _)| grammar.tokens[token].modes.contains(&mode));
            dfa.starts.push(subsets.state(starts.map(|&(_, start)| start).collect_vec()));
            while let Some(subset) = subsets.all.get_mut(dfa.states.len()).map(std::mem::take) {
                let mut state = blank.clone();
                for node in subset {
                    match nfa.nodes[node] {
                        Node::Read { set, next } => {
                            classes_of[set].iter().for_each(|&class| moves[class].push(next));
                            subsets.steps += classes_of[set].len();
                        }
                        Node::Accept(token) => state.accepts.push(token),
                        Node::Split(_) => {}
                    }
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
                dfa.states.push(state);
                limits::check(subsets.all.len(), limits::DFA_STATES, "lexer states")?;
                limits::check(subsets.steps, limits::DFA_STEPS, "steps to build the lexer")?;
            }
        }
        Ok(dfa)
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
                targets.chain(&mut self.starts).for_each(|target| *target = block[*target]);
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

    /// The characters, or bytes, of a shortest text that leads from `start` to `goal`.
    pub fn shortest_text(&self, start: usize, goal: usize) -> Vec<u32> {
        let samples = self.alphabet.samples();
        let mut classes = (0..samples.len()).collect_vec();
        classes.order_by_key(|&class| !char::from_u32(samples[class]).is_some_and(|c| c.is_ascii_alphanumeric()));
        let mut reached_by = vec![None; self.states.len()];
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(state) = queue.pop_front().filter(|&state| state != goal) {
            for &class in &classes {
                let next = self.states[state].next[class];
                if next != start && reached_by[next].is_none() {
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
