//! A walk over a file's structure, for what the decoders do not tell.
//!
//! Each function gives `None` for a file that is cut short. Other faults are left to the decoder.

use super::jpeg;
use crate::formats::density::from_pixels_per_metre;
use crate::page::Resolution;

pub(super) const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";

pub(super) struct Container {
    pub(super) frames: u64,
    /// The resolution in the format's own header.
    pub(super) resolution: Option<Resolution>,
    /// The memory that decoding takes, in multiples of the decoded samples.
    pub(super) copies: u64,
}

const STILL: Container = Container { frames: 1, resolution: None, copies: 1 };

/// Names the format of a file that starts with `head`: "jpeg", "bmp", "gif" or "webp".
pub(in crate::formats) fn sniff(head: &[u8]) -> Option<&'static str> {
    match head {
        [0xFF, 0xD8, 0xFF, 0xC0..=0xFF, ..] => Some("jpeg"),
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Some("gif"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Some("webp"),
        // Two letters prove little, so the second header must have the size of a known version.
        [b'B', b'M', ..] if matches!(head.get(14..18), Some([12 | 16 | 40 | 52 | 56 | 64 | 108 | 124, 0, 0, 0])) => {
            Some("bmp")
        }
        _ => None,
    }
}

pub(super) fn starts_picture(data: &[u8]) -> bool {
    data.starts_with(PNG_SIGNATURE) || sniff(data).is_some()
}

/// The length of the picture that `data` starts with, as far as its structure tells.
pub(super) fn len(data: &[u8]) -> Option<usize> {
    match sniff(data) {
        Some("jpeg") => jpeg::len(data),
        Some("bmp") => bmp_len(data),
        Some("gif") => gif_blocks(data).map(|blocks| blocks.len),
        Some(_) => (little_endian(data, 4)? as usize).checked_add(8),
        None => png_len(data),
    }
}

/// Follows the chunks up to IEND. Each has its length and its type before it, and a checksum after it.
fn png_len(data: &[u8]) -> Option<usize> {
    let mut at = PNG_SIGNATURE.len();
    loop {
        let (&length, kind) = data.get(at..)?.first_chunk::<8>()?.split_first_chunk()?;
        at = at.checked_add(12)?.checked_add(u32::from_be_bytes(length) as usize)?;
        if kind == b"IEND" {
            return Some(at);
        }
    }
}

/// The stated length is often 0 or too small, so the pixels are measured too.
fn bmp_len(data: &[u8]) -> Option<usize> {
    let field = |at| little_endian(data, at).map(u64::from);
    let (width, height, bits) = match field(14)? {
        12 => (field(18)? & 0xFFFF, field(18)? >> 16, field(22)? >> 16),
        _ => (field(18)?, little_endian(data, 22)?.cast_signed().unsigned_abs().into(), field(26)? >> 16),
    };
    let is_run_length = field(14)? >= 40 && matches!(field(30)?, 1 | 2);
    let pixels = if is_run_length { field(34)? } else { ((width * bits).div_ceil(32) * 4).checked_mul(height)? };
    let len = field(10)?.checked_add(pixels)?.max(field(2)?);
    usize::try_from(len).ok().filter(|_| pixels > 0)
}

pub(super) fn bmp(data: &[u8]) -> Option<Container> {
    // The oldest headers end before the resolution.
    if little_endian(data, 14)? < 40 {
        return Some(STILL);
    }
    Some(Container { resolution: from_pixels_per_metre(little_endian(data, 38)?, little_endian(data, 42)?), ..STILL })
}

pub(super) fn gif(data: &[u8]) -> Option<Container> {
    // A frame that does not fill the screen is decoded into a buffer of its own.
    Some(Container { frames: gif_blocks(data)?.frames, copies: 2, ..STILL })
}

struct GifBlocks {
    frames: u64,
    len: usize,
}

/// Follows the blocks up to the trailer.
fn gif_blocks(data: &[u8]) -> Option<GifBlocks> {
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
            _ => return Some(GifBlocks { frames, len: at + 1 }),
        }
        // Both kinds of block end in pieces that start with their length, the last one empty.
        while *data.get(at)? != 0 {
            at += 1 + usize::from(data[at]);
        }
        at += 1;
    }
}

/// Counts the frames among the chunks.
pub(super) fn webp(data: &[u8]) -> Option<Container> {
    let mut chunks = data.get(8..)?.get(..little_endian(data, 4)? as usize)?.get(4..)?;
    let mut frames = 0;
    while let Some(length) = little_endian(chunks, 4) {
        frames += u64::from(chunks.starts_with(b"ANMF"));
        let after = chunks[8..].get(length as usize..)?;
        chunks = after.get(length as usize % 2..).unwrap_or_default();
    }
    Some(Container { frames, copies: 2, ..STILL })
}

fn little_endian(data: &[u8], at: usize) -> Option<u32> {
    data.get(at..)?.first_chunk().copied().map(u32::from_le_bytes)
}
