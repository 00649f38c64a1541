//! The choice of a way from greys to black and white.

use super::dither::dither;
use super::document::{self, Origin};
use crate::page::grey::threshold;
use crate::page::{GreyPage, Page, Picture};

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

/// How much of a grey picture becomes black: the one control that every fax machine has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contrast {
    /// For dark or stained originals: less becomes black.
    Lighter,
    /// For most originals.
    #[default]
    Normal,
    /// For faint originals: more becomes black.
    Darker,
}

/// All that decides which pixels become black.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Method {
    pub(crate) binarize: Binarize,
    pub(crate) contrast: Contrast,
}

impl From<Binarize> for Method {
    fn from(binarize: Binarize) -> Self {
        Self { binarize, contrast: Contrast::Normal }
    }
}

/// Makes a picture black and white at its own size. One that already is comes back unchanged.
pub fn binarize(picture: Picture, method: Binarize) -> Page {
    Method::from(method).at_own_size(picture)
}

impl Method {
    pub(crate) fn at_own_size(self, picture: Picture) -> Page {
        match picture {
            Picture::Bilevel(page) => page,
            Picture::Grey(page) => self.apply(&page, Origin::Greys { magnified: 1.0 }),
        }
    }

    pub(super) fn apply(self, greys: &GreyPage, origin: Origin) -> Page {
        let bits = match self.binarize {
            Binarize::Threshold => return threshold(greys),
            Binarize::Document => document::binarize(greys, origin),
            Binarize::Photo => dither(greys),
        };
        let mut page = Page::new(greys.width(), greys.height(), bits).expect("a grey page has a valid size");
        (page.resolution, page.metadata) = (greys.resolution, greys.metadata.clone());
        page
    }
}
