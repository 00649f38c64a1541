//! What the targets for files share.

use std::io::Cursor;

use huff_fax::ccitt::{self, Coding, Params};
use huff_fax::formats::{Picture, ReadOptions, Reader};

/// Small enough for many runs a second.
pub const MAX_PIXELS: u64 = 1 << 22;

/// Reads a file, and checks that each page is sound and survives MMR.
pub fn read_all(file: &[u8]) {
    let mut options = ReadOptions::default();
    (options.limits.max_pixels, options.limits.max_picture_bytes, options.limits.max_pages) = (MAX_PIXELS, 1 << 22, 16);
    let Ok(reader) = Reader::new(Cursor::new(file), &options) else { return };
    for (picture, _) in reader.flatten().filter_map(|page| page.decode().ok()) {
        if let Picture::Bilevel(page) = picture {
            assert!(u64::from(page.width()) * u64::from(page.height()) <= MAX_PIXELS);
            assert!(page.damaged_rows.is_sorted_by(|a, b| a < b) && page.damaged_rows.last() < Some(&page.height()));
            let params = Params::new(Coding::Mmr, page.width());
            let stream = ccitt::encode(page.pixels(), &params).unwrap();
            assert!(ccitt::decode(&stream, &params).unwrap().pixels == page.pixels());
        }
    }
}
