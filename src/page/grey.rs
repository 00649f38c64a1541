//! Samples to greys, and greys to packed bits: what the picture readers share.

use super::colour::to_chromas;
pub(crate) use super::colour::{Channels, luma, multiply, over_white, to_greys};
use super::{Error, GreyPage, Page, Picture, Resolution};

/// A chroma up to this is that of off-white paper, and not worth a plane. It is all ones, so that bits can be gathered.
const NEUTRAL: u8 = 15;

/// Makes a picture from rows of 8-bit samples, such as RGB. It keeps what `Binarize::Document` needs of their colours.
pub(crate) fn from_samples(width: u32, height: u32, samples: &[u8], channels: Channels) -> Result<Picture, Error> {
    let mut pixels = GreyPixels::default();
    pixels.extend(samples, channels);
    pixels.into_page(width, height).map(classify)
}

/// The brightness and the chroma of pixels that are being read.
#[derive(Clone, Default)]
pub(crate) struct GreyPixels {
    pub(crate) greys: Vec<u8>,
    /// It may end before `greys` does, and the remaining pixels have no colour.
    pub(crate) chromas: Vec<u8>,
}

impl GreyPixels {
    pub(crate) fn clear(&mut self) {
        self.greys.clear();
        self.chromas.clear();
    }

    pub(crate) fn extend(&mut self, samples: &[u8], channels: Channels) {
        if !matches!(channels, Channels::Grey | Channels::GreyAlpha) {
            self.chromas.resize(self.greys.len(), 0);
        }
        to_greys(samples, channels, &mut self.greys);
        to_chromas(samples, channels, &mut self.chromas);
    }

    pub(crate) fn has_colour(&self) -> bool {
        // Without an early exit, the inner loop becomes vector code.
        self.chromas.chunks(4096).any(|chromas| chromas.iter().fold(0, |seen, chroma| seen | chroma) > NEUTRAL)
    }

    pub(crate) fn into_page(mut self, width: u32, height: u32) -> Result<GreyPage, Error> {
        let has_colour = self.has_colour();
        let mut page = GreyPage::new(width, height, self.greys)?;
        if has_colour {
            self.chromas.resize(page.pixels().len(), 0);
            page.chromas = Some(self.chromas);
        }
        Ok(page)
    }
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
    /// Its greys are packed rows while `is_packed` holds.
    pixels: GreyPixels,
    is_packed: bool,
    row: GreyPixels,
}

impl PictureBuilder {
    pub(crate) fn new(width: u32, height: u32) -> Self {
        Self { width, height, pixels: GreyPixels::default(), is_packed: true, row: GreyPixels::default() }
    }

    /// Adds the next row, of `width` pixels.
    pub(crate) fn push_samples(&mut self, samples: &[u8], channels: Channels) {
        let mut row = std::mem::take(&mut self.row);
        row.clear();
        row.extend(samples, channels);
        self.push_row(&row);
        self.row = row;
    }

    /// Adds the next row, of `width` pixels.
    pub(crate) fn push_row(&mut self, row: &GreyPixels) {
        let (width, height) = (self.width as usize, self.height as usize);
        let (stride, GreyPixels { greys, chromas }) = (width.div_ceil(8), &mut self.pixels);
        if self.is_packed && !is_bilevel(&row.greys) {
            let bits = std::mem::take(greys);
            greys.reserve_exact(bits.len() / stride * width);
            bits.chunks_exact(stride).for_each(|row| unpack_row(row, width, greys));
            self.is_packed = false;
        }
        if self.is_packed {
            grow(greys, stride, stride * height);
            return pack_row(&row.greys, greys);
        }
        if row.has_colour() {
            grow(chromas, greys.len() - chromas.len() + width, width * height);
            chromas.resize(greys.len(), 0);
            chromas.extend_from_slice(&row.chromas);
        }
        grow(greys, width, width * height);
        greys.extend_from_slice(&row.greys);
    }

    pub(crate) fn finish(self, resolution: Option<Resolution>) -> Result<Picture, Error> {
        Ok(if self.is_packed {
            let mut page = Page::new(self.width, self.height, self.pixels.greys)?;
            page.resolution = resolution;
            Picture::Bilevel(page)
        } else {
            let mut page = self.pixels.into_page(self.width, self.height)?;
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
            pixels.chunks(width as usize).for_each(|row| builder.push_samples(row, Channels::Grey));
            assert_eq!(builder.finish(None).unwrap(), Picture::Grey(grey));
        }
    }
}
