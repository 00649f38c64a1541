//! Neighbourhood filters on a tile of greys.
//!
//! A tile is treated as one long row, in which the pixel below is `stride` further on. Every filter is then a
//! few straight passes, which become vector code. Values near the tile's edges come out wrong, so a tile has a
//! margin as wide as the filters reach.

use std::ops::Range;

use crate::page::GreyPage;

/// A page, to be read as it is or as its negative.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) page: &'a GreyPage,
    pub(super) negative: bool,
}

/// Runs filters over planes of one size.
#[derive(Default)]
pub(super) struct Filters {
    stride: usize,
    scratch: Vec<u8>,
}

impl Filters {
    /// Copies a part of the page and a margin around it. Past the page's edge, its last pixels repeat.
    pub(super) fn load(
        &mut self,
        Source { page, negative }: Source,
        xs: &Range<usize>,
        ys: &Range<usize>,
        margin: usize,
        out: &mut Vec<u8>,
    ) {
        let (width, height) = (page.width() as usize, page.height() as usize);
        self.stride = xs.len() + 2 * margin;
        out.clear();
        for y in ys.start..ys.end + 2 * margin {
            let row = &page.pixels()[y.saturating_sub(margin).min(height - 1) * width..][..width];
            let end = out.len() + self.stride;
            out.resize(out.len() + margin.saturating_sub(xs.start), row[0]);
            out.extend_from_slice(&row[xs.start.saturating_sub(margin)..width.min(xs.end + margin)]);
            out.resize(end, row[width - 1]);
        }
        if negative {
            out.iter_mut().for_each(|grey| *grey = !*grey);
        }
    }

    pub(super) fn stride(&self) -> usize {
        self.stride
    }

    /// Averages 3 x 3 pixels, with weights of 1, 2 and 1 along each axis.
    #[inline(always)]
    pub(super) fn blur(&mut self, from: &[u8], to: &mut Vec<u8>) {
        self.blur_at(1, from, to);
    }

    /// An unsharp mask: adds what a blur would take away. It opens the gaps in small print.
    #[inline(always)]
    pub(super) fn sharpen(&mut self, from: &[u8], to: &mut Vec<u8>) {
        self.blur_at(1, from, to);
        for (out, &grey) in to.iter_mut().zip(from) {
            *out = (4 * i16::from(grey) - 3 * i16::from(*out)).clamp(0, 255) as u8;
        }
    }

    #[inline(always)]
    fn blur_at(&mut self, distance: usize, from: &[u8], to: &mut Vec<u8>) {
        let average = |a, b, c| ((u16::from(a) + 2 * u16::from(b) + u16::from(c) + 2) / 4) as u8;
        combine(from, &mut self.scratch, distance, average);
        combine(&self.scratch, to, distance * self.stride, average);
    }

    /// The brightest grey within `radius` along both axes: a dilation.
    #[inline(always)]
    pub(super) fn brightest(&mut self, from: &[u8], radius: usize, to: &mut Vec<u8>) {
        self.extreme(from, radius, to, |a, b, c| a.max(b).max(c));
    }

    /// The darkest grey within `radius` along both axes: an erosion.
    #[inline(always)]
    pub(super) fn darkest(&mut self, from: &[u8], radius: usize, to: &mut Vec<u8>) {
        self.extreme(from, radius, to, |a, b, c| a.min(b).min(c));
    }

    /// Each round joins three windows of the round before, so the window triples.
    #[inline(always)]
    fn extreme(&mut self, from: &[u8], radius: usize, to: &mut Vec<u8>, pick: impl Fn(u8, u8, u8) -> u8 + Copy) {
        let mut reached = 0;
        while reached < radius {
            let step = (2 * reached + 1).min(radius - reached);
            combine(if reached == 0 { from } else { to }, &mut self.scratch, step, pick);
            combine(&self.scratch, to, step * self.stride, pick);
            reached += step;
        }
    }
}

/// Combines each value with those `distance` before and after it.
#[inline(always)]
fn combine(from: &[u8], to: &mut Vec<u8>, distance: usize, join: impl Fn(u8, u8, u8) -> u8) {
    to.resize(from.len(), 0);
    let triples = from.iter().zip(&from[distance..]).zip(&from[2 * distance..]);
    for (out, ((&a, &b), &c)) in to[distance..].iter_mut().zip(triples) {
        *out = join(a, b, c);
    }
}
