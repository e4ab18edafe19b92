//! How two errors of actions are compared.
//!
//! `ParseError<E>` should be `PartialEq` when `E` is, and also for the default `E`, a boxed `dyn Error`, which is not.
//! Rust allows no two such implementations side by side. So there is one for every `E`, and each error carries the
//! function that compares it. The generated code picks that function, because only there is `E` known.

use alloc::string::ToString;
use core::fmt::Display;
use core::marker::PhantomData;
use core::ops::Deref;

/// Tells whether two errors of actions are equal.
pub type Comparison<E> = fn(&E, &E) -> bool;

/// `Comparer::<E>::NEW.__grammar_comparison()` is the best comparison that `E` allows.
///
/// A method whose bounds do not hold is passed over, and rustc then looks behind `Deref` for the next one.
pub struct Comparer<E>(ByText<E>);

/// The second choice of a [`Comparer`].
pub struct ByText<E>(Opaque<E>);

/// The last choice of a [`Comparer`].
pub struct Opaque<E>(PhantomData<E>);

impl<E> Comparer<E> {
    /// The only value.
    pub const NEW: Self = Self(ByText(Opaque(PhantomData)));
}

impl<E: PartialEq> Comparer<E> {
    /// By `==`.
    pub fn __grammar_comparison(&self) -> Comparison<E> {
        E::eq
    }
}

impl<E: Display> ByText<E> {
    /// By what the errors say.
    pub fn __grammar_comparison(&self) -> Comparison<E> {
        |first, second| first.to_string() == second.to_string()
    }
}

impl<E> Opaque<E> {
    /// Nothing tells two such errors apart.
    pub fn __grammar_comparison(&self) -> Comparison<E> {
        |_, _| true
    }
}

impl<E> Deref for Comparer<E> {
    type Target = ByText<E>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<E> Deref for ByText<E> {
    type Target = Opaque<E>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
