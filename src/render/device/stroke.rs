//! The outline of a stroked path.

use hayro_interpret::kurbo::{self, Affine, BezPath, Join, PathEl, Stroke, StrokeCtx, StrokeOpts, Vec2};
use hayro_interpret::{FillRule, StrokeProps};

use super::flatten::{FLATNESS, flatten};
use super::outline::Outline;
use crate::page::Error;
use crate::render::limits::SEGMENTS;

/// A line of up to this many pixels is given a whole number of them, so that a table's rules all look alike.
const WIDEST_ADJUSTED: f64 = 4.0;
/// A pattern of dashes that repeats within this many pixels is drawn as a solid line.
const SHORTEST_DASHES: f64 = 1.5;

/// About how many segments of the outline each one of the line becomes.
const SEGMENTS_PER_JOIN: u64 = 4;

/// How many pixels across and down a unit of `transform` can reach.
fn reach(transform: Affine) -> Vec2 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    Vec2::new(a.hypot(c), b.hypot(d))
}

/// Strokes paths. It keeps its memory from one to the next, since a drawing may have thousands of tiny ones.
#[derive(Default)]
pub(super) struct Stroker {
    line: Vec<PathEl>,
    next_line: Vec<PathEl>,
    widener: StrokeCtx,
}

impl Stroker {
    /// With `adjusted`, a thin line is at least one pixel wide and high, although pixels are not square.
    pub(super) fn stroke(
        &mut self,
        path: &BezPath,
        style: &StrokeProps,
        transform: Affine,
        adjusted: bool,
    ) -> Result<Outline, Error> {
        let unit = reach(transform);
        let scale = unit.x.max(unit.y);
        if !scale.is_normal() {
            return Outline::new([], FillRule::NonZero);
        }
        let Self { line, next_line, widener } = self;
        flatten_into(line, path, FLATNESS / scale.min(1e4))?;
        let dashes: Vec<f64> = style.dash_array.iter().map(|&length| f64::from(length.abs())).collect();
        let period: f64 = dashes.iter().sum();
        if period * scale >= SHORTEST_DASHES {
            let offset = f64::from(style.dash_offset).rem_euclid(2.0 * period);
            flatten_into(next_line, kurbo::dash(line.iter().copied(), offset, &dashes), FLATNESS)?;
            std::mem::swap(line, next_line);
        }

        // The line is widened in a space in which the pen is a circle of one unit.
        let width = f64::from(style.line_width.abs());
        let is_thin = width * scale < WIDEST_ADJUSTED;
        let (to_pen, from_pen) = if is_thin && (adjusted || width == 0.0) {
            let pen = (unit * width).round();
            let from_pen = Affine::scale_non_uniform(pen.x.max(1.0), pen.y.max(1.0));
            (from_pen.inverse() * transform, from_pen)
        } else {
            (Affine::scale(width.recip()), transform * Affine::scale(width))
        };
        flatten_into(next_line, line.iter().map(|&element| to_pen * element), FLATNESS)?;
        SEGMENTS.check(next_line.len() as u64 * SEGMENTS_PER_JOIN)?;
        let join = if is_thin && style.line_join == Join::Round { Join::Bevel } else { style.line_join };
        let pen = Stroke::new(1.0).with_caps(style.line_cap).with_join(join).with_miter_limit(style.miter_limit.into());
        let tolerance = FLATNESS / (width * scale).clamp(1.0, 1e4);
        kurbo::stroke_with(next_line.iter().copied(), &pen, &StrokeOpts::default(), tolerance, widener);
        Outline::new(widener.output().iter().map(|element| from_pen * element), FillRule::NonZero)
    }
}

fn flatten_into(line: &mut Vec<PathEl>, path: impl IntoIterator<Item = PathEl>, tolerance: f64) -> Result<(), Error> {
    line.clear();
    flatten(path, tolerance, |element| line.push(element))
}
