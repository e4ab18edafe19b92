//! How much of the machine stack generated code may use.

/// Past this, the predictive table takes over with a stack on the heap. So no recursion overflows, and only real
/// nesting has a limit. It is at most half of a 128 KiB thread: the rest is for the caller, the table and the actions.
const BUDGET: usize = if cfg!(debug_assertions) { 56 << 10 } else { 64 << 10 };
/// What one step of a rule adds to an unoptimised frame, apart from its value.
const BYTES_FOR_A_STEP: usize = 128;
/// How often an unoptimised frame holds each value, as it is moved from one temporary to the next. Eight were measured.
const COPIES_OF_A_VALUE: usize = 9;

/// An estimate of the size of unoptimised frames with so many `steps`, and for each type a count of values and their
/// size.
pub const fn unoptimised_frames(steps: usize, mut values: &[(usize, usize)]) -> usize {
    let mut bytes = steps.saturating_mul(BYTES_FOR_A_STEP);
    while let [(count, size), others @ ..] = values {
        bytes = bytes.saturating_add(count.saturating_mul(*size).saturating_mul(COPIES_OF_A_VALUE));
        values = others;
    }
    bytes
}

/// The lowest address that the functions may use. The stack grows downwards on every target that Rust has.
#[derive(Clone, Copy)]
pub(crate) struct Floor(usize);

impl Floor {
    /// The floor for a parse that starts in the current frame.
    #[inline(always)]
    pub fn below_here() -> Self {
        Self(stack_address().saturating_sub(BUDGET))
    }

    /// Whether the budget is spent, or in a debug build, whether `unoptimised_frames` more would spend it.
    #[inline(always)]
    pub fn is_reached(self, unoptimised_frames: usize) -> bool {
        let needed = if cfg!(debug_assertions) { unoptimised_frames } else { 0 };
        stack_address().saturating_sub(needed) < self.0
    }
}

/// An address in the current frame.
#[inline(always)]
fn stack_address() -> usize {
    let marker = core::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// A `match` on a production, whose arms come in batches. It stands in a closure that returns `Result<(), $error>`.
///
/// In a debug build, each batch has a frame of its own.
#[cfg(debug_assertions)]
#[doc(hidden)]
#[macro_export]
macro_rules! match_in_batches {
    ($production:ident, $error:ty, $({ $($number:tt => $arm:tt)* })*) => {
        match $production {
            $($($number)|* => return (|| -> ::core::result::Result<(), $error> {
                match $production { $($number => $arm)* _ => {} }
                ::core::result::Result::Ok(())
            })(),)*
            _ => {}
        }
    };
}

/// In an optimised build, it is one jump table.
#[cfg(not(debug_assertions))]
#[doc(hidden)]
#[macro_export]
macro_rules! match_in_batches {
    ($production:ident, $error:ty, $({ $($number:tt => $arm:tt)* })*) => {
        match $production { $($($number => $arm)*)* _ => {} }
    };
}
