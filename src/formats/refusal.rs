//! The errors that several readers word alike.

use crate::page::Error;

pub(crate) fn cut_short(format: &'static str) -> Error {
    Error::malformed(format, "the file is cut short")
}

pub(crate) fn broken_tiff(cause: impl ToString) -> Error {
    Error::malformed("TIFF", cause)
}

pub(crate) fn animation_error(format: &str, frames: u64) -> Error {
    Error::Unsupported(format!("this {format} is an animation of {frames} frames; save each as a picture of its own"))
}
