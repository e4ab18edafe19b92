//! Containers and graph algorithms that every stage uses. Nothing here knows what a grammar is.

pub mod bitset;
pub mod collections;
pub mod graph;
pub mod ids;
