//! What becomes of content that the sender saw, but that is set not to print.
//!
//! It stays off the fax. But it may have hidden something, and that must stay hidden. So its areas are painted in white,
//! as opaque as they were, and its text and lines are dropped. This never depends on what lies under it.

use std::rc::Rc;

use hayro_interpret::kurbo::Shape;

use crate::render::colour::{BlendMode, Colour};
use crate::render::image::{Image, Mask, Samples};
use crate::render::list::{Drawing, Figure, Paint};

/// A thinner line covers nothing, unless it is scribbled to and fro. In points.
const THINNEST_COVER: f64 = 2.5;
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
        let is_dark = matches!(drawing.paint, Paint::Colour(colour) if colour.tone() < LIGHTEST_BLACK);
        let is_dark = is_dark && !matches!(drawing.figure, Figure::Image(..));
        let compositing = &mut drawing.compositing;
        if (self.only_darkens || compositing.blend_mode.only_darkens()) && !is_dark {
            return None;
        }
        drawing.figure = covering_part(drawing.figure)?;
        compositing.blend_mode = BlendMode::Normal;
        if is_dark && self.keeps_black {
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

fn covering_part(figure: Figure) -> Option<Figure> {
    const ACCURACY: f64 = 0.1;

    let bounds = figure.bounds();
    let covers = |thickness: f64, area: f64| {
        thickness >= THINNEST_COVER
            || bounds.size().min_side() > 2.0 * THINNEST_COVER && area >= SPARSEST_SCRIBBLE * bounds.area()
    };
    match figure {
        Figure::Fill(ref path, _) => {
            let area = path.area().abs();
            covers(2.0 * area / path.perimeter(ACCURACY), area).then_some(figure)
        }
        Figure::Stroke(ref path, ref pen) => {
            let scale = pen.transform.determinant().abs().sqrt();
            let width = f64::from(pen.style.line_width.abs()) * scale;
            covers(width, width * path.perimeter(ACCURACY) * scale).then_some(figure)
        }
        Figure::Text(mut text) => {
            text.glyphs.retain(|(glyph, _)| glyph.is_block);
            (!text.glyphs.is_empty()).then_some(Figure::Text(text))
        }
        Figure::Image(image, transform) => Some(Figure::Image(Rc::new(whitened(&image)?), transform)),
    }
}

/// A white image with the same holes. A stencil is print, and gives none.
fn whitened(image: &Image) -> Option<Image> {
    let mask = match &image.samples {
        Samples::Stencil(_) => return None,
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
