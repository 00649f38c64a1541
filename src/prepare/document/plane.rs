//! One value for each cell of a page.

use super::filter::{Extreme, Ring, Size};

/// Values for cells, which are numbered row by row.
#[derive(Clone)]
pub(super) struct Plane {
    pub(super) width: usize,
    pub(super) values: Vec<u8>,
}

impl Plane {
    pub(super) fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub(super) fn row(&self, y: usize) -> &[u8] {
        &self.values[y * self.width..][..self.width]
    }

    /// The cells to the left and right of, above and below `cell`, where there are any.
    pub(super) fn neighbours(&self, cell: usize) -> [Option<usize>; 4] {
        let column = cell % self.width;
        [
            (column > 0).then(|| cell - 1),
            (column + 1 < self.width).then_some(cell + 1),
            cell.checked_sub(self.width),
            (cell + self.width < self.values.len()).then_some(cell + self.width),
        ]
    }

    /// A copy in which each value is the highest within `radius`.
    pub(super) fn dilated(&self, radius: usize) -> Self {
        self.filtered(radius, Extreme::dilate)
    }

    /// A copy in which each value is the lowest within `radius`.
    pub(super) fn eroded(&self, radius: usize) -> Self {
        self.filtered(radius, Extreme::erode)
    }

    fn filtered(&self, radius: usize, step: fn(&mut Extreme, &Ring)) -> Self {
        let size = Size { width: self.width, height: self.height() };
        let (mut source, mut extreme) = (Ring::new(size, 2 * radius + 1), Extreme::new(size, 0..radius, 1));
        let mut values = Vec::with_capacity(self.values.len());
        for fed in 0..size.height + radius {
            source.feed(&self.values);
            step(&mut extreme, &source);
            if let Some(y) = fed.checked_sub(radius) {
                values.extend_from_slice(&extreme.out().row(y)[..self.width]);
            }
        }
        Self { width: self.width, values }
    }
}
