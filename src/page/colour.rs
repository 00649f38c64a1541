//! What is kept of a colour: its brightness, and its chroma, which is how far it lies from grey.

use crate::cpu::Cpu;

/// The 8-bit samples of one pixel, in order. Alpha is not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channels {
    Grey,
    GreyAlpha,
    Rgb,
    Rgba,
    /// Amounts of ink: all zero is white.
    Cmyk,
    /// As in JPEG, where a grey has 128 in Cb and Cr.
    YCbCr,
    /// Photoshop's JPEG form of CMYK: the YCbCr of the negative, and the light that the black ink leaves.
    Ycck,
    /// As in TIFF, where a* and b* have a sign.
    Lab,
}

impl Channels {
    /// Grey or RGB, with or without alpha, by the number of samples in a pixel.
    pub(crate) fn from_count(samples: usize) -> Option<Self> {
        [Self::Grey, Self::GreyAlpha, Self::Rgb, Self::Rgba].get(samples.checked_sub(1)?).copied()
    }
}

/// Appends the brightness of each pixel, as it looks on white paper.
pub(crate) fn to_greys(samples: &[u8], channels: Channels, out: &mut Vec<u8>) {
    match channels {
        Channels::Grey => out.extend_from_slice(samples),
        Channels::GreyAlpha => convert(samples, out, |[grey, alpha]| over_white(grey, alpha)),
        Channels::Rgb => convert(samples, out, |[r, g, b]| luma(r, g, b)),
        Channels::Rgba => convert(samples, out, |[r, g, b, alpha]| over_white(luma(r, g, b), alpha)),
        Channels::Cmyk => convert(samples, out, |[c, m, y, k]| multiply(luma(!c, !m, !y), !k)),
        Channels::YCbCr | Channels::Lab => convert(samples, out, |[grey, _, _]| grey),
        Channels::Ycck => convert(samples, out, |[y, _, _, k]| multiply(!y, k)),
    }
}

/// Appends the chroma of each pixel, as it looks on white paper. Greys have none, and append nothing.
pub(super) fn to_chromas(samples: &[u8], channels: Channels, out: &mut Vec<u8>) {
    let signed = |sample: u8| i16::from(sample) - 128;
    match channels {
        Channels::Grey | Channels::GreyAlpha => {}
        Channels::Rgb => convert(samples, out, |[r, g, b]| chroma(r, g, b)),
        Channels::Rgba => convert(samples, out, |[r, g, b, alpha]| multiply(chroma(r, g, b), alpha)),
        Channels::Cmyk => convert(samples, out, |[c, m, y, k]| multiply(chroma(!c, !m, !y), !k)),
        Channels::YCbCr => convert(samples, out, |[_, cb, cr]| chroma_of_differences(signed(cb), signed(cr))),
        Channels::Ycck => {
            convert(samples, out, |[_, cb, cr, k]| multiply(chroma_of_differences(-signed(cb), -signed(cr)), k));
        }
        // a* runs from green to red much as Cr does, and b* from blue to yellow, against Cb.
        Channels::Lab => convert(samples, out, |[_, a, b]| chroma_of_differences(-signed(b ^ 128), signed(a ^ 128))),
    }
}

fn convert<const N: usize>(samples: &[u8], out: &mut Vec<u8>, value: impl Fn([u8; N]) -> u8) {
    let (pixels, start) = (samples.as_chunks().0, out.len());
    out.resize(start + pixels.len(), 0);
    Cpu::best().run(
        #[inline(always)]
        |_| {
            for (out, &pixel) in out[start..].iter_mut().zip(pixels) {
                *out = value(pixel);
            }
        },
    );
}

/// Brightness by ITU-R BT.601. The weights add up to 256, so a grey keeps its value.
#[inline(always)]
pub(crate) fn luma(r: u8, g: u8, b: u8) -> u8 {
    ((77 * u16::from(r) + 150 * u16::from(g) + 29 * u16::from(b) + 128) >> 8) as u8
}

/// The spread of the three channels. Red counts for half as much again, so that a red stamp differs from a blue or
/// green ground that is just as bright and as vivid.
#[inline(always)]
fn chroma(r: u8, g: u8, b: u8) -> u8 {
    (r.max(g).max(b) - r.min(g).min(b)).saturating_add(r.saturating_sub(g) / 2)
}

/// The same from Cb and Cr, with the factors of BT.601 in 64ths.
#[inline(always)]
fn chroma_of_differences(cb: i16, cr: i16) -> u8 {
    let [r, g, b] = [(90 * cr) >> 6, (-22 * cb - 46 * cr) >> 6, (113 * cb) >> 6];
    (r.max(g).max(b) - r.min(g).min(b) + (r - g).max(0) / 2).min(255) as u8
}

/// How a partly transparent grey looks on white.
#[inline(always)]
pub(crate) fn over_white(grey: u8, alpha: u8) -> u8 {
    !multiply(!grey, alpha)
}

/// `a * b / 255`, rounded.
#[inline(always)]
pub(crate) fn multiply(a: u8, b: u8) -> u8 {
    ((u16::from(a) * u16::from(b) + 127) / 255) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    fn converted(convert: fn(&[u8], Channels, &mut Vec<u8>), samples: &[u8], channels: Channels) -> Vec<u8> {
        let mut out = Vec::new();
        convert(samples, channels, &mut out);
        out
    }

    #[test]
    fn colours_become_their_brightness_on_white() {
        let greys = |samples, channels| converted(to_greys, samples, channels);
        assert_eq!(greys(&[255, 0, 0, 0, 255, 0, 0, 0, 255], Channels::Rgb), [77, 149, 29]);
        assert_eq!(greys(&[0, 0, 0, 255, 0, 128], Channels::GreyAlpha), [255, 0, 127]);
        assert_eq!(greys(&[0, 0, 0, 0, 90, 90, 90, 255], Channels::Rgba), [255, 90]);
        assert_eq!(greys(&[0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 255, 0], Channels::Cmyk), [255, 0, 0]);
        assert!((0..=255).all(|grey| luma(grey, grey, grey) == grey));
    }

    #[test]
    fn every_form_of_a_colour_has_its_chroma() {
        // The same orange, and then a grey.
        let forms: [(Channels, &[u8]); 6] = [
            (Channels::Rgb, &[200, 140, 80, 90, 90, 90]),
            (Channels::Rgba, &[200, 140, 80, 255, 255, 0, 0, 0]),
            (Channels::Cmyk, &[55, 115, 175, 0, 255, 0, 0, 255]),
            (Channels::YCbCr, &[151, 88, 163, 90, 128, 128]),
            (Channels::Ycck, &[104, 168, 93, 255, 90, 128, 128, 255]),
            (Channels::Lab, &[161, 35, 40, 90, 0, 0]),
        ];
        for (channels, samples) in forms {
            let chromas = converted(to_chromas, samples, channels);
            assert!(chromas[0].abs_diff(150) <= 2 && chromas[1] == 0, "{channels:?}: {chromas:?}");
        }
    }
}
