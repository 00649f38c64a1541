//! Undoes the general-purpose compressions, through the `tiff` crate.

use std::io::Cursor;

use tiff::decoder::{Decoder, Limits};

use super::ifd::{self, Value};
use super::page::Tags;
use super::{compression, malformed, tag};
use crate::ccitt::BitOrder;
use crate::formats::Error;

pub(super) fn is_supported(method: u32) -> bool {
    use compression::{DEFLATE, LZW, NONE, OLD_DEFLATE, PACKBITS};
    matches!(method, NONE | LZW | DEFLATE | OLD_DEFLATE | PACKBITS)
}

/// The first `rows` rows of a strip or tile. Uncompressed data that is cut short gives fewer.
pub(super) fn unpack(tags: &Tags, data: &[u8], stride: usize, rows: u32) -> Result<Vec<u8>, Error> {
    if !is_supported(tags.compression) {
        return Err(Error::Unsupported(format!("TIFF compression {} is not supported", tags.compression)));
    }
    let len = stride * rows as usize;
    let bit_order = if tags.lsb_first { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
    if tags.compression == compression::NONE {
        let mut bytes = data[..data.len().min(len)].to_vec();
        bit_order.convert(&mut bytes);
        return Ok(bytes);
    }
    // None of these methods makes more of a byte than LZW's longest string.
    if len / 4096 > data.len() {
        return Err(malformed("a strip is too short for its rows"));
    }

    // The crate takes only whole files, so the chunk is wrapped as one with a single strip of 8-bit greys.
    let entries = [
        (tag::IMAGE_WIDTH, Value::Long(stride as u32)),
        (tag::IMAGE_LENGTH, Value::Long(rows)),
        (tag::BITS_PER_SAMPLE, Value::Short(8)),
        (tag::COMPRESSION, Value::Short(tags.compression as u16)),
        (tag::PHOTOMETRIC, Value::Short(1)),
        (tag::STRIP_OFFSETS, Value::DataOffset),
        (tag::STRIP_BYTE_COUNTS, Value::Long(data.len() as u32)),
    ];
    let mut file = [&ifd::HEADER[..], &ifd::to_bytes(&entries, ifd::HEADER.len() as u32, 0), data].concat();
    let start = file.len() - data.len();
    bit_order.convert(&mut file[start..]);
    let mut bytes = vec![0; len];
    Decoder::new(Cursor::new(file))
        .and_then(|decoder| decoder.with_limits(Limits::unlimited()).read_chunk_bytes(0, &mut bytes))
        .map_err(|error| malformed(format!("a strip does not decompress: {error}")))?;
    Ok(bytes)
}
