//! Pages for the unit tests.

use super::{Page, Picture};

/// The same bytes on every run, from a xorshift generator.
pub(crate) fn noise(count: usize) -> Vec<u8> {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut next = || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 32) as u8
    };
    (0..count).map(|_| next()).collect()
}

pub(crate) fn noisy_page(width: u32, height: u32) -> Page {
    Page::new(width, height, noise(width.div_ceil(8) as usize * height as usize)).unwrap()
}

/// The size and the greys of either kind of picture.
pub(crate) fn greys(picture: &Picture) -> (u32, u32, Vec<u8>) {
    match picture {
        Picture::Grey(page) => (page.width(), page.height(), page.pixels().to_vec()),
        Picture::Bilevel(page) => {
            let grey = |row: &[u8], x: usize| if row[x / 8] << (x % 8) >= 0x80 { 0 } else { 255 };
            let greys = page.rows().flat_map(|row| (0..page.width() as usize).map(move |x| grey(row, x)));
            (page.width(), page.height(), greys.collect())
        }
    }
}
