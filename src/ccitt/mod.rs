//! Rows of pixels to fax code words and back.

/// The most pixels in a row, and the most rows in a page.
pub const MAX_SIDE: u32 = 1 << 24;
