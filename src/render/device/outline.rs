//! Which pixels a shape covers.
//!
//! A fax has no greys to smooth an edge with, so a pixel is inside or not, by its centre. That alone would lose
//! whatever slips between two centres. As in font rasterisers, such a dropout gets the nearest pixel.

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{PathEl, Rect, Size, Vec2};

use super::centres;
use super::coverage::coverage;
use super::polygons::Polygons;
use super::window::{Span, Window};
use crate::page::Error;

/// A pixel that is covered less than this, in 255ths, is only grazed.
const LEAST_COVERAGE: u8 = 12;

/// Closed polygons, in pixels.
pub(super) struct Outline {
    polygons: Polygons,
    rule: FillRule,
    pub(super) bounds: Rect,
}

impl Outline {
    pub(super) fn new(path: impl IntoIterator<Item = PathEl>, rule: FillRule) -> Result<Self, Error> {
        let polygons = Polygons::of(path)?;
        let bounds = polygons.bounds().reduce(|all, one| all.union(one));
        Ok(Self { polygons, rule, bounds: bounds.unwrap_or_default() })
    }

    /// The work of [`Self::spans`], in the steps of a budget.
    pub(super) fn steps(&self, window: Window) -> u64 {
        const STEPS_PER_CROSSING: u64 = 16;
        const PIXELS_PER_STEP: u64 = 32;

        let (height, mut crossings) = (window.height() as f64, 0);
        for polygon in self.polygons.iter() {
            let mut from = polygon[polygon.len() - 1];
            for &to in polygon {
                crossings += u64::from((to.y - from.y).abs().min(height) as u32) + 1;
                from = to;
            }
        }
        crossings * STEPS_PER_CROSSING + window.pixels() / PIXELS_PER_STEP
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
        let slivers = self.polygons.bounds().filter(|bounds| is_sliver(bounds.size()));
        slivers.flat_map(|sliver| Window::nearest(sliver).intersect(framed).spans()).for_each(set);
        if let Some(coverage) = coverage(&self.polygons, self.bounds, self.rule, framed) {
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
        let Some(polygon) = self.polygons.only() else { return false };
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
    use hayro_interpret::kurbo::BezPath;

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
    fn a_sliver_beyond_the_window_costs_no_other() {
        for other in ["M90.1 0H90.2V4H90.1Z", "M-90.1 0H-90.2V4H-90.1Z", "M0 90.1H4V90.2H0Z"] {
            let slivers = format!("M2.1 0H2.2V4H2.1Z {other}");
            assert_eq!(picture(&slivers, FillRule::NonZero, true), "..#... ..#... ..#... ..#...");
        }
    }

    #[test]
    fn what_slips_between_centres_gets_the_nearest_pixel() {
        let slivers = "M0 0.7H4V0.9H0Z M5.1 1H5.2V4H5.1Z";
        assert_eq!(picture(slivers, FillRule::NonZero, false), "...... ...... ...... ......");
        assert_eq!(picture(slivers, FillRule::NonZero, true), "####.. .....# .....# .....#");
    }
}
