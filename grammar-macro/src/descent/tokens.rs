//! The code that sees and takes tokens. `grammar_core::plan::descent` explains codes and lazy tokens.
//!
//! The variable `at` is where the next token starts, or `LEXED` if the lexer has already found that token.

use crate::lexer::{common_cases, is_member, longest_match};
use crate::names::{always_inline, item, number};
use grammar_core::plan::descent::{Family, LookAhead, NOT_LAZY, Scanner, Timing, Tokens};
use grammar_core::plan::lexer::{Driver, LexerPlan};
use grammar_core::support::ids::TokenId;
use proc_macro2::TokenStream;

/// An expression for the code of the token at `at`.
pub fn next_code(tokens: &Tokens) -> TokenStream {
    match tokens.look_ahead {
        LookAhead::Byte => code!(__rt::byte(bytes, at)),
        LookAhead::Mixed(_) | LookAhead::Kind => code!(parser.token.kind),
    }
}

/// An expression for the boundary before the token at `at`.
pub fn boundary(tokens: &Tokens) -> TokenStream {
    let start = match tokens.look_ahead {
        LookAhead::Byte => code!(at),
        LookAhead::Mixed(_) => code!(__rt::Descent::start(parser, at)),
        LookAhead::Kind => code!(parser.token.start),
    };
    code!(__rt::Descent::boundary(parser, #start))
}

/// An expression for the start and the end of `token`. It returns `None` on any other token.
pub fn take(tokens: &Tokens, token: TokenId) -> TokenStream {
    let taking = &tokens.taking[token];
    let scanner = item("take", token);
    let code = number(taking.codes[0]);
    let lazily = code!(#scanner(bytes, at)?);
    let lexed = code!(__grammar_take(parser, bytes, at, #code)?);
    match (taking.timing, &tokens.look_ahead) {
        (Timing::Lazy, LookAhead::Mixed(_)) if taking.family == Some(Family::OneByte) => {
            code!(if parser.token.kind == #code { (at, at + 1) } else { return __rt::None })
        }
        (Timing::Lazy, _) | (Timing::Either, LookAhead::Byte) => lazily,
        (Timing::Either, _) => code!(if at < bytes.len() { #lazily } else { #lexed }),
        (Timing::Lexed, _) => lexed,
    }
}

/// Like [`take`], for whichever token of `token`'s family a decision has seen.
pub fn take_like(tokens: &Tokens, token: TokenId) -> TokenStream {
    match tokens.taking[token].family {
        Some(Family::OneByte) => code!((at, at + 1)),
        _ => code!((parser.token.start, parser.token.end)),
    }
}

/// An expression for the token after the one that ends at `end`.
pub fn after(end: &TokenStream, leads_to_lexer: bool) -> TokenStream {
    if leads_to_lexer { code!(__grammar_look(parser, #end)) } else { code!(__grammar_advance(parser, bytes, #end)) }
}

/// A statement that returns `None` unless the input has ended.
pub fn expect_end(tokens: &Tokens) -> TokenStream {
    let end = tokens.taking[TokenId::END].codes[0];
    let end = number(end);
    code!(__grammar_take(parser, bytes, at, #end)?;)
}

/// The functions that the expressions above call, and `__grammar_seen`, which gives `at` for `parser.token`.
pub fn functions(tokens: &Tokens, lexer: &LexerPlan) -> TokenStream {
    let next_code = next_code(tokens);
    let inline = always_inline();
    let parser = code!(parser: &mut __rt::Descent<'_, __GrammarError>);
    let parameters = code!(#parser, bytes: &[__rt::u8], mut at: __rt::usize);
    let mismatch =
        if tokens.can_yield { code!(at = __grammar_demote(parser, at)?;) } else { code!(return __rt::None;) };
    let code_type = if matches!(tokens.look_ahead, LookAhead::Byte) { code!(__rt::u32) } else { code!(__rt::u16) };
    let seen = seen(tokens);
    let (advance, advance_further) = advance(tokens, lexer, &parameters);
    let has_lazy_tokens = matches!(tokens.look_ahead, LookAhead::Mixed(_));
    let catch_up =
        (has_lazy_tokens && lexer.keeps_cursor).then(|| code!(__rt::Lexer::catch_up(&mut parser.lexer, at);));
    let look = (!matches!(tokens.look_ahead, LookAhead::Byte)).then(|| {
        code! {
            #[inline(never)]
            fn __grammar_look<__GrammarError>(#parser, at: __rt::usize) -> __rt::usize {
                #catch_up
                parser.token = __grammar_lex_inline(&mut parser.lexer, at);
                __grammar_seen(parser)
            }
        }
    });
    let demote = tokens.can_yield.then(|| {
        code! {
            #[cold]
            fn __grammar_demote<__GrammarError>(#parser, at: __rt::usize) -> __rt::Option<__rt::usize> {
                __rt::Descent::demote(parser, at)?;
                __rt::Some(__grammar_seen(parser))
            }
        }
    });
    let scanners = tokens.scanners.iter().filter_map(|planned| scanner(planned, lexer));
    code! {
        #inline
        fn __grammar_seen<__GrammarError>(#parser) -> __rt::usize { #seen }
        #inline
        fn __grammar_advance<__GrammarError>(#parameters) -> __rt::usize { #advance }
        #advance_further
        #inline
        fn __grammar_take<__GrammarError>(#parameters, code: #code_type) -> __rt::Option<(__rt::usize, __rt::usize)> {
            while #next_code != code { #mismatch }
            __rt::Some((parser.token.start, parser.token.end))
        }
        #look
        #demote
        #(#scanners)*
    }
}

fn scanner(scanner: &Scanner, lexer: &LexerPlan) -> Option<TokenStream> {
    let name = item("take", scanner.token);
    let automaton = &lexer.modes[0].lazy.get(&scanner.token)?.branch.automaton;
    let longest = longest_match(automaton, false, &|_, _| Some(code!(return __rt::Some((start, at));)));
    let invalid = number(TokenId::INVALID);
    let inline = scanner.is_inlined.then(always_inline);
    Some(code! {
        #inline
        fn #name(bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::Option<(__rt::usize, __rt::usize)> {
            let start = at;
            let (kind, end): (__rt::u16, __rt::usize) = #longest;
            if kind == #invalid { __rt::None } else { __rt::Some((start, end)) }
        }
    })
}

/// The lexer may pass over a comment or a line end, and come to a lazy token. That is then scanned again.
fn seen(tokens: &Tokens) -> TokenStream {
    match tokens.look_ahead {
        LookAhead::Byte => code!(parser.token.start),
        LookAhead::Kind => code!(__rt::LEXED),
        LookAhead::Mixed(_) => code! {
            let lazy = __GRAMMAR_LAZY[__rt::byte(parser.lexer.bytes, parser.token.start) as __rt::usize];
            if lazy == parser.token.kind { parser.token.start } else { __rt::LEXED }
        },
    }
}

/// Moves from the end of one token to the next: the code that is copied to each place, and the items that it uses.
fn advance(tokens: &Tokens, lexer: &LexerPlan, parameters: &TokenStream) -> (TokenStream, Option<TokenStream>) {
    let kinds = match &tokens.look_ahead {
        LookAhead::Kind => return (code!(__grammar_look(parser, at)), None),
        LookAhead::Byte => return (code!(__grammar_skip_0(__rt::Lexer::matcher(&mut parser.lexer), bytes, at)), None),
        LookAhead::Mixed(kinds) => kinds.iter().copied().map(number),
    };
    // The tokens that a line end gives lie at the end of the token before, so their search must start there.
    let is_in_lines = lexer.driver == Driver::RuntimeInLines;
    let origin = if is_in_lines { code!(end) } else { code!(at) };
    let main = &lexer.modes[0];
    let not_lazy = number(NOT_LAZY);
    let is_lazy = code!(({ parser.token.kind = __GRAMMAR_LAZY[byte as __rt::usize]; parser.token.kind != #not_lazy }));
    let is_skipped = is_member(&main.skipped_bytes(), &code!(byte));
    let look = code!(__grammar_look(parser, #origin));
    let otherwise = code!(if #is_skipped { __grammar_advance_further(parser, bytes, #origin) } else { #look });
    let common = common_cases(lexer, main, &code!(__rt::Lexer::matcher(&mut parser.lexer)), &is_lazy, &otherwise);
    let further = code! {
        static __GRAMMAR_LAZY: [__rt::u16; 0x101] = [#(#kinds),*];
        #[inline(never)]
        fn __grammar_advance_further<__GrammarError>(#parameters) -> __rt::usize {
            let end = at;
            at = __grammar_skip_all_0(bytes, at);
            let byte = __rt::byte(bytes, at);
            if #is_lazy { at } else { #look }
        }
    };
    (code!(let end = at; #common), Some(further))
}
