//! The choice of a way from greys to black and white.

use super::dither::dither;
use super::document::{self, Origin};
use crate::formats::grey::threshold;
use crate::formats::{GreyPage, Page, Picture};

/// How greys become black and white.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binarize {
    /// Whatever is darker than 50% becomes black.
    Threshold,
    /// Grey or unevenly lit paper becomes white. Faint text, thin lines and solid black areas are kept.
    Document,
    /// Greys become patterns of dots, by error diffusion.
    Photo,
}

/// Makes a picture black and white at its own size. One that already is comes back unchanged.
pub fn binarize(picture: Picture, method: Binarize) -> Page {
    match picture {
        Picture::Bilevel(page) => page,
        Picture::Grey(page) => method.apply(&page, Origin::Greys { magnified: 1.0 }),
    }
}

impl Binarize {
    pub(super) fn apply(self, greys: &GreyPage, origin: Origin) -> Page {
        let bits = match self {
            Self::Threshold => return threshold(greys),
            Self::Document => document::binarize(greys, origin),
            Self::Photo => dither(greys),
        };
        let mut page = Page::new(greys.width(), greys.height(), bits).expect("a grey page has a valid size");
        page.resolution = greys.resolution;
        page
    }
}
