//! TIFF: reading whatever scanners and fax machines wrote, and writing TIFF-F.
//!
//! Directories are read and written here, because the `tiff` crate refuses files with missing tags or a bad link,
//! and puts a directory after its page where RFC 3949 wants it before. The crate undoes LZW, Deflate and PackBits.

mod bilevel;
mod compression;
mod directory;
mod fax;
mod grey;
mod ifd;
mod page;
mod pages;
mod tag;
mod unpack;
mod write;

pub(super) use page::TiffPage;
pub(super) use pages::TiffPages;
pub(super) use write::TiffWriter;

fn malformed(cause: impl ToString) -> super::Error {
    super::Error::malformed("TIFF", cause)
}
