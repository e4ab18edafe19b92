//! The `descent` back end: a function for each routine of the rewritten grammar.
//!
//! A function takes the position of its first token and returns that of the next, with its value, so the
//! position stays in a register. On any failure it returns `None`, and the runtime finds out why.

mod body;
mod calls;
mod decision;
mod function;
mod slots;
mod tokens;

use crate::names::item;
use crate::unit::{Built, Unit};
use function::Printer;
use grammar_core::plan::descent::{Descent, top_down_of};
use grammar_core::plan::lexer::LexerPlan;
use proc_macro2::TokenStream;

/// The body of an entry's `parse`.
pub fn entry(unit: &Unit, entry: usize) -> TokenStream {
    let function = item("rule", entry);
    let generics = &unit.generic_arguments;
    let arguments = unit.parsing_arguments();
    let max_depth = unit.grammar.options.max_depth;
    code! {
        let mut parser = __rt::Descent::new(request);
        let bytes = parser.lexer.bytes;
        let start = __rt::Lexer::start(&parser.lexer);
        let at = __grammar_advance(&mut parser, bytes, start);
        match #function::<#generics>(&mut parser, input, at, #max_depth, #arguments) {
            __rt::Some(parsed) => __rt::Ok(parsed.split().1),
            __rt::None => __rt::Err(parser.into_error(request)),
        }
    }
}

/// All the functions, if the back end is `descent`.
pub fn functions(unit: &Unit, built: Built, lexer: &LexerPlan) -> Option<TokenStream> {
    let first_bytes = lexer.first_bytes();
    let plan = Descent::new(built.parser, &unit.plan.guarded, first_bytes)?;
    let printer = Printer { unit, top_down: top_down_of(built.parser)?, tokens: &plan.tokens, packed: built.packed };
    let mut functions = tokens::functions(&plan.tokens, lexer);
    functions.extend(plan.functions.iter().map(|function| printer.function(function)));
    functions.extend(unit.plan.guarded.iter().map(|&rule| printer.by_table(rule)));
    Some(functions)
}
