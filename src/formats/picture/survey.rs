//! A walk over a file's structure, for what the decoders do not tell.
//!
//! Each function gives `None` for a file that is cut short. Other faults are left to the decoder.

use crate::formats::Resolution;
use crate::formats::density::from_pixels_per_metre;

pub(super) struct Survey {
    pub(super) frames: u64,
    /// The resolution in the format's own header.
    pub(super) resolution: Option<Resolution>,
    /// The memory that decoding takes, in multiples of the decoded samples.
    pub(super) copies: u64,
}

const STILL: Survey = Survey { frames: 1, resolution: None, copies: 1 };

/// Follows the markers to the end of the image. The decoder would paint whatever is missing grey.
pub(super) fn jpeg(data: &[u8]) -> Option<Survey> {
    let mut survey = STILL;
    let mut rest = data;
    loop {
        rest = &rest[rest.iter().position(|&byte| byte == 0xFF)? + 1..];
        match *rest.first()? {
            0xD9 => return Some(survey),
            // A stuffed byte, padding, or a marker without a segment.
            0x00 | 0xFF | 0x01 | 0xD0..=0xD8 => {}
            marker => {
                let length = usize::from(u16::from_be_bytes(*rest[1..].first_chunk()?));
                let (segment, after) = rest[1..].split_at_checked(length.max(2))?;
                match marker {
                    0xE0 => survey.resolution = survey.resolution.or(jfif_resolution(&segment[2..])),
                    // A progressive picture is held as 16-bit coefficients until its last scan.
                    0xC2 => survey.copies = 3,
                    _ => {}
                }
                rest = after;
            }
        }
    }
}

fn jfif_resolution(segment: &[u8]) -> Option<Resolution> {
    let &[_, _, unit, x0, x1, y0, y1] = segment.strip_prefix(b"JFIF\0")?.first_chunk()?;
    let [x, y] = [[x0, x1], [y0, y1]].map(u16::from_be_bytes);
    match unit {
        1 => Resolution::new(x.into(), y.into()),
        2 => from_pixels_per_metre(u32::from(x) * 100, u32::from(y) * 100),
        _ => None,
    }
}

pub(super) fn bmp(data: &[u8]) -> Option<Survey> {
    // The oldest headers end before the resolution.
    if little_endian(data, 14)? < 40 {
        return Some(STILL);
    }
    Some(Survey { resolution: from_pixels_per_metre(little_endian(data, 38)?, little_endian(data, 42)?), ..STILL })
}

/// Counts the frames up to the trailer.
pub(super) fn gif(data: &[u8]) -> Option<Survey> {
    let palette_bytes = |flags: u8| if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) };
    let mut frames = 0;
    let mut at = 13 + palette_bytes(*data.get(10)?);
    loop {
        match data.get(at)? {
            b'!' => at += 2,
            b',' => {
                frames += 1;
                at += 11 + palette_bytes(*data.get(at + 9)?);
            }
            // A frame that does not fill the screen is decoded into a buffer of its own.
            _ => return Some(Survey { frames, copies: 2, ..STILL }),
        }
        // Both kinds of block end in pieces that start with their length, the last one empty.
        while *data.get(at)? != 0 {
            at += 1 + usize::from(data[at]);
        }
        at += 1;
    }
}

/// Counts the frames among the chunks.
pub(super) fn webp(data: &[u8]) -> Option<Survey> {
    let mut chunks = data.get(8..)?.get(..little_endian(data, 4)? as usize)?.get(4..)?;
    let mut frames = 0;
    while let Some(length) = little_endian(chunks, 4) {
        frames += u64::from(chunks.starts_with(b"ANMF"));
        let after = chunks[8..].get(length as usize..)?;
        chunks = after.get(length as usize % 2..).unwrap_or_default();
    }
    Some(Survey { frames, copies: 2, ..STILL })
}

fn little_endian(data: &[u8], at: usize) -> Option<u32> {
    data.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}
