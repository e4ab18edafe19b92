//! Writes a parser as the byte string that the runtime reads. `grammar_format` gives its layout.

mod bottom_up;
mod dense;
mod lexer;
mod recovery;
mod sparse;
mod symbols;
mod top_down;

pub use symbols::Kind;

use crate::diagnostic::limits::{self, Exceeded};
use crate::lexer::Lexer;
use crate::model::storage::Storage;
use crate::model::{Grammar, Symbol};
use crate::select::Parser;
use crate::support::collections::Map;
use crate::support::ids::{Id, IdVec, InstanceId};
use crate::syntax::{Backend, Input};
use grammar_format::sections::{SECTIONS, SETTINGS, Section, Setting, grammar as flag};

/// The most cells in a dense table. A larger one would lose to the sparse one in the cache.
const DENSE_CELLS: usize = 32_000;

/// A parser's tables, and what generated code must know about them.
#[derive(Clone, Debug)]
pub struct Packed {
    /// The tables.
    pub bytes: Vec<u8>,
    /// The kinds of node in a tree, in the order that the tables number them.
    pub kinds: Vec<Kind>,
    /// Where each top-down instance starts in the program.
    pub addresses: IdVec<InstanceId, u16>,
}

impl Grammar {
    /// A symbol's number in the tables.
    fn number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token.index(),
            Symbol::Rule(rule) => self.tokens.len() + rule.index(),
        }
    }
}

struct Writer {
    sections: Vec<Vec<u8>>,
    strings: Map<Vec<u8>, usize>,
    /// Every number written as a word, or-ed together.
    word_bits: usize,
}

impl Writer {
    #[inline(always)]
    fn word(&mut self, section: Section, value: usize) {
        self.word_bits |= value;
        self.sections.as_mut_slice()[section as usize].extend_from_slice(&[value as u8, (value >> 8) as u8]);
    }

    fn words(&mut self, section: Section, values: impl IntoIterator<Item = usize>) {
        values.into_iter().for_each(|value| self.word(section, value));
    }

    fn long(&mut self, section: Section, value: usize) {
        self.sections[section as usize].extend((value as u32).to_le_bytes());
    }

    /// The number of words in a section so far.
    fn length(&self, section: Section) -> usize {
        self.sections[section as usize].len() / 2
    }

    fn string(&mut self, text: impl AsRef<[u8]>) -> usize {
        if let Some(&known) = self.strings.get(text.as_ref()) {
            return known;
        }
        self.sections[Section::Text as usize].extend(text.as_ref());
        self.long(Section::Strings, self.sections[Section::Text as usize].len());
        self.strings.insert(text.as_ref().to_vec(), self.strings.count());
        self.strings.count() - 1
    }

    fn finish(self) -> Result<Vec<u8>, Exceeded> {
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

/// Packs `parser` and `lexer`.
pub fn pack(parser: &Parser, lexer: &Lexer) -> Result<Packed, Exceeded> {
    let grammar = &parser.analysis.grammar;
    let storage = Storage::new(&parser.analysis.grammar);
    let mut writer = Writer { sections: vec![Vec::new(); SECTIONS], strings: Map::new(), word_bits: 0 };
    writer.long(Section::Strings, 0);
    writer.string("");
    let lists = recovery::Lists::new(grammar);
    let kinds = symbols::write(&mut writer, grammar, lexer, &storage, &lists);
    recovery::write(&mut writer, parser, &lists);
    lexer::write(&mut writer, grammar, lexer);
    let mut rows = bottom_up::write(&mut writer, parser, &storage);
    let states = rows.len() - grammar.rules.len();
    let addresses = top_down::write(&mut writer, parser, &storage, &mut rows)?;
    sparse::write(&mut writer, &rows);

    let mut settings = [0; SETTINGS];
    settings[Setting::Flags as usize] = flags(parser, &storage) as usize;
    settings[Setting::Tokens as usize] = grammar.tokens.len();
    settings[Setting::Rules as usize] = grammar.rules.len();
    settings[Setting::States as usize] = states;
    settings[Setting::Classes as usize] = lexer.dfa.alphabet.count;
    settings[Setting::MaxDepth as usize] = grammar.options.max_depth as usize;
    settings[Setting::Newline as usize] = grammar.layout.map_or(0, |[newline, ..]| newline.index());
    settings.into_iter().for_each(|setting| writer.long(Section::Settings, setting));
    Ok(Packed { bytes: writer.finish()?, kinds, addresses })
}

fn flags(parser: &Parser, storage: &Storage) -> u32 {
    let grammar = &parser.analysis.grammar;
    let flags = [
        (flag::STATEFUL, grammar.has_stateful_lexer()),
        (flag::SOFT, grammar.tokens.iter().any(|token| token.soft)),
        (flag::MODES, grammar.has_modes()),
        (flag::LAYOUT, grammar.layout.is_some()),
        (flag::LAYOUT_IN_BRACKETS, grammar.layout_in_brackets),
        (flag::IMPLIED_AFTER, grammar.has_implied_after()),
        (flag::YIELDS, grammar.has_yielding_matches()),
        (flag::LINE_START, grammar.tokens.iter().any(|token| token.line_start)),
        (flag::CANDIDATES, grammar.tokens.iter().any(|token| token.is_candidate())),
        (flag::SEES_LINES, grammar.sees_lines()),
        (flag::SPANS, storage.spans),
        (flag::TEXTS, !storage.kept.is_empty()),
        (flag::SKIP_BOM, matches!(grammar.options.input, Input::Text) && !grammar.options.strict_whitespace),
        (flag::REPAIRS, grammar.options.repairs),
        (flag::TOP_DOWN, parser.top_down.is_some()),
        (flag::BACKTRACK, parser.backend == Backend::Backtrack),
        (flag::REFEREED, parser.analysis.table.uses_precedence()),
        (flag::DETERMINISTIC, parser.is_deterministic()),
        (flag::FOREIGN, matches!(grammar.options.input, Input::Tokens(_))),
    ];
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum()
}
