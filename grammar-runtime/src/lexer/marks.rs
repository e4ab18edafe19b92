//! Notes on where the DFA has been, so that no long stretch of input is walked again and again in the same state.
//!
//! What a walk finds from some state and position on does not depend on how it got there. So once that is known, a
//! later walk that meets the same pair can stop (Reps, "Maximal-munch tokenization in linear time", 1998). To save
//! memory, only one position in each stride of bytes is noted.

use alloc::vec::Vec;

/// The bytes between two positions that [`Marks`] can hold.
pub(super) const STRIDE: usize = 8;

/// A set of pairs of a DFA state and a stride of the input.
#[derive(Default)]
pub(super) struct Marks {
    /// For each state, a bit for each stride.
    bits: Vec<Vec<u64>>,
}

impl Marks {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.bits.is_empty()
    }

    /// Whether the step from `at` to `end`, into `state`, enters a marked stride.
    #[inline]
    pub fn has_step(&self, state: usize, at: usize, end: usize) -> bool {
        let word = || self.bits.get(state).and_then(|bits| bits.get(end / STRIDE / 64));
        end / STRIDE != at / STRIDE && word().is_some_and(|word| word >> (end / STRIDE % 64) & 1 != 0)
    }

    /// Marks the stride that the step from `at` to `end` enters, if it enters one.
    pub fn add_step(&mut self, state: usize, at: usize, end: usize) {
        if end / STRIDE != at / STRIDE {
            self.bits.resize_with(self.bits.len().max(state + 1), Vec::new);
            let bits = &mut self.bits[state];
            let word = end / STRIDE / 64;
            bits.resize(bits.len().max(word + 1), 0);
            bits[word] |= 1 << (end / STRIDE % 64);
        }
    }
}
