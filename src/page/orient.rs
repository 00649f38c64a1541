//! Turning and mirroring, by the orientation numbers of TIFF and Exif.
//!
//! | number | to set it upright | number | to set it upright |
//! |---|---|---|---|
//! | 1 | nothing | 5 | swap rows and columns |
//! | 2 | mirror left to right | 6 | turn clockwise |
//! | 3 | turn by half | 7 | swap, and turn by half |
//! | 4 | mirror top to bottom | 8 | turn anticlockwise |

use super::{GreyPage, Metadata, Page, Picture, Resolution};

/// Sets a picture upright. Numbers other than 2 to 8 leave it as it is.
pub(crate) fn orient(picture: Picture, orientation: u8) -> Picture {
    match picture {
        Picture::Bilevel(page) => Picture::Bilevel(orient_page(page, orientation)),
        Picture::Grey(page) => Picture::Grey(orient_grey(page, orientation)),
    }
}

/// Sets a page upright. Where rows become columns, one damaged row touches every new row.
pub(crate) fn orient_page(mut page: Page, orientation: u8) -> Page {
    if !(2..=8).contains(&orientation) {
        return page;
    }
    let (mut width, mut height, mut resolution) = (page.width(), page.height(), page.resolution);
    let mut damaged_rows = std::mem::take(&mut page.damaged_rows);
    let metadata = turned(&page.metadata, orientation);
    let stride = page.stride();
    let mut pixels = page.into_pixels();

    if matches!(orientation, 2 | 3) {
        pixels.chunks_exact_mut(stride).for_each(|row| mirror_bits(row, width));
    }
    if matches!(orientation, 3 | 4 | 6 | 7) {
        reverse_rows(&mut pixels, stride);
        damaged_rows = damaged_rows.iter().rev().filter_map(|&row| (height - 1).checked_sub(row)).collect();
    }
    if orientation >= 5 {
        pixels = transpose_bits(&pixels, width as usize, height as usize);
        (width, height, resolution) = (height, width, resolution.map(Resolution::swapped));
        if !damaged_rows.is_empty() {
            damaged_rows = (0..height).collect();
        }
    }
    if orientation >= 7 {
        reverse_rows(&mut pixels, width.div_ceil(8) as usize);
    }

    let mut page = Page::new(width, height, pixels).expect("turning keeps the size valid");
    page.resolution = resolution;
    page.damaged_rows = damaged_rows;
    page.metadata = metadata;
    page
}

fn orient_grey(page: GreyPage, orientation: u8) -> GreyPage {
    if !(2..=8).contains(&orientation) {
        return page;
    }
    let (mut width, mut height, mut resolution) = (page.width(), page.height(), page.resolution);
    let turn = |bytes: &[u8]| orient_bytes(bytes, page.width() as usize, orientation);
    if orientation >= 5 {
        (width, height, resolution) = (height, width, resolution.map(Resolution::swapped));
    }
    let mut upright = GreyPage::new(width, height, turn(page.pixels())).expect("turning keeps the size valid");
    upright.chromas = page.chromas.as_deref().map(turn);
    (upright.resolution, upright.metadata) = (resolution, turned(&page.metadata, orientation));
    upright
}

fn orient_bytes(bytes: &[u8], width: usize, orientation: u8) -> Vec<u8> {
    let height = bytes.len() / width;
    let (mut bytes, width) =
        if orientation >= 5 { (transpose_bytes(bytes, width, height), height) } else { (bytes.to_vec(), width) };
    if matches!(orientation, 2 | 3 | 6 | 7) {
        bytes.chunks_exact_mut(width).for_each(<[u8]>::reverse);
    }
    if matches!(orientation, 3 | 4 | 7 | 8) {
        reverse_rows(&mut bytes, width);
    }
    bytes
}

fn turned(metadata: &Metadata, orientation: u8) -> Box<Metadata> {
    let pixel_aspect = metadata.pixel_aspect.map(|aspect| if orientation >= 5 { 1.0 / aspect } else { aspect });
    Box::new(Metadata { pixel_aspect, ..metadata.clone() })
}

fn reverse_rows(pixels: &mut [u8], stride: usize) {
    let (top, bottom) = pixels.split_at_mut(pixels.len() / 2);
    top.chunks_exact_mut(stride).zip(bottom.rchunks_exact_mut(stride)).for_each(|(a, b)| a.swap_with_slice(b));
}

fn mirror_bits(row: &mut [u8], width: u32) {
    row.reverse();
    row.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    // The spare bits are now at the front.
    let spare = width.wrapping_neg() % 8;
    if spare != 0 {
        for i in 1..row.len() {
            row[i - 1] = row[i - 1] << spare | row[i] >> (8 - spare);
        }
        row[row.len() - 1] <<= spare;
    }
}

/// Swaps rows and columns in blocks of 8 x 8 pixels, each of which fits a word.
fn transpose_bits(pixels: &[u8], width: usize, height: usize) -> Vec<u8> {
    let (stride, new_stride) = (width.div_ceil(8), height.div_ceil(8));
    let mut out = vec![0; new_stride * width];
    // A band this high fills a cache line of each new row before it moves on.
    const BAND: usize = 512;
    for (band_index, band) in pixels.chunks(BAND * stride).enumerate() {
        for (column, new_rows) in out.chunks_mut(8 * new_stride).enumerate() {
            for (i, rows) in band.chunks(8 * stride).enumerate() {
                let mut block = [0; 8];
                block.iter_mut().zip(rows[column..].iter().step_by(stride)).for_each(|(to, &from)| *to = from);
                if block != [0; 8] {
                    let targets = new_rows[band_index * BAND / 8 + i..].iter_mut().step_by(new_stride);
                    targets.zip(transpose_block(block)).for_each(|(to, from)| *to = from);
                }
            }
        }
    }
    out
}

/// Exchanges the corners that lie off the diagonal: in each square of 2, then of 4, then of 8.
fn transpose_block(rows: [u8; 8]) -> [u8; 8] {
    let mut bits = u64::from_be_bytes(rows);
    for (distance, corner) in [(7, 0x00AA_00AA_00AA_00AA), (14, 0x0000_CCCC_0000_CCCC), (28, 0x0000_0000_F0F0_F0F0)] {
        let differences = (bits ^ bits >> distance) & corner;
        bits ^= differences | differences << distance;
    }
    bits.to_be_bytes()
}

fn transpose_bytes(pixels: &[u8], width: usize, height: usize) -> Vec<u8> {
    let mut out = vec![0; pixels.len()];
    // One cache line from each row of a band stays at hand while its columns are read.
    const BAND: usize = 64;
    for (band_index, band) in pixels.chunks(BAND * width).enumerate() {
        for (x, new_row) in out.chunks_exact_mut(height).enumerate() {
            let column = band[x..].iter().step_by(width);
            new_row[band_index * BAND..].iter_mut().zip(column).for_each(|(to, &from)| *to = from);
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use image::metadata::Orientation;
    use image::{DynamicImage, GrayImage};

    use super::*;
    use crate::page::fixtures::{greys, noisy_page};

    #[test]
    fn agrees_with_the_image_crate() {
        for (width, height) in [(1, 1), (1, 20), (20, 1), (8, 16), (13, 29), (70, 531)] {
            let bits = Picture::Bilevel(noisy_page(width, height));
            let pixels = greys(&bits).2;
            let bytes = Picture::Grey(GreyPage::new(width, height, pixels.clone()).unwrap());
            for orientation in 0..=9 {
                let mut expected = DynamicImage::from(GrayImage::from_raw(width, height, pixels.clone()).unwrap());
                expected.apply_orientation(Orientation::from_exif(orientation).unwrap_or(Orientation::NoTransforms));
                let expected = (expected.width(), expected.height(), expected.into_bytes());
                assert_eq!(greys(&orient(bits.clone(), orientation)), expected, "{orientation}");
                assert_eq!(greys(&orient(bytes.clone(), orientation)), expected, "{orientation}");
            }
        }
    }

    #[test]
    fn damage_and_resolution_follow_the_pixels() {
        let mut page = noisy_page(3, 10);
        assert!(orient_page(page.clone(), 6).damaged_rows.is_empty());
        (page.damaged_rows, page.resolution) = (vec![0, 3], Some(Resolution::STANDARD));
        assert_eq!(orient_page(page.clone(), 2).damaged_rows, [0, 3]);
        assert_eq!(orient_page(page.clone(), 3).damaged_rows, [6, 9]);
        let turned = orient_page(page, 6);
        assert_eq!((turned.damaged_rows, turned.resolution), (vec![0, 1, 2], Resolution::new(98.0, 204.0)));
    }

    #[test]
    fn turns_the_longest_column_and_back() {
        let page = noisy_page(1, crate::ccitt::MAX_SIDE);
        assert!(orient_page(orient_page(page.clone(), 6), 8) == page);
    }
}
