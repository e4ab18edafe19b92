//! Decides what code the macro prints.
//!
//! Everything here is plain data about the code to come: which functions exist, which are inlined, what each `match`
//! tests. The macro turns it into tokens, and takes no decision of its own.

pub mod descent;
pub mod inference;
pub mod lexer;
pub mod stacks;

use crate::lexer::Lexer;
use crate::model::Grammar;
use crate::model::storage::Storage;
use crate::select::Parser;
use descent::Descent;
use inference::Inference;
use lexer::LexerPlan;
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
    /// The lexer's code. Present if the grammar has no errors.
    pub lexer: Option<LexerPlan>,
    /// The functions of the `descent` back end, if it is the grammar's.
    pub descent: Option<Descent>,
}

impl CodePlan {
    /// Plans the code for `grammar`. If nothing was `built`, the grammar has errors, and only its actions are printed.
    pub fn new(grammar: &Grammar, built: Option<(&Parser, &Lexer)>) -> Self {
        let storage = Storage::new(grammar);
        let lexer = built.map(|(_, lexer)| LexerPlan::new(grammar, lexer));
        let descent = built.and_then(|(parser, _)| Descent::new(parser, lexer.as_ref()?));
        let guarded = descent.iter().flat_map(|descent| &descent.guards).map(|guard| guard.rule);
        let stacks = Stacks::new(grammar, &storage, guarded);
        Self { storage, inference: Inference::new(grammar), stacks, lexer, descent }
    }
}
