//! Values of the PhotometricInterpretation tag.

pub(super) const WHITE_IS_ZERO: u32 = 0;
pub(super) const BLACK_IS_ZERO: u32 = 1;
pub(super) const RGB: u32 = 2;
pub(super) const PALETTE: u32 = 3;
pub(super) const MASK: u32 = 4;
pub(super) const CMYK: u32 = 5;
pub(super) const YCBCR: u32 = 6;
pub(super) const CIE_LAB: u32 = 8;
