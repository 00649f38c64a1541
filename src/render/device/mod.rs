//! Painting a page for a fax: in one channel, with hard edges, and with text kept apart from what is dithered.
//!
//! The [`painter`] takes the interpreter's calls. It makes an [`outline`], [`glyphs`] or an [`image`] into spans of
//! pixels, decides on their [`roles`], and lays them on a [`canvas`]. Then [`finish`] makes that black and white.

mod canvas;
mod clip;
mod colour;
mod finish;
mod glyphs;
mod image;
mod missing;
mod outline;
mod painter;
mod pattern;
mod pictures;
mod plane;
mod print;
mod roles;
mod stroke;
mod surface;

use hayro_interpret::kurbo::Size;

use crate::page::ReadOptions;
use crate::page::{Error, Page};
use crate::prepare;
use crate::render::findings::FindingSet;
use crate::render::limits::Budget;
use crate::render::pdf::layer::Layers;
use crate::render::pdf::sheet::{Grid, POINTS_PER_INCH};
use canvas::Canvas;
pub(super) use colour::Colour;
pub(super) use glyphs::Glyphs;
pub(super) use image::decode_raster;
use missing::Missing;
pub(super) use outline::as_rectangle;
use painter::{Painter, Shared};
use surface::Surface;

pub(super) struct Job<'a> {
    pub(super) read: &'a ReadOptions,
    pub(super) prepare: &'a prepare::Options,
    pub(super) budget: &'a Budget<'a>,
    /// The page has visible text.
    pub(super) has_text: bool,
}

pub(super) fn draw(
    layers: &Layers,
    grid: Grid,
    job: Job,
    glyphs: &mut Glyphs,
    findings: &mut FindingSet,
) -> Result<Page, Error> {
    let Job { read, prepare, budget, has_text } = job;
    let method = prepare.method();
    let pixel = Size::new(POINTS_PER_INCH / grid.resolution.x_dpi(), POINTS_PER_INCH / grid.resolution.y_dpi());
    let missing = Missing::default();
    let mut shared =
        Shared { read, method, budget, has_text, pixel, glyphs, findings, missing, failure: None, depth: 0 };

    // A method that the user chose is given the page in its true greys.
    let uses_marks = prepare.binarize.is_none();
    let surface = Surface::page(Canvas::new(grid.width as usize, grid.height as usize, colour::WHITE), uses_marks);
    let bounds = surface.window().to_rect();
    let mut painter = Painter::new(surface, &mut shared);
    layers.interpret(&mut painter, grid.transform, bounds);
    let canvas = painter.surface.canvas;

    if let Some(error) = shared.failure {
        return Err(error);
    }
    shared.missing.report(shared.findings);
    if uses_marks { finish::finish(&canvas, method.contrast) } else { finish::finish_by(&canvas.tones, method) }
}
