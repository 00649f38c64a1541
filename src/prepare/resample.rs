//! Scaling a picture to greys of another size.

use std::ops::Range;

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::{U8, U8x4};
use fast_image_resize::{FilterType, ResizeAlg, ResizeOptions, Resizer};

use crate::cpu::Cpu;
use crate::page::grey::unpack_row;
use crate::page::{Error, GreyPage, Page};

/// How far the filter reaches, in pixels of the coarser of the two pictures.
const FILTER_RADIUS: f64 = 2.0;
/// About how many bytes of greys are worked on at a time.
const BAND_BYTES: usize = 1 << 19;
/// How many rows are scaled across at once, as the channels of one row of colours.
const WOVEN: usize = 4;

pub(crate) fn resample_greys(mut source: GreyPage, width: u32, height: u32) -> Result<GreyPage, Error> {
    if (width, height) == (source.width(), source.height()) {
        return Ok(source);
    }
    let (size, chromas) = (size_of(&source), source.chromas.take());
    let greys = Scaler::new(size, width, height).scale_in_place(source.into_pixels())?;
    let mut page = GreyPage::new(width, height, greys)?;
    page.chromas = chromas.map(|chromas| Scaler::soft(size, width, height).scale_in_place(chromas)).transpose()?;
    Ok(page)
}

/// A quick and soft copy of another size, of a picture that is still needed.
pub(super) fn soft_copy(source: &GreyPage, width: u32, height: u32) -> Result<GreyPage, Error> {
    let copy = |bytes: &[u8]| Scaler::soft(size_of(source), width, height).scale_all(bytes);
    let mut page = GreyPage::new(width, height, copy(source.pixels())?)?;
    page.chromas = source.chromas.as_deref().map(copy).transpose()?;
    Ok(page)
}

fn size_of(page: &GreyPage) -> (f64, f64) {
    (page.width().into(), page.height().into())
}

/// Only a band of the source is widened to bytes at a time.
pub(super) fn resample_bits(source: &Page, width: u32, height: u32) -> Result<GreyPage, Error> {
    let (old_width, old_height) = (source.width() as usize, source.height() as usize);
    let stride = source.stride();
    if source.width() / width < 16 {
        return resample((old_width as f64, old_height as f64), width, height, |rows, band| {
            source.rows().skip(rows.start).take(rows.len()).for_each(|row| unpack_row(row, old_width, band));
        });
    }

    // The filter is about to blur far more than this, so a byte's column of a few rows may serve as one grey.
    let group = (source.height() / height / 2).clamp(1, 8) as usize;
    let mut counts = vec![0; stride];
    resample((old_width as f64 / 8.0, old_height as f64 / group as f64), width, height, |rows, band| {
        for block in source.pixels().chunks(group * stride).skip(rows.start).take(rows.len()) {
            counts.fill(0);
            for row in block.chunks_exact(stride) {
                counts.iter_mut().zip(row).for_each(|(count, byte)| *count += byte.count_ones() as u8);
            }
            let per_pixel = 255.0 / (8 * block.len() / stride) as f32;
            band.extend(counts.iter().map(|&black| (255.5 - f32::from(black) * per_pixel) as u8));
        }
    })
}

/// Scales a source of `size`, whose last row and column may be partial. `fetch` appends the rows asked for.
fn resample(
    size: (f64, f64),
    width: u32,
    height: u32,
    mut fetch: impl FnMut(Range<usize>, &mut Vec<u8>),
) -> Result<GreyPage, Error> {
    let mut scaler = Scaler::new(size, width, height);
    let mut pixels = vec![0; width as usize * height as usize];
    let mut source = Vec::new();
    for band in scaler.bands() {
        source.clear();
        fetch(scaler.needed(&band), &mut source);
        scaler.scale(&band, &source)?;
        scaler.write(&mut pixels[band.start * width as usize..band.end * width as usize]);
    }
    GreyPage::new(width, height, pixels)
}

/// Makes the result one band of rows at a time.
struct Scaler {
    /// The source's size, whose last row and column may be partial.
    source: (f64, f64),
    width: usize,
    height: usize,
    /// How many of the source's rows make one.
    step: f64,
    options: ResizeOptions,
    resizer: Resizer,
    /// The band after each stage: at its new height, woven, and at its new width.
    tall: Vec<u8>,
    woven: Vec<[u8; WOVEN]>,
    wide: Vec<[u8; WOVEN]>,
}

impl Scaler {
    fn new(source: (f64, f64), width: u32, height: u32) -> Self {
        // Catmull-Rom keeps small print sharp, but enlarging would spread its ringing wide enough to pass for print.
        let filter = if source.0 * 1.3 < f64::from(width) { FilterType::Mitchell } else { FilterType::CatmullRom };
        Self {
            source,
            width: width as usize,
            height: height as usize,
            step: source.1 / f64::from(height),
            options: ResizeOptions::new().resize_alg(ResizeAlg::Convolution(filter)).use_alpha(false),
            resizer: Resizer::new(),
            tall: Vec::new(),
            woven: Vec::new(),
            wide: Vec::new(),
        }
    }

    /// One with half the work, for what need not be sharp.
    fn soft(source: (f64, f64), width: u32, height: u32) -> Self {
        let sharp = Self::new(source, width, height);
        Self { options: sharp.options.resize_alg(ResizeAlg::Convolution(FilterType::Bilinear)), ..sharp }
    }

    fn scale_all(mut self, source: &[u8]) -> Result<Vec<u8>, Error> {
        let (columns, mut pixels) = (self.source.0 as usize, vec![0; self.width * self.height]);
        for band in self.bands() {
            let needed = self.needed(&band);
            self.scale(&band, &source[needed.start * columns..needed.end * columns])?;
            self.write(&mut pixels[band.start * self.width..band.end * self.width]);
        }
        Ok(pixels)
    }

    /// Fresh memory is slow to get, so a picture that shrinks is written over the rows that have been read.
    fn scale_in_place(mut self, mut pixels: Vec<u8>) -> Result<Vec<u8>, Error> {
        let (columns, total) = (self.source.0 as usize, self.width * self.height);
        let stays_behind = |band: Range<usize>| band.start * self.width <= self.needed(&band).start * columns;
        if total > pixels.len() || !self.bands().all(stays_behind) {
            return self.scale_all(&pixels);
        }
        for band in self.bands() {
            let needed = self.needed(&band);
            self.scale(&band, &pixels[needed.start * columns..needed.end * columns])?;
            self.write(&mut pixels[band.start * self.width..band.end * self.width]);
        }
        pixels.truncate(total);
        Ok(pixels)
    }

    fn bands(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let rows = BAND_BYTES as f64 / self.source.0.max(self.width as f64);
        let rows = ((rows / self.step.max(1.0)) as usize).max(8).next_multiple_of(WOVEN);
        let height = self.height;
        (0..height).step_by(rows).map(move |top| top..height.min(top + rows))
    }

    /// Where a band lies in the source.
    fn span(&self, band: &Range<usize>) -> Range<f64> {
        band.start as f64 * self.step..(band.end as f64 * self.step).min(self.source.1)
    }

    /// The source's rows that a band is made from. With all that the filter reaches, bands join without a seam.
    fn needed(&self, band: &Range<usize>) -> Range<usize> {
        let (span, reach) = (self.span(band), FILTER_RADIUS * self.step.max(1.0) + 1.0);
        (span.start - reach).max(0.0) as usize..(span.end + reach).min(self.source.1).ceil() as usize
    }

    /// Makes a band from the `greys` of the rows that it needs.
    fn scale(&mut self, band: &Range<usize>, greys: &[u8]) -> Result<(), Error> {
        let (span, needed) = (self.span(band), self.needed(band));
        let (columns, groups) = (self.source.0.ceil() as u32, band.len().div_ceil(WOVEN));

        // Down first. Rounding must not carry the bottom of the crop past the last row.
        self.tall.resize(groups * WOVEN * columns as usize, 0);
        let from = TypedImageRef::<U8>::from_buffer(columns, needed.len() as u32, greys).map_err(failure)?;
        let mut to = TypedImage::<U8>::from_buffer(columns, band.len() as u32, &mut self.tall).map_err(failure)?;
        let (top, bottom) = (span.start - needed.start as f64, span.end - needed.start as f64);
        let crop = self.options.crop(0.0, top, columns.into(), (bottom - top).next_down());
        self.resizer.resize_typed(&from, &mut to, &crop).map_err(failure)?;

        // Across, the cost is by the pixel and hardly by the channel.
        weave(&self.tall, columns as usize, &mut self.woven);
        self.wide.resize(groups * self.width, [0; WOVEN]);
        let from = TypedImageRef::<U8x4>::from_buffer(columns, groups as u32, self.woven.as_flattened());
        let to = TypedImage::<U8x4>::from_buffer(self.width as u32, groups as u32, self.wide.as_flattened_mut());
        let crop = self.options.crop(0.0, 0.0, self.source.0, groups as f64);
        self.resizer.resize_typed(&from.map_err(failure)?, &mut to.map_err(failure)?, &crop).map_err(failure)
    }

    /// Gives the band that was made last.
    fn write(&self, out: &mut [u8]) {
        unweave(&self.wide, self.width, out);
    }
}

/// Replaces `woven` with one row for every four `rows`, in which a pixel holds a grey from each.
fn weave(rows: &[u8], width: usize, woven: &mut Vec<[u8; WOVEN]>) {
    woven.resize(rows.len() / WOVEN, [0; WOVEN]);
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for (group, out) in rows.chunks_exact(WOVEN * width).zip(woven.chunks_exact_mut(width)) {
                let (first, second) = (&group[..width], &group[width..][..width]);
                let (third, fourth) = (&group[2 * width..][..width], &group[3 * width..][..width]);
                for x in 0..width {
                    out[x] = [first[x], second[x], third[x], fourth[x]];
                }
            }
        },
    );
}

/// Undoes [`weave`], for as many `rows` as there are.
fn unweave(woven: &[[u8; WOVEN]], width: usize, rows: &mut [u8]) {
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for (y, row) in rows.chunks_exact_mut(width).enumerate() {
                for (grey, &pixel) in row.iter_mut().zip(&woven[y / WOVEN * width..]) {
                    *grey = (u32::from_le_bytes(pixel) >> (8 * (y % WOVEN))) as u8;
                }
            }
        },
    );
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Unsupported(format!("the picture cannot be scaled: {cause}"))
}
