//! From a file name on the command line to compiled grammars. Start at [`file::GrammarFile::load`].

pub mod calls;
pub mod compiled;
pub mod file;
mod fragments;
mod modules;
pub mod selection;
