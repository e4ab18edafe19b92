//! Completion: what can stand at an editor's caret.
//!
//! A recovering parser reads the input up to the half-typed word. Each token is then tried on it, as for the expected tokens
//! of an error. The states that those tries pass through all lie at the caret, so the rules that they have a successor for are
//! the rules that can start there: those that an Earley parser would predict.
//!
//! Its functions are `#[inline]` so that only the programs that call them compile them.

use crate::fork::Survey;
use crate::input::{Input, Source};
use crate::lexer::{CaretFinder, Surroundings};
use crate::parser::Parser;
use crate::recovery::{Compiled, recover_until};
use crate::request::Request;
use crate::tables::{END, SymbolField, TokenField, token};
use crate::text::take_unit;
use crate::token::Token;
use alloc::vec::Vec;
use core::ops::Range;

/// What can stand at a caret. `K` is the grammar's enum of kinds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion<K> {
    span: Range<usize>,
    literals: Vec<&'static str>,
    kinds: Vec<K>,
}

impl<K: Copy> Completion<K> {
    /// The half-typed word before the caret, which a completion replaces. If there is none, it is empty at the caret.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The keywords and signs that can stand there and start with that word, without quotes, in the grammar's order.
    #[allow(clippy::implied_bounds_in_impls, reason = "rustdoc shows the item type only if `Iterator` names it")]
    pub fn literals(&self) -> impl Iterator<Item = &'static str> + ExactSizeIterator + Clone + use<K> {
        self.literals.clone().into_iter()
    }

    /// The rules and the named tokens that can start there, whatever the word is, in the order of the enum.
    #[allow(clippy::implied_bounds_in_impls, reason = "rustdoc shows the item type only if `Iterator` names it")]
    pub fn kinds(&self) -> impl Iterator<Item = K> + ExactSizeIterator + Clone + use<K> {
        self.kinds.clone().into_iter()
    }
}

impl<'a> Request<'a> {
    /// What can stand at `caret`. `kinds` lists the generated enum's variants, and `starts` the
    /// [rules that can start](grammar_format::starts) in each state.
    pub fn complete<K: Copy>(self, caret: usize, kinds: &[K], starts: &[u8], compiled: Compiled) -> Completion<K> {
        let caret = self.input.boundary_up_to(caret);
        let word = word_start(self.input, caret)..caret;
        let Completion { span, literals, kinds: numbers } = self.completion(word, starts, compiled);
        Completion { span, literals, kinds: numbers.into_iter().map(|number| kinds[usize::from(number) - 1]).collect() }
    }

    /// The same, with the tables' numbers for kinds. The parser reads the input up to `word`, which ends at the caret.
    #[inline]
    fn completion(self, word: Range<usize>, starts: &[u8], compiled: Compiled) -> Completion<u16> {
        let tables = self.tables;
        let caret = word.end;
        let mut finder = CaretFinder::new(tables, up_to(self.input, caret), self.input);
        let mut found = None;
        let mut before_word = self;
        before_word.input = up_to(self.input, word.start);
        let parser = recover_until(before_word, compiled, &mut |parser| {
            found = surroundings(parser, &mut finder);
            found.is_some()
        });
        let (mut parser, start) = match (parser, found.unwrap_or(Surroundings::Word(word.start))) {
            (Some(parser), Surroundings::Word(start)) => (parser, start),
            (_, Surroundings::Suffix(start)) => return self.completion(start..caret, starts, compiled),
            _ => return Completion { span: caret..caret, literals: Vec::new(), kinds: Vec::new() },
        };
        let survey = survey(&mut parser, start, tables.input_tokens());
        let gap = parser.cursor.position.min(start)..start;
        let is_allowed = |&kind: &u16| {
            let takes = |kind| kind != END && survey.kinds.contains(&kind);
            takes(kind) && !tables.token_is(kind, token::VARIANT)
                || gap.is_empty() && takes(tables.token(kind, TokenField::Adjacent))
                || takes(tables.token(kind, TokenField::SameLine)) && !self.input.has_line_end(gap.clone())
        };
        let allowed: Vec<_> = tables.input_tokens().filter(is_allowed).collect();
        let mut literals = Vec::new();
        for &kind in allowed.iter().filter(|&&kind| tables.is_spelt_with(kind, &self.input.bytes[start..caret])) {
            // Tokens of different modes, or with different conditions, may have one text.
            literals.extend(str::from_utf8(tables.spelling(kind)).ok().filter(|text| !literals.contains(text)));
        }
        let rules = survey.states.iter().flat_map(|&state| grammar_format::starts::rules(starts, state));
        let anonymous = tables.symbol(END, SymbolField::Kind);
        let mut kinds: Vec<_> =
            allowed.into_iter().chain(rules).map(|it| tables.symbol(it, SymbolField::Kind)).collect();
        kinds.retain(|&kind| kind != 0 && kind != anonymous);
        kinds.sort_unstable();
        kinds.dedup();
        Completion { span: start..caret, literals, kinds }
    }
}

#[inline]
fn up_to(input: Input, end: usize) -> Input {
    input.text.map_or_else(|| input.bytes[..end].input(), |text| text[..end].input())
}

/// Where the letters, digits and underscores before `caret` start.
#[inline]
fn word_start(input: Input, caret: usize) -> usize {
    let mut start = caret;
    while start > 0 {
        let before = input.boundary_up_to(start - 1);
        match take_unit(&mut &input.bytes[before..start]) {
            Some(Ok(character)) if character.is_alphanumeric() || character == '_' => start = before,
            _ => break,
        }
    }
    start
}

/// What the caret is in, if `parser` has no token left to read before that.
#[inline]
fn surroundings(parser: &mut Parser, finder: &mut CaretFinder) -> Option<Surroundings> {
    let found = finder.look(&mut parser.lexer.scanner, parser.cursor)?;
    match found {
        // The layout tokens before a line's first word would take the parser past a comment that the caret is in.
        Surroundings::Prose => Some(found),
        _ if has_token_without_text(parser) => None,
        Surroundings::SoftToken(kind) => can_take(parser, kind).then_some(found),
        Surroundings::Sign(sign) => starts_longer_sign(parser, sign).then_some(Surroundings::Word(sign.start)),
        Surroundings::Word(_) | Surroundings::Suffix(_) => Some(found),
    }
}

/// Whether a layout token or an implied one comes next.
#[inline]
fn has_token_without_text(parser: &mut Parser) -> bool {
    let tables = parser.tables;
    let mut next = parser.lexer.scanner.scan(parser.cursor);
    while tables.is_layout(next.token.kind) {
        let is_taken = !tables.token_is(next.token.kind, token::SOFT) || can_take(parser, next.token.kind);
        match (!is_taken).then(|| parser.lexer.scanner.demote(&next)).flatten() {
            Some(after) => next = after,
            None => return true,
        }
    }
    next.token.kind != END && next.token.kind == parser.cursor.implied
}

/// Whether `sign` cannot come next, but a literal that starts with it can, as `=>` does with `=`.
#[inline]
fn starts_longer_sign(parser: &mut Parser, sign: Token) -> bool {
    let tables = parser.tables;
    let text = &parser.lexer.bytes[sign.start..sign.end];
    let alike = tables.input_tokens().filter(|&kind| kind == sign.kind || tables.is_spelt_with(kind, text));
    let taken = survey(parser, sign.start, alike).kinds;
    !taken.is_empty() && taken.iter().all(|&kind| tables.spelling(kind).len() > text.len())
}

#[inline]
fn can_take(parser: &mut Parser, kind: u16) -> bool {
    !survey(parser, parser.cursor.position, [kind].into_iter()).kinds.is_empty()
}

/// Tries tokens of some `kinds` at `start`.
fn survey(parser: &mut Parser, start: usize, kinds: impl Iterator<Item = u16>) -> Survey {
    let (forks, mut below) = parser.extension.split(&parser.stack);
    forks.survey(&mut below, &mut parser.lexer.scanner, parser.cursor, start, kinds)
}
