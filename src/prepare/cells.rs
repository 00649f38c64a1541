//! A coarse view of a picture, with one value for each small square of it.

use super::filter::{Extreme, Ring, Size};
use super::histogram::Histogram;

/// Values for cells, which are numbered row by row.
#[derive(Clone)]
pub(crate) struct Cells<T = u8> {
    pub(super) width: usize,
    pub(super) values: Vec<T>,
}

impl<T> std::ops::Index<usize> for Cells<T> {
    type Output = T;

    fn index(&self, cell: usize) -> &T {
        &self.values[cell]
    }
}

impl<T> std::ops::IndexMut<usize> for Cells<T> {
    fn index_mut(&mut self, cell: usize) -> &mut T {
        &mut self.values[cell]
    }
}

impl<T: Copy> Cells<T> {
    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn height(&self) -> usize {
        self.len() / self.width
    }

    pub(super) fn row(&self, y: usize) -> &[T] {
        &self.values[y * self.width..][..self.width]
    }

    pub(super) fn map<U>(&self, value: impl Fn(T) -> U) -> Cells<U> {
        Cells { width: self.width, values: self.values.iter().map(|&own| value(own)).collect() }
    }

    /// Joins the value of each cell with that of the same cell of `other`.
    pub(super) fn zip<U: Copy, V>(&self, other: &Cells<U>, join: impl Fn(T, U) -> V) -> Cells<V> {
        let values = self.values.iter().zip(&other.values).map(|(&own, &other)| join(own, other));
        Cells { width: self.width, values: values.collect() }
    }

    /// The cells to the left and right of, above and below `cell`, where there are any.
    pub(super) fn neighbours(&self, cell: usize) -> [Option<usize>; 4] {
        let column = cell % self.width;
        [
            (column > 0).then(|| cell - 1),
            (column + 1 < self.width).then_some(cell + 1),
            cell.checked_sub(self.width),
            (cell + self.width < self.len()).then_some(cell + self.width),
        ]
    }

    /// The cells within `radius` of `cell` along both axes, and that one too.
    pub(super) fn around(&self, cell: usize, radius: usize) -> impl Iterator<Item = usize> + Clone + use<T> {
        let (width, column, row) = (self.width, cell % self.width, cell / self.width);
        let columns = column.saturating_sub(radius)..width.min(column + radius + 1);
        let rows = row.saturating_sub(radius)..self.height().min(row + radius + 1);
        rows.flat_map(move |row| row * width + columns.start..row * width + columns.end)
    }

    /// The cells along the picture's edge, each as often as it has sides there.
    pub(super) fn rim(&self) -> impl Iterator<Item = usize> + use<T> {
        let (width, len) = (self.width, self.len());
        (0..width).chain(len - width..len).chain((0..len).step_by(width)).chain((width - 1..len).step_by(width))
    }
}

impl Cells {
    /// A copy in which each value is the highest within `radius`.
    pub(super) fn dilated(&self, radius: usize) -> Self {
        self.filtered(radius, Extreme::dilate)
    }

    /// A copy in which each value is the lowest within `radius`.
    pub(super) fn eroded(&self, radius: usize) -> Self {
        self.filtered(radius, Extreme::erode)
    }

    /// How far the values within `radius` of each cell lie apart.
    pub(super) fn ranges(&self, radius: usize) -> Self {
        self.dilated(radius).zip(&self.eroded(radius), u8::saturating_sub)
    }

    /// The sum of the values within `radius` of each cell, up to 255.
    pub(super) fn sums(&self, radius: usize) -> Self {
        let add = |sums: &mut [u8], values: &[u8]| {
            sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum = sum.saturating_add(value));
        };
        let mut down = self.clone();
        for shift in (1..=radius).map(|rows| self.len().min(rows * self.width)) {
            add(&mut down.values[shift..], &self.values);
            add(&mut down.values, &self.values[shift..]);
        }
        let mut sums = down.clone();
        for (sums, row) in sums.values.chunks_exact_mut(self.width).zip(down.values.chunks_exact(self.width)) {
            for shift in 1..=radius.min(self.width) {
                add(&mut sums[shift..], row);
                add(sums, &row[shift..]);
            }
        }
        sums
    }

    /// The median of some cells, or 0 if there are none.
    pub(super) fn median(&self, cells: impl Iterator<Item = usize>) -> u8 {
        Histogram::of(cells.map(|cell| self[cell])).quantile(50)
    }

    /// Appends a row of cells of `side` pixels, each with the value at its middle, if row `y` is where those lie.
    #[inline(always)]
    pub(super) fn sample(&mut self, row: &[u8], y: usize, side: usize, size: Size) {
        if y == (y / side * side + side / 2).min(size.height - 1) {
            self.values.extend((0..self.width).map(|column| row[(column * side + side / 2).min(size.width - 1)]));
        }
    }

    fn filtered(&self, radius: usize, step: fn(&mut Extreme, &Ring)) -> Self {
        let size = Size { width: self.width, height: self.height() };
        let (mut source, mut extreme) = (Ring::new(size, 2 * radius + 1), Extreme::new(size, 0..radius, 1));
        let mut values = Vec::with_capacity(self.len());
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
