//! The layout of a grammar's tables, which `grammar-core` writes and `grammar-runtime` reads.
//!
//! **Internal.** Nothing here is a stable API or a stored format: depend on the `grammar` crate.
//!
//! All tables are one byte string, which rustc compiles far faster than arrays of numbers. It starts with the end
//! offset of each [`sections::Section`] as a little-endian `u32`.
//!
//! This is a crate of its own so that the macro need not wait for the runtime to compile, nor build it a second time.

#![no_std]

pub mod bottom_up;
pub mod keywords;
pub mod phrase;
pub mod sections;
pub mod starts;
pub mod top_down;
pub mod views;
