//! The two-pass decoder's inner loop, and its look-up table.

use super::error::Damage;
use super::two_pass::{MAX_LENGTH, STREAMS};
use crate::cpu::Cpu;

const INDEX_BITS: usize = MAX_LENGTH as usize;
const ENTRIES: usize = 1 << INDEX_BITS;

/// The most bytes that one look-up yields.
const YIELD: usize = 4;

/// Look-ups for each load of the input, which has at least 57 fresh bits.
const STEPS: usize = 4;

/// For each value of the next 12 bits, the whole code words that they start with.
struct Table {
    bytes: [u32; ENTRIES],
    bits: [u8; ENTRIES],
    counts: [u8; ENTRIES],
}

impl Table {
    #[inline(always)]
    fn fill(&mut self, lengths: &[u32; 256]) {
        let mut order: Vec<(usize, u8)> =
            (0..=255u8).map(|v| (lengths[v as usize] as usize, v)).filter(|w| w.0 > 0).collect();
        order.sort_unstable();
        let shortest = order[0].0;
        let mut below = vec![0u64; 2 * ENTRIES];
        let mut level = vec![0u64; 2 * ENTRIES];
        for depth in (0..YIELD).rev() {
            let Some(widest) = INDEX_BITS.checked_sub(depth * shortest) else { continue };
            for width in if depth == 0 { widest } else { 0 }..=widest {
                let mut at = 1 << width;
                for &(length, value) in order.iter().take_while(|w| w.0 <= width) {
                    let n = 1 << (width - length);
                    let add = (u64::from(value) << (8 * depth)) + ((length as u64) << 32) + (1 << 40);
                    for (e, b) in level[at..at + n].iter_mut().zip(&below[n..2 * n]) {
                        *e = b + add;
                    }
                    at += n;
                }
                level[at..2 << width].fill(0);
            }
            std::mem::swap(&mut below, &mut level);
        }
        for (i, &e) in below[ENTRIES..2 * ENTRIES].iter().enumerate() {
            self.bytes[i] = e as u32;
            self.bits[i] = (e >> 32) as u8;
            self.counts[i] = (e >> 40) as u8;
        }
    }
}

#[derive(Clone, Copy)]
struct Lane {
    position: usize,
    at: usize,
    end: usize,
}

#[inline(always)]
fn peek(input: &[u8], position: usize) -> u64 {
    let rest = input.get(position / 8..).unwrap_or_default();
    let bytes =
        rest.first_chunk().copied().unwrap_or_else(|| std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0)));
    u64::from_be_bytes(bytes) << (position % 8)
}

pub(super) fn unpack(
    cpu: Cpu,
    lengths: &[u32; 256],
    input: &[u8],
    bounds: [usize; STREAMS + 1],
    out: &mut [u8],
) -> Result<(), Damage> {
    let segment = out.len().div_ceil(STREAMS);
    let mut lanes: [Lane; STREAMS] = std::array::from_fn(|i| Lane {
        position: 8 * bounds[i],
        at: (i * segment).min(out.len()),
        end: ((i + 1) * segment).min(out.len()),
    });
    cpu.run(
        #[inline(always)]
        |_| {
            let mut table = Table { bytes: [0; ENTRIES], bits: [0; ENTRIES], counts: [0; ENTRIES] };
            table.fill(lengths);
            let mut busy = true;
            while busy {
                busy = false;
                for lane in &mut lanes {
                    if lane.at + STEPS * YIELD > lane.end {
                        continue;
                    }
                    busy = true;
                    let mut bits = peek(input, lane.position);
                    for _ in 0..STEPS {
                        let index = (bits >> (64 - INDEX_BITS)) as usize;
                        out[lane.at..lane.at + 4].copy_from_slice(&table.bytes[index].to_le_bytes());
                        lane.at += usize::from(table.counts[index]);
                        lane.position += usize::from(table.bits[index]);
                        bits <<= table.bits[index];
                    }
                }
            }
            for (lane, end) in lanes.iter_mut().zip(&bounds[1..]) {
                for byte in &mut out[lane.at..lane.end] {
                    *byte = table.bytes[(peek(input, lane.position) >> (64 - INDEX_BITS)) as usize] as u8;
                    lane.position += lengths[usize::from(*byte)] as usize;
                }
                if lane.position.div_ceil(8) != *end
                    || (lane.position % 8 != 0 && input[end - 1] << (lane.position % 8) != 0)
                {
                    return Err("a stream does not end where it should");
                }
            }
            Ok(())
        },
    )
}
