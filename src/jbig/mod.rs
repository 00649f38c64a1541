//! JBIG to rows of pixels: ITU-T T.85, the fourth coding of Group 3, and any T.82 image of one plane and one layer.
//!
//! This module knows no file formats, and only decodes. An image states its own size, so it needs no settings.
//!
//! ```
//! use huff_fax::jbig::{self, Options};
//!
//! let stream = std::fs::read("samples/letter-t85.jbg")?;
//! let page = jbig::decode(&stream, &Options::default())?;
//!
//! assert_eq!((page.columns, page.rows), (1728, 1088));
//! assert_eq!(page.pixels.len(), 1728 / 8 * 1088);
//! assert!(page.damaged_rows.is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod error;
mod header;
mod page;
mod reach;
mod rows;
mod segments;
mod template;
mod trust;

pub use error::{Error, Fault};
pub use page::{Decoded, Options, decode};
#[cfg(feature = "formats")]
pub(crate) use reach::{image_len, starts_image};
