//! Joining runs of dark pixels into marks: letters, words in handwriting, rules, specks.

use std::ops::Range;

use super::forest::Forest;
use crate::prepare::scene::Optics;

/// A run longer than so many millimetres is a part of a rule.
pub(super) const RULE_RUN: usize = 3;
/// A mark is a rule if more than this percentage of it is in such runs.
const RULED: u64 = 60;
/// An upright rule is at least so many millimetres long.
const UPRIGHT_RULE: u64 = 12;

/// What was measured of some runs. Contrasts are in 256ths of the ground's grey, and are added up over the runs.
#[derive(Clone, Copy, Default)]
pub(super) struct Measures {
    pub(super) runs: u64,
    pub(super) pixels: u64,
    /// The pixels of the runs that are as long as a rule's.
    pub(super) ruled: u64,
    /// The contrast of each run's darkest pixel, and across its steepest edge.
    pub(super) depths: u64,
    pub(super) edges: u64,
    /// How many grey levels the darkest pixel of all lies below its ground.
    pub(super) levels: u8,
    /// How many rows a whole mark spans.
    pub(super) height: u32,
}

impl Measures {
    /// The mean contrast. That of the edges counts for more, since they are soft in a stain however dark it is.
    pub(super) fn strength(&self) -> u8 {
        ((3 * self.edges + self.depths) / (4 * self.runs.max(1))) as u8
    }

    /// How steep the edges are, in 256ths of the depth.
    pub(super) fn crispness(&self) -> u64 {
        256 * self.edges / self.depths.max(1)
    }

    /// Whether a mark is a straight line, a box or a grid.
    pub(super) fn is_rule(&self, optics: Optics) -> bool {
        let height = u64::from(self.height);
        let is_upright = height > UPRIGHT_RULE * optics.side() as u64 && 4 * self.runs < 5 * height;
        is_upright || 100 * self.ruled > RULED * self.pixels
    }

    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        self.pixels += other.pixels;
        self.depths += other.depths;
        self.edges += other.edges;
        self.ruled += other.ruled;
        self.levels = self.levels.max(other.levels);
    }
}

/// A mark, and a cell that it lies in.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place(u32, u32);

impl Place {
    pub(super) fn mark(self) -> usize {
        self.0 as usize
    }

    pub(super) fn cell(self) -> usize {
        self.1 as usize
    }
}

#[derive(Clone, Copy)]
struct Run {
    start: u32,
    end: u32,
    mark: u32,
}

/// The marks of a page, by their numbers.
pub(super) struct Marks {
    pub(super) measures: Vec<Measures>,
    runs: Vec<Run>,
    /// Where the runs of each row end.
    row_ends: Vec<usize>,
}

impl Marks {
    fn rows(&self) -> impl Iterator<Item = &[Run]> {
        let starts = [0].into_iter().chain(self.row_ends.iter().copied());
        starts.zip(&self.row_ends).map(|(start, &end)| &self.runs[start..end])
    }

    /// Where the marks lie. A place may come more than once.
    pub(super) fn places(&self, optics: Optics) -> Vec<Place> {
        let (side, width) = (optics.side() as u32, optics.cells().width as u32);
        let mut places = Vec::new();
        // The last place that was noted in each column of cells.
        let mut last = vec![Place(u32::MAX, 0); width as usize];
        for (y, runs) in (0..).zip(self.rows()) {
            let first_cell = y / side * width;
            for run in runs {
                for column in run.start / side..(run.end - 1) / side + 1 {
                    let place = Place(run.mark, first_cell + column);
                    if std::mem::replace(&mut last[column as usize], place) != place {
                        places.push(place);
                    }
                }
            }
        }
        places
    }

    /// Wipes the marks that are not kept out of the packed rows that they were found in.
    pub(super) fn retain(&self, is_kept: &[bool], bits: &mut [u8]) {
        let stride = bits.len() / self.row_ends.len();
        for (row, runs) in bits.chunks_exact_mut(stride).zip(self.rows()) {
            for run in runs.iter().filter(|run| !is_kept[run.mark as usize]) {
                (run.start..run.end).for_each(|x| row[x as usize / 8] &= !(0x80 >> (x % 8)));
            }
        }
    }
}

/// A piece of a mark, and the rows that it spans.
struct Part {
    measures: Measures,
    rows: Range<u32>,
}

/// Marks that grow row by row. Until the end, a run's `mark` is the number of a part, and parts that meet are joined.
#[derive(Default)]
pub(super) struct MarkBuilder {
    forest: Forest,
    parts: Vec<Part>,
    runs: Vec<Run>,
    row_ends: Vec<usize>,
    /// The runs of the last row.
    above: Range<usize>,
}

impl MarkBuilder {
    /// Adds the next packed row. `measure` describes one run.
    #[inline(always)]
    pub(super) fn add_row(&mut self, row: &[u8], measure: impl Fn(Range<usize>) -> Measures) {
        let Range { start: mut first, end } = self.above;
        let y = self.row_ends.len() as u32;
        find_runs(row, &mut self.runs);
        let (above, current) = self.runs.split_at_mut(end);
        for run in current {
            // Runs that meet only at a corner touch too.
            while above.get(first).is_some_and(|above| above.end < run.start) {
                first += 1;
            }
            let mut touched = above[first..].iter().take_while(|above| above.start <= run.end);
            let measures = measure(run.start as usize..run.end as usize);
            let mark = if let Some(first) = touched.next() {
                touched.for_each(|other| self.forest.join(first.mark, other.mark));
                let part = &mut self.parts[first.mark as usize];
                part.measures.add(&measures);
                part.rows.end = y + 1;
                first.mark
            } else {
                self.parts.push(Part { measures, rows: y..y + 1 });
                self.forest.add()
            };
            run.mark = mark;
        }
        self.above = end..self.runs.len();
        self.row_ends.push(self.runs.len());
    }

    pub(super) fn finish(mut self) -> Marks {
        let (marks, count) = self.forest.into_sets();
        let mut measures = vec![Measures::default(); count];
        let mut tops = Vec::with_capacity(count);
        for (part, &mark) in self.parts.iter().zip(&marks) {
            // A mark's first part is its highest.
            if mark as usize == tops.len() {
                tops.push(part.rows.start);
            }
            let whole = &mut measures[mark as usize];
            whole.add(&part.measures);
            whole.height = whole.height.max(part.rows.end - tops[mark as usize]);
        }
        self.runs.iter_mut().for_each(|run| run.mark = marks[run.mark as usize]);
        Marks { measures, runs: self.runs, row_ends: self.row_ends }
    }
}

/// Appends the black runs of a packed row.
#[inline(always)]
fn find_runs(row: &[u8], runs: &mut Vec<Run>) {
    let (words, rest) = row.as_chunks::<8>();
    // The white that fills up the last word ends the last run.
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    let (mut before, mut start) = (0, None);
    for (i, &bytes) in (0..).zip(words.iter().chain([&last])) {
        let word = u64::from_be_bytes(bytes).reverse_bits();
        let mut changes = word ^ (word << 1 | before);
        before = word >> 63;
        while changes != 0 {
            let x = 64 * i + changes.trailing_zeros();
            changes &= changes - 1;
            match start.take() {
                Some(start) => runs.push(Run { start, end: x, mark: 0 }),
                None => start = Some(x),
            }
        }
    }
}
