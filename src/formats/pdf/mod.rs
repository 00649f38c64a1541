//! PDF files.

mod write;

pub(super) use write::PdfWriter;
