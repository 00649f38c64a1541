//! The two-pass coder's block: a description of the code, the sizes of eight streams, and the streams.
//!
//! Where a code word starts is known only when the one before it is decoded, so a single stream leaves most of a
//! processor idle. Each stream holds an eighth of the block, and the decoder works on all of them at once.

use super::block::Buffer;
use super::counts::Counts;
use super::error::Damage;
use super::limits::{MAX_LENGTH, STREAMS};
use super::unpack::Lane;
use super::{Limit, canonical_codes, description, limited_lengths, unpack};
use crate::cpu::{ByteCode, Cpu, PACK_ROOM};

/// The payload for `data`, which is not a run, or `None` if it might not be shorter.
pub(super) fn encode<'a>(cpu: Cpu, data: &[u8], counts: &Counts, scratch: &'a mut Vec<u8>) -> Option<&'a [u8]> {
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
    scratch.resize(scratch.len().max(longest + PACK_ROOM), 0);
    let code = ByteCode::new(|value| (words[value].bits(), words[value].length()));
    let mut segments = data.chunks(data.len().div_ceil(STREAMS));
    for _ in 0..STREAMS {
        let out = scratch[end..].first_chunk_mut().expect("room was made above");
        let size = cpu.pack_words(&code, segments.next().unwrap_or_default(), out);
        head.extend((size as u16).to_be_bytes());
        end += size;
    }
    scratch[..head.len()].copy_from_slice(&head);
    Some(&scratch[..end])
}

/// Decodes the first `payload_size` bytes of `payload` into the first `size` bytes of `out`.
pub(super) fn decode(
    cpu: Cpu,
    payload: &Buffer,
    payload_size: usize,
    out: &mut Buffer,
    size: usize,
) -> Result<(), Damage> {
    const WRONG_SIZES: Damage = "the sizes of the streams do not add up";
    let mut rest = &payload[..payload_size];
    let lengths = description::read(&mut rest)?;
    let (sizes, streams) = rest.split_first_chunk::<{ 2 * STREAMS }>().ok_or(WRONG_SIZES)?;
    let segment = size.div_ceil(STREAMS);
    let mut end = payload_size - streams.len();
    let lanes = std::array::from_fn(|stream| {
        let start = end;
        end += usize::from(u16::from_be_bytes(sizes.as_chunks().0[stream]));
        Lane::new(start..end, size.min(stream * segment)..size.min((stream + 1) * segment))
    });
    if end != payload_size {
        return Err(WRONG_SIZES);
    }
    unpack::unpack(cpu, &lengths, lanes, payload, out)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::huffman::{block, counts};

    #[test]
    fn every_level_writes_and_reads_the_same_payload() {
        for size in [1000, 40_001, block::MAX_SIZE] {
            let data: Vec<_> =
                (0..size as u32).map(|at| (at.wrapping_mul(0x9e37_79b9) >> 24 >> (at % 7)) as u8).collect();
            let [(_, counts)] = counts::blocks(&data)[..] else { panic!("the halves are alike") };
            let expected = encode(Cpu::supported()[0], &data, &counts, &mut Vec::new()).unwrap().to_vec();
            let mut payload = block::buffer();
            payload[..expected.len()].copy_from_slice(&expected);
            for cpu in Cpu::supported() {
                assert!(encode(cpu, &data, &counts, &mut Vec::new()) == Some(&expected[..]), "{cpu:?}");
                let mut out = block::buffer();
                decode(cpu, &payload, expected.len(), &mut out, size).unwrap();
                assert!(out[..size] == data && out[size..].iter().all(|&byte| byte == 0), "{cpu:?}");
            }
        }
    }
}
