//! x
/// x
pub mod tables {
    /// x
    pub const END: u16 = 0;
    /// x
    pub const ERROR: u16 = 1;
    /// x
    pub const INVALID: u16 = 2;
    /// x
    pub const SPACE: u16 = 3;
}
