//! The top-down drivers. They run one program: the rewritten grammar, an arm after each prediction.

pub(crate) mod backtrack;
mod memo;
pub(crate) mod predictive;
mod referee;

use crate::tables::{Section, Setting, Tables};

/// An instruction of the program. Its operand is a token, a production, a row or an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// Looks the next token up in a row of the predictive table, and goes to that address. Address 0 is `Fail`.
    Predict(u16),
    /// Reads a token.
    Match(u16),
    /// Applies a production of the grammar as written.
    Reduce(u16),
    /// Goes on at a `Predict`.
    Goto(u16),
    /// Goes back to the last `Call`.
    Return,
    /// Tries an arm, and then the next instruction. Only `backtrack` has these.
    Fork(u16),
    /// Gives up.
    Fail,
    /// Parses a rule, which starts at a `Predict`.
    Call {
        /// Where it starts.
        address: u16,
        /// The levels of nesting that the call adds.
        nesting: u16,
    },
}

impl Op {
    /// The code and the operand that stand for this in the tables.
    pub fn encode(self) -> [u16; 2] {
        match self {
            Self::Fail => [0, 0],
            Self::Predict(row) => [1, row],
            Self::Match(token) => [2, token],
            Self::Reduce(production) => [3, production],
            Self::Goto(address) => [4, address],
            Self::Return => [5, 0],
            Self::Fork(address) => [6, address],
            Self::Call { address, nesting } => [7 + nesting, address],
        }
    }
}

impl Tables {
    #[inline(always)]
    pub(crate) fn op(&self, address: u16) -> Op {
        let [code_low, code_high, low, high] = self.section(Section::Program).as_chunks().0[address as usize];
        let operand = u16::from_le_bytes([low, high]);
        match u16::from_le_bytes([code_low, code_high]) {
            0 => Op::Fail,
            1 => Op::Predict(operand),
            2 => Op::Match(operand),
            3 => Op::Reduce(operand),
            4 => Op::Goto(operand),
            5 => Op::Return,
            6 => Op::Fork(operand),
            code => Op::Call { address: operand, nesting: code - 7 },
        }
    }

    /// The address of what `row` predicts for `token`.
    #[inline(always)]
    pub(crate) fn predict(&self, row: u16, token: u16) -> u16 {
        self.cell(self.setting(Setting::States) + self.setting(Setting::Rules) + row as usize, token)
    }

    /// Where an entry starts.
    #[inline(always)]
    pub(crate) fn entry_address(&self, entry: u16) -> u16 {
        self.word(Section::Entries, 2 * entry as usize + 1)
    }
}
