//! Pages in memory.

use super::{Error, Metadata, Resolution};
use crate::ccitt::MAX_SIDE;

/// A black-and-white page, laid out as in a PBM file.
///
/// Rows run from the top, and each starts on a byte. The leftmost pixel is a byte's highest bit, and 1 is black.
/// Two pages are equal whatever their `metadata`.
#[derive(Clone, Debug)]
pub struct Page {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    /// The resolution, where it is known.
    pub resolution: Option<Resolution>,
    /// The rows, counted from 0 and in order, that were damaged in the source. Their pixels are a guess.
    pub damaged_rows: Vec<u32>,
    /// What the source said about the page.
    pub metadata: Box<Metadata>,
    /// The source was in a fax coding. At a fax's width it then is a fax page, whatever resolution it states.
    pub(crate) is_fax_coded: bool,
}

impl PartialEq for Page {
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.resolution) == (other.width, other.resolution)
            && self.pixels == other.pixels
            && self.damaged_rows == other.damaged_rows
    }
}

impl Page {
    /// Makes a page from packed rows. The spare bits at the end of each row are cleared.
    pub fn new(width: u32, height: u32, mut pixels: Vec<u8>) -> Result<Self, Error> {
        let stride = width.div_ceil(8) as usize;
        check_size(width, height, stride, pixels.len())?;
        if !width.is_multiple_of(8) {
            pixels.chunks_exact_mut(stride).for_each(|row| row[stride - 1] &= !(0xFF >> (width % 8)));
        }
        let (damaged_rows, metadata) = Default::default();
        Ok(Self { width, height, pixels, resolution: None, damaged_rows, metadata, is_fax_coded: false })
    }

    /// Pixels in a row; never 0.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Rows in the page; never 0.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Bytes in a row.
    pub fn stride(&self) -> usize {
        self.width.div_ceil(8) as usize
    }

    /// All rows, one after another.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// Each row, from the top.
    pub fn rows(&self) -> std::slice::ChunksExact<'_, u8> {
        self.pixels.chunks_exact(self.stride())
    }

    /// Gives up the rows without copying them.
    pub fn into_pixels(self) -> Vec<u8> {
        self.pixels
    }
}

/// A grey page: one byte a pixel, rows from the top, 0 black and 255 white.
///
/// A page that was made from colours also remembers how vivid they were, so that `Binarize::Document` can see yellow
/// ink. Two pages are equal whatever that was, and whatever their `metadata`.
#[derive(Clone, Debug)]
pub struct GreyPage {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    /// How far each pixel's colour lay from grey, if the source had any colour.
    pub(crate) chromas: Option<Vec<u8>>,
    /// The resolution, where it is known.
    pub resolution: Option<Resolution>,
    /// What the source said about the page.
    pub metadata: Box<Metadata>,
}

impl PartialEq for GreyPage {
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.resolution) == (other.width, other.resolution) && self.pixels == other.pixels
    }
}

impl GreyPage {
    /// Makes a page from `width * height` greys.
    pub fn new(width: u32, height: u32, pixels: Vec<u8>) -> Result<Self, Error> {
        check_size(width, height, width as usize, pixels.len())?;
        Ok(Self { width, height, pixels, chromas: None, resolution: None, metadata: Box::default() })
    }

    /// Pixels in a row; never 0.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Rows in the page; never 0.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// All rows, one after another.
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// Gives up the rows without copying them.
    pub fn into_pixels(self) -> Vec<u8> {
        self.pixels
    }
}

/// A page as a file held it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Picture {
    /// Only black and white, however the file stored them.
    Bilevel(Page),
    /// Greys, or colours reduced to their brightness. Transparent parts are white.
    Grey(GreyPage),
}

impl Picture {
    /// The width and the height.
    pub(crate) fn size(&self) -> (u32, u32) {
        match self {
            Self::Bilevel(page) => (page.width, page.height),
            Self::Grey(page) => (page.width, page.height),
        }
    }

    pub(crate) fn resolution(&self) -> Option<Resolution> {
        match self {
            Self::Bilevel(page) => page.resolution,
            Self::Grey(page) => page.resolution,
        }
    }

    /// What the source said about the page.
    pub fn metadata(&self) -> &Metadata {
        match self {
            Self::Bilevel(page) => &page.metadata,
            Self::Grey(page) => &page.metadata,
        }
    }

    pub(crate) fn metadata_mut(&mut self) -> &mut Metadata {
        match self {
            Self::Bilevel(page) => &mut page.metadata,
            Self::Grey(page) => &mut page.metadata,
        }
    }
}

/// What decoding a stored page gives.
pub(crate) enum Pixels {
    /// The pixels that the file holds, which are still to be prepared.
    Stored(Picture),
    /// A page that was drawn straight as it is wanted.
    #[cfg_attr(not(feature = "pdf"), expect(dead_code))]
    Drawn(Page),
}

fn check_size(width: u32, height: u32, stride: usize, bytes: usize) -> Result<(), Error> {
    let sides = 1..=MAX_SIDE;
    if sides.contains(&width) && sides.contains(&height) && stride.checked_mul(height as usize) == Some(bytes) {
        Ok(())
    } else {
        Err(Error::WrongSize { width, height, bytes })
    }
}
