//! Puts a black-and-white page together from its cells.

use super::grid::{Cell, Grid};
use crate::ccitt::Decoded;

/// White paper that cells are pasted on.
pub(super) struct Mosaic {
    stride: usize,
    cell_stride: usize,
    page: Decoded,
}

impl Mosaic {
    pub(super) fn new(grid: &Grid) -> Self {
        let stride = grid.width.div_ceil(8) as usize;
        let page = Decoded { pixels: vec![0; stride * grid.height as usize], rows: grid.height, ..Decoded::default() };
        Self { stride, cell_stride: grid.cell_width.div_ceil(8) as usize, page }
    }

    /// Adds a cell's pixels and its damage, whose rows count from the top of the page.
    pub(super) fn paste(&mut self, cell: &Cell, part: Decoded) {
        let rows = self.page.pixels[cell.y as usize * self.stride..].chunks_exact_mut(self.stride);
        for (row, pixels) in rows.zip(part.pixels.chunks_exact(self.cell_stride)).take(cell.rows as usize) {
            paste_row(row, cell.x as usize, pixels, cell.columns as usize);
        }
        add_rows(&mut self.page.damaged_rows, cell, part.damaged_rows);
        add_rows(&mut self.page.lost_rows, cell, part.lost_rows);
        self.page.fault = self.page.fault.or(part.fault);
    }

    pub(super) fn finish(self) -> Decoded {
        self.page
    }
}

/// Merges a cell's rows into a list that is in order. Cells side by side share their rows.
fn add_rows(list: &mut Vec<u32>, cell: &Cell, mut rows: Vec<u32>) {
    if !rows.is_empty() {
        rows.extend(list.drain(list.partition_point(|&row| row < cell.y)..));
        rows.sort();
        rows.dedup();
        list.append(&mut rows);
    }
}

/// Copies `len` pixels of `part` into a white stretch of `row` that starts at `x`.
fn paste_row(row: &mut [u8], x: usize, part: &[u8], len: usize) {
    let copied = if x.is_multiple_of(8) { len / 8 } else { 0 };
    row[x / 8..][..copied].copy_from_slice(&part[..copied]);
    for (i, &byte) in part[..len.div_ceil(8)].iter().enumerate().skip(copied) {
        let kept = (len - 8 * i).min(8);
        let [first, second] = ((u16::from(byte) << 8 & !(0xFFFF >> kept)) >> (x % 8)).to_be_bytes();
        row[x / 8 + i] |= first;
        if second != 0 {
            row[x / 8 + i + 1] |= second;
        }
    }
}
