//! The ten pixels whose colours make the context of the next one (T.82, 6.7).
//!
//! Each is shown as its bit in the context. `?` is the pixel being decoded.
//!
//! ```text
//! three rows       two rows
//!   9 8 7
//! 6 5 4 3 2      9 8 7 6 5 4
//! 1 0 ?        3 2 1 0 ?
//! ```
//!
//! So a step to the right shifts the context by a bit, and one pixel of each row comes in. The last pixel of the row
//! above is the adaptive one: an encoder may move it, to the period of a dither pattern.

pub(super) const CONTEXTS: usize = 1 << 10;
pub(super) const ALL_BLACK: u32 = CONTEXTS as u32 - 1;

/// How far to the right of `?` the template reaches, in the first row above it and in the second.
pub(super) const FIRST_REACH: isize = 2;
pub(super) const SECOND_REACH: isize = 1;

pub(super) trait Template {
    /// The context that typical prediction shares.
    const TYPICAL: usize;
    /// The bit where a pixel of the first row above comes in, which is the adaptive pixel's.
    const FIRST: u32;
    /// The same for the second row above, or 0.
    const SECOND: u32;

    /// The context one step to the right, given the three pixels that come in, each 0 or 1.
    #[inline(always)]
    fn step(context: u32, second: u32, first: u32, pixel: u32) -> u32 {
        let kept = ALL_BLACK & !(Self::SECOND | Self::FIRST);
        (context << 1 & kept) | (second * Self::SECOND) | (first * Self::FIRST) | pixel
    }

    /// The context with `pixel` for its adaptive pixel.
    #[inline(always)]
    fn with_adaptive(context: u32, pixel: u32) -> u32 {
        (context & !Self::FIRST) | (pixel * Self::FIRST)
    }
}

pub(super) struct ThreeRows;

impl Template for ThreeRows {
    const TYPICAL: usize = 0b00_1110_0101;
    const FIRST: u32 = 1 << 2;
    const SECOND: u32 = 1 << 7;
}

pub(super) struct TwoRows;

impl Template for TwoRows {
    const TYPICAL: usize = 0b01_1001_0101;
    const FIRST: u32 = 1 << 4;
    const SECOND: u32 = 0;
}
