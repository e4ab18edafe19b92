//! Reads the top-down program.

use crate::tables::{Section, Setting, Tables};
pub(crate) use grammar_format::top_down::Op;

impl Tables {
    #[inline(always)]
    pub(crate) fn op(&self, address: u16) -> Op {
        Op::decode(self.section(Section::Program).as_chunks().0[address as usize])
    }

    /// The address of what `row` predicts for `token`.
    #[inline(always)]
    pub(crate) fn predict(&self, row: u16, token: u16) -> u16 {
        self.cell(self.setting(Setting::FirstTopDownRow) + row as usize, token)
    }

    /// Where an entry starts.
    #[inline(always)]
    pub(crate) fn entry_address(&self, entry: u16) -> u16 {
        self.word(Section::Entries, 2 * entry as usize + 1)
    }
}
