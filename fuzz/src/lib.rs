//! What the targets for files and streams share.

use std::io::Cursor;

use huff_fax::ccitt::{self, Coding, Decoded, Decoder, Params};
use huff_fax::formats::{Picture, ReadOptions, Reader};
use huff_fax::page::Page;
use huff_fax::prepare;

/// Small enough for many runs a second.
pub const MAX_PIXELS: u64 = 1 << 22;

/// Options with small limits.
///
/// Damage is passed over without a search, which would take nearly all the time. The target `repair` has the searches.
pub fn read_options() -> ReadOptions {
    let mut options = ReadOptions::default();
    (options.limits.max_pixels, options.limits.max_picture_bytes, options.limits.max_pages) = (MAX_PIXELS, 1 << 22, 16);
    options.limits.max_repair_steps = 0;
    options
}

/// Reads a file, and checks each black-and-white page.
pub fn read_all(file: &[u8]) {
    let Ok(reader) = Reader::new(Cursor::new(file), &read_options()) else { return };
    for (picture, _) in reader.flatten().filter_map(|page| page.decode().ok()) {
        if let Picture::Bilevel(page) = picture {
            check(&page);
        }
    }
}

/// Reads a file of pictures both in colour and for a threshold, which needs only their brightness.
pub fn read_pictures(file: &[u8]) {
    let mut options = read_options();
    options.limits.max_pixels = MAX_PIXELS / 16;
    let Ok(reader) = Reader::new(Cursor::new(file), &options) else { return };
    for stored in reader.flatten() {
        let picture = stored.clone().decode();
        let Ok((page, _)) = stored.to_page(&prepare::Options::default()) else { continue };
        check(&page);
        if let Ok((Picture::Grey(grey), _)) = picture {
            assert_eq!((grey.width(), grey.height()), (page.width(), page.height()));
        }
    }
}

/// Checks that a page is sound and survives MMR.
pub fn check(page: &Page) {
    assert!(u64::from(page.width()) * u64::from(page.height()) <= MAX_PIXELS);
    assert!(page.damaged_rows.is_sorted_by(|a, b| a < b) && page.damaged_rows.last() < Some(&page.height()));
    let params = Params::new(Coding::Mmr, page.width());
    let stream = ccitt::encode(page.pixels(), &params).unwrap();
    assert!(ccitt::decode(&stream, &params).unwrap().pixels == page.pixels());
}

/// The settings that three bytes stand for.
pub fn params([flags, width, rows]: [u8; 3]) -> Params {
    let mut params = Params::default();
    params.k = [0, 4, -1, -1][usize::from(flags & 3)];
    params.columns = if width == 0 { 1728 } else { width.into() };
    params.rows = if flags & 4 == 0 { 0 } else { rows.into() };
    [params.end_of_line, params.encoded_byte_align, params.end_of_block, params.black_is_1, params.strict] =
        [8, 16, 32, 64, 128].map(|bit| flags & bit != 0);
    params.max_pixels = MAX_PIXELS;
    params
}

/// Decodes a stream as a page, and checks that the result agrees with itself and with the settings.
pub fn decode(data: &[u8], params: &Params) -> Option<Decoded> {
    let page = ccitt::decode(data, params).ok()?;
    assert_eq!(page.pixels.len(), page.rows as usize * params.stride());
    assert!(page.bytes_used <= data.len() && (params.rows == 0 || page.rows == params.rows));
    assert!(page.damaged_rows.is_sorted_by(|a, b| a < b) && page.damaged_rows.iter().all(|&row| row < page.rows));
    assert!(page.lost_rows.iter().all(|row| page.damaged_rows.binary_search(row).is_ok()));
    Some(page)
}

/// Decodes a stream row by row, and checks that it keeps to its height.
pub fn decode_rows(data: &[u8], params: &Params) {
    let (mut decoder, mut rows) = (Decoder::new(data, params).unwrap(), 0);
    while let Ok(Some(_)) = decoder.read_row() {
        rows += 1;
    }
    assert!(params.rows == 0 || rows <= params.rows);
}
