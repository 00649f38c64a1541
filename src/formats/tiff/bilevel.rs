//! Black-and-white pages that are not fax coded: uncompressed, PackBits, LZW and Deflate.

use super::grid::Grid;
use super::mosaic::Mosaic;
use super::stored::Stored;
use super::unpack::{Line, Unpacked};
use crate::ccitt::Decoded;
use crate::formats::refusal::broken_tiff;
use crate::page::{Error, Page, ReadOptions, Report};

pub(super) fn decode(page: &Stored, options: &ReadOptions) -> Result<(Page, Report), Error> {
    let stated = Grid::stated(page, &options.limits)?;
    let stride = stated.cell_width.div_ceil(8) as usize;
    let mut unpacked = Unpacked::new(page, stated, Line { bytes: stride, rows: 1 }, &options.limits)?;
    let grid = unpacked.grid;

    let mut mosaic = Mosaic::new(&grid);
    for cell in grid.cells() {
        let block = unpacked.take(0, &cell);
        let whole = (block.bytes.len() / stride).min(cell.rows as usize) as u32;
        let sound = if block.is_suspect { 0 } else { whole };
        if sound < cell.rows && options.strict {
            return Err(broken_tiff(format!("the data is broken or ends at row {}", cell.y + sound)));
        }
        let mut pixels = block.bytes;
        if page.tags.is_inverted() {
            pixels.iter_mut().for_each(|byte| *byte = !*byte);
        }
        let from = |row: u32| (cell.y + row..cell.y + cell.rows).collect();
        mosaic
            .paste(&cell, Decoded { pixels, damaged_rows: from(sound), lost_rows: from(whole), ..Decoded::default() });
    }
    let decoded = mosaic.finish();
    if decoded.lost_rows.len() == decoded.rows as usize {
        return Err(broken_tiff("no row of the page can be read"));
    }
    let report = Report { lost_rows: decoded.lost_rows.len() as u32, findings: unpacked.findings, ..Report::default() };
    let mut result = Page::new(grid.width, decoded.rows, decoded.pixels)?;
    result.damaged_rows = decoded.damaged_rows;
    Ok((result, report))
}
