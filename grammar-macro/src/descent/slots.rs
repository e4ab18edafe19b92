//! The stack that an LR parser would have, kept at compile time: each slot names the variables that hold a symbol.

use super::tokens;
use crate::actions::Operands;
use grammar_core::plan::descent::Tokens;
use proc_macro2::{Ident, TokenStream};
use std::ops::Range;

/// A symbol that has been parsed and not yet reduced.
#[derive(Clone)]
pub struct Slot {
    pub value: TokenStream,
    /// The boundary before it, if the grammar binds spans.
    pub boundary: Option<Ident>,
    /// The variables that `value` reads.
    pub variables: Vec<Ident>,
}

/// The symbols of one production.
pub struct Slots<'a> {
    pub symbols: &'a [Slot],
    pub tokens: &'a Tokens,
}

impl Operands for Slots<'_> {
    fn symbol(&self, position: usize) -> TokenStream {
        self.symbols[position].value.clone()
    }

    fn span(&self, positions: Range<usize>) -> TokenStream {
        let boundary = |position: usize| {
            let after_all = || tokens::boundary(self.tokens);
            self.symbols.get(position).map_or_else(after_all, |Slot { boundary, .. }| code!(#boundary))
        };
        let start = boundary(positions.start);
        let end = boundary(positions.end);
        if positions.is_empty() { code!(#end.empty_span()) } else { code!(#start.span_to(#end)) }
    }

    fn attempt(&self, call: TokenStream) -> TokenStream {
        code!({ let result = #call; parser.attempt(result)? })
    }
}

/// The text of a token, from the result of taking it.
pub fn text(taken: &Ident) -> TokenStream {
    code!(__rt::Source::slice(source, #taken.0, #taken.1))
}
