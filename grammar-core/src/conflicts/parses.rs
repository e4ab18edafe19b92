//! Runs an LR table on a short list of tokens, following every action that precedence leaves.
//!
//! This is how claims about an example are checked: that it has two readings, that no third is preferred to them, or
//! that a fix leaves it with none. The ways are followed one after another, without the shared stack of a real GLR
//! parser. That can take exponential time, but examples are short, and a budget stops the rest.

use super::budget::Budget;
use super::partial::Move;
use crate::lr::Action;
use crate::model::{Grammar, Symbol};
use crate::select::Analysis;
use crate::support::collections::CollectVec;
use crate::support::ids::{Id, StateId, TokenId};

/// How many moves of the parser cost as much as one step of a budget.
const MOVES_PER_STEP: usize = 4;
/// The most steps that one run may take.
const RUN_STEPS: usize = 2_000;

/// An input for one entry. A whole input ends with [`TokenId::END`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sentence {
    pub entry: usize,
    pub tokens: Vec<TokenId>,
}

impl Sentence {
    /// The input that `moves` parse.
    pub fn of(grammar: &Grammar, moves: &[Move]) -> Option<Self> {
        let &Move::Reduce(accept) = moves.last()? else { return None };
        let entry = grammar.entries.iter().position(|entry| entry.start == grammar.productions[accept].rule)?;
        Some(Self { entry, tokens: moves.iter().filter_map(|step| step.token()).collect_vec() })
    }

    /// The same input with `token` at `position`.
    pub fn with(&self, position: usize, token: TokenId) -> Self {
        let mut changed = self.clone();
        changed.tokens[position] = token;
        changed
    }

    /// The first `length` tokens, and then `token`.
    pub fn prefix_and(&self, length: usize, token: TokenId) -> Self {
        Self { entry: self.entry, tokens: [&self.tokens[..length], &[token]].concat() }
    }
}

/// What a parser does at a conflict that is not a fork.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unmarked {
    /// It follows every action, as `backtrack` does.
    AllActions,
    /// It follows the one that yacc would, as under `#![conflicts]`.
    FirstAction,
}

#[derive(Clone, Copy)]
pub(super) struct Simulator<'a> {
    pub analysis: &'a Analysis,
    pub unmarked: Unmarked,
}

/// A state on a stack. Ways that have parted share the frames and the moves from before.
#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    /// How many tokens had been read when it was pushed.
    position: usize,
    below: usize,
    /// The move that pushed it, and the frame that was on top before that. Absent for the bottom frame.
    origin: Option<(Move, usize)>,
}

impl Simulator<'_> {
    /// The moves of every parse of a whole input. `None` if the steps run out.
    pub fn parses(&self, sentence: &Sentence, budget: &mut Budget) -> Option<Vec<Vec<Move>>> {
        let grammar = &self.analysis.grammar;
        let accept = *grammar.rules[grammar.entries[sentence.entry].start].productions.first()?;
        let (frames, ends) = budget.lend(RUN_STEPS, |budget| self.run(sentence, usize::MAX, budget))?;
        let moves = |&end: &usize| {
            let origins = std::iter::successors(frames[end].origin, |&(_, earlier)| frames[earlier].origin);
            let mut moves = [Move::Reduce(accept)].into_iter().chain(origins.map(|(made, _)| made)).collect_vec();
            moves.reverse();
            moves
        };
        Some(ends.iter().map(moves).collect_vec())
    }

    /// Whether some way reads all of `sentence`, which may be only the start of an input. `None` if the steps run out.
    pub fn reads(&self, sentence: &Sentence, budget: &mut Budget) -> Option<bool> {
        budget.lend(RUN_STEPS, |budget| self.run(sentence, 1, budget)).map(|(_, ends)| !ends.is_empty())
    }

    /// The states on the stack of one way that reads all of `sentence`, just before it shifts the last token.
    pub fn stack_before_last(&self, sentence: &Sentence, budget: &mut Budget) -> Option<Vec<StateId>> {
        let (frames, ends) = budget.lend(RUN_STEPS, |budget| self.run(sentence, 1, budget))?;
        let below = |&frame: &usize| frames[frame].origin.map(|_| frames[frame].below);
        let mut stack =
            std::iter::successors(below(ends.first()?), below).map(|frame| frames[frame].state).collect_vec();
        stack.reverse();
        Some(stack)
    }

    /// Makes `moves` on `sentence`, and gives the state on top. Fails if the parser would not make one of them.
    pub fn replay(&self, sentence: &Sentence, moves: &[Move]) -> Option<StateId> {
        let Analysis { grammar, table, .. } = self.analysis;
        let mut stack = vec![StateId::new(sentence.entry)];
        let mut position = 0;
        for &step in moves {
            let state = *stack.last()?;
            let token = *sentence.tokens.get(position)?;
            let makes = |action: &Action| match (*action, step) {
                (Action::Reduce(ours), Move::Reduce(theirs)) => ours == theirs,
                (action, step) => matches!((action, step), (Action::Shift(_), Move::Shift(_))),
            };
            if table.conflict_at(state, token).is_some() && !self.actions(state, token).iter().any(makes) {
                return None;
            }
            let symbol = match step {
                Move::Shift(token) => {
                    position += 1;
                    Symbol::Token(token)
                }
                Move::Reduce(production) => {
                    let production = &grammar.productions[production];
                    stack.truncate(stack.len() - production.symbols.len());
                    Symbol::Rule(production.rule)
                }
            };
            stack.push(table.automaton.states[*stack.last()?].successor(symbol)?);
        }
        stack.pop()
    }

    fn actions(&self, state: StateId, token: TokenId) -> Vec<Action> {
        let Analysis { grammar, table, .. } = self.analysis;
        let first = table.action(state, token);
        match table.conflict_at(state, token) {
            Some(conflict) if conflict.is_fork || self.unmarked == Unmarked::AllActions => {
                let others = conflict.live_reductions(grammar).map(Action::Reduce).filter(|&other| other != first);
                [first].into_iter().chain(others).collect_vec()
            }
            _ => vec![first],
        }
    }

    /// All frames, and those of up to `wanted` ways that have read the last token.
    fn run(&self, sentence: &Sentence, wanted: usize, budget: &mut Budget) -> Option<(Vec<Frame>, Vec<usize>)> {
        let Analysis { grammar, table, .. } = self.analysis;
        let mut frames = vec![Frame { state: StateId::new(sentence.entry), position: 0, below: 0, origin: None }];
        let mut pending = vec![0];
        let mut ends = Vec::new();
        let mut count = 0usize;
        while let Some(top) = pending.pop().filter(|_| ends.len() < wanted) {
            let Frame { state, position, .. } = frames[top];
            let Some(&token) = sentence.tokens.get(position) else {
                ends.push(top);
                continue;
            };
            count += 1;
            budget.spend(usize::from(count.is_multiple_of(MOVES_PER_STEP)))?;
            for action in self.actions(state, token).into_iter().rev() {
                let frame = match action {
                    Action::Error => continue,
                    Action::Shift(state) => {
                        Frame { state, position: position + 1, below: top, origin: Some((Move::Shift(token), top)) }
                    }
                    Action::Reduce(id) => {
                        let production = &grammar.productions[id];
                        let below = production.symbols.iter().fold(top, |frame, _| frames[frame].below);
                        let state =
                            table.automaton.states[frames[below].state].successor(Symbol::Rule(production.rule))?;
                        Frame { state, position, below, origin: Some((Move::Reduce(id), top)) }
                    }
                };
                if repeats(&frames, frame) <= sentence.tokens.len() - position {
                    pending.push(frames.len());
                    frames.push(frame);
                }
            }
        }
        Some((frames, ends))
    }
}

/// How often the state of `frame` is already on its stack, with no token in between.
///
/// Hidden left recursion can push it without end. Each repeat needs a token of its own later, or the grammar would
/// have a cycle, so a way with more repeats than there are tokens left is hopeless.
fn repeats(frames: &[Frame], frame: Frame) -> usize {
    let mut count = 0;
    let mut at = frame;
    while at.origin.is_some() && frames[at.below].position == frame.position {
        at = frames[at.below];
        count += usize::from(at.state == frame.state);
    }
    count
}
