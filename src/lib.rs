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
//! The page of [`grammar!`] is the language's reference. The rest of the manual is in the package's `docs` folder.
//!
//! The `miette` feature makes [`ParseError`] a `miette::Diagnostic`. Without it, the crate needs only `alloc`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

pub use grammar_runtime::{ErrorKind, Lexed, Node, ParseError, Recovery, Trace, Tree};

/// Turns a grammar into a parser.
///
#[cfg_attr(not(doctest), doc = include_str!("../docs/language.md"))]
#[macro_export]
macro_rules! grammar {
    // Passing `$crate` lets the generated code work under whatever name this dependency has.
    ($($grammar:tt)*) => {
        $crate::__private_0_1_0::parser! { [$crate::__private_0_1_0] $($grammar)* }
    };
}

/// For generated code only. The version in the name makes a mismatch fail to compile.
#[doc(hidden)]
pub mod __private_0_1_0 {
    pub use grammar_macro::parser;
    pub use grammar_runtime::internal::*;
}
