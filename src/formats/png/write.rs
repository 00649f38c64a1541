//! Pages to 1-bit PNG files.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::deflate::Deflater;
use super::matcher::{Matcher, WINDOW};
use crate::formats::density::to_pixels_per_metre;
use crate::formats::{Error, Page};

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";
/// One bit a pixel, grey, Deflate, the usual filters, not interlaced.
const ONE_BIT_GREY: [u8; 5] = [1, 0, 0, 0, 0];
const UNIT_METRE: u8 = 1;
/// The filters subtract whole bytes, which makes packed pixels harder to compress.
const FILTER_NONE: u8 = 0;
const MAX_CHUNK_BYTES: usize = 1 << 20;

/// Makes a 1-bit grey PNG, with the page's resolution if that is known.
pub(crate) fn write(page: &Page) -> Result<Vec<u8>, Error> {
    let mut out = SIGNATURE.to_vec();
    write_chunk(&mut out, b"IHDR", &[&page.width().to_be_bytes(), &page.height().to_be_bytes(), &ONE_BIT_GREY]);
    if let Some([x, y]) = page.resolution.map(to_pixels_per_metre) {
        write_chunk(&mut out, b"pHYs", &[&x.to_be_bytes(), &y.to_be_bytes(), &[UNIT_METRE]]);
    }

    let stream = if is_patterned(page) { compress_thoroughly(page)? } else { compress_quickly(page)? };
    stream.chunks(MAX_CHUNK_BYTES).for_each(|data| write_chunk(&mut out, b"IDAT", &[data]));
    write_chunk(&mut out, b"IEND", &[]);
    Ok(out)
}

/// Whether the page is made of short repeats, as a halftone or a very narrow page is. Those need a full search.
fn is_patterned(page: &Page) -> bool {
    const LONGEST_PERIOD: usize = 32;
    let (height, stride) = (page.height() as usize, page.stride());
    let words = |y: usize| page.pixels()[y * stride..][..stride].as_chunks::<8>().0.iter().take(256);
    let differences = |period: usize| -> usize {
        let sample = (LONGEST_PERIOD..height).step_by((height / 24) | 1);
        sample.map(|y| words(y).zip(words(y - period)).filter(|(a, b)| a != b).count()).sum()
    };
    // In print and drawings, no row is as much like a row as the one just above it.
    let above = differences(1);
    stride < 8 || (2..=LONGEST_PERIOD).any(|period| 3 * differences(period) < 2 * above)
}

fn compress_quickly(page: &Page) -> io::Result<Vec<u8>> {
    let mut matcher = Matcher::new(page.stride() + 1);
    let mut deflater = Deflater::new();
    let mut checksum = simd_adler32::Adler32::new();
    for_each_piece(page, |bytes| {
        checksum.write(bytes);
        matcher.push(bytes, deflater.tokens());
        Ok(())
    })?;
    Ok(deflater.finish(checksum.finish()))
}

fn compress_thoroughly(page: &Page) -> io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    for_each_piece(page, |bytes| encoder.write_all(bytes))?;
    encoder.finish()
}

/// Gives the rows as PNG has them, each after its filter byte and with 1 for white, a window's length at a time.
fn for_each_piece(page: &Page, mut take: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<()> {
    let mut lines = Vec::with_capacity(WINDOW + page.stride());
    for row in page.rows() {
        lines.push(FILTER_NONE);
        lines.extend(row.iter().map(|byte| !byte));
        if lines.len() >= WINDOW {
            let whole = lines.len() / WINDOW * WINDOW;
            lines[..whole].chunks(WINDOW).try_for_each(&mut take)?;
            lines.drain(..whole);
        }
    }
    take(&lines)
}

fn write_chunk(out: &mut Vec<u8>, kind: &[u8; 4], parts: &[&[u8]]) {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    out.extend((length as u32).to_be_bytes());
    let start = out.len();
    out.extend(kind);
    parts.iter().for_each(|part| out.extend_from_slice(part));
    out.extend(crc32fast::hash(&out[start..]).to_be_bytes());
}
