//! From the canvas to black and white. Everything here is judged from what a viewer would show.
//!
//! | what shows | how it is told | what it becomes |
//! |---|---|---|
//! | text | by [`sight`], where the page differs from the page without it | solid, with a clear rim |
//! | [`lines`] | by being thin | solid |
//! | [`pictures`] | by the pixels that still show an image | dots, or black and white if they show print |
//! | [`tints`] | all the rest | a screen of dashes |

mod band;
mod forget;
mod ground;
mod lines;
mod morphology;
mod paper;
mod part;
mod pictures;
mod pieces;
mod print;
mod sight;
mod subject;
mod text;
mod tints;

use std::ops::Range;

use hayro_interpret::kurbo::Size;

use super::canvas::Canvas;
use super::mask::{WIDTH, places};
use super::mixing::Role;
use super::window::Window;
use crate::page::grey::{Channels, PictureBuilder};
use crate::page::{Error, Finding, Page, Picture, Resolution};
use crate::prepare::Contrast;
use crate::render::limits::Budget;
use band::Band;
use forget::forget_hidden;
use morphology::Square;
use pictures::Pictures;
pub(in crate::render) use sight::shows;
pub(in crate::render) use tints::prints_as;
use tints::{Curve, WHITE};

const STRIP_ROWS: usize = 512;

/// `pixel` is the size of a pixel in points.
pub(super) fn for_fax(
    canvas: &mut Canvas,
    pixel: Size,
    contrast: Contrast,
    budget: &Budget,
    findings: &mut Vec<Finding>,
) -> Result<Page, Error> {
    let stride = canvas.width.div_ceil(8);
    let (mut bits, tinted) = black_and_white(canvas);
    forget_hidden(canvas, &tinted);

    let (curve, thickness) = (Curve::new(contrast), lines::thickness(pixel));
    let pictures = Pictures::judge(canvas, &tinted, &curve, pixel, contrast, budget, findings)?;
    // Strips keep the memory small and in the cache. Each is judged with all that can have a say in it.
    let reach = 2 * thickness.down + thickness.across;
    let strip_rows = STRIP_ROWS.max(8 * reach);
    for top in (0..canvas.height()).step_by(strip_rows) {
        let rows = top..top + strip_rows;
        let around = top.saturating_sub(reach)..canvas.height().min(rows.end + reach);
        for window in bands(&tinted, around, canvas, thickness) {
            let is_in_strip = window.rows().start < rows.end && window.rows().end > rows.start;
            if is_in_strip && !paper::write(canvas, window, &rows, &mut bits, stride) {
                Band::new(canvas, window, &pictures, &curve, thickness).write(canvas, &rows, &mut bits, stride);
            }
        }
    }
    Page::new(canvas.width as u32, canvas.height() as u32, bits)
}

/// The packed rows of all that is just black and white, and for each row the cells that have more.
fn black_and_white(canvas: &Canvas) -> (Vec<u8>, Vec<Option<Range<usize>>>) {
    let stride = canvas.width.div_ceil(8);
    let (mut bits, mut tinted) = (Vec::with_capacity(stride * canvas.height()), vec![None; canvas.height()]);
    let mut row = vec![[0; WIDTH / 8]; canvas.columns()];
    for (y, tinted) in tinted.iter_mut().enumerate() {
        let Some(words) = canvas.words(y) else {
            bits.resize(bits.len() + stride, 0);
            continue;
        };
        for (bytes, word) in row.iter_mut().zip(words) {
            *bytes = word.to_be_bytes();
        }
        for (column, cell) in canvas.cells_of(y) {
            match cell.as_bits() {
                Some(black) => row[column] = black.to_be_bytes(),
                None => tinted.get_or_insert(column..column).end = column + 1,
            }
        }
        bits.extend_from_slice(&row.as_flattened()[..stride]);
    }
    (bits, tinted)
}

/// Windows of whole cells around all that is tinted in `rows`, with so much room that their edges play no part.
fn bands(tinted: &[Option<Range<usize>>], rows: Range<usize>, canvas: &Canvas, thickness: Square) -> Vec<Window> {
    let (across, down) = ((2 * thickness.across).next_multiple_of(WIDTH) as i32, 2 * thickness.down as i32);
    let whole = Window::of_size(canvas.width.next_multiple_of(WIDTH), canvas.height());
    let mut bands: Vec<Window> = Vec::new();
    for (y, cells) in (rows.start as i32..).zip(&tinted[rows]) {
        let Some(cells) = cells else { continue };
        let row =
            Window { left: (cells.start * WIDTH) as i32, top: y, right: (cells.end * WIDTH) as i32, bottom: y + 1 };
        let window = row.grown(across, down).intersect(whole);
        match bands.last_mut() {
            Some(band) if band.bottom >= window.top => *band = band.union(window),
            _ => bands.push(window),
        }
    }
    bands
}

/// The page in its true colours, but without the text that does not show.
pub(super) fn as_seen(canvas: &mut Canvas, resolution: Resolution) -> Result<Picture, Error> {
    forget_hidden(canvas, &black_and_white(canvas).1);
    let mut picture = PictureBuilder::new(canvas.width as u32, canvas.height() as u32);
    let mut colours = vec![[WHITE; 3]; canvas.width];
    for y in 0..canvas.height() {
        for (column, colours) in colours.chunks_mut(WIDTH).enumerate() {
            let cell = canvas.cell(y, column);
            let (mut seen, text) = (cell.colours(Role::Ground), cell.text_mask());
            for x in places(text) {
                for (role, below) in [(Role::LargeText, Role::Ground), (Role::Print, Role::LargeText)] {
                    if sight::shows(cell.colour(role, x), cell.colour(below, x), false) {
                        seen[x] = cell.colour(role, x);
                    }
                }
            }
            for (colour, seen) in colours.iter_mut().zip(seen) {
                *colour = seen.on_paper();
            }
        }
        picture.push_samples(colours.as_flattened(), Channels::Rgb);
    }
    picture.finish(Some(resolution))
}
