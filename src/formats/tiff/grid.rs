//! How a page's strips or tiles cover it.

use super::stored::Stored;
use crate::formats::refusal::broken_tiff;
use crate::page::{Error, Finding, FindingKind, Limits};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Grid {
    pub(super) width: u32,
    pub(super) height: u32,
    /// The width of a strip or tile. Tiles may reach past the page.
    pub(super) cell_width: u32,
    cell_height: u32,
    across: u32,
    down: u32,
}

/// The place of a strip or tile.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    /// Its number among the chunks of a plane.
    pub(super) index: usize,
    pub(super) x: u32,
    pub(super) y: u32,
    /// Columns and rows that lie inside the page.
    pub(super) columns: u32,
    pub(super) rows: u32,
}

impl Grid {
    /// The grid that the tags state.
    pub(super) fn stated(page: &Stored, limits: &Limits) -> Result<Self, Error> {
        let (width, height) = (page.tags.width, page.tags.height);
        if width == 0 || height == 0 {
            return Err(broken_tiff("the page has no width or no height"));
        }
        let (cell_width, cell_height) = page.tags.tile.unwrap_or((width, strip_height(page)));
        if cell_width == 0 || cell_height == 0 {
            return Err(broken_tiff("its tiles have no size"));
        }
        let (across, down) = (width.div_ceil(cell_width), height.div_ceil(cell_height));
        limits.check_page(u64::from(across) * u64::from(cell_width), height.into())?;
        if page.tags.tile.is_some() && u64::from(across) * u64::from(down) > 2 * page.chunks().len() as u64 {
            return Err(broken_tiff("most of the page's tiles are missing"));
        }
        Ok(Self { width, height, cell_width, cell_height, across, down })
    }

    /// The same strips, with more rows in the last.
    pub(super) fn lengthened(self, rows: u32) -> Self {
        Self { height: self.height + rows, ..self }
    }

    /// The chunks in one plane.
    pub(super) fn len(&self) -> usize {
        self.across as usize * self.down as usize
    }

    pub(super) fn cell(&self, index: usize) -> Cell {
        let (column, row) = ((index % self.across as usize) as u32, (index / self.across as usize) as u32);
        let (x, y) = (column * self.cell_width, row * self.cell_height);
        let rows = if row + 1 == self.down { self.height - y } else { self.cell_height };
        Cell { index, x, y, columns: self.cell_width.min(self.width - x), rows }
    }

    /// All cells, in reading order.
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        (0..self.len()).map(|index| self.cell(index))
    }

    /// A finding if the page has chunks for which the grid has no place.
    pub(super) fn spare_chunks(&self, page: &Stored) -> Option<Finding> {
        let spare = page.chunks().skip(self.len() * page.tags.planes()).filter(|chunk| !chunk.is_empty()).count();
        let text = format!("{spare} of the strips or tiles lie outside the stated size, and were left out");
        (spare > 0).then_some(Finding::new(FindingKind::DataLeftOut, text))
    }
}

/// The rows in each strip but the last, by the tags; 0 if the page states no height.
pub(super) fn strip_height(page: &Stored) -> u32 {
    let strips = (page.chunks().len() / page.tags.planes()).max(1) as u32;
    match page.tags.rows_per_strip {
        0 => page.tags.height.div_ceil(strips),
        // The only strip holds the whole page, whatever the tag says.
        _ if strips == 1 => page.tags.height,
        rows => rows.min(page.tags.height),
    }
}

/// Says that a page has more rows than it states.
pub(super) fn wrong_length(rows: u32, stated: u32) -> Finding {
    Finding::new(
        FindingKind::WrongTag,
        match stated {
            0 => format!("ImageLength is missing or 0; the data has {rows} rows"),
            _ => format!("the data has {rows} rows, but ImageLength is {stated}"),
        },
    )
}
