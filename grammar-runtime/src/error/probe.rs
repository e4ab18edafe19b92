//! What can be done with an action's error beyond storing it: comparing it, and asking for its span.
//!
//! An error type need not implement anything, and the default one, a boxed `dyn Error`, is not `PartialEq`. Rust allows
//! no implementation "for every `E` that is `PartialEq`, and for this box too". So the generated code, which alone
//! knows the concrete `E`, picks the functions that fit it and hands them over.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::error::Error;
use core::fmt::{self, Debug, Display};
use core::marker::PhantomData;
use core::ops::{Deref, Range};

/// What an action's `?` converts to, unless `#![error(…)]` says otherwise.
pub type DefaultError = Box<dyn Error + Send + Sync>;

/// Tells whether two errors of actions are equal.
pub type Comparison<E> = fn(&E, &E) -> bool;
/// Gives the span that an action chose for its error, if it chose one.
pub type TakeSpan<E> = fn(&mut E) -> Option<Range<usize>>;

/// An error for an action to return, which is reported at `span` and not at the whole alternative.
///
/// This is for the default type of error. A type of your own implements [`ErrorSpan`].
pub fn error_at(span: Range<usize>, error: impl Into<DefaultError>) -> DefaultError {
    Box::new(Placed { span, error: error.into() })
}

/// Lets the type in `#![error(…)]` choose where its errors are reported.
pub trait ErrorSpan {
    /// The bytes at fault, or `None` for the alternative whose action failed.
    fn error_span(&self) -> Option<Range<usize>>;
}

/// What [`error_at`] gives. The parser unwraps it, so a caller sees only the inner error.
struct Placed {
    span: Range<usize>,
    error: DefaultError,
}

impl Display for Placed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.error, f)
    }
}

impl Debug for Placed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Debug::fmt(&self.error, f)
    }
}

impl Error for Placed {}

/// `Probe::<E>::NEW.__grammar_comparison()` is the best comparison that `E` allows, and likewise for the span.
///
/// A method whose bounds do not hold is passed over, and rustc then looks behind `Deref` for the next one.
pub struct Probe<E>(SecondChoice<E>);

/// What a [`Probe`] tries second.
pub struct SecondChoice<E>(LastChoice<E>);

/// What fits every type.
pub struct LastChoice<E>(PhantomData<E>);

impl<E> Probe<E> {
    /// The only value.
    pub const NEW: Self = Self(SecondChoice(LastChoice(PhantomData)));
}

impl<E: PartialEq> Probe<E> {
    /// By `==`.
    pub fn __grammar_comparison(&self) -> Comparison<E> {
        E::eq
    }
}

impl Probe<DefaultError> {
    /// From [`error_at`].
    pub fn __grammar_take_span(&self) -> TakeSpan<DefaultError> {
        |error| {
            let placed = error.downcast_mut::<Placed>()?;
            let span = placed.span.clone();
            *error = core::mem::replace(&mut placed.error, Box::new(fmt::Error));
            Some(span)
        }
    }
}

impl<E: Display> SecondChoice<E> {
    /// By what the errors say.
    pub fn __grammar_comparison(&self) -> Comparison<E> {
        |first, second| first.to_string() == second.to_string()
    }
}

impl<E: ErrorSpan> SecondChoice<E> {
    /// From the error itself.
    pub fn __grammar_take_span(&self) -> TakeSpan<E> {
        |error| error.error_span()
    }
}

impl<E> LastChoice<E> {
    /// Nothing tells two such errors apart.
    pub fn __grammar_comparison(&self) -> Comparison<E> {
        |_, _| true
    }

    /// Such an error has no span.
    pub fn __grammar_take_span(&self) -> TakeSpan<E> {
        |_| None
    }
}

impl<E> Deref for Probe<E> {
    type Target = SecondChoice<E>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<E> Deref for SecondChoice<E> {
    type Target = LastChoice<E>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
