//! Convex outlines around cells.

use super::cells::Cells;
use super::regions::Region;

/// A place in a picture, from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Point {
    /// Twice the area of the triangle with `a` and `b`. It is positive if the three follow each other clockwise.
    pub(super) fn turn(self, a: Self, b: Self) -> f64 {
        (a.x - self.x) * (b.y - self.y) - (a.y - self.y) * (b.x - self.x)
    }
}

/// The corners of the least convex shape that holds a region, clockwise, in cells.
pub(super) fn convex_hull(region: &Region, width: usize) -> Vec<Point> {
    let top = region.cells[0] / width;
    let mut spans = vec![(usize::MAX, 0); region.extent.1 + 1];
    for &cell in &region.cells {
        let (column, row) = (cell % width, cell / width - top);
        for span in &mut spans[row..row + 2] {
            *span = (span.0.min(column), span.1.max(column + 1));
        }
    }
    let point = |x: usize, row: usize| Point { x: x as f64, y: (top + row) as f64 };
    let right = spans.iter().enumerate().map(|(row, span)| point(span.1, row));
    let left = spans.iter().enumerate().rev().map(|(row, span)| point(span.0, row));
    let mut hull: Vec<Point> = Vec::new();
    for next in right.chain(left) {
        while matches!(hull[..], [.., a, b] if a.turn(b, next) <= 0.0) {
            hull.pop();
        }
        hull.push(next);
    }
    hull
}

/// Sets the cells whose middles lie within a convex shape.
pub(super) fn fill_convex(corners: &[Point], cells: &mut Cells) {
    for (row, values) in cells.values.chunks_exact_mut(cells.width).enumerate() {
        let y = row as f64 + 0.5;
        let (mut left, mut right) = (f64::MAX, 0.0_f64);
        for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| (a.y < y) != (b.y < y)) {
            let x = a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
            (left, right) = (left.min(x), right.max(x));
        }
        let end = values.len().min(right.round() as usize);
        values[end.min(left.round() as usize)..end].fill(1);
    }
}
