//! The two-pass coder's block: a description of the code, the sizes of eight streams, and the streams.
//!
//! Where a code word starts is known only when the one before it is decoded, so a single stream leaves most of a
//! processor idle. Each stream holds an eighth of the block, and the decoder works on all of them at once.

use super::error::Damage;
use super::{Limit, block, canonical_codes, description, limited_lengths, pack, unpack};
use crate::cpu::Cpu;

/// The longest code word: one table look-up finds any word, and four words fit in a 64-bit load.
pub(super) const MAX_LENGTH: u32 = 12;

pub(super) const STREAMS: usize = 8;

/// The most bytes that a stream stands for.
pub(super) const MAX_SEGMENT: usize = block::MAX_SIZE / STREAMS;

/// The payload for `data`, which has two or more different bytes, or `None` if it might not be shorter.
pub(super) fn encode<'a>(cpu: Cpu, data: &[u8], scratch: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    let counts = pack::count(data);
    let lengths = limited_lengths(&counts.map(f64::from), MAX_LENGTH, Limit::Optimal).expect("256 counts fit");
    let words = canonical_codes(&lengths).expect("the lengths are those of a tree");
    let mut head = Vec::with_capacity(256);
    description::write(&lengths, &mut head);

    let bits: u32 = counts.iter().zip(&lengths).map(|(count, length)| count * length).sum();
    let mut end = head.len() + 2 * STREAMS;
    let longest = end + bits as usize / 8 + STREAMS;
    if longest >= data.len() {
        return None;
    }
    scratch.resize(scratch.len().max(longest + pack::ROOM), 0);
    let table = pack::Table::new(&words);
    let mut segments = data.chunks(data.len().div_ceil(STREAMS));
    for _ in 0..STREAMS {
        let size = table.pack(cpu, segments.next().unwrap_or_default(), &mut scratch[end..]);
        head.extend((size as u16).to_be_bytes());
        end += size;
    }
    scratch[..head.len()].copy_from_slice(&head);
    Some(&scratch[..end])
}

/// Fills `out`, which is not empty.
pub(super) fn decode(cpu: Cpu, mut payload: &[u8], out: &mut [u8]) -> Result<(), Damage> {
    const WRONG_SIZES: Damage = "the sizes of the streams do not add up";
    let lengths = description::read(&mut payload)?;
    let (sizes, streams) = payload.split_first_chunk::<{ 2 * STREAMS }>().ok_or(WRONG_SIZES)?;
    let mut bounds = [0; STREAMS + 1];
    for (stream, &size) in sizes.as_chunks().0.iter().enumerate() {
        bounds[stream + 1] = bounds[stream] + usize::from(u16::from_be_bytes(size));
    }
    if bounds[STREAMS] != streams.len() {
        return Err(WRONG_SIZES);
    }
    unpack::unpack(cpu, &lengths, streams, bounds, out)
}
