//! Finds the changes in a row of pixels. They are the 1 bits of `x ^ (x >> 1)`, which are called edges here.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod tables;
mod words;

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::Cpu;
#[cfg(target_arch = "x86_64")]
use super::Level;
use super::ones::BLOCK;
use super::vectors::with_vectors;
pub(crate) use tables::Edges;

/// Slots that [`Cpu::find_changes`] may write beyond one for each pixel.
pub(crate) const SPARE_CHANGES: usize = 80;

impl Cpu {
    /// Stores each pixel that differs from the one before it, and returns their number.
    ///
    /// The row counts as following a byte of `white`. A change just past its last byte may be stored too.
    #[inline(always)]
    pub(crate) fn find_changes(self, pixels: &[u8], white: u8, edges: &mut Edges, changes: &mut [u32]) -> usize {
        match self.0 {
            // SAFETY: a `Cpu` of this level exists only after its features were detected.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512::find_changes(pixels, white, changes) },
            _ => with_vectors!(
                self,
                simd => edges.find_changes(simd, pixels, white, changes),
                words::find_changes(pixels, white, changes)
            ),
        }
    }

    /// The number of bytes at the start that are `white`.
    #[inline(always)]
    pub(crate) fn count_white(self, pixels: &[u8], white: u8) -> usize {
        with_vectors!(self, simd => count_white(simd, pixels, white), words::count_white(pixels, white))
    }
}

#[inline(always)]
fn count_white<S: Simd>(simd: S, pixels: &[u8], white: u8) -> usize {
    let (blocks, tail) = pixels.as_chunks();
    for (index, block) in blocks.iter().enumerate() {
        // With `all_true` in place of the mask, Rust 1.95 fails to compile this for WebAssembly.
        let is_white = u8x64::load_array_ref(simd, block).simd_eq(white).to_bitmask();
        if is_white != u64::MAX {
            return index * BLOCK + is_white.trailing_ones() as usize;
        }
    }
    blocks.len() * BLOCK + words::count_white(tail, white)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::fixtures::{levels_and_twin, row, seeded};

    fn assert_every_level_finds_the_changes(pixels: &[u8], white: u8, edges: &mut Edges) {
        let width = pixels.len() as u32 * 8;
        let pixel = |x: u32| (pixels[x as usize / 8] ^ white) << (x % 8) >= 0x80;
        let expected: Vec<u32> = (0..width).filter(|&x| pixel(x) != (x > 0 && pixel(x - 1))).collect();
        for cpu in levels_and_twin() {
            let mut changes = vec![0; width as usize + SPARE_CHANGES];
            let len = match cpu {
                Some(cpu) => cpu.find_changes(pixels, white, edges, &mut changes),
                None => words::find_changes(pixels, white, &mut changes),
            };
            assert_eq!(changes[..len].strip_suffix(&[width]).unwrap_or(&changes[..len]), expected, "{cpu:?}");
        }
    }

    #[test]
    fn every_level_finds_the_changes_where_blocks_and_spans_end() {
        let mut edges = Edges::new();
        for len in (1..200).chain(tables::SPAN - 2..tables::SPAN + 70).chain([3 * tables::SPAN]) {
            for (byte, white) in [(0x55, 0), (0xAA, 0), (0xFF, 0), (0, 0xFF), (1, 0xFF)] {
                assert_every_level_finds_the_changes(&vec![byte; len], white, &mut edges);
            }
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_level_finds_the_changes(pixels in row(), times in 1..6_usize, white in prop_oneof![Just(0_u8), Just(0xFF)]) {
            assert_every_level_finds_the_changes(&pixels.repeat(times), white, &mut Edges::new());
        }

        #[test]
        fn every_level_counts_the_white(len in 0..300_usize, rest in row(), white in prop_oneof![Just(0_u8), Just(0xFF)]) {
            for pixels in [vec![white; len], [vec![white; len], rest].concat()] {
                let expected = pixels.iter().take_while(|&&byte| byte == white).count();
                prop_assert_eq!(words::count_white(&pixels, white), expected);
                for cpu in Cpu::supported() {
                    prop_assert_eq!(cpu.count_white(&pixels, white), expected);
                }
            }
        }
    }
}
