//! The named rules that can start in each LR state, for completion.
//!
//! This is a byte string of its own, so that only a program that completes has it. It starts with a `u32` offset for each
//! state. There stands the number of its rules, and then their symbols, each a `u16`. States with the same rules share a list.

/// The symbols of the rules that can start in `state`.
pub fn rules(starts: &[u8], state: u16) -> impl Iterator<Item = u16> {
    let offset = u32::from_le_bytes(starts.as_chunks().0[usize::from(state)]) as usize;
    let mut words = starts[offset..].as_chunks().0.iter().map(|&word| u16::from_le_bytes(word));
    let count = words.next().unwrap_or(0);
    words.take(count.into())
}
