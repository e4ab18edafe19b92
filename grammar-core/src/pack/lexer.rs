//! The lexer's tables.

use super::writer::Writer;
use crate::lexer::Lexer;
use crate::model::{Grammar, Implied};
use crate::support::collections::{CollectVec, Map};
use crate::support::ids::{Id, TokenId};
use crate::syntax::Pattern;
use grammar_format::keywords::{self, Keyword};
use grammar_format::sections::Section;

pub(super) fn write(writer: &mut Writer, grammar: &Grammar, lexer: &Lexer) {
    let dfa = &lexer.dfa;
    let alphabet = &lexer.dfa.alphabet;
    writer.words(Section::ByteClasses, (0..if lexer.unicode { 0x80 } else { 0x100 }).map(|byte| alphabet.class(byte)));
    for (&start, &class) in
        alphabet.starts.iter().zip(&alphabet.classes).filter(|&(&start, _)| lexer.unicode && start >= 0x80)
    {
        writer.long(Section::IntervalStarts, start as usize);
        writer.word(Section::IntervalClasses, class);
    }
    // The dead state comes first, so the empty list is at offset 0.
    let mut lists = Map::new();
    for state in &dfa.states {
        writer.words(Section::Transitions, state.next.iter().copied());
        let offset = *lists.get_or_make(&state.accepts, |_| {
            let offset = writer.length(Section::AcceptLists);
            writer.words(Section::AcceptLists, state.accepts.iter().map(|token| token.index()).chain([0]));
            offset
        });
        writer.word(Section::Accepts, offset);
    }
    if grammar.tokens.iter().any(|token| token.soft) {
        write_sole_tokens(writer, grammar, lexer);
    }
    for (&start, &mid_line_start) in dfa.starts.iter().zip(&dfa.mid_line_starts) {
        writer.words(Section::ModeStarts, [mid_line_start, start]);
    }
    if !dfa.lookaheads.is_empty() {
        writer.words(Section::Lookaheads, lexer.lookaheads.iter().flatten().copied());
    }
    if grammar.has_implied_after() {
        write_implied(writer, grammar);
    }
    write_keywords(writer, grammar, lexer);
}

fn write_sole_tokens(writer: &mut Writer, grammar: &Grammar, lexer: &Lexer) {
    let is_only_soft = |&id: &TokenId| {
        let token = &grammar.tokens[id];
        token.soft && !token.has_condition() && token.scan.is_none() && !lexer.keyword_hosts.contains(id)
    };
    let sole_tokens = lexer.dfa.sole_tokens().into_iter().map(|sole| sole.filter(is_only_soft));
    writer.words(Section::SoleTokens, sole_tokens.map(|sole| sole.map_or(0, Id::index)));
}

/// Where two `implied … after` list one token, the first is supplied.
fn write_implied(writer: &mut Writer, grammar: &Grammar) {
    let mut implied = vec![None; grammar.tokens.len()];
    for (id, token) in grammar.tokens.entries() {
        if let Some(Implied::After(listed)) = &token.implied {
            listed.iter().for_each(|listed| _ = implied[listed.index()].get_or_insert(id.index()));
        }
    }
    writer.words(Section::ImpliedAfter, implied.into_iter().map(Option::unwrap_or_default));
}

fn write_keywords(writer: &mut Writer, grammar: &Grammar, lexer: &Lexer) {
    // Most identifiers are no keyword, and a table this empty tells them so at the first probe.
    let count: usize = lexer.keywords.iter().map(|&keyword| grammar.tokens[keyword].modes.len()).sum();
    let mut slots = vec![0; (8 * count).next_power_of_two()];
    let mut records = 0;
    for &keyword in &lexer.keywords {
        let token = &grammar.tokens[keyword];
        let Some(Pattern::Literal { bytes, ignore_case }) = &token.pattern else { continue };
        let case_bit = |byte: &u8| if *ignore_case && byte.is_ascii_alphabetic() { 0x20 } else { 0 };
        let case_bits = keywords::head(&bytes.iter().map(case_bit).collect_vec());
        let head = keywords::head(bytes) | case_bits;
        for &mode in &token.modes {
            let mut slot = keywords::hash(head) % slots.len();
            while slots[slot] != 0 {
                slot = (slot + 1) % slots.len();
            }
            records += 1;
            slots[slot] = records;
            let length = bytes.len() as u32;
            for number in
                (Keyword { head, case_bits, length, mode: mode as u16, token: keyword.index() as u16 }).encode()
            {
                writer.sections[Section::KeywordRecords as usize].extend(number.to_le_bytes());
            }
        }
    }
    writer.words(Section::Keywords, slots);
}
