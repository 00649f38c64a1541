//! A coarse view of a page: the darkest and brightest grey in each small square.

use super::plane::{Filters, Source};
use crate::page::GreyPage;

/// How a page is cut into square cells, which are numbered row by row.
pub(super) struct Grid {
    pub(super) side: usize,
    pub(super) columns: usize,
    pub(super) rows: usize,
}

impl Grid {
    /// The cells beside, above and below cell `i`.
    pub(super) fn neighbours(&self, i: usize) -> impl Iterator<Item = usize> {
        let (x, y) = (i % self.columns, i / self.columns);
        let beside = [(x > 0).then(|| i - 1), (x + 1 < self.columns).then_some(i + 1)];
        let over = [(y > 0).then(|| i - self.columns), (y + 1 < self.rows).then_some(i + self.columns)];
        beside.into_iter().chain(over).flatten()
    }
}

/// The extremes of a cell's greys, after a slight blur.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub(super) darkest: u8,
    pub(super) brightest: u8,
    /// The least spread in any quarter of the cell.
    calmest: u8,
}

impl Cell {
    const EMPTY: Self = Self { darkest: 255, brightest: 0, calmest: 255 };

    /// Takes in a quarter, given the extremes of each of its columns.
    fn add(&mut self, darkest: &[u8], brightest: &[u8]) {
        let (darkest, brightest) =
            (darkest.iter().copied().fold(255, u8::min), brightest.iter().copied().fold(0, u8::max));
        self.darkest = self.darkest.min(darkest);
        self.brightest = self.brightest.max(brightest);
        self.calmest = self.calmest.min(brightest - darkest);
    }

    fn spread(&self) -> u8 {
        self.brightest - self.darkest
    }

    /// The part of the spread that can be noise. Noise is in every quarter, and faint print seldom is.
    pub(super) fn noise(&self) -> u8 {
        self.spread().min(self.calmest.saturating_mul(3))
    }

    pub(super) fn level(&self) -> u8 {
        self.darkest.midpoint(self.brightest)
    }

    pub(super) fn negative(&self) -> Self {
        Self { darkest: !self.brightest, brightest: !self.darkest, ..*self }
    }

    /// Whether the cell holds nothing but noise and shading.
    pub(super) fn is_blank(&self, noise: u8) -> bool {
        u16::from(self.spread()) <= u16::from(self.brightest) / 8 + 3 * u16::from(noise) / 2 + 2
    }
}

pub(super) fn measure_cells(page: &GreyPage, grid: &Grid) -> Vec<Cell> {
    let (width, height) = (page.width() as usize, page.height() as usize);
    let mut cells = vec![Cell::EMPTY; grid.columns * grid.rows];
    let mut filters = Filters::default();
    let (mut greys, mut blurred, mut darkest, mut brightest) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (half, span) = (grid.side / 2, 512 * grid.side);
    for (row_of_cells, top) in cells.chunks_mut(grid.columns).zip((0..height).step_by(grid.side)) {
        for (cells, left) in row_of_cells.chunks_mut(span / grid.side).zip((0..width).step_by(span)) {
            let (xs, ys) = (left..width.min(left + span), top..height.min(top + grid.side));
            filters.load(Source { page, negative: false }, &xs, &ys, 1, &mut greys);
            filters.blur(&greys, &mut blurred);
            let stride = filters.stride();

            for rows in blurred[stride..][..ys.len() * stride].chunks(half * stride) {
                // Down the columns first, which suits vector instructions.
                darkest.clear();
                darkest.extend_from_slice(&rows[1..][..xs.len()]);
                brightest.clone_from(&darkest);
                for row in rows.chunks_exact(stride).skip(1) {
                    darkest.iter_mut().zip(&row[1..]).for_each(|(darkest, &grey)| *darkest = grey.min(*darkest));
                    brightest
                        .iter_mut()
                        .zip(&row[1..])
                        .for_each(|(brightest, &grey)| *brightest = grey.max(*brightest));
                }
                for (i, (darkest, brightest)) in darkest.chunks(half).zip(brightest.chunks(half)).enumerate() {
                    cells[i / 2].add(darkest, brightest);
                }
            }
        }
    }
    cells
}
