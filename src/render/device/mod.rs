//! Painting a list of items for a fax.
//!
//! The [`painter`] makes each [`outline`], run of [`glyphs`] or [`image`] into spans of pixels, and lays them on a
//! [`canvas`] in their true colours, with hard edges. Only when all is painted does [`finish`] judge what is black.

mod brush;
mod canvas;
mod cell;
mod centres;
mod clip;
mod codes;
mod coverage;
mod finish;
mod flatten;
mod glyphs;
mod image;
mod mask;
mod mixing;
mod outline;
mod painter;
mod pattern;
mod pixels;
mod plane;
mod polygons;
mod roles;
mod rows;
mod stroke;
mod window;

use hayro_interpret::kurbo::{Affine, Size};

use super::colour::Colour;
use super::limits::Budget;
use super::list::{Item, Paint};
use crate::page::{Error, Finding, Page, Picture, Resolution};
use crate::prepare::fit::centre;
use crate::prepare::{self, Contrast};
pub(super) use finish::{prints_as, shows};
pub(super) use glyphs::GlyphCache;
use painter::{Painter, Workshop};
use stroke::Stroker;

pub(super) const POINTS_PER_INCH: f64 = 72.0;

/// The pixels that a page is drawn on.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) resolution: Resolution,
    /// From the list's space to pixels.
    pub(super) transform: Affine,
}

impl Grid {
    /// The size of a pixel, in points.
    fn pixel(self) -> Size {
        Size::new(POINTS_PER_INCH / self.resolution.x_dpi(), POINTS_PER_INCH / self.resolution.y_dpi())
    }
}

/// A page that is being painted.
pub(super) struct Device<'a> {
    grid: Grid,
    painter: Painter,
    contrast: Contrast,
    budget: &'a Budget<'a>,
}

impl<'a> Device<'a> {
    pub(super) fn new(grid: Grid, contrast: Contrast, budget: &'a Budget<'a>) -> Self {
        Self { grid, painter: Painter::new(grid.width as usize, grid.height as usize), contrast, budget }
    }

    pub(super) fn paint(&mut self, items: &[Item], glyphs: &mut GlyphCache) -> Result<(), Error> {
        let Self { grid, contrast, budget, .. } = *self;
        let mut workshop =
            Workshop { budget, glyphs, pixel: grid.pixel(), contrast, stroker: Stroker::default(), held_bytes: 0 };
        self.painter.paint(items, grid.transform, &Paint::Colour(Colour::BLACK), &mut workshop)
    }

    /// Makes the page black and white. A method that the user chose is given all that shows, in its true colours.
    pub(super) fn finish(mut self, options: &prepare::Options, findings: &mut Vec<Finding>) -> Result<Page, Error> {
        let resolution = self.grid.resolution;
        let mut page = if options.binarize.is_some() {
            options.method().at_own_size_and_tell(self.into_picture()?, findings)
        } else {
            finish::for_fax(self.painter.canvas(), self.grid.pixel(), self.contrast, self.budget, findings)?
        };
        if options.fit {
            page = centre(page)?;
        }
        page.resolution = Some(resolution);
        Ok(page)
    }

    /// All that shows, as a scanner would have seen it.
    pub(super) fn into_picture(mut self) -> Result<Picture, Error> {
        finish::as_seen(self.painter.canvas(), self.grid.resolution)
    }
}
