//! TIFF: reading whatever scanners and fax machines wrote, and writing TIFF-F.
//!
//! Directories are read and written here, because files with missing tags or a bad link must open, and because
//! RFC 3949 wants a directory before its page. A page goes one way, and each step is a value that the next one takes:
//!
//! | step | files |
//! |---|---|
//! | which directories are pages | `directory`, `chain`, `tail`, `pages` |
//! | the tags as stated, and the bytes | `tags`, `metadata`, `jpeg_tables`, `stored` |
//! | the layout that the data supports | `grid`, `fax/layout`, `fax/supported`, `unpack` |
//! | pixels | `fax/paint`, `bilevel`, `colour/` |
//! | the upright page and its report | `page` |

mod bilevel;
mod chain;
mod colour;
mod compression;
mod decompress;
pub(super) mod directory;
mod fax;
mod grid;
mod ifd;
mod jpeg_tables;
mod metadata;
mod mosaic;
mod page;
mod pages;
mod photometric;
mod stored;
pub(super) mod tag;
mod tags;
mod tail;
mod unpack;
mod write;

pub(super) use page::TiffPage;
pub(super) use pages::TiffPages;
pub(super) use tail::find_directory;
pub(super) use write::TiffWriter;
