//! Prints the lexer that `grammar_core::plan::lexer` has planned.
//!
//! Every back end gets `__grammar_lex`, which finds the next token. Each mode has a function that skips spaces and
//! comments, and one that finds a match. In a lexer without state, that match is the token. In any other, the runtime
//! makes the token of it, by the rules that the tables follow too.
//!
//! A large lexer also has a *front*: a small function for names and signs, which is copied to the parser's loop, and calls
//! the large one for all else.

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
use proc_macro2::{Ident, TokenStream};

/// One of the two functions that find the next token, as a driver's argument.
///
/// A function passed as it is would be called through a shim, and that need not be inlined.
pub fn callback(function: &TokenStream) -> TokenStream {
    let inline = always_inline();
    code!(#inline |lexer: &mut __rt::Lexer<'_>, at: __rt::usize| #function(lexer, at))
}

/// `__grammar_lex`, its twin to be inlined in a table's driver, and the functions of each mode.
pub fn functions(plan: &LexerPlan) -> TokenStream {
    let inline = always_inline();
    let is_in_lines = plan.driver == Driver::RuntimeInLines;
    let has_front = plan.modes.first().is_some_and(|main| main.front.is_some());
    let mut functions = TokenStream::new();
    let mut arms = TokenStream::new();
    for (index, mode) in plan.modes.iter().enumerate() {
        functions.extend(skipping::functions(plan, index, mode));
        if plan.driver != Driver::Code {
            functions.extend(mode_functions(&Matching { plan, index, mode }));
            let name = item("mode", index);
            let number = number(index);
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
    let other = code!(__rt::Found::copy(&__grammar_other_mode(matcher, mode, at)));
    let find_by = |main: Ident| code!(#inline |matcher, mode, at| if mode == 0 { #main(matcher, at) } else { #other });
    let find = find_by(item(if has_front { "front" } else { "mode" }, 0usize));
    let signature = code!((lexer: &mut __rt::Lexer<'_>, mut at: __rt::usize) -> __rt::Token);
    let body = match plan.driver {
        Driver::Tables => code!(lexer.next_after(at)),
        Driver::Code => {
            let matching = Matching { plan, index: 0, mode: &plan.modes[0] };
            let prelude = code!(let bytes = lexer.bytes; let matcher = __rt::Lexer::matcher(lexer););
            let mut body = matching.body();
            if let Some(front) = &matching.mode.front {
                functions.extend(code!(#[inline(never)] fn __grammar_lex_any #signature { #prelude #body }));
                body = matching.front(front);
                body.extend(code!(let token = __grammar_lex_any(lexer, start); __rt::Token::new(token.kind, token.start, token.end)));
            }
            code!(#prelude #body)
        }
        Driver::Runtime => code!(lexer.next_by(__GRAMMAR_TABLES, at, #find)),
        Driver::RuntimeInLines => {
            let find_any = find_by(item("mode", 0usize));
            functions.extend(code! {
                #[inline(never)]
                fn __grammar_lex_across(lexer: &mut __rt::Lexer<'_>, first: __rt::Option<&__rt::Found>) -> __rt::Detoured {
                    lexer.next_across_lines_by(__GRAMMAR_TABLES, first, #find_any)
                }
            });
            code!(lexer.next_in_lines_by(__GRAMMAR_TABLES, #find, __grammar_lex_across))
        }
    };
    let inline_if_small = (is_in_lines || has_front).then_some(&inline);
    code! {
        #functions
        #inline
        fn __grammar_lex_inline #signature { #body }
        #inline_if_small
        fn __grammar_lex #signature { __grammar_lex_inline(lexer, at) }
    }
}

/// The function that finds a match in one mode of a lexer with state, and its front.
fn mode_functions(matching: &Matching) -> TokenStream {
    let Matching { plan, index, mode } = *matching;
    let inline = always_inline();
    let name = item("mode", index);
    let signature = code!((matcher: &mut __rt::Matcher<'_>, mut at: __rt::usize) -> __rt::Found);
    let body = matching.body();
    // Only `main` is worth a copy, and where line ends give tokens, it has two callers.
    let is_copied = index == 0 && plan.driver != Driver::RuntimeInLines && mode.front.is_none();
    let attribute = if is_copied { inline.clone() } else { code!(#[inline(never)]) };
    let front = mode.front.as_ref().map(|front| {
        let front_name = item("front", index);
        let body = matching.front(front);
        code!(#inline fn #front_name #signature { let bytes = matcher.input.bytes; #body __rt::Found::copy(&#name(matcher, start)) })
    });
    code!(#attribute fn #name #signature { let bytes = matcher.input.bytes; #body } #front)
}
