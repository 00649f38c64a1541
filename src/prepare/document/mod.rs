//! Telling ink from paper.
//!
//! No single threshold keeps both faint print and grey paper apart, and a purely local one hollows out black
//! areas. So this works at two scales. [`paper`] finds how bright blank paper is in each part of the page, and how
//! noisy. [`marks`] then judges each pixel against the paper and against its close neighbours.

mod cells;
mod marks;
mod paper;
mod plane;

use crate::page::GreyPage;
use crate::page::grey::pack_row;
use marks::{Marks, Settings};
use paper::Paper;
use plane::Source;

/// The side of the squares that are worked on one at a time, so that their planes stay in the cache.
const TILE: usize = 256;

/// What the greys were made from, and how many pixels one of its own has become.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// A scan, photograph or rendering.
    Greys { magnified: f64 },
    /// A black-and-white page: the paper is white, and every trace of grey is ink.
    Bits { magnified: f64 },
}

/// Gives the page's packed rows.
pub(super) fn binarize(page: &GreyPage, origin: Origin) -> Vec<u8> {
    let (width, height) = (page.width() as usize, page.height() as usize);
    let (Origin::Greys { magnified } | Origin::Bits { magnified }) = origin;
    // Distances suit a sheet at 200 dpi. They grow for a finer scan, and with the blur of an enlarged picture.
    let scale = (width.min(height) as f64 / 1728.0).max(magnified / 2.5).round().clamp(1.0, 4.0) as usize;
    let (paper, faintest) = match origin {
        Origin::Greys { .. } => (Paper::measure(page, scale), 10),
        // At its faintest, a line of one pixel is shared evenly between two new ones.
        Origin::Bits { magnified } => (Paper::white(), (0.7 * 128.0 * magnified).clamp(1.0, 24.0) as u8),
    };
    let source = Source { page, negative: paper.negative };
    let settings = Settings { scale, faintest, enlarged: magnified > 1.3 };

    let stride = width.div_ceil(8);
    let mut bits = vec![0; stride * height];
    let mut marks = Marks::default();
    let mut packed = Vec::new();
    let side = TILE * scale;
    for top in (0..height).step_by(side) {
        for left in (0..width).step_by(side) {
            let rows =
                marks.find(source, &paper, settings, (left..width.min(left + side), top..height.min(top + side)));
            for (row, out) in rows.zip(bits[top * stride..].chunks_exact_mut(stride)) {
                packed.clear();
                pack_row(row, &mut packed);
                out[left / 8..][..packed.len()].copy_from_slice(&packed);
            }
        }
    }
    if source.negative {
        bits.iter_mut().for_each(|byte| *byte = !*byte);
    }
    bits
}
