//! Writes and lays out `grammar!` source.

pub mod format;
pub mod layout;
pub mod names;
