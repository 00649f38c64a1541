//! Undoes the general-purpose compressions: PackBits, LZW and Deflate.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use flate2::bufread::ZlibDecoder;
use weezl::LzwStatus;
use weezl::decode::Decoder;

use super::compression;
use super::tags::Tags;
use crate::ccitt::BitOrder;

/// Room for output that is made at the start, for each coded byte. More is made as it is needed.
const USUAL_RATIO: usize = 64;

/// What a chunk gives before its data ends or breaks.
#[derive(Default)]
pub(super) struct Block {
    pub(super) bytes: Vec<u8>,
    /// The data broke, so the bytes before that may be wrong too.
    pub(super) is_suspect: bool,
}

/// Decompresses up to `most` bytes of a chunk that should give `expected`.
pub(super) fn decompress(tags: &Tags, chunk: &[u8], expected: usize, most: usize) -> Block {
    let mut data = Cow::Borrowed(chunk);
    if tags.bit_order == BitOrder::LsbFirst {
        tags.bit_order.convert(data.to_mut());
    }
    let mut bytes = Vec::with_capacity(expected.min(data.len().saturating_mul(USUAL_RATIO)) + 1);
    let mut is_suspect = false;
    match tags.compression {
        compression::PACKBITS => unpack_bits(&data, most, &mut bytes),
        compression::LZW => is_suspect = !expand_lzw(&data, most, &mut bytes) && bytes.len() < expected,
        compression::DEFLATE | compression::OLD_DEFLATE => {
            let result = ZlibDecoder::new(&data[..]).take(most as u64).read_to_end(&mut bytes);
            is_suspect = result.is_err_and(|error| error.kind() != ErrorKind::UnexpectedEof);
        }
        _ => bytes.extend_from_slice(&data),
    }
    bytes.truncate(most);
    Block { bytes, is_suspect }
}

fn unpack_bits(mut data: &[u8], most: usize, out: &mut Vec<u8>) {
    while out.len() < most
        && let [header, rest @ ..] = data
    {
        data = match (header.cast_signed(), rest) {
            (i8::MIN, _) | (_, []) => rest,
            (more @ 0.., _) => {
                let (literal, rest) = rest.split_at(rest.len().min(more as usize + 1));
                out.extend_from_slice(literal);
                rest
            }
            (repeats, [byte, rest @ ..]) => {
                out.resize(out.len() + usize::from(repeats.unsigned_abs()) + 1, *byte);
                rest
            }
        };
    }
}

/// Returns whether all codes were valid.
fn expand_lzw(mut data: &[u8], most: usize, out: &mut Vec<u8>) -> bool {
    // Before TIFF 5.0 codes were packed from the low bit, which shows in the clear code that comes first.
    let mut decoder = match data {
        [0, second, ..] if second & 1 == 1 => Decoder::new(weezl::BitOrder::Lsb, 8),
        _ => Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8),
    };
    let mut len = 0;
    let is_valid = loop {
        if len == out.len() {
            out.resize(out.capacity().max(2 * len).min(most), 0);
        }
        let step = decoder.decode_bytes(data, &mut out[len..]);
        data = &data[step.consumed_in..];
        len += step.consumed_out;
        match step.status {
            Ok(LzwStatus::Ok) if len < most => {}
            status => break status.is_ok(),
        }
    };
    out.truncate(len);
    is_valid
}
