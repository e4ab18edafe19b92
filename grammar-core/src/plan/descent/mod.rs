//! The plan of the `descent` back end: a function for each routine of the rewritten grammar.

mod forms;
mod function;
mod guards;
mod switches;
mod tokens;
mod variants;

pub use function::{Branch, Call, Case, Form, Function, Rotation, Switch, Target, is_last_call};
pub use guards::{Guard, Room};
pub use tokens::{Family, LookAhead, NOT_LAZY, Scanner, Taking, Timing, Tokens};

use super::lexer::LexerPlan;
use crate::select::Parser;
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::RuleId;
use crate::syntax::Backend;
use variants::{Sharing, Variants};

/// The functions of a recursive-descent parser.
#[derive(Debug)]
pub struct Descent {
    /// How they see and take tokens.
    pub tokens: Tokens,
    /// The functions. Function `n` is where entry `n` starts.
    pub functions: Vec<Function>,
    /// The rules that the predictive table takes over when the machine stack is deep, in order.
    pub guards: Vec<Guard>,
}

impl Descent {
    /// `None` for any other back end.
    pub(super) fn new(parser: &Parser, lexer: &LexerPlan) -> Option<Self> {
        let top_down = parser.top_down.as_ref().filter(|_| parser.backend == Backend::Descent)?;
        let grammar = &parser.analysis.grammar;
        let tokens = Tokens::new(grammar, top_down, lexer);
        let soft = TokenSet::of(grammar.tokens.len(), grammar.tokens.ids().filter(|&token| grammar.tokens[token].soft));
        let guards = guards::guards(grammar, top_down);
        let sharing = Sharing::new(grammar, top_down, &tokens);
        let function = |variants: Variants| {
            let rule = variants.rule;
            let calls = variants.calls();
            let entry = grammar.entries.iter().find(|entry| entry.start == rule);
            let is_guarded = entry.is_none() && guards.iter().any(|guard| guard.rule == rule);
            Function {
                rule,
                instances: variants.instances.to_vec(),
                returns: entry.map_or(rule, |entry| entry.rule),
                is_guarded,
                form: forms::form(variants, &calls, parser.analysis.sets.nullable[rule], is_guarded),
                switches: switches::switches(variants, &calls, &soft),
                calls,
            }
        };
        let named_after = |id| Some(sharing.variants_with(id)).filter(|variants| variants.instances[0] == id);
        let functions = top_down.instances.ids().filter_map(named_after).map(function).collect_vec();
        Some(Self { tokens, functions, guards })
    }

    /// The guard of `rule`, if it has one.
    pub fn guard(&self, rule: RuleId) -> Option<&Guard> {
        self.guards.binary_search_by_key(&rule, |guard| guard.rule).ok().map(|index| &self.guards[index])
    }
}
