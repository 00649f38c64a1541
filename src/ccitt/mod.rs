//! Rows of pixels to fax code words and back: MH and MR (ITU-T T.4, Group 3) and MMR (T.6, Group 4).
//!
//! This module knows no file formats. [`encode`] and [`decode`] take a page at a time, [`Encoder`] and [`Decoder`] a row
//! at a time, and [`detect`] works out the [`Params`] of a stream that came without any.
//!
//! ```
//! use huff_fax::ccitt::{self, Coding, Params};
//!
//! // Two rows of 16 pixels, in which 1 is black.
//! let pixels = [0b0000_1111, 0b1111_0000, 0b0001_1111, 0b1111_1000];
//! let params = Params::new(Coding::Mmr, 16);
//!
//! let stream = ccitt::encode(&pixels, &params)?;
//! let page = ccitt::decode(&stream, &params)?;
//!
//! assert_eq!(page.pixels, pixels);
//! assert_eq!(page.bytes_used, stream.len());
//! assert!(page.damaged_rows.is_empty());
//! # Ok::<(), ccitt::Error>(())
//! ```

mod bits;
mod budget;
mod decode;
mod detect;
mod encode;
mod error;
mod packer;
mod page;
mod params;
mod reader;
#[cfg(feature = "formats")]
mod recode;
mod repair;
mod row;
mod tables;

#[cfg(feature = "formats")]
pub(crate) use budget::{STEPS_PER_BYTE, STEPS_PER_FILE, StepBudget};
#[cfg(feature = "formats")]
pub(crate) use detect::{DETECTION_STEPS, DETECTION_STEPS_PER_BYTE, Probe, Reach, detect_within};
pub use detect::{Detection, Hints, detect};
pub use encode::{Encoder, encode};
pub use error::{Error, Fault};
#[cfg(feature = "formats")]
pub(crate) use packer::SPARE_BYTES;
#[cfg(feature = "formats")]
pub(crate) use page::PageDecoder;
#[cfg(feature = "pdf")]
pub(crate) use page::decode_within;
pub use page::{Decoded, decode};
pub use params::{BitOrder, Coding, Params};
pub use reader::Decoder;
#[cfg(feature = "formats")]
pub(crate) use recode::{Strip, StripEnd, check, recode};

/// The most pixels in a row, and the most rows in a page.
pub const MAX_SIDE: u32 = 1 << 24;
