//! A coarse view of a page: the darkest and brightest grey in each small square, and what those tell of the whole.

use super::filter::{Filter, Ring, Size};
use super::histogram::Histogram;
use super::plane::Plane;
use crate::cpu::Cpu;
use crate::page::GreyPage;

/// The side of a cell: a millimetre at 200 dpi.
const CELL: usize = 8;
/// About how many cells are enough to measure noise by.
const SAMPLE: usize = 8192;
/// Paper is never taken to be darker than this.
const DARKEST_PAPER: u8 = 48;
/// Only a page that is mostly darker than this can be light print on dark.
const DARK_PAGE: u8 = 112;

pub(super) struct Survey {
    /// The side of a cell, in pixels.
    pub(super) side: usize,
    /// Each cell's darkest grey, after a slight blur.
    pub(super) darkest: Plane,
    /// Each cell's brightest grey, which is that of the ground under any print.
    pub(super) brightest: Plane,
    /// The spread of the greys in a blank cell: about four standard deviations.
    pub(super) noise: u8,
    /// The grey that most print stands on. The brightest thing in sight may be the table, or a glare.
    pub(super) paper: u8,
    /// How much of its ground's light the usual print takes away, in 256ths.
    pub(super) ink: u8,
}

impl Survey {
    pub(super) fn of(page: &GreyPage, scale: usize) -> Self {
        let side = CELL * scale;
        let (darkest, brightest) = Cpu::best().run(
            #[inline(always)]
            |_| measure_cells(page, side),
        );
        let cells = || darkest.values.iter().zip(&brightest.values).map(|(&low, &high)| (high, high - low));
        let stride = 1 + 2 * (darkest.values.len() / (2 * SAMPLE));
        let sample = || cells().step_by(stride);

        let spreads = Plane { width: darkest.width, values: cells().map(|(_, spread)| spread).collect() };
        // Dense faint print has blank cells beside it, and grain has none.
        let calmest = Histogram::of(spreads.eroded(1).values.into_iter().step_by(stride)).quantile(33).unwrap_or(0);
        let most_noise = calmest.saturating_mul(2).saturating_add(4);
        // Most cells without strong print have no print at all.
        let noise_above = |least_ground: u8| {
            let quiet = sample().filter(|&(ground, spread)| ground >= least_ground && spread <= ground / 8 + 32);
            Histogram::of(quiet.map(|(_, spread)| spread)).quantile(33).unwrap_or(0).min(most_noise)
        };
        let floor = noise_above(0).saturating_mul(2);

        // Weighing by contrast lets a little print outvote a lot of grain.
        let printed = || cells().filter(|&(_, spread)| spread > floor);
        let weight = |spread: u8| u64::from(spread - floor).pow(3);
        let paper = Histogram::weighted(printed().map(|(ground, spread)| (ground, weight(spread)))).quantile(60);
        let paper = paper.or_else(|| Histogram::of(sample().map(|(ground, _)| ground)).quantile(60));
        let paper = paper.unwrap_or(u8::MAX).max(DARKEST_PAPER);
        let contrasts = printed().map(|(ground, spread)| (share(spread, ground), weight(spread)));
        let ink = Histogram::weighted(contrasts).quantile(50).unwrap_or(0);

        // The grain of a table is not that of the sheet on it.
        let noise = noise_above(percent(paper, 60));
        Self { side, darkest, brightest, noise, paper, ink }
    }

    pub(super) fn spread(&self, cell: usize) -> u8 {
        self.brightest.values[cell] - self.darkest.values[cell]
    }

    /// For each cell, how much darker than all the ground around it a thin stroke in it is. The edge of an area is
    /// no stroke, since it has dark ground beside it.
    pub(super) fn dark_print(&self) -> Vec<u8> {
        let ground = self.brightest.eroded(1);
        ground.values.iter().zip(&self.darkest.values).map(|(ground, &print)| ground.saturating_sub(print)).collect()
    }

    /// The same for light strokes.
    pub(super) fn light_print(&self) -> Vec<u8> {
        let ground = self.darkest.dilated(1);
        self.brightest.values.iter().zip(&ground.values).map(|(print, &ground)| print.saturating_sub(ground)).collect()
    }

    /// Whether the page is dark, and most of its print is lighter than its ground.
    pub(super) fn is_light_on_dark(&self) -> bool {
        let cells = self.darkest.values.iter().zip(&self.brightest.values);
        let dark_cells = cells.filter(|&(low, &high)| low.midpoint(high) < DARK_PAGE).count();
        if 10 * dark_cells < 6 * self.darkest.values.len() {
            return false;
        }
        let (dark, light) = (self.dark_print(), self.light_print());
        let floor = self.noise.saturating_mul(2).saturating_add(8);
        let votes = |these: &[u8], those: &[u8]| -> u64 {
            let leads = these.iter().zip(those).map(|(this, &that)| this.saturating_sub(that));
            leads.filter(|&lead| lead > floor).map(|lead| u64::from(lead).pow(2)).sum()
        };
        votes(&light, &dark) > 2 * votes(&dark, &light)
    }
}

/// `part / whole`, in 256ths.
#[inline(always)]
pub(super) fn share(part: u8, whole: u8) -> u8 {
    const RECIPROCALS: [u32; 256] = {
        let mut table = [1 << 16; 256];
        let mut whole = 1;
        while whole < 256 {
            table[whole] = (1u32 << 16).div_ceil(whole as u32);
            whole += 1;
        }
        table
    };
    ((u32::from(part) * RECIPROCALS[usize::from(whole)]) >> 8).min(255) as u8
}

pub(super) fn percent(grey: u8, percent: u8) -> u8 {
    (u16::from(grey) * u16::from(percent) / 100) as u8
}

/// Gives the darkest and the brightest grey of each cell.
#[inline(always)]
fn measure_cells(page: &GreyPage, side: usize) -> (Plane, Plane) {
    let size = Size { width: page.width() as usize, height: page.height() as usize };
    let mut darkest = Plane { width: size.width.div_ceil(side), values: Vec::new() };
    let mut brightest = darkest.clone();
    let (mut greys, mut calm) = (Ring::new(size, 3), Filter::new(size, 1, 1));
    let (mut lows, mut highs, mut spare) = (Vec::new(), Vec::new(), Vec::new());
    greys.feed(page.pixels());
    for top in (0..size.height).step_by(side) {
        // Down the columns first, which suits vector instructions.
        lows.clear();
        lows.resize(darkest.width * side, u8::MAX);
        highs.clear();
        highs.resize(darkest.width * side, 0);
        for y in top..size.height.min(top + side) {
            greys.feed(page.pixels());
            calm.blur(&greys);
            for ((low, high), &grey) in lows.iter_mut().zip(&mut highs).zip(&calm.out.row(y)[..size.width]) {
                (*low, *high) = (grey.min(*low), grey.max(*high));
            }
        }
        join_columns(&mut lows, &mut spare, side, &mut darkest.values, u8::min);
        join_columns(&mut highs, &mut spare, side, &mut brightest.values, u8::max);
    }
    (darkest, brightest)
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
        return out.extend_from_slice(columns);
    }
    out.extend(columns.chunks(side / CELL).filter_map(|cell| cell.iter().copied().reduce(pick)));
}
