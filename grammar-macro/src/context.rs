//! `#![context(…)]` as the generics and parameters of generated functions.

use crate::elision::{self, Namer};
use crate::names::local;
use grammar_core::support::collections::CollectVec;
use grammar_core::syntax::{Context, GenericKind};
use proc_macro2::{Punct, Spacing, TokenStream, TokenTree};

/// Lists in which each item is followed by a comma.
pub struct Signature {
    /// `'input` and the other generics, as declared.
    pub generics: TokenStream,
    /// The type and const arguments, for a turbofish.
    pub generic_arguments: TokenStream,
    pub parameters: TokenStream,
}

/// The generics that stand for what the parameters' types leave unnamed.
#[derive(Default)]
struct Implicit {
    lifetimes: Vec<TokenStream>,
    types: Vec<TokenStream>,
}

impl Namer for Implicit {
    fn lifetime(&mut self) -> TokenStream {
        let tick = Punct::new('\'', Spacing::Joint);
        let name = local("grammar", self.lifetimes.len());
        self.lifetimes.push(code!(#tick #name));
        code!(#tick #name)
    }

    fn opaque(&mut self, bounds: TokenStream) -> TokenStream {
        let name = local("GrammarImpl", self.types.len());
        self.types.push(code!(#name: #bounds));
        code!(#name)
    }
}

impl Implicit {
    /// `&'a mut T` loses its lifetime: an action that borrowed it for all of `'a` would be the last to run.
    fn parameter_type(&mut self, ty: &TokenStream) -> TokenStream {
        match &ty.clone().into_iter().collect_vec()[..] {
            [TokenTree::Punct(and), TokenTree::Ident(word), target @ ..]
            | [TokenTree::Punct(and), TokenTree::Punct(_), _, TokenTree::Ident(word), target @ ..]
                if and.as_char() == '&' && word == "mut" =>
            {
                let target = elision::named(code!(#(#target)*), self);
                code!(#and #word #target)
            }
            _ => elision::named(ty.clone(), self),
        }
    }
}

impl Signature {
    /// As the user wrote it, for the public functions.
    pub fn public(context: &Context) -> Self {
        let declared = context.generics.iter().map(|generic| &generic.declaration);
        let input = context.generics.iter().all(|generic| generic.name.to_string() != "'input").then(|| code!('input,));
        let arguments = context.generics.iter().filter(|generic| generic.kind != GenericKind::Lifetime);
        Self {
            generics: code!(#input #(#declared,)*),
            generic_arguments: arguments.map(|generic| &generic.name).map(|name| code!(#name,)).collect(),
            parameters: context.parameters.iter().map(|(name, ty)| code!(#name: #ty,)).collect(),
        }
    }

    /// For the inner functions. Some actions are closures, which can neither take an `impl Trait` nor return
    /// what they borrow for an elided lifetime, so those have names here.
    ///
    /// Several parameters travel as one tuple, so that no function has more than Clippy likes.
    pub fn inner(context: &Context) -> Self {
        let Self { generics, generic_arguments, .. } = Self::public(context);
        let mut implicit = Implicit::default();
        let names = context.parameters.iter().map(|(name, _)| name);
        let types = context.parameters.iter().map(|(_, ty)| implicit.parameter_type(ty));
        let parameters = match context.parameters.len() {
            0 | 1 => code!(#(#names: #types,)*),
            _ => code!((#(#names),*): (#(#types),*),),
        };
        let Implicit { lifetimes, types } = implicit;
        let inferred = types.iter().map(|_| code!(_));
        Self {
            generics: code!(#(#lifetimes,)* #generics #(#types,)*),
            generic_arguments: code!(#generic_arguments #(#inferred,)*),
            parameters,
        }
    }
}

/// The arguments for the parameters of [`Signature::inner`], each followed by a comma.
pub fn arguments(context: &Context) -> TokenStream {
    let names = context.parameters.iter().map(|(name, _)| name);
    if context.parameters.len() > 1 { code!((#(#names),*),) } else { code!(#(#names,)*) }
}
