//! A set of tokens as a pattern.

use crate::names::pattern;
use grammar_core::plan::descent::Case;
use proc_macro2::{Literal, TokenStream};

/// The pattern for `case`. Where the variants of a function differ on a token, a guard tests the variant's bit.
pub fn case(case: &Case) -> TokenStream {
    let all_codes = pattern(case.groups.iter().flat_map(|(_, codes)| codes).copied());
    let Some((&(last_mask, _), others)) = case.groups.split_last().filter(|_| !case.is_uniform) else {
        return all_codes;
    };
    let last_mask = Literal::u64_suffixed(last_mask);
    if others.is_empty() {
        return code!(#all_codes if #last_mask >> variant & 1 != 0);
    }
    let others = others.iter().map(|(mask, codes)| {
        let codes = pattern(codes.iter().copied());
        let mask = Literal::u64_suffixed(*mask);
        code!(#codes => #mask,)
    });
    code!(code @ (#all_codes) if (match code { #(#others)* _ => #last_mask }) >> variant & 1 != 0)
}

/// A statement that lets the next token yield for as long as it is one of the `unwanted` soft tokens.
pub fn yield_soft_tokens(unwanted: &Case) -> TokenStream {
    let unwanted = case(unwanted);
    code!(while match parser.token.kind { #unwanted => true, _ => false } { at = __grammar_demote(parser, at)?; })
}
