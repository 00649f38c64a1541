//! What becomes of content that the sender saw, but that is set not to print.
//!
//! It stays off the fax. But it may have hidden something, and that must stay hidden. So its shapes are painted in white,
//! as opaque as they were, and its text and hairlines are dropped. This never depends on what lies under it.

use std::rc::Rc;

use hayro_interpret::kurbo::Shape;

use crate::render::colour::{BlendMode, Colour};
use crate::render::image::{Image, Mask, Samples};
use crate::render::list::{Drawing, Figure, Paint, subpaths};

/// A thinner line covers nothing, unless it is scribbled to and fro. In points.
const THINNEST_COVER: f64 = 1.0;
/// A thinner one is writing, and not meant to black anything out.
const THINNEST_MARKER: f64 = 2.5;
/// A scribble covers at least this share of the rectangle around it.
const SPARSEST_SCRIBBLE: f64 = 0.5;
/// Paint that is darker than this blacks out.
const LIGHTEST_BLACK: u8 = 85;

#[derive(Clone, Copy, Default)]
pub(in crate::render::pdf) struct Veil {
    /// Dark areas stay dark, as boxes that were drawn to black something out should.
    pub(in crate::render::pdf) keeps_black: bool,
    /// The content is in a group that only darkens, as a highlighter does.
    pub(in crate::render::pdf) only_darkens: bool,
}

impl Veil {
    pub(in crate::render::pdf) fn over(self, mut drawing: Drawing) -> Option<Drawing> {
        let is_dark = match (&drawing.figure, &drawing.paint) {
            (Figure::Image(image, _), _) if !matches!(image.samples, Samples::Stencil(_)) => is_dark(image),
            (_, paint) => matches!(paint, Paint::Colour(colour) if colour.tone() < LIGHTEST_BLACK),
        };
        let compositing = &mut drawing.compositing;
        if (self.only_darkens || compositing.blend_mode.only_darkens()) && !is_dark {
            return None;
        }
        let stays_black = is_dark && self.keeps_black && covers(&drawing.figure, THINNEST_MARKER);
        drawing.figure = covering_part(drawing.figure)?;
        compositing.blend_mode = BlendMode::Normal;
        if stays_black {
            return Some(drawing);
        }
        if is_dark {
            // Under black, text vanishes sooner than under white.
            compositing.opacity = compositing.opacity.saturating_add(compositing.opacity / 4);
        }
        // A pattern may be mostly holes, and is drawn as the cover that it may be.
        if !matches!(drawing.paint, Paint::Tiling(..)) {
            drawing.paint = Paint::Colour(Colour::WHITE);
        }
        Some(drawing)
    }
}

fn is_dark(image: &Image) -> bool {
    const SAMPLES: usize = 16;

    let (width, height) = image.size();
    let place = |step: usize, length: u32| (2 * step + 1) * length as usize / (2 * SAMPLES);
    let tone = |at: usize| image.colour_at(place(at % SAMPLES, width), place(at / SAMPLES, height)).tone();
    2 * (0..SAMPLES * SAMPLES).filter(|&at| tone(at) < LIGHTEST_BLACK).count() > SAMPLES * SAMPLES
}

/// Whether a shape is this thick, or is a dense scribble.
fn covers(figure: &Figure, thinnest: f64) -> bool {
    const ACCURACY: f64 = 0.1;

    let (thickness, area) = match figure {
        Figure::Fill(path, _) => {
            // Parts that wind the other way would cancel out.
            let largest = subpaths(path)
                .map(|part| (part.area().abs(), part.perimeter(ACCURACY)))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            (largest.map_or(0.0, |(area, perimeter)| 2.0 * area / perimeter), path.area().abs())
        }
        Figure::Stroke(path, pen) => {
            let scale = pen.transform.determinant().abs().sqrt();
            let width = f64::from(pen.style.line_width.abs()) * scale;
            (width, width * path.perimeter(ACCURACY) * scale)
        }
        Figure::Text(_) => return true,
        Figure::Image(..) => return false,
    };
    let bounds = figure.bounds();
    thickness >= thinnest
        || bounds.size().min_side() > 2.0 * THINNEST_MARKER && area >= SPARSEST_SCRIBBLE * bounds.area()
}

fn covering_part(figure: Figure) -> Option<Figure> {
    match figure {
        Figure::Fill(..) | Figure::Stroke(..) => covers(&figure, THINNEST_COVER).then_some(figure),
        Figure::Text(mut text) => {
            text.glyphs.retain(|(glyph, _)| glyph.is_block);
            (!text.glyphs.is_empty()).then_some(Figure::Text(text))
        }
        Figure::Image(ref image, _) if matches!(image.samples, Samples::Stencil(_)) => Some(figure),
        Figure::Image(image, transform) => Some(Figure::Image(Rc::new(whitened(&image)?), transform)),
    }
}

/// A white image with the same holes.
fn whitened(image: &Image) -> Option<Image> {
    let mask = match &image.samples {
        Samples::TwoColours { bits, paper: Colour::CLEAR, .. } => Some(Mask::Bits(bits.clone())),
        _ => image.mask.clone(),
    };
    let bits = crate::page::Page::new(1, 1, vec![0]).ok()?;
    Some(Image {
        samples: Samples::TwoColours { bits, ink: Colour::WHITE, paper: Colour::WHITE },
        mask,
        report: Default::default(),
    })
}
