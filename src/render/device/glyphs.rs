//! The pixels of glyphs.
//!
//! A glyph is set on a whole pixel, so that a letter looks the same wherever it stands, and is worked out only once.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_font::HintingCache;
use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{Affine, BezPath};

use super::image::{Place, spans_where};
use super::outline::Outline;
use super::stroke::stroke;
use super::window::{Span, Window};
use crate::page::Error;
use crate::prepare::Contrast;
use crate::render::fonts;
use crate::render::image::Samples;
use crate::render::limits::Budget;
use crate::render::list::{Clip, Drawing, Figure, Glyph, GlyphForm, Item, Paint, UNITS_PER_EM};

/// Larger text, in pixels to the em, is drawn as any other shape is.
const LARGEST_KEPT: f64 = 200.0;
/// Text of these sizes is hinted: its horizontal strokes and its heights are fitted to the rows.
const HINTED: std::ops::RangeInclusive<f64> = 5.0..=48.0;
/// A glyph that reaches further than this from its origin is not kept.
const REACH: Window = Window { left: -512, top: -512, right: 512, bottom: 512 };
/// The cache is emptied when it holds this many spans.
const MOST_SPANS: usize = 2_000_000;
/// The work of loading and hinting a glyph.
const STEPS_PER_GLYPH: u64 = 20_000;

/// The pixels of a glyph whose origin is at (0, 0).
pub(super) struct Bitmap {
    pub(super) spans: Vec<Span>,
    pub(super) window: Window,
    /// The same as a mask for each row of the window, if that is narrow enough.
    pub(super) rows: Option<Vec<u64>>,
}

impl Bitmap {
    fn new(spans: Vec<Span>) -> Self {
        let windows = spans.iter().map(|span| span.window());
        let window = windows.reduce(Window::union).unwrap_or(Window::of_size(0, 0));
        let rows = (window.width() <= 64).then(|| {
            let mut rows = vec![0; window.height()];
            for span in &spans {
                rows[(span.y - window.top) as usize] |=
                    u64::MAX << (64 - (span.right - span.left)) >> (span.left - window.left);
            }
            rows
        });
        Self { spans, window, rows }
    }
}

#[derive(Default)]
pub(in crate::render) struct GlyphCache {
    bitmaps: HashMap<(u64, [u32; 4]), Option<Rc<Bitmap>>>,
    spans: usize,
    hinting: HintingCache,
}

impl GlyphCache {
    /// Gives `None` for a glyph that has to be drawn in full each time. `scale` is the glyph's to the canvas.
    pub(super) fn bitmap(
        &mut self,
        glyph: &Glyph,
        scale: Affine,
        budget: &Budget,
    ) -> Result<Option<Rc<Bitmap>>, Error> {
        let [a, b, c, d, ..] = scale.as_coeffs();
        let linear = [a, b, c, d].map(|factor| factor as f32);
        let key = (glyph.id, linear.map(f32::to_bits));
        if let Some(bitmap) = self.bitmaps.get(&key) {
            return Ok(bitmap.clone());
        }

        budget.spend(STEPS_PER_GLYPH)?;
        // Only what is in the key may count, or the page would depend on those before it.
        let [a, b, c, d] = linear.map(f64::from);
        let scale = Affine::new([a, b, c, d, 0.0, 0.0]);
        let spans = match &glyph.form {
            GlyphForm::Outline(_) if !is_small(scale) => None,
            GlyphForm::Outline(outline) => {
                spans_of(&Outline::new(scale * self.path(outline, scale), FillRule::NonZero)?)
            }
            GlyphForm::Procedure(items) => spans_of_procedure(items, scale, budget)?,
        };
        if self.spans > MOST_SPANS {
            *self = Self::default();
        }
        self.spans += 1 + spans.as_ref().map_or(0, Vec::len);
        let bitmap = spans.map(Bitmap::new).map(Rc::new);
        self.bitmaps.insert(key, bitmap.clone());
        Ok(bitmap)
    }

    /// The glyph's outline in its own units, hinted if that helps under `scale`.
    pub(super) fn path(&self, outline: &fonts::Outline, scale: Affine) -> BezPath {
        let [a, b, c, d, ..] = scale.as_coeffs().map(|factor| factor.abs() * UNITS_PER_EM);
        let pixels_per_em = match (a < 1e-3, b < 1e-3) {
            (_, true) => d,
            (true, _) => c,
            _ => 0.0,
        };
        if HINTED.contains(&pixels_per_em) { outline.hinted_path(pixels_per_em, &self.hinting) } else { outline.path() }
    }
}

/// Whether text under this transform is set on whole pixels.
pub(super) fn is_small(transform: Affine) -> bool {
    transform.as_coeffs()[..4].iter().all(|factor| factor.abs() * UNITS_PER_EM <= LARGEST_KEPT)
}

fn spans_of(outline: &Outline) -> Option<Vec<Span>> {
    let mut spans = Vec::new();
    REACH.to_rect().contains_rect(outline.bounds).then(|| outline.spans(REACH, true, |span| spans.push(span)))?;
    Some(spans)
}

/// The pixels of a Type 3 glyph, as long as it only paints shapes and stencils in the colour of the text.
fn spans_of_procedure(items: &[Item], scale: Affine, budget: &Budget) -> Result<Option<Vec<Span>>, Error> {
    let mut all = Vec::new();
    for item in items {
        let Item::Draw(Drawing { figure, paint: Paint::Inherited, compositing }) = item else { return Ok(None) };
        let window = Window::nearest(scale.transform_rect_bbox(figure.bounds())).intersect(REACH);
        budget.spend(window.pixels() + figure.bytes())?;
        if !compositing.is_plain() || compositing.clip.bounds != Clip::NONE.bounds || all.len() > MOST_SPANS {
            return Ok(None);
        }
        let spans = match figure {
            Figure::Fill(path, rule) => spans_of(&Outline::new(scale * path, *rule)?),
            Figure::Stroke(path, pen) => spans_of(&stroke(path, &pen.style, scale * pen.transform, true)?),
            Figure::Image(image, transform) => {
                let (Samples::Stencil(bits), place) = (&image.samples, Place::new(scale * *transform)) else {
                    return Ok(None);
                };
                budget.spend(8 * image.bytes())?;
                if !REACH.contains(place.window) {
                    return Ok(None);
                }
                Some(spans_where(&place.bits(bits, place.window, Contrast::Normal)?, place.window, u8::MAX))
            }
            Figure::Text(_) => None,
        };
        let Some(spans) = spans else { return Ok(None) };
        all.extend(spans);
    }
    Ok(Some(all))
}
