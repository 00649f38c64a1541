//! The verdict on each pixel of a tile.

use std::ops::Range;

use super::paper::Paper;
use super::plane::Filters;
use crate::formats::GreyPage;

/// Half the width of the widest stroke that counts as thin, in pixels at 200 dpi.
const THIN: usize = 4;
/// The same for a heading's strokes. Anything wider is an area.
const BOLD: usize = 12;
/// How far from a stroke's centre its blur reaches.
const BLUR: usize = 2;

/// Planes of one tile, kept from tile to tile.
#[derive(Default)]
pub(super) struct Marks {
    scale: usize,
    noiseless: bool,
    filters: Filters,
    grey: Vec<u8>,
    smooth: Vec<u8>,
    hi: Vec<u8>,
    lo: Vec<u8>,
    closed: Vec<u8>,
    opened: Vec<u8>,
    far_hi: Vec<u8>,
    far_lo: Vec<u8>,
    far_closed: Vec<u8>,
    near_lo: Vec<u8>,
    near_hi: Vec<u8>,
    paper: Vec<u8>,
    verdicts: Vec<u8>,
}

impl Marks {
    pub(super) fn new(scale: usize, noiseless: bool) -> Self {
        Self { scale, noiseless, ..Self::default() }
    }

    /// Gives the rows of a tile, with 0 for ink and 255 for paper.
    pub(super) fn find(
        &mut self,
        page: &GreyPage,
        paper: &Paper,
        xs: Range<usize>,
        ys: Range<usize>,
    ) -> impl Iterator<Item = &[u8]> {
        let [thin, bold, blur] = [THIN, BOLD, BLUR].map(|radius| radius * self.scale);
        let margin = 2 * bold + 2;
        let f = &mut self.filters;
        f.load(page, &xs, &ys, margin, &mut self.grey);
        f.blur(&self.grey, &mut self.smooth);
        if paper.noise > 6 {
            self.grey.iter_mut().zip(&self.smooth).for_each(|(g, &s)| *g = g.midpoint(s));
        }
        let base = if paper.noise > 2 { &self.smooth } else { &self.grey };
        f.brightest(base, thin, &mut self.hi);
        f.darkest(base, thin, &mut self.lo);
        f.darkest(&self.hi, thin, &mut self.closed);
        f.brightest(&self.lo, thin, &mut self.opened);
        f.brightest(&self.hi, bold - thin, &mut self.far_hi);
        f.darkest(&self.lo, bold - thin, &mut self.far_lo);
        f.darkest(&self.far_hi, bold, &mut self.far_closed);
        f.darkest(&self.grey, blur, &mut self.near_lo);
        f.brightest(&self.grey, blur, &mut self.near_hi);

        let stride = f.stride();
        let n = xs.len();
        let noise = i16::from(paper.noise);
        let noiseless = self.noiseless;
        self.verdicts.resize(n * ys.len(), 0);
        for (i, out) in self.verdicts.chunks_exact_mut(n).enumerate() {
            paper.row(&xs, ys.start + i, &mut self.paper);
            let at = (i + margin) * stride + margin;
            for x in 0..n {
                let get = |plane: &[u8]| i16::from(plane[at + x]);
                let (g, s, p) = (get(&self.grey), get(base), i16::from(self.paper[x]));
                let (closed, opened, far_closed) = (get(&self.closed), get(&self.opened), get(&self.far_closed));
                let (near_lo, near_hi, far_lo, far_hi) =
                    (get(&self.near_lo), get(&self.near_hi), get(&self.far_lo), get(&self.far_hi));
                let floor = if noiseless { 4 } else { (p / 24).max((far_hi - far_lo) / 12).max(noise + noise / 4) };
                let ground = closed.min(p + p / 4).min(if noise <= 2 { 255 } else { closed - noise / 3 });
                let stroke = ground - s > floor / 2 + noise / 2
                    && ground - near_lo > floor + noise / 2
                    && 2 * g < ground + near_lo;
                let side = |d: usize| i16::from(self.grey[at + x - d].min(self.grey[at + x + d]));
                let dip = |d: usize| {
                    let (a, b) = (i16::from(self.grey[at + x - d]), i16::from(self.grey[at + x + d]));
                    if g <= a && g <= b { side(d).max(side(2 * d)).min(ground) - g } else { 0 }
                };
                let ridge = dip(1).max(dip(stride)) > 2 * floor + noise;
                let heavy = far_closed - s > far_closed / 4 + noise && 2 * g < far_closed + far_lo;
                let edge = near_hi.min(closed) - s >= 0
                    && get(&self.hi) - closed > p / 6 + noise
                    && 2 * g < near_hi + near_lo
                    && near_hi - near_lo > p / 8 + 2 * noise;
                let dark = 2 * g < p;
                let light_mark = near_hi - opened > p / 6 + 2 * noise
                    && 2 * g > near_hi + near_lo
                    && near_hi - near_lo > p / 6 + 2 * noise;
                let black = stroke || ridge || edge || ((dark || heavy) && !light_mark);
                out[x] = if black { 0 } else { 255 };
            }
        }
        self.verdicts.chunks_exact(n)
    }
}
