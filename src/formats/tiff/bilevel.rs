//! Puts a black-and-white page together from its strips or tiles.

use super::page::{Chunk, Tags, TiffPage};
use super::unpack::{is_supported, unpack};
use super::{compression, fax, malformed};
use crate::ccitt::Decoded;
use crate::formats::{Error, Page, ReadOptions, Report, Warning};

pub(super) fn decode(page: &mut TiffPage, options: &ReadOptions) -> Result<(Page, Report), Error> {
    let Tags { compression, width, height, .. } = page.tags;
    // A missing Compression tag means none, and then too few bytes give a fax away.
    let too_short = compression == compression::NONE
        && (width == 0 || page.data.len() as u64 * 8 < u64::from(width) * u64::from(height));
    let (decoded, report) =
        if Tags::is_fax(compression) || (too_short || !is_supported(compression)) && fax::fits_data(page) {
            fax::decode(page, options)?
        } else {
            (decode_other(page, options)?, Report::default())
        };
    if page.tags.photometric.is_none() {
        page.warnings.push(Warning::WrongTag("PhotometricInterpretation is missing, so 0 was taken as white".into()));
    }
    let mut result = Page::new(page.tags.width, decoded.rows, decoded.pixels)?;
    (result.resolution, result.damaged_rows) = (page.tags.resolution, decoded.damaged_rows);
    Ok((result, report))
}

/// Whether a 0 bit, or the coder's white run, is black.
pub(super) fn is_inverted(tags: &Tags) -> bool {
    match (tags.photometric, &tags.palette_greys()[..]) {
        (Some(3), [zero, one, ..]) => zero < one,
        (photometric, _) => photometric == Some(1),
    }
}

/// Uncompressed, PackBits, LZW and Deflate pages.
fn decode_other(page: &TiffPage, options: &ReadOptions) -> Result<Decoded, Error> {
    page.check_size()?;
    let stride = page.chunk_size().0.div_ceil(8) as usize;
    let invert = if is_inverted(&page.tags) { 0xFF } else { 0 };
    let decoded = assemble(page, options, |chunk, out| {
        let bytes = match unpack(&page.tags, chunk.data, stride, chunk.rows) {
            Err(Error::Malformed { .. }) if !options.strict => Vec::new(),
            result => result?,
        };
        let (whole, end) = ((bytes.len() / stride) as u32, out.pixels.len() + stride * chunk.rows as usize);
        if whole < chunk.rows && options.strict {
            return Err(malformed(format!("the data ends at row {}", chunk.y + whole)));
        }
        out.pixels.extend(bytes.iter().map(|byte| byte ^ invert));
        out.pixels.resize(end, 0);
        out.damaged_rows.extend(out.rows + whole..out.rows + chunk.rows);
        out.rows += chunk.rows;
        Ok(())
    })?;
    if decoded.damaged_rows.len() == decoded.rows as usize {
        Err(malformed("no row of the page can be read"))
    } else {
        Ok(decoded)
    }
}

/// Makes a page of the rows that `append` adds for each chunk.
pub(super) fn assemble(
    page: &TiffPage,
    options: &ReadOptions,
    mut append: impl FnMut(Chunk, &mut Decoded) -> Result<(), Error>,
) -> Result<Decoded, Error> {
    page.check_tiles(&options.limits)?;
    let Tags { width, height, .. } = page.tags;
    let stride = width.div_ceil(8) as usize;
    let mut whole = Decoded { pixels: Vec::with_capacity(stride * height as usize + 1), ..Decoded::default() };
    let Some((tile_width, _)) = page.tags.tile else {
        page.grid(0).try_for_each(|strip| append(strip, &mut whole))?;
        return Ok(whole);
    };

    whole.pixels.resize(stride * height as usize, 0);
    whole.rows = height;
    let mut damaged = vec![false; height as usize];
    for chunk in page.grid(0) {
        // Starting at the tile's row makes errors and damage count rows from the top of the page.
        let mut tile = Decoded { rows: chunk.y, ..Decoded::default() };
        append(chunk, &mut tile)?;
        let rows = whole.pixels.chunks_exact_mut(stride).skip(chunk.y as usize);
        for (row, part) in rows.zip(tile.pixels.chunks_exact(tile_width.div_ceil(8) as usize)) {
            paste(row, chunk.x as usize, part, tile_width.min(width - chunk.x) as usize);
        }
        tile.damaged_rows.iter().for_each(|&row| damaged[row as usize] = true);
        whole.fault = whole.fault.or(tile.fault);
    }
    whole.damaged_rows = (0..height).filter(|&row| damaged[row as usize]).collect();
    Ok(whole)
}

/// Copies `len` pixels of `part` into a white stretch of `row` that starts at `x`.
fn paste(row: &mut [u8], x: usize, part: &[u8], len: usize) {
    for (i, &byte) in part[..len.div_ceil(8)].iter().enumerate() {
        let kept = (len - 8 * i).min(8);
        let [first, second] = ((u16::from(byte) << 8 & !(0xFFFF >> kept)) >> (x % 8)).to_be_bytes();
        row[x / 8 + i] |= first;
        if second != 0 {
            row[x / 8 + i + 1] |= second;
        }
    }
}
