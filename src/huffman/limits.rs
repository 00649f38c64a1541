//! Bounds that several parts keep, or that errors name.

/// The most bits that a [`CodeWord`](super::CodeWord) can have.
pub const MAX_CODE_LENGTH: u32 = 16;

/// Far enough below `f64::MAX` that no sum of weights overflows.
pub(super) const MAX_WEIGHT: f64 = 1e200;

/// The cost of a letter of a Varn code.
pub(super) const MIN_COST: f64 = 1e-9;
pub(super) const MAX_COST: f64 = 1e15;
pub(super) const MAX_VARN_SYMBOLS: usize = 1 << 20;
pub(super) const MAX_VARN_WORD_LENGTH: usize = 1024;

/// The newest version of the `.huf` format.
pub(super) const VERSION: u8 = 1;

/// The longest word of a two-pass block: one table look-up finds any word, and four words fit in a 64-bit load.
pub(super) const MAX_LENGTH: u32 = 12;

/// The streams of a two-pass block.
pub(super) const STREAMS: usize = 8;
