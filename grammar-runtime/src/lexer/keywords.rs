//! Looks up the text of a match among the keywords.

use crate::tables::{Section, Tables, TokenField, token};
use grammar_format::keywords::{self, HEAD, Keyword};

/// The keyword that `bytes` from `start` to `end` are in `mode`, or else `host`.
#[inline(always)]
pub fn keyword(tables: &Tables, mode: u16, bytes: &[u8], start: usize, end: usize, host: u16) -> u16 {
    let length = end - start;
    let head = match bytes.get(start..start.wrapping_add(HEAD)).and_then(<[u8]>::first_chunk) {
        Some(&block) => u64::from_le_bytes(block) & u64::MAX >> (8 * HEAD.saturating_sub(length)),
        None => head_near_end(bytes, start, end),
    };
    let mut slot = keywords::hash(head);
    loop {
        slot &= tables.words(Section::Keywords) - 1;
        let Some(number) = tables.word(Section::Keywords, slot).checked_sub(1) else { return host };
        let record: &[[u8; 8]; 3] =
            &tables.section(Section::KeywordRecords).as_chunks().0.as_chunks().0[number as usize];
        let known = Keyword::decode(record.map(u64::from_le_bytes));
        let starts_alike =
            head | known.case_bits == known.head && known.length as usize == length && known.mode == mode;
        if starts_alike && (length <= HEAD || is_spelt(tables, known.token, &bytes[start..end])) {
            return known.token;
        }
        slot += 1;
    }
}

#[cold]
fn head_near_end(bytes: &[u8], start: usize, end: usize) -> u64 {
    keywords::head(&bytes[start..end])
}

/// Whether `text` is that of the literal `kind`, which has the same length.
fn is_spelt(tables: &Tables, kind: u16, text: &[u8]) -> bool {
    let any_case = tables.token_is(kind, token::IGNORE_CASE);
    let spelling = tables.bytes(tables.token(kind, TokenField::Text));
    spelling.iter().zip(text).all(|(ours, theirs)| ours == theirs || any_case && ours.eq_ignore_ascii_case(theirs))
}
