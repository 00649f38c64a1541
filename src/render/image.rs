//! An image that has been decoded, with its colours as a screen shows them.

use super::colour::Colour;
use crate::page::{GreyPage, Page, Report};

#[derive(Clone)]
pub(super) struct Image {
    pub(super) samples: Samples,
    /// It may have another size than the samples.
    pub(super) mask: Option<Mask>,
    /// How it was stored, for a page that is nothing but this image.
    pub(super) report: Report,
}

#[derive(Clone)]
pub(super) enum Samples {
    /// The set bits have the colour of the ink, which is the darker one or the only one that is not clear.
    TwoColours {
        bits: Page,
        ink: Colour,
        paper: Colour,
    },
    /// The set bits let the drawing's paint through.
    Stencil(Page),
    Grey(GreyPage),
    /// Red, green and blue.
    Colour(Box<[GreyPage; 3]>),
}

#[derive(Clone)]
pub(super) enum Mask {
    /// The image shows where bits are set.
    Bits(Page),
    Alphas(GreyPage),
}

impl Image {
    pub(super) fn size(&self) -> (u32, u32) {
        match &self.samples {
            Samples::TwoColours { bits, .. } | Samples::Stencil(bits) => (bits.width(), bits.height()),
            Samples::Grey(greys) => (greys.width(), greys.height()),
            Samples::Colour(planes) => (planes[0].width(), planes[0].height()),
        }
    }

    /// Whether nothing shows through it.
    pub(super) fn is_opaque(&self) -> bool {
        let has_holes = match self.samples {
            Samples::TwoColours { paper, .. } => paper == Colour::CLEAR,
            Samples::Stencil(_) => true,
            Samples::Grey(_) | Samples::Colour(_) => false,
        };
        !has_holes && self.mask.is_none()
    }

    pub(super) fn bytes(&self) -> u64 {
        let samples = match &self.samples {
            Samples::TwoColours { bits, .. } | Samples::Stencil(bits) => bits.pixels().len(),
            Samples::Grey(greys) => greys.pixels().len(),
            Samples::Colour(planes) => 3 * planes[0].pixels().len(),
        };
        let mask = match &self.mask {
            Some(Mask::Bits(bits)) => bits.pixels().len(),
            Some(Mask::Alphas(alphas)) => alphas.pixels().len(),
            None => 0,
        };
        (samples + mask) as u64
    }

    /// The colour of a pixel, without the mask. A stencil is black.
    pub(super) fn colour_at(&self, x: usize, y: usize) -> Colour {
        let grey = |plane: &GreyPage| plane.pixels()[y * plane.width() as usize + x];
        match &self.samples {
            Samples::TwoColours { bits, ink, .. } if is_set(bits, x, y) => *ink,
            Samples::TwoColours { paper, .. } => *paper,
            Samples::Stencil(bits) => {
                if is_set(bits, x, y) {
                    Colour::BLACK
                } else {
                    Colour::CLEAR
                }
            }
            Samples::Grey(greys) => Colour::grey(grey(greys)),
            Samples::Colour(planes) => Colour::rgb(planes.each_ref().map(grey)),
        }
    }
}

pub(super) fn is_set(bits: &Page, x: usize, y: usize) -> bool {
    bits.pixels()[y * bits.stride() + x / 8] << (x % 8) >= 0x80
}
