//! Holds the copies of the user's state, and runs effects and conditions on them. Its interface is not generic, so the
//! parser is compiled once for all types of state.

use crate::token::Token;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

/// Numbered copies of a grammar's state. Copy 0 is the state that the parse was given, and changes only between two
/// entries, since an error makes an entry be read again.
pub trait State {
    /// Makes the copy `to` a clone of `from`. Copies are first made in order.
    fn copy(&self, from: usize, to: usize);
    /// Runs an effect, whose bindings cover the `texts` of the input.
    fn run(&self, copy: usize, effect: u16, texts: &[Range<usize>]);
    /// Asks the `#[when]` closure of `token`.
    fn holds(&self, copy: usize, token: Token) -> bool;
    /// Asks the `#[scan]` closure of `token` for its length.
    fn scan(&self, copy: usize, token: Token) -> Option<usize>;
}

/// The [`State`] of generated code.
pub struct Copies<'input, T, S: ?Sized> {
    source: &'input S,
    copies: RefCell<Vec<T>>,
    run: Run<'input, T, S>,
    holds: fn(&T, &'input S, Token) -> bool,
    scan: fn(&T, &'input S, Token) -> Option<usize>,
}

/// Runs an effect, by its number.
type Run<'input, T, S> = fn(&mut T, &'input S, u16, &[Range<usize>]);

impl<'input, T, S: ?Sized> Copies<'input, T, S> {
    /// The `state` that a parse of `source` starts with, and the grammar's effects, conditions and scans.
    pub fn new(
        state: T,
        source: &'input S,
        run: Run<'input, T, S>,
        holds: fn(&T, &'input S, Token) -> bool,
        scan: fn(&T, &'input S, Token) -> Option<usize>,
    ) -> Self {
        Self::resume(&mut alloc::vec![state], source, run, holds, scan)
    }

    /// The same with the copies that a stream has `kept`, until [`Self::pause`] gives them back.
    pub fn resume(
        kept: &mut Vec<T>,
        source: &'input S,
        run: Run<'input, T, S>,
        holds: fn(&T, &'input S, Token) -> bool,
        scan: fn(&T, &'input S, Token) -> Option<usize>,
    ) -> Self {
        Self { source, copies: RefCell::new(core::mem::take(kept)), run, holds, scan }
    }

    /// The copies, for a stream to keep.
    pub fn pause(self) -> Vec<T> {
        self.copies.into_inner()
    }
}

/// Calls the user's `closure`. Passing it here lets Rust infer the type of its parameter.
#[inline(always)]
pub fn ask<T, R>(text: T, closure: impl FnOnce(T) -> R) -> R {
    closure(text)
}

impl<T: Clone, S: ?Sized> State for Copies<'_, T, S> {
    fn copy(&self, from: usize, to: usize) {
        let mut copies = self.copies.borrow_mut();
        let clone = copies[from].clone();
        if to < copies.len() { copies[to] = clone } else { copies.push(clone) }
    }

    fn run(&self, copy: usize, effect: u16, texts: &[Range<usize>]) {
        (self.run)(&mut self.copies.borrow_mut()[copy], self.source, effect, texts);
    }

    fn holds(&self, copy: usize, token: Token) -> bool {
        (self.holds)(&self.copies.borrow()[copy], self.source, token)
    }

    fn scan(&self, copy: usize, token: Token) -> Option<usize> {
        (self.scan)(&self.copies.borrow()[copy], self.source, token)
    }
}
