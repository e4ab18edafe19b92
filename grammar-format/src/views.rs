//! The records that typed views read. `grammar_core::model::views` explains places, heights and layouts.

/// The bits of a node that hold its place.
pub const PLACE_BITS: u32 = 10;
/// The bits of a node that hold the height of the outermost repetition in which it starts a round.
pub const HEIGHT_BITS: u32 = 3;

/// The field for the items of an `Option` or an iterator, for the only symbol of an unnamed alternative, and for the
/// alternatives of an inlined rule.
pub const VALUE_FIELD: u16 = 0;

/// The words of a record that says where a field occurs.
#[derive(Clone, Copy)]
pub enum OccurrenceField {
    /// The field's number.
    Field,
    /// Its first place.
    Start,
    /// The number of its places.
    Length,
    /// The layout of the one item that its nodes are together; 0 if each node is an item.
    Layout,
    /// The height of the innermost repetition around it, and its [`occurrence`] flags.
    HeightAndFlags,
}

/// The number of words in that record.
pub const OCCURRENCE_FIELDS: usize = OccurrenceField::HeightAndFlags as usize + 1;

/// Flags of an occurrence.
pub mod occurrence {
    /// It can be an item without any node.
    pub const MAY_BE_EMPTY: u16 = 1 << 8;
    /// Each of its items has exactly one node.
    pub const ONE_NODE: u16 = 1 << 10;
    /// It is the token `error`.
    pub const ERROR: u16 = 1 << 9;
}
