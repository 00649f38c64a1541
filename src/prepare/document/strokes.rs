//! All that is darker than the ground beside it, however faintly.
//!
//! A stroke is cut at a share of its own depth, which keeps its true shape. That also parts a faint mark from a strong
//! one that it touches, so that each can be judged alone.

use std::ops::Range;

use super::marks::{MarkBuilder, Marks, Measures, RULE_RUN};
use crate::cpu::Cpu;
use crate::page::grey::pack_row;
use crate::prepare::cells::Cells;
use crate::prepare::filter::{Closing, Extreme, Filter, Ring};
use crate::prepare::scene::Optics;

/// The least depth of a stroke, as a percentage of its ground's brightness.
const FAINTEST: u8 = 4;
/// A faint stroke is cut at half its depth, to stay clear of stains: at up to this percentage of its ground.
const FAINT_CUT: u8 = 16;
/// Enlarging blurs a stroke, so it is cut deeper by this percentage of its depth.
const ENLARGED_CUT: u8 = 7;
/// How many pixels of a run are measured at once. Most runs have fewer.
const LANES: usize = 16;

/// Gives the strokes as packed rows, and as marks. Each is cut at `cut` percent of its depth.
///
/// The paper has this `grain`, and in each cell a stroke must be more levels deep than `floors` says.
pub(super) fn find(greys: &[u8], optics: Optics, grain: u8, floors: &Cells, cut: u8) -> (Vec<u8>, Marks) {
    let (size, side) = (optics.size, optics.side());
    let cut = if optics.is_enlarged { cut + ENLARGED_CUT } else { cut };
    let (mut bits, mut marks) = (Vec::with_capacity(size.width.div_ceil(8) * size.height), MarkBuilder::default());
    let mut views = Views::new(optics, grain > 0);
    let (mut verdicts, mut floor_row) = (vec![0; size.width], vec![0; size.width]);
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for fed in 0..size.height + views.lag {
                views.step(greys);
                let Some(y) = fed.checked_sub(views.lag) else { continue };
                if y == 0 || y % side == 0 && floors.row(y / side) != floors.row(y / side - 1) {
                    floor_row.chunks_mut(side).zip(floors.row(y / side)).for_each(|(out, &floor)| out.fill(floor));
                }
                let (rows, start) = (views.rows(y), bits.len());
                rows.cut(&floor_row, grain.into(), cut, &mut verdicts);
                // Many rows are blank, and finding that out is far quicker than packing.
                if verdicts.iter().fold(u8::MAX, |all, verdict| all & verdict) == u8::MAX {
                    bits.resize(start + size.width.div_ceil(8), 0);
                } else {
                    pack_row(&verdicts, &mut bits);
                }
                marks.add_row(
                    &bits[start..],
                    #[inline(always)]
                    |run| rows.measure(run, grain, side),
                );
            }
        },
    );
    (bits, marks.finish())
}

/// The filters, which run down the page together.
struct Views {
    /// How many rows the slowest filter is behind the page.
    lag: usize,
    greys: Ring,
    calm: Filter,
    /// A page with a grain is sharpened from its calm greys, and an enlarged one from its own. Others need none.
    sharp: Option<Filter>,
    has_grain: bool,
    edge: Filter,
    darkest: Extreme,
    ground: Closing,
}

/// One row of each view. It may run on past the page's edge.
struct Rows<'a> {
    /// The page at its sharpest, for shapes.
    sharp: &'a [u8],
    /// The page with less noise.
    calm: &'a [u8],
    /// What would be there without strokes.
    ground: &'a [u8],
    /// How steep the greys are.
    edge: &'a [u8],
    /// The darkest grey within half a cell, which is the middle of a stroke.
    darkest: &'a [u8],
}

impl Views {
    fn new(optics: Optics, has_grain: bool) -> Self {
        let (size, side) = (optics.size, optics.side());
        let lag = 2 * side + 1;
        Self {
            lag,
            greys: Ring::new(size, lag + 1),
            calm: Filter::new(size, 1, lag + 1),
            sharp: (has_grain || optics.is_enlarged).then(|| Filter::new(size, optics.scale, lag)),
            has_grain,
            edge: Filter::new(size, optics.scale, lag),
            darkest: Extreme::new(size, 0..side / 2, lag),
            ground: Closing::new(size, side),
        }
    }

    #[inline(always)]
    fn step(&mut self, greys: &[u8]) {
        self.greys.feed(greys);
        self.calm.blur(&self.greys);
        self.edge.slope(&self.calm.out);
        if let Some(sharp) = &mut self.sharp {
            sharp.sharpen(if self.has_grain { &self.calm.out } else { &self.greys });
        }
        self.darkest.erode(self.sharp.as_ref().map_or(&self.greys, |sharp| &sharp.out));
        self.ground.close(&self.calm.out);
    }

    #[inline(always)]
    fn rows(&self, y: usize) -> Rows<'_> {
        Rows {
            sharp: self.sharp.as_ref().map_or(&self.greys, |sharp| &sharp.out).row_onwards(y),
            calm: self.calm.out.row(y),
            ground: self.ground.out().row(y),
            edge: self.edge.out.row_onwards(y),
            darkest: self.darkest.out().row(y),
        }
    }
}

impl Rows<'_> {
    /// Sets 0 for ink and 255 for paper. Slices of one length and rules without branches let this become vector code.
    #[inline(always)]
    fn cut(&self, floors: &[u8], grain: i16, cut: u8, verdicts: &mut [u8]) {
        let width = verdicts.len();
        let (sharp, calm, darkest) = (&self.sharp[..width], &self.calm[..width], &self.darkest[..width]);
        let (grounds, floors) = (&self.ground[..width], &floors[..width]);
        // In 128ths, with which a product still fits 16 bits.
        let [cut, faint_cut, faintest] =
            [cut, FAINT_CUT, FAINTEST].map(|percent| (128 * i16::from(percent) + 50) / 100);
        for x in 0..width {
            // A closing follows the top of the grain.
            let ground = i16::from(grounds[x]) - grain / 2;
            let depth = ground - i16::from(darkest[x]);
            let floor = ((ground * faintest) >> 7).max(floors[x].into());
            // The edge of an area is sharper than its ground, but no deeper.
            let is_present = (depth > floor) & (3 * (ground - i16::from(calm[x])) > floor);
            let level = ((depth * cut) >> 7).max(((ground * faint_cut) >> 7).min(depth >> 1)).max(grain);
            verdicts[x] = if is_present & (ground - i16::from(sharp[x]) > level) { 0 } else { 255 };
        }
    }

    /// Describes a run, as a mark of its own. A cell has this `side`.
    #[inline(always)]
    fn measure(&self, run: Range<usize>, grain: u8, side: usize) -> Measures {
        let ground = self.ground[run.start.midpoint(run.end)].saturating_sub(grain / 2);
        let levels = ground.saturating_sub(!highest(self.sharp, run.clone(), u8::MAX));
        Measures {
            runs: 1,
            pixels: run.len() as u64,
            ruled: if run.len() > RULE_RUN * side { run.len() as u64 } else { 0 },
            depths: share(levels, ground),
            edges: share(highest(self.edge, run, 0), ground),
            levels,
            height: 1,
        }
    }
}

/// `part / whole`, in 256ths.
#[inline(always)]
fn share(part: u8, whole: u8) -> u64 {
    const RECIPROCALS: [u32; 256] = {
        let mut table = [1 << 16; 256];
        let mut whole = 1;
        while whole < 256 {
            table[whole] = (1u32 << 16).div_ceil(whole as u32);
            whole += 1;
        }
        table
    };
    ((u32::from(part) * RECIPROCALS[usize::from(whole)]) >> 8).min(255).into()
}

/// The highest of `values[run]`, each XORed with `flip`. Masking whole lanes saves a mispredicted branch for each run.
#[inline(always)]
fn highest(values: &[u8], run: Range<usize>, flip: u8) -> u8 {
    const MASKS: [[u8; LANES]; 2] = [[u8::MAX; LANES], [0; LANES]];
    let (mut start, mut highest) = (run.start, 0);
    while start < run.end {
        let masks = &MASKS.as_flattened()[LANES.saturating_sub(run.end - start)..][..LANES];
        let lanes = values[start..][..LANES].iter().zip(masks);
        highest = lanes.fold(highest, |highest, (value, mask)| highest.max((value ^ flip) & mask));
        start += LANES;
    }
    highest
}
