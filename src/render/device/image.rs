//! Images, brought to the pixels of the canvas.

use hayro_interpret::kurbo::{Affine, Point, Rect};
use hayro_interpret::{ImageData, LumaData, RasterImage};

use super::canvas::Patch;
use super::colour::{BLACK, Colour, OPAQUE, WHITE};
use super::plane::{Span, Window};
use crate::page::grey::{Channels, to_greys};
use crate::page::{Error, GreyPage, Page, Picture};
use crate::prepare::Binarize;
use crate::prepare::binarize::Method;

use crate::prepare::resample::resample_greys;
use crate::prepare::scale::scale;

/// An image that is enlarged more than this is meant to show its pixels, as a barcode is. Others are smoothed.
const MOST_SMOOTHED: f64 = 4.0;

pub(crate) struct Raster {
    pub(crate) greys: GreyPage,
    /// It may have another size.
    pub(crate) alphas: Option<GreyPage>,
    /// The rows that the data lacked have been made white.
    pub(crate) is_cut_short: bool,
}

/// `size` is what the image will be shown at. Some codecs can save work with it.
pub(crate) fn decode_raster(image: &RasterImage, size: Option<(u32, u32)>) -> Option<Raster> {
    let mut raster = None;
    let convert = |data: ImageData, alphas: Option<LumaData>| {
        let (width, rows) = (data.width(), data.height());
        let height = ((image.height() as f32 / data.scale_factors().1).round() as u32).max(rows);
        let mut greys = match data {
            ImageData::Luma(luma) => luma.data,
            ImageData::Rgb(rgb) => {
                let mut greys = Vec::new();
                to_greys(&rgb.data, Channels::Rgb, &mut greys);
                greys
            }
        };
        greys.resize(width as usize * height as usize, WHITE);
        let alphas = alphas.and_then(|alphas| GreyPage::new(alphas.width, alphas.height, alphas.data).ok());
        let alphas = alphas.filter(|alphas| alphas.pixels().iter().any(|&alpha| alpha != OPAQUE));
        raster =
            GreyPage::new(width, height, greys).ok().map(|greys| Raster { greys, alphas, is_cut_short: rows < height });
    };
    image.with_rgba(convert, size);
    raster
}

/// Where an image lies on the canvas.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// From the canvas to the image, taken as a unit square.
    to_image: Affine,
    /// The pixels that it takes along its own rows and columns.
    pub(super) size: (u32, u32),
    /// All that it covers, seen or not.
    pub(super) window: Window,
}

impl Place {
    /// `transform` leads from the pixels of an image of this size to the canvas.
    pub(super) fn new(transform: Affine, width: u32, height: u32) -> Self {
        let mut to_canvas = transform * Affine::scale_non_uniform(width.into(), height.into());
        let bounds = to_canvas.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0));
        let window = Window::nearest(bounds);
        let [a, b, c, d, ..] = to_canvas.as_coeffs();
        let is_straight = b.abs().max(c.abs()) < 0.5 || a.abs().max(d.abs()) < 0.5;
        if is_straight {
            // On whole pixels, an image that has been scaled to size need not be sampled again.
            let (across, down) = (window.width() as f64 / bounds.width(), window.height() as f64 / bounds.height());
            let from_corner = to_canvas.then_translate(-bounds.origin().to_vec2());
            to_canvas =
                from_corner.then_scale_non_uniform(across, down).then_translate(window.to_rect().origin().to_vec2());
        }
        let [a, b, c, d, ..] = to_canvas.as_coeffs();
        let pixels = |length: f64| (length.round() as u32).max(1);
        Self { to_image: to_canvas.inverse(), size: (pixels(a.hypot(b)), pixels(c.hypot(d))), window }
    }

    /// The size to shrink a picture to. It is never enlarged as a whole, since little of it may be seen.
    fn shrunk(&self, width: u32, height: u32) -> (u32, u32) {
        (width.min(self.size.0), height.min(self.size.1))
    }

    /// For each pixel of `span`, where its centre lies in a picture of this size, unless that is outside.
    fn walk(&self, span: Span, (width, height): (u32, u32)) -> impl Iterator<Item = Option<Point>> {
        let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
        let to_picture = self.to_image.then_scale_non_uniform(bounds.x1, bounds.y1);
        (span.left..span.right).map(move |x| {
            let at = to_picture * Point::new(f64::from(x) + 0.5, f64::from(span.y) + 0.5);
            bounds.contains(at).then_some(at)
        })
    }

    /// Gives the colours of a black-and-white image within `window`.
    pub(super) fn bilevel(&self, mut image: Page, window: Window, method: Method) -> Result<Patch, Error> {
        let size = self.shrunk(image.width(), image.height());
        if size != (image.width(), image.height()) {
            image = scale(Picture::Bilevel(image), size.0, size.1, Method { binarize: Binarize::Document, ..method })?;
        }
        let (pixels, stride) = (image.pixels(), image.stride());
        let colour_at = |at: Point| {
            let (x, y) = (at.x as u32 as usize, at.y as u32 as usize);
            Colour::opaque(if pixels[y * stride + x / 8] << (x % 8) >= 0x80 { BLACK } else { WHITE })
        };
        let places = window.spans().flat_map(|span| self.walk(span, size));
        let mut colours = Vec::with_capacity(window.pixels() as usize);
        places.for_each(|at| colours.push(at.map(colour_at).unwrap_or_default()));
        Ok(Patch { window, colours })
    }

    /// Gives the colours of a grey image within `window`.
    pub(super) fn raster(&self, raster: Raster, window: Window) -> Result<Patch, Error> {
        let mut colours = vec![Colour::default(); window.pixels() as usize];
        self.sample(raster.greys, window, &mut colours, |colour, tone| *colour = Colour::opaque(tone))?;
        if let Some(alphas) = raster.alphas {
            self.sample(alphas, window, &mut colours, |colour, alpha| colour.alpha = alpha)?;
        }
        Ok(Patch { window, colours })
    }

    fn sample(
        &self,
        picture: GreyPage,
        window: Window,
        colours: &mut [Colour],
        set: impl Fn(&mut Colour, u8),
    ) -> Result<(), Error> {
        let size = self.shrunk(picture.width(), picture.height());
        let picture = resample_greys(picture, size.0, size.1)?;
        let enlarged = (f64::from(self.size.0) / f64::from(size.0)).min(f64::from(self.size.1) / f64::from(size.1));
        let is_smoothed = size != self.size && enlarged <= MOST_SMOOTHED;
        let (pixels, width) = (picture.pixels(), size.0 as usize);
        for (span, colours) in window.spans().zip(colours.chunks_exact_mut(window.width())) {
            for (at, colour) in self.walk(span, size).zip(colours) {
                match at {
                    Some(at) if is_smoothed => set(colour, interpolate(&picture, at)),
                    Some(at) => set(colour, pixels[at.y as u32 as usize * width + at.x as u32 as usize]),
                    None => {}
                }
            }
        }
        Ok(())
    }
}

/// The grey at a point between the centres of four pixels.
fn interpolate(picture: &GreyPage, at: Point) -> u8 {
    /// The two pixels on either side, and the weight of the second in 256ths.
    fn neighbours(at: f64, length: u32) -> (usize, usize, u32) {
        let fixed = ((at - 0.5) * 256.0) as u32;
        ((fixed >> 8) as usize, ((fixed >> 8) + 1).min(length - 1) as usize, fixed & 255)
    }
    let (left, right, across) = neighbours(at.x, picture.width());
    let (top, bottom, down) = neighbours(at.y, picture.height());
    let in_row = |y: usize| {
        let row = &picture.pixels()[y * picture.width() as usize..];
        u32::from(row[left]) * (256 - across) + u32::from(row[right]) * across
    };
    ((in_row(top) * (256 - down) + in_row(bottom) * down + (1 << 15)) >> 16) as u8
}

/// The black pixels of a patch.
pub(super) fn black_spans(patch: &Patch) -> Vec<Span> {
    let mut spans = Vec::new();
    for (row, colours) in patch.window.spans().zip(patch.colours.chunks_exact(patch.window.width().max(1))) {
        let mut left = row.left;
        for run in colours.chunk_by(|a, b| a == b) {
            let right = left + run.len() as i32;
            if run[0] == Colour::opaque(BLACK) {
                spans.push(Span { y: row.y, left, right });
            }
            left = right;
        }
    }
    spans
}
