//! Pages that are one black-and-white image: scans, and faxes that came by mail. They are not drawn, but read.

use std::ops::RangeInclusive;

use hayro_interpret::font::GlyphRun;
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::kurbo::{Affine, BezPath, Rect, Size};
use hayro_interpret::{BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask};

use super::bilevel::{self, Bilevel};
use super::layer::Layers;
use super::sheet::{POINTS_PER_INCH, Sheet};
use crate::page::grey::classify;
use crate::page::orient::orient_page;
use crate::page::{Error, Picture, Resolution};
use crate::page::{ReadOptions, Report};
use crate::render::device::{Colour, as_rectangle, decode_raster};

/// How far an image may reach past the page or a clip, in points. Writers round the sizes of pages.
const OVERHANG: f64 = 1.5;
/// An image that spans this share of the page both ways has no margins to speak of.
const FULL_SPAN: f64 = 0.97;
/// An image that spans this share of the page one way is a scan within margins. A smaller one is an illustration.
const LEAST_SPAN: f64 = 0.75;

/// The black ink of CMYK is not as dark as the black of light.
const BLACKS: RangeInclusive<u8> = 0..=40;
const WHITES: RangeInclusive<u8> = 250..=255;

/// Which images are taken for the page.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Any,
    WithinMargins,
    FillingThePage,
}

impl Wanted {
    fn takes(self, image: Size, sheet: Size) -> bool {
        let (across, down) = (image.width / sheet.width, image.height / sheet.height);
        match self {
            Self::Any => true,
            Self::WithinMargins => across.max(down) >= LEAST_SPAN,
            Self::FillingThePage => across.min(down) >= FULL_SPAN,
        }
    }
}

/// The page's one image, upright and with its resolution, if that is black and white and nothing else shows.
///
/// The resolution follows from the image's size on the page, unless it is given.
pub(super) fn find(
    layers: &Layers,
    sheet: Sheet,
    wanted: Wanted,
    resolution: Option<Resolution>,
    options: &ReadOptions,
) -> Result<Option<Bilevel>, Error> {
    let bounds = sheet.size.to_rect();
    let mut finder =
        Finder { sheet: sheet.size, wanted, resolution, options, views: vec![Some(bounds)], found: Found::Nothing };
    layers.interpret(&mut finder, sheet.transform, bounds);
    match finder.found {
        Found::Image(image) => image.map(Some),
        Found::Nothing | Found::Drawing => Ok(None),
    }
}

enum Found {
    Nothing,
    Image(Result<Bilevel, Error>),
    /// Something that has to be drawn.
    Drawing,
}

struct Finder<'o> {
    sheet: Size,
    wanted: Wanted,
    resolution: Option<Resolution>,
    options: &'o ReadOptions,
    /// For each open clip and group, the rectangle in which paint shows unchanged, if there is one.
    views: Vec<Option<Rect>>,
    found: Found,
}

impl Finder<'_> {
    fn view(&self) -> Option<Rect> {
        self.views.last().copied().flatten()
    }

    fn take(&self, image: &Image, transform: Affine, wanted: Wanted) -> Option<Result<Bilevel, Error>> {
        let place = transform.transform_rect_bbox(Rect::new(0.0, 0.0, image.width().into(), image.height().into()));
        let is_in_view = self.view()?.inflate(OVERHANG, OVERHANG).contains_rect(place);
        if !is_in_view || !wanted.takes(place.size(), self.sheet) {
            return None;
        }
        let orientation = orientation(transform)?;
        let upright = |Bilevel { mut page, report }| {
            page.resolution = self.resolution;
            let mut page = orient_page(page, orientation);
            let x_dpi = dots_per_inch(page.width(), place.width(), self.sheet.width);
            let y_dpi = dots_per_inch(page.height(), place.height(), self.sheet.height);
            page.resolution = page.resolution.or(Resolution::new(x_dpi, y_dpi));
            Bilevel { page, report }
        };
        Some(self.read(image).transpose()?.map(upright))
    }

    fn read(&self, image: &Image) -> Result<Option<Bilevel>, Error> {
        let raster = match image {
            Image::Stencil(stencil) => {
                let mut is_black = true;
                // The paint is only handed out along with the interpreter's own decoding of the pixels.
                stencil.with_stencil(|_, paint| is_black = is_within(paint, BLACKS), None);
                return if is_black { bilevel::read(stencil.stream(), self.options) } else { Ok(None) };
            }
            Image::Raster(raster) => raster,
        };
        if let Some(image) = bilevel::read(raster.stream(), self.options)? {
            return Ok(Some(image));
        }
        if raster.stream().filters().iter().any(|filter| matches!(filter, Filter::DctDecode | Filter::JpxDecode)) {
            return Ok(None);
        }
        // Black and white may be stored with more bits than they need.
        let whole = decode_raster(raster, None).filter(|decoded| decoded.alphas.is_none() && !decoded.is_cut_short);
        Ok(match whole.map(|decoded| classify(decoded.greys)) {
            Some(Picture::Bilevel(page)) => Some(Bilevel { page, report: Report::default() }),
            _ => None,
        })
    }
}

impl<'a> Device<'a> for Finder<'_> {
    fn draw_path(&mut self, _: &BezPath, props: DrawProps<'a>, _: &DrawMode) {
        let is_paper = matches!(self.found, Found::Nothing) && is_within(&props.paint, WHITES);
        if !is_paper {
            self.found = Found::Drawing;
        }
    }

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, mode: &DrawMode) {
        if !matches!(mode, DrawMode::Invisible) {
            self.found = Found::Drawing;
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let taken = match (&self.found, &image) {
            (Found::Nothing, _) => self.take(&image, props.transform, self.wanted),
            // Some OCR programs hide their text under the image.
            (Found::Drawing, Image::Raster(_)) => self.take(&image, props.transform, Wanted::FillingThePage),
            _ => None,
        };
        self.found = taken.map_or(Found::Drawing, Found::Image);
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.views.push(self.view().zip(as_rectangle(&clip.path)).map(|(view, clip)| view.intersect(clip)));
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend_mode: BlendMode) {
        let is_opaque = opacity >= 1.0 && mask.is_none() && blend_mode == BlendMode::Normal;
        self.views.push(self.view().filter(|_| is_opaque));
    }

    fn pop_clip(&mut self) {
        self.views.pop();
    }

    fn pop_transparency_group(&mut self) {
        self.views.pop();
    }
}

/// Whether a paint is one colour, and its tone in `tones`.
fn is_within(paint: &Paint, tones: RangeInclusive<u8>) -> bool {
    matches!(paint, Paint::Color(colour) if tones.contains(&Colour::of(colour.to_rgba()).tone))
}

/// The orientation number that has the effect of `transform`, if that keeps rows and columns straight.
fn orientation(transform: Affine) -> Option<u8> {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let is_slight = |skew: f64, scale: f64| skew.abs() < 1e-5 * scale.abs();
    if is_slight(b, a) && is_slight(c, d) {
        return Some([[1, 4], [2, 3]][usize::from(a < 0.0)][usize::from(d < 0.0)]);
    }
    (is_slight(a, b) && is_slight(d, c)).then(|| [[5, 8], [6, 7]][usize::from(c < 0.0)][usize::from(b < 0.0)])
}

/// The resolution that a writer started from, before it rounded the image's length and the page's, in points.
fn dots_per_inch(pixels: u32, image: f64, page: f64) -> f64 {
    /// An image this close to the page's length, in pixels, was meant to fill it.
    const INSET: f64 = 0.1;

    let inches_times_dpi = f64::from(pixels) * POINTS_PER_INCH;
    let length = if (page - image).abs() < INSET * image / f64::from(pixels) { page } else { image };
    let exact = inches_times_dpi / length;
    let rounding = if length.fract() == 0.0 { 1.0 } else { (1e-4 * length).min(0.01) };
    let is_whole = (inches_times_dpi / exact.round() - length).abs() < rounding;
    if is_whole { exact.round() } else { (exact * 1e4).round() / 1e4 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_sizes_give_the_scanner_s_resolution() {
        assert_eq!(dots_per_inch(3507, 841.0, 841.0), 300.0);
        assert_eq!(dots_per_inch(1728, 609.88, 609.88), 204.0);
        assert_eq!(dots_per_inch(1000, 736.27, 736.27), 97.7902);
    }
}
