//! Convex outlines around cells.

use super::cells::Cells;

/// A place in a picture, from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Point {
    pub(super) fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    /// Twice the area of the triangle with `a` and `b`. It is positive if the three follow each other clockwise.
    pub(super) fn turn(self, a: Self, b: Self) -> f64 {
        (a.x - self.x) * (b.y - self.y) - (a.y - self.y) * (b.x - self.x)
    }
}

/// The corners of the least convex shape that holds some `cells` of a `grid`, clockwise, in cells.
pub(super) fn convex_hull<T: Copy>(cells: impl Iterator<Item = usize>, grid: &Cells<T>) -> Vec<Point> {
    // The leftmost and the rightmost corner of a cell, on each line between two rows.
    let mut spans = vec![(usize::MAX, 0); grid.height() + 1];
    for cell in cells {
        let (column, row) = (cell % grid.width, cell / grid.width);
        for span in &mut spans[row..row + 2] {
            *span = (span.0.min(column), span.1.max(column + 1));
        }
    }
    let spans = spans.iter().enumerate().filter(|(_, span)| span.0 < span.1);
    let point = |x: usize, y: usize| Point { x: x as f64, y: y as f64 };
    let right = spans.clone().map(|(y, span)| point(span.1, y));
    let left = spans.rev().map(|(y, span)| point(span.0, y));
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
