//! The ten pixels whose colours make the context of the next one (T.82, 6.7).
//!
//! Each is shown as its bit in the context. `?` is the pixel being decoded, and `A` the adaptive pixel, which the
//! encoder may move to the period of a dither pattern.
//!
//! ```text
//!  three rows          two rows
//!    9 8 7
//!  6 5 4 3 A=2       9 8 7 6 5 A=4
//!  1 0 ?           3 2 1 0 ?
//! ```

pub(super) const CONTEXTS: usize = 1 << 10;

/// The pixels of an earlier row around a byte: the byte before, the byte itself and the byte after, in the low 24 bits.
pub(super) type Window = u32;

pub(super) trait Template {
    /// The context that typical prediction shares.
    const TYPICAL: usize;
    /// The adaptive pixel's bit in a context.
    const ADAPTIVE: u32;
    /// The bits of a context that come from the row being decoded.
    const LEFT: u32;

    /// The bits that come from the rows above, for the pixel in bit 15 of the windows.
    fn above(second: Window, first: Window) -> u32;

    /// Whether the rows above are white for all eight pixels of a byte.
    fn is_white_above(second: Window, first: Window) -> bool;
}

pub(super) struct ThreeRows;

impl Template for ThreeRows {
    const TYPICAL: usize = 0b00_1110_0101;
    const ADAPTIVE: u32 = 2;
    const LEFT: u32 = 0b11;

    #[inline(always)]
    fn above(second: Window, first: Window) -> u32 {
        (second >> 14 & 0b111) << 7 | (first >> 13 & 0b1_1111) << 2
    }

    #[inline(always)]
    fn is_white_above(second: Window, first: Window) -> bool {
        second & 0x01_FF_80 | first & 0x03_FF_C0 == 0
    }
}

pub(super) struct TwoRows;

impl Template for TwoRows {
    const TYPICAL: usize = 0b01_1001_0101;
    const ADAPTIVE: u32 = 4;
    const LEFT: u32 = 0b1111;

    #[inline(always)]
    fn above(_: Window, first: Window) -> u32 {
        (first >> 13 & 0b11_1111) << 4
    }

    #[inline(always)]
    fn is_white_above(_: Window, first: Window) -> bool {
        first & 0x07_FF_C0 == 0
    }
}
