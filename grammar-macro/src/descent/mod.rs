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

use crate::unit::Unit;
use function::Printer;
use proc_macro2::TokenStream;

/// The body of an entry's `parse`, if the back end is `descent`.
pub fn entry(unit: &Unit, entry: usize) -> Option<TokenStream> {
    let call = Printer::new(unit)?.start(entry);
    let first = tokens::after(&code!(start), unit.plan.lexer.as_ref()?.keeps_cursor);
    let max_depth = unit.grammar.options.max_depth;
    Some(code! {
        let mut descent = __rt::Descent::new(request);
        let parser = &mut descent;
        let source = input;
        let bytes = parser.lexer.bytes;
        let start = __rt::Lexer::start(&parser.lexer);
        let at = #first;
        let depth_left = #max_depth;
        match #call {
            __rt::Some(parsed) => __rt::Ok(parsed.split().1),
            __rt::None => __rt::Err(descent.into_error(request)),
        }
    })
}

/// All the functions, if the back end is `descent`.
pub fn functions(unit: &Unit) -> Option<TokenStream> {
    let printer = Printer::new(unit)?;
    let plan = printer.plan;
    let mut functions = tokens::functions(&plan.tokens, unit.plan.lexer.as_ref()?);
    functions.extend(plan.functions.iter().map(|function| printer.function(function)));
    functions.extend(plan.guards.iter().map(|guard| printer.by_table(guard)));
    Some(functions)
}
