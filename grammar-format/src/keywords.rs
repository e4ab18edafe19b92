//! The table of keywords. Every name in the input is looked up in it, so a text is hashed and compared as one number.

/// The most bytes that a [`head`] holds.
pub const HEAD: usize = 8;

/// The first bytes of `text` as a number, with the first lowest.
#[inline]
pub fn head(text: &[u8]) -> u64 {
    text.iter().take(HEAD).rev().fold(0, |later, &byte| later << 8 | u64::from(byte))
}

/// Where the probing for a text with this `head` starts. It ignores ASCII case.
#[inline(always)]
pub fn hash(head: u64) -> usize {
    ((head | u64::from_le_bytes([0x20; HEAD])).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48) as usize
}

/// One keyword in one mode.
#[derive(Clone, Copy)]
pub struct Keyword {
    /// The [`head`] of its text, with the `case_bits` set.
    pub head: u64,
    /// The bits of the head that do not count: if it ignores case, the one that tells the case of each letter.
    pub case_bits: u64,
    /// The number of its bytes.
    pub length: u32,
    /// The lexer mode.
    pub mode: u16,
    /// Its token.
    pub token: u16,
}

impl Keyword {
    /// Its record.
    #[inline]
    pub fn encode(self) -> [u64; 3] {
        [self.head, self.case_bits, u64::from(self.length) | u64::from(self.mode) << 32 | u64::from(self.token) << 48]
    }

    /// The keyword that has this record.
    #[inline(always)]
    pub fn decode([head, case_bits, rest]: [u64; 3]) -> Self {
        Self { head, case_bits, length: rest as u32, mode: (rest >> 32) as u16, token: (rest >> 48) as u16 }
    }
}
