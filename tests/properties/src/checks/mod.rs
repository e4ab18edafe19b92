//! The tests.

mod compiled;
mod known;
mod lexers;
#[path = "../../../common/lossless.rs"]
mod lossless;
mod machine;
mod parsers;
