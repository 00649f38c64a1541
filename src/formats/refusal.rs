//! The errors that several readers word alike.

use std::fmt::Display;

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

/// Puts another crate's message on one line.
pub(crate) fn decoder_error(format: &'static str, error: &dyn Display) -> Error {
    let message = error.to_string();
    let words: Vec<_> =
        message.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty()).collect();
    Error::malformed(format, words.join(" ").trim_end_matches('.'))
}
