//! Where values live while a table drives the parse: on one stack for each type.

use crate::model::value::Value;
use crate::model::{Grammar, Production, Symbol};
use crate::support::bitset::TokenSet;
use crate::support::ids::TypeId;

/// What a grammar's actions need kept.
#[derive(Clone, Debug)]
pub struct Storage {
    /// The tokens whose values some production uses. Such a token is pushed wherever it is shifted.
    pub kept: TokenSet,
    /// Whether some action binds a span.
    pub spans: bool,
}

impl Storage {
    /// Analyses `grammar`.
    pub fn new(grammar: &Grammar) -> Self {
        let mut storage = Self { kept: grammar.token_set(), spans: false };
        for production in grammar.productions.iter() {
            for leaf in production.leaves() {
                match *leaf {
                    Value::Symbol(at) => {
                        production.symbols[at].token().into_iter().for_each(|token| _ = storage.kept.insert(token))
                    }
                    Value::Span(_) => storage.spans = true,
                    _ => {}
                }
            }
        }
        storage
    }

    /// The type whose stack holds the value of `symbol`, if any does. The tables number a stack as its type.
    pub fn stack(&self, grammar: &Grammar, symbol: Symbol) -> Option<TypeId> {
        let is_kept = symbol.token().is_none_or(|token| self.kept.contains(token));
        Some(grammar.type_of(symbol)).filter(|&ty| is_kept && ty != TypeId::UNIT)
    }

    /// Whether applying `production` leaves every stack of values as it is.
    pub fn is_idle(&self, grammar: &Grammar, production: &Production) -> bool {
        let symbols = production.symbols.iter().enumerate();
        let mut stacked = symbols.filter_map(|(at, &symbol)| Some((Value::Symbol(at), self.stack(grammar, symbol)?)));
        let result = self.stack(grammar, Symbol::Rule(production.rule)).map(|stack| (production.value.clone(), stack));
        production.calls.is_empty() && stacked.next() == result && stacked.next().is_none()
    }

    /// Whether a driver may leave `production` out: it is idle, has no effect, and changes no span either.
    pub fn can_skip(&self, grammar: &Grammar, production: &Production) -> bool {
        let keeps_spans = !self.spans || production.symbols.len() == 1;
        self.is_idle(grammar, production) && production.effects.is_empty() && keeps_spans
    }
}
