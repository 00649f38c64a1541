//! A font file, read by `skrifa`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use hayro_font::FontData;
use hayro_interpret::kurbo::{Affine, BezPath};
use skrifa::{DrawMemory, Font, GlyphId, HintOptions, OutlineSource, PathSink, RasterTarget, ScalerFont};

const UNITS_PER_EM: f32 = 1000.0;
/// Hinted sizes that are kept.
const MOST_SIZES: usize = 64;

pub(in crate::render) struct Program {
    font: Font,
    unhinted: ScalerFont,
    hinted: RefCell<HashMap<u32, ScalerFont>>,
}

impl Program {
    /// `index` chooses a font of a collection.
    pub(in crate::render) fn new(data: FontData, index: u32) -> Option<Rc<Self>> {
        let font = Font::new(data, index)?;
        let unhinted = ScalerFont::unhinted(font.clone(), Some(UNITS_PER_EM));
        Some(Rc::new(Self { font, unhinted, hinted: RefCell::default() }))
    }

    pub(in crate::render) fn glyph_for(&self, character: char) -> Option<u32> {
        self.font.charmap().map_unicode(character).map(GlyphId::to_u32).filter(|&glyph| glyph != 0)
    }

    /// The glyph for a byte in a font of symbols, which Windows keeps in the private use area.
    pub(in crate::render) fn glyph_for_symbol(&self, code: u8) -> Option<u32> {
        self.glyph_for(char::from_u32(0xF000 + u32::from(code))?).or_else(|| self.glyph_for(code.into()))
    }

    /// In thousandths of an em.
    pub(super) fn advance(&self, glyph: u32) -> f64 {
        let advance = self.font.glyph_metrics().h_advance(GlyphId::new(glyph));
        f64::from(advance * UNITS_PER_EM / f32::from(self.font.units_per_em().max(1)))
    }

    /// In thousandths of an em. Gives `None` if the outline cannot be read.
    pub(in crate::render) fn path(&self, glyph: u32) -> Option<BezPath> {
        draw(&self.unhinted, glyph)
    }

    /// The same, with its heights fitted to the rows of pixels.
    pub(super) fn hinted_path(&self, glyph: u32, pixels_per_em: f32) -> Option<BezPath> {
        let mut sizes = self.hinted.borrow_mut();
        if sizes.len() > MOST_SIZES {
            sizes.clear();
        }
        let scaler = sizes.entry(pixels_per_em.to_bits()).or_insert_with(|| {
            // A TrueType font's own instructions would move its stems sideways, and so change its widths.
            let is_true_type = self.font.outline_glyphs().source() == Some(OutlineSource::Glyf);
            let hinter = if is_true_type { HintOptions::auto() } else { HintOptions::interpreter() };
            ScalerFont::hinted(self.font.clone(), pixels_per_em, hinter.with_target(RasterTarget::Light))
        });
        Some(Affine::scale(f64::from(UNITS_PER_EM / pixels_per_em)) * draw(scaler, glyph)?)
    }
}

fn draw(scaler: &ScalerFont, glyph: u32) -> Option<BezPath> {
    let mut sink = Sink(BezPath::new());
    scaler.outline(GlyphId::new(glyph))?.draw(DrawMemory::Scratch, &mut sink).ok()?;
    Some(sink.0)
}

struct Sink(BezPath);

impl PathSink for Sink {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to((cx, cy), (x, y));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.0.curve_to((cx0, cy0), (cx1, cy1), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
