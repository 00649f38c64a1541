//! Grey and colour pages that are stored as plain samples: uncompressed, PackBits, LZW and Deflate.

use super::mosaic::{GreyCell, GreyMosaic};
use super::shades::{Pixel, Shades};
use crate::formats::tiff::decompress::Block;
use crate::formats::tiff::grid::Grid;
use crate::formats::tiff::stored::Stored;
use crate::formats::tiff::tags::{MAX_SAMPLES, Tags};
use crate::formats::tiff::unpack::{Line, Unpacked};
use crate::formats::tiff::{compression, photometric};
use crate::page::grey::GreyPixels;
use crate::page::{Error, Finding, Limits};

/// Values of SampleFormat and Predictor.
const UNSIGNED: u32 = 1;
const UNDEFINED: u32 = 4;
const DIFFERENCES: u32 = 2;

pub(super) fn paint(page: &Stored, limits: &Limits) -> Result<(GreyMosaic, Vec<Finding>), Error> {
    let stated = Grid::stated(page, limits)?;
    let tags = &page.tags;
    let rows = RowReader::new(tags, stated.cell_width as usize)?;
    let check = |grid: &Grid| {
        let width = u64::from(grid.width).next_multiple_of(grid.cell_width.into());
        limits.check_picture(width, grid.height.into(), (tags.samples * tags.bits).div_ceil(8).into())
    };
    check(&stated)?;
    let mut unpacked = Unpacked::new(page, stated, rows.line, limits)?;
    let grid = unpacked.grid;
    check(&grid)?;

    let mut mosaic = GreyMosaic::new(grid.width, grid.height);
    for cell in grid.cells() {
        let planes = (0..rows.planes).map(|plane| unpacked.take(plane, &cell)).collect();
        mosaic.paste(&cell, rows.patch(planes, cell.rows));
    }
    Ok((mosaic, unpacked.findings))
}

/// Turns a chunk's bytes into greys.
struct RowReader<'a> {
    tags: &'a Tags,
    width: usize,
    line: Line,
    /// The planes that the brightness depends on.
    planes: usize,
    /// Samples of a pixel that stand together in one plane.
    interleaved: usize,
    /// In subsampled YCbCr, the pixels across whose Y come before each Cb and Cr.
    unit_width: Option<usize>,
    shades: Shades,
}

impl<'a> RowReader<'a> {
    fn new(tags: &'a Tags, width: usize) -> Result<Self, Error> {
        let Tags { samples, bits, sample_format, .. } = *tags;
        let is_subsampled = tags.photometric == Some(photometric::YCBCR) && samples == 3 && tags.subsampling != (1, 1);
        let is_integer = matches!(sample_format, UNSIGNED | UNDEFINED) && tags.predictor <= DIFFERENCES;
        let has_size = if is_subsampled { bits == 8 } else { matches!((bits, samples), (1..=16, 1..=MAX_SAMPLES)) };
        if !is_integer || !has_size {
            return Err(Error::Unsupported(format!(
                "TIFF pixels of {samples} x {bits} bits in sample format {sample_format} are not supported"
            )));
        }
        // Planes of Cb and Cr that have a size of their own are not read. Y alone is the brightness.
        let pixel = Pixel { samples: if is_subsampled && tags.planar { 1 } else { samples }, ..Pixel::stated(tags) };
        let interleaved = samples as usize / tags.planes();
        let (across, down) = tags.subsampling;
        let unit_width = (is_subsampled && !tags.planar).then_some(across as usize);
        let line = match unit_width {
            Some(across) => Line { bytes: width.div_ceil(across) * (across * down as usize + 2), rows: down },
            None => Line { bytes: (width * interleaved * bits as usize).div_ceil(8), rows: 1 },
        };
        let planes = tags.planes().min(pixel.samples as usize);
        Ok(Self { tags, width, line, planes, interleaved, unit_width, shades: Shades::new(pixel, tags)? })
    }

    fn patch(&self, mut planes: Vec<Block>, rows: u32) -> GreyCell {
        let whole_lines = planes.iter().map(|plane| plane.bytes.len() / self.line.bytes).min().unwrap_or(0);
        let lines = whole_lines.min(rows.div_ceil(self.line.rows) as usize);
        let mut out = GreyPixels::default();
        out.greys.reserve(self.width * lines * self.line.rows as usize);
        let (mut values, mut pixels) = (Vec::new(), Vec::new());
        for start in (0..lines).map(|line| line * self.line.bytes) {
            let place = start..start + self.line.bytes;
            if let ([plane], 8) = (&mut planes[..], self.tags.bits) {
                self.convert_bytes(&mut plane.bytes[place], &mut out);
                continue;
            }
            pixels.resize(self.width * self.interleaved * planes.len(), 0);
            for (index, plane) in planes.iter().enumerate() {
                self.read_values(&plane.bytes[place.clone()], &mut values);
                let samples = pixels[index..].iter_mut().step_by(planes.len());
                samples.zip(&values).for_each(|(sample, &value)| *sample = value);
            }
            self.shades.convert(&pixels, &mut out);
        }
        GreyCell { pixels: out, width: self.width, is_suspect: planes.iter().any(|plane| plane.is_suspect) }
    }

    /// Appends the pixels of a line of 8-bit samples.
    fn convert_bytes(&self, line: &mut [u8], out: &mut GreyPixels) {
        for row in line.chunks_mut(self.line.bytes / self.line.rows as usize) {
            self.undo_predictor(row, u8::wrapping_add);
        }
        let Some(across) = self.unit_width else { return self.shades.convert_bytes(line, out) };
        let down = self.line.rows as usize;
        for row in 0..down {
            let mut samples = Vec::with_capacity(3 * (self.width + across));
            for unit in line.chunks_exact(across * down + 2) {
                let (lumas, differences) = unit.split_at(across * down);
                for &luma in &lumas[row * across..][..across] {
                    samples.extend([luma, differences[0], differences[1]]);
                }
            }
            self.shades.convert_bytes(&samples[..3 * self.width], out);
        }
    }

    /// Splits a row of one plane into its samples.
    fn read_values(&self, row: &[u8], values: &mut Vec<u16>) {
        let bits = self.tags.bits as usize;
        values.clear();
        match bits {
            8 => values.extend(row.iter().map(|&byte| u16::from(byte))),
            16 if !self.tags.big_endian => values.extend(row.as_chunks().0.iter().map(|&two| u16::from_le_bytes(two))),
            _ => values.extend((0..self.width * self.interleaved).map(|index| {
                let byte = |offset| u32::from(row.get(index * bits / 8 + offset).copied().unwrap_or(0));
                ((byte(0) << 24 | byte(1) << 16 | byte(2) << 8) << (index * bits % 8) >> (32 - bits)) as u16
            })),
        }
        self.undo_predictor(values, |value, left| value.wrapping_add(left) & u16::MAX >> (16 - bits));
    }

    fn undo_predictor<T: Copy>(&self, row: &mut [T], add: impl Fn(T, T) -> T) {
        let can_have_one = !matches!(self.tags.compression, compression::NONE | compression::PACKBITS);
        if self.tags.predictor == DIFFERENCES && can_have_one {
            for index in self.interleaved..row.len() {
                row[index] = add(row[index], row[index - self.interleaved]);
            }
        }
    }
}
