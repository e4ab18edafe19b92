//! Decides what code the macro prints.
//!
//! Everything here is plain data about the code to come: which functions exist, which are inlined, what each `match`
//! tests. The macro turns it into tokens, and takes no decision of its own.

pub mod descent;
pub mod inference;
pub mod lexer;
pub mod stacks;

use crate::model::Grammar;
use crate::model::storage::Storage;
use crate::select::Parser;
use crate::support::ids::RuleId;
use inference::Inference;
use stacks::Stacks;

/// The plan of one expansion.
#[derive(Debug)]
pub struct CodePlan {
    /// Which tokens' values and which spans the actions need.
    pub storage: Storage,
    /// How the types without a name are pinned down.
    pub inference: Inference,
    /// The stacks of values for the runtime's drivers.
    pub stacks: Stacks,
    /// Under `descent`, the rules whose functions hand over to the table when the machine stack is deep.
    pub guarded: Vec<RuleId>,
}

impl CodePlan {
    /// Plans the code for `grammar`. Without a `parser` the grammar has errors, and only its actions are printed.
    pub fn new(grammar: &Grammar, parser: Option<&Parser>) -> Self {
        let storage = Storage::new(grammar);
        let top_down = parser.and_then(descent::top_down_of);
        let guarded = top_down.map(|top_down| descent::guarded_rules(grammar, top_down)).unwrap_or_default();
        let stacks = Stacks::new(grammar, &storage, &guarded);
        Self { storage, inference: Inference::new(grammar), stacks, guarded }
    }
}
