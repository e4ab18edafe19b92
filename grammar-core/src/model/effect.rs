//! Effects: the blocks `!{ … }`, which change the state while the input is read.
//!
//! An effect runs when a production is reduced. One at the end of an alternative belongs to that production. One in the
//! middle belongs to a *marker*, an empty rule that stands in its place, as for yacc's mid-rule actions:
//!
//! ```text
//! item -> "let" name:ID "=" !{ declare(name) } expr
//!
//! item   -> "let" ID "=" marker expr
//! marker -> ε                          runs `declare`, where `name` is the second slot from the top of the stack
//! ```
//!
//! In a rule that may be inlined, an effect at the end gets a marker too, since it may come to stand in the middle.

use crate::support::ids::EffectId;
use crate::syntax::Binding;
use proc_macro2::Group;
use std::ops::Range;

/// A block `!{ … }`. Blocks with the same code and parameters are one effect.
#[derive(Clone, Debug)]
pub struct Effect {
    /// The block, braces included.
    pub code: Group,
    /// The bindings before it in its alternative that it uses.
    pub parameters: Vec<EffectParameter>,
}

/// A name that an effect sees.
#[derive(Clone, Debug)]
pub struct EffectParameter {
    /// The name.
    pub binding: Binding,
    /// Whether it is the span of its symbols, as in `_@at:x`. If not, it is the text that they cover.
    pub is_span: bool,
}

/// One run of an effect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EffectCall {
    /// The effect.
    pub effect: EffectId,
    /// For each of its parameters, the slots of the LR stack that it covers, before the reduction pops any.
    ///
    /// They are counted back from the top: `0..1` is the top slot, and `1..3` are the two below it. An empty range
    /// `n..n` covers no text, and lies just below the top `n` slots.
    pub arguments: Vec<Range<usize>>,
}

/// Turns positions among `height` symbols into slots counted back from the last of them, and the reverse.
pub fn mirrored(range: &Range<usize>, height: usize) -> Range<usize> {
    height - range.end..height - range.start
}
