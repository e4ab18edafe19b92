//! The code that sees and takes tokens. `grammar_core::plan::descent` explains codes and lazy tokens.

use crate::lexer::{longest_match, membership};
use crate::names::{always_inline, item, number};
use grammar_core::plan::descent::{FIRST_LEXED_CODE, Family, LookAhead, Scanner, Tokens};
use grammar_core::plan::lexer::LexerPlan;
use grammar_core::support::ids::TokenId;
use proc_macro2::TokenStream;

/// An expression for the code of the token at `at`.
pub fn next_code(tokens: &Tokens) -> TokenStream {
    match tokens.look_ahead {
        LookAhead::Byte => code!(__rt::byte(bytes, at)),
        LookAhead::Mixed(_) => code!(parser.code),
        LookAhead::Kind => code!(parser.token.kind),
    }
}

/// An expression for the start and the end of `token`. It returns `None` on any other token.
pub fn take(tokens: &Tokens, token: TokenId) -> TokenStream {
    let taking = &tokens.taking[token];
    if taking.is_lazy {
        let function = item("take", token);
        code!(#function(bytes, at)?)
    } else {
        let code = number(taking.codes[0]);
        code!(__grammar_take(parser, bytes, at, #code)?)
    }
}

/// Like [`take`], for whichever token of `token`'s family a decision has seen.
pub fn take_like(tokens: &Tokens, token: TokenId) -> TokenStream {
    match tokens.taking[token].family {
        Some(Family::OneByte) => code!((at, at + 1)),
        _ => code!((at, parser.token.end)),
    }
}

/// A statement that returns `None` unless the input has ended.
pub fn expect_end(tokens: &Tokens) -> TokenStream {
    let next_code = next_code(tokens);
    let end = number(tokens.taking[TokenId::END].codes[0]);
    let mismatch = if tokens.can_yield { code!(at = parser.demote()?;) } else { code!(return __rt::None;) };
    code!(while #next_code != #end { #mismatch })
}

/// An expression for where the next token starts, once the table has parsed a rule.
pub fn after_table(tokens: &Tokens) -> TokenStream {
    match tokens.look_ahead {
        LookAhead::Kind => code!(parser.token.start),
        // If the rule was empty, the table took no token, and `previous_end` may be long out of date.
        _ => code!(__grammar_advance(parser, bytes, __rt::usize::max(at, parser.previous_end))),
    }
}

/// `__grammar_advance`, `__grammar_take`, and the scanners of the lazy tokens.
pub fn functions(tokens: &Tokens, lexer: &LexerPlan) -> TokenStream {
    let next_code = next_code(tokens);
    let inline = always_inline();
    let parameters = code!(parser: &mut __rt::Descent<'_, __GrammarError>, bytes: &[__rt::u8], mut at: __rt::usize);
    let check = if tokens.can_yield {
        code!(while parser.token.kind != code {
            at = parser.demote()?;
        })
    } else {
        code!(if #next_code != code { return __rt::None; })
    };
    let code_type = if matches!(tokens.look_ahead, LookAhead::Kind) { code!(__rt::u16) } else { code!(__rt::u32) };
    let advance = advance(tokens);
    let inline_advance = if tokens.is_small { inline.clone() } else { code!(#[inline(never)]) };
    let scanners = tokens.scanners.iter().filter_map(|planned| scanner(planned, lexer));
    code! {
        #inline_advance
        fn __grammar_advance<__GrammarError>(#parameters) -> __rt::usize { #advance }
        #inline
        fn __grammar_take<__GrammarError>(#parameters, code: #code_type) -> __rt::Option<(__rt::usize, __rt::usize)> {
            #check
            __rt::Some((at, parser.token.end))
        }
        #(#scanners)*
    }
}

fn scanner(scanner: &Scanner, lexer: &LexerPlan) -> Option<TokenStream> {
    let name = item("take", scanner.token);
    let longest = longest_match(&lexer.fusible()?.lazy.get(&scanner.token)?.automaton, false);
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

/// Moves from the end of one token to the start of the next.
fn advance(tokens: &Tokens) -> TokenStream {
    match &tokens.look_ahead {
        LookAhead::Kind => {
            let lex = if tokens.is_small { code!(__grammar_lex) } else { code!(__grammar_lex_inline) };
            code!(parser.token = #lex(&mut parser.lexer, at); parser.token.start)
        }
        LookAhead::Byte => code!(__grammar_skip_0(__rt::Lexer::matcher(&mut parser.lexer), bytes, at)),
        LookAhead::Mixed(shared) => {
            let is_shared = membership(shared);
            let first_lexed = number(FIRST_LEXED_CODE);
            // The lexer may pass over a comment, and end up at a lazy token.
            code! {
                at = __grammar_skip_0(__rt::Lexer::matcher(&mut parser.lexer), bytes, at);
                parser.code = __rt::byte(bytes, at);
                if #is_shared {
                    let token = __grammar_lex(&mut parser.lexer, at);
                    at = token.start;
                    parser.token.end = token.end;
                    parser.code = if #is_shared { #first_lexed + token.kind as __rt::u32 } else { __rt::byte(bytes, at) };
                }
                at
            }
        }
    }
}
