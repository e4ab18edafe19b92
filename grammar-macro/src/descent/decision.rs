//! A choice as a `match` on the next token.
//!
//! One function serves all of a rule's instances, and is told which by its `variant`. Where they
//! differ on a token, a bit mask says which variants take the arm: this is the test of binding power
//! in an operator-precedence parser.

use super::tokens::Tokens;
use crate::names::pattern;
use crate::unit::Unit;
use grammar_core::support::bitset::TokenSet;
use grammar_core::support::collections::{CollectVec, SortedMap};
use grammar_core::support::ids::TokenId;
use grammar_core::topdown::Decision;
use proc_macro2::{Literal, TokenStream};

/// One choice's row in each variant.
pub struct Rows<'a> {
    pub unit: &'a Unit<'a>,
    pub tokens: &'a Tokens<'a>,
    pub rows: Vec<&'a Decision>,
}

impl Rows<'_> {
    /// A pattern, with any guard, for the tokens that `select` picks from the variant's row. `None` if there are none.
    pub fn case(&self, select: impl Fn(&Decision) -> Vec<TokenId>) -> Option<TokenStream> {
        let mut masks = SortedMap::<TokenId, u64>::new();
        for (variant, row) in self.rows.iter().enumerate() {
            for token in select(row).into_iter().filter(|&token| token != TokenId::ERROR) {
                *masks.get_or_default(token) |= 1 << variant;
            }
        }
        let mut codes = SortedMap::<u64, Vec<usize>>::new();
        masks.into_iter().for_each(|(token, mask)| codes.get_or_default(mask).extend(self.tokens.codes(token)));
        let all_codes = codes.iter().flat_map(|(_, codes)| codes).copied();
        let all_variants = u64::MAX >> (64 - self.rows.len());
        let all_codes = pattern(all_codes);
        let (&(last_mask, _), others) = codes.split_last()?;
        let last = Literal::u64_suffixed(last_mask);
        let others = others.iter().map(|&(mask, ref codes)| {
            let codes = pattern(codes.iter().copied());
            let mask = Literal::u64_suffixed(mask);
            code!(#codes => #mask,)
        });
        Some(match codes.len() {
            1 if last_mask == all_variants => all_codes,
            1 => code!(#all_codes if #last >> variant & 1 != 0),
            _ => code!(code @ (#all_codes) if (match code { #(#others)* _ => #last }) >> variant & 1 != 0),
        })
    }

    /// Lets soft tokens that no arm takes yield.
    pub fn yield_soft_tokens(&self) -> Option<TokenStream> {
        let tokens = &self.unit.grammar.tokens;
        let soft = TokenSet::of(tokens.len(), tokens.ids().filter(|&token| tokens[token].soft));
        let unwanted = self.case(|row| {
            let mut unwanted = soft.clone();
            row.arms.iter().for_each(|tokens| unwanted.subtract(tokens));
            unwanted.iter().collect_vec()
        })?;
        Some(code!(while match parser.token.kind { #unwanted => true, _ => false } { at = parser.demote()?; }))
    }
}
