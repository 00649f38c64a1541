//! Grey, palette and colour pages, reduced to their brightness.

use super::page::{Chunk, Tags, TiffPage};
use super::unpack::unpack;
use super::{compression, malformed};
use crate::formats::{Error, GreyPage, Limits, Picture, picture};
use crate::page::grey::{Channels, classify, to_greys, unpack_row};

const WHITE_IS_ZERO: u32 = 0;
const BLACK_IS_ZERO: u32 = 1;
const RGB: u32 = 2;
const PALETTE: u32 = 3;
const CMYK: u32 = 5;
const CIE_LAB: u32 = 8;

pub(super) fn decode(page: &TiffPage, limits: &Limits) -> Result<Picture, Error> {
    let tags = &page.tags;
    page.check_size()?;
    page.check_tiles(limits)?;
    if !matches!(tags.bits, 1..=16)
        || !matches!(tags.samples, 1..=8)
        || !matches!(tags.sample_format, 1 | 4)
        || tags.predictor > 2
    {
        let Tags { samples, bits, sample_format, .. } = tags;
        return Err(Error::Unsupported(format!(
            "TIFF pixels of {samples} x {bits} bits in sample format {sample_format} are not supported"
        )));
    }
    let (width, chunk_width) = (tags.width as usize, page.chunk_size().0 as usize);
    limits.check_picture(
        width.next_multiple_of(chunk_width) as u64,
        tags.height.into(),
        (tags.samples * tags.bits).div_ceil(8).into(),
    )?;

    let mut greys = Vec::new();
    let mut planes: Vec<_> = (0..page.planes()).map(|plane| page.grid(plane)).collect();
    while let Some(chunks) = planes.iter_mut().map(Iterator::next).collect::<Option<Vec<Chunk>>>() {
        let Chunk { x, y, rows, data } = chunks[0];
        let (part, stride) = if tags.compression == compression::JPEG {
            decode_jpeg(tags, data, limits)?
        } else {
            (decode_samples(tags, &chunks, chunk_width)?, chunk_width)
        };
        let visible = chunk_width.min(width - x as usize);
        if stride < visible || part.len() / stride < rows as usize {
            return Err(malformed(format!("the data at row {y} is smaller than its strip")));
        }
        greys.resize((y + rows) as usize * width, 255);
        for (row, part) in greys[y as usize * width..].chunks_exact_mut(width).zip(part.chunks_exact(stride)) {
            row[x as usize..][..visible].copy_from_slice(&part[..visible]);
        }
    }
    let mut result = GreyPage::new(tags.width, tags.height, greys)?;
    result.resolution = tags.resolution;
    Ok(classify(result))
}

/// The greys of a JPEG chunk, and their width.
fn decode_jpeg(tags: &Tags, data: &[u8], limits: &Limits) -> Result<(Vec<u8>, usize), Error> {
    if tags.planar && tags.samples > 1 {
        return Err(Error::Unsupported("TIFF with a JPEG for each colour is not supported".into()));
    }
    // The shared tables and the chunk are each a JPEG file: the first loses its end, and the second its start.
    let file = match (tags.jpeg_tables.split_last_chunk::<2>(), data.get(2..)) {
        (Some((tables, _)), Some(rest)) => [tables, rest].concat(),
        _ => data.to_vec(),
    };
    let (mut greys, width) = match picture::read(&file, limits)? {
        Picture::Grey(page) => (page.pixels().to_vec(), page.width() as usize),
        Picture::Bilevel(page) => {
            let mut greys = Vec::new();
            page.rows().for_each(|row| unpack_row(row, page.width() as usize, &mut greys));
            (greys, page.width() as usize)
        }
    };
    if tags.photometric == Some(WHITE_IS_ZERO) {
        greys.iter_mut().for_each(|grey| *grey = !*grey);
    }
    Ok((greys, width))
}

/// The greys of a chunk, from its one plane or its plane for each sample.
fn decode_samples(tags: &Tags, planes: &[Chunk], width: usize) -> Result<Vec<u8>, Error> {
    let samples = tags.samples as usize;
    let interleaved = samples / planes.len();
    let stride = (width * interleaved * tags.bits as usize).div_ceil(8);
    let planes =
        planes.iter().map(|plane| unpack(tags, plane.data, stride, plane.rows)).collect::<Result<Vec<_>, _>>()?;
    let rows = planes.iter().map(|plane| plane.len() / stride).min().unwrap_or(0);

    let colours = Colours::new(tags)?;
    let (mut values, mut pixels) = (Vec::new(), vec![0; width * samples]);
    let (mut bytes, mut greys) = (Vec::new(), Vec::with_capacity(width * rows));
    for row in 0..rows {
        for (index, plane) in planes.iter().enumerate() {
            read_values(tags, &plane[row * stride..][..stride], width * interleaved, interleaved, &mut values);
            pixels[index..].iter_mut().step_by(planes.len()).zip(&values).for_each(|(sample, &value)| *sample = value);
        }
        bytes.clear();
        pixels.chunks_exact(samples).for_each(|pixel| colours.push(pixel, &mut bytes));
        to_greys(&bytes, colours.channels, &mut greys);
    }
    Ok(greys)
}

/// Splits a row into `count` samples, and undoes the predictor.
fn read_values(tags: &Tags, row: &[u8], count: usize, interleaved: usize, values: &mut Vec<u16>) {
    let bits = tags.bits as usize;
    values.clear();
    match bits {
        8 => values.extend(row.iter().map(|&byte| u16::from(byte))),
        16 if !tags.big_endian => values.extend(row.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair))),
        _ => values.extend((0..count).map(|index| {
            let byte = |offset| u32::from(row.get(index * bits / 8 + offset).copied().unwrap_or(0));
            ((byte(0) << 24 | byte(1) << 16 | byte(2) << 8) << (index * bits % 8) >> (32 - bits)) as u16
        })),
    }
    if tags.predictor == 2
        && matches!(tags.compression, compression::LZW | compression::DEFLATE | compression::OLD_DEFLATE)
    {
        for index in interleaved..count {
            values[index] = values[index].wrapping_add(values[index - interleaved]) & u16::MAX >> (16 - bits);
        }
    }
}

/// What the samples of a pixel mean.
struct Colours {
    channels: Channels,
    /// Samples that give the colour, and the 8-bit level of each of their values.
    count: usize,
    levels: Vec<u8>,
    /// The index of the alpha sample, and whether the colour is already multiplied by it.
    alpha: Option<(usize, bool)>,
    max: u32,
}

impl Colours {
    fn new(tags: &Tags) -> Result<Self, Error> {
        let max = (1 << tags.bits) - 1;
        let mut levels: Vec<u8> = (0..=max).map(|value| ((value * 255 + max / 2) / max) as u8).collect();
        let photometric = tags.photometric.unwrap_or(if tags.samples >= 3 { RGB } else { BLACK_IS_ZERO });
        let (channels, count, used) = match (photometric, tags.samples) {
            (WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE, _) => (Channels::GreyAlpha, 1, 1),
            (CIE_LAB, _) => (Channels::GreyAlpha, 1, 3),
            (RGB, 3..) => (Channels::Rgba, 3, 3),
            (CMYK, 4..) => (Channels::Cmyk, 4, 8),
            (_, samples) => {
                return Err(Error::Unsupported(format!(
                    "TIFF photometric {photometric} with {samples} samples is not supported"
                )));
            }
        };
        match photometric {
            WHITE_IS_ZERO => levels.reverse(),
            PALETTE if tags.palette.len() >= 3 * levels.len() => levels = tags.palette_greys(),
            PALETTE => return Err(malformed("the page's palette is missing or too short")),
            _ => {}
        }
        let has_alpha = tags.samples as usize > used && tags.extra_sample != Some(0);
        Ok(Self { channels, count, levels, alpha: has_alpha.then_some((used, tags.extra_sample == Some(1))), max })
    }

    /// Appends a pixel as 8-bit samples of `self.channels`.
    fn push(&self, pixel: &[u16], out: &mut Vec<u8>) {
        let alpha = self.alpha.map_or(255, |(index, _)| (u32::from(pixel[index]) * 255 / self.max) as u8);
        // Over white, a premultiplied colour only lacks the paper that shows through.
        let (paper, alpha) = if matches!(self.alpha, Some((_, true))) { (!alpha, 255) } else { (0, alpha) };
        out.extend(pixel[..self.count].iter().map(|&value| self.levels[usize::from(value)].saturating_add(paper)));
        if self.channels != Channels::Cmyk {
            out.push(alpha);
        }
    }
}
