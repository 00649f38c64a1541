//! Images, brought to the pixels of the canvas.

use std::borrow::Cow;

use hayro_interpret::kurbo::{Affine, Point, Rect, Size};

use super::brush::Patch;
use super::window::{Span, Window};
use crate::page::{Error, GreyPage, Page, Picture};
use crate::prepare::binarize::Method;
use crate::prepare::resample::resample_greys;
use crate::prepare::scale::scale;
use crate::prepare::{Binarize, Contrast};
use crate::render::colour::{Colour, OPAQUE};
use crate::render::image::{Image, Mask, Samples, is_set};

/// An image that is enlarged more than this is meant to show its pixels, as a barcode is. Others are smoothed.
const MOST_SMOOTHED: f64 = 4.0;

/// Where an image lies on the canvas.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// From the canvas to the image, taken as a unit square.
    to_image: Affine,
    /// The pixels that it takes along its own rows and columns.
    size: (u32, u32),
    /// All that it covers, seen or not.
    pub(super) window: Window,
    /// It covers all of that.
    is_straight: bool,
}

impl Place {
    /// `to_canvas` leads from the unit square.
    pub(super) fn new(mut to_canvas: Affine) -> Self {
        let bounds = to_canvas.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0));
        let window = Window::nearest(bounds);
        let [a, b, c, d, ..] = to_canvas.as_coeffs();
        let (slant, turned_slant) = (b.abs().max(c.abs()), a.abs().max(d.abs()));
        let is_straight = slant.min(turned_slant) < 0.5;
        if is_straight {
            // On whole pixels, an image that has been scaled to size need not be sampled again.
            let (across, down) = (window.width() as f64, window.height() as f64);
            let axes = if slant <= turned_slant {
                [across.copysign(a), 0.0, 0.0, down.copysign(d), 0.0, 0.0]
            } else {
                [0.0, down.copysign(b), across.copysign(c), 0.0, 0.0, 0.0]
            };
            let corner = Affine::new(axes).transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0)).origin();
            to_canvas = Affine::new(axes).then_translate(window.to_rect().origin() - corner);
        }
        let [a, b, c, d, ..] = to_canvas.as_coeffs();
        let pixels = |length: f64| (length.round() as u32).max(1);
        Self { to_image: to_canvas.inverse(), size: (pixels(a.hypot(b)), pixels(c.hypot(d))), window, is_straight }
    }

    /// The size to shrink a picture to. It is never enlarged as a whole, since little of it may be seen.
    fn shrunk(&self, width: u32, height: u32) -> (u32, u32) {
        (width.min(self.size.0), height.min(self.size.1))
    }

    /// For each pixel of `window`, the value at its centre in a picture of this size, or 0 if that is outside.
    fn sample(&self, window: Window, (width, height): (u32, u32), value_at: impl Fn(Point) -> u8) -> Vec<u8> {
        let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
        let to_picture = self.to_image.then_scale_non_uniform(bounds.x1, bounds.y1);
        let mut values = Vec::with_capacity(window.pixels() as usize);
        for y in window.top..window.bottom {
            let places =
                (window.left..window.right).map(|x| to_picture * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5));
            values.extend(places.map(|at| if bounds.contains(at) { value_at(at) } else { 0 }));
        }
        values
    }

    /// For each pixel of `window`, 255 where the image covers it and otherwise 0.
    pub(super) fn coverage(&self, window: Window) -> Vec<u8> {
        if self.is_straight { vec![OPAQUE; window.pixels() as usize] } else { self.sample(window, (1, 1), |_| OPAQUE) }
    }

    /// The same for the set bits. Thin lines survive the shrinking.
    pub(super) fn bits(&self, bits: &Page, window: Window, contrast: Contrast) -> Result<Vec<u8>, Error> {
        let size = self.shrunk(bits.width(), bits.height());
        let mut bits = Cow::Borrowed(bits);
        if size != (bits.width(), bits.height()) {
            let method = Method { binarize: Binarize::Document, contrast };
            bits = Cow::Owned(scale(Picture::Bilevel(bits.into_owned()), size.0, size.1, method)?);
        }
        Ok(self.sample(window, size, |at| {
            if is_set(&bits, at.x as u32 as usize, at.y as u32 as usize) { OPAQUE } else { 0 }
        }))
    }

    fn greys(&self, picture: &GreyPage, window: Window) -> Result<Vec<u8>, Error> {
        let size = self.shrunk(picture.width(), picture.height());
        let picture = resample_greys(picture.clone(), size.0, size.1)?;
        let [a, _, _, d, ..] = self.to_image.as_coeffs();
        if size == self.size && window == self.window && self.is_straight && a > 0.0 && d > 0.0 {
            return Ok(picture.into_pixels());
        }
        let enlarged = (f64::from(self.size.0) / f64::from(size.0)).min(f64::from(self.size.1) / f64::from(size.1));
        if size != self.size && enlarged <= MOST_SMOOTHED {
            if self.is_straight && a != 0.0 {
                return Ok(self.interpolate_upright(&picture, window));
            }
            return Ok(self.sample(window, size, |at| interpolate(&picture, at)));
        }
        let (pixels, width) = (picture.pixels(), size.0 as usize);
        Ok(self.sample(window, size, |at| pixels[at.y as u32 as usize * width + at.x as u32 as usize]))
    }

    /// What [`interpolate`] gives, where all rows share their columns.
    fn interpolate_upright(&self, picture: &GreyPage, window: Window) -> Vec<u8> {
        let to_picture = self.to_image.then_scale_non_uniform(picture.width().into(), picture.height().into());
        let centre = |x: i32, y: i32| to_picture * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        let columns: Vec<_> =
            (window.left..window.right).map(|x| neighbours(centre(x, 0).x, picture.width())).collect();
        let stretched = |y: usize| -> Vec<u16> { columns.iter().map(|&columns| in_row(picture, y, columns)).collect() };
        let mut greys = Vec::with_capacity(window.pixels() as usize);
        // Each row of the picture is stretched once, and serves all the rows of the window that lie next to it.
        let (mut known, mut upper, mut lower) = (None, Vec::new(), Vec::new());
        for y in window.top..window.bottom {
            let (top, bottom, down) = neighbours(centre(0, y).y, picture.height());
            if known != Some((top, bottom)) {
                upper = if known.is_some_and(|(_, last)| last == top) { lower } else { stretched(top) };
                (known, lower) = (Some((top, bottom)), stretched(bottom));
            }
            greys.extend(upper.iter().zip(&lower).map(|(&upper, &lower)| between_rows(upper, lower, down)));
        }
        greys
    }

    /// How much of the image gets through its mask.
    pub(super) fn alphas(&self, image: &Image, window: Window, contrast: Contrast) -> Result<Vec<u8>, Error> {
        match &image.mask {
            Some(Mask::Bits(bits)) => self.bits(bits, window, contrast),
            Some(Mask::Alphas(alphas)) => self.greys(alphas, window),
            None => Ok(self.coverage(window)),
        }
    }

    /// The image's colours within `window`, faded by `alphas`. A stencil is black.
    pub(super) fn colours(
        &self,
        image: &Image,
        alphas: &[u8],
        window: Window,
        contrast: Contrast,
    ) -> Result<Patch, Error> {
        let two_colours = |bits, ink: Colour, paper: Colour| -> Result<Vec<Colour>, Error> {
            Ok(self.bits(bits, window, contrast)?.into_iter().map(|bit| if bit == 0 { paper } else { ink }).collect())
        };
        let mut colours = match &image.samples {
            Samples::TwoColours { bits, ink, paper } => two_colours(bits, *ink, *paper)?,
            Samples::Stencil(bits) => two_colours(bits, Colour::BLACK, Colour::CLEAR)?,
            Samples::Grey(greys) => self.greys(greys, window)?.into_iter().map(Colour::grey).collect(),
            Samples::Colour(planes) => {
                let [reds, greens, blues] = planes.each_ref().map(|plane| self.greys(plane, window));
                let parts = reds?.into_iter().zip(greens?).zip(blues?);
                parts.map(|((red, green), blue)| Colour::rgb([red, green, blue])).collect()
            }
        };
        colours.iter_mut().zip(alphas).for_each(|(colour, &alpha)| *colour = colour.faded(alpha));
        Ok(Patch { window, colours })
    }
}

/// The grey at a point between the centres of four pixels.
fn interpolate(picture: &GreyPage, at: Point) -> u8 {
    let (columns, (top, bottom, down)) = (neighbours(at.x, picture.width()), neighbours(at.y, picture.height()));
    between_rows(in_row(picture, top, columns), in_row(picture, bottom, columns), down)
}

/// The two pixels on either side of a place, and the weight of the second in 256ths.
type Neighbours = (usize, usize, u32);

fn neighbours(at: f64, length: u32) -> Neighbours {
    let fixed = ((at - 0.5) * 256.0) as u32;
    ((fixed >> 8).min(length - 1) as usize, ((fixed >> 8) + 1).min(length - 1) as usize, fixed & 255)
}

/// The grey between two pixels of a row, in 256ths.
#[inline]
fn in_row(picture: &GreyPage, y: usize, (left, right, across): Neighbours) -> u16 {
    let row = &picture.pixels()[y * picture.width() as usize..];
    (u32::from(row[left]) * (256 - across) + u32::from(row[right]) * across) as u16
}

#[inline]
fn between_rows(upper: u16, lower: u16, down: u32) -> u8 {
    ((u32::from(upper) * (256 - down) + u32::from(lower) * down + (1 << 15)) >> 16) as u8
}

/// The runs of `wanted` among the values of a window, which are all 0 or 255.
pub(super) fn spans_where(values: &[u8], window: Window, wanted: u8) -> Vec<Span> {
    let mut spans = Vec::new();
    for (row, values) in window.spans().zip(values.chunks_exact(window.width().max(1))) {
        let mut end = 0;
        while let Some(start) = memchr::memchr(wanted, &values[end..]).map(|skipped| end + skipped) {
            end = memchr::memchr(!wanted, &values[start..]).map_or(values.len(), |length| start + length);
            spans.push(Span { y: row.y, left: row.left + start as i32, right: row.left + end as i32 });
        }
    }
    spans
}

/// The perimeter and the area of the pixels that are not 0, where a pixel measures `pixel`.
pub(super) fn perimeter_and_area(values: &[u8], width: usize, pixel: Size) -> (f64, f64) {
    let changes = |one: &[u8], other: &[u8]| one.iter().zip(other).filter(|(a, b)| a != b).count();
    let set = |values: &[u8]| values.iter().filter(|&&value| value != 0).count();
    // Where they reach the edge, they have a side there too.
    let upright: usize =
        values.chunks_exact(width).map(|row| changes(row, &row[1..]) + set(&[row[0], row[width - 1]])).sum();
    let level = changes(values, &values[width..]) + set(&values[..width]) + set(&values[values.len() - width..]);
    let perimeter = upright as f64 * pixel.height + level as f64 * pixel.width;
    (perimeter, set(values) as f64 * pixel.area())
}

/// Whether some square of a grid of this many pixels is opaque, and is not all one dark ink.
pub(super) fn has_toned_square(patch: &Patch, side: usize) -> bool {
    const LIGHTEST_INK: u8 = 140;

    let width = patch.window.width();
    let is_toned = |band: &[Colour], left: usize| {
        let colours = || band.chunks_exact(width).flat_map(|row| &row[left..left + side]);
        colours().all(|colour| colour.alpha() == OPAQUE) && colours().any(|colour| colour.tone() > LIGHTEST_INK)
    };
    patch.colours.chunks_exact(width * side).any(|band| (0..width / side).any(|column| is_toned(band, column * side)))
}
