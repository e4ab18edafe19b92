//! The tests.

mod compiled;
mod known;
mod lexers;
mod machine;
mod parsers;
