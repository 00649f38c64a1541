//! Shadings and tiling patterns, as the colours of a window.

use std::ops::RangeInclusive;

use hayro_interpret::FillRule;
use hayro_interpret::color::AlphaColor;
use hayro_interpret::kurbo::{Affine, Point};
use hayro_interpret::pattern::ShadingPattern;
use hayro_interpret::shading::ShadingType;

use super::brush::Patch;
use super::outline::Outline;
use super::window::{Window, whole};
use crate::page::Error;
use crate::render::colour::Colour;
use crate::render::limits::Budget;
use crate::render::list::{Tiling, Transfer};

/// A shading is sampled at about this many points at most. Dithering could not show more.
const SHADING_SAMPLES: f64 = 300_000.0;
const STEPS_PER_SAMPLE: u64 = 100;
/// The interpreter samples a mesh wherever it lies, seen or not, so it is shrunk to at most this many pixels a side.
const LARGEST_MESH: f64 = 1500.0;
/// A tile is drawn with at most this many pixels a side.
const LARGEST_TILE: f64 = 4096.0;

/// `transform` leads from the space that the pattern is placed in to the canvas.
pub(super) fn shade(
    pattern: &ShadingPattern,
    transfer: Option<&Transfer>,
    transform: Affine,
    window: Window,
    budget: &Budget,
) -> Result<Patch, Error> {
    let corner = Affine::translate(-window.to_rect().origin().to_vec2());
    let to_window = corner * transform * pattern.matrix;
    let mesh_reach = mesh_corners(pattern).map(|point| to_window * point).map(|at| at.x.max(at.y));
    let step = (window.pixels() as f64 / SHADING_SAMPLES).sqrt().max(mesh_reach.fold(0.0, f64::max) / LARGEST_MESH);
    let step = whole(step.ceil()).max(2);

    let coarse = Window::of_size(window.width().div_ceil(step as usize), window.height().div_ceil(step as usize));
    budget.spend(coarse.pixels() * STEPS_PER_SAMPLE)?;
    let matrix = Affine::scale(f64::from(step).recip()) * to_window;
    let encoded = ShadingPattern { matrix, ..pattern.clone() }.encode();
    let samples = Patch::from_fn(coarse, |x, y| {
        let centre = Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
        let colour = Colour::rgba(AlphaColor::new(encoded.sample(encoded.base_transform * centre)).to_rgba8());
        transfer.map_or(colour, |transfer| transfer.apply(colour))
    });

    let mut is_within = vec![pattern.shading.clip_path.is_none(); window.pixels() as usize];
    if let Some(bounding_box) = &pattern.shading.clip_path {
        let size = Window::of_size(window.width(), window.height());
        Outline::new(corner * transform * bounding_box, FillRule::NonZero)?.spans(size, true, |span| {
            is_within[span.y as usize * window.width()..][span.columns()].fill(true);
        });
    }
    let (step, mut colours) = (step as usize, Vec::with_capacity(is_within.len()));
    let columns: Vec<usize> = (0..window.width()).map(|x| x / step).collect();
    for (y, is_within) in is_within.chunks_exact(window.width()).enumerate() {
        let row = &samples.colours[y / step * coarse.width()..];
        colours.extend(
            columns.iter().zip(is_within).map(|(&x, &is_within)| if is_within { row[x] } else { Colour::CLEAR }),
        );
    }
    Ok(Patch { window, colours })
}

/// The points that a mesh lies within, and none for any other shading.
fn mesh_corners(pattern: &ShadingPattern) -> impl Iterator<Item = Point> {
    let points: Vec<Point> = match &*pattern.shading.shading_type {
        ShadingType::TriangleMesh { triangles, .. } => {
            triangles.iter().flat_map(|triangle| [triangle.p0.point, triangle.p1.point, triangle.p2.point]).collect()
        }
        ShadingType::CoonsPatchMesh { patches, .. } => patches.iter().flat_map(|patch| patch.control_points).collect(),
        ShadingType::TensorProductPatchMesh { patches, .. } => {
            patches.iter().flat_map(|patch| patch.control_points).collect()
        }
        _ => Vec::new(),
    };
    points.into_iter()
}

/// The part of a tiling pattern that is drawn: one period of it, or less if less is seen.
pub(super) struct Tile {
    across: Axis,
    down: Axis,
    /// From the canvas to the pattern's space.
    to_pattern: Affine,
}

struct Axis {
    start: f64,
    period: f64,
    pixels: usize,
    pixels_per_unit: f64,
    /// The copies of the cell that reach into the tile.
    copies: RangeInclusive<i32>,
}

impl Axis {
    fn new(cell: (f64, f64), step: f64, seen: (f64, f64), pixels_per_unit: f64) -> Self {
        let period = step.abs();
        let (start, length) = if seen.1 - seen.0 < period { (seen.0, seen.1 - seen.0) } else { (cell.0, period) };
        let pixels = (length * pixels_per_unit).round().clamp(1.0, LARGEST_TILE).max(1.0);
        let copies =
            whole(((start - cell.1) / period).floor()) + 1..=whole(((start + length - cell.0) / period).ceil()) - 1;
        Self { start, period, pixels: pixels as usize, pixels_per_unit: pixels / length, copies }
    }

    fn pixel_at(&self, coordinate: f64) -> usize {
        let periods = (coordinate - self.start) / self.period;
        let offset = (periods - periods.floor()) * self.period;
        ((offset * self.pixels_per_unit) as usize).min(self.pixels - 1)
    }
}

impl Tile {
    /// `transform` leads from the pattern's space to the canvas.
    pub(super) fn new(tiling: &Tiling, transform: Affine, window: Window) -> Self {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let to_pattern = transform.inverse();
        let (cell, seen) = (tiling.cell, to_pattern.transform_rect_bbox(window.to_rect()));
        Self {
            across: Axis::new((cell.x0, cell.x1), tiling.step.x, (seen.x0, seen.x1), a.hypot(b)),
            down: Axis::new((cell.y0, cell.y1), tiling.step.y, (seen.y0, seen.y1), c.hypot(d)),
            to_pattern,
        }
    }

    pub(super) fn size(&self) -> Window {
        Window::of_size(self.across.pixels, self.down.pixels)
    }

    /// For each copy of the cell, the transform from its space to the tile's pixels.
    pub(super) fn copies(&self) -> impl Iterator<Item = Affine> {
        let (across, down) = (&self.across, &self.down);
        let scale = Affine::scale_non_uniform(across.pixels_per_unit, down.pixels_per_unit);
        let shift = |axis: &Axis, copy: i32| f64::from(copy) * axis.period - axis.start;
        down.copies.clone().flat_map(move |row| {
            across
                .copies
                .clone()
                .map(move |column| scale * Affine::translate((shift(across, column), shift(down, row))))
        })
    }

    pub(super) fn repeat(&self, drawn: &Patch, window: Window) -> Patch {
        let pixel_at = |x: i32, y: i32| {
            let at = self.to_pattern * Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5);
            (self.across.pixel_at(at.x), self.down.pixel_at(at.y))
        };
        let [_, b, c, ..] = self.to_pattern.as_coeffs();
        if b != 0.0 || c != 0.0 {
            return Patch::from_fn(window, |x, y| {
                let (x, y) = pixel_at(x, y);
                drawn.colours[y * self.across.pixels + x]
            });
        }
        // In an upright pattern, all rows share their columns.
        let columns: Vec<usize> = (window.left..window.right).map(|x| pixel_at(x, 0).0).collect();
        let mut colours = Vec::with_capacity(window.pixels() as usize);
        for y in window.top..window.bottom {
            let row = &drawn.colours[pixel_at(0, y).1 * self.across.pixels..];
            colours.extend(columns.iter().map(|&x| row[x]));
        }
        Patch { window, colours }
    }
}
