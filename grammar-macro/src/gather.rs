//! Gathers what only rustc knows, before a grammar or a fragment is compiled: which `#[cfg]` predicates hold, and the
//! text behind each `use`.
//!
//! A macro cannot ask a question. It can only expand to code that calls it again, with the answer:
//!
//! | Step | Expands to | Comes back in |
//! | --- | --- | --- |
//! | [`Call::start`] | An attribute on an item with one `cfg_attr` for each predicate | [`configured`] |
//! | [`Call::fetch`] | A call of the first fragment's macro, which adds its text and calls the next | [`fetched`] |
//!
//! A step with nothing to ask is skipped. A fragment takes both steps where it is defined, so its predicates and paths
//! mean what they do there, and its macro holds the text of all the fragments that it uses.

use crate::expansion::expand;
use crate::fragment;
use grammar_core::support::collections::{CollectVec, Set};
use grammar_core::syntax::cfg;
use grammar_core::syntax::fragments::{self, Fragment, Import};
use proc_macro2::{Ident, Punct, Spacing, TokenStream, TokenTree};

/// Which macro the user has called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Grammar,
    Fragment,
}

/// A call of `grammar!` or `fragment!`.
pub struct Call {
    pub kind: Kind,
    /// The path of the hidden module with the runtime and these macros.
    pub runtime: TokenStream,
    pub body: TokenStream,
}

impl Call {
    pub fn start(self) -> TokenStream {
        let predicates = cfg::predicates(&self.body);
        if predicates.is_empty() {
            return self.fetch();
        }
        let runtime = &self.runtime;
        let call = self.encode();
        let numbers = (0..predicates.len()).map(|number| number.to_string());
        code! {
            #[#runtime::configured(#call)]
            #(#[cfg_attr(#predicates, doc = #numbers)])*
            const _: () = ();
        }
    }

    fn fetch(self) -> TokenStream {
        let imports = match self.kind {
            Kind::Grammar => fragments::imports(&self.body),
            Kind::Fragment => {
                Fragment::read(self.body.clone()).map_or(Vec::new(), |it| fragments::imports(&it.statements))
            }
        };
        let paths = imports.iter().map(path).collect_vec();
        let Some((first, others)) = paths.split_first() else { return self.finish(Vec::new()) };
        let runtime = &self.runtime;
        let call = self.encode();
        let dollar = Punct::new('$', Spacing::Alone);
        code!(#first! { #dollar #([#others])* [#runtime::fetched] #call })
    }

    fn finish(self, found: Vec<fragments::Found>) -> TokenStream {
        match self.kind {
            Kind::Grammar if found.is_empty() => expand(&self.runtime, self.body),
            Kind::Grammar => expand(&self.runtime, fragments::link(&self.body, found)),
            Kind::Fragment => fragment::define(&self.runtime, self.body, found),
        }
    }

    /// The body stays in braces, since `macro_rules!` would otherwise drop the invisible groups in it.
    fn encode(&self) -> TokenStream {
        let Self { runtime, body, .. } = self;
        let is_fragment = self.kind == Kind::Fragment;
        code!(#is_fragment [#runtime] { #body })
    }

    fn decode(tokens: &mut impl Iterator<Item = TokenTree>) -> Option<Self> {
        let kind = if tokens.next()?.to_string() == "true" { Kind::Fragment } else { Kind::Grammar };
        Some(Self { kind, runtime: contents(tokens.next()?)?, body: contents(tokens.next()?)? })
    }
}

/// Goes on with `call`, now that `item` has kept only the numbers of the predicates that hold.
pub fn configured(call: TokenStream, item: TokenStream) -> Option<TokenStream> {
    let mut call = Call::decode(&mut call.into_iter())?;
    let attributes = item.into_iter().filter_map(contents);
    let holding: Set<_> = attributes.filter_map(|attribute| Some(attribute.into_iter().last()?.to_string())).collect();
    let mut numbers = 0_usize..;
    call.body =
        cfg::settle(&call.body, &mut |_| numbers.next().is_some_and(|it| holding.contains(&format!("\"{it}\""))));
    Some(call.fetch())
}

/// Goes on with the call in `input`, to which each fragment has added its parts.
pub fn fetched(input: TokenStream) -> Option<TokenStream> {
    // The first token is the `$` that the fragments' macros pass along.
    let mut tokens = input.into_iter().skip(1);
    let call = Call::decode(&mut tokens)?;
    let found = tokens.map(|parts| fragment::decode(contents(parts)?).map(Ok)).collect::<Option<_>>()?;
    Some(call.finish(found))
}

/// What is in a group.
pub fn contents(token: TokenTree) -> Option<TokenStream> {
    if let TokenTree::Group(group) = token { Some(group.stream()) } else { None }
}

/// Each `::` has the span of the name after it, so that rustc's errors cover the path.
fn path(import: &Import) -> TokenStream {
    let segment = |(index, name): (usize, &Ident)| match index > 0 || import.is_global {
        true => quote::quote_spanned!(name.span()=> ::#name),
        false => code!(#name),
    };
    import.segments.iter().enumerate().map(segment).collect()
}
