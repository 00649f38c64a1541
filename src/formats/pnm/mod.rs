//! Netpbm's formats: PBM, PGM and PPM, plain or raw, and PAM. A stream may hold several images.

mod header;
mod raster;
mod scanner;

use std::io::{self, Write};

pub(crate) use header::{is_pnm, read_header};

use crate::page::Page;

/// Writes a raw PBM image.
pub(crate) fn write_pbm(page: &Page, out: &mut impl Write) -> io::Result<()> {
    out.write_all(format!("P4\n{} {}\n", page.width(), page.height()).as_bytes())?;
    out.write_all(page.pixels())
}

#[cfg(test)]
mod tests;
