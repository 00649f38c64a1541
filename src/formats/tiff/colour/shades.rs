//! What the samples of a pixel mean, and how that looks on white paper.

use crate::formats::refusal::broken_tiff;
use crate::formats::tiff::compression;
use crate::formats::tiff::photometric::{BLACK_IS_ZERO, CIE_LAB, CMYK, PALETTE, RGB, WHITE_IS_ZERO, YCBCR};
use crate::formats::tiff::tags::Tags;
use crate::page::Error;
use crate::page::grey::{Channels, GreyPixels, multiply, over_white};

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
    /// The first `count` samples give the colour.
    channels: Channels,
    count: usize,
    /// The 8-bit level of each value of those samples.
    levels: Vec<u8>,
    /// Where the first sample is an index, the colours that stand in for those levels.
    palette: Option<Vec<[u8; 3]>>,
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
            (WHITE_IS_ZERO | BLACK_IS_ZERO, _) => (Channels::Grey, 1, 1),
            (PALETTE, _) => (Channels::Rgb, 1, 1),
            (YCBCR, 3..) => (Channels::YCbCr, 3, 3),
            (CIE_LAB, 3..) => (Channels::Lab, 3, 3),
            (YCBCR | CIE_LAB, _) => (Channels::Grey, 1, 3),
            (RGB, 3..) => (Channels::Rgb, 3, 3),
            (CMYK, 4..) => (Channels::Cmyk, 4, 4),
            _ => {
                let text = format!("TIFF photometric {photometric} with {samples} samples is not supported");
                return Err(Error::Unsupported(text));
            }
        };
        let max = (1 << bits) - 1;
        let levels = levels(photometric, max, tags);
        let palette = (photometric == PALETTE).then(|| tags.palette.clone());
        if palette.as_ref().is_some_and(|palette| palette.len() <= max as usize) {
            return Err(broken_tiff("the page's palette is missing or too short"));
        }
        // Further inks are no alpha, so CMYK has one only if it says so.
        let has_alpha = tags.extra_sample.map_or(photometric != CMYK, |kind| kind != UNSPECIFIED);
        Ok(Self {
            samples: samples as usize,
            channels,
            count,
            is_plain: samples as usize == count && palette.is_none() && levels.iter().copied().eq(0..=255),
            levels,
            palette,
            alpha: (has_alpha && samples as usize > colour_samples).then_some(colour_samples),
            is_premultiplied: tags.extra_sample == Some(PREMULTIPLIED),
            is_ink: matches!(photometric, WHITE_IS_ZERO | CMYK),
            max,
        })
    }

    /// Appends a row of 8-bit samples.
    pub(super) fn convert_bytes(&self, row: &[u8], out: &mut GreyPixels) {
        if self.is_plain { out.extend(row, self.channels) } else { self.convert(row, out) }
    }

    /// Appends a row of samples.
    pub(super) fn convert<T: Copy + Into<u32>>(&self, row: &[T], out: &mut GreyPixels) {
        let start = out.greys.len();
        let level = |&value: &T| self.levels[value.into() as usize];
        let mut colours = Vec::with_capacity(row.len());
        for pixel in row.chunks_exact(self.samples) {
            match &self.palette {
                Some(palette) => colours.extend(palette[pixel[0].into() as usize]),
                None => colours.extend(pixel[..self.count].iter().map(level)),
            }
        }
        out.extend(&colours, self.channels);

        let Some(index) = self.alpha else { return };
        for (at, pixel) in (start..).zip(row.chunks_exact(self.samples)) {
            let (grey, alpha) = (&mut out.greys[at], (pixel[index].into() * 255 / self.max) as u8);
            *grey = match (self.is_premultiplied, self.is_ink) {
                (false, _) => over_white(*grey, alpha),
                (true, false) => grey.saturating_add(!alpha),
                (true, true) => *grey,
            };
            if let Some(chroma) = out.chromas.get_mut(at).filter(|_| !self.is_premultiplied) {
                *chroma = multiply(*chroma, alpha);
            }
        }
    }
}

/// The 8-bit level of each value up to `max`.
fn levels(photometric: u32, max: u32, tags: &Tags) -> Vec<u8> {
    let full = (0.0, f64::from(max));
    let is_sane = |&(black, white): &(f64, f64)| black >= 0.0 && white <= full.1 && white - black >= full.1 / 2.0;
    let (black, white) = match photometric {
        WHITE_IS_ZERO => (full.1, 0.0),
        // In compression 7, Y always has its full range.
        YCBCR if tags.compression != compression::JPEG => tags.reference_black_white.filter(is_sane).unwrap_or(full),
        _ => full,
    };
    (0..=max).map(|value| ((f64::from(value) - black) * 255.0 / (white - black)).round() as u8).collect()
}
