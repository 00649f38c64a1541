//! Checking an image against the limits, before it is decoded.

use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::Stream;

use super::codecs::Stated;
use crate::ccitt::Params;
use crate::page::{Error, Limits};
use crate::render::limits::Limit;
use crate::render::pdf::streams::{codec, unpack};

/// The JPEG 2000 decoder keeps each sample as a float.
const JPX_BYTES_PER_SAMPLE: u64 = 4;

pub(super) fn check_image(stream: &Stream, stated: Stated, limits: &Limits) -> Result<(), Error> {
    let channels = if stated.is_indexed && stated.bits > 1 { 3 } else { stated.components.unwrap_or(1) };
    limits.check_picture(stated.width.into(), stated.height.into(), channels as u64)?;

    // A codec goes by its own header, whatever the dictionary says. Those of JPEG and JBIG2 are checked as they are read.
    match codec(stream) {
        Some(codec) if codec.filter == Filter::CcittFaxDecode => {
            let columns = codec
                .parameters
                .get::<usize>("Columns")
                .map_or(Params::default().columns.into(), |columns| columns as u64);
            limits.check_picture(columns, stated.height.into(), 1)
        }
        Some(codec) if codec.filter == Filter::JpxDecode => {
            let limit = Limit { most: limits.max_picture_bytes, unit: "unpacked bytes in a PDF image" };
            check_jpx(&unpack(stream, limit)?.0, limits)
        }
        _ => Ok(()),
    }
}

/// Checks the SIZ marker segment, which opens the codestream (T.800, A.5.1).
fn check_jpx(data: &[u8], limits: &Limits) -> Result<(), Error> {
    let Some(start) = memchr::memmem::find(data, &[0xFF, 0x4F, 0xFF, 0x51]) else { return Ok(()) };
    let number_at = |at: usize| {
        data.get(start + at..)
            .and_then(|rest| rest.first_chunk())
            .map_or(0, |&bytes| u64::from(u32::from_be_bytes(bytes)))
    };
    let [right, bottom, left, top] = [8, 12, 16, 20].map(number_at);
    let components = number_at(40) >> 16;
    limits.check_picture(right.saturating_sub(left), bottom.saturating_sub(top), components * JPX_BYTES_PER_SAMPLE)
}
