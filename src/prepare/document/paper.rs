//! How bright blank paper is in each part of a page, and how noisy.
//!
//! A shadow can be as dark as ink, but it sets in gradually, while ink has an edge. So the page is cut into
//! small cells, and paper spreads from the bright blank ones to each neighbour that is not much darker.

use std::collections::VecDeque;
use std::ops::Range;

use super::plane::Filters;
use crate::formats::GreyPage;

/// The side of a cell: a millimetre at 200 dpi.
const CELL: usize = 8;
/// Nothing darker than this is paper, however dark the rest of the picture is.
const DARKEST_PAPER: u8 = 40;

pub(super) struct Paper {
    /// The paper's grey in each cell. Under ink it is that of the nearest paper.
    levels: Vec<u8>,
    grid: Grid,
    /// The spread of the blurred greys in a blank cell: about four standard deviations.
    pub(super) noise: u8,
}

impl Paper {
    pub(super) fn white() -> Self {
        Self { levels: vec![255], grid: Grid { side: usize::MAX, columns: 1, rows: 1 }, noise: 0 }
    }

    pub(super) fn measure(page: &GreyPage, scale: usize) -> Self {
        let side = CELL * scale;
        let grid = Grid {
            side,
            columns: (page.width() as usize).div_ceil(side),
            rows: (page.height() as usize).div_ceil(side),
        };
        let cells = measure_cells(page, &grid);
        let noise = quantile(cells.iter().filter(|cell| cell.is_blank(12)).map(Cell::spread), 60).unwrap_or(0);
        let levels = spread_paper(&cells, &grid, noise);
        // Where two papers meet, the darker one counts: else its edge would be taken for ink, cell by cell.
        let darkest_around = |i: usize| grid.neighbours(i).fold(levels[i], |level, j| level.min(levels[j]));
        Self { levels: (0..levels.len()).map(darkest_around).collect(), grid, noise }
    }

    /// Replaces `out` with the paper's grey under a part of row `y`.
    pub(super) fn row(&self, xs: &Range<usize>, y: usize, out: &mut Vec<u8>) {
        let Grid { side, columns, .. } = self.grid;
        out.resize(xs.len(), 0);
        let levels = &self.levels[y / side * columns + xs.start / side..];
        out.chunks_mut(side).zip(levels).for_each(|(pixels, &level)| pixels.fill(level));
    }
}

struct Grid {
    side: usize,
    columns: usize,
    rows: usize,
}

impl Grid {
    /// The cells beside, above and below cell `i`.
    fn neighbours(&self, i: usize) -> impl Iterator<Item = usize> {
        let (x, y) = (i % self.columns, i / self.columns);
        let beside = [(x > 0).then(|| i - 1), (x + 1 < self.columns).then_some(i + 1)];
        let over = [(y > 0).then(|| i - self.columns), (y + 1 < self.rows).then_some(i + self.columns)];
        beside.into_iter().chain(over).flatten()
    }
}

/// The extremes of a cell's greys, after a slight blur.
#[derive(Clone, Copy)]
struct Cell {
    darkest: u8,
    brightest: u8,
}

impl Cell {
    fn spread(&self) -> u8 {
        self.brightest - self.darkest
    }

    fn level(&self) -> u8 {
        self.darkest.midpoint(self.brightest)
    }

    fn is_blank(&self, noise: u8) -> bool {
        u16::from(self.spread()) <= u16::from(self.brightest) / 8 + 3 * u16::from(noise) / 2 + 2
    }
}

fn measure_cells(page: &GreyPage, grid: &Grid) -> Vec<Cell> {
    let (width, height) = (page.width() as usize, page.height() as usize);
    let mut cells = Vec::with_capacity(grid.columns * grid.rows);
    let mut filters = Filters::default();
    let (mut greys, mut blurred, mut darkest, mut brightest) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let span = 512 * grid.side;
    for top in (0..height).step_by(grid.side) {
        for left in (0..width).step_by(span) {
            let (xs, ys) = (left..width.min(left + span), top..height.min(top + grid.side));
            filters.load(page, &xs, &ys, 1, &mut greys);
            filters.blur(&greys, &mut blurred);

            // Down the columns first, which suits vector instructions.
            darkest.clear();
            darkest.resize(xs.len(), 255);
            brightest.clear();
            brightest.resize(xs.len(), 0);
            for row in blurred.chunks_exact(filters.stride()).skip(1).take(ys.len()) {
                darkest.iter_mut().zip(&row[1..]).for_each(|(darkest, &grey)| *darkest = grey.min(*darkest));
                brightest.iter_mut().zip(&row[1..]).for_each(|(brightest, &grey)| *brightest = grey.max(*brightest));
            }
            cells.extend(darkest.chunks(grid.side).zip(brightest.chunks(grid.side)).map(|(darkest, brightest)| Cell {
                darkest: darkest.iter().copied().fold(255, u8::min),
                brightest: brightest.iter().copied().fold(0, u8::max),
            }));
        }
    }
    cells
}

/// Gives each cell the grey of its paper, or of the nearest paper.
fn spread_paper(cells: &[Cell], grid: &Grid, noise: u8) -> Vec<u8> {
    // The paper is what the print stands on, not the brightest thing in sight, which may be the table or a glare.
    let beside_print = cells.iter().filter(|cell| !cell.is_blank(noise)).map(|cell| cell.brightest);
    let usual = quantile(beside_print, 75).or(quantile(cells.iter().map(Cell::level), 75)).unwrap_or(255);
    let usual = usual.max(2 * DARKEST_PAPER);
    let at_least = |level: u8, percent: u32, of: u8| 100 * u32::from(level) >= percent * u32::from(of);
    let continues = |cell: &Cell, paper: u8| {
        let level = cell.level();
        // A tinted panel may begin with a step. Anything darker has to come gradually.
        let tinted = at_least(level, 55, usual) && at_least(level, 55, paper);
        cell.is_blank(noise) && level >= DARKEST_PAPER && (tinted || at_least(level, 82, paper))
    };

    #[derive(Clone, Copy, PartialEq)]
    enum State {
        Unseen,
        Covered,
        Paper,
    }
    let mut states = vec![State::Unseen; cells.len()];
    let mut levels = vec![usual; cells.len()];
    let mut queue = VecDeque::new();
    for (i, cell) in
        cells.iter().enumerate().filter(|(_, cell)| cell.is_blank(noise) && at_least(cell.level(), 90, usual))
    {
        (states[i], levels[i]) = (State::Paper, cell.level());
        queue.push_back(i as u32);
    }
    while let Some(i) = queue.pop_front() {
        let paper = levels[i as usize];
        for j in grid.neighbours(i as usize) {
            if states[j] != State::Paper && continues(&cells[j], paper) {
                // Paper goes first, so that it gets around print before a stale level is carried across.
                (states[j], levels[j]) = (State::Paper, cells[j].level());
                queue.push_front(j as u32);
            } else if states[j] == State::Unseen {
                (states[j], levels[j]) = (State::Covered, paper);
                queue.push_back(j as u32);
            }
        }
    }
    levels
}

/// The least value that `percent` of the values do not exceed.
fn quantile(values: impl Iterator<Item = u8>, percent: u64) -> Option<u8> {
    let mut counts = [0; 256];
    values.for_each(|value| counts[usize::from(value)] += 1);
    let total: u64 = counts.iter().sum();
    let mut seen = 0;
    (0..=255).find(|&value| {
        seen += counts[usize::from(value)];
        seen > 0 && 100 * seen >= percent * total
    })
}
