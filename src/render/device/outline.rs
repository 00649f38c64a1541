//! Which pixels a shape covers. `kurbo` flattens its curves, and `tiny-skia` finds its thin parts.
//!
//! A fax has no greys to smooth an edge with, so a pixel is inside or not, by its centre. That alone would lose
//! whatever slips between two centres. As in font rasterisers, such a dropout gets the nearest pixel.

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{self, BezPath, PathEl, Point, Rect, Size, Vec2};
use tiny_skia::{Mask, PathBuilder, Transform};

use super::centres;
use super::window::{FAR, Span, Window};
use crate::page::Error;
use crate::render::limits::SEGMENTS;
use crate::render::list::subpaths;

/// How far a straight edge may stray from its curve, in pixels.
pub(super) const FLATNESS: f64 = 0.1;
/// A pixel that is covered less than this, in 255ths, is only grazed.
const LEAST_COVERAGE: u8 = 12;

/// Room for so many is taken at once, since growing from nothing takes longer than flattening a small shape.
const USUAL_SEGMENTS: usize = 16;

/// Replaces curves by straight lines. Gives up, with an error, if those become too many.
pub(super) fn flatten(path: impl IntoIterator<Item = PathEl>, tolerance: f64) -> Result<BezPath, Error> {
    let near = |point: Point| {
        let within = |at: f64| if at.is_nan() { 0.0 } else { at.clamp(-FAR, FAR) };
        Point::new(within(point.x), within(point.y))
    };
    let count = std::cell::Cell::new(0);
    let elements = path.into_iter().take_while(|_| count.get() <= SEGMENTS.most).map(|element| match element {
        PathEl::MoveTo(to) => PathEl::MoveTo(near(to)),
        PathEl::LineTo(to) => PathEl::LineTo(near(to)),
        PathEl::QuadTo(control, to) => PathEl::QuadTo(near(control), near(to)),
        PathEl::CurveTo(first, second, to) => PathEl::CurveTo(near(first), near(second), near(to)),
        PathEl::ClosePath => PathEl::ClosePath,
    });
    let mut flat = Vec::with_capacity(USUAL_SEGMENTS);
    let mut start = Point::ZERO;
    // The flattener forgets where it is after a subpath is closed, and would drop a curve that goes on from there.
    let elements = elements.flat_map(|element| {
        if let PathEl::MoveTo(to) = element {
            start = to;
        }
        [Some(element), (element == PathEl::ClosePath).then_some(PathEl::MoveTo(start))].into_iter().flatten()
    });
    kurbo::flatten(elements, tolerance, |element| {
        flat.push(element);
        count.set(count.get() + 1);
    });
    SEGMENTS.check(count.get())?;
    Ok(if matches!(flat.first(), Some(PathEl::MoveTo(_))) { BezPath::from_vec(flat) } else { BezPath::new() })
}

/// Closed polygons, in pixels.
pub(super) struct Outline {
    polygons: Vec<Vec<Point>>,
    rule: FillRule,
    pub(super) bounds: Rect,
}

impl Outline {
    pub(super) fn new(path: impl IntoIterator<Item = PathEl>, rule: FillRule) -> Result<Self, Error> {
        let path = flatten(path, FLATNESS)?;
        let corners = |subpath: &[PathEl]| {
            let mut corners = Vec::with_capacity(subpath.len());
            corners.extend(subpath.iter().filter_map(PathEl::end_point));
            corners
        };
        let polygons: Vec<Vec<Point>> = subpaths(&path).filter(|subpath| subpath.len() > 2).map(corners).collect();
        let bounds = polygons.iter().map(|polygon| bounds_of(polygon)).reduce(|all, one| all.union(one));
        Ok(Self { polygons, rule, bounds: bounds.unwrap_or_default() })
    }

    fn edges(&self) -> impl Iterator<Item = (Point, Point)> {
        self.polygons.iter().flat_map(|polygon| polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1)))
    }

    /// The work of [`Self::spans`], in the steps of a budget.
    pub(super) fn steps(&self, window: Window) -> u64 {
        const STEPS_PER_CROSSING: u64 = 16;
        const PIXELS_PER_STEP: u64 = 32;

        let rows = |(from, to): (Point, Point)| (to.y - from.y).abs().min(window.height() as f64) as u64 + 1;
        self.edges().map(rows).sum::<u64>() * STEPS_PER_CROSSING + window.pixels() / PIXELS_PER_STEP
    }

    /// Gives the pixels within `window` whose centres are inside, and perhaps those of dropouts too.
    pub(super) fn spans(&self, window: Window, with_dropouts: bool, mut take: impl FnMut(Span)) {
        let window = window.intersect(Window::around(self.bounds.inflate(0.5, 0.5)));
        if window.pixels() == 0 {
            return;
        }
        if !with_dropouts || self.is_stout() {
            return centres::scan(&self.polygons, self.rule, window, take);
        }
        // With a frame around it, each pixel of the window has four neighbours.
        let framed = window.grown(1, 1);
        let mut inside = vec![0; framed.pixels() as usize];
        let mut set = |span: Span| {
            let row = &mut inside[(span.y - framed.top) as usize * framed.width()..];
            row[(span.left - framed.left) as usize..(span.right - framed.left) as usize].fill(u8::MAX);
        };
        centres::scan(&self.polygons, self.rule, framed, &mut set);
        // Even coverage is only sampled, and misses the thinnest of rules.
        let slivers = self.polygons.iter().map(|polygon| bounds_of(polygon)).filter(|bounds| is_sliver(bounds.size()));
        slivers.flat_map(|sliver| Window::nearest(sliver).intersect(framed).spans()).for_each(set);
        if let Some(coverage) = self.coverage(framed) {
            fill_dropouts(&mut inside, &coverage, framed.width());
        }

        for (row, pixels) in framed.spans().zip(inside.chunks_exact(framed.width())) {
            let mut end = 0;
            while let Some(start) = memchr::memchr(u8::MAX, &pixels[end..]).map(|skipped| end + skipped) {
                end = memchr::memchr(0, &pixels[start..]).map_or(pixels.len(), |length| start + length);
                let span = Span { y: row.y, left: row.left + start as i32, right: row.left + end as i32 };
                window.cut(span).into_iter().for_each(&mut take);
            }
        }
    }

    /// Whether it is one convex polygon that is a pixel thick, which cannot slip between centres.
    fn is_stout(&self) -> bool {
        let [polygon] = &self.polygons[..] else { return false };
        let (mut turns_left, mut turns_right, mut twice_area, mut perimeter) = (false, false, 0.0, 0.0);
        let (mut from, mut last_side) = (polygon[polygon.len() - 1], None);
        // The first corner comes again, for the turn that it takes.
        for (index, &to) in polygon.iter().chain(&polygon[..2]).enumerate() {
            let side = to - from;
            if index < polygon.len() {
                (twice_area, perimeter) =
                    (twice_area + from.to_vec2().cross(to.to_vec2()), perimeter + side.hypot2().sqrt());
            }
            if to != from {
                let turn = last_side.replace(side).map_or(0.0, |last: Vec2| last.cross(side));
                (turns_left, turns_right, from) = (turns_left || turn < 0.0, turns_right || turn > 0.0, to);
            }
            if turns_left && turns_right {
                return false;
            }
        }
        f64::abs(twice_area) >= perimeter
    }

    /// For each pixel of `window`, how much of it is covered.
    fn coverage(&self, window: Window) -> Option<Vec<u8>> {
        let origin = window.to_rect().origin();
        let corners = self.polygons.iter().map(|polygon| polygon.len() + 1).sum();
        let mut path = PathBuilder::with_capacity(corners, corners);
        for polygon in &self.polygons {
            let mut corners = polygon.iter().map(|&corner| corner - origin).map(|at| (at.x as f32, at.y as f32));
            corners.next().into_iter().for_each(|(x, y)| path.move_to(x, y));
            corners.for_each(|(x, y)| path.line_to(x, y));
            path.close();
        }
        let rule =
            if self.rule == FillRule::EvenOdd { tiny_skia::FillRule::EvenOdd } else { tiny_skia::FillRule::Winding };
        let mut mask = Mask::new(window.width() as u32, window.height() as u32)?;
        mask.fill_path(&path.finish()?, rule, true, Transform::identity());
        Some(mask.take())
    }
}

fn bounds_of(polygon: &[Point]) -> Rect {
    polygon.iter().fold(Rect::from_points(polygon[0], polygon[0]), |bounds, &corner| bounds.union_pt(corner))
}

fn is_sliver(size: Size) -> bool {
    size.min_side() > 0.0 && size.min_side() < 0.5 && size.max_side() >= 2.0
}

/// Sets each pixel that a thin part of the shape runs through, if no pixel across that part is set.
fn fill_dropouts(inside: &mut [u8], coverage: &[u8], width: usize) {
    const CHUNK: usize = 32;

    let end = inside.len() - width;
    for start in (width..end).step_by(CHUNK) {
        let chunk = start..end.min(start + CHUNK);
        let pixels = coverage[chunk.clone()].iter().zip(&inside[chunk.clone()]);
        if pixels.fold(0, |any, (covered, set)| any | (covered & !set)) == 0 {
            continue;
        }
        for at in chunk {
            if coverage[at] & !inside[at] < LEAST_COVERAGE {
                continue;
            }
            let is_lost_ridge = |across: usize, along: usize| {
                let is_ridge = coverage[at] > coverage[at - across] && coverage[at] >= coverage[at + across];
                // The crest of a round edge is a ridge too, but has ink on one side and nothing on the other.
                let [before, after] = [at - along, at + along];
                let is_crest = inside[before] | inside[after] != 0
                    && coverage[before].min(coverage[after]) < LEAST_COVERAGE
                    && coverage[before].max(coverage[after]) / 2 > coverage[at];
                is_ridge && inside[at - across] | inside[at + across] == 0 && !is_crest
            };
            if is_lost_ridge(1, width) || is_lost_ridge(width, 1) {
                inside[at] = u8::MAX;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picture(svg: &str, rule: FillRule, with_dropouts: bool) -> String {
        let mut rows = [[b'.'; 6]; 4];
        let outline = Outline::new(BezPath::from_svg(svg).unwrap(), rule).unwrap();
        outline.spans(Window::of_size(6, 4), with_dropouts, |span| rows[span.y as usize][span.columns()].fill(b'#'));
        String::from_utf8(rows.join(&b' ')).unwrap()
    }

    #[test]
    fn the_rule_decides_about_a_shape_within_a_shape() {
        let nested = "M-9 0H5V9H-9Z M1 1H3V3H1Z";
        assert_eq!(picture(nested, FillRule::NonZero, false), "#####. #####. #####. #####.");
        assert_eq!(picture(nested, FillRule::EvenOdd, false), "#####. #..##. #..##. #####.");
    }

    #[test]
    fn what_slips_between_centres_gets_the_nearest_pixel() {
        let slivers = "M0 0.7H4V0.9H0Z M5.1 1H5.2V4H5.1Z";
        assert_eq!(picture(slivers, FillRule::NonZero, false), "...... ...... ...... ......");
        assert_eq!(picture(slivers, FillRule::NonZero, true), "####.. .....# .....# .....#");
    }
}
