//! Turns rows of changes into packed pixels: the buffer is filled with white, and the black runs are painted on it.

use std::mem;

use super::Params;
use super::row::Row;

/// Bytes that are filled with white in one go. They stay in the nearest cache until they are painted.
const BATCH: usize = 4 << 10;

/// The bytes that painting a short run touches. As many must follow the last row.
pub(crate) const SPARE_BYTES: usize = 9;

/// Changes that are painted in one turn of the loop. A row has at least this many sentinels.
const GROUP: usize = 4;

/// Runs below this length fit in nine bytes, wherever in the first they start.
const SHORT_RUN: usize = 64;

/// The pixels of each short run, by 8 times its length plus the pixel of its first byte that it starts at.
struct ShortRuns {
    first_byte: [u8; 8 * SHORT_RUN],
    /// The next eight bytes, the first of them lowest.
    rest: [u64; 8 * SHORT_RUN],
}

const SHORT_RUNS: ShortRuns = {
    let (mut table, mut index) = (ShortRuns { first_byte: [0; _], rest: [0; _] }, 0);
    while index < 8 * SHORT_RUN {
        let (len, start) = (index / 8, index % 8);
        let run = (u128::MAX >> start ^ u128::MAX >> (start + len)).swap_bytes();
        (table.first_byte[index], table.rest[index]) = (run as u8, (run >> 8) as u64);
        index += 1;
    }
    table
};

/// Appends rows to a buffer, which has its right length again when the packer is dropped.
pub(super) struct RowPacker<'a> {
    /// Rows up to `len`, and then white.
    pixels: &'a mut Vec<u8>,
    len: usize,
    stride: usize,
    white: u8,
}

impl<'a> RowPacker<'a> {
    pub(super) fn new(pixels: &'a mut Vec<u8>, params: &Params) -> Self {
        Self { len: pixels.len(), pixels, stride: params.stride(), white: params.white() }
    }

    /// Adds `count` copies of a row, at least one. The spare bits at the end of each are white.
    #[inline(always)]
    pub(super) fn paint(&mut self, row: &Row, count: usize) {
        let end = self.len + count * self.stride;
        if self.pixels.len() < end + SPARE_BYTES {
            self.make_room(end + SPARE_BYTES);
        }
        let start = mem::replace(&mut self.len, end);
        if row.len == 0 {
            return;
        }
        paint_runs(&mut self.pixels[start..], row, self.white);
        let mut copy = start + self.stride;
        while copy < end {
            self.pixels.copy_within(start..start + self.stride, copy);
            copy += self.stride;
        }
    }

    #[inline(never)]
    fn make_room(&mut self, len: usize) {
        self.pixels.resize((len + BATCH).min(self.pixels.capacity()).max(len), self.white);
    }
}

impl Drop for RowPacker<'_> {
    fn drop(&mut self) {
        self.pixels.truncate(self.len);
    }
}

/// Paints from left to right, so that only the first byte of a run can hold an earlier one.
#[inline(always)]
fn paint_runs(bytes: &mut [u8], row: &Row, white: u8) {
    let all_white = u64::from_le_bytes([white; 8]);
    // With it, one comparison checks the bounds.
    let last = bytes.len().checked_sub(SPARE_BYTES).expect("there are bytes to spare");
    // The first sentinel ends a black row's last run, and the others make runs of 0.
    for group in row.slots[1..][..row.len.next_multiple_of(GROUP)].as_chunks::<GROUP>().0 {
        for &[from, to] in group.as_chunks().0 {
            let (from, to) = (from as usize, to as usize);
            let (at, len) = (from / 8, to.wrapping_sub(from));
            if len < SHORT_RUN && at <= last {
                let index = 8 * len + from % 8;
                let nine = &mut bytes[at..at + SPARE_BYTES];
                nine[0] ^= SHORT_RUNS.first_byte[index];
                nine[1..].copy_from_slice(&(SHORT_RUNS.rest[index] ^ all_white).to_le_bytes());
            } else {
                paint_long_run(bytes, from, to, white);
            }
        }
    }
}

#[cold]
fn paint_long_run(bytes: &mut [u8], from: usize, to: usize, white: u8) {
    bytes[from / 8] ^= 0xFF >> (from % 8);
    bytes[from / 8 + 1..to / 8].fill(!white);
    bytes[to / 8] ^= !(0xFF >> (to % 8));
}
