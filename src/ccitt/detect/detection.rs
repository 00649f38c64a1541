//! What detection is told, and what it finds.

use crate::ccitt::{BitOrder, Coding, Params};

/// What is already known about a stream. [`detect`](crate::ccitt::detect) keeps to it, and works out the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hints {
    /// The coding.
    pub coding: Option<Coding>,
    /// Pixels in a row.
    pub columns: Option<u32>,
    /// Rows in the page.
    pub rows: Option<u32>,
    /// The order of bits in a byte.
    pub bit_order: Option<BitOrder>,
    /// Whether rows start on a byte.
    pub byte_aligned: Option<bool>,
}

/// The settings that [`detect`](crate::ccitt::detect) found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Detection {
    /// The settings to decode with. In their pixel rows 1 is black.
    pub params: Params,
    /// The stream starts at this byte, after padding.
    pub start: usize,
    /// Other widths fit the data as well. MMR codes a white right margin without its length.
    pub width_assumed: bool,
    /// The page was seen to end in RTC or EOFB. A long one may not have been followed that far.
    pub(crate) has_end_mark: bool,
}
