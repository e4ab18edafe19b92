//! A derivation of a whole input, spelled out only around the conflict.
//!
//! For `1 + 1 • + 1`, read as `(1 + 1) + 1`, the *spine* is the two items that are open at the dot: `e -> e "+" e •`
//! inside `e -> • e "+" e`. The *tail* derives what is still to come, `"+" e`. A rule that is not spelled out stands for
//! its shortest input. All of this is kept in flat lists, because a derivation can be thousands of rules deep.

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Move {
    Shift(TokenId),
    Reduce(ProductionId),
}

impl Move {
    pub fn token(self) -> Option<TokenId> {
        if let Self::Shift(token) = self { Some(token) } else { None }
    }

    pub fn production(self) -> Option<ProductionId> {
        if let Self::Reduce(production) = self { Some(production) } else { None }
    }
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
        self.moves_by(grammar, shortest, |_| None)
    }

    /// The same, where `vary` may pick another production for a rule than the one of its shortest input.
    pub fn moves_by(
        &self,
        grammar: &Grammar,
        shortest: &Shortest,
        mut vary: impl FnMut(RuleId) -> Option<ProductionId>,
    ) -> Option<Vec<Move>> {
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
                    let varied = if matches!(step, DerivationStep::Keep(_)) { vary(rule) } else { None };
                    let production = varied.or(shortest.production(rule))?;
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
