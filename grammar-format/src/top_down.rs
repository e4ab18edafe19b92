//! The top-down program, and the cells of its dense table.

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

    /// The instruction that the four bytes of a code and an operand stand for.
    #[inline(always)]
    pub fn decode([code_low, code_high, low, high]: [u8; 4]) -> Self {
        let operand = u16::from_le_bytes([low, high]);
        match u16::from_le_bytes([code_low, code_high]) {
            0 => Self::Fail,
            1 => Self::Predict(operand),
            2 => Self::Match(operand),
            3 => Self::Reduce(operand),
            4 => Self::Goto(operand),
            5 => Self::Return,
            6 => Self::Fork(operand),
            code => Self::Call { address: operand, nesting: code - 7 },
        }
    }
}

/// A cell of the dense table: all that the program does on one token until it needs another, or a
/// second push or reduction. Most tokens take one step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DenseStep {
    /// The row to go on at; or [`DenseStep::ERROR`], [`DenseStep::RETURN`] or [`DenseStep::ACCEPT`].
    pub next: u16,
    /// A row to come back to; 0 for none.
    pub push: u16,
    /// One more than the production to apply, after any token is taken; 0 for none.
    pub reduce: u16,
    /// Whether the token is taken.
    pub take: bool,
    /// The levels of nesting that the push adds.
    pub nesting: u8,
}

impl DenseStep {
    /// A syntax error.
    pub const ERROR: u16 = u16::MAX;
    /// Goes on at the last row pushed.
    pub const RETURN: u16 = u16::MAX - 1;
    /// The input is done.
    pub const ACCEPT: u16 = u16::MAX - 2;

    /// The words that stand for this in the tables.
    pub fn encode(self) -> [u16; 4] {
        [self.next, self.push, self.reduce, u16::from_le_bytes([self.take.into(), self.nesting])]
    }

    /// The step that four words stand for, the first lowest.
    #[inline(always)]
    pub fn decode(cell: u64) -> Self {
        let [next, push, reduce] = [cell as u16, (cell >> 16) as u16, (cell >> 32) as u16];
        Self { next, push, reduce, take: cell & 1 << 48 != 0, nesting: (cell >> 56) as u8 }
    }
}
