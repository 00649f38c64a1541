//! The two-pass decoder's inner loops.

use std::cmp::Reverse;
use std::ops::Range;

use super::block::{Buffer, MAX_SIZE};
use super::error::Damage;
use super::limits::STREAMS;
use super::lookup::{Table, YIELD};
use crate::cpu::Cpu;

/// Look-ups in a round. One load gives at least 57 bits, and a look-up takes at most 12.
const STEPS: usize = 4;

/// The most rounds in a batch, whose entries should stay in the first-level cache.
const BATCH: usize = 64;

/// How far the decoder has come in one stream.
pub(super) struct Lane {
    /// The bits of the payload that are left. In a damaged block the start can pass the end.
    input: Range<usize>,
    /// The bytes of the block that are left.
    output: Range<usize>,
}

impl Lane {
    /// A stream that is at `input` in the payload and stands for `output` in the block, both in bytes.
    pub(super) fn new(input: Range<usize>, output: Range<usize>) -> Self {
        Self { input: 8 * input.start..8 * input.end, output }
    }

    /// The rounds that cannot reach the next lane's bytes, when a store may write `excess` bytes too many.
    fn safe_rounds(&self, excess: usize) -> usize {
        self.output.len().saturating_sub(excess) / (STEPS * YIELD)
    }
}

/// Decodes every stream, and checks that each ends where it should.
pub(super) fn unpack(
    cpu: Cpu,
    lengths: &[u32; 256],
    mut lanes: [Lane; STREAMS],
    payload: &Buffer,
    out: &mut Buffer,
) -> Result<(), Damage> {
    let table = Table::new(cpu, lengths);
    if cpu.compacts_fast() {
        advance_in_batches(cpu, &table, &mut lanes, payload, out);
    }
    // Five lanes are all that the registers of x86-64 hold. Fewer go on when some streams are done.
    advance::<5>(cpu, &table, &mut lanes, payload, out);
    advance::<3>(cpu, &table, &mut lanes, payload, out);
    advance::<1>(cpu, &table, &mut lanes, payload, out);

    for Lane { mut input, output } in lanes {
        for byte in &mut out[output] {
            *byte = table.look_up(peek(payload, input.start)).bytes()[0];
            input.start += lengths[usize::from(*byte)] as usize;
        }
        match input.end.checked_sub(input.start) {
            Some(fill @ 0..8) if peek(payload, input.start).leading_zeros() as usize >= fill => {}
            _ => return Err("a stream does not end where it should"),
        }
    }
    Ok(())
}

/// Decodes `N` lanes at a time, until fewer than that have room for a round.
///
/// Streams go at different speeds. Always taking those with the most left makes them end together.
fn advance<const N: usize>(cpu: Cpu, table: &Table, lanes: &mut [Lane; STREAMS], payload: &Buffer, out: &mut Buffer) {
    loop {
        lanes.sort_unstable_by_key(|lane| Reverse(lane.output.len()));
        let rounds = lanes[N - 1].safe_rounds(1);
        if rounds == 0 {
            return;
        }
        // Stopping half way gives the lanes that wait a turn before the end is near.
        let rounds = if rounds > 32 { rounds / 2 } else { rounds };
        let lanes = lanes.first_chunk_mut::<N>().expect("N is at most the number of streams");
        cpu.without_gathers().run(
            #[inline(always)]
            |_| interleave(table, lanes, rounds, payload, out),
        );
    }
}

/// Each look-up waits for the one before it in its lane, so the lanes take turns. There is no branch on the data.
#[inline(always)]
fn interleave<const N: usize>(table: &Table, lanes: &mut [Lane; N], rounds: usize, payload: &Buffer, out: &mut Buffer) {
    for _ in 0..rounds {
        let (mut bits, mut at) = ([0; N], [0; N]);
        for lane in 0..N {
            // The 1 moves up as bits are taken, and so counts them.
            bits[lane] = peek(payload, lanes[lane].input.start) | 1;
            // This changes nothing, but shows the compiler that the round's stores are in bounds.
            at[lane] = lanes[lane].output.start % MAX_SIZE;
        }
        for _ in 0..STEPS {
            for lane in 0..N {
                let entry = table.look_up(bits[lane]);
                out[at[lane]..][..4].copy_from_slice(&entry.bytes());
                at[lane] += table.count(bits[lane]);
                bits[lane] <<= entry.length();
            }
        }
        for lane in 0..N {
            lanes[lane].input.start += bits[lane].trailing_zeros() as usize;
            lanes[lane].output.start = at[lane];
        }
    }
}

/// Decodes all the lanes, until one is near its end, in two steps: look up a batch of entries, then take out their
/// bytes with vector instructions. The first step has no output positions to keep, so all eight lanes fit in registers.
fn advance_in_batches(cpu: Cpu, table: &Table, lanes: &mut [Lane; STREAMS], payload: &Buffer, out: &mut Buffer) {
    let mut entries = [[[0; STEPS]; BATCH]; STREAMS];
    loop {
        // Four rounds fill a vector.
        let rounds = lanes.iter().map(|lane| lane.safe_rounds(16)).fold(BATCH, usize::min) / 4 * 4;
        if rounds == 0 {
            return;
        }
        cpu.without_gathers().run(
            #[inline(always)]
            |_| collect(table, lanes, rounds, payload, &mut entries),
        );
        for (lane, entries) in lanes.iter_mut().zip(&entries) {
            let vectors = entries[..rounds].as_flattened().as_chunks().0;
            lane.output.start += cpu.compact(vectors, &mut out[lane.output.clone()]);
        }
    }
}

/// Like [`interleave`], but stores the entries as they are.
#[inline(always)]
fn collect(
    table: &Table,
    lanes: &mut [Lane; STREAMS],
    rounds: usize,
    payload: &Buffer,
    entries: &mut [[[u32; STEPS]; BATCH]; STREAMS],
) {
    for round in 0..rounds.min(BATCH) {
        let mut bits = [0; STREAMS];
        for lane in 0..STREAMS {
            bits[lane] = peek(payload, lanes[lane].input.start) | 1;
        }
        for step in 0..STEPS {
            for (bits, entries) in bits.iter_mut().zip(&mut *entries) {
                let entry = table.look_up(*bits);
                entries[round][step] = entry.0;
                *bits <<= entry.length();
            }
        }
        for lane in 0..STREAMS {
            lanes[lane].input.start += bits[lane].trailing_zeros() as usize;
        }
    }
}

/// At least 57 bits from bit `position` on, the first in the highest place.
///
/// A damaged stream may run on into other bytes of the buffer. That is harmless: it then fails the check of its end.
#[inline(always)]
fn peek(payload: &Buffer, position: usize) -> u64 {
    let bytes = payload[position / 8 % MAX_SIZE..].first_chunk().expect("a buffer has bytes to spare");
    u64::from_be_bytes(*bytes) << (position % 8)
}
