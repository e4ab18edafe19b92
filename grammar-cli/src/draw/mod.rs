//! The HTML that the report and the playground share.

pub mod conflicts;
mod derivation;
pub mod html;

/// The colours, and the styles of what this module draws.
pub const THEME: &str = include_str!("theme.css");
