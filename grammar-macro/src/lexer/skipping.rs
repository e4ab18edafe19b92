//! Prints the code that passes over a mode's spaces and comments.

use super::automaton::longest_match;
use super::runs;
use crate::names::{always_inline, item, number, pattern};
use grammar_core::plan::lexer::{Branch, LexerPlan, Mode};
use grammar_core::support::collections::CollectVec;
use proc_macro2::TokenStream;

/// The functions that skip in the mode `index`. They stop at a comment that does not match.
pub fn functions(plan: &LexerPlan, index: usize, mode: &Mode) -> TokenStream {
    let name = item("skip", index);
    let skip_all = item("skip_all", index);
    let inline = always_inline();
    let mut arms = TokenStream::new();
    let skipped = mode.skipped_bytes();
    if !mode.spaces.is_empty() {
        let members = pattern(mode.spaces.iter().copied());
        let run = runs::run(&mode.spaces);
        arms.extend(code!(#members => { at += 1; #run }));
    }
    if let Some(Branch { bytes, automaton }) = &mode.comments {
        let longest = longest_match(automaton, false, &|_, _| None);
        let first = pattern(bytes.iter().copied());
        arms.extend(code!(#first => {
            let start = at;
            let (_, end): (__rt::u16, __rt::usize) = #longest;
            if end == start { return start; }
            at = end;
        }));
    }
    let highest = skipped.iter().copied().max().unwrap_or(0);
    let is_past = if highest < mode.lowest_token_byte && mode.line_breaks.is_empty() {
        let highest = number(highest);
        code!(byte > #highest)
    } else {
        runs::is_member(&(0..=0x100).filter(|byte| !skipped.contains(byte)).collect_vec(), &code!(byte))
    };
    let body = common_cases(plan, mode, &code!(matcher), &is_past, &code!(#skip_all(bytes, at)));
    code! {
        #inline
        fn #name(matcher: &mut __rt::Matcher<'_>, bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize { #body }
        #[inline(never)]
        fn #skip_all(bytes: &[__rt::u8], mut at: __rt::usize) -> __rt::usize {
            loop {
                match __rt::byte(bytes, at) { #arms _ => return at }
            }
        }
    }
}

/// A function's body, small enough to be copied to many places, that skips only the commonest spaces. It returns `at`
/// if the `byte` there `is_past` them, and else `otherwise`.
pub fn common_cases(
    plan: &LexerPlan,
    mode: &Mode,
    matcher: &TokenStream,
    is_past: &TokenStream,
    otherwise: &TokenStream,
) -> TokenStream {
    let is_space = |byte: u8| mode.spaces.contains(&byte.into());
    let mut prologue = None;
    let mut arms = TokenStream::new();
    if !mode.after_lone_space.is_empty() {
        let is_lone = runs::is_member(&mode.after_lone_space, &code!(__rt::byte(bytes, at.wrapping_add(1))));
        prologue = Some(code!(at += ((__rt::byte(bytes, at) == 0x20) & #is_lone) as __rt::usize;));
    } else if is_space(b' ') && (plan.has_irregular_spaces || !is_space(b'\n')) {
        prologue = Some(code!(at += (__rt::byte(bytes, at) == 0x20) as __rt::usize;));
    } else if is_space(b' ') {
        let indentation = code!(__rt::Indentation::skip(&mut #matcher.indentation, bytes, at + 1));
        arms = code!(0x20 => at += 1, 0x0A => at = #indentation,);
    }
    if arms.is_empty() {
        return code!(#prologue let byte = __rt::byte(bytes, at); if #is_past { at } else { #otherwise });
    }
    // With the first test outside the loop, the code that follows can use what that has shown.
    code! {
        let mut byte = __rt::byte(bytes, at);
        if #is_past {
            return at;
        }
        loop {
            match byte { #arms _ => return #otherwise }
            byte = __rt::byte(bytes, at);
            if #is_past {
                return at;
            }
        }
    }
}
