//! The tests.

mod compare;
mod compiled;
mod completion;
mod conditions;
mod forks;
mod known;
mod lexers;
#[path = "../../../common/lossless.rs"]
mod lossless;
mod machine;
mod parsers;
mod streams;
