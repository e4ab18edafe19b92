//! Prepares source lines for `annotate-snippets`, so that they are shown as typed with the carets in place.
//!
//! That library deletes zero-width joiners, and measures one character at a time. So the emoji 👩 + U+200D + 💻, which a
//! terminal draws in two columns, would be shown as two emoji in four. Here such a cluster is swapped for private-use
//! characters of the same width, and is put back once the message has been laid out.
//!
//! The library also lets some characters through that act on a terminal. Those are escaped.

use super::text::acts_on_terminal;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};
use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};
use unicode_width::UnicodeWidthStr;

/// Each is one column wide.
const PRIVATE_USE: RangeInclusive<char> = '\u{f0000}'..='\u{10fffd}';

/// Some lines of a file, as the library is to see them.
pub struct Quotation {
    pub text: String,
    /// For each end of a marked range, its offset in the file and in `text`.
    offsets: BTreeMap<usize, usize>,
    /// The private-use characters that each cluster was swapped for.
    stand_ins: BTreeMap<String, String>,
    /// The private-use characters that the message really has, which cannot stand in.
    taken: BTreeSet<char>,
    untried: RangeInclusive<char>,
}

/// A zero-width joiner or non-joiner, or a variation selector.
fn is_joiner(character: char) -> bool {
    matches!(u32::from(character), 0x180B..=0x180F | 0x200C | 0x200D | 0xFE00..=0xFE0F | 0xE0100..=0xE01EF)
}

/// The library has signs of its own for ASCII's controls, and for the overrides and isolates of direction.
fn needs_escape(character: char) -> bool {
    let is_replaced = character.is_ascii() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    !is_replaced && acts_on_terminal(character)
}

/// `range` with the rest of the cluster that it ends in, if a joiner comes next: a mark on 👩 covers all of 👩 +
/// U+200D + 💻.
pub fn with_joined(content: &str, range: Range<usize>) -> Range<usize> {
    let is_visible = content[range.clone()].contains(|character| !is_joiner(character));
    if !is_visible || !content[range.end..].starts_with(is_joiner) {
        return range;
    }
    let boundary = GraphemeCursor::new(range.end, content.len(), true).next_boundary(content, 0);
    range.start..boundary.ok().flatten().unwrap_or(range.end)
}

impl Quotation {
    /// Quotes the `lines` of `content`, in which the `marked` ranges lie. `wording` is all other text in the message.
    pub fn new(content: &str, lines: Range<usize>, marked: &[Range<usize>], wording: &str) -> Self {
        let characters = content[lines.clone()].chars().chain(wording.chars());
        let mut quotation = Self {
            text: String::new(),
            offsets: BTreeMap::new(),
            stand_ins: BTreeMap::new(),
            taken: characters.filter(|character| PRIVATE_USE.contains(character)).collect(),
            untried: PRIVATE_USE,
        };
        let cuts: BTreeSet<_> = marked.iter().flat_map(|range| [range.start, range.end]).chain([lines.end]).collect();
        let mut start = lines.start;
        for end in cuts {
            let piece = &content[start..end];
            // Where a joiner is itself the error, the carets need something to point at.
            if marked.contains(&(start..end)) && piece.chars().all(is_joiner) {
                quotation.text.extend(piece.escape_unicode());
            } else {
                quotation.push(piece);
            }
            quotation.offsets.insert(end, quotation.text.len());
            start = end;
        }
        quotation
    }

    fn push(&mut self, piece: &str) {
        if piece.is_ascii() || !piece.contains(|character| is_joiner(character) || needs_escape(character)) {
            return self.text.push_str(piece);
        }
        for cluster in piece.graphemes(true) {
            let joins_nothing = cluster.contains('\u{200d}') && cluster.width() == 0;
            if joins_nothing || cluster.contains(needs_escape) {
                self.text.extend(cluster.escape_default());
            } else if cluster.contains(is_joiner) && !cluster.contains(acts_on_terminal) && cluster.width() > 0 {
                let stand_in = self.stand_ins.entry(cluster.to_owned()).or_insert_with(|| {
                    self.untried.by_ref().filter(|free| !self.taken.contains(free)).take(cluster.width()).collect()
                });
                self.text.push_str(if stand_in.is_empty() { cluster } else { stand_in });
            } else {
                self.text.push_str(cluster);
            }
        }
    }

    /// Where one of the marked ranges lies in [`text`](Self::text).
    pub fn range(&self, marked: &Range<usize>) -> Range<usize> {
        self.offsets[&marked.start]..self.offsets[&marked.end]
    }

    /// The column, from 1, that the library will count for the start of one of the marked ranges.
    pub fn column(&self, marked: &Range<usize>) -> usize {
        self.text[..self.range(marked).start].chars().rev().take_while(|&character| character != '\n').count() + 1
    }

    /// The `rendered` message with each cluster back in its place.
    pub fn restore(&self, rendered: &str) -> String {
        let mut originals = BTreeMap::new();
        for (cluster, stand_in) in &self.stand_ins {
            originals.extend(stand_in.chars().zip([cluster.as_str()].into_iter().chain(std::iter::repeat(""))));
        }
        let mut restored = String::new();
        for character in rendered.chars() {
            match originals.get(&character) {
                Some(original) => restored.push_str(original),
                None => restored.push(character),
            }
        }
        restored
    }
}
