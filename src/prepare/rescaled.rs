//! Black and white again, for a black-and-white page that was scaled in grey.
//!
//! Nothing needs judging here: the paper is white, and every trace of grey is ink. What matters is that a thin line
//! survives, whether it is black or white, though scaling has made it faint.

use super::filter::{Extreme, Ring, Size};
use crate::cpu::Cpu;
use crate::page::GreyPage;
use crate::page::grey::pack_row;

/// How far scaling spreads a line, in pixels.
const REACH: usize = 2;
/// Where nothing thin is near, greys under this are black. Being over half, it keeps a slanting line joined up.
const AREA_CUT: u8 = 144;
/// A page that is enlarged more than this has no faint lines.
const MUCH_ENLARGED: f64 = 2.0;

/// Gives the page's packed rows. `magnified` is how many pixels each of the original's has become.
pub(super) fn binarize(page: &GreyPage, magnified: f64) -> Vec<u8> {
    let size = Size { width: page.width() as usize, height: page.height() as usize };
    // At its faintest, a line of one pixel is shared evenly between two new ones.
    let faintest = if magnified > MUCH_ENLARGED { u8::MAX } else { (0.7 * 128.0 * magnified).clamp(1.0, 24.0) as u8 };
    let mut bits = Vec::with_capacity(size.width.div_ceil(8) * size.height);
    let mut greys = Ring::new(size, 2 * REACH + 1);
    let (mut darkest, mut brightest) = (Extreme::new(size, 0..REACH, 1), Extreme::new(size, 0..REACH, 1));
    let (mut line, mut verdicts) = (vec![u8::MAX; size.width + 4], vec![0; size.width]);
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for fed in 0..size.height + REACH {
                greys.feed(page.pixels());
                darkest.erode(&greys);
                brightest.dilate(&greys);
                let Some(y) = fed.checked_sub(REACH) else { continue };
                line[2..][..size.width].copy_from_slice(&greys.row(y)[..size.width]);
                let across = Flanks([&line, &line[1..], &line[3..], &line[4..]]);
                let down = Flanks([y.saturating_sub(2), y.saturating_sub(1), y + 1, y + 2].map(|y| greys.row(y)));
                let rows = [greys.row(y), darkest.out().row(y), brightest.out().row(y)];
                judge_row(rows, [across, down], faintest, &mut verdicts);
                pack_row(&verdicts, &mut bits);
            }
        },
    );
    bits
}

/// Sets 0 for ink and 255 for paper. Slices of one length and rules without branches let this become vector code.
#[inline(always)]
fn judge_row([greys, darkest, brightest]: [&[u8]; 3], [across, down]: [Flanks; 2], faintest: u8, out: &mut [u8]) {
    let width = out.len();
    let (greys, darkest, brightest) = (&greys[..width], &darkest[..width], &brightest[..width]);
    let (across, down) = (across.cut_to(width), down.cut_to(width));
    for x in 0..width {
        let (grey, range) = (greys[x], brightest[x] - darkest[x]);
        let is_on_dark_side = if range > faintest { grey - darkest[x] < brightest[x] - grey } else { grey < AREA_CUT };
        // A hairline that joins a heavy stroke is not half as deep, but it is still the bottom of a dip.
        let dip = across.rim(x, grey).max(down.rim(x, grey)).saturating_sub(grey);
        let is_hairline = dip > faintest.max(range / 8);
        out[x] = if is_on_dark_side | is_hairline { 0 } else { 255 };
    }
}

/// The two pixels before and the two after each pixel of a row, along one axis.
struct Flanks<'a>([&'a [u8]; 4]);

impl Flanks<'_> {
    #[inline(always)]
    fn cut_to(self, width: usize) -> Self {
        let [far_before, before, after, far_after] = self.0;
        Self([&far_before[..width], &before[..width], &after[..width], &far_after[..width]])
    }

    /// If `grey` is the bottom of a dip along this axis, the lower of the dip's two rims; else 0.
    #[inline(always)]
    fn rim(&self, x: usize, grey: u8) -> u8 {
        let [far_before, before, after, far_after] = [self.0[0][x], self.0[1][x], self.0[2][x], self.0[3][x]];
        let rim = before.max(far_before).min(after.max(far_after));
        if grey <= before.min(after) { rim } else { 0 }
    }
}
