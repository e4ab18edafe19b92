//! The static tables of one grammar, and how to read them.
//!
//! All tables are one byte string, which rustc compiles far faster than arrays of numbers. It starts
//! with the end offset of each [`Section`] as a little-endian `u32`. [`Tables::new`] cuts it up at
//! compile time, so nothing is decoded at start-up. `grammar-core` writes it; it is no stored format.

use crate::input::Input;
use crate::lexer::Stateful;

/// The token for the end of the input.
pub const END: u16 = 0;
/// The token `error`.
pub const ERROR: u16 = 1;
/// The token for text that cannot be one.
pub const INVALID: u16 = 2;
/// The token for a character of default white space.
pub const SPACE: u16 = 3;
/// In place of a symbol, for recovery: none.
pub const NOTHING: u16 = END;

/// Without optimisation, `as_chunks` and its checks cost several times what plain indexing does.
const UNOPTIMISED: bool = cfg!(debug_assertions);

/// The parts of the byte string, in order. Each is an array of `u16` unless it says otherwise.
///
/// A *symbol* is a token's number, or the number of tokens plus a rule's.
#[derive(Clone, Copy)]
pub enum Section {
    /// A `u32` for each [`Setting`].
    Settings,
    /// The bytes of all strings.
    Text,
    /// The `u32` offset of each string, and of the end. String 0 is empty.
    Strings,
    /// A record of each [`SymbolField`] for each symbol.
    Symbols,
    /// The [`token`] flags of each token.
    TokenFlags,
    /// A record of each [`TokenField`] for each token.
    Tokens,
    /// A record of each [`ProductionField`] for each production.
    Productions,
    /// The `u32` offset in `Details` of each production, and of the end.
    DetailOffsets,
    /// Each production's symbols, then the first and the end position of each of its fallible actions.
    Details,
    /// For each labelled rule, largest FIRST first: the string of its label, then that FIRST and the LR states
    /// where it can start, each after its length.
    Labels,
    /// The `u32` offset in `Resumptions` of each LR state, and of the end.
    ResumptionOffsets,
    /// The rules that panic mode may give up in each state, best first. [`NOTHING`] means that text can
    /// be dropped there with no rule in its place.
    Resumptions,
    /// The class of each byte; in text, of each ASCII one.
    ByteClasses,
    /// The `u32` first character of each interval past ASCII.
    IntervalStarts,
    /// The class of each interval.
    IntervalClasses,
    /// The DFA's successor for each state and class. State 0 is dead.
    Transitions,
    /// For each DFA state, the offset in `AcceptLists` of its tokens.
    Accepts,
    /// Lists of tokens, best first, each ended by 0.
    AcceptLists,
    /// The DFA state where each mode starts.
    ModeStarts,
    /// A hash table of (token, mode) pairs with linear probing. Token 0 marks an empty slot.
    Keywords,
    /// The `u32` displacement of each sparse row: LR states, then rules, then top-down rows.
    RowBases,
    /// What each sparse row holds in the columns that it does not list.
    RowDefaults,
    /// (column, value) pairs: the sparse rows, laid over one another (Tarjan and Yao, 1979).
    Cells,
    /// The [`state`] flags of each LR state.
    StateFlags,
    /// For `backtrack`, sorted (state, token, production) triples: the reductions in each conflict of the LR table.
    Rivals,
    /// For a small grammar, the back end's table again: dense, and with steps merged, for `parse` alone.
    Dense,
    /// The top-down program, as (code, operand) pairs: see [`Op`](crate::topdown::Op).
    Program,
    /// The name of each top-down row.
    RowNames,
    /// For each entry: its rule's symbol, and where it starts in the program.
    Entries,
}

/// The number of sections.
pub const SECTIONS: usize = Section::Entries as usize + 1;

/// The numbers in [`Section::Settings`].
#[derive(Clone, Copy)]
pub enum Setting {
    /// The [`grammar`] flags.
    Flags,
    /// The number of tokens.
    Tokens,
    /// The number of rules.
    Rules,
    /// The number of LR states.
    States,
    /// The number of character classes.
    Classes,
    /// The limit on nesting.
    MaxDepth,
    /// The NEWLINE token, which INDENT and DEDENT follow; 0 without layout.
    Newline,
}

/// The number of settings.
pub const SETTINGS: usize = Setting::Newline as usize + 1;

/// Flags of a grammar.
pub mod grammar {
    /// The lexer has state, or the parser a say in it: soft tokens, modes, layout or an outside lexer.
    pub const STATEFUL: u32 = 1;
    /// Some token is soft.
    pub const SOFT: u32 = 2;
    /// Some action binds a span.
    pub const SPANS: u32 = 4;
    /// A leading byte-order mark is skipped.
    pub const SKIP_BOM: u32 = 8;
    /// Recovery tries repairs.
    pub const REPAIRS: u32 = 16;
    /// The back end is top-down.
    pub const TOP_DOWN: u32 = 32;
    /// The back end is `backtrack`, and there is no LR table.
    pub const BACKTRACK: u32 = 64;
    /// Some token carries a payload.
    pub const PAYLOADS: u32 = 128;
    /// Some action needs a token's text.
    pub const TEXTS: u32 = 256;
}

/// Flags of a token.
pub mod token {
    /// It is skipped.
    pub const IGNORED: u16 = 1;
    /// It yields where the grammar cannot take it.
    pub const SOFT: u16 = 2;
    /// A function finds its end.
    pub const SCAN: u16 = 4;
    /// It leaves the current mode.
    pub const POP: u16 = 8;
    /// Its text may be a keyword.
    pub const KEYWORD_HOST: u16 = 16;
    /// Its text is fixed, so recovery can insert it without inventing any: a literal or a layout token.
    pub const LITERAL: u16 = 32;
    /// It ignores case.
    pub const IGNORE_CASE: u16 = 64;
    /// Some action needs its text, so shifting it pushes that.
    pub const KEEP_TEXT: u16 = 128;
    /// Shifting it pushes its payload.
    pub const PAYLOAD: u16 = 256;
}

/// Flags of an LR state. The first three let the depth of nesting be counted from the stack.
pub mod state {
    /// A nested rule starts here.
    pub const OPENS: u16 = 1;
    /// A nested rule has just ended, unless left recursion goes on with it.
    pub const CLOSES: u16 = 2;
    /// Left recursion has just gone on with the rule before.
    pub const REOPENS: u16 = 4;
    /// Its one action is a reduction, whatever the token.
    pub const ONLY_REDUCES: u16 = 8;
}

/// The fields of a symbol.
#[derive(Clone, Copy)]
pub enum SymbolField {
    /// The string that names it in a production.
    Name,
    /// The string that names its node in a tree.
    NodeName,
    /// The string of its `#[label]`.
    Label,
    /// One more than its index in the generated enum; 0 if it leaves no node.
    Kind,
    /// The stack that its value goes on; 0 for none.
    Stack,
}

/// The number of fields of a symbol.
pub const SYMBOL_FIELDS: usize = SymbolField::Stack as usize + 1;

/// The fields of a token.
#[derive(Clone, Copy)]
pub enum TokenField {
    /// The string that `expected()` lists.
    Expected,
    /// The string of a literal's text.
    Text,
    /// One more than the mode it enters; 0 for none.
    Push,
    /// How many more brackets a literal opens than it closes, as an `i16`.
    Brackets,
}

/// The number of fields of a token.
pub const TOKEN_FIELDS: usize = TokenField::Brackets as usize + 1;

/// The fields of a production.
#[derive(Clone, Copy)]
pub enum ProductionField {
    /// Its rule's symbol.
    Rule,
    /// The number of its symbols.
    Length,
    /// Its [`list`] role.
    List,
    /// What it makes of an [`emptied`] list.
    Emptied,
}

/// The number of fields of a production.
pub const PRODUCTION_FIELDS: usize = ProductionField::Emptied as usize + 1;

/// The part a production plays in a list, which tells recovery how to leave a broken element out.
pub mod list {
    /// None.
    pub const NONE: u16 = 0;
    /// It starts a repetition with its first element.
    pub const SINGLE: u16 = 1;
    /// It adds to the repetition that is its first symbol, which stays on its stack meanwhile.
    pub const APPEND: u16 = 2;
    /// It extends a list written as left recursion.
    pub const LEFT: u16 = 3;
    /// It extends a list written as right recursion.
    pub const RIGHT: u16 = 4;
}

/// What a production makes of a repetition from which recovery has left every element out.
pub mod emptied {
    /// It has no value: an action may count on `x+` having an element.
    pub const BREAKS: u16 = 0;
    /// The repetition was written `x*`, so nothing is amiss.
    pub const FITS: u16 = 1;
    /// It passes the list on, for the production around it to judge.
    pub const PASSES: u16 = 2;
}

/// Calls a token's `#[scan]` function on the input from a position.
pub type ScanFn = fn(u16, Input<'_>, usize) -> Option<usize>;

/// A grammar's tables.
pub struct Tables {
    sections: [&'static [u8]; SECTIONS],
    settings: [u32; SETTINGS],
    pub(crate) scan: Option<ScanFn>,
    /// Present if the lexer has state. Other grammars' programs then do not link that code.
    pub(crate) stateful: Option<&'static Stateful>,
}

const fn long(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes([bytes[4 * index], bytes[4 * index + 1], bytes[4 * index + 2], bytes[4 * index + 3]])
}

impl Tables {
    /// The tables in `bytes`.
    pub const fn new(bytes: &'static [u8], scan: Option<ScanFn>) -> Self {
        let mut tables = Self { sections: [&[]; SECTIONS], settings: [0; SETTINGS], scan, stateful: None };
        let (mut index, mut start) = (0, 4 * SECTIONS);
        while index < SECTIONS {
            let end = long(bytes, index) as usize;
            tables.sections[index] = bytes.split_at(end).0.split_at(start).1;
            (index, start) = (index + 1, end);
        }
        while index < SECTIONS + SETTINGS {
            tables.settings[index - SECTIONS] = long(tables.sections[Section::Settings as usize], index - SECTIONS);
            index += 1;
        }
        if tables.settings[Setting::Flags as usize] & grammar::STATEFUL != 0 {
            tables.stateful = Some(&Stateful::CODE);
        }
        tables
    }

    #[inline(always)]
    pub(crate) fn section(&self, section: Section) -> &'static [u8] {
        self.sections[section as usize]
    }

    #[inline(always)]
    pub(crate) fn word(&self, section: Section, index: usize) -> u16 {
        if UNOPTIMISED {
            let bytes = self.section(section);
            return bytes[2 * index] as u16 | (bytes[2 * index + 1] as u16) << 8;
        }
        let [low, high] = self.section(section).as_chunks().0[index];
        u16::from_le_bytes([low, high])
    }

    #[inline(always)]
    pub(crate) fn long(&self, section: Section, index: usize) -> usize {
        if UNOPTIMISED {
            return self.word(section, 2 * index) as usize | (self.word(section, 2 * index + 1) as usize) << 16;
        }
        u32::from_le_bytes(self.section(section).as_chunks().0[index]) as usize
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
        self.word(Section::Tokens, token as usize * TOKEN_FIELDS + field as usize)
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, symbol: u16, field: SymbolField) -> u16 {
        self.word(Section::Symbols, symbol as usize * SYMBOL_FIELDS + field as usize)
    }

    #[inline(always)]
    pub(crate) fn production(&self, production: u16, field: ProductionField) -> u16 {
        self.word(Section::Productions, production as usize * PRODUCTION_FIELDS + field as usize)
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

    pub(crate) fn is_layout(&self, token: u16) -> bool {
        let newline = self.setting(Setting::Newline);
        newline != 0 && (newline..newline + 3).contains(&(token as usize))
    }

    /// The right-hand side of a production.
    pub(crate) fn symbols(&self, production: u16) -> impl DoubleEndedIterator<Item = u16> {
        let start = self.long(Section::DetailOffsets, production as usize);
        (start..start + self.length(production)).map(|index| self.word(Section::Details, index))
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
        u64::from_le_bytes(self.section(Section::Dense).as_chunks().0[index])
    }

    /// A cell of a sparse row.
    #[inline(always)]
    pub(crate) fn cell(&self, row: usize, column: u16) -> u16 {
        let index = self.long(Section::RowBases, row) + column as usize;
        if UNOPTIMISED {
            if 2 * index < self.words(Section::Cells) && self.word(Section::Cells, 2 * index) == column {
                return self.word(Section::Cells, 2 * index + 1);
            }
        } else if let Some(&[column_low, column_high, low, high]) =
            self.section(Section::Cells).as_chunks().0.get(index)
            && u16::from_le_bytes([column_low, column_high]) == column
        {
            return u16::from_le_bytes([low, high]);
        }
        self.word(Section::RowDefaults, row)
    }
}
