//! JPEG, as a file of its own and inside TIFF.
//!
//! The `zune-jpeg` crate decodes. It is handed a stream that is put together here, because it guesses at what the
//! components mean, misplaces scans that hold only some of them, and makes up whatever data is missing.

mod decode;
mod end;
mod file;
mod frame;
pub(crate) mod marker;
mod samples;
mod structure;

pub(crate) use decode::Wanted;
pub(super) use end::{Camera, lacks_end, len};
pub(super) use file::read;
pub(crate) use samples::Samples;
pub(crate) use structure::{Colours, Jpeg};
