//! Values of the Compression tag.

pub(super) const NONE: u32 = 1;
pub(super) const MH: u32 = 2;
pub(super) const T4: u32 = 3;
pub(super) const T6: u32 = 4;
pub(super) const LZW: u32 = 5;
pub(super) const JPEG: u32 = 7;
pub(super) const DEFLATE: u32 = 8;
pub(super) const MH_WORDS: u32 = 32771;
pub(super) const PACKBITS: u32 = 32773;
pub(super) const OLD_DEFLATE: u32 = 32946;
