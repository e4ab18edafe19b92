//! Streams: one entry after another, from input that arrives in chunks.
//!
//! The parser of `parse_each` runs on what has arrived, and pauses before any token that more input could change. It runs no
//! action meanwhile, since a value could not borrow from a buffer that is still growing. It notes its steps in a journal, and
//! the actions run over that when the record is complete.
//!
//! | File | Job |
//! | --- | --- |
//! | `buffer` | The bytes that are still needed, checked as UTF-8, and where they lie in the stream |
//! | `waiting` | Whether a starved parser should try again, and whether its record can still go on |
//! | `records` | Finds the next record, or its error, and runs its actions |
//! | `handle` | The public type |

mod buffer;
mod handle;
mod records;
mod waiting;

pub use handle::{OwnedState, Stream, Streaming};
pub use records::{Records, Turn};
