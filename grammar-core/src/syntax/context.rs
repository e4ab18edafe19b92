//! The generics and parameters of `#![context(…)]`.

use super::attributes::Attribute;
use super::cursor::{Cursor, Parsed};
use super::options::{Context, Generic, GenericKind};
use crate::support::collections::Order;
use proc_macro2::{Ident, Punct, Spacing, TokenStream, TokenTree};
use syn::Token;
use syn::parse::{Parse, ParseStream};

/// A `T`, and the tokens that it was read from. `syn`'s own printing would add to every user's build.
fn with_tokens<T: Parse>(input: ParseStream) -> syn::Result<(T, TokenStream)> {
    let mut place = input.cursor();
    let value = input.parse()?;
    let mut tokens = TokenStream::new();
    while let Some((token, next)) = place.token_tree().filter(|_| place < input.cursor()) {
        tokens.extend([token]);
        place = next;
    }
    Ok((value, tokens))
}

/// `<'a, T: Bound>`, or nothing.
struct Generics(Vec<Generic>);

impl Parse for Generics {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut generics = Vec::new();
        if input.parse::<Option<Token![<]>>()?.is_none() {
            return Ok(Self(generics));
        }
        while !input.peek(Token![>]) {
            let (parameter, declaration) = with_tokens(input)?;
            let (kind, ident) = match parameter {
                syn::GenericParam::Lifetime(parameter) => (GenericKind::Lifetime, parameter.lifetime.ident),
                syn::GenericParam::Type(parameter) => (GenericKind::Type, parameter.ident),
                syn::GenericParam::Const(parameter) => (GenericKind::Const, parameter.ident),
            };
            let tick = (kind == GenericKind::Lifetime).then(|| TokenTree::from(Punct::new('\'', Spacing::Joint)));
            let name = tick.into_iter().chain([ident.into()]).collect();
            generics.push(Generic { declaration, name, kind });
            if input.parse::<Option<Token![,]>>()?.is_none() {
                break;
            }
        }
        input.parse::<Token![>]>()?;
        Ok(Self(generics))
    }
}

/// `name: Type, …`
struct Parameters(Vec<(Ident, TokenStream)>);

impl Parse for Parameters {
    fn parse(input: ParseStream) -> syn::Result<Self> {
        let mut parameters = Vec::new();
        while !input.is_empty() {
            let name = input.parse()?;
            input.parse::<Token![:]>()?;
            parameters.push((name, with_tokens::<syn::Type>(input)?.1));
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(Self(parameters))
    }
}

pub fn context(option: &Attribute, arguments: Cursor) -> Parsed<Context> {
    let malformed = |_| option.malformed("context<'a, T: Bound>(name: Type, …)");
    let Generics(mut generics) = Cursor::new(&option.before_arguments, option.span.last).rust().map_err(malformed)?;
    generics.order_by_key(|generic| generic.kind);
    Ok(Context {
        generics,
        parameters: arguments.rust::<Parameters>().map_err(malformed)?.0,
        where_clause: TokenStream::new(),
    })
}
