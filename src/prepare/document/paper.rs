//! How bright blank paper is in each part of a page, and how noisy.
//!
//! A shadow can be as dark as ink, but it sets in gradually, while ink has an edge. So paper spreads from the
//! bright blank cells of the page to each neighbour that is not much darker.

use std::collections::VecDeque;
use std::ops::Range;

use super::cells::{Cell, Grid, measure_cells};
use crate::page::GreyPage;

/// The side of a cell: a millimetre at 200 dpi.
const CELL: usize = 8;
/// A picture with nothing brighter than this shows no paper.
const DARKEST_PAPER: u8 = 48;

pub(super) struct Paper {
    /// The paper's grey in each cell. Under ink it is that of the nearest paper.
    levels: Vec<u8>,
    grid: Grid,
    /// The spread of the blurred greys in a blank cell: about four standard deviations.
    pub(super) noise: u8,
    /// The print is light on dark, so all of this describes the page's negative.
    pub(super) negative: bool,
}

impl Paper {
    pub(super) fn white() -> Self {
        Self { levels: vec![255], grid: Grid { side: usize::MAX, columns: 1, rows: 1 }, noise: 0, negative: false }
    }

    pub(super) fn measure(page: &GreyPage, scale: usize) -> Self {
        let side = CELL * scale;
        let (columns, rows) = ((page.width() as usize).div_ceil(side), (page.height() as usize).div_ceil(side));
        let grid = Grid { side, columns, rows };
        let mut cells = measure_cells(page, &grid);
        // Most cells without strong print have no print at all.
        let noise = quantile(cells.iter().filter(|cell| cell.is_blank(20)).map(Cell::noise), 60);
        // Rounding to whole greys hides up to one level of it.
        let noise = noise.filter(|&noise| noise > 0).map_or(0, |noise| noise + 1);
        let negative = is_light_on_dark(&cells, &grid, noise);
        if negative {
            cells.iter_mut().for_each(|cell| *cell = cell.negative());
        }

        let patches = spread_paper(&cells, &grid, noise);
        // A cell on a border has two grounds. Unless it follows the darker one, the border comes out in steps.
        let level = |i: usize| {
            let around = || grid.neighbours(i).chain([i]).map(|j| patches[j]);
            match around().find(|patch| patch.kind == Kind::Ink) {
                Some(ink) if patches[i].kind != Kind::Paper => {
                    ink.white.min(patches[i].ground.saturating_add(patches[i].ground / 2))
                }
                _ => around().fold(255, |level, patch| patch.ground.min(level)),
            }
        };
        Self { levels: (0..cells.len()).map(level).collect(), grid, noise, negative }
    }

    /// Replaces `out` with the paper's grey under a part of row `y` that starts on a cell.
    #[inline(always)]
    pub(super) fn row(&self, xs: &Range<usize>, y: usize, out: &mut Vec<u8>) {
        let Grid { side, columns, .. } = self.grid;
        out.resize(xs.len(), 0);
        let levels = &self.levels[y / side * columns + xs.start / side..];
        out.chunks_mut(side).zip(levels).for_each(|(pixels, &level)| pixels.fill(level));
    }
}

/// Whether the page is dark, and most of its print is lighter than the blank cells beside it.
fn is_light_on_dark(cells: &[Cell], grid: &Grid, noise: u8) -> bool {
    if quantile(cells.iter().map(Cell::level), 60) >= Some(112) {
        return false;
    }
    let (mut lighter, mut darker) = (0u64, 0u64);
    for (i, print) in cells.iter().enumerate().filter(|(_, cell)| !cell.is_blank(noise)) {
        for ground in grid.neighbours(i).map(|j| cells[j]).filter(|cell| cell.is_blank(noise)) {
            *(if print.level() > ground.level() { &mut lighter } else { &mut darker }) += 1;
        }
    }
    lighter > 2 * darker
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Unseen,
    /// Blank, and white or tinted.
    Paper,
    /// Blank and dark: the inside of a solid area.
    Ink,
    /// Print, or the edge of an area.
    Print,
}

/// What is known about a cell once paper has spread to it.
#[derive(Clone, Copy)]
struct Patch {
    kind: Kind,
    /// The grey that print stands on here.
    ground: u8,
    /// The grey that untinted paper has in this light.
    white: u8,
}

impl Patch {
    /// What `cell` is, given that it lies next to this patch.
    fn next(self, cell: &Cell, noise: u8, deepest_shadow: u8) -> Self {
        let level = cell.level();
        if !cell.is_blank(noise) {
            Self { kind: Kind::Print, ..self }
        } else if level >= deepest_shadow && at_least(level, 84, self.ground) && at_least(self.ground, 84, level) {
            // A small change is one of light, so it changes white too.
            let white = u32::from(self.white) * u32::from(level) + u32::from(self.ground / 2);
            Self { kind: Kind::Paper, ground: level, white: (white / u32::from(self.ground)).min(255) as u8 }
        } else if level >= deepest_shadow && at_least(level, 52, self.white) {
            Self { kind: Kind::Paper, ground: level, white: self.white.max(level) }
        } else {
            Self { kind: Kind::Ink, ground: self.white, white: self.white }
        }
    }
}

fn spread_paper(cells: &[Cell], grid: &Grid, noise: u8) -> Vec<Patch> {
    // The paper is what the print stands on, not the brightest thing in sight, which may be the table or a glare.
    let beside_print = cells.iter().filter(|cell| !cell.is_blank(noise)).map(|cell| cell.brightest);
    let usual = quantile(beside_print, 75).or_else(|| quantile(cells.iter().map(Cell::level), 75));
    let usual = usual.unwrap_or(255).max(DARKEST_PAPER);

    let mut patches = vec![Patch { kind: Kind::Unseen, ground: usual, white: usual }; cells.len()];
    let mut queue = VecDeque::new();
    for (i, cell) in cells.iter().enumerate() {
        if cell.is_blank(noise) && at_least(cell.level(), 90, usual) {
            patches[i] = Patch { kind: Kind::Paper, ground: cell.level(), white: cell.level() };
            queue.push_back(i);
        }
    }
    while let Some(i) = queue.pop_front() {
        for j in grid.neighbours(i) {
            if patches[j].kind == Kind::Paper {
                continue;
            }
            let patch = patches[i].next(&cells[j], noise, usual / 4);
            if patch.kind == Kind::Paper {
                // Paper goes first, so that it gets around print before a stale grey is carried across.
                patches[j] = patch;
                queue.push_front(j);
            } else if patches[j].kind == Kind::Unseen {
                patches[j] = patch;
                queue.push_back(j);
            }
        }
    }
    patches
}

fn at_least(grey: u8, percent: u32, of: u8) -> bool {
    100 * u32::from(grey) >= percent * u32::from(of)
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
