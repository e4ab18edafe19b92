//! Prints tests for sets of bytes, and loops over runs of them.

use crate::names::{number, pattern, ranges};
use proc_macro2::{Literal, TokenStream};

/// A vector scan costs three instructions for each range.
const MOST_VECTOR_RANGES: usize = 7;

/// An expression for whether the byte at `at` is one of `members`, by a table.
pub fn membership(members: &[usize]) -> TokenStream {
    is_member(members, &code!(__rt::byte(bytes, at)))
}

/// An expression for whether `byte`, which may be the end's 256, is one of `members`.
pub fn is_member(members: &[usize], byte: &TokenStream) -> TokenStream {
    let mut table = [0; 0x101];
    members.iter().for_each(|&byte| table[byte] = 1);
    let table = Literal::byte_string(&table);
    code!((#table[#byte as __rt::usize] != 0))
}

/// Like [`run`], a byte at a time.
pub fn stepwise(members: &[usize]) -> TokenStream {
    let members = pattern(members.iter().copied());
    code!(while let #members = __rt::byte(bytes, at) { at += 1; })
}

/// A statement that moves `at` past a run of `members`, which are ascending.
pub fn run(members: &[usize]) -> TokenStream {
    let inside = ranges(members.iter().copied());
    let outside = ranges((0..0x100).filter(|byte| !members.contains(byte)));
    let cost =
        |ranges: &[(usize, usize)]| ranges.iter().map(|(low, high)| if low == high { 2 } else { 3 }).sum::<usize>();
    let negated = cost(&outside) < cost(&inside);
    let ranges = if negated { outside } else { inside };
    if ranges.len() > MOST_VECTOR_RANGES {
        let is_member = membership(members);
        return code!(while #is_member { at += 1; });
    }
    let lows = ranges.iter().map(|range| number(range.0));
    let highs = ranges.iter().map(|range| number(range.1));
    code!(at = __rt::skip(bytes, at, __rt::ByteSet { ranges: [#((#lows, #highs)),*], negated: #negated });)
}
