//! The static tables of one grammar, and how to read them. `grammar_format` gives their layout.
//!
//! [`Tables::new`] cuts the byte string up at compile time, so nothing is decoded at start-up.

use crate::input::Input;
use alloc::string::String;
use alloc::vec::Vec;
pub(crate) use grammar_format::sections::*;

/// Without optimisation, `as_chunks` and its checks cost several times what plain indexing does.
const UNOPTIMISED: bool = cfg!(debug_assertions);

/// Calls a token's `#[scan]` function on the input from a position.
pub type ScanFn = fn(u16, Input<'_>, usize) -> Option<usize>;

/// A grammar's tables.
pub struct Tables {
    sections: [&'static [u8]; SECTIONS],
    settings: [u32; SETTINGS],
    pub(crate) scan: Option<ScanFn>,
}

/// A production as `E -> E "+" T`, from its names.
pub(crate) fn production_text(lhs: &str, symbols: impl Iterator<Item = &'static str>) -> String {
    let symbols: Vec<_> = symbols.collect();
    alloc::format!("{lhs} -> {}", if symbols.is_empty() { "ε".into() } else { symbols.join(" ") })
}

const fn long(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes([bytes[4 * index], bytes[4 * index + 1], bytes[4 * index + 2], bytes[4 * index + 3]])
}

/// It takes no arguments, so all the checks in a function can share one call.
#[cold]
#[inline(never)]
fn past_section() -> ! {
    unreachable!("the tables refer only to their own entries")
}

impl Tables {
    /// The tables in `bytes`.
    pub const fn new(bytes: &'static [u8], scan: Option<ScanFn>) -> Self {
        let mut tables = Self { sections: [&[]; SECTIONS], settings: [0; SETTINGS], scan };
        let mut index = 0;
        let mut start = 4 * SECTIONS;
        while index < SECTIONS {
            let end = long(bytes, index) as usize;
            // A pointer into the bytes costs a relocation, and about half of the sections are empty.
            if start < end {
                tables.sections[index] = bytes.split_at(end).0.split_at(start).1;
            }
            index = index + 1;
            start = end;
        }
        while index < SECTIONS + SETTINGS {
            tables.settings[index - SECTIONS] = long(tables.sections[Section::Settings as usize], index - SECTIONS);
            index += 1;
        }
        tables
    }

    /// A copy of the tables in `bytes` that lasts as long as the process. It has no `#[scan]` functions.
    #[inline]
    pub fn leak(bytes: &[u8]) -> &'static Self {
        alloc::boxed::Box::leak(Self::new(bytes.to_vec().leak(), None).into())
    }

    #[inline(always)]
    pub(crate) fn section(&self, section: Section) -> &'static [u8] {
        self.sections[section as usize]
    }

    #[inline(always)]
    fn chunk<const N: usize>(&self, section: Section, index: usize) -> [u8; N] {
        match self.section(section).as_chunks().0.get(index) {
            Some(&chunk) => chunk,
            None => past_section(),
        }
    }

    #[inline(always)]
    pub(crate) fn word(&self, section: Section, index: usize) -> u16 {
        if UNOPTIMISED {
            let bytes = self.section(section);
            return bytes[2 * index] as u16 | (bytes[2 * index + 1] as u16) << 8;
        }
        u16::from_le_bytes(self.chunk(section, index))
    }

    #[inline(always)]
    pub(crate) fn long(&self, section: Section, index: usize) -> usize {
        if UNOPTIMISED {
            return self.word(section, 2 * index) as usize | (self.word(section, 2 * index + 1) as usize) << 16;
        }
        u32::from_le_bytes(self.chunk(section, index)) as usize
    }

    /// A field of the record at `index`, in a section whose records have `BYTES` bytes. All reads of one record
    /// share one check of the bounds.
    #[inline(always)]
    fn field<const BYTES: usize>(&self, section: Section, index: usize, field: usize) -> u16 {
        if UNOPTIMISED {
            return self.word(section, index * (BYTES / 2) + field);
        }
        u16::from_le_bytes(self.section(section).as_chunks::<BYTES>().0[index].as_chunks().0[field])
    }

    /// The words of a section from `offset` on.
    #[inline(always)]
    pub(crate) fn words_from(&self, section: Section, offset: usize) -> &'static [[u8; 2]] {
        &self.section(section).as_chunks().0[offset..]
    }

    /// The number of `u16`s in a section.
    #[inline(always)]
    pub(crate) fn words(&self, section: Section) -> usize {
        self.section(section).len() / 2
    }

    #[inline(always)]
    pub(crate) fn setting(&self, setting: Setting) -> usize {
        self.settings[setting as usize] as usize
    }

    /// Whether the grammar has a [`grammar`] flag.
    #[inline(always)]
    pub(crate) fn has(&self, flag: u32) -> bool {
        self.settings[Setting::Flags as usize] & flag != 0
    }

    /// Whether a token has one of some [`token`] flags.
    #[inline(always)]
    pub(crate) fn token_is(&self, token: u16, flags: u16) -> bool {
        self.word(Section::TokenFlags, token as usize) & flags != 0
    }

    #[inline(always)]
    pub(crate) fn token(&self, token: u16, field: TokenField) -> u16 {
        self.field::<{ 2 * TOKEN_FIELDS }>(Section::Tokens, token as usize, field as usize)
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, symbol: u16, field: SymbolField) -> u16 {
        self.word(Section::Symbols, symbol as usize * SYMBOL_FIELDS + field as usize)
    }

    #[inline(always)]
    pub(crate) fn production(&self, production: u16, field: ProductionField) -> u16 {
        self.field::<{ 2 * PRODUCTION_FIELDS }>(Section::Productions, production as usize, field as usize)
    }

    /// Whether a production has a [`shape`] flag.
    #[inline(always)]
    pub(crate) fn shape_is(&self, production: u16, flag: u16) -> bool {
        self.production(production, ProductionField::Shape) & flag != 0
    }

    /// The number of symbols in a production.
    #[inline(always)]
    pub(crate) fn length(&self, production: u16) -> usize {
        self.production(production, ProductionField::Length) as usize
    }

    /// The symbol of a production's rule.
    #[inline(always)]
    pub(crate) fn rule(&self, production: u16) -> u16 {
        self.production(production, ProductionField::Rule)
    }

    #[inline(always)]
    pub(crate) fn is_token(&self, symbol: u16) -> bool {
        (symbol as usize) < self.setting(Setting::Tokens)
    }

    /// The tokens that an input can hold, ending with [`END`].
    pub(crate) fn input_tokens(&self) -> impl Iterator<Item = u16> + use<> {
        (SPACE + 1..self.setting(Setting::Tokens) as u16).chain([END])
    }

    #[inline(always)]
    pub(crate) fn is_layout(&self, token: u16) -> bool {
        let newline = self.setting(Setting::Newline);
        newline != 0 && (newline..newline + 3).contains(&(token as usize))
    }

    /// Where the words of `production` are, by a section that has the offset of each production's, and of the end.
    #[inline(always)]
    pub(crate) fn record(&self, offsets: Section, production: u16) -> core::ops::Range<usize> {
        self.long(offsets, production as usize)..self.long(offsets, production as usize + 1)
    }

    /// A production as `E -> E "+" T`.
    pub(crate) fn production_text(&self, production: u16) -> String {
        production_text(self.name(self.rule(production)), self.symbols(production).map(|symbol| self.name(symbol)))
    }

    /// The right-hand side of a production.
    pub(crate) fn symbols(&self, production: u16) -> impl DoubleEndedIterator<Item = u16> {
        let start = self.long(Section::DetailOffsets, production as usize);
        (start..start + self.length(production)).map(|index| self.word(Section::Details, index))
    }

    /// The first symbol of a production that is not empty.
    #[inline]
    pub(crate) fn first_symbol(&self, production: u16) -> u16 {
        self.word(Section::Details, self.long(Section::DetailOffsets, production as usize))
    }

    /// The positions that each of a production's fallible actions covers.
    pub(crate) fn fallible_actions(&self, production: u16) -> impl ExactSizeIterator<Item = core::ops::Range<usize>> {
        let start = self.long(Section::DetailOffsets, production as usize) + self.length(production);
        let position = |index| self.word(Section::Details, index) as usize;
        (start..self.long(Section::DetailOffsets, production as usize + 1))
            .step_by(2)
            .map(move |at| position(at)..position(at + 1))
    }

    #[inline]
    pub(crate) fn bytes(&self, string: u16) -> &'static [u8] {
        let offset = |index| self.long(Section::Strings, index);
        &self.section(Section::Text)[offset(string as usize)..offset(string as usize + 1)]
    }

    #[inline(never)]
    pub(crate) fn string(&self, string: u16) -> &'static str {
        core::str::from_utf8(self.bytes(string)).unwrap_or_default()
    }

    /// A symbol as it is written in a production.
    pub(crate) fn name(&self, symbol: u16) -> &'static str {
        self.string(self.symbol(symbol, SymbolField::Name))
    }

    /// The symbol of an entry's rule.
    pub(crate) fn entry_rule(&self, entry: u16) -> u16 {
        self.word(Section::Entries, 2 * entry as usize)
    }

    /// A cell of the dense table: four words, the first lowest.
    #[inline(always)]
    pub(crate) fn dense_cell(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.chunk(Section::Dense, index))
    }

    /// The [`state`] flags of a sparse row.
    #[inline(always)]
    pub(crate) fn row_flags(&self, row: usize) -> u16 {
        self.field::<8>(Section::Rows, row, 3)
    }

    /// A cell of a sparse row.
    #[inline(always)]
    pub(crate) fn cell(&self, row: usize, column: u16) -> u16 {
        match self.listed_cell(row, column) {
            Some(cell) => cell,
            None => self.field::<8>(Section::Rows, row, 2),
        }
    }

    /// A cell of a sparse row, unless it is left to the row's default.
    #[inline(always)]
    pub(crate) fn listed_cell(&self, row: usize, column: u16) -> Option<u16> {
        if UNOPTIMISED {
            return self.unoptimised_cell(row, column);
        }
        let base = u32::from_le_bytes(self.section(Section::Rows).as_chunks::<8>().0[row].as_chunks().0[0]);
        let cell =
            u32::from_le_bytes(*self.section(Section::Cells).as_chunks().0.get(base as usize + column as usize)?);
        (cell as u16 == column).then_some((cell >> 16) as u16)
    }

    /// A debug build calls this, as a copy at each use would be a kilobyte of code.
    #[inline]
    fn unoptimised_cell(&self, row: usize, column: u16) -> Option<u16> {
        let index = self.long(Section::Rows, 2 * row) + column as usize;
        let is_listed = 2 * index < self.words(Section::Cells) && self.word(Section::Cells, 2 * index) == column;
        if is_listed { Some(self.word(Section::Cells, 2 * index + 1)) } else { None }
    }
}
