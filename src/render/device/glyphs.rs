//! The pixels of glyphs.
//!
//! A glyph is set on a whole pixel, so that a letter looks the same wherever it stands, and is worked out only once.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_interpret::font::{Glyph, GlyphIdentifier, GlyphRun, HintingCache, OutlineGlyph, Type3Glyph};
use hayro_interpret::kurbo::{Affine, BezPath};
use hayro_interpret::{
    BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, FillRule, Image, ImageDrawProps, Paint, SoftMask,
};

use super::colour::Colour;
use super::image::{Place, black_spans};
use super::outline::Outline;
use super::plane::{Span, Window};
use super::stroke::stroke;
use crate::page::Error;
use crate::page::ReadOptions;
use crate::prepare::Binarize;
use crate::render::limits::Budget;
use crate::render::pdf::bilevel;

pub(super) const UNITS_PER_EM: f64 = 1000.0;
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
type Bitmap = Rc<[Span]>;

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Outline(GlyphIdentifier),
    /// A procedure may pick its own colours, so it is known only for the one that it was tried with.
    Procedure {
        glyph: u128,
        tone: u8,
        alpha: u8,
    },
}

#[derive(Default)]
pub(crate) struct Glyphs {
    bitmaps: HashMap<(Shape, [u32; 4]), Option<Bitmap>>,
    spans: usize,
    hinting: HintingCache,
}

impl Glyphs {
    /// Gives `None` for a glyph that has to be drawn in full each time. `transform` is the glyph's to the canvas.
    pub(super) fn spans<'a>(
        &mut self,
        glyph: &Glyph<'a>,
        transform: Affine,
        paint: &Paint<'a>,
        budget: &Budget,
    ) -> Result<Option<Bitmap>, Error> {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let linear = [a, b, c, d].map(|factor| factor as f32);
        let shape = match (glyph, paint) {
            (Glyph::Outline(_), _) if !is_small(transform) => return Ok(None),
            (Glyph::Outline(glyph), _) => Shape::Outline(glyph.identifier()),
            (Glyph::Type3(glyph), Paint::Color(colour)) => {
                let Colour { tone, alpha } = Colour::of(colour.to_rgba());
                Shape::Procedure { glyph: glyph.cache_key(), tone, alpha }
            }
            (Glyph::Type3(_), Paint::Pattern(_)) => return Ok(None),
        };
        let key = (shape, linear.map(f32::to_bits));
        if let Some(bitmap) = self.bitmaps.get(&key) {
            return Ok(bitmap.clone());
        }

        budget.spend(STEPS_PER_GLYPH)?;
        // Only what is in the key may count, or the page would depend on those before it.
        let [a, b, c, d] = linear.map(f64::from);
        let transform = Affine::new([a, b, c, d, 0.0, 0.0]);
        let spans = match glyph {
            Glyph::Outline(glyph) => {
                spans_of(&Outline::new(transform * self.path(glyph, transform), FillRule::NonZero)?)
            }
            Glyph::Type3(glyph) => Recorder::record(glyph, transform, paint),
        };
        if self.spans > MOST_SPANS {
            *self = Self::default();
        }
        self.spans += 1 + spans.as_ref().map_or(0, Vec::len);
        let bitmap = spans.map(Bitmap::from);
        self.bitmaps.insert(key, bitmap.clone());
        Ok(bitmap)
    }

    /// The glyph's outline in its own units, hinted if that helps under `transform`.
    pub(super) fn path(&self, glyph: &OutlineGlyph, transform: Affine) -> BezPath {
        let [a, b, c, d, ..] = transform.as_coeffs().map(|factor| factor.abs() * UNITS_PER_EM);
        let pixels_per_em = match (a < 1e-3, b < 1e-3) {
            (_, true) => d,
            (true, _) => c,
            _ => 0.0,
        };
        let hinted = HINTED.contains(&pixels_per_em).then(|| glyph.hinted_outline(pixels_per_em as f32, &self.hinting));
        hinted.flatten().unwrap_or_else(|| glyph.outline())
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

/// Collects the pixels of a Type 3 glyph, as long as it only paints shapes and stencils in the colour of the text.
struct Recorder {
    colour: Option<Colour>,
    spans: Option<Vec<Span>>,
}

impl Recorder {
    fn record<'a>(glyph: &Type3Glyph<'a>, transform: Affine, paint: &Paint<'a>) -> Option<Vec<Span>> {
        let mut recorder = Self { colour: colour_of(paint), spans: Some(Vec::new()) };
        glyph.interpret(&mut recorder, Affine::IDENTITY, transform, paint);
        recorder.spans
    }

    fn add(&mut self, spans: impl FnOnce(Option<Colour>) -> Option<Vec<Span>>) {
        self.spans = self.spans.take().filter(|all| all.len() < MOST_SPANS).and_then(|mut all| {
            all.extend(spans(self.colour)?);
            Some(all)
        });
    }
}

pub(super) fn colour_of(paint: &Paint) -> Option<Colour> {
    match paint {
        Paint::Color(colour) => Some(Colour::of(colour.to_rgba())),
        Paint::Pattern(_) => None,
    }
}

impl<'a> Device<'a> for Recorder {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        self.add(|colour| {
            let outline = match mode {
                _ if colour_of(&props.paint) != colour => return None,
                DrawMode::Fill(rule) => Outline::new(props.transform * path, *rule),
                DrawMode::Stroke(style) => stroke(path, style, props.transform, true),
                _ => return None,
            };
            spans_of(&outline.ok()?)
        });
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.add(|colour| {
            let place = Place::new(props.transform, image.width(), image.height());
            let Image::Stencil(stencil) = image else { return None };
            let mut has_colour = false;
            stencil.with_stencil(|_, paint| has_colour = colour_of(paint) == colour, None);
            if !has_colour || REACH.intersect(place.window) != place.window {
                return None;
            }
            let sound = ReadOptions { strict: true, ..ReadOptions::default() };
            let bits = bilevel::read(stencil.stream(), &sound).ok()??.page;
            Some(black_spans(&place.bilevel(bits, place.window, Binarize::Document.into()).ok()?))
        });
    }

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, _: &DrawMode) {
        self.spans = None;
    }

    fn push_clip_path(&mut self, _: &ClipPath) {
        self.spans = None;
    }

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
