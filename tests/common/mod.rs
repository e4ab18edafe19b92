//! What several tests share.

mod backends;
pub mod lossless;
