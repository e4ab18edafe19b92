//! The module of typed views, under `#![views(…)]`.
//!
//! A large grammar has a thousand views, so each is kept small: it wraps a `Part`, and each method is one call into the
//! runtime with the number of its field. Nothing here names the tables, so the views are there after an error too.

use crate::names::{number, ours_at};
use grammar_core::model::views::{Body, Count, Instance, Method, Variant, View, ViewType, Views};
use grammar_core::support::collections::CollectVec;
use proc_macro2::{Ident, Span, TokenStream};

/// The contents of the module, apart from the enum of `kinds`. `source` is `str` or `[u8]`.
pub fn items(views: &Views, runtime: &TokenStream, kinds: &Ident, source: &TokenStream) -> TokenStream {
    let module = |is_partial| {
        let printer = Printer { views: &views.types, tree: code!(self::#kinds, #source), is_partial };
        let items = views.types.iter().map(|view| printer.view(view));
        code!(use #runtime as __rt; #(#items)*)
    };
    let complete = module(false);
    let partial = module(true);
    code! {
        #complete
        /// The same views for trees with errors. A single child is `None` where recovery assumed it or gave it up.
        pub mod partial {
            use super::#kinds;
            #partial
        }
    }
}

struct Printer<'a> {
    views: &'a [View],
    /// The last two arguments of `Node`.
    tree: TokenStream,
    is_partial: bool,
}

/// A name that may be a keyword, at its place in the grammar.
fn name(text: &str, place: Span) -> Ident {
    Ident::new_raw(text, ours_at(place))
}

/// The grammar's doc comments, or else a line that quotes `source`.
fn docs(written: &TokenStream, source: &str) -> TokenStream {
    if !written.is_empty() {
        return written.clone();
    }
    // The fence is longer than any run of backticks in the grammar's text.
    let fence = "`".repeat(1 + source.split(|character| character != '`').map(str::len).max().unwrap_or(0));
    let line = format!("{fence} {} {fence}", source.replace(['\n', '\r'], " "));
    code!(#[doc = #line])
}

impl Printer<'_> {
    fn ty(&self, ty: &ViewType, parameters: &[Ident]) -> TokenStream {
        let tree = &self.tree;
        let parts = ty.parts().iter().map(|part| self.ty(part, parameters));
        match *ty {
            ViewType::Node => code!(__rt::Node<'tree, 'input, #tree>),
            ViewType::Optional(_) => code!(__rt::Option<#(#parts)*>),
            ViewType::Many(_) => code!(__rt::Children<'tree, 'input, #(#parts,)* #tree>),
            ViewType::Parameter(index) => {
                let parameter = &parameters[index];
                code!(#parameter)
            }
            ViewType::View(index, _) => {
                let view = name(&self.views[index].name, Span::mixed_site());
                code!(self::#view<'tree, 'input #(, #parts)*>)
            }
        }
    }

    fn view(&self, view: &View) -> Option<TokenStream> {
        let tree = &self.tree;
        let own_name = name(&view.name, view.span);
        let parameters = view.parameters.iter().map(|parameter| name(parameter, Span::mixed_site())).collect_vec();
        let ty = code!(#own_name<'tree, 'input #(, #parameters)*>);
        let part = code!(__rt::Part<'tree, 'input, #tree>);
        let Pieces { definition, methods, from_part, into_part } = match view.body.as_ref()? {
            Body::Struct(methods) => self.structure(&ty, &part, methods, &parameters),
            Body::Enum(variants) => self.enumeration(&ty, view, variants, &parameters),
        };
        let docs = docs(&view.docs, &view.source);
        let bound = code!(__rt::View<'tree, 'input, #tree>);
        let generics = code!(<'tree, 'input #(, #parameters: #bound)*>);
        // Deriving `Clone` would add a third `impl`, and a check of each field.
        let copy_generics = code!(<'tree, 'input #(, #parameters: ::core::marker::Copy)*>);
        let node_docs = match view.instances.is_empty() {
            true => "Its first node. It has no node of its own.",
            false => "Its node in the tree.",
        };
        // Without parameters, `of` saves an `impl` of its own.
        let mut of = view.instances.iter().map(|instance| self.of(view, instance));
        let own_of = if parameters.is_empty() { of.next() } else { None };
        let instances = view.instances.iter().zip(of).map(|(instance, of)| {
            let arguments = instance.arguments.iter().map(|argument| self.ty(argument, &[]));
            code!(impl<'tree, 'input> #own_name<'tree, 'input #(, #arguments)*> { #of })
        });
        Some(code! {
            #docs
            #[derive(::core::fmt::Debug)]
            #definition
            impl #copy_generics ::core::marker::Copy for #ty {}
            #[automatically_derived]
            impl #copy_generics ::core::clone::Clone for #ty {
                #[inline]
                fn clone(&self) -> Self { *self }
            }
            impl #generics #ty {
                #own_of
                #[doc = #node_docs]
                #[inline]
                #[must_use]
                pub fn node(self) -> __rt::Node<'tree, 'input, #tree> { __rt::View::into_part(self).node() }
                #methods
            }
            #(#instances)*
            impl #generics #bound for #ty {
                #[inline]
                fn from_part(part: #part) -> __rt::Option<Self> { #from_part }
                #[inline]
                fn into_part(self) -> #part { #into_part }
            }
        })
    }

    fn of(&self, view: &View, instance: &Instance) -> TokenStream {
        let Self { tree, is_partial, .. } = self;
        let rules = instance.rules.iter().copied().map(number);
        let variant = view.variant.map(number).map_or_else(|| code!(__rt::None), |variant| code!(__rt::Some(#variant)));
        let docs = match is_partial {
            true => "The view of `node`, or `None` for another kind.",
            false => {
                "The view of `node`. It is `None` for another kind, or if anything below it was assumed or skipped."
            }
        };
        code! {
            #[doc = #docs]
            #[inline]
            #[must_use]
            pub fn of(node: __rt::Node<'tree, 'input, #tree>) -> __rt::Option<Self> {
                __rt::Part::of(node, &[#(#rules),*], #variant, #is_partial)
            }
        }
    }

    fn structure(&self, ty: &TokenStream, part: &TokenStream, methods: &[Method], parameters: &[Ident]) -> Pieces {
        let is_generic = !parameters.is_empty();
        let marker_type = is_generic.then(|| code!(::core::marker::PhantomData<(#(#parameters,)*)>));
        let marker = is_generic.then(|| code!(::core::marker::PhantomData));
        Pieces {
            definition: code!(pub struct #ty(#part, #marker_type);),
            methods: methods.iter().map(|method| self.method(method, parameters)).collect(),
            from_part: code!(__rt::Some(Self(part, #marker))),
            into_part: code!(self.0),
        }
    }

    fn method(&self, method: &Method, parameters: &[Ident]) -> TokenStream {
        let item = self.ty(&method.item, parameters);
        let tree = &self.tree;
        let (result, getter) = match method.count {
            Count::One if self.is_partial => (code!(__rt::Option<#item>), code!(required)),
            Count::One => (item, code!(one)),
            Count::Optional => (code!(__rt::Option<#item>), code!(optional)),
            Count::Many => (code!(__rt::Children<'tree, 'input, #item, #tree>), code!(many)),
        };
        let docs = docs(&method.docs, &method.source);
        let own_name = name(&method.name, method.span);
        let field = number(method.field);
        code!(#docs #[inline] #[must_use] pub fn #own_name(self) -> #result { self.0.#getter(#field) })
    }

    fn enumeration(&self, ty: &TokenStream, view: &View, variants: &[Variant], parameters: &[Ident]) -> Pieces {
        let has_node = !view.instances.is_empty();
        let mut definitions = TokenStream::new();
        let mut from_part = TokenStream::new();
        let mut into_part = TokenStream::new();
        for variant in variants {
            let docs = docs(&variant.docs, &variant.source);
            let own_name = name(&variant.name, view.span);
            let payload = self.ty(&variant.payload, parameters);
            let number = number(variant.number);
            let value = if variant.is_named { code!(__rt::View::from_part(part)) } else { code!(part.only_symbol()) };
            // The only symbol of an alternative has a node of its own, below that of the rule.
            let outer = (has_node && !variant.is_named).then(|| code!(.outer()));
            definitions.extend(code!(#docs #own_name(#payload),));
            from_part.extend(code!(#number => Self::#own_name(#value?),));
            into_part.extend(code!(Self::#own_name(held) => __rt::View::into_part(held) #outer,));
        }
        let is_used = |index| variants.iter().any(|variant| variant.payload.uses(index));
        if variants.is_empty() || !(0..parameters.len()).all(is_used) {
            let unused = code!(::core::marker::PhantomData<(&'tree (), &'input () #(, #parameters)*)>);
            definitions.extend(code!(#[doc(hidden)] __Unused(::core::convert::Infallible, #unused)));
        }
        Pieces {
            definition: code!(pub enum #ty { #definitions }),
            methods: TokenStream::new(),
            from_part: code! {
                let (taken, part) = part.alternative()?;
                __rt::Some(match taken { #from_part _ => return __rt::None })
            },
            into_part: code!(match self { #into_part }),
        }
    }
}

/// What differs between a struct and an enum.
struct Pieces {
    definition: TokenStream,
    methods: TokenStream,
    from_part: TokenStream,
    into_part: TokenStream,
}
