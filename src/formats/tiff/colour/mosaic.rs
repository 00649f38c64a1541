//! Puts a grey page together from its cells.

use crate::formats::refusal::broken_tiff;
use crate::formats::tiff::grid::Cell;
use crate::page::grey::classify;
use crate::page::{Error, Finding, FindingKind, GreyPage, Picture};

/// The greys of a strip or tile, as far as its data goes.
#[derive(Default)]
pub(super) struct GreyCell {
    pub(super) greys: Vec<u8>,
    pub(super) width: usize,
    /// The data is broken, so even these greys may be wrong.
    pub(super) is_suspect: bool,
}

/// White paper that patches are pasted on. It takes memory only as far down as they reach.
pub(super) struct GreyMosaic {
    width: u32,
    height: u32,
    greys: Vec<u8>,
    first_bad_row: Option<u32>,
}

impl GreyMosaic {
    pub(super) fn new(width: u32, height: u32) -> Self {
        Self { width, height, greys: Vec::new(), first_bad_row: None }
    }

    pub(super) fn paste(&mut self, cell: &Cell, patch: GreyCell) {
        let (width, columns) = (self.width as usize, patch.width.min(cell.columns as usize));
        let rows = patch.greys.len().checked_div(patch.width).unwrap_or(0).min(cell.rows as usize);
        let sound_rows = if patch.is_suspect || columns < cell.columns as usize { 0 } else { rows as u32 };
        if sound_rows < cell.rows {
            self.first_bad_row.get_or_insert(cell.y + sound_rows);
        }
        if rows == 0 {
            return;
        }
        let top = cell.y as usize * width;
        if top == 0 && (patch.width, columns) == (width, width) {
            self.greys = patch.greys;
            self.greys.truncate(rows * width);
            return;
        }
        self.greys.resize(self.greys.len().max(top + rows * width), 255);
        let target = self.greys[top..].chunks_exact_mut(width);
        for (row, part) in target.zip(patch.greys.chunks_exact(patch.width)).take(rows) {
            row[cell.x as usize..][..columns].copy_from_slice(&part[..columns]);
        }
    }

    /// The page, and a finding if part of it is missing.
    pub(super) fn finish(mut self) -> Result<(Picture, Option<Finding>), Error> {
        if self.greys.is_empty() {
            return Err(broken_tiff("no row of the page can be read"));
        }
        self.greys.resize(self.width as usize * self.height as usize, 255);
        let text = |row| format!("the data is broken or missing, first at row {row}; what it lacks was left white");
        let picture = classify(GreyPage::new(self.width, self.height, self.greys)?);
        Ok((picture, self.first_bad_row.map(|row| Finding::new(FindingKind::ImageDamaged, text(row)))))
    }
}
