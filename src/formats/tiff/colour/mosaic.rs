//! Puts a grey page together from its cells.

use crate::formats::refusal::broken_tiff;
use crate::formats::tiff::grid::Cell;
use crate::page::grey::{GreyPixels, classify};
use crate::page::{Error, Finding, FindingKind, Picture};

/// The greys of a strip or tile, as far as its data goes.
#[derive(Default)]
pub(super) struct GreyCell {
    pub(super) pixels: GreyPixels,
    pub(super) width: usize,
    /// The data is broken, so even these greys may be wrong.
    pub(super) is_suspect: bool,
}

/// White paper that patches are pasted on. It takes memory only as far down as they reach.
pub(super) struct GreyMosaic {
    width: u32,
    height: u32,
    pixels: GreyPixels,
    first_bad_row: Option<u32>,
}

impl GreyMosaic {
    pub(super) fn new(width: u32, height: u32) -> Self {
        Self { width, height, pixels: GreyPixels::default(), first_bad_row: None }
    }

    pub(super) fn paste(&mut self, cell: &Cell, patch: GreyCell) {
        let (width, columns) = (self.width as usize, patch.width.min(cell.columns as usize));
        let rows = patch.pixels.greys.len().checked_div(patch.width).unwrap_or(0).min(cell.rows as usize);
        let sound_rows = if patch.is_suspect || columns < cell.columns as usize { 0 } else { rows as u32 };
        if sound_rows < cell.rows {
            self.first_bad_row.get_or_insert(cell.y + sound_rows);
        }
        if rows == 0 {
            return;
        }
        let top = cell.y as usize * width;
        if top == 0 && (patch.width, columns) == (width, width) {
            self.pixels = patch.pixels;
            self.pixels.greys.truncate(rows * width);
            self.pixels.chromas.truncate(rows * width);
            return;
        }
        let copy = |from: &[u8], to: &mut Vec<u8>, blank: u8| {
            to.resize(to.len().max(top + rows * width), blank);
            for (row, part) in to[top..].chunks_exact_mut(width).zip(from.chunks_exact(patch.width)).take(rows) {
                row[cell.x as usize..][..columns].copy_from_slice(&part[..columns]);
            }
        };
        copy(&patch.pixels.greys, &mut self.pixels.greys, 255);
        if patch.pixels.has_colour() {
            copy(&patch.pixels.chromas, &mut self.pixels.chromas, 0);
        }
    }

    /// The page, and a finding if part of it is missing.
    pub(super) fn finish(mut self) -> Result<(Picture, Option<Finding>), Error> {
        if self.pixels.greys.is_empty() {
            return Err(broken_tiff("no row of the page can be read"));
        }
        self.pixels.greys.resize(self.width as usize * self.height as usize, 255);
        let text = |row| format!("the data is broken or missing, first at row {row}; what it lacks was left white");
        let picture = classify(self.pixels.into_page(self.width, self.height)?);
        Ok((picture, self.first_bad_row.map(|row| Finding::new(FindingKind::ImageDamaged, text(row)))))
    }
}
