//! Random grammars and token sets. The build script uses this module too.

pub mod invent;
pub mod lexicon;
pub mod marks;
pub mod random;
pub mod spec;
