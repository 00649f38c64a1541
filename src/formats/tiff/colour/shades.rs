//! What the samples of a pixel mean, and how bright that is on white paper.

use crate::formats::refusal::broken_tiff;
use crate::formats::tiff::photometric::{BLACK_IS_ZERO, CIE_LAB, CMYK, PALETTE, RGB, WHITE_IS_ZERO, YCBCR};
use crate::formats::tiff::tags::Tags;
use crate::page::Error;
use crate::page::grey::{Channels, over_white, to_greys};

/// Values of ExtraSamples.
const UNSPECIFIED: u32 = 0;
const PREMULTIPLIED: u32 = 1;

/// The samples of a pixel. JPEG data may differ in these from its tags.
#[derive(Clone, Copy)]
pub(super) struct Pixel {
    pub(super) photometric: u32,
    pub(super) samples: u32,
    pub(super) bits: u32,
}

impl Pixel {
    pub(super) fn stated(tags: &Tags) -> Self {
        let photometric = tags.photometric.unwrap_or(if tags.samples >= 3 { RGB } else { BLACK_IS_ZERO });
        Self { photometric, samples: tags.samples, bits: tags.bits }
    }
}

pub(super) struct Shades {
    samples: usize,
    /// The first `count` samples give the brightness.
    channels: Channels,
    count: usize,
    /// The 8-bit level of each value of those samples.
    levels: Vec<u8>,
    /// The samples are bytes that mean what `channels` says, and nothing else.
    is_plain: bool,
    /// The index of the alpha sample.
    alpha: Option<usize>,
    is_premultiplied: bool,
    /// Samples of 0 are white, so where they are premultiplied the paper already shows through.
    is_ink: bool,
    max: u32,
}

impl Shades {
    pub(super) fn new(pixel: Pixel, tags: &Tags) -> Result<Self, Error> {
        let Pixel { photometric, samples, bits } = pixel;
        let (channels, count, colour_samples) = match (photometric, samples) {
            (WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE, _) => (Channels::Grey, 1, 1),
            (YCBCR | CIE_LAB, _) => (Channels::Grey, 1, 3),
            (RGB, 3..) => (Channels::Rgb, 3, 3),
            (CMYK, 4..) => (Channels::Cmyk, 4, 4),
            _ => {
                let text = format!("TIFF photometric {photometric} with {samples} samples is not supported");
                return Err(Error::Unsupported(text));
            }
        };
        let max = (1 << bits) - 1;
        let levels = levels(photometric, max, tags)?;
        // Further inks are no alpha, so CMYK has one only if it says so.
        let has_alpha = tags.extra_sample.map_or(photometric != CMYK, |kind| kind != UNSPECIFIED);
        Ok(Self {
            samples: samples as usize,
            channels,
            count,
            is_plain: samples as usize == count && levels.iter().copied().eq(0..=255),
            levels,
            alpha: (has_alpha && samples as usize > colour_samples).then_some(colour_samples),
            is_premultiplied: tags.extra_sample == Some(PREMULTIPLIED),
            is_ink: matches!(photometric, WHITE_IS_ZERO | CMYK),
            max,
        })
    }

    /// Appends the greys of a row of 8-bit samples.
    pub(super) fn convert_bytes(&self, row: &[u8], greys: &mut Vec<u8>) {
        if self.is_plain { to_greys(row, self.channels, greys) } else { self.convert(row, greys) }
    }

    /// Appends the greys of a row of samples.
    pub(super) fn convert<T: Copy + Into<u32>>(&self, row: &[T], greys: &mut Vec<u8>) {
        let start = greys.len();
        let level = |&value: &T| self.levels[value.into() as usize];
        let mut colours = Vec::with_capacity(row.len());
        row.chunks_exact(self.samples).for_each(|pixel| colours.extend(pixel[..self.count].iter().map(level)));
        to_greys(&colours, self.channels, greys);

        let Some(index) = self.alpha else { return };
        for (grey, pixel) in greys[start..].iter_mut().zip(row.chunks_exact(self.samples)) {
            let alpha = (pixel[index].into() * 255 / self.max) as u8;
            *grey = match (self.is_premultiplied, self.is_ink) {
                (false, _) => over_white(*grey, alpha),
                (true, false) => grey.saturating_add(!alpha),
                (true, true) => *grey,
            };
        }
    }
}

/// The 8-bit level of each value up to `max`.
fn levels(photometric: u32, max: u32, tags: &Tags) -> Result<Vec<u8>, Error> {
    let full = (0.0, f64::from(max));
    let is_sane = |&(black, white): &(f64, f64)| black >= 0.0 && white <= full.1 && white - black >= full.1 / 2.0;
    let (black, white) = match photometric {
        PALETTE if tags.palette.len() > max as usize => return Ok(tags.palette.clone()),
        PALETTE => return Err(broken_tiff("the page's palette is missing or too short")),
        WHITE_IS_ZERO => (full.1, 0.0),
        YCBCR => tags.reference_black_white.filter(is_sane).unwrap_or(full),
        _ => full,
    };
    Ok((0..=max).map(|value| ((f64::from(value) - black) * 255.0 / (white - black)).round() as u8).collect())
}
