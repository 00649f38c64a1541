//! Decoding the images of a drawn page, and telling what is wrong with them.

use hayro_interpret::hayro_syntax::object::Stream;
use hayro_interpret::{Paint, RasterImage, StencilImage};

use super::canvas::Patch;
use super::image::{Place, Raster, black_spans, decode_raster};
use super::plane::{Span, Window};
use super::print::{Setting, sharpen};
use crate::page::grey::{classify, threshold};
use crate::page::{Error, GreyPage, Page, Picture};
use crate::page::{FindingKind, ReadOptions};
use crate::prepare::binarize::Method;
use crate::render::findings::FindingSet;
use crate::render::pdf::bilevel::{self, Bilevel};

/// An image that is about to be drawn.
pub(super) struct Showing<'a> {
    pub(super) place: Place,
    /// The part of it that can be seen.
    pub(super) window: Window,
    pub(super) read: &'a ReadOptions,
    pub(super) method: Method,
    pub(super) findings: &'a mut FindingSet,
}

impl Showing<'_> {
    /// The image's colours, unless it is broken. With a `setting`, print in it is made black and white.
    pub(super) fn raster(mut self, image: &RasterImage, setting: Option<Setting>) -> Result<Option<Patch>, Error> {
        if let Some(bits) = self.bilevel(image.stream()) {
            return self.place.bilevel(bits, self.window, self.method).map(Some);
        }
        let decoded = decode_raster(image, Some(self.place.size));
        if decoded.as_ref().is_none_or(|raster| raster.is_cut_short) {
            self.findings.add_broken_image();
        }
        let Some(mut raster) = decoded else { return Ok(None) };
        if raster.alphas.is_none() {
            raster = match classify(raster.greys) {
                Picture::Bilevel(bits) => return self.place.bilevel(bits, self.window, self.method).map(Some),
                Picture::Grey(greys) => Raster { greys, ..raster },
            };
        }
        let is_opaque = raster.alphas.is_none();
        let mut patch = self.place.raster(raster, self.window)?;
        if let Some(setting) = setting {
            let setting = Setting { may_be_scan: setting.may_be_scan && is_opaque, ..setting };
            sharpen(&mut patch, setting, self.method.contrast)?;
        }
        Ok(Some(patch))
    }

    /// The pixels that a stencil mask paints, and its paint, unless it is broken.
    pub(super) fn stencil<'a>(mut self, image: &StencilImage<'a, '_>) -> Result<Option<(Vec<Span>, Paint<'a>)>, Error> {
        let mut decoded = None;
        image.with_stencil(|alphas, paint| decoded = Some((alphas, paint.clone())), None);
        let Some((mut alphas, paint)) = decoded else {
            self.findings.add_broken_image();
            return Ok(None);
        };
        let bits = match self.bilevel(image.stream()) {
            Some(bits) => bits,
            None => {
                alphas.data.iter_mut().for_each(|alpha| *alpha = !*alpha);
                threshold(&GreyPage::new(alphas.width, alphas.height, alphas.data)?)
            }
        };
        Ok(Some((black_spans(&self.place.bilevel(bits, self.window, self.method)?), paint)))
    }

    fn bilevel(&mut self, stream: &Stream) -> Option<Page> {
        // Damage is repaired even under `strict`, which then fails on the finding.
        let read = bilevel::read(stream, &ReadOptions { strict: false, ..*self.read });
        let Bilevel { page, .. } = read.inspect_err(|_| self.findings.add_broken_image()).ok()??;
        if !page.damaged_rows.is_empty() {
            let rows = page.damaged_rows.len();
            self.findings.add(
                FindingKind::ImageDamaged,
                format!("a black-and-white image is damaged in {rows} of its {} rows", page.height()),
            );
        }
        Some(page)
    }
}
