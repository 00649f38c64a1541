//! PDF files.

mod write;

pub(super) use write::{PdfImage, PdfWriter};
