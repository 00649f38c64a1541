//! Sampling a picture through a perspective.

use super::perspective::Perspective;
use crate::cpu::Cpu;
use crate::page::{Error, GreyPage};
use crate::prepare::histogram::Histogram;
use crate::prepare::resample::resample_greys;

/// A source with more than so many pixels to each new one, along an axis, is shrunk first. Thin lines would break up.
const MOST_STEP: f64 = 1.8;
/// Places are counted in 2^`FRACTION`ths of a pixel.
const FRACTION: u32 = 4;
const PHASES: usize = 1 << FRACTION;
/// The weights of the 4 x 4 pixels around each such place, in 2^14ths.
static WEIGHTS: [[[i16; 16]; PHASES]; PHASES] = {
    let mut table = [[[0; 16]; PHASES]; PHASES];
    let mut i = 0;
    while i < 16 * PHASES * PHASES {
        let (down, across, pixel) = (i / 16 / PHASES, i / 16 % PHASES, i % 16);
        table[down][across][pixel] = catmull_rom(down)[pixel / 4] * catmull_rom(across)[pixel % 4];
        i += 1;
    }
    table
};

/// The weights of the four pixels around a place along one axis, in 128ths.
const fn catmull_rom(phase: usize) -> [i16; 4] {
    let t = phase as f64 / PHASES as f64;
    let before = (64.0 * t * (t * (2.0 - t) - 1.0) - 0.5) as i16;
    let next = (64.0 * t * (t * (4.0 - 3.0 * t) + 1.0) + 0.5) as i16;
    let after = (64.0 * t * t * (t - 1.0) - 0.5) as i16;
    [before, 128 - before - next - after, next, after]
}

/// The colour of what lies outside a picture.
#[derive(Clone, Copy)]
pub(super) struct Blank {
    pub(super) grey: u8,
    pub(super) chroma: u8,
}

impl Blank {
    /// The colour of most of a page.
    pub(super) fn usual(page: &GreyPage) -> Self {
        let median = |values: &[u8]| Histogram::of(values.iter().copied()).quantile(50);
        Self { grey: median(page.pixels()), chroma: page.chromas.as_deref().map_or(0, median) }
    }
}

/// Makes a picture of this size from the part of `source` that `perspective` leads to.
pub(super) fn warp(
    mut source: GreyPage,
    mut perspective: Perspective,
    width: u32,
    height: u32,
    blank: Blank,
) -> Result<GreyPage, Error> {
    let (top, side) = perspective.longest_sides();
    let step = (top / f64::from(width)).max(side / f64::from(height));
    if step > MOST_STEP {
        let old = [source.width(), source.height()].map(f64::from);
        let new = old.map(|side| (side / step).ceil());
        source = resample_greys(source, new[0] as u32, new[1] as u32)?;
        perspective = perspective.scaled(new[0] / old[0], new[1] / old[1]);
    }

    let (columns, rows) = (source.width() as usize, source.height() as usize);
    let sampler = Sampler { greys: source.pixels(), columns, rows };
    let len = width as usize * height as usize;
    let (mut greys, mut chromas) = (vec![blank.grey; len], source.chromas.as_ref().map(|_| vec![blank.chroma; len]));
    let mut places = vec![[0; 2]; width as usize];
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for (y, out) in greys.chunks_exact_mut(width as usize).enumerate() {
                find_places(&perspective, (y as f64 + 0.5) / f64::from(height), &mut places);
                for (out, &place) in out.iter_mut().zip(&places) {
                    *out = sampler.grey_at(place).unwrap_or(*out);
                }
                // Colour is never as sharp as brightness.
                if let (Some(from), Some(to)) = (&source.chromas, &mut chromas) {
                    for (out, &place) in to[y * width as usize..].iter_mut().zip(&places) {
                        *out = sampler.nearest(place).map_or(*out, |pixel| from[pixel]);
                    }
                }
            }
        },
    );
    let mut page = GreyPage::new(width, height, greys)?;
    page.chromas = chromas;
    Ok(page)
}

/// Where the pixels of the row at `v` lie in the source, from the middle of its first pixel.
#[inline(always)]
fn find_places(perspective: &Perspective, v: f64, places: &mut [[i32; 2]]) {
    let (step, one) = (1.0 / places.len() as f64, f64::from(1 << FRACTION));
    let [x, y, w] = perspective.0.map(|row| (row[0] * step, row[0] * step / 2.0 + row[1] * v + row[2]));
    for (i, place) in (0..places.len() as i32).zip(places) {
        let scale = one / (w.0 * f64::from(i) + w.1);
        let at = |(slope, start): (f64, f64)| rounded((slope * f64::from(i) + start) * scale - one / 2.0);
        *place = [at(x), at(y)];
    }
}

/// Beside 1.5 x 2^52 a number keeps only its whole part, in the lowest bits. Unlike a cast, that becomes vector code.
#[inline(always)]
fn rounded(number: f64) -> i32 {
    (number + (3_u64 << 51) as f64).to_bits() as i32
}

struct Sampler<'a> {
    greys: &'a [u8],
    columns: usize,
    rows: usize,
}

impl Sampler<'_> {
    /// The number of the pixel that holds a place, if any does.
    #[inline(always)]
    fn nearest(&self, place: [i32; 2]) -> Option<usize> {
        let [x, y] = place.map(|at| (at.saturating_add(1 << (FRACTION - 1)) >> FRACTION) as usize);
        (x < self.columns && y < self.rows).then(|| y * self.columns + x)
    }

    #[inline(always)]
    fn grey_at(&self, place: [i32; 2]) -> Option<u8> {
        let [left, top] = place.map(|at| ((at >> FRACTION) - 1) as usize);
        if left >= self.columns.saturating_sub(3) || top >= self.rows.saturating_sub(3) {
            return self.nearest(place).map(|pixel| self.greys[pixel]);
        }
        let weights = &WEIGHTS[place[1] as usize % PHASES][place[0] as usize % PHASES];
        let (block, mut greys) = (&self.greys[top * self.columns + left..][..3 * self.columns + 4], [0; 16]);
        for row in 0..4 {
            greys[4 * row..][..4].copy_from_slice(&block[row * self.columns..][..4]);
        }
        let mut sum = 0;
        for pixel in 0..16 {
            sum += i32::from(greys[pixel]) * i32::from(weights[pixel]);
        }
        Some(((sum + (1 << 13)) >> 14).clamp(0, 255) as u8)
    }
}
