//! Helps `import` and `rewrite` to write `grammar!` source.

pub mod layout;
pub mod names;
