//! Lossless syntax trees, stored flat so that nothing about them recurses.

mod builder;
mod comments;
mod fields;
mod node;
mod nodes;
mod print;
mod record;
mod repairs;
mod view;
mod whole;

pub(crate) use builder::Builder;
pub use comments::Comment;
pub use node::Node;
pub use view::{Children, Part, View};
pub use whole::{OwnedTree, Tree};
