//! Netpbm's formats: PBM, PGM and PPM, plain or raw, and PAM. A stream may hold several images.

mod header;
mod raster;
mod scanner;

use std::io::{self, BufRead, Write};

pub(crate) use header::{Header, is_pnm, read_header};

use crate::page::{Error, Limits, Page, Picture};

/// Reads the next image of a stream, or `None` if only white space is left.
pub(crate) fn read(input: &mut impl BufRead, limits: &Limits) -> Result<Option<Picture>, Error> {
    read_header(input, limits)?.map(|header| header.read_raster(input)).transpose()
}

/// Writes a raw PBM image.
pub(crate) fn write_pbm(page: &Page, out: &mut impl Write) -> io::Result<()> {
    out.write_all(format!("P4\n{} {}\n", page.width(), page.height()).as_bytes())?;
    out.write_all(page.pixels())
}

#[cfg(test)]
mod tests;
