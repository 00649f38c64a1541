//! Turns rows of changes into packed pixels, without a branch for each run.
//!
//! A change inverts the rest of its byte. Where that leaves a byte's low bit set, all later bytes must be inverted as
//! well, which a second pass does for many rows at once.

use super::Params;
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

    /// Adds `count` rows with these changes. The spare bits at the end of each are white.
    #[inline(always)]
    pub(super) fn paint(&mut self, changes: &[u32], count: usize) {
        const REST: [u8; 8] = [0xFF, 0x7F, 0x3F, 0x1F, 0x0F, 0x07, 0x03, 0x01];
        let stride = self.width.div_ceil(8) as usize;
        let end = self.len + count * stride;
        if self.pixels.len() <= end {
            self.carry();
            self.pixels.resize((end + BATCH).min(self.pixels.capacity()).max(end + 1), 0);
        }
        if !changes.is_empty() {
            self.has_toggles = true;
            for start in (0..count).map(|row| self.len + row * stride) {
                let bytes = &mut self.pixels[start..=start + stride];
                for &x in changes {
                    bytes[x as usize / 8] ^= REST[x as usize % 8];
                }
                // A row that ends black changes back to white, which may be in the next row's first byte.
                bytes[self.width as usize / 8] ^= REST[self.width as usize % 8] * (changes.len() % 2) as u8;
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
