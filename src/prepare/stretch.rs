//! Stretching a black-and-white page by repeating rows or columns.

use crate::page::{Error, Limits, Page, Resolution};

/// Stretches a page until its pixels are square, so that it looks right on a screen.
///
/// Rows or columns are repeated, and none is dropped: 1728 x 1143 at 204 x 98 dpi becomes 1728 x 2379 at
/// 204 x 204. A page without a resolution comes back unchanged. Fails if the result would be past `limits`.
pub fn square_pixels(page: Page, limits: &Limits) -> Result<Page, Error> {
    let Some(resolution) = page.resolution else { return Ok(page) };
    let dpi = resolution.x_dpi().max(resolution.y_dpi());
    let width = (f64::from(page.width()) * dpi / resolution.x_dpi()).round() as u64;
    let height = (f64::from(page.height()) * dpi / resolution.y_dpi()).round() as u64;
    limits.check_page(width, height)?;
    let mut page = stretch(page, width as u32, height as u32)?;
    page.resolution = Resolution::new(dpi, dpi);
    Ok(page)
}

/// Enlarges a page to a size that is no smaller on either axis.
pub(super) fn stretch(page: Page, width: u32, height: u32) -> Result<Page, Error> {
    if (width, height) == (page.width(), page.height()) {
        return Ok(page);
    }
    let stride = width.div_ceil(8) as usize;
    // Where old row or column `i` starts among the new ones.
    let start =
        |i: usize, old: u32, new: u32| ((i as u64 * u64::from(new) + u64::from(old / 2)) / u64::from(old)) as usize;
    let row_start = |y| start(y, page.height(), height);

    let mut pixels = Vec::with_capacity(stride * height as usize);
    let mut wide = vec![0; stride];
    for (y, mut row) in page.rows().enumerate() {
        if width != page.width() {
            wide.fill(0);
            for_each_black_run(row, |from, to| {
                paint(&mut wide, start(from, page.width(), width), start(to, page.width(), width))
            });
            row = &wide;
        }
        (row_start(y)..row_start(y + 1)).for_each(|_| pixels.extend_from_slice(row));
    }

    let mut stretched = Page::new(width, height, pixels)?;
    let damaged = page.damaged_rows.iter().filter(|&&y| y < page.height());
    stretched.damaged_rows =
        damaged.flat_map(|&y| row_start(y as usize) as u32..row_start(y as usize + 1) as u32).collect();
    stretched.metadata = page.metadata;
    Ok(stretched)
}

fn for_each_black_run(row: &[u8], mut visit: impl FnMut(usize, usize)) {
    let mut run_start = None;
    for (i, &byte) in row.iter().chain(&[0]).enumerate() {
        let mut changes = byte ^ (byte >> 1 | u8::from(run_start.is_some()) << 7);
        while changes != 0 {
            let bit = changes.leading_zeros() as usize;
            changes ^= 0x80 >> bit;
            match run_start.take() {
                Some(from) => visit(from, i * 8 + bit),
                None => run_start = Some(i * 8 + bit),
            }
        }
    }
}

/// Makes the pixels `from..to` black. The range is not empty.
fn paint(row: &mut [u8], from: usize, to: usize) {
    let (head, tail) = (0xFF >> (from % 8), 0xFF << (to.wrapping_neg() % 8));
    match &mut row[from / 8..to.div_ceil(8)] {
        [first, between @ .., last] => {
            *first |= head;
            between.fill(0xFF);
            *last |= tail;
        }
        single => single[0] |= head & tail,
    }
}
