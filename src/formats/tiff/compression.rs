//! Values of the Compression tag.

pub(super) const NONE: u32 = 1;
pub(super) const MH: u32 = 2;
pub(super) const T4: u32 = 3;
pub(super) const T6: u32 = 4;
pub(super) const LZW: u32 = 5;
pub(super) const OLD_JPEG: u32 = 6;
pub(super) const JPEG: u32 = 7;
pub(super) const DEFLATE: u32 = 8;
/// JBIG, as spandsp numbers it.
pub(super) const T85: u32 = 9;
pub(super) const MH_WORDS: u32 = 32771;
pub(super) const PACKBITS: u32 = 32773;
pub(super) const OLD_DEFLATE: u32 = 32946;
/// JBIG, as libtiff and HylaFAX number it.
pub(super) const JBIG: u32 = 34661;

/// Whether the data is MH, MR or MMR.
pub(super) fn is_ccitt(compression: u32) -> bool {
    matches!(compression, MH | T4 | T6 | MH_WORDS)
}

pub(super) fn is_jbig(compression: u32) -> bool {
    matches!(compression, T85 | JBIG)
}

/// Whether the data is bytes of any kind, perhaps packed by a general-purpose method.
pub(super) fn is_general(compression: u32) -> bool {
    matches!(compression, NONE | LZW | DEFLATE | OLD_DEFLATE | PACKBITS)
}
