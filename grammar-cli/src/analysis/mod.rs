//! Questions about a grammar that the macro never asks, because they compare several back ends.

pub mod classes;
pub mod differences;
pub mod forks;
pub mod slow_paths;
