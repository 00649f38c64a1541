//! The choice of a way from greys to black and white.

use super::dither::dither;
use super::document::{self, Boldness};
use super::rescaled;
use crate::page::grey::{classify, threshold};
use crate::page::{Finding, GreyPage, Page, Picture};

/// How greys become black and white.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binarize {
    /// Whatever is darker than 50% becomes black.
    Threshold,
    /// Paper becomes white, with its shadows, stains and surroundings. Faint or coloured writing, thin lines and
    /// filled shapes are kept, and photographs are dithered.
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

impl Contrast {
    /// What each grey becomes. The curve is a parabola, which moves mid-grey by 32 and black and white not at all.
    fn tones(self) -> [u8; 256] {
        std::array::from_fn(|grey| {
            let step = grey * (255 - grey) / 508;
            match self {
                Self::Lighter => (grey + step) as u8,
                Self::Normal => grey as u8,
                Self::Darker => (grey - step) as u8,
            }
        })
    }

    fn shift(self, greys: GreyPage) -> GreyPage {
        if self == Self::Normal {
            return greys;
        }
        let (width, height, tones) = (greys.width(), greys.height(), self.tones());
        let pixels = greys.into_pixels().into_iter().map(|grey| tones[usize::from(grey)]).collect();
        GreyPage::new(width, height, pixels).expect("the size is the same")
    }

    fn boldness(self) -> Boldness {
        let (cut, strictness) = match self {
            Self::Lighter => (50, 130),
            Self::Normal => (35, 100),
            Self::Darker => (25, 50),
        };
        Boldness { cut, strictness, tones: self.tones() }
    }
}

/// What greys were made from, and how many pixels one of its own has become.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// A scan, photograph or rendering.
    Greys { magnified: f64 },
    /// A black-and-white page.
    Bits { magnified: f64 },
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
        self.at_own_size_and_tell(picture, &mut Vec::new())
    }

    pub(crate) fn at_own_size_and_tell(self, picture: Picture, findings: &mut Vec<Finding>) -> Page {
        let picture = match picture {
            Picture::Grey(page) => classify(page),
            bilevel => bilevel,
        };
        match picture {
            Picture::Bilevel(page) => page,
            Picture::Grey(page) => self.apply(page, Origin::Greys { magnified: 1.0 }, findings),
        }
    }

    pub(super) fn apply(self, mut greys: GreyPage, origin: Origin, findings: &mut Vec<Finding>) -> Page {
        let Self { binarize, contrast } = self;
        let (width, height) = (greys.width(), greys.height());
        let (resolution, metadata) = (greys.resolution, std::mem::take(&mut greys.metadata));
        let bits = match (binarize, origin) {
            (Binarize::Threshold, _) => threshold(&contrast.shift(greys)).into_pixels(),
            (Binarize::Photo, _) => dither(&contrast.shift(greys)),
            (Binarize::Document, Origin::Bits { magnified }) => rescaled::binarize(&contrast.shift(greys), magnified),
            (Binarize::Document, Origin::Greys { magnified }) => {
                document::binarize(&greys, magnified, &contrast.boldness(), findings)
            }
        };
        let mut page = Page::new(width, height, bits).expect("a grey page has a valid size");
        (page.resolution, page.metadata) = (resolution, metadata);
        page
    }
}
