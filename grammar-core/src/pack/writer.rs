//! Collects the sections of the byte string.

use crate::diagnostic::limits::{self, Exceeded};
use crate::model::{Grammar, Symbol};
use crate::support::collections::Map;
use crate::support::ids::Id;
use grammar_format::sections::{SECTIONS, Section};

/// The most cells in a dense table. A larger one would lose to the sparse one in the cache.
pub(super) const DENSE_CELLS: usize = 32_000;

impl Grammar {
    /// A symbol's number in the tables.
    pub(super) fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token.index(),
            Symbol::Rule(rule) => self.tokens.len() + rule.index(),
        }
    }
}

pub(super) struct Writer {
    pub sections: Vec<Vec<u8>>,
    strings: Map<Vec<u8>, usize>,
    /// Every number written as a word, or-ed together.
    pub word_bits: usize,
}

impl Writer {
    pub fn new() -> Self {
        let mut writer = Self { sections: vec![Vec::new(); SECTIONS], strings: Map::new(), word_bits: 0 };
        writer.long(Section::Strings, 0);
        writer.string("");
        writer
    }

    #[inline(always)]
    pub fn word(&mut self, section: Section, value: usize) {
        self.word_bits |= value;
        self.sections.as_mut_slice()[section as usize].extend_from_slice(&[value as u8, (value >> 8) as u8]);
    }

    pub fn words(&mut self, section: Section, values: impl IntoIterator<Item = usize>) {
        values.into_iter().for_each(|value| self.word(section, value));
    }

    pub fn long(&mut self, section: Section, value: usize) {
        self.sections[section as usize].extend((value as u32).to_le_bytes());
    }

    /// The number of words in a section so far.
    pub fn length(&self, section: Section) -> usize {
        self.sections[section as usize].len() / 2
    }

    pub fn string(&mut self, text: impl AsRef<[u8]>) -> usize {
        if let Some(&known) = self.strings.get(text.as_ref()) {
            return known;
        }
        self.sections[Section::Text as usize].extend(text.as_ref());
        self.long(Section::Strings, self.sections[Section::Text as usize].len());
        self.strings.insert(text.as_ref().to_vec(), self.strings.count());
        self.strings.count() - 1
    }

    pub fn finish(self) -> Result<Vec<u8>, Exceeded> {
        limits::check(self.word_bits, u16::MAX.into(), "states, productions or names for 16-bit tables")?;
        let mut bytes = Vec::new();
        let mut end = 4 * SECTIONS;
        for section in &self.sections {
            end += section.len();
            bytes.extend((end as u32).to_le_bytes());
        }
        self.sections.iter().for_each(|section| bytes.extend_from_slice(section));
        Ok(bytes)
    }
}
