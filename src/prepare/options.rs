//! All the steps from a picture to a page, as one value.

use super::binarize::{Binarize, Contrast, Method};
use super::fit::fit_by;
use super::sendable::{FAX_WIDTH, fax_resolution};
use crate::page::{Error, Limits, Page, Picture, Resolution};

/// How a picture becomes a black-and-white page. The default keeps every pixel in its place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Make the page sendable, as [`fit`](super::fit()) does.
    pub fit: bool,
    /// With `fit`, the resolution to scale to. Without it, the one to state in place of the picture's own.
    pub resolution: Option<Resolution>,
    /// The default is [`Binarize::Document`] with `fit`, and otherwise [`Binarize::Threshold`].
    pub binarize: Option<Binarize>,
    /// Shifts the line between black and white.
    pub contrast: Contrast,
}

impl Options {
    /// Makes the page. Fails if it would be past `limits`.
    pub fn apply(&self, picture: Picture, limits: &Limits) -> Result<Page, Error> {
        if self.fit {
            return fit_by(picture, self.resolution, self.method(), limits);
        }
        let mut page = self.method().at_own_size(picture);
        page.resolution = self.resolution.or(page.resolution);
        Ok(page)
    }

    /// Whether [`apply`](Self::apply) is sure to keep every pixel of such a black-and-white page, and to give it
    /// `self.resolution` or else the one that it has.
    pub(crate) fn keeps(&self, width: u32, stated: Option<Resolution>) -> bool {
        let is_sendable = width == FAX_WIDTH && stated.is_some() && stated.and_then(fax_resolution) == stated;
        !self.fit || is_sendable && self.resolution.or(stated) == stated
    }

    pub(crate) fn method(&self) -> Method {
        let usual = if self.fit { Binarize::Document } else { Binarize::Threshold };
        Method { binarize: self.binarize.unwrap_or(usual), contrast: self.contrast }
    }
}
