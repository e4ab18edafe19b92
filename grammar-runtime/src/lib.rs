//! Table drivers, errors, trees and traces for the parsers that `grammar!` generates.
//!
//! Depend on the `grammar` crate, which re-exports the part of this one that is stable.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod ambiguity;
mod chain;
mod choice;
mod complete;
mod descent;
mod diagnose;
mod entry;
mod error;
mod fork;
mod input;
mod journal;
mod lexer;
mod lines;
mod lr;
mod machine_stack;
mod parser;
mod prefix;
mod recovery;
mod replay;
mod request;
mod sink;
mod state;
mod stream;
mod tables;
mod text;
mod token;
mod topdown;
mod trace;
mod tree;
mod values;

pub use complete::Completion;
pub use error::{ErrorKind, ErrorSpan, LineIndex, ParseError, Position, Recovery, error_at};
pub use input::Lexed;
pub use stream::{Stream, Streaming};
pub use trace::Trace;
pub use tree::{Children, Comment, Node, OwnedTree, Tree, View};

/// All that generated code names, so that a user's own `Option` or `Vec` breaks nothing. Not a stable API.
#[doc(hidden)]
pub mod internal {
    pub use crate::descent::{Descent, LEXED, Parsed, Resume, byte, has};
    pub use crate::entry::{Backtrack, Parse, Recover};
    pub use crate::error::{DefaultError, Outcome, Probe};
    pub use crate::input::{Foreign, Input, Mapped, Source};
    pub use crate::lexer::{
        ByteSet, Detoured, Found, Indentation, Lexer, Matcher, OVERSHOOT, Sort, has_line_break, keyword, skip,
        wide_class,
    };
    pub use crate::lines::starts_line;
    pub use crate::machine_stack::unoptimised_frames;
    pub use crate::match_in_batches;
    pub use crate::parser::{Extension, General, Plain};
    pub use crate::prefix::Entries;
    pub use crate::recovery::{Compiled, Lap};
    pub use crate::request::Request;
    pub use crate::sink::Boundary;
    pub use crate::state::{Copies, State, ask};
    pub use crate::stream::{OwnedState, Records, Turn};
    pub use crate::tables::Tables;
    pub use crate::token::{Fault, Token};
    pub use crate::trace::{Goal, Prediction, StepAction, Steps, TraceStep};
    pub use crate::tree::Part;
    pub use crate::values::{
        Driver, Operands, Task, Witness, append, discard, list_of, missing, of_type, option_of, pop, push, roomy_list,
        same, single, stack_of, take_payload, witness,
    };
    pub use crate::{Children, Completion, Lexed, Node, ParseError, Stream, Streaming, Trace, Tree, View};
    pub use alloc::vec::Vec;
    pub use core::iter::{IntoIterator, Iterator, from_fn};
    pub use core::ops::Range;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{str, u8, u16, u32, usize};
    pub use core::result::Result::{self, Err, Ok};
}
