//! The short way for a part of the page whose only colour is that of print on white paper.
//!
//! A band would find no tint there, and so no line. Print cannot be lighter than the paper, so it would be black if it
//! shows, and need no rim. That can be told for whole masks.

use std::ops::Range;

use super::sight;
use crate::render::colour::Colour;
use crate::render::device::canvas::{Canvas, cell_columns};
use crate::render::device::cell::Cell;
use crate::render::device::mask::WIDTH;
use crate::render::device::window::Window;

/// Puts the cells that a window has in `rows` into the page's packed rows. Returns false, and may have put only some
/// there, if the window needs a band.
pub(super) fn write(canvas: &Canvas, window: Window, rows: &Range<usize>, bits: &mut [u8], stride: usize) -> bool {
    let columns = cell_columns(window);
    for y in window.rows() {
        for (column, cell) in canvas.cells_of(y).filter(|(column, _)| columns.contains(column)) {
            let Some(black) = black_pixels(cell) else { return false };
            if rows.contains(&y) {
                let bytes = &mut bits[y * stride..][..stride][column * WIDTH / 8..];
                bytes.iter_mut().zip(black.to_be_bytes()).for_each(|(byte, black)| *byte = black);
            }
        }
    }
    true
}

fn black_pixels(cell: &Cell) -> Option<u64> {
    let (black, ink) = cell.as_ink_on_paper()?;
    Some(if sight::shows(ink.colour, Colour::WHITE, false) { black | ink.mask } else { black })
}
