//! Turning a page by right angles.

use crate::page::orient::{orient, orient_page};
use crate::page::{Page, Picture};

/// How far a page is turned, clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rotation {
    /// By 90 degrees.
    Quarter,
    /// By 180 degrees.
    Half,
    /// By 270 degrees.
    ThreeQuarters,
}

impl Rotation {
    pub(crate) fn swaps_axes(self) -> bool {
        self != Self::Half
    }

    /// Its number in TIFF and Exif.
    fn orientation(self) -> u8 {
        match self {
            Self::Quarter => 6,
            Self::Half => 3,
            Self::ThreeQuarters => 8,
        }
    }

    pub(super) fn turn(self, picture: Picture) -> Picture {
        match picture {
            Picture::Bilevel(page) => Picture::Bilevel(self.turn_page(page)),
            grey => orient(grey, self.orientation()),
        }
    }

    pub(crate) fn turn_page(self, page: Page) -> Page {
        let is_fax_coded = page.is_fax_coded && !self.swaps_axes();
        let mut page = orient_page(page, self.orientation());
        page.is_fax_coded = is_fax_coded;
        page
    }
}
