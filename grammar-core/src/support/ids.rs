//! Typed indices, and vectors that only they can index.

use crate::support::collections::CollectVec;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Index, IndexMut};

/// An index into one kind of list.
pub trait Id: Copy {
    /// The id of the element at `index`.
    fn new(index: usize) -> Self;
    /// The position in the list.
    fn index(self) -> usize;
}

// Users run this crate unoptimised, where only `inline(always)` removes a call.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "the limits keep every list shorter than this");
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A token: a terminal of the grammar, or a kind of skipped text.
    TokenId;
    /// A rule: a nonterminal of the plain BNF.
    RuleId;
    /// A production: one right-hand side in the plain BNF.
    ProductionId;
    /// An alternative as the author wrote it. Ids follow the order of the source.
    AlternativeId;
    /// A precedence level. A greater one binds tighter.
    LevelId;
    /// A block of the author's Rust code.
    ActionId;
    /// A block of the author's code that may change the state.
    EffectId;
    /// The type of a value.
    TypeId;
    /// A state of an LR automaton.
    StateId;
    /// A decision of a top-down parser: a nonterminal of the rewritten grammar.
    ChoiceId;
    /// A rule of a top-down parser in one precedence context.
    InstanceId;
}

impl TokenId {
    /// The end of the input.
    pub const END: Self = Self(grammar_format::sections::END as u32);
    /// The `error` symbol, which only recovery produces.
    pub const ERROR: Self = Self(grammar_format::sections::ERROR as u32);
    /// Text that starts no token. No production holds it.
    pub const INVALID: Self = Self(grammar_format::sections::INVALID as u32);
    /// One character of default white space.
    pub const SPACE: Self = Self(grammar_format::sections::SPACE as u32);
}

/// A vector indexed by `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IdVec<I, T> {
    /// A vector of `len` copies of `value`.
    pub fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; len], PhantomData)
    }

    /// Appends `value` and returns its id.
    pub fn push(&mut self, value: T) -> I {
        self.0.push(value);
        I::new(self.0.len() - 1)
    }

    /// Every id, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    /// Every element with its id, in order.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.0.iter().enumerate().map(|(index, value)| (I::new(index), value))
    }

    /// The elements as a plain vector.
    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self(values, PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Self(values.into_iter().collect_vec(), PhantomData)
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.0.as_slice()
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.0.as_mut_slice()
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0.as_slice()[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0.as_mut_slice()[id.index()]
    }
}

impl TypeId {
    /// `()`
    pub const UNIT: Self = Self(0);
    /// A token's text.
    pub const TEXT: Self = Self(1);
    /// A span.
    pub const SPAN: Self = Self(2);
    /// The type of a name that is in error.
    pub const UNKNOWN: Self = Self(3);
}
