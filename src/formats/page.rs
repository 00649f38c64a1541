//! Pages in memory.

use super::Error;
use crate::ccitt::MAX_SIDE;

/// Pixels per inch along each axis. Fax pixels are not square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resolution {
    x_dpi: f64,
    y_dpi: f64,
}

impl Resolution {
    /// 204 x 98 dpi.
    pub const STANDARD: Self = Self { x_dpi: 204.0, y_dpi: 98.0 };
    /// 204 x 196 dpi.
    pub const FINE: Self = Self { x_dpi: 204.0, y_dpi: 196.0 };
    /// 204 x 391 dpi.
    pub const SUPERFINE: Self = Self { x_dpi: 204.0, y_dpi: 391.0 };

    /// Returns `None` unless both lie between 1 and 100,000: files use other values to mean "unknown".
    pub fn new(x_dpi: f64, y_dpi: f64) -> Option<Self> {
        [x_dpi, y_dpi].iter().all(|dpi| (1.0..=100_000.0).contains(dpi)).then_some(Self { x_dpi, y_dpi })
    }

    /// Pixels per inch along a row.
    pub fn x_dpi(self) -> f64 {
        self.x_dpi
    }

    /// Rows per inch.
    pub fn y_dpi(self) -> f64 {
        self.y_dpi
    }
}

/// A black-and-white page, laid out as in a PBM file.
///
/// Rows run from the top, and each starts on a byte. The leftmost pixel is a byte's highest bit, and 1 is black.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    /// The resolution, where it is known.
    pub resolution: Option<Resolution>,
    /// The rows, counted from 0 and in order, that were damaged in the source. Their pixels are a guess.
    pub damaged_rows: Vec<u32>,
}

impl Page {
    /// Makes a page from packed rows. The spare bits at the end of each row are cleared.
    pub fn new(width: u32, height: u32, mut pixels: Vec<u8>) -> Result<Self, Error> {
        let stride = width.div_ceil(8) as usize;
        check_size(width, height, stride, pixels.len())?;
        if !width.is_multiple_of(8) {
            pixels.chunks_exact_mut(stride).for_each(|row| row[stride - 1] &= !(0xFF >> (width % 8)));
        }
        Ok(Self { width, height, pixels, resolution: None, damaged_rows: Vec::new() })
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
#[derive(Clone, Debug, PartialEq)]
pub struct GreyPage {
    width: u32,
    height: u32,
    pixels: Vec<u8>,
    /// The resolution, where it is known.
    pub resolution: Option<Resolution>,
}

impl GreyPage {
    /// Makes a page from `width * height` greys.
    pub fn new(width: u32, height: u32, pixels: Vec<u8>) -> Result<Self, Error> {
        check_size(width, height, width as usize, pixels.len())?;
        Ok(Self { width, height, pixels, resolution: None })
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

fn check_size(width: u32, height: u32, stride: usize, bytes: usize) -> Result<(), Error> {
    let sides = 1..=MAX_SIDE;
    if sides.contains(&width) && sides.contains(&height) && stride.checked_mul(height as usize) == Some(bytes) {
        Ok(())
    } else {
        Err(Error::WrongSize { width, height, bytes })
    }
}
