//! Skips a run of bytes from a set, many at a time. The generated lexers call this for a DFA's self-loops.
//!
//! The set is constant at each call, so it folds into the vector code. The tests compare
//! every path with [`bytewise`].

/// Inclusive ranges of bytes, or all bytes outside them.
#[derive(Clone, Copy, Debug)]
pub struct ByteSet<const N: usize> {
    /// The ranges.
    pub ranges: [(u8, u8); N],
    /// Whether the set is their complement.
    pub negated: bool,
}

impl<const N: usize> ByteSet<N> {
    /// Whether `byte` is a member.
    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        let mut found = false;
        let mut index = 0;
        while index < N {
            let (low, high) = self.ranges[index];
            found |= byte.wrapping_sub(low) <= high - low;
            index += 1;
        }
        found != self.negated
    }
}

/// The first position from `at` on whose byte is not in `set`, or the end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip<const N: usize>(bytes: &[u8], at: usize, set: ByteSet<N>) -> usize {
    by_blocks(bytes, at, set, native::run_length).unwrap_or_else(|at| bytewise(bytes, at, set))
}

/// Skips the spaces at the start of lines.
///
/// A scan takes some twenty cycles to give its answer, and all that follows waits for it. But a line is
/// nearly always indented like the one before, or one step more or less. Branching on whether the answer is
/// one of those lets the processor go on with the guess.
#[derive(Default)]
pub struct Indentation {
    last: u32,
    step: u32,
}

impl Indentation {
    /// A position from `at` on, with only spaces before it. Unless the input is about to end, it is the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, bytes: &[u8], at: usize) -> usize {
        let spaces = ByteSet { ranges: [(b' ', b' ')], negated: false };
        let end = by_blocks(bytes, at, spaces, native::run_length).unwrap_or_else(|at| at);
        // The optimiser would put the scan's answer in place of a guess that it knew to be equal.
        let is_right = |guess: u32| (end - at) as u16 == guess as u16 && guess as usize <= end - at;
        if !is_right(self.last) {
            let deeper = self.last.wrapping_add(self.step);
            let shallower = self.last.wrapping_sub(self.step);
            if is_right(deeper) {
                self.last = deeper;
            } else if is_right(shallower) {
                self.last = shallower;
            } else {
                self.learn((end - at) as u32);
            }
        }
        at + self.last as usize
    }

    /// It has C's convention for the same reason as [`bytewise`].
    #[cold]
    #[inline(never)]
    extern "C" fn learn(&mut self, width: u32) {
        *self = Self { last: width, step: width.abs_diff(self.last) };
    }
}

/// The end of the run, or else the position from which less than a block is left.
#[inline(always)]
#[allow(unsafe_code)]
fn by_blocks<const N: usize, const WIDTH: usize>(
    bytes: &[u8],
    mut at: usize,
    set: ByteSet<N>,
    run_length: impl Fn(&[u8; WIDTH], ByteSet<N>) -> Option<usize>,
) -> Result<usize, usize> {
    // Put this way, the bound is one comparison.
    while at < bytes.len().saturating_sub(WIDTH - 1) {
        // SAFETY: `at + WIDTH` is at most the length, and an array of bytes needs no alignment.
        let block = unsafe { &*bytes.as_ptr().add(at).cast::<[u8; WIDTH]>() };
        match run_length(block, set) {
            Some(length) => return Ok(at + length),
            None => at += WIDTH,
        }
    }
    Err(at)
}

/// [`skip`], a byte at a time.
///
/// C's convention tells callers that it cannot unwind, which without LTO they could not see. They would keep every
/// value in memory, ready to be dropped, and that costs a third of the speed.
#[cold]
#[inline(never)]
#[expect(improper_ctypes_definitions, reason = "only Rust calls it")]
extern "C" fn bytewise<const N: usize>(bytes: &[u8], mut at: usize, set: ByteSet<N>) -> usize {
    while at < bytes.len() && set.contains(bytes[at]) {
        at += 1;
    }
    at
}

#[cfg(all(target_arch = "x86_64", target_feature = "avx2"))]
use avx2 as native;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
use neon as native;
#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
use portable as native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(target_feature = "avx2")))]
use sse2 as native;

/// Eight bytes in a word.
#[allow(dead_code, reason = "it serves the targets that have no vector code")]
mod portable {
    use super::ByteSet;

    const ONES: u64 = u64::from_le_bytes([1; 8]);
    const HIGH: u64 = ONES * 0x80;

    /// Sets the high bit of each byte that is at least `bound`. No borrow crosses a byte.
    #[inline(always)]
    fn at_least(word: u64, bound: u8) -> u64 {
        let low_bits = (word | HIGH) - ONES * u64::from(bound & 0x7F);
        if bound < 0x80 { low_bits | word } else { low_bits & word }
    }

    #[inline(always)]
    pub fn run_length<const N: usize>(block: &[u8; 8], set: ByteSet<N>) -> Option<usize> {
        let word = u64::from_le_bytes(*block);
        let mut inside = 0;
        for (low, high) in set.ranges {
            inside |= at_least(word, low) & !if high == u8::MAX { 0 } else { at_least(word, high + 1) };
        }
        let stops = HIGH & if set.negated { inside } else { !inside };
        (stops != 0).then_some(stops.trailing_zeros() as usize / 8)
    }
}

/// The same steps at two widths.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! x86 {
    ($name:ident, $width:literal, $load:ident, $splat:ident, $sub:ident, $greater:ident, $equal:ident, $or:ident, $mask:ident) => {
        #[allow(unsafe_code, dead_code, reason = "the build's target features pick one width")]
        mod $name {
            use super::ByteSet;
            use core::arch::x86_64::{$equal, $greater, $load, $mask, $or, $splat, $sub};

            #[inline(always)]
            pub fn run_length<const N: usize>(block: &[u8; $width], set: ByteSet<N>) -> Option<usize> {
                // SAFETY: the load is unaligned and reads exactly `block`. The module is used only where
                // `cfg`, or in tests a check at run time, shows that the processor has these instructions.
                let inside = unsafe {
                    let bytes = $load(block.as_ptr().cast());
                    let mut inside = $splat(0);
                    let mut index = 0;
                    while index < N {
                        let (low, high) = set.ranges[index];
                        // The comparison is signed, so the range is moved to start at the least `i8`.
                        let within = match high - low {
                            0 => $equal(bytes, $splat(low as i8)),
                            u8::MAX => $splat(-1),
                            width => {
                                $greater($splat(((width + 1) ^ 0x80) as i8), $sub(bytes, $splat((low ^ 0x80) as i8)))
                            }
                        };
                        inside = $or(inside, within);
                        index += 1;
                    }
                    $mask(inside) as u32
                };
                let stops = if set.negated { inside } else { inside ^ (u32::MAX >> (32 - $width)) };
                if stops == 0 { None } else { Some(stops.trailing_zeros() as usize) }
            }
        }
    };
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
x86!(
    sse2,
    16,
    _mm_loadu_si128,
    _mm_set1_epi8,
    _mm_sub_epi8,
    _mm_cmpgt_epi8,
    _mm_cmpeq_epi8,
    _mm_or_si128,
    _mm_movemask_epi8
);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2", any(test, target_feature = "avx2")))]
x86!(
    avx2,
    32,
    _mm256_loadu_si256,
    _mm256_set1_epi8,
    _mm256_sub_epi8,
    _mm256_cmpgt_epi8,
    _mm256_cmpeq_epi8,
    _mm256_or_si256,
    _mm256_movemask_epi8
);

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[allow(unsafe_code)]
mod neon {
    use super::ByteSet;
    use core::arch::aarch64::*;

    #[inline(always)]
    pub fn run_length<const N: usize>(block: &[u8; 16], set: ByteSet<N>) -> Option<usize> {
        // SAFETY: the load reads exactly `block`, and `cfg` shows that the processor has NEON.
        let inside = unsafe {
            let bytes = vld1q_u8(block.as_ptr());
            let mut inside = vdupq_n_u8(0);
            for (low, high) in set.ranges {
                inside = vorrq_u8(inside, vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(low)), vdupq_n_u8(high - low)));
            }
            // NEON has no byte mask; narrowing leaves four bits for each byte.
            vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(inside))))
        };
        let stops = if set.negated { inside } else { !inside };
        (stops != 0).then_some(stops.trailing_zeros() as usize / 4)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    extern crate std;

    #[test]
    fn every_path_agrees_with_the_bytewise_one() {
        let mut seed = 1u64;
        let mut random = || {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (seed >> 40) as u8
        };
        for round in 0..4000 {
            let mut range = || match (random(), random(), random() % 5) {
                (a, _, 0) => (a, a),
                (a, _, 1) => (0, a),
                (a, _, 2) => (a, u8::MAX),
                (a, b, _) => (a.min(b), a.max(b)),
            };
            let set = ByteSet { ranges: [range(), range()], negated: round % 2 == 0 };
            // Mostly members, so that runs cross blocks.
            let mut byte = || (0..12).map(|_| random()).find(|&byte| set.contains(byte)).unwrap_or(set.ranges[0].0);
            let mut bytes: std::vec::Vec<u8> = (0..round % 100 + 1).map(|_| byte()).collect();
            let stop = usize::from(random()) % bytes.len();
            bytes[stop] = random();
            for at in [0, bytes.len() / 3, bytes.len()] {
                let finish = |end: Result<usize, usize>| end.unwrap_or_else(|at| bytewise(&bytes, at, set));
                let expected = bytewise(&bytes, at, set);
                assert_eq!(skip(&bytes, at, set), expected, "{set:?} on {bytes:?}");
                assert_eq!(finish(by_blocks(&bytes, at, set, portable::run_length)), expected, "{set:?} on {bytes:?}");
                #[cfg(target_arch = "x86_64")]
                if std::is_x86_feature_detected!("avx2") {
                    assert_eq!(finish(by_blocks(&bytes, at, set, sse2::run_length)), expected, "{set:?} on {bytes:?}");
                    assert_eq!(finish(by_blocks(&bytes, at, set, avx2::run_length)), expected, "{set:?} on {bytes:?}");
                }
            }
        }
    }
}
