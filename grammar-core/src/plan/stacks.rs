//! The stacks on which values wait while a table drives the parse: one for each type.

use crate::model::storage::Storage;
use crate::model::{Grammar, Symbol};
use crate::support::collections::{CollectVec, SortedSet};
use crate::support::ids::{ProductionId, RuleId, TypeId};

/// A driver applies productions at few places. With up to this many, each place gets a copy of their code.
const MOST_INLINED_PRODUCTIONS: usize = 40;
/// In a debug build, every temporary of a function has its own place in the frame. So that no frame grows with the
/// grammar, the productions are applied there by closures of at most this many each.
const MOST_IN_A_BATCH: usize = 8;

/// The plan of the function that computes values for a driver.
#[derive(Debug)]
pub struct Stacks {
    /// The types that have a stack, in order.
    pub types: Vec<TypeId>,
    /// The types whose stacks the function hands back, in order, for its caller to take the result from.
    /// Texts are not among them: the runtime owns their stack.
    pub returned: Vec<TypeId>,
    /// The productions that change a stack or run an action, in batches that share a frame.
    pub batches: Vec<Vec<ProductionId>>,
    /// Whether the code that applies productions is copied into the driver.
    pub is_inlined: bool,
}

impl Stacks {
    /// A driver is asked for the value of an entry, or of one of the `guarded` rules.
    pub(super) fn new(grammar: &Grammar, storage: &Storage, guarded: impl Iterator<Item = RuleId>) -> Self {
        let symbols = grammar.rules.ids().map(Symbol::Rule).chain(grammar.tokens.ids().map(Symbol::Token));
        let types: SortedSet<_> = symbols.filter_map(|symbol| storage.stack(grammar, symbol)).collect();
        let asked_for = grammar.entries.iter().map(|entry| entry.rule).chain(guarded);
        let results: SortedSet<_> = asked_for.map(|rule| grammar.rules[rule].ty).collect();
        let busy = grammar.productions.ids().filter(|&id| !storage.is_idle(grammar, &grammar.productions[id]));
        Self {
            batches: busy.collect_vec().chunks(MOST_IN_A_BATCH).map(<[_]>::to_vec).collect_vec(),
            types: types.into_iter().collect_vec(),
            returned: results.into_iter().filter(|&ty| ty != TypeId::UNIT && ty != TypeId::TEXT).collect_vec(),
            is_inlined: grammar.productions.len() <= MOST_INLINED_PRODUCTIONS,
        }
    }
}
