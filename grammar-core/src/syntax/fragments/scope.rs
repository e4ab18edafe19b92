//! Lets the Rust in a fragment see the variables of the grammar that uses it.
//!
//! A fragment travels in a `macro_rules!`, whose hygiene would hide the context and the state from it. So each of its
//! tokens keeps its place, but takes the grammar's hygiene. That includes strings, because of `format!("{name}")`.
//! It also makes rustc show an error in the fragment's own text, even if that is in another crate.

use crate::support::collections::CollectVec;
use crate::syntax::code::{Rewriter, rewritten};
use crate::syntax::cursor::Cursor;
use crate::syntax::flat::FlatTokens;
use crate::syntax::header;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

/// The variables of a grammar's context and state.
pub(super) struct Scope(Vec<Ident>);

impl Scope {
    pub fn of(body: &TokenStream) -> Self {
        let flat = FlatTokens::new(body.clone());
        let options = header::options(&mut Cursor::new(&flat, Span::call_site()), &mut Vec::new());
        let context = options.context.parameters.into_iter().map(|(name, _)| name);
        Self(context.chain(options.state.into_iter().map(|variable| variable.name)).collect_vec())
    }

    /// `statements`, as if they had been written beside the variables, or if there are none, at the `path` to them.
    pub fn adopt(&self, statements: TokenStream, path: Span) -> TokenStream {
        let home = self.0.first().map_or(path, Ident::span);
        let adopt: Rewriter = &|mut token, _, adopted| {
            let hygiene = match &token {
                // Its hygiene tells which crate it is.
                TokenTree::Ident(name) if name == "$crate" => token.span(),
                TokenTree::Ident(name) => self.0.iter().find(|&variable| variable == name).map_or(home, Ident::span),
                _ => home,
            };
            token.set_span(token.span().resolved_at(hygiene));
            adopted.push(token);
        };
        rewritten(statements, adopt)
    }
}
