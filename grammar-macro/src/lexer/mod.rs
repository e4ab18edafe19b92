//! Prints the lexer that `grammar_core::plan::lexer` has planned.
//!
//! Every back end gets `__grammar_lex`, which finds the next token. Each mode has a function that skips spaces and
//! comments, and one that finds a match. In a lexer without state, that match is the token. In any other, the runtime
//! makes the token of it, by the rules that the tables follow too.

mod automaton;
mod matching;
mod runs;
mod skipping;

pub use automaton::longest_match;
pub use runs::is_member;
pub use skipping::common_cases;

use crate::names::{always_inline, item, number};
use grammar_core::plan::lexer::{Driver, LexerPlan};
use matching::Matching;
use proc_macro2::TokenStream;

/// `__grammar_lex`, its twin to be inlined in a table's driver, and the functions of each mode.
pub fn functions(plan: &LexerPlan) -> TokenStream {
    let inline = always_inline();
    let is_in_lines = plan.driver == Driver::RuntimeInLines;
    let mut functions = TokenStream::new();
    let mut arms = TokenStream::new();
    for (index, mode) in plan.modes.iter().enumerate() {
        functions.extend(skipping::functions(plan, index, mode));
        if plan.driver != Driver::Code {
            let name = item("mode", index);
            let body = Matching { plan, index, mode }.body();
            // Only `main` is worth a copy, and where line ends give tokens, it has two callers.
            let attribute = if index == 0 && !is_in_lines { inline.clone() } else { code!(#[inline(never)]) };
            let number = number(index);
            functions.extend(code! {
                #attribute
                fn #name(matcher: &mut __rt::Matcher<'_>, mut at: __rt::usize) -> __rt::Found {
                    let bytes = matcher.input.bytes;
                    #body
                }
            });
            arms.extend((index > 0).then(|| code!(#number => #name(matcher, at),)));
        }
    }
    if matches!(plan.driver, Driver::Runtime | Driver::RuntimeInLines) {
        functions.extend(code! {
            #[inline(never)]
            fn __grammar_other_mode(matcher: &mut __rt::Matcher<'_>, mode: __rt::u16, at: __rt::usize) -> __rt::Found {
                match mode { #arms _ => __rt::Found::unknown(at) }
            }
        });
    }
    let find = code! {
        #inline |matcher, mode, at| if mode == 0 { __grammar_mode_0(matcher, at) } else { __grammar_other_mode(matcher, mode, at) }
    };
    let body = match plan.driver {
        Driver::Tables => code!(lexer.next_after(at)),
        Driver::Code => {
            let body = Matching { plan, index: 0, mode: &plan.modes[0] }.body();
            code!(let bytes = lexer.bytes; let matcher = __rt::Lexer::matcher(lexer); #body)
        }
        Driver::Runtime => code!(lexer.next_by(__GRAMMAR_TABLES, at, #find)),
        Driver::RuntimeInLines => {
            functions.extend(code! {
                #[inline(never)]
                fn __grammar_lex_across(lexer: &mut __rt::Lexer<'_>, first: __rt::Option<&__rt::Found>) -> __rt::Detoured {
                    lexer.next_across_lines_by(__GRAMMAR_TABLES, first, #find)
                }
            });
            code!(lexer.next_in_lines_by(__GRAMMAR_TABLES, #find, __grammar_lex_across))
        }
    };
    let signature = code!((lexer: &mut __rt::Lexer<'_>, mut at: __rt::usize) -> __rt::Token);
    let inline_if_small = is_in_lines.then_some(&inline);
    code! {
        #functions
        #inline
        fn __grammar_lex_inline #signature { #body }
        #inline_if_small
        fn __grammar_lex #signature { __grammar_lex_inline(lexer, at) }
    }
}
