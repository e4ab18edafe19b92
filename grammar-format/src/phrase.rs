//! How far an LR state is into its *phrase*, the alternative that is being read. From that, recovery tells which
//! earlier line the next one should line up with: an `end` with the `if` that began its phrase. A message tells from it
//! which tokens to list first.
//!
//! Each state has one such word, at the start of its [`Resumptions`](crate::sections::Section::Resumptions).

/// The bits that count the symbols of the phrase up to the state. Of several phrases, the longest counts.
pub const LENGTH: u16 = 0xFF;
/// The phrase has three symbols or more, and ends here, as after `end` or `}`.
pub const CLOSED: u16 = 1 << 8;
/// A list without separators, such as `stmt*`, can start here.
pub const BEFORE_LIST: u16 = 1 << 9;
/// Such a list has just come.
pub const AFTER_LIST: u16 = 1 << 10;
/// The token that has just come ends the phrase before it, as `then` does. An operator or a `,` only makes that longer.
pub const AFTER_ENDER: u16 = 1 << 11;
