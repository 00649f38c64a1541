//! How far the lines of a flat page slant.
//!
//! The page is cut into upright strips, which are slid up and down against each other. At the true slant, the tops and
//! the feet of all letters in a line fall into the same rows.

use crate::page::Page;
use crate::page::orient::orient_page;

/// Angles, in degrees: the most that is undone, the least, and the steps of the two searches.
const MOST: f64 = 16.0;
const LEAST: f64 = 0.2;
const COARSE_STEP: f64 = 0.2;
const FINE_STEP: f64 = 0.02;
/// The rows must line up so many times better at the slant than at the usual wrong angle.
const CLEARLY_BETTER: f64 = 2.0;
/// And so many times better than if the page is left as it is.
const BETTER: f64 = 1.05;
/// A page is cut into at most so many strips, and its rows are gathered into at most so many bands.
const STRIPS: usize = 128;
const BANDS: usize = 2400;
/// A page that is longer than this, in pixels, is not also tried on its side, which would take a copy.
const LONGEST_TURNED: u32 = 16_000;

/// The angle in radians by which the page is turned clockwise, if it clearly is. A pixel is `tallness` times as high
/// as wide.
pub(super) fn measure(page: &Page, tallness: f64) -> Option<f64> {
    let upright = Strips::of(page, tallness).slant();
    // The lines of a page that lies on its side run down it.
    let can_turn = page.width().max(page.height()) <= LONGEST_TURNED;
    let sideways = can_turn.then(|| Strips::of(&orient_page(page.clone(), 6), 1.0 / tallness).slant());
    let slant = sideways.filter(|sideways| sideways.clarity > upright.clarity).unwrap_or(upright);
    let is_slanted =
        slant.clarity > CLEARLY_BETTER && slant.gain > BETTER && (LEAST..MOST).contains(&slant.degrees.abs());
    is_slanted.then_some(slant.degrees.to_radians())
}

struct Slant {
    degrees: f64,
    /// How many times better the rows line up than at the usual angle, and than at none.
    clarity: f64,
    gain: f64,
}

struct Strips {
    /// For one strip after another, how much more ink each band has than the one above.
    changes: Vec<f32>,
    bands: usize,
    /// The width of a strip, in bands.
    width: f64,
}

impl Strips {
    fn of(page: &Page, tallness: f64) -> Self {
        let (bytes, rows) = (page.stride().div_ceil(STRIPS), (page.height() as usize).div_ceil(BANDS));
        let bands = page.height() as usize / rows;
        let mut changes = vec![0.0; page.stride().div_ceil(bytes) * bands];
        for (y, row) in page.rows().enumerate().take(bands * rows) {
            for (strip, part) in changes.chunks_exact_mut(bands).zip(row.chunks(bytes)) {
                strip[y / rows] += part.iter().map(|byte| byte.count_ones()).sum::<u32>() as f32;
            }
        }
        for strip in changes.chunks_exact_mut(bands) {
            // The picture's own edge is level whatever its content is.
            let mut above = strip[0];
            strip.iter_mut().for_each(|ink| *ink -= std::mem::replace(&mut above, *ink));
        }
        Self { changes, bands, width: (8 * bytes) as f64 / (rows as f64 * tallness) }
    }

    fn slant(&self) -> Slant {
        let sweep = |middle: f64, reach: f64, step: f64| {
            let steps = (reach / step).round() as i32;
            let angles = (-steps..=steps).map(|i| middle + f64::from(i) * step);
            let mut scores: Vec<(f64, f64)> = angles.map(|degrees| (self.score(degrees), degrees)).collect();
            scores.sort_by(|a, b| b.0.total_cmp(&a.0));
            scores
        };
        let coarse = sweep(0.0, MOST, COARSE_STEP);
        let fine = sweep(coarse[0].1, 2.0 * COARSE_STEP, FINE_STEP);
        // Short lines fit a range of angles equally well.
        let best: Vec<f64> = fine.iter().filter(|found| found.0 * BETTER >= fine[0].0).map(|found| found.1).collect();
        Slant {
            degrees: best.iter().sum::<f64>() / best.len() as f64,
            clarity: fine[0].0 / coarse[coarse.len() / 2].0.max(1.0),
            gain: fine[0].0 / self.score(0.0).max(1.0),
        }
    }

    /// How well the changes line up at this angle.
    fn score(&self, degrees: f64) -> f64 {
        let strips = self.changes.chunks_exact(self.bands);
        let (rise, middle) = (self.width * degrees.to_radians().tan(), strips.len() as f64 / 2.0);
        // A very wide and low picture cannot slant much, and then the strips simply stop sliding.
        let reach = (rise.abs() * middle).ceil().min(BANDS as f64);
        let mut sums = vec![0.0_f32; self.bands + 2 * reach as usize];
        for (i, strip) in strips.enumerate() {
            let shift = (reach + (rise * (middle - i as f64)).clamp(-reach, reach)).round() as usize;
            sums[shift..].iter_mut().zip(strip).for_each(|(sum, change)| *sum += change);
        }
        sums.iter().map(|&sum| f64::from(sum).powi(2)).sum()
    }
}
