//! How large a picture's details are.

use crate::page::{FAX_WIDTH, GreyPage};
use crate::prepare::cells::Cells;
use crate::prepare::filter::Size;

/// The side of a cell, and half the width of the widest stroke: a millimetre, in pixels at 200 dpi.
pub(crate) const CELL: usize = 8;
/// How many times a picture can be enlarged before its blur is wider than that of a scan at 200 dpi.
const TOLERATED_ENLARGEMENT: f64 = 1.7;
/// Distances grow no further than this many times, which suits 800 dpi.
const LARGEST_SCALE: f64 = 4.0;

#[derive(Clone, Copy)]
pub(crate) struct Optics {
    pub(crate) size: Size,
    /// Multiplies all distances, which are given for a sheet at 200 dpi.
    pub(crate) scale: usize,
    /// The picture is about twice as large as its original, or more.
    pub(crate) is_enlarged: bool,
}

impl Optics {
    /// `magnified` is how many pixels each of the original's has become.
    pub(crate) fn new(page: &GreyPage, magnified: f64) -> Self {
        let fineness = f64::from(page.width().min(page.height())) / f64::from(FAX_WIDTH);
        let scale = fineness.max(magnified / TOLERATED_ENLARGEMENT).round().clamp(1.0, LARGEST_SCALE) as usize;
        let size = Size { width: page.width() as usize, height: page.height() as usize };
        Self { size, scale, is_enlarged: magnified.round() > 1.0 }
    }

    /// The side of a cell, in pixels.
    pub(crate) fn side(self) -> usize {
        CELL * self.scale
    }

    /// How many pixels one at 200 dpi has become.
    pub(crate) fn area(self) -> u64 {
        (self.scale * self.scale) as u64
    }

    /// The picture's cells, all 0.
    pub(crate) fn blank_cells(self) -> Cells {
        let width = self.cells().width;
        Cells { width, values: vec![0; width * self.size.height.div_ceil(self.side())] }
    }

    /// The picture's cells, without any rows yet.
    pub(crate) fn cells(self) -> Cells {
        Cells { width: self.size.width.div_ceil(self.side()), values: Vec::new() }
    }
}
