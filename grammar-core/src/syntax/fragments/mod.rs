//! Fragments: grammar text that is written once, and that grammars and other fragments `use`.
//!
//! The core never looks for a fragment. The macro has rustc find it, and the command searches the crate's files. Both
//! then go through the same steps:
//!
//! 1. [`imports`] lists the paths that a body uses.
//! 2. [`Fragment::parts`] gives all the text of a fragment, that of the fragments behind its own paths included.
//! 3. [`link`] puts that text in place of a grammar's paths: `use a::b;` becomes `use [{ … } { … }];`.
//!
//! A linked grammar is one stream of tokens, which is compiled like any other. The reader takes the statements in the
//! braces as if they stood where the `use` does, and `prune` then drops those that the grammar does not need.

mod link;
mod mentions;
mod prune;
mod scope;

pub use super::imports::{Import, ImportForm, use_tree};
pub use link::{Found, Fragment, Part, imports, link, syntax_errors};
pub(super) use prune::prune;
