//! A derivation of a whole input, spelled out only round the conflict. It is flat, so nothing recurses over it.

use super::atlas::Atlas;
use super::budget::Budget;
use super::shortest::Shortest;
use crate::lr::Table;
use crate::model::{Grammar, Item, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{Id, ProductionId, RuleId, StateId, TokenId};

/// The most moves in an example. A shortest input can be exponentially long.
const LONGEST: usize = 50_000;

/// What becomes of the next symbol in a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// It gives way to this production's symbols.
    Expand(ProductionId),
    /// It stays, and stands for its shortest input.
    Keep(Symbol),
    /// It is empty.
    Erase(RuleId),
}

/// A parser's move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Shift(TokenId),
    Reduce(ProductionId),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Sketch {
    /// The items that are open at the conflict, innermost first. The dot of each is before the one inside it.
    pub spine: Vec<Item>,
    /// The derivation of all that comes after the dots. The first symbol that it keeps is the look-ahead.
    pub tail: Vec<Step>,
    /// How many items of the spine it takes to show the conflict.
    pub focus: usize,
}

impl Sketch {
    /// The steps before the conflict, from the innermost `levels` items of the spine.
    pub fn head(&self, grammar: &Grammar, levels: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        for item in self.spine[..levels].iter().rev() {
            steps.push(Step::Expand(item.production));
            steps.extend(grammar.productions[item.production].symbols[..item.dot].iter().copied().map(Step::Keep));
        }
        steps
    }

    /// The moves of an LR parser that finds this derivation, unless there are too many.
    pub fn moves(&self, grammar: &Grammar, shortest: &Shortest) -> Option<Vec<Move>> {
        let mut pending = self.tail.iter().rev().copied().collect_vec();
        pending.extend(self.head(grammar, self.spine.len()).into_iter().rev());
        // The productions that are open, each with how many of its symbols have yet to start.
        let mut open = Vec::<(ProductionId, usize)>::new();
        let mut moves = Vec::new();
        while let Some(step) = pending.pop() {
            if moves.len() > LONGEST {
                return None;
            }
            open.last_mut().into_iter().for_each(|(_, missing)| *missing -= 1);
            match step {
                Step::Keep(Symbol::Token(token)) => moves.push(Move::Shift(token)),
                Step::Expand(production) => open.push((production, grammar.productions[production].symbols.len())),
                Step::Keep(Symbol::Rule(rule)) | Step::Erase(rule) => {
                    let production = shortest.production(rule)?;
                    let symbols = &grammar.productions[production].symbols;
                    open.push((production, symbols.len()));
                    pending.extend(symbols.iter().rev().copied().map(Step::Keep));
                }
            }
            while let Some((production, _)) = open.pop_if(|(_, missing)| *missing == 0) {
                moves.push(Move::Reduce(production));
            }
        }
        Some(moves)
    }
}

/// The tokens that `moves` read, with the end of the input.
pub(super) fn tokens(moves: &[Move]) -> impl Iterator<Item = TokenId> {
    moves.iter().filter_map(|&step| if let Move::Shift(token) = step { Some(token) } else { None })
}

/// Whether these are different derivations of one input, and precedence rules out neither.
pub(super) fn prove_ambiguity(atlas: &Atlas, sketches: &[Sketch; 2], budget: &mut Budget) -> bool {
    let Atlas { grammar, shortest, analysis, .. } = atlas;
    let [ours, theirs] = sketches.each_ref().map(|sketch| sketch.moves(grammar, shortest));
    budget.spend(ours.as_ref().map_or(LONGEST, Vec::len) / 2);
    let (Some(ours), Some(theirs)) = (ours, theirs) else { return false };
    ours != theirs
        && tokens(&ours).eq(tokens(&theirs))
        && [ours, theirs].iter().all(|moves| replay(grammar, &analysis.table, moves).is_some())
}

/// Makes `moves`, which parse a whole input, and fails at the first that precedence rules out.
fn replay(grammar: &Grammar, table: &Table, moves: &[Move]) -> Option<()> {
    let (&Move::Reduce(accept), moves) = moves.split_last()? else { return None };
    let entry = grammar.entries.iter().position(|entry| entry.start == grammar.productions[accept].rule)?;
    let mut stack = vec![StateId::new(entry)];
    let mut input = tokens(moves).peekable();
    for &step in moves {
        let next = (*stack.last()?, *input.peek()?);
        if let Ok(index) = table.contests.binary_search_by_key(&next, |contest| (contest.state, contest.token)) {
            let survivors = &table.contests[index].survivors;
            let survives = match step {
                Move::Shift(_) => survivors.shift,
                Move::Reduce(production) => survivors.reductions.contains(&production),
            };
            (survives && !survivors.error).then_some(())?;
        }
        let symbol = match step {
            Move::Shift(_) => Symbol::Token(input.next()?),
            Move::Reduce(production) => {
                let production = &grammar.productions[production];
                stack.truncate(stack.len() - production.symbols.len());
                Symbol::Rule(production.rule)
            }
        };
        stack.push(table.automaton.states[*stack.last()?].successor(symbol)?);
    }
    Some(())
}
