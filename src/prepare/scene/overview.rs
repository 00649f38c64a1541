//! A first look at a page: the darkest and the brightest grey of each cell, and what those tell of the whole.

use super::optics::{CELL, Optics};
use crate::cpu::Cpu;
use crate::prepare::cells::Cells;
use crate::prepare::filter::{Closing, Filter, Ring};
use crate::prepare::histogram::Histogram;

/// A cell whose greys spread over more levels than this holds print, and says nothing about the grain.
const COARSEST_GRAIN: u8 = 40;
/// The percentage of a sheet's cells that are taken to be blank.
const BLANK_CELLS: u64 = 25;

pub(crate) struct Overview {
    /// Each cell's darkest and brightest grey, after a slight blur.
    pub(crate) darkest: Cells,
    pub(crate) brightest: Cells,
    /// The grey that each cell would have without its strokes.
    pub(crate) grounds: Cells,
    /// The spread of the greys in a blank cell, in levels: about four standard deviations.
    pub(crate) grain: u8,
}

impl Overview {
    pub(crate) fn of(greys: &[u8], optics: Optics) -> Self {
        Self::measure(greys, optics, true)
    }

    /// The same with no `grounds`, which take most of the time.
    pub(super) fn without_grounds(greys: &[u8], optics: Optics) -> Self {
        Self::measure(greys, optics, false)
    }

    fn measure(greys: &[u8], optics: Optics, has_grounds: bool) -> Self {
        let [darkest, brightest, grounds] = Cpu::best().run(
            #[inline(always)]
            |_| measure_cells(greys, optics, has_grounds),
        );
        // The grain of a dark table is not that of the sheet on it.
        let half_light = Histogram::of(brightest.values.iter().copied()).quantile(99) / 2;
        let lit = (0..darkest.len()).filter(|&cell| brightest[cell] >= half_light);
        let spreads = brightest.zip(&darkest, u8::saturating_sub);
        let blank = Histogram::of(lit.clone().map(|cell| spreads[cell]).filter(|&spread| spread <= COARSEST_GRAIN));
        // Pale print that fills the picture has blank cells among it, and grain has none.
        let most = spreads.eroded(1).median(lit).saturating_mul(2).saturating_add(2);
        let grain = blank.quantile(BLANK_CELLS).min(most);
        Self { darkest, brightest, grounds, grain }
    }

    /// Whether most of the page is dark, and most of its print is lighter than its ground.
    pub(crate) fn is_light_on_dark(&self) -> bool {
        let Self { darkest, brightest, grain, .. } = self;
        let dark_cells = darkest.values.iter().zip(&brightest.values).filter(|&(low, &high)| low.midpoint(high) < 128);
        if 2 * dark_cells.count() <= darkest.len() {
            return false;
        }
        // A stroke differs from the ground on all sides of it, which the edge of an area does not.
        let (light_ground, dark_ground) = (brightest.eroded(1), darkest.dilated(1));
        let (mut light_print, mut dark_print) = (0, 0);
        for cell in 0..darkest.len() {
            let (light, dark) =
                (brightest[cell].saturating_sub(dark_ground[cell]), light_ground[cell].saturating_sub(darkest[cell]));
            let votes = |lead: u8| u64::from(lead.saturating_sub(grain.saturating_mul(2))).pow(2);
            light_print += votes(light.saturating_sub(dark));
            dark_print += votes(dark.saturating_sub(light));
        }
        light_print > 2 * dark_print
    }
}

#[inline(always)]
fn measure_cells(greys: &[u8], optics: Optics, has_grounds: bool) -> [Cells; 3] {
    let (size, side) = (optics.size, optics.side());
    let [mut darkest, mut brightest, mut ground] = [(); 3].map(|()| optics.cells());
    // The blur takes a pixel off each side of an area, which must not turn it into a stroke.
    let (mut rows, mut calm, mut closing) = (Ring::new(size, 3), Filter::new(size, 1, 3), Closing::new(size, side - 1));
    let (mut lows, mut highs, mut spare) = (Vec::new(), Vec::new(), Vec::new());
    rows.feed(greys);
    for y in 0..size.height + closing.lag() {
        rows.feed(greys);
        calm.blur(&rows);
        if has_grounds {
            closing.close(&calm.out);
            if let Some(y) = y.checked_sub(closing.lag()) {
                ground.sample(closing.out().row(y), y, side, size);
            }
        }
        if y >= size.height {
            continue;
        }
        // Down the columns first, which suits vector instructions.
        lows.resize(darkest.width * side, u8::MAX);
        highs.resize(darkest.width * side, 0);
        for ((low, high), &grey) in lows.iter_mut().zip(&mut highs).zip(&calm.out.row(y)[..size.width]) {
            (*low, *high) = (grey.min(*low), grey.max(*high));
        }
        if (y + 1) % side == 0 || y + 1 == size.height {
            join_columns(&mut lows, &mut spare, side, &mut darkest.values, u8::min);
            join_columns(&mut highs, &mut spare, side, &mut brightest.values, u8::max);
        }
    }
    [darkest, brightest, ground]
}

/// Appends the extreme of each `side` of the `columns`, which are used up.
#[inline(always)]
fn join_columns(
    columns: &mut Vec<u8>,
    spare: &mut Vec<u8>,
    side: usize,
    out: &mut Vec<u8>,
    pick: impl Fn(u8, u8) -> u8 + Copy,
) {
    for _ in 0..CELL.ilog2() {
        spare.resize(columns.len() / 2, 0);
        spare.iter_mut().zip(columns.as_chunks().0).for_each(|(out, &[left, right])| *out = pick(left, right));
        std::mem::swap(columns, spare);
    }
    if side == CELL {
        return out.append(columns);
    }
    out.extend(columns.chunks(side / CELL).filter_map(|cell| cell.iter().copied().reduce(pick)));
    columns.clear();
}
