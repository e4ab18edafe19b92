//! What all parts of one expansion share: the grammar, and its types and context as Rust.

use crate::context::{self, Signature};
use crate::elision::{self, FromInput};
use crate::types;
use grammar_core::Compilation;
use grammar_core::lexer::Lexer;
use grammar_core::model::Grammar;
use grammar_core::pack::Packed;
use grammar_core::plan::CodePlan;
use grammar_core::select::Parser;
use grammar_core::support::ids::{IdVec, TypeId};
use grammar_core::syntax::Input;
use grammar_core::syntax::snippet::mentions;
use proc_macro2::TokenStream;

/// The parts that exist only if the grammar has no errors.
#[derive(Clone, Copy)]
pub struct Built<'a> {
    pub parser: &'a Parser,
    pub lexer: &'a Lexer,
    pub packed: &'a Packed,
}

pub struct Unit<'a> {
    pub compilation: &'a Compilation,
    /// With its sugar expanded, unless it has errors.
    pub grammar: &'a Grammar,
    pub built: Option<Built<'a>>,
    pub plan: CodePlan,
    /// Each type, with `_` for what is inferred.
    pub types: IdVec<TypeId, TokenStream>,
    /// `str` or `[u8]`.
    pub source: TokenStream,
    /// The type of an outside lexer's tokens.
    pub foreign: Option<TokenStream>,
    /// The type of an action's error.
    pub error: TokenStream,
    /// `'input` and the context's generics, for inner functions, each followed by a comma.
    pub generics: TokenStream,
    /// The context's type and const arguments, each followed by a comma. They go in a turbofish.
    pub generic_arguments: TokenStream,
    /// The context's parameters for inner functions, each followed by a comma.
    pub parameters: TokenStream,
    /// The same three lists for the public functions.
    pub public: Signature,
    /// The arguments for `parameters`.
    pub arguments: TokenStream,
    /// The context's `where` clause, for every function that has its generics.
    pub where_clause: &'a TokenStream,
}

impl<'a> Unit<'a> {
    pub fn new(compilation: &'a Compilation) -> Self {
        let built = match compilation {
            Compilation { parser: Some(parser), lexer: Some(lexer), packed: Some(packed), .. } => {
                Some(Built { parser, lexer, packed })
            }
            _ => None,
        };
        let grammar = built.map_or(&compilation.grammar, |built| &built.parser.analysis.grammar);
        let options = &grammar.options;
        let context = &grammar.options.context;
        let source = if matches!(options.input, Input::Bytes) { code!([__rt::u8]) } else { code!(__rt::str) };
        let Signature { generics, generic_arguments, parameters } = Signature::inner(context);
        Self {
            compilation,
            grammar,
            built,
            plan: CodePlan::new(grammar, built.map(|built| (built.parser, built.lexer))),
            types: types::render(grammar, &source),
            source,
            foreign: match &options.input {
                Input::Tokens(ty) => Some(elision::named(ty.clone(), &mut FromInput)),
                _ => None,
            },
            error: options.error.clone().unwrap_or_else(|| code!(__rt::DefaultError)),
            generics,
            generic_arguments,
            parameters,
            public: Signature::public(context),
            arguments: context::arguments(context),
            where_clause: &context.where_clause,
        }
    }

    pub fn is_nameable(&self, ty: TypeId) -> bool {
        self.grammar.types[ty].nameable
    }

    /// Whether the type of an action's error depends on the context's generics.
    pub fn has_generic_error(&self) -> bool {
        let mut names =
            self.grammar.options.context.generics.iter().filter_map(|generic| generic.name.clone().into_iter().last());
        names.any(|name| mentions(self.error.clone(), &name.to_string()))
    }

    /// The parameters of a function that parses: any payloads, and the context.
    pub fn parsing_parameters(&self) -> TokenStream {
        let payloads = self.foreign.as_ref().map(|ty| code!(payloads: &mut [__rt::Option<#ty>],));
        let context = &self.parameters;
        code!(#payloads #context)
    }

    /// Statements that keep `unused_variables` off the context, in a function that may not need it.
    pub fn use_context(&self) -> TokenStream {
        let names = self.grammar.options.context.parameters.iter().map(|(name, _)| name);
        code!(#(let _ = &#names;)*)
    }

    /// The arguments for [`Self::parsing_parameters`].
    pub fn parsing_arguments(&self) -> TokenStream {
        let payloads = self.foreign.as_ref().map(|_| code!(payloads,));
        let context = &self.arguments;
        code!(#payloads #context)
    }
}
