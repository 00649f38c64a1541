//! All the steps from a picture to a page, as one value.

use super::binarize::{Binarize, Contrast, Method};
use super::fit::fit_by;
use super::rotate::Rotation;
use super::sendable::fax_resolution;
use super::straighten::{Purpose, straighten};
use super::{ink, label};
use crate::page::{Error, FAX_WIDTH, Finding, FindingKind, Limits, Metadata, Page, Picture, Resolution};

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
    /// Cut the sheet out of a photo and undo its perspective, or set the lines of a crooked scan level.
    ///
    /// Writing is never cut off: where the sheet is in doubt, the whole picture is kept, and a finding says so.
    pub straighten: bool,
    /// Turn the picture before all else. A quarter turn swaps its two resolutions, also those given in `resolution`
    /// without `fit`.
    pub rotate: Option<Rotation>,
}

impl Options {
    /// Makes the page. Fails if it would be past `limits`.
    ///
    /// For a page from a file, `StoredPage::to_page` does this too, and tells what it found.
    pub fn apply(&self, picture: Picture, limits: &Limits) -> Result<Page, Error> {
        self.apply_and_tell(picture, limits, &mut Vec::new())
    }

    pub(crate) fn apply_and_tell(
        &self,
        mut picture: Picture,
        limits: &Limits,
        findings: &mut Vec<Finding>,
    ) -> Result<Page, Error> {
        if let Some(rotation) = self.rotate {
            self.label_before_turning(&mut picture, rotation, findings);
            let is_swapped = rotation.swaps_axes() && !self.fit;
            let resolution = self.resolution.map(|given| if is_swapped { given.swapped() } else { given });
            return Self { rotate: None, resolution, ..*self }.apply_and_tell(rotation.turn(picture), limits, findings);
        }
        let has_greys = !matches!(picture, Picture::Bilevel(_));
        if self.straighten {
            picture =
                straighten(picture, Purpose { is_fitted: self.fit, resolution: self.resolution }, limits, findings)?;
        }
        if let Picture::Grey(page) = &mut picture
            && self.method().binarize != Binarize::Document
        {
            page.chromas = None;
        }
        let page = if self.fit {
            fit_by(picture, self.resolution, self.method(), limits, findings)?
        } else {
            let mut page = self.method().at_own_size_and_tell(picture, findings);
            page.resolution = self.resolution_for(page.resolution, &page.metadata);
            page
        };
        if self.straighten || !self.fit {
            findings.retain(|finding| finding.kind != FindingKind::SheetSmall);
        }
        if has_greys {
            findings.push(Finding::new(FindingKind::GreysReduced, "greys were turned to black and white"));
            findings.extend(ink::finding(&page, self.fit));
        }
        Ok(page)
    }

    /// A fax page that states no resolution is known by its width, which a quarter turn takes away.
    fn label_before_turning(&self, picture: &mut Picture, rotation: Rotation, findings: &mut Vec<Finding>) {
        if let Picture::Bilevel(page) = picture
            && rotation.swaps_axes()
            && (self.fit || page.is_fax_coded && self.resolution_for(page.resolution, &page.metadata).is_none())
        {
            label::label(page, self.resolution, findings);
        }
    }

    /// The resolution of a page that keeps its pixels.
    pub(crate) fn resolution_for(&self, stated: Option<Resolution>, metadata: &Metadata) -> Option<Resolution> {
        self.resolution.or(stated).or(label::by_aspect(metadata))
    }

    /// Whether [`apply`](Self::apply) is sure to keep every pixel of such a black-and-white page.
    pub(crate) fn keeps(&self, width: u32, stated: Option<Resolution>) -> bool {
        let is_sendable = width == FAX_WIDTH && stated.is_some() && stated.and_then(fax_resolution) == stated;
        !self.straighten && self.rotate.is_none() && (!self.fit || is_sendable && self.resolution.or(stated) == stated)
    }

    /// Whether more than a picture's brightness can matter.
    pub(crate) fn needs_colour(&self) -> bool {
        self.straighten || self.method().binarize == Binarize::Document
    }

    pub(crate) fn method(&self) -> Method {
        let usual = if self.fit { Binarize::Document } else { Binarize::Threshold };
        Method { binarize: self.binarize.unwrap_or(usual), contrast: self.contrast }
    }
}
