//! JPEG streams to samples, for files of their own and for those inside TIFF and PDF.
//!
//! The `zune-jpeg` crate decodes. It is handed a stream that is put together here, because it guesses at what the
//! components mean, misplaces scans that hold only some of them, and makes up whatever data is missing.

mod decode;
mod frame;
pub(crate) mod marker;
mod samples;
mod structure;

pub(crate) use decode::Wanted;
pub(crate) use samples::Samples;
pub(crate) use structure::{Colours, Jpeg};
