//! The procedural macro behind `grammar::grammar!`. It only emits code: `grammar-core` does the analysis.
//!
//! Depend on the `grammar` crate, not on this one.

/// `quote!`, with local names that the user's code cannot see.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod actions;
mod context;
mod descent;
mod diagnostics;
mod elision;
mod evaluate;
mod foreign;
mod hygiene;
mod inferred;
mod items;
mod lexer;
mod manual;
mod names;
mod state;
mod types;
mod unit;
mod witness;

use grammar_core::plan::lexer::LexerPlan;
use proc_macro2::{TokenStream, TokenTree};
use unit::Unit;

/// Takes the path of the runtime in brackets, and then a grammar.
#[doc(hidden)]
#[proc_macro]
pub fn parser(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let mut tokens = TokenStream::from(input).into_iter();
    match tokens.next() {
        Some(TokenTree::Group(runtime)) => expand(&runtime.stream(), tokens.collect()),
        _ => code!(::core::compile_error!("call `grammar::grammar!` instead");),
    }
    .into()
}

/// Takes the name of a page of the manual, and gives its text for rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(name: proc_macro::TokenStream) -> proc_macro::TokenStream {
    match manual::page(&name.to_string()) {
        Ok(text) => code!(#text),
        Err(message) => code!(::core::compile_error!(#message)),
    }
    .into()
}

/// Everything but the public types goes in an unnamed constant. Unlike a module, that sees the
/// names around it even inside a function, and lets several grammars share a scope.
fn expand(runtime: &TokenStream, body: TokenStream) -> TokenStream {
    let renamer = hygiene::Renamer::new(body.clone());
    let compilation = grammar_core::compile(body);
    let unit = Unit::new(&compilation);
    let types = items::types(&unit);
    let functions = items::functions(&unit);
    let diagnostics = diagnostics::emit(&compilation.diagnostics);
    let actions = actions::functions(&unit);
    let evaluate = evaluate::function(&unit);
    let foreign = foreign::functions(&unit);
    let state = state::functions(&unit);
    let machinery = unit.built.map(|built| {
        let lexer = LexerPlan::new(unit.grammar, built.lexer);
        let tables = items::tables(&unit, built);
        let lex = lexer::functions(&lexer);
        let routines = descent::functions(&unit, built, &lexer);
        code!(#tables #lex #routines)
    });
    let private = renamer.rename(code!(#functions #actions #evaluate #foreign #state #machinery));
    code! {
        #types
        const _: () = {
            use #runtime as __rt;
            #diagnostics #private
        };
    }
}
