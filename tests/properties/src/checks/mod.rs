//! The tests.

mod compiled;
mod conditions;
mod known;
mod lexers;
#[path = "../../../common/lossless.rs"]
mod lossless;
mod machine;
mod parsers;
