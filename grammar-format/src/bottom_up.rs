//! The cells of the LR tables.

/// A cell of an LR table. The start states, which nothing leads to, leave 0 free to mean an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// A syntax error.
    Error,
    /// Shifts the token and enters a state.
    Go(u16),
    /// Applies a production.
    Reduce(u16),
    /// Follows any shift, and each reduction from this offset of [`Forks`](crate::sections::Section::Forks).
    Fork(u16),
}

impl Action {
    /// The number for this action in a table with so many states and productions.
    pub fn encode(self, states: usize, productions: usize) -> usize {
        match self {
            Self::Error => 0,
            Self::Go(state) => state.into(),
            Self::Reduce(production) => states + usize::from(production),
            Self::Fork(offset) => states + productions + usize::from(offset),
        }
    }
}

/// Where a stack slot keeps the first cell of its state's row.
pub const ROW_SHIFT: u32 = 17;

/// A cell of the dense table, for a state and a token or rule. Its parts happen in this order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Move {
    /// Whether the token is shifted.
    pub take: bool,
    /// A production to apply.
    pub reduce: Option<u16>,
    /// How many states to pop.
    pub pop: u8,
    /// How it ends.
    pub then: Then,
}

/// How a [`Move`] ends.
#[derive(Clone, Copy, Debug, Default)]
pub enum Then {
    /// A syntax error.
    #[default]
    Fail,
    /// The input is done.
    Accept,
    /// The state has several actions.
    Fork,
    /// Pushes a state.
    Push {
        /// Its number.
        state: u16,
        /// The first cell of its row.
        row: u16,
    },
    /// Makes the move that the state now on top has for this rule.
    Goto(u16),
}

/// In the last byte of a cell: the token is shifted.
pub const TAKE: u8 = 1;
/// In the last byte of a cell: [`Then::Push`].
pub const PUSH: u8 = 2;
/// In the last byte of a cell: [`Then::Goto`].
pub const GOTO: u8 = 4;
/// In the last byte of a cell: [`Then::Accept`].
pub const ACCEPT: u8 = 8;
/// In the last byte of a cell: [`Then::Fork`].
pub const FORK: u8 = 16;

impl Move {
    /// The words that stand for this in the tables.
    pub fn encode(self) -> [u16; 4] {
        let (operand, kind) = match self.then {
            Then::Fail => (0, 0),
            Then::Accept => (0, ACCEPT),
            Then::Fork => (0, FORK),
            Then::Push { state, row } => (slot(state, row.into()), PUSH),
            Then::Goto(symbol) => (symbol.into(), GOTO),
        };
        let flags = kind | if self.take { TAKE } else { 0 };
        [
            operand as u16,
            (operand >> 16) as u16,
            self.reduce.map_or(0, |production| production + 1),
            u16::from_le_bytes([self.pop, flags]),
        ]
    }
}

/// What the stack holds for `state`, whose `row` starts at that cell.
#[inline(always)]
pub fn slot(state: u16, row: usize) -> u32 {
    u32::from(state) | (row as u32) << ROW_SHIFT
}
