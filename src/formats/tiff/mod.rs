//! TIFF: reading whatever scanners and fax machines wrote, and writing TIFF-F.
//!
//! Directories are read and written here, because the `tiff` crate refuses files with missing tags or a bad link,
//! and puts a directory after its page where RFC 3949 wants it before. The crate undoes LZW, Deflate and PackBits.

mod bilevel;
mod directory;
mod fax;
mod grey;
mod ifd;
mod page;
mod pages;
mod unpack;
mod write;

pub(super) use page::TiffPage;
pub(super) use pages::TiffPages;
pub(super) use write::TiffWriter;

/// The tags of TIFF 6.0 and TIFF-F that matter here.
mod tag {
    pub(super) const NEW_SUBFILE_TYPE: u16 = 254;
    pub(super) const IMAGE_WIDTH: u16 = 256;
    pub(super) const IMAGE_LENGTH: u16 = 257;
    pub(super) const BITS_PER_SAMPLE: u16 = 258;
    pub(super) const COMPRESSION: u16 = 259;
    pub(super) const PHOTOMETRIC: u16 = 262;
    pub(super) const FILL_ORDER: u16 = 266;
    pub(super) const STRIP_OFFSETS: u16 = 273;
    pub(super) const ORIENTATION: u16 = 274;
    pub(super) const SAMPLES_PER_PIXEL: u16 = 277;
    pub(super) const ROWS_PER_STRIP: u16 = 278;
    pub(super) const STRIP_BYTE_COUNTS: u16 = 279;
    pub(super) const X_RESOLUTION: u16 = 282;
    pub(super) const Y_RESOLUTION: u16 = 283;
    pub(super) const PLANAR_CONFIGURATION: u16 = 284;
    pub(super) const T4_OPTIONS: u16 = 292;
    pub(super) const T6_OPTIONS: u16 = 293;
    pub(super) const RESOLUTION_UNIT: u16 = 296;
    pub(super) const PAGE_NUMBER: u16 = 297;
    pub(super) const PREDICTOR: u16 = 317;
    pub(super) const COLOR_MAP: u16 = 320;
    pub(super) const TILE_WIDTH: u16 = 322;
    pub(super) const TILE_LENGTH: u16 = 323;
    pub(super) const TILE_OFFSETS: u16 = 324;
    pub(super) const TILE_BYTE_COUNTS: u16 = 325;
    pub(super) const BAD_FAX_LINES: u16 = 326;
    pub(super) const CLEAN_FAX_DATA: u16 = 327;
    pub(super) const CONSECUTIVE_BAD_FAX_LINES: u16 = 328;
    pub(super) const EXTRA_SAMPLES: u16 = 338;
    pub(super) const SAMPLE_FORMAT: u16 = 339;
    pub(super) const JPEG_TABLES: u16 = 347;
}

/// Values of the Compression tag.
mod compression {
    pub(super) const NONE: u32 = 1;
    pub(super) const MH: u32 = 2;
    pub(super) const T4: u32 = 3;
    pub(super) const T6: u32 = 4;
    pub(super) const LZW: u32 = 5;
    pub(super) const JPEG: u32 = 7;
    pub(super) const DEFLATE: u32 = 8;
    pub(super) const MH_WORDS: u32 = 32771;
    pub(super) const PACKBITS: u32 = 32773;
    pub(super) const OLD_DEFLATE: u32 = 32946;
}

fn malformed(cause: impl ToString) -> super::Error {
    super::Error::malformed("TIFF", cause)
}
