//! Samples to greys, and greys to packed bits: what the picture readers share.

use super::{Error, GreyPage, Page, Picture, Resolution};

/// The 8-bit samples of one pixel, in order. Alpha is not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channels {
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    /// Amounts of ink: all zero is white.
    Cmyk,
}

impl Channels {
    /// Grey or RGB, with or without alpha, by the number of samples in a pixel.
    pub(crate) fn from_count(samples: usize) -> Option<Self> {
        [Self::Grey, Self::GreyAlpha, Self::Rgb, Self::Rgba].get(samples.checked_sub(1)?).copied()
    }
}

/// Appends the brightness of each pixel, as it looks on white paper.
pub(crate) fn to_greys(samples: &[u8], channels: Channels, out: &mut Vec<u8>) {
    fn convert<const N: usize>(samples: &[u8], out: &mut Vec<u8>, grey: impl Fn([u8; N]) -> u8) {
        out.extend(samples.as_chunks().0.iter().map(|&pixel| grey(pixel)));
    }
    match channels {
        Channels::Grey => out.extend_from_slice(samples),
        Channels::GreyAlpha => convert(samples, out, |[grey, alpha]| over_white(grey, alpha)),
        Channels::Rgb => convert(samples, out, |[r, g, b]| luma(r, g, b)),
        Channels::Rgba => convert(samples, out, |[r, g, b, alpha]| over_white(luma(r, g, b), alpha)),
        Channels::Cmyk => convert(samples, out, |[c, m, y, k]| multiply(luma(!c, !m, !y), !k)),
    }
}

/// Brightness by ITU-R BT.601. The weights add up to 256, so a grey keeps its value.
pub(crate) fn luma(r: u8, g: u8, b: u8) -> u8 {
    ((77 * u16::from(r) + 150 * u16::from(g) + 29 * u16::from(b) + 128) >> 8) as u8
}

/// How a partly transparent grey looks on white.
pub(crate) fn over_white(grey: u8, alpha: u8) -> u8 {
    !multiply(!grey, alpha)
}

/// `a * b / 255`, rounded.
pub(crate) fn multiply(a: u8, b: u8) -> u8 {
    ((u16::from(a) * u16::from(b) + 127) / 255) as u8
}

/// Appends one packed row, in which the greys below 128 are black.
pub(crate) fn pack_row(greys: &[u8], out: &mut Vec<u8>) {
    // The multiplication moves the top bit of each byte into the highest byte, the first pixel highest.
    let pack = |eight: [u8; 8]| {
        let black = (!u64::from_le_bytes(eight) >> 7) & 0x0101_0101_0101_0101;
        (black.wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
    };
    let (whole, rest) = greys.as_chunks();
    out.extend(whole.iter().map(|&eight| pack(eight)));
    if !rest.is_empty() {
        let mut last = [255; 8];
        last[..rest.len()].copy_from_slice(rest);
        out.push(pack(last));
    }
}

/// Appends the first `width` pixels of a packed row as greys.
pub(crate) fn unpack_row(row: &[u8], width: usize, out: &mut Vec<u8>) {
    const GREYS: [[u8; 8]; 256] = {
        let mut table = [[0; 8]; 256];
        let mut i = 0;
        while i < 256 * 8 {
            table[i / 8][i % 8] = if (i / 8) & (0x80 >> (i % 8)) == 0 { 255 } else { 0 };
            i += 1;
        }
        table
    };
    let start = out.len();
    out.resize(start + width, 0);
    let (whole, rest) = out[start..].as_chunks_mut();
    whole.iter_mut().zip(row).for_each(|(eight, &byte)| *eight = GREYS[usize::from(byte)]);
    if !rest.is_empty() {
        rest.copy_from_slice(&GREYS[usize::from(row[width / 8])][..rest.len()]);
    }
}

/// The page with every grey below 128 black, and the rest white.
pub(crate) fn threshold(page: &GreyPage) -> Page {
    let mut bits = Vec::with_capacity(page.width().div_ceil(8) as usize * page.height() as usize);
    page.pixels().chunks_exact(page.width() as usize).for_each(|row| pack_row(row, &mut bits));
    let mut packed = Page::new(page.width(), page.height(), bits).expect("a grey page has a valid size");
    (packed.resolution, packed.metadata) = (page.resolution, page.metadata.clone());
    packed
}

/// Packs the page if it holds nothing but pure black and pure white.
pub(crate) fn classify(page: GreyPage) -> Picture {
    if page.pixels().chunks(4096).all(is_bilevel) { Picture::Bilevel(threshold(&page)) } else { Picture::Grey(page) }
}

fn is_bilevel(greys: &[u8]) -> bool {
    // Adding one takes 255 and 0 to 0 and 1. Without an early exit, the loop becomes vector code.
    greys.iter().fold(0, |seen, grey| seen | grey.wrapping_add(1)) <= 1
}

/// Collects rows of greys, and keeps them packed for as long as they are pure black and white.
///
/// Memory grows with the rows that arrive, whatever height a header has promised.
pub(crate) struct PictureBuilder {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    packed: bool,
}

impl PictureBuilder {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self { width, height, pixels: Vec::new(), packed: true }
    }

    /// Adds the next row, of `width` greys.
    pub(crate) fn push_row(&mut self, greys: &[u8]) {
        let (width, height) = (self.width as usize, self.height as usize);
        let stride = width.div_ceil(8);
        if self.packed && !is_bilevel(greys) {
            let bits = std::mem::take(&mut self.pixels);
            self.pixels.reserve_exact(bits.len() / stride * width);
            bits.chunks_exact(stride).for_each(|row| unpack_row(row, width, &mut self.pixels));
            self.packed = false;
        }
        if self.packed {
            grow(&mut self.pixels, stride, stride * height);
            pack_row(greys, &mut self.pixels);
        } else {
            grow(&mut self.pixels, width, width * height);
            self.pixels.extend_from_slice(greys);
        }
    }

    pub(crate) fn finish(self, resolution: Option<Resolution>) -> Result<Picture, Error> {
        Ok(if self.packed {
            let mut page = Page::new(self.width, self.height, self.pixels)?;
            page.resolution = resolution;
            Picture::Bilevel(page)
        } else {
            let mut page = GreyPage::new(self.width, self.height, self.pixels)?;
            page.resolution = resolution;
            Picture::Grey(page)
        })
    }
}

/// Makes room for `more` bytes on the way to `total`: in one step for a usual page, by doubling for a larger one.
pub(crate) fn grow(buffer: &mut Vec<u8>, more: usize, total: usize) {
    const FIRST_STEP: usize = 16 << 20;
    if buffer.capacity() - buffer.len() < more {
        buffer.reserve_exact(buffer.len().max(FIRST_STEP).min(total.saturating_sub(buffer.len())).max(more));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::page::fixtures::{greys, noisy_page};

    fn converted(samples: &[u8], channels: Channels) -> Vec<u8> {
        let mut out = Vec::new();
        to_greys(samples, channels, &mut out);
        out
    }

    #[test]
    fn colours_become_their_brightness_on_white() {
        assert_eq!(converted(&[255, 0, 0, 0, 255, 0, 0, 0, 255], Channels::Rgb), [77, 149, 29]);
        assert_eq!(converted(&[0, 0, 0, 255, 0, 128], Channels::GreyAlpha), [255, 0, 127]);
        assert_eq!(converted(&[0, 0, 0, 0, 90, 90, 90, 255], Channels::Rgba), [255, 90]);
        assert_eq!(converted(&[0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 0], Channels::Cmyk), [255, 0, 0]);
        assert!((0..=255).all(|grey| luma(grey, grey, grey) == grey));
    }

    #[test]
    fn only_pure_pictures_are_packed() {
        for width in 1..40 {
            let page = Picture::Bilevel(noisy_page(width, 3));
            let (_, _, mut pixels) = greys(&page);
            assert_eq!(classify(GreyPage::new(width, 3, pixels.clone()).unwrap()), page);
            *pixels.last_mut().unwrap() = if width % 2 == 0 { 1 } else { 254 };
            let grey = GreyPage::new(width, 3, pixels.clone()).unwrap();
            assert_eq!(classify(grey.clone()), Picture::Grey(grey.clone()));

            let mut builder = PictureBuilder::new(width, 3);
            pixels.chunks(width as usize).for_each(|row| builder.push_row(row));
            assert_eq!(builder.finish(None).unwrap(), Picture::Grey(grey));
        }
    }
}
