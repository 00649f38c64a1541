//! A shape as closed polygons.

use hayro_interpret::kurbo::{PathEl, Point, Rect};

use super::flatten::{FLATNESS, flatten};
use crate::page::Error;

/// Room for so many is taken at once, since growing from nothing takes longer than flattening a small shape.
const USUAL_CORNERS: usize = 64;

pub(super) struct Polygons {
    corners: Vec<Point>,
    /// For each polygon, where its corners end, and the rectangle around them.
    parts: Vec<(usize, Rect)>,
}

impl Polygons {
    pub(super) fn of(path: impl IntoIterator<Item = PathEl>) -> Result<Self, Error> {
        let mut polygons = Self { corners: Vec::with_capacity(USUAL_CORNERS), parts: Vec::new() };
        let mut elements = 0;
        flatten(path, FLATNESS, |element| {
            if let PathEl::MoveTo(_) = element {
                polygons.end_subpath(std::mem::take(&mut elements));
            }
            polygons.corners.extend(element.end_point());
            elements += 1;
        })?;
        polygons.end_subpath(elements);
        Ok(polygons)
    }

    /// Makes a polygon of the latest corners, unless their subpath has too few elements to be one.
    fn end_subpath(&mut self, elements: usize) {
        let start = self.parts.last().map_or(0, |&(end, _)| end);
        if elements <= 2 {
            return self.corners.truncate(start);
        }
        let (mut least, mut most) = (self.corners[start], self.corners[start]);
        // No corner is NaN, so plain comparisons will do, and are faster than `min` and `max`.
        for corner in &self.corners[start..] {
            least.x = if corner.x < least.x { corner.x } else { least.x };
            least.y = if corner.y < least.y { corner.y } else { least.y };
            most.x = if corner.x > most.x { corner.x } else { most.x };
            most.y = if corner.y > most.y { corner.y } else { most.y };
        }
        self.parts.push((self.corners.len(), Rect::new(least.x, least.y, most.x, most.y)));
    }

    /// The corners of each polygon, which has at least two.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[Point]> {
        let mut start = 0;
        self.parts.iter().map(move |&(end, _)| &self.corners[std::mem::replace(&mut start, end)..end])
    }

    /// The rectangle around each polygon.
    pub(super) fn bounds(&self) -> impl Iterator<Item = Rect> {
        self.parts.iter().map(|&(_, bounds)| bounds)
    }

    /// The polygon, if there is just one.
    pub(super) fn only(&self) -> Option<&[Point]> {
        (self.parts.len() == 1).then_some(&self.corners)
    }

    pub(super) fn corner_count(&self) -> usize {
        self.corners.len()
    }
}
