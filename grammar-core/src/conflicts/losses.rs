//! Looks for an input that a fix would turn into a syntax error.
//!
//! Precedence removes an action for every input, and not only for the ambiguous ones. In
//! `e -> e "<" e | ID "<" ID ">" "(" e ")" | ID`, always shifting the `<` after a name settles `a < a > ( a )`, but
//! leaves `a < a` without a parse. Whether that happens cannot be decided in general, so we test: with the shortest
//! inputs through each action of the conflicts, with variations of them, and with other inputs picked at random.

use super::budget::Budget;
use super::parses::{Sentence, Simulator, Unmarked};
use super::proof::Judge;
use super::variations;
use crate::lr::Conflict;
use crate::select::Analysis;

/// The steps that the test of one fix may take.
const STEPS: usize = 24_000;

/// The shortest input found that `judge`'s grammar takes and the `fixed` one does not. The fix settles `conflicts`.
pub(super) fn lost_input(judge: &Judge, conflicts: &[&Conflict], fixed: &Analysis) -> Option<Sentence> {
    let budget = &mut Budget::new(STEPS);
    let fixed = Simulator { analysis: fixed, unmarked: Unmarked::AllActions };
    let sentences = budget.lend(STEPS / 3, |budget| variations::sentences(judge.graph, conflicts, budget));
    sentences.into_iter().find(|sentence| {
        fixed.reads(sentence, budget) == Some(false)
            && judge.simulator.reads(sentence, budget) == Some(true)
            && judge.is_input(sentence, budget)
    })
}
