//! A compile-time parser generator.

#![no_std]
#![forbid(unsafe_code)]
#![deny(missing_docs)]

pub use grammar_runtime::{ErrorKind, Lexed, Node, ParseError, Recovery, Trace, Tree};

/// Turns a grammar into a parser.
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
