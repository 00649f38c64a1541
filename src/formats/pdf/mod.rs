//! PDF files.

mod date;
#[cfg(feature = "pdf")]
mod read;
mod write;

#[cfg(feature = "pdf")]
pub(super) use read::{PdfPage, PdfPages};
pub(super) use write::PdfWriter;
