//! The pixels whose centres lie inside polygons.
//!
//! Most shapes need no more than this, and a drawing may have thousands of tiny ones. A rasteriser's mask would take
//! longer to set up and to read than they take to scan.

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::Point;

use super::polygons::Polygons;
use super::window::{Span, Window};

/// Corners are rounded to this fraction of a pixel, so that the two sides of a rule fall the same way at a centre.
const GRID: f64 = 64.0;

struct Edge {
    /// The rows whose centres it crosses.
    top: i32,
    bottom: i32,
    /// Where it crosses the first of those, and how far it moves with each.
    x: f64,
    slope: f64,
    winding: i32,
}

/// Gives the spans within `window`, row by row.
pub(super) fn scan(polygons: &Polygons, rule: FillRule, window: Window, mut take: impl FnMut(Span)) {
    let mut waiting = Vec::with_capacity(polygons.corner_count());
    for polygon in polygons.iter() {
        let mut from = on_grid(polygon[polygon.len() - 1]);
        for to in polygon.iter().map(|&corner| on_grid(corner)) {
            waiting.extend(Edge::new(from, to, window));
            from = to;
        }
    }
    waiting.sort_unstable_by_key(|edge| -edge.top);

    let (mut active, mut y) = (Vec::<Edge>::with_capacity(8), window.top);
    while let Some(next) = active.first().map(|_| y).or(waiting.last().map(|edge| edge.top)) {
        y = next;
        while let Some(edge) = waiting.pop_if(|edge| edge.top == y) {
            active.push(edge);
        }
        active.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        let (mut winding, mut left) = (0, 0);
        for edge in &mut active {
            let (was_inside, x) = (winding != 0, next_centre(edge.x, window.left, window.right));
            winding = if rule == FillRule::EvenOdd { winding ^ 1 } else { winding + edge.winding };
            if !was_inside {
                left = x;
            } else if winding == 0 && left < x {
                take(Span { y, left, right: x });
            }
            edge.x += edge.slope;
        }
        y += 1;
        active.retain(|edge| edge.bottom > y);
    }
}

impl Edge {
    fn new(from: Point, to: Point, window: Window) -> Option<Self> {
        let (upper, lower, winding) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        let [top, bottom] = [upper, lower].map(|end| next_centre(end.y, window.top, window.bottom));
        (top < bottom).then(|| {
            let slope = (lower.x - upper.x) / (lower.y - upper.y);
            Self { top, bottom, x: upper.x + (f64::from(top) + 0.5 - upper.y) * slope, slope, winding }
        })
    }
}

fn on_grid(corner: Point) -> Point {
    let rounded = |at: f64| (at * GRID + 0.5_f64.copysign(at)) as i64 as f64 / GRID;
    Point::new(rounded(corner.x), rounded(corner.y))
}

/// The first pixel from `start` to `end` whose centre lies beyond a place.
fn next_centre(at: f64, start: i32, end: i32) -> i32 {
    start + ((at + 0.5 - f64::from(start)) as i32).clamp(0, (end - start).max(0))
}
