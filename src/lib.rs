//! A parser generator that runs at compile time: write BNF in [`grammar!`], and get a fast parser, or a
//! compile error that shows the conflict.
//!
//! ```
//! grammar::grammar! {
//!     INT = r"[0-9]+";
//!     sum: u32 -> a:sum "+" b:number { a + b } | number;
//!     number: u32 -> digits:INT { digits.parse()? };
//! }
//!
//! assert_eq!(SumParser::parse("1 + 2 + 3")?, 6);
//! assert_eq!(SumParser::parse("1 +").unwrap_err().kind(), grammar::ErrorKind::UnexpectedEnd);
//! # Ok::<(), grammar::ParseError>(())
//! ```
//!
//! # Where to start
//!
//! - The [tutorial](manual::tutorial) goes from one line to an interpreter.
//! - The [language reference](manual::language) has all that can be written in a grammar.
//! - [A generated parser](manual::generated) shows the items that a grammar turns into.
//! - The [`manual`] has the other pages: conflicts, errors, back ends, limits and the `grammar` command.
//!
//! # Features
//!
//! None is on by default, and the crate then needs only `alloc`.
//!
//! | Feature | Effect |
//! | --- | --- |
//! | `miette` | [`ParseError`] implements `miette::Diagnostic`. See [the example](manual::errors#with-miette). |
//! | `std` | A [`Stream`] has `read_from`, for an `io::Read`. |

#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

#[doc(inline)]
pub use grammar_runtime::internal::DefaultError;
pub use grammar_runtime::{
    Children, Comment, Completion, ErrorKind, ErrorSpan, Lexed, LineIndex, Node, OwnedTree, ParseError, Position,
    Recovery, Stream, Streaming, Trace, Tree, View, error_at,
};

/// Turns a grammar into a parser.
///
/// Each entry rule gives a struct with `parse`, `tree` and other functions: `pair` gives `PairParser`.
///
/// ```
/// grammar::grammar! {
///     WORD = r"[a-z]+";
///     pub pair: (&'input str, &'input str) -> key:WORD "=" value:WORD { (key, value) };
/// }
///
/// assert_eq!(PairParser::parse("colour = red").unwrap(), ("colour", "red"));
/// ```
///
/// The [language reference](manual::language) has the whole syntax, and [a generated parser](manual::generated) shows
/// every item that the macro makes.
#[macro_export]
macro_rules! grammar {
    // Passing `$crate` lets the generated code work under whatever name this dependency has.
    ($($grammar:tt)*) => {
        $crate::__private_0_1_0::parser! { [$crate::__private_0_1_0] $($grammar)* }
    };
}

/// Defines tokens, precedence lines and rules that grammars can `use`, in any module or crate.
///
/// ```
/// mod parts {
///     grammar::fragment! {
///         pub numbers;
///         INT = r"[0-9]+";
///         number: i64 -> n:INT { n.parse::<i64>()? };
///     }
/// }
///
/// grammar::grammar! {
///     use parts::numbers;
///     pub list: Vec<i64> -> number ** ",";
/// }
///
/// assert_eq!(ListParser::parse("1, 2").unwrap(), [1, 2]);
/// ```
///
/// [Fragments](manual::fragments) has the details.
#[macro_export]
macro_rules! fragment {
    ($($fragment:tt)*) => {
        $crate::__private_0_1_0::define_fragment! { [$crate::__private_0_1_0] $($fragment)* }
    };
}

// It comes after the macro, which it uses.
#[cfg(all(doc, not(doctest)))]
pub mod manual;

/// For generated code only. The version in the name makes a mismatch fail to compile.
#[doc(hidden)]
pub mod __private_0_1_0 {
    pub use grammar_macro::{configured, define_fragment, fetched, parser};
    pub use grammar_runtime::internal::*;
}
