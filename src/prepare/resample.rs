//! Scaling a picture to greys of another size.

use std::ops::Range;

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::U8;
use fast_image_resize::{FilterType, ResizeAlg, ResizeOptions, Resizer};

use crate::page::grey::unpack_row;
use crate::page::{Error, GreyPage, Page};

/// How far the filter reaches, in pixels of the coarser of the two pictures.
const FILTER_RADIUS: f64 = 2.0;
/// About how many bytes of greys are worked on at a time.
const BAND_BYTES: usize = 1 << 20;

pub(super) fn resample_greys(source: GreyPage, width: u32, height: u32) -> Result<GreyPage, Error> {
    if (width, height) == (source.width(), source.height()) {
        return Ok(source);
    }
    let stride = source.width() as usize;
    resample((stride as f64, source.height().into()), width, height, |rows, band| {
        band.extend_from_slice(&source.pixels()[rows.start * stride..rows.end * stride]);
    })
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
    let (columns, rows) = (size.0.ceil() as usize, size.1.ceil() as usize);
    let step = size.1 / f64::from(height);
    // Catmull-Rom keeps small print sharp, but enlarging would spread its ringing wide enough to pass for print.
    let filter = if size.0 * 1.3 < f64::from(width) { FilterType::Mitchell } else { FilterType::CatmullRom };
    let reach = FILTER_RADIUS * step.max(1.0) + 1.0;
    let band_height = ((BAND_BYTES / columns.max(width as usize)) as f64 / step.max(1.0)).max(8.0) as usize;

    let mut pixels = vec![0; width as usize * height as usize];
    let mut resizer = Resizer::new();
    let mut band = Vec::new();
    for (i, out) in pixels.chunks_mut(band_height * width as usize).enumerate() {
        let out_height = out.len() / width as usize;
        let top = (i * band_height) as f64 * step;
        let bottom = (top + out_height as f64 * step).min(size.1);
        // With the rows that the filter reaches, bands join without a seam.
        let needed = (top - reach).max(0.0) as usize..((bottom + reach).ceil() as usize).min(rows);
        band.clear();
        fetch(needed.clone(), &mut band);

        let from = TypedImageRef::<U8>::from_buffer(columns as u32, needed.len() as u32, &band).map_err(failure)?;
        let mut to = TypedImage::<U8>::from_buffer(width, out_height as u32, out).map_err(failure)?;
        let (top, bottom) = (top - needed.start as f64, bottom - needed.start as f64);
        // Rounding must not carry the bottom of the crop past the last row.
        let options = ResizeOptions::new().crop(0.0, top, size.0, (bottom - top).next_down());
        resizer.resize_typed(&from, &mut to, &options.resize_alg(ResizeAlg::Convolution(filter))).map_err(failure)?;
    }
    GreyPage::new(width, height, pixels)
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Unsupported(format!("the picture cannot be scaled: {cause}"))
}
