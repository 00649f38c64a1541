//! The tags that say how to decode a page, as the file states them.

use std::io::{Read, Seek};

use super::directory::{Directory, TiffFile};
use super::{compression, jpeg_tables, photometric, tag};
use crate::ccitt::BitOrder;
use crate::page::grey::luma;
use crate::page::{Error, Limits};

/// Bits of T4Options and T6Options.
const TWO_DIMENSIONAL: u32 = 1;
const UNCOMPRESSED_MODE: u32 = 2;

/// The most samples in a pixel that are read.
pub(super) const MAX_SAMPLES: u32 = 8;

/// A missing width, height or number of rows in a strip is 0.
#[derive(Clone, Default)]
pub(super) struct Tags {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) bits: u32,
    pub(super) samples: u32,
    pub(super) compression: u32,
    /// T4Options or T6Options, whichever goes with the compression.
    pub(super) fax_options: u32,
    pub(super) photometric: Option<u32>,
    pub(super) bit_order: BitOrder,
    pub(super) orientation: u8,
    pub(super) rows_per_strip: u32,
    /// The width and height of a tile.
    pub(super) tile: Option<(u32, u32)>,
    pub(super) planar: bool,
    pub(super) predictor: u32,
    pub(super) extra_sample: Option<u32>,
    pub(super) sample_format: u32,
    pub(super) big_endian: bool,
    /// The red, green and blue of each entry of the ColorMap.
    pub(super) palette: Vec<[u8; 3]>,
    /// Pixels across and down that share their Cb and Cr.
    pub(super) subsampling: (u32, u32),
    /// The values of Y that stand for black and white.
    pub(super) reference_black_white: Option<(f64, f64)>,
    pub(super) jpeg_tables: Vec<u8>,
    pub(super) jpeg_restart_interval: u32,
}

impl Tags {
    pub(super) fn read<R: Read + Seek>(file: &mut TiffFile<R>, directory: &Directory) -> Result<Self, Error> {
        let palette = palette(&file.values(directory, tag::COLOR_MAP, 3 << 16)?);
        let jpeg_tables = jpeg_tables::read(file, directory)?;
        let subsampling = match file.values(directory, tag::YCBCR_SUBSAMPLING, 2)?[..] {
            [across @ 1..=4, down @ 1..=4] => (across as u32, down as u32),
            _ => (2, 2),
        };
        let references = file.fractions(directory, tag::REFERENCE_BLACK_WHITE, 2)?;
        let big_endian = file.big_endian;
        let mut value = |tag| file.value(directory, tag);
        let compression = value(tag::COMPRESSION)?.unwrap_or(compression::NONE);
        let options_tag = if compression == compression::T6 { tag::T6_OPTIONS } else { tag::T4_OPTIONS };
        Ok(Self {
            width: value(tag::IMAGE_WIDTH)?.unwrap_or(0),
            height: value(tag::IMAGE_LENGTH)?.unwrap_or(0),
            bits: value(tag::BITS_PER_SAMPLE)?.unwrap_or(1),
            samples: value(tag::SAMPLES_PER_PIXEL)?.unwrap_or(1),
            compression,
            fax_options: value(options_tag)?.unwrap_or(0),
            photometric: value(tag::PHOTOMETRIC)?,
            bit_order: if value(tag::FILL_ORDER)? == Some(2) { BitOrder::LsbFirst } else { BitOrder::MsbFirst },
            orientation: value(tag::ORIENTATION)?.and_then(|value| value.try_into().ok()).unwrap_or(1),
            rows_per_strip: value(tag::ROWS_PER_STRIP)?.unwrap_or(0),
            tile: value(tag::TILE_WIDTH)?.zip(value(tag::TILE_LENGTH)?),
            planar: value(tag::PLANAR_CONFIGURATION)? == Some(2),
            predictor: value(tag::PREDICTOR)?.unwrap_or(1),
            extra_sample: value(tag::EXTRA_SAMPLES)?,
            sample_format: value(tag::SAMPLE_FORMAT)?.unwrap_or(1),
            big_endian,
            palette,
            subsampling,
            reference_black_white: references.first_chunk().map(|&[black, white]| (black, white)),
            jpeg_tables,
            jpeg_restart_interval: value(tag::JPEG_RESTART_INTERVAL)?.unwrap_or(0),
        })
    }

    pub(super) fn is_ccitt(&self) -> bool {
        compression::is_ccitt(self.compression)
    }

    pub(super) fn is_jbig(&self) -> bool {
        compression::is_jbig(self.compression)
    }

    /// Fails if the page is past the limits. A JBIG page may state far more rows than it has, and correct that later.
    pub(super) fn check_size(&self, limits: &Limits) -> Result<(), Error> {
        if self.is_jbig() { Ok(()) } else { limits.check_page(self.width.into(), self.height.into()) }
    }

    pub(super) fn is_jpeg(&self) -> bool {
        matches!(self.compression, compression::JPEG | compression::OLD_JPEG)
    }

    pub(super) fn has_one_bit(&self) -> bool {
        (self.bits, self.samples) == (1, 1)
    }

    pub(super) fn is_two_dimensional(&self) -> bool {
        self.fax_options & TWO_DIMENSIONAL != 0
    }

    pub(super) fn allows_uncompressed_mode(&self) -> bool {
        matches!(self.compression, compression::T4 | compression::T6) && self.fax_options & UNCOMPRESSED_MODE != 0
    }

    pub(super) fn is_upright(&self) -> bool {
        !(2..=8).contains(&self.orientation)
    }

    /// Whether a 0 bit, or the coder's white run, is black.
    pub(super) fn is_inverted(&self) -> bool {
        match (self.photometric, &self.palette[..]) {
            (Some(photometric::PALETTE), &[[r0, g0, b0], [r1, g1, b1], ..]) => luma(r0, g0, b0) < luma(r1, g1, b1),
            (stated, _) => stated == Some(photometric::BLACK_IS_ZERO),
        }
    }

    /// The sets of strips or tiles: one for all samples, or one for each.
    pub(super) fn planes(&self) -> usize {
        if self.planar && !self.is_ccitt() { self.samples.clamp(1, MAX_SAMPLES) as usize } else { 1 }
    }
}

/// A ColorMap has all reds, then all greens, then all blues.
fn palette(map: &[u64]) -> Vec<[u8; 3]> {
    // The values should have 16 bits, but some writers store 8.
    let shift = if map.iter().any(|&value| value > 255) { 8 } else { 0 };
    let part = |index: usize| (map[index] >> shift) as u8;
    let len = map.len() / 3;
    (0..len).map(|i| [part(i), part(len + i), part(2 * len + i)]).collect()
}
