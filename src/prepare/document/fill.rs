//! Drawing the areas, around the strokes that were kept.

use std::ops::Range;

use super::area::{Area, Fill};
use super::plan::Plan;
use crate::page::GreyPage;
use crate::page::grey::unpack_row;
use crate::prepare::cells::Cells;
use crate::prepare::dither::dither;
use crate::prepare::percent::percent;
use crate::prepare::scene::Optics;
use crate::prepare::scene::Scene;
use crate::prepare::scene::shade;

/// The white border that dots leave around strokes, in pixels at 200 dpi.
const BORDER: usize = 2;
/// The distance from one line of a tint to the next, in pixels at 200 dpi.
const LINE_PITCH: usize = 6;
/// Among print, a line shorter than so many millimetres could pass for a dash, and is not drawn.
const SHORTEST_LINE: usize = 5;
/// Light print is brighter than a solid area by at least this percentage of the paper's brightness.
const LIGHTER: u8 = 12;
/// Coloured print has so many levels more chroma than a solid area.
const MORE_VIVID: u8 = 48;

const BLACK: u8 = 0;
const WHITE: u8 = u8::MAX;

pub(super) struct Filler<'a> {
    pub(super) greys: &'a [u8],
    pub(super) chromas: Option<&'a [u8]>,
    pub(super) optics: Optics,
    pub(super) scene: &'a Scene,
    pub(super) plan: &'a Plan,
    /// The greys are those of the picture's negative.
    pub(super) is_negative: bool,
    /// What each grey becomes before it is dithered.
    pub(super) tones: &'a [u8; 256],
}

/// What a row, or its part within one cell, is drawn from.
struct Sources<'a> {
    greys: &'a [u8],
    chromas: &'a [u8],
    /// Black in the strokes, and within a border around them.
    strokes: &'a [u8],
    borders: &'a [u8],
}

impl Filler<'_> {
    /// Draws into the packed rows of the strokes.
    pub(super) fn fill(&self, bits: &mut [u8]) {
        let Plan { tints, solids, .. } = self.plan;
        let is_filled = tints.zip(solids, |tint, solid| (tint.fill != Fill::Paper) | (solid.fill != Fill::Paper));
        let rows: Vec<usize> = (0..is_filled.height()).filter(|&row| is_filled.row(row).contains(&true)).collect();
        if rows.is_empty() {
            return;
        }
        let (strokes, lightest) = (bits.to_vec(), self.scene.brightest.dilated(1));
        for band in rows.chunk_by(|above, below| above + 1 == *below) {
            let has_area = |column: &usize| band.iter().any(|&row| is_filled.row(row)[*column]);
            let mut columns = 0..is_filled.width;
            let first = columns.find(has_area).unwrap_or(0);
            let last = columns.rfind(has_area).unwrap_or(first);
            self.fill_cells(first..last + 1, band[0]..band[0] + band.len(), &strokes, &lightest, bits);
        }
    }

    /// Draws a rectangle of cells in greys, and dithers it. That leaves pure black and white as they are.
    fn fill_cells(&self, columns: Range<usize>, rows: Range<usize>, strokes: &[u8], lightest: &Cells, bits: &mut [u8]) {
        let (size, side) = (self.optics.size, self.optics.side());
        let stride = size.width.div_ceil(8);
        let xs = columns.start * side..size.width.min(columns.end * side);
        let ys = rows.start * side..size.height.min(rows.end * side);
        let mut drawn = vec![WHITE; xs.len() * ys.len()];
        let no_chromas = vec![0; xs.len()];
        for (y, out) in ys.clone().zip(drawn.chunks_exact_mut(xs.len())) {
            let pixels = y * size.width + xs.start..y * size.width + xs.end;
            let near_strokes = |radius| spread(strokes, stride, y, radius, &xs);
            let row = Sources {
                greys: &self.greys[pixels.clone()],
                chromas: self.chromas.map_or(&no_chromas, |chromas| &chromas[pixels]),
                strokes: &near_strokes(0),
                borders: &near_strokes(BORDER * self.optics.scale),
            };
            let first_cell = y / side * lightest.width + columns.start;
            let cells = first_cell..first_cell + columns.len();
            if cells.clone().any(|cell| self.plan.tints[cell].fill == Fill::LinesAroundPrint) {
                self.draw_lines_around_print(&row, &near_strokes(side), cells.clone(), y, out);
            }
            for ((cell, out), start) in cells.zip(out.chunks_mut(side)).zip((0..).step_by(side)) {
                let part = row.part(start..start + out.len());
                self.draw_tint(&part, &self.plan.tints[cell], y, out);
                if self.plan.solids[cell].fill == Fill::Solid {
                    self.draw_solid(&part, cell, lightest[cell], out);
                }
            }
        }
        let drawn = GreyPage::new(xs.len() as u32, ys.len() as u32, drawn).expect("it lies within the page");
        for (y, dots) in ys.zip(dither(&drawn).chunks_exact(xs.len().div_ceil(8))) {
            bits[y * stride + xs.start / 8..][..dots.len()].copy_from_slice(dots);
        }
    }

    /// Whether row `y` is in one of the lines of a tint. They are as thick as it is dark, and never touch.
    fn is_on_line(&self, tint: &Area, y: usize) -> bool {
        let (darkness, white) = (usize::from(tint.white.saturating_sub(tint.tone)), usize::from(tint.white.max(1)));
        let thickness = (LINE_PITCH * darkness + white / 2) / white;
        y / self.optics.scale % LINE_PITCH < thickness.clamp(1, LINE_PITCH - 1)
    }

    /// `clearings` is black where print is near.
    fn draw_lines_around_print(&self, row: &Sources, clearings: &[u8], cells: Range<usize>, y: usize, out: &mut [u8]) {
        let side = self.optics.side();
        for (cell, start) in cells.zip((0..).step_by(side)) {
            let tint = &self.plan.tints[cell];
            // A line along the very edge of a highlight would look like underlining.
            let is_inner = self.scene.lightest_shade[cell] < tint.middle();
            if tint.fill == Fill::LinesAroundPrint && is_inner && self.is_on_line(tint, y) {
                for x in start..row.greys.len().min(start + side) {
                    out[x] = !clearings[x];
                }
            }
        }
        for run in out.chunk_by_mut(|a, b| a == b).filter(|run| run.len() < SHORTEST_LINE * side) {
            run.fill(WHITE);
        }
    }

    fn draw_tint(&self, part: &Sources, tint: &Area, y: usize, out: &mut [u8]) {
        // In 256ths, what makes the paper white.
        let gain = (255 << 8) / u32::from(tint.white.max(1)) + 1;
        let lit = |grey: u8| self.tones[((u32::from(grey) * gain) >> 8).min(255) as usize];
        let is_on_line = tint.fill == Fill::Lines && self.is_on_line(tint, y);
        for (x, out) in out.iter_mut().enumerate() {
            let (grey, stroke) = (part.greys[x], part.strokes[x]);
            let shade = shade(grey, part.chromas[x]);
            let (is_inside, is_clear) = (shade <= tint.middle(), part.borders[x] == WHITE);
            *out = match tint.fill {
                Fill::Photograph if self.is_negative => !self.tones[usize::from(!grey)],
                Fill::Photograph => lit(grey),
                Fill::DotsAroundPrint if is_inside && is_clear => lit(shade),
                Fill::Dots if is_inside => lit(shade) & stroke,
                Fill::Lines if is_inside && is_clear && is_on_line => BLACK,
                _ => *out & stroke,
            };
        }
    }

    /// `lightest` is the brightest grey in and around the cell.
    fn draw_solid(&self, part: &Sources, cell: usize, lightest: u8, out: &mut [u8]) {
        let solid = &self.plan.solids[cell];
        // The streaks of a marker, and the paper between the letters under it, are lighter than the rest of it too.
        let least_light = solid.tone.saturating_add(percent(solid.white, LIGHTER)).max(solid.white / 3);
        let cut = solid.tone.midpoint(lightest).max(least_light).min(solid.middle());
        // No colour under a marker is as vivid as this. Beside white print, a colour is that print's ground.
        let vivid = (solid.white / 2).max(solid.chroma.saturating_add(MORE_VIVID));
        let vivid = if lightest > solid.middle() { u8::MAX } else { vivid };
        // Along its edge, the strokes and tints beside it must stay.
        let is_inner = self.scene.blankest[cell] <= cut && self.plan.tints[cell].fill != Fill::Photograph;
        for ((out, &grey), &chroma) in out.iter_mut().zip(part.greys).zip(part.chromas) {
            if shade(grey, chroma.min(solid.chroma)) < cut && chroma <= vivid {
                *out = BLACK;
            } else if is_inner {
                *out = WHITE;
            }
        }
    }
}

impl Sources<'_> {
    fn part(&self, xs: Range<usize>) -> Sources<'_> {
        Sources {
            greys: &self.greys[xs.clone()],
            chromas: &self.chromas[xs.clone()],
            strokes: &self.strokes[xs.clone()],
            borders: &self.borders[xs],
        }
    }
}

/// The pixels `xs` of row `y` as greys, black within `radius` of a black one. They start on a byte.
fn spread(bits: &[u8], stride: usize, y: usize, radius: usize, xs: &Range<usize>) -> Vec<u8> {
    // With a spare byte at each end.
    let mut near = vec![0; stride + 2];
    for row in bits.chunks_exact(stride).take(y + radius + 1).skip(y.saturating_sub(radius)) {
        near[1..].iter_mut().zip(row).for_each(|(near, byte)| *near |= byte);
    }
    for _ in 0..radius {
        let before = near.clone();
        for (near, bytes) in near[1..].iter_mut().zip(before.windows(3)) {
            *near |= bytes[0] << 7 | bytes[1] >> 1 | bytes[1] << 1 | bytes[2] >> 7;
        }
    }
    let mut greys = Vec::new();
    unpack_row(&near[1 + xs.start / 8..], xs.len(), &mut greys);
    greys
}
