//! Codes a raw PBM page while it is read, a band at a time.
//!
//! Memory that a process touches for the first time costs more than coding the pixels in it.

use std::io::{self, Read};

use super::refusal::cut_short;
use crate::ccitt::{self, Encoder, Params};
use crate::page::{Error, Page, Picture, Report};

/// Bytes of pixels in a band: few calls to the system, and still within the processor's cache.
const BAND: usize = 64 << 10;

/// A page in the coding that it is about to be written in.
#[derive(Clone)]
pub(crate) struct BandedPage {
    pub(super) data: Vec<u8>,
    pub(crate) params: Params,
}

impl BandedPage {
    /// Reads the `params.rows` rows that follow a PBM header.
    pub(super) fn read(mut input: impl Read, params: Params) -> Result<Self, Error> {
        let stride = params.stride();
        let mut left = stride * params.rows as usize;
        let mut band = vec![0; BAND.next_multiple_of(stride).min(left)];
        let mut encoder = Encoder::new(Vec::new(), &params)?;
        while left > 0 {
            band.truncate(left);
            input.read_exact(&mut band).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => cut_short("PBM"),
                _ => error.into(),
            })?;
            encoder.write_rows(&band)?;
            left -= band.len();
        }
        Ok(Self { data: encoder.finish()?, params })
    }

    /// The pixels, for a caller that wants them after all.
    pub(super) fn decode(self) -> Result<(Picture, Report), Error> {
        let Params { columns, rows, .. } = self.params;
        let decoded = ccitt::decode(&self.data, &Params { max_pixels: u64::MAX, ..self.params })?;
        Ok((Picture::Bilevel(Page::new(columns, rows, decoded.pixels)?), Report::default()))
    }
}
