//! Prints the lexer that `grammar_core::plan::lexer` has planned.
//!
//! Every back end gets `__grammar_lex`, which finds the next token. Each mode has a function that skips spaces and
//! comments, and one that finds a match. In a lexer without state, that match is the token. In any other, the runtime
//! makes the token of it, by the rules that the tables follow too.

mod automaton;
mod runs;

pub use automaton::longest_match;
pub use runs::membership;

use crate::names::{always_inline, item, number, pattern};
use automaton::COLD_KIND;
use grammar_core::plan::lexer::{Branch, Driver, LexerPlan, Mode};
use grammar_core::support::ids::{Id, TokenId};
use proc_macro2::TokenStream;

/// `__grammar_lex`, its twin to be inlined in a table's driver, and the functions of each mode.
pub fn functions(plan: &LexerPlan) -> TokenStream {
    let inline = always_inline();
    let mut functions = TokenStream::new();
    let mut arms = TokenStream::new();
    for (index, mode) in plan.modes.iter().enumerate() {
        functions.extend(skip_functions(plan, index, mode));
        if plan.driver != Driver::Code {
            let name = item("mode", index);
            let body = find(plan, index, mode);
            let index = number(index);
            functions.extend(code! {
                #inline
                fn #name(matcher: &mut __rt::Matcher<'_>, mut at: __rt::usize) -> __rt::Found { #body }
            });
            arms.extend(code!(#index => #name(matcher, at),));
        }
    }
    let find = code!(#inline |matcher, mode, at| match mode { #arms _ => __rt::Found::Unknown(at) });
    let body = match plan.driver {
        Driver::Tables => code!(lexer.next_after(at)),
        Driver::Code => lex_without_state(plan, &plan.modes[0]),
        Driver::Runtime => code!(lexer.next_by(__GRAMMAR_TABLES, at, #find)),
        Driver::RuntimeInLines => code!(lexer.next_in_lines_by(__GRAMMAR_TABLES, #find)),
    };
    let signature = code!((lexer: &mut __rt::Lexer<'_>, mut at: __rt::usize) -> __rt::Token);
    code! {
        #functions
        #inline
        fn __grammar_lex_inline #signature { #body }
        fn __grammar_lex #signature { __grammar_lex_inline(lexer, at) }
    }
}

/// The functions that pass over a mode's spaces and comments. They stop at a comment that does not match.
/// Only the commonest cases are copied to each token.
fn skip_functions(plan: &LexerPlan, index: usize, Mode { spaces, line_breaks, comments, .. }: &Mode) -> TokenStream {
    let name = item("skip", index);
    let skip_all = item("skip_all", index);
    let inline = always_inline();
    let mut arms = TokenStream::new();
    let mut highest = spaces.last().copied();
    if !spaces.is_empty() {
        let members = pattern(spaces.iter().copied());
        let run = runs::run(spaces);
        arms.extend(code!(#members => { at += 1; #run }));
    }
    if let Some(Branch { bytes, automaton }) = comments {
        let longest = longest_match(automaton, false);
        highest = highest.max(bytes.last().copied());
        let first = pattern(bytes.iter().copied());
        arms.extend(code!(#first => {
            let start = at;
            let (_, end): (__rt::u16, __rt::usize) = #longest;
            if end == start { return start; }
            at = end;
        }));
    }
    let highest = number(highest.unwrap_or(0));
    let is_space = |byte: u8| spaces.contains(&byte.into());
    let mut prologue = None;
    let mut common = None;
    if is_space(b' ') && plan.has_irregular_spaces {
        prologue = Some(code!(at += (__rt::byte(bytes, at) == 0x20) as __rt::usize;));
    } else if is_space(b' ') && is_space(b'\n') {
        let indentation = code!(__rt::Indentation::skip(&mut matcher.indentation, bytes, at + 1));
        common = Some(code!(0x20 => at += 1, 0x0A => at = #indentation,));
    }
    let line_break = any_of(line_breaks);
    code! {
        #inline
        fn #name(matcher: &mut __rt::Matcher<'_>, bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
            #prologue
            loop {
                let byte = __rt::byte(bytes, at);
                if byte > #highest {
                    return at;
                }
                match byte { #common #(#line_break => return at,)* _ => return #skip_all(bytes, at) }
            }
        }
        #[inline(never)]
        fn #skip_all(bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
            loop {
                match __rt::byte(bytes, at) { #arms _ => return at }
            }
        }
    }
}

/// A pattern for some tokens or bytes, as an iterator that is empty if there are none, so that `#(…)*` leaves the arm out.
fn any_of(values: &[impl Id]) -> impl Iterator<Item = TokenStream> {
    (!values.is_empty()).then(|| pattern(values.iter().map(|value| value.index()))).into_iter()
}

/// Statements that bind the `kind`, the `end` and perhaps the `state` of the longest match at `start`, or else run
/// `by_tables`, which returns.
fn match_statements(plan: &LexerPlan, index: usize, mode: &Mode, by_tables: &TokenStream) -> TokenStream {
    let mut longest = longest_match(&mode.tokens, plan.reports_states);
    let mut is_partial = mode.tokens.is_partial;
    if let Some(Branch { bytes, automaton }) = &mode.line_start {
        let is_first_byte = membership(bytes);
        let in_first_column = longest_match(automaton, plan.reports_states);
        longest = code!(if #is_first_byte && __rt::starts_line(bytes, at) { #in_first_column } else { #longest });
        is_partial |= automaton.is_partial;
    }
    let mut statements = if plan.reports_states {
        code!(let (kind, end, state): (__rt::u16, __rt::usize, __rt::u16) = #longest;)
    } else {
        code!(let (kind, end): (__rt::u16, __rt::usize) = #longest;)
    };
    if mode.may_waste {
        statements = code! {
            if at < matcher.overshot { #by_tables; }
            #statements
            if at - end > __rt::OVERSHOOT { __rt::Matcher::note_waste(matcher, start, at); }
        };
    }
    let cold = number(COLD_KIND);
    let cold = is_partial.then(|| code!(if kind == #cold { #by_tables; }));
    let index = number(index);
    let hosts = any_of(&plan.hosts);
    code! {
        #statements
        #cold
        #(let kind = match kind {
            #hosts => __rt::keyword(__GRAMMAR_TABLES, #index, &bytes[start..end], kind),
            _ => kind,
        };)*
    }
}

/// The body of `__grammar_lex` for a lexer without state.
fn lex_without_state(plan: &LexerPlan, main: &Mode) -> TokenStream {
    let [end_of_input, invalid] = [TokenId::END, TokenId::INVALID].map(number);
    let statements = match_statements(plan, 0, main, &code!(return lexer.next_after(start)));
    let scanned = any_of(&plan.unsettled);
    let ignored = any_of(&plan.ignored);
    code! {
        let bytes = lexer.bytes;
        let matcher = __rt::Lexer::matcher(lexer);
        loop {
            at = __grammar_skip_0(matcher, bytes, at);
            let start = at;
            #statements
            let (kind, end) = match kind {
                #invalid if start == bytes.len() => (#end_of_input, end),
                #(#scanned => __rt::Matcher::scan(matcher, kind, start, __grammar_scan),)*
                _ => (kind, end),
            };
            match kind {
                #(#ignored => at = end,)*
                _ => return __rt::Token::new(kind, start, end),
            }
        }
    }
}

/// The body of the function that finds a mode's next match for the runtime.
fn find(plan: &LexerPlan, index: usize, mode: &Mode) -> TokenStream {
    let skip = item("skip", index);
    let invalid = number(TokenId::INVALID);
    let by_tables = code!(return __rt::Found::Unknown(start));
    let statements = match_statements(plan, index, mode, &by_tables);
    let line_breaks = any_of(&mode.line_breaks);
    let state = if plan.reports_states { code!(state) } else { code!(0) };
    let unsettled = any_of(&plan.unsettled);
    let ignored = any_of(&plan.ignored);
    let in_skipped = (plan.driver == Driver::RuntimeInLines).then(|| {
        code!(if __rt::has_line_break(bytes, start, end) {
            return __rt::Found::Skipped(token);
        })
    });
    code! {
        let bytes = matcher.input.bytes;
        loop {
            at = #skip(matcher, bytes, at);
            let start = at;
            #(if let #line_breaks = __rt::byte(bytes, at) { return __rt::Found::line_break(at); })*
            #statements
            let token = __rt::Token::matched(kind, start, end, #state);
            match kind {
                #invalid => #by_tables,
                #(#unsettled => return __rt::Found::Match(token),)*
                #(#ignored => { #in_skipped at = end; })*
                _ => return __rt::Found::Plain(token),
            }
        }
    }
}
