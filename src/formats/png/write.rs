//! Pages to 1-bit PNG files.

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

    compress(page).chunks(MAX_CHUNK_BYTES).for_each(|data| write_chunk(&mut out, b"IDAT", &[data]));
    write_chunk(&mut out, b"IEND", &[]);
    Ok(out)
}

/// The zlib stream of the page's rows, each after its filter byte, and with 1 for white.
fn compress(page: &Page) -> Vec<u8> {
    let mut matcher = Matcher::new(page.stride() + 1);
    let mut deflater = Deflater::new();
    let mut checksum = simd_adler32::Adler32::new();
    let mut push = |bytes: &[u8]| {
        checksum.write(bytes);
        matcher.push(bytes, deflater.tokens());
    };

    let mut lines = Vec::with_capacity(WINDOW + page.stride());
    for row in page.rows() {
        lines.push(FILTER_NONE);
        lines.extend(row.iter().map(|byte| !byte));
        if lines.len() >= WINDOW {
            let whole = lines.len() / WINDOW * WINDOW;
            lines[..whole].chunks(WINDOW).for_each(&mut push);
            lines.drain(..whole);
        }
    }
    push(&lines);
    deflater.finish(checksum.finish())
}

fn write_chunk(out: &mut Vec<u8>, kind: &[u8; 4], parts: &[&[u8]]) {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    out.extend((length as u32).to_be_bytes());
    let start = out.len();
    out.extend(kind);
    parts.iter().for_each(|part| out.extend_from_slice(part));
    out.extend(crc32fast::hash(&out[start..]).to_be_bytes());
}
