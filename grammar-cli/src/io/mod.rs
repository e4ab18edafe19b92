//! Reading and decoding files, and printing results and messages.

pub mod message;
pub mod output;
pub mod overwrite;
mod quotation;
pub mod text;
pub mod verbatim;
