//! Turns rows of changes into packed pixels, without a branch for each run.
//!
//! A change inverts the rest of its byte. Where that leaves a byte's low bit set, all later bytes must be inverted as
//! well, which a second pass does for many rows at once.

use super::Params;
use super::row::{Row, SENTINELS};
use crate::cpu::Cpu;

/// Bytes that are cleared, and later carried, in one go. They stay in the nearest cache meanwhile.
const BATCH: usize = 4 << 10;

/// Appends rows to a buffer. The rows are complete when the canvas is dropped.
pub(super) struct Canvas<'a> {
    /// Finished rows up to `carried`, rows of toggles up to `len`, and then zeros.
    pixels: &'a mut Vec<u8>,
    carried: usize,
    len: usize,
    has_toggles: bool,
    width: u32,
    white: u8,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(pixels: &'a mut Vec<u8>, params: &Params) -> Self {
        let len = pixels.len();
        Self { pixels, carried: len, len, has_toggles: false, width: params.columns, white: params.white() }
    }

    /// Adds `count` copies of a row. The spare bits at the end of each are white.
    #[inline(always)]
    pub(super) fn paint(&mut self, row: &Row, count: usize) {
        const REST: [u8; 8] = [0xFF, 0x7F, 0x3F, 0x1F, 0x0F, 0x07, 0x03, 0x01];
        let stride = self.width.div_ceil(8) as usize;
        let end = self.len + count * stride;
        if self.pixels.len() <= end {
            self.carry();
            self.pixels.resize((end + BATCH).min(self.pixels.capacity()).max(end + 1), 0);
        }
        if row.len > 0 {
            self.has_toggles = true;
            for start in (0..count).map(|copy| self.len + copy * stride) {
                let bytes = &mut self.pixels[start..=start + stride];
                // Sentinels make the count even: one turns a black row's end back to white, which may be in the next
                // row's first byte, and the others cancel. Whole groups spare the loop most of its branches.
                for group in row.slots[1..][..row.len.next_multiple_of(SENTINELS)].as_chunks::<SENTINELS>().0 {
                    group.iter().for_each(|&x| bytes[x as usize / 8] ^= REST[x as usize % 8]);
                }
            }
        }
        self.len = end;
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

impl Drop for Canvas<'_> {
    fn drop(&mut self) {
        self.carry();
        self.pixels.truncate(self.len);
    }
}
