//! The pixels of glyphs.
//!
//! A glyph is set on a whole pixel, so that a letter looks the same wherever it stands, and is worked out only once.

use std::collections::HashMap;

use hayro_font::HintingCache;
use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{Affine, BezPath};

use super::image::{Place, spans_where};
use super::mask::{WIDTH, mask_of_run};
use super::outline::Outline;
use super::stroke::Stroker;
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
/// A book has about as many glyphs, with all their sizes.
const GUESSES: usize = 4096;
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
        let rows = (window.width() <= WIDTH).then(|| {
            let mut rows = vec![0; window.height()];
            for span in &spans {
                rows[(span.y - window.top) as usize] |=
                    mask_of_run((span.left - window.left) as usize, (span.right - span.left) as usize);
            }
            rows
        });
        Self { spans, window, rows }
    }
}

/// A glyph's number, and the bits of its scale.
type Key = (u64, [u32; 4]);

#[derive(Default)]
pub(in crate::render) struct GlyphCache {
    bitmaps: Vec<(Key, Option<Bitmap>)>,
    /// Where each key is among the bitmaps.
    indices: HashMap<Key, usize>,
    /// Where the key was that last had each quick hash. Unlike a map's, that hash need not stand up to a hostile file.
    guesses: Vec<u32>,
    spans: usize,
    hinting: HintingCache,
}

impl GlyphCache {
    /// Gives `None` for a glyph that has to be drawn in full each time. `scale` is the glyph's to the canvas.
    #[inline]
    pub(super) fn bitmap(&mut self, glyph: &Glyph, scale: Affine, budget: &Budget) -> Result<Option<&Bitmap>, Error> {
        let [a, b, c, d, ..] = scale.as_coeffs();
        let key = (glyph.id, [a, b, c, d].map(|factor| (factor as f32).to_bits()));
        let hash = (key.0 as usize).wrapping_add(key.1[0] as usize) % GUESSES;
        let mut index = self.guesses.get(hash).map_or(0, |&index| index as usize);
        if self.bitmaps.get(index).is_none_or(|(found, _)| *found != key) {
            index = match self.indices.get(&key) {
                Some(&index) => index,
                None => self.add(glyph, key, budget)?,
            };
            self.guesses.resize(GUESSES, 0);
            self.guesses[hash] = index as u32;
        }
        Ok(self.bitmaps[index].1.as_ref())
    }

    /// Works a glyph out, and gives its index.
    fn add(&mut self, glyph: &Glyph, key: Key, budget: &Budget) -> Result<usize, Error> {
        budget.spend(STEPS_PER_GLYPH)?;
        // Only what is in the key may count, or the page would depend on those before it.
        let [a, b, c, d] = key.1.map(|bits| f64::from(f32::from_bits(bits)));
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
        self.indices.insert(key, self.bitmaps.len());
        self.bitmaps.push((key, spans.map(Bitmap::new)));
        Ok(self.bitmaps.len() - 1)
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
            Figure::Stroke(path, pen) => {
                spans_of(&Stroker::default().stroke(path, &pen.style, scale * pen.transform, true)?)
            }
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
