//! Where each place of a flat sheet lies in a picture of it.

use crate::prepare::hull::Point;

/// The focal length of a phone's main camera, in diagonals of its picture.
const USUAL_LENS: f64 = 0.65;
/// How far from a right angle, as a cosine, a corner must be to prove a lens that is e times longer or shorter.
const LENS_PROOF: f64 = 0.02;

/// A projective map from the unit square. Each row gives one homogeneous coordinate from `u`, `v` and 1.
#[derive(Clone, Copy)]
pub(super) struct Perspective(pub(super) [[f64; 3]; 3]);

impl Perspective {
    /// The map to the four corners of a convex shape, clockwise from the top left.
    pub(super) fn of([a, b, c, d]: [Point; 4]) -> Self {
        let (excess_x, excess_y) = (a.x - b.x + c.x - d.x, a.y - b.y + c.y - d.y);
        let determinant = c.turn(b, d);
        let g = (excess_x * (d.y - c.y) - excess_y * (d.x - c.x)) / determinant;
        let h = ((b.x - c.x) * excess_y - (b.y - c.y) * excess_x) / determinant;
        let row = |a: f64, b: f64, d: f64| [b - a + g * b, d - a + h * d, a];
        Self([row(a.x, b.x, d.x), row(a.y, b.y, d.y), [g, h, 1.0]])
    }

    pub(super) fn at(&self, u: f64, v: f64) -> Point {
        let [x, y, w] = self.0.map(|row| row[0] * u + row[1] * v + row[2]);
        Point { x: x / w, y: y / w }
    }

    /// The same for a picture that is so many times as wide and as high.
    pub(super) fn scaled(self, across: f64, down: f64) -> Self {
        let [x, y, w] = self.0;
        Self([x.map(|x| x * across), y.map(|y| y * down), w])
    }

    /// The lengths of the longer of the top and the bottom, and of the longer of the two sides.
    pub(super) fn longest_sides(&self) -> (f64, f64) {
        let [a, b, c, d] = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(u, v)| self.at(u, v));
        (a.distance(b).max(d.distance(c)), a.distance(d).max(b.distance(c)))
    }

    /// A width and a height in the sheet's true proportion, at which no edge of it has fewer pixels than in the picture.
    ///
    /// The proportion depends on the lens. That shows only if the sheet is tilted about both axes, since its corners
    /// are then right angles for one focal length alone. Otherwise the usual one is taken.
    pub(super) fn true_size(&self, picture_width: f64, picture_height: f64) -> (f64, f64) {
        let [x, y, w] = self.0;
        // The sheet's top and its left side as they lie in space, up to a common factor.
        let side = |i: usize, focus: f64| {
            [x[i] - w[i] * picture_width / 2.0, y[i] - w[i] * picture_height / 2.0, w[i] * focus]
        };
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let (mut least_cost, mut proportion) = (f64::MAX, 1.0);
        for stretch in (-60..=140).map(|step| f64::from(step) / 100.0) {
            let focus = USUAL_LENS * picture_width.hypot(picture_height) * stretch.exp();
            let (top, left) = (side(0, focus), side(1, focus));
            let cosine = dot(top, left) / (dot(top, top) * dot(left, left)).sqrt();
            let cost = cosine.powi(2) + (LENS_PROOF * stretch).powi(2);
            if cost < least_cost {
                (least_cost, proportion) = (cost, (dot(top, top) / dot(left, left)).sqrt());
            }
        }
        let (width, height) = self.longest_sides();
        let width = width.max(height * proportion);
        (width, width / proportion)
    }
}
