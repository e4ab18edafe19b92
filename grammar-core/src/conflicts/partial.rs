//! A derivation of a whole input, spelled out only round the conflict. It is flat, so nothing recurses over it.

use super::shortest::Shortest;
use crate::model::{Grammar, Item, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{ProductionId, RuleId, TokenId};

/// The most moves in an example. A shortest input can be exponentially long.
pub(super) const LONGEST: usize = 50_000;

/// What becomes of the next symbol in a leftmost derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DerivationStep {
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
pub(super) struct PartialDerivation {
    /// The items that are open at the conflict, innermost first. The dot of each is before the one inside it.
    pub spine: Vec<Item>,
    /// The derivation of all that comes after the dots. The first symbol that it keeps is the look-ahead.
    pub tail: Vec<DerivationStep>,
    /// How many items of the spine it takes to show the conflict.
    pub focus: usize,
}

impl PartialDerivation {
    /// The steps before the conflict, from the innermost `levels` items of the spine.
    pub fn head(&self, grammar: &Grammar, levels: usize) -> Vec<DerivationStep> {
        let mut steps = Vec::new();
        for item in self.spine[..levels].iter().rev() {
            steps.push(DerivationStep::Expand(item.production));
            steps.extend(
                grammar.productions[item.production].symbols[..item.dot].iter().copied().map(DerivationStep::Keep),
            );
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
                DerivationStep::Keep(Symbol::Token(token)) => moves.push(Move::Shift(token)),
                DerivationStep::Expand(production) => {
                    open.push((production, grammar.productions[production].symbols.len()))
                }
                DerivationStep::Keep(Symbol::Rule(rule)) | DerivationStep::Erase(rule) => {
                    let production = shortest.production(rule)?;
                    let symbols = &grammar.productions[production].symbols;
                    open.push((production, symbols.len()));
                    pending.extend(symbols.iter().rev().copied().map(DerivationStep::Keep));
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
