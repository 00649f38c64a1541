//! JPEG as a file of its own.

mod end;
mod file;

pub(super) use end::{Camera, lacks_end, len};
pub(super) use file::read;
