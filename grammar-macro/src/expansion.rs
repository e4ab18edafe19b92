//! Puts together all the code for one grammar.

use crate::unit::Unit;
use crate::{actions, descent, diagnostics, evaluate, foreign, hygiene, items, lexer, partial, state};
use proc_macro2::TokenStream;

/// Everything but the public types goes in an unnamed constant. Unlike a module, that sees the
/// names around it even inside a function, and lets several grammars share a scope.
pub fn expand(runtime: &TokenStream, body: TokenStream) -> TokenStream {
    let renamer = hygiene::Renamer::new(body.clone());
    let compilation = grammar_core::compile(body);
    let unit = Unit::new(&compilation);
    let types = items::types(&unit, runtime);
    let functions = items::functions(&unit);
    let partial = partial::functions(&unit);
    let diagnostics = diagnostics::emit(&compilation.diagnostics);
    let actions = actions::functions(&unit);
    let evaluate = evaluate::function(&unit);
    let foreign = foreign::functions(&unit);
    let state = state::functions(&unit);
    let tables = unit.built.map(|built| items::tables(&unit, built));
    let lexer = unit.plan.lexer.as_ref().map(lexer::functions);
    let descent = descent::functions(&unit);
    let private = renamer.rename(code!(#functions #partial #actions #evaluate #foreign #state #tables #lexer #descent));
    code! {
        #types
        const _: () = {
            use #runtime as __rt;
            #diagnostics #private
        };
    }
}
