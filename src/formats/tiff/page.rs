//! One page's tags and bytes, and how its strips or tiles cover it.

use std::ops::Range;

use super::{bilevel, compression, grey, malformed};
use crate::formats::{Error, Picture, ReadOptions, Report, Resolution, Warning};
use crate::page::orient::orient;

/// The tags of a page. A missing width, height or number of rows in a strip is 0.
#[derive(Clone, Default)]
pub(super) struct Tags {
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) bits: u32,
    pub(super) samples: u32,
    pub(super) compression: u32,
    pub(super) t4_options: u32,
    pub(super) photometric: Option<u32>,
    pub(super) lsb_first: bool,
    pub(super) orientation: u8,
    pub(super) rows_per_strip: u32,
    pub(super) tile: Option<(u32, u32)>,
    pub(super) planar: bool,
    pub(super) predictor: u32,
    pub(super) extra_sample: Option<u32>,
    pub(super) sample_format: u32,
    pub(super) big_endian: bool,
    pub(super) resolution: Option<Resolution>,
    /// All reds, then all greens, then all blues.
    pub(super) palette: Vec<u16>,
    pub(super) jpeg_tables: Vec<u8>,
}

impl Tags {
    pub(super) fn is_fax(compression: u32) -> bool {
        matches!(compression, compression::MH | compression::T4 | compression::T6 | compression::MH_WORDS)
    }

    /// An upper bound on the strips or tiles that the page can use.
    pub(super) fn most_chunks(&self) -> u64 {
        let (across, down) = match self.tile {
            Some((width, height)) => (self.width.div_ceil(width.max(1)), self.height.div_ceil(height.max(1))),
            // The height may be wrong.
            None => (1, u32::MAX),
        };
        (u64::from(across) * u64::from(down)).saturating_mul(self.samples.clamp(1, 8).into())
    }

    /// The brightness of each palette entry.
    pub(super) fn palette_greys(&self) -> Vec<u8> {
        // The values should have 16 bits, but some writers store 8.
        let shift = if self.palette.iter().any(|&value| value > 255) { 8 } else { 0 };
        let (len, part) = (self.palette.len() / 3, |index: usize| (self.palette[index] >> shift) as u8);
        (0..len).map(|i| crate::page::grey::luma(part(i), part(len + i), part(2 * len + i))).collect()
    }
}

/// A strip or tile: its place in the page, and its bytes.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub(super) x: u32,
    pub(super) y: u32,
    /// Rows that lie inside the page.
    pub(super) rows: u32,
    pub(super) data: &'a [u8],
}

#[derive(Clone)]
pub(in crate::formats) struct TiffPage {
    pub(super) tags: Tags,
    pub(super) data: Vec<u8>,
    /// The strips or tiles in `data`.
    pub(super) chunks: Vec<Range<usize>>,
    pub(super) warnings: Vec<Warning>,
}

impl TiffPage {
    pub(in crate::formats) fn decode(mut self, options: &ReadOptions) -> Result<(Picture, Report), Error> {
        options.limits.check_page(self.tags.width.into(), self.tags.height.into())?;
        let bytes: usize = self.chunks.iter().map(Range::len).fold(0, usize::saturating_add);
        if bytes == 0 {
            return Err(malformed("the page's data is missing, or past the end of the file"));
        }
        // Blank strips may share their bytes, but decoding much data over and over would take without end.
        if bytes > 4 * self.data.len() + 64 * self.chunks.len() + (1 << 16) {
            return Err(malformed("the page's strips overlap"));
        }
        if self.tags.tile.is_some_and(|(width, height)| width == 0 || height == 0) {
            return Err(malformed("its tiles have no size"));
        }

        let is_bilevel = Tags::is_fax(self.tags.compression) || (self.tags.bits, self.tags.samples) == (1, 1);
        let (picture, mut report) = if is_bilevel {
            let (page, report) = bilevel::decode(&mut self, options)?;
            (Picture::Bilevel(page), report)
        } else {
            (grey::decode(&self, &options.limits)?, Report::default())
        };
        report.bytes = bytes as u64;
        let departures = [
            (report.coding.is_none(), "it is not in a fax coding"),
            (matches!(self.tags.compression, compression::MH | compression::MH_WORDS), "its rows have no EOLs"),
            (
                is_bilevel && self.tags.photometric.is_some_and(|value| value != 0),
                "it may arrive as a negative, since its photometric is not 0",
            ),
            (self.tags.tile.is_some(), "it is stored in tiles"),
            ((2..=8).contains(&self.tags.orientation), "it is stored turned or mirrored"),
            (!self.warnings.is_empty(), "its tags do not fit its data"),
        ];
        report.departures.extend(departures.iter().filter(|(found, _)| *found).map(|(_, text)| text));
        report.warnings = self.warnings;
        Ok((orient(picture, self.tags.orientation), report))
    }

    /// Fails unless the tags give a size.
    pub(super) fn check_size(&self) -> Result<(), Error> {
        if self.tags.width == 0 || self.tags.height == 0 {
            Err(malformed("the page has no width or no height"))
        } else {
            Ok(())
        }
    }

    /// The width and height of a whole strip or tile.
    pub(super) fn chunk_size(&self) -> (u32, u32) {
        let Tags { width, height, rows_per_strip, .. } = self.tags;
        let strips = (self.chunks.len() / self.planes()).max(1) as u32;
        let rows = match rows_per_strip {
            0 => height.div_ceil(strips),
            // The only strip holds the whole page, whatever the tag says.
            _ if strips == 1 => height,
            rows => rows.min(height),
        };
        self.tags.tile.unwrap_or((width, rows.max(1)))
    }

    pub(super) fn planes(&self) -> usize {
        if self.tags.planar && !Tags::is_fax(self.tags.compression) { self.tags.samples.max(1) as usize } else { 1 }
    }

    /// The chunks of one plane that cover the page, in reading order. Those that the file lacks have no bytes.
    pub(super) fn grid(&self, plane: usize) -> impl Iterator<Item = Chunk<'_>> {
        let (width, height) = self.chunk_size();
        let across = self.tags.width.div_ceil(width.max(1)) as usize;
        let count = across * self.tags.height.div_ceil(height) as usize;
        (0..count).map(move |index| {
            let (x, y) = ((index % across) as u32 * width, (index / across) as u32 * height);
            let data = self.chunks.get(plane * count + index).map_or(&[][..], |place| &self.data[place.clone()]);
            Chunk { x, y, rows: height.min(self.tags.height - y), data }
        })
    }

    /// Fails if the tiles reach far past the page, or most of them are not in the file.
    pub(super) fn check_tiles(&self, limits: &crate::formats::Limits) -> Result<(), Error> {
        let Some((width, height)) = self.tags.tile else { return Ok(()) };
        let across = u64::from(self.tags.width.div_ceil(width));
        limits.check_page(across * u64::from(width), self.tags.height.into())?;
        if across * u64::from(self.tags.height.div_ceil(height)) > 2 * self.chunks.len() as u64 {
            return Err(malformed("most of the page's tiles are missing"));
        }
        Ok(())
    }
}
