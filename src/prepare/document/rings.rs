//! Answer bubbles and check boxes: the closed shapes that are there to be written in.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use super::area::{Area, Fill};
use super::marks::{Measures, Place};
use crate::prepare::histogram::Histogram;
use crate::prepare::percent::percent;
use crate::prepare::scene::{Optics, Scene};

/// How high one is, in millimetres. The letter O of body text is lower.
const HEIGHTS: Range<u64> = 3..20;
/// Shading has less than this percentage of the brightness around the ring.
const SHADED: u8 = 90;

/// The columns and the rows of the cells that one spans.
pub(super) struct Ring {
    columns: RangeInclusive<usize>,
    rows: RangeInclusive<usize>,
}

/// Whether a mark has the height of a ring, and most of its rows cross it twice. Pencil that touches it adds more.
pub(super) fn may_be_ring(mark: &Measures, optics: Optics) -> bool {
    let height = u64::from(mark.height);
    HEIGHTS.contains(&(height / optics.side() as u64)) && 3 * mark.runs > 5 * height
}

/// Of the marks that lie in these `places`, those that are as wide as high, and reach out in the middle of each side.
pub(super) fn find(places: impl Iterator<Item = Place>, optics: Optics) -> Vec<Ring> {
    let (width, mut marks) = (optics.cells().width, BTreeMap::<_, Vec<_>>::new());
    for place in places {
        marks.entry(place.mark()).or_default().push([place.cell() % width, place.cell() / width]);
    }
    let ring = |cells: Vec<[usize; 2]>| {
        let span = |axis: usize| {
            cells.iter().fold([usize::MAX, 0], |[first, last], cell| [first.min(cell[axis]), last.max(cell[axis])])
        };
        let ([left, right], [top, bottom]) = (span(0), span(1));
        let (x, y) = (left.midpoint(right), top.midpoint(bottom));
        let is_round = [[left, y], [right, y], [x, top], [x, bottom]].iter().all(|middle| cells.contains(middle));
        let is_square = (right - left).abs_diff(bottom - top) <= 1;
        (is_round && is_square).then_some(Ring { columns: left..=right, rows: top..=bottom })
    };
    marks.into_values().filter_map(ring).collect()
}

impl Ring {
    pub(super) fn cells(&self, optics: Optics) -> impl Iterator<Item = usize> {
        let width = optics.cells().width;
        self.rows.clone().flat_map(move |row| self.columns.clone().map(move |column| row * width + column))
    }

    /// The shading between the strokes within it, if it has one. The ring hides the outline that an area is found by.
    ///
    /// `bits` are the packed rows of the strokes.
    pub(super) fn shading(&self, greys: &[u8], bits: &[u8], scene: &Scene, optics: Optics) -> Option<Area> {
        let (size, side) = (optics.size, optics.side());
        let middle_half = |cells: &RangeInclusive<usize>, limit: usize| {
            let (start, end) = (cells.start() * side, limit.min((cells.end() + 1) * side));
            start + (end - start) / 4..end - (end - start) / 4
        };
        let (xs, ys) = (middle_half(&self.columns, size.width), middle_half(&self.rows, size.height));
        let is_blank = |&(x, y): &(usize, usize)| bits[y * size.width.div_ceil(8) + x / 8] << (x % 8) < 0x80;
        let blanks = ys.flat_map(|y| xs.clone().map(move |x| (x, y))).filter(is_blank);
        // The blur of a letter darkens many pixels of an empty bubble, but not the lightest third.
        let tone = Histogram::of(blanks.map(|(x, y)| greys[y * size.width + x])).quantile(67);
        // It must be darker than the ground on all sides, or an empty one at the edge of a shadow would seem filled.
        let width = scene.grounds.width;
        let is_outside = |cell: &usize| !self.columns.contains(&(cell % width)) || !self.rows.contains(&(cell / width));
        let around = self.cells(optics).flat_map(|cell| scene.grounds.around(cell, 1)).filter(is_outside);
        let white = Histogram::of(around.map(|cell| scene.grounds[cell])).quantile(25);
        (1..percent(white, SHADED)).contains(&tone).then_some(Area { fill: Fill::Dots, tone, chroma: 0, white })
    }
}
