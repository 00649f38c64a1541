//! The shape of a glyph, from whichever font.

use std::rc::Rc;

use hayro_font::{HintingCache, OutlineGlyph};
use hayro_interpret::kurbo::{Affine, BezPath};

use super::program::Program;

#[derive(Clone)]
pub(in crate::render) struct Outline {
    source: Source,
    /// Stretches or slants the glyph of one font to stand in for that of another.
    adjustment: Affine,
}

#[derive(Clone)]
enum Source {
    Pdf(OutlineGlyph),
    Program(Rc<Program>, u32),
}

impl Outline {
    pub(in crate::render) fn of_pdf(glyph: OutlineGlyph) -> Self {
        Self { source: Source::Pdf(glyph), adjustment: Affine::IDENTITY }
    }

    pub(in crate::render) fn of_program(program: &Rc<Program>, glyph: u32) -> Self {
        Self { source: Source::Program(program.clone(), glyph), adjustment: Affine::IDENTITY }
    }

    pub(in crate::render) fn adjusted(self, by: Affine) -> Self {
        Self { adjustment: by * self.adjustment, ..self }
    }

    /// In thousandths of an em.
    pub(in crate::render) fn path(&self) -> BezPath {
        let path = match &self.source {
            Source::Pdf(glyph) => glyph.outline(),
            Source::Program(program, glyph) => program.path(*glyph).unwrap_or_default(),
        };
        self.adjustment * path
    }

    /// The same, with its heights fitted to rows of which there are `pixels_per_em`.
    pub(in crate::render) fn hinted_path(&self, pixels_per_em: f64, cache: &HintingCache) -> BezPath {
        let size = (pixels_per_em * self.adjustment.as_coeffs()[3].abs()) as f32;
        let hinted = match &self.source {
            Source::Pdf(glyph) => glyph.hinted_outline(size, cache),
            Source::Program(program, glyph) => program.hinted_path(*glyph, size),
        };
        hinted.filter(|path| !path.is_empty()).map_or_else(|| self.path(), |path| self.adjustment * path)
    }
}
