//! Turns rows of changes into packed pixels, without a branch for each run.
//!
//! A change inverts the rest of its byte. Where that leaves a byte's low bit set, all later bytes must be inverted as
//! well, which a second pass does for many rows at once.

use std::mem;

use super::Params;
use super::row::Row;
use crate::cpu::Cpu;

/// Bytes that are cleared, and later carried, in one go. They stay in the nearest cache meanwhile.
const BATCH: usize = 4 << 10;

/// Changes that are painted without a branch. A row has at least this many sentinels.
const GROUP: usize = 4;

/// By the low byte of its place: a pixel, and those to its right in the same byte.
const REST: [u8; 256] = {
    let (mut table, mut x) = ([0; 256], 0);
    while x < 256 {
        table[x] = 0xFF >> (x % 8);
        x += 1;
    }
    table
};

/// Appends rows to a buffer. The rows are complete when the packer is dropped.
pub(super) struct RowPacker<'a> {
    /// Finished rows up to `carried`, rows of toggles up to `len`, and then zeros.
    pixels: &'a mut Vec<u8>,
    carried: usize,
    len: usize,
    has_toggles: bool,
    stride: usize,
    white: u8,
}

impl<'a> RowPacker<'a> {
    pub(super) fn new(pixels: &'a mut Vec<u8>, params: &Params) -> Self {
        let len = pixels.len();
        Self { pixels, carried: len, len, has_toggles: false, stride: params.stride(), white: params.white() }
    }

    /// Adds `count` copies of a row, at least one. The spare bits at the end of each are white.
    #[inline(always)]
    pub(super) fn paint(&mut self, row: &Row, count: usize) {
        let end = self.len + count * self.stride;
        if self.pixels.len() <= end {
            self.make_room(end);
        }
        let mut start = mem::replace(&mut self.len, end);
        if row.len == 0 {
            return;
        }
        self.has_toggles = true;
        // Sentinels make the count even: one turns a black row's end back to white, which may be in the next row's
        // first byte, and the others cancel. Whole groups spare the loop most of its branches.
        let groups = row.slots[1..][..row.len.next_multiple_of(GROUP)].as_chunks::<GROUP>().0;
        loop {
            let bytes = &mut self.pixels[start..];
            for group in groups {
                group.iter().for_each(|&x| bytes[x as usize / 8] ^= REST[x as usize % 256]);
            }
            start += self.stride;
            if start >= end {
                return;
            }
        }
    }

    /// Finishes the rows so far, and clears bytes up to `end` and beyond.
    #[inline(never)]
    fn make_room(&mut self, end: usize) {
        self.carry();
        self.pixels.resize((end + BATCH).min(self.pixels.capacity()).max(end + 1), 0);
    }

    fn carry(&mut self) {
        if self.has_toggles || self.white != 0 {
            let (rows, after) = self.pixels[self.carried..].split_at_mut(self.len - self.carried);
            Cpu::best().run(
                #[inline(always)]
                |cpu| cpu.carry_colours(rows, self.white),
            );
            // The next pass starts from white by itself.
            after.iter_mut().take(1).for_each(|byte| *byte = 0);
        }
        (self.carried, self.has_toggles) = (self.len, false);
    }
}

impl Drop for RowPacker<'_> {
    fn drop(&mut self) {
        self.carry();
        self.pixels.truncate(self.len);
    }
}
