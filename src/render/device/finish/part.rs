//! What a pixel of a band is.

use super::tints::{BLACK, WHITE};

/// What a pixel is, and so what may still change it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// A tint, which gives way to a rim.
    Tint,
    /// The same in an image, where no line is looked for.
    Shade,
    /// A dot of a photograph, likewise.
    Dot,
    /// A line, or print in a picture. Only text that stands right on it takes a rim out of it.
    Solid,
    Text,
}

impl Part {
    /// Whether a pixel of this tone is shown in dots, which give way to a rim.
    #[inline(always)]
    pub(super) fn has_dots(self, tone: u8) -> bool {
        (self == Self::Dot) | (self == Self::Shade) | (self == Self::Tint) & is_grey(tone)
    }
}

#[inline(always)]
pub(super) fn is_grey(tone: u8) -> bool {
    (tone != BLACK) & (tone != WHITE)
}
