//! Bounds that are checked before anything is allocated.

use std::time::Duration;

use super::Error;
use crate::ccitt::MAX_SIDE;

/// How large a document may be. A page is also at most [`MAX_SIDE`] pixels wide and high.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Pixels in any one page. The default is 2<sup>32</sup>, which takes 512 MiB in black and white.
    pub max_pixels: u64,
    /// Bytes of decoded samples in a grey or colour picture. The default is 512 MiB.
    pub max_picture_bytes: u64,
    /// Pages in one file. The default is 65,535, the most that a TIFF can number.
    pub max_pages: u32,
    /// How long it may take to open a PDF, and to draw each of its pages. The default is 40 s.
    pub max_pdf_time: Duration,
    /// Steps for one attempt at repairing a fax page, as in
    /// [`Params::max_repair_steps`](crate::ccitt::Params::max_repair_steps). With 0, nothing is searched for. The
    /// default is [`u64::MAX`], which leaves each page its share of the file's budget.
    pub max_repair_steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_pixels: 1 << 32,
            max_picture_bytes: 512 << 20,
            max_pages: 65_535,
            max_pdf_time: Duration::from_secs(40),
            max_repair_steps: u64::MAX,
        }
    }
}

impl Limits {
    /// Checks the size of a black-and-white page.
    pub(crate) fn check_page(&self, width: u64, height: u64) -> Result<(), Error> {
        if width.max(height) > MAX_SIDE.into() {
            return Err(Error::TooLarge { width, height, limit: MAX_SIDE.into(), unit: "pixels a side" });
        }
        if width * height > self.max_pixels {
            return Err(Error::TooLarge { width, height, limit: self.max_pixels, unit: "pixels a page" });
        }
        Ok(())
    }

    /// Checks the size of a grey or colour picture.
    pub(crate) fn check_picture(&self, width: u64, height: u64, bytes_per_pixel: u64) -> Result<(), Error> {
        self.check_page(width, height)?;
        if (width * height).saturating_mul(bytes_per_pixel) > self.max_picture_bytes {
            let limit = self.max_picture_bytes;
            return Err(Error::TooLarge { width, height, limit, unit: "bytes for a grey or colour picture" });
        }
        Ok(())
    }

    pub(crate) fn check_pages(&self, pages: usize) -> Result<(), Error> {
        let limit = self.max_pages.into();
        if pages as u64 > limit { Err(Error::TooLong { limit, unit: "pages" }) } else { Ok(()) }
    }

    /// The most that is read into memory for one page: as much as the largest page takes when decoded.
    pub(crate) fn max_coded_bytes(&self) -> u64 {
        self.max_picture_bytes.max(self.max_pixels / 8)
    }

    pub(crate) fn check_coded(&self, bytes: usize) -> Result<(), Error> {
        let limit = self.max_coded_bytes();
        if bytes as u64 > limit { Err(Error::TooLong { limit, unit: "coded bytes a page" }) } else { Ok(()) }
    }
}
