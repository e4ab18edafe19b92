//! Runs the manual's snippets as doctests. They run here because some of them use outside crates.

#![cfg(doctest)]

#[path = "../../../src/manual/mod.rs"]
mod manual;

#[doc = include_str!("../../../README.md")]
struct Readme;
