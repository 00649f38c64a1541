//! Files to pages and back: raw fax streams, TIFF, JBIG, SFF, CALS, PDF, PNG, Netpbm, JPEG, BMP, GIF, WebP and
//! plain text.
//!
//! A [`Reader`] tells a file by its content and yields its pages one at a time. A [`Writer`] takes pages one at a time,
//! so memory follows the page and not the document.
//!
//! ```
//! use std::io::Cursor;
//!
//! use huff_fax::formats::{Format, Page, ReadOptions, Reader, Resolution, WriteOptions, Writer};
//!
//! let mut page = Page::new(1728, 100, vec![0b0011_1100; 216 * 100])?;
//! page.resolution = Some(Resolution::STANDARD);
//!
//! let mut writer = Writer::new(Cursor::new(Vec::new()), &WriteOptions::new(Format::Tiff))?;
//! writer.write_page(page.clone())?;
//! let tiff = writer.finish()?.into_inner();
//!
//! for stored in Reader::new(Cursor::new(tiff), &ReadOptions::default())? {
//!     let (read, report) = stored?.to_page(&Default::default())?;
//!     assert_eq!(read, page);
//!     assert!(report.findings.is_empty());
//! }
//! # Ok::<(), huff_fax::formats::Error>(())
//! ```

mod banded;
mod cals;
mod coded;
mod density;
mod exif;
mod fax_page;
#[cfg(test)]
mod fixtures;
mod foreign;
mod format;
mod image_hooks;
mod jbig;
mod paper;
mod pdf;
mod picture;
mod png;
mod pnm;
mod raw;
mod reader;
mod refusal;
mod sff;
mod shares;
mod stored;
#[cfg(feature = "pdf")]
mod text;
mod tiff;
mod writer;

pub use crate::page::{
    Error, Finding, FindingKind, GreyPage, Limits, Metadata, Page, Password, Picture, ReadOptions, RenderOptions,
    Report, Resolution, Severity, Text, Warning,
};
pub(crate) use foreign::advice;
pub use format::Format;
pub use image_hooks::register_image_hooks;
pub use paper::Paper;
pub use reader::Reader;
pub use stored::StoredPage;
pub use writer::{EncodedPage, WriteOptions, Writer};
