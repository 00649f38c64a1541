//! Lists the bytes that are not 0, without a branch for each.

use super::{Cpu, Level};

/// The most bytes that are taken together, so that a byte can name a place among them.
pub(crate) const GROUP: usize = 256;
/// Bytes that are tested at once.
pub(super) const BLOCK: usize = 32;

/// Room for a list of places in a group.
pub(crate) struct Places([u8; GROUP + 8]);

impl Default for Places {
    #[inline(always)]
    fn default() -> Self {
        Self([0; GROUP + 8])
    }
}

impl Places {
    /// The places of the 1 bits in `masks`, counted from the lowest bit of the first.
    #[inline(always)]
    pub(super) fn of_ones(&mut self, masks: &[u8]) -> &[u8] {
        let (mut count, mut first) = (0, 0_u64);
        for &mask in masks {
            // Eight are always stored, and only the real ones are counted.
            let eight = u64::from_ne_bytes(ONES[usize::from(mask)]) + first;
            self.0[count % GROUP..][..8].copy_from_slice(&eight.to_ne_bytes());
            count += mask.count_ones() as usize;
            first = first.wrapping_add(u64::from_ne_bytes([8; 8]));
        }
        &self.0[..count]
    }
}

/// For each byte, the places of its 1 bits, counted from the lowest.
pub(super) static ONES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut rest, mut count) = (byte as u8, 0);
        while rest != 0 {
            table[byte][count] = rest.trailing_zeros() as u8;
            rest &= rest - 1;
            count += 1;
        }
        byte += 1;
    }
    table
};

// SAFETY, for each call into `x86`: a `Cpu` of a level exists only after its features were detected.
impl Cpu {
    /// The places of the bytes that are not 0.
    #[inline(always)]
    pub(crate) fn find_nonzero<'a>(self, bytes: &[u8; GROUP], places: &'a mut Places) -> &'a [u8] {
        let mut masks = [[0; 4]; GROUP / BLOCK];
        for (mask, block) in masks.iter_mut().zip(bytes.as_chunks().0) {
            *mask = self.nonzero_bytes(block).to_le_bytes();
        }
        places.of_ones(masks.as_flattened())
    }

    /// Bit n is set unless byte n is 0.
    #[inline(always)]
    fn nonzero_bytes(self, block: &[u8; BLOCK]) -> u32 {
        const LOW_BITS: u64 = u64::from_ne_bytes([0x7F; 8]);
        /// Moves the top bit of each byte into the top byte.
        const GATHER: u64 = 0x0002_0408_1020_4081;
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { x86::nonzero_bytes(block) },
            Level::Portable => block.as_chunks().0.iter().rev().fold(0, |mask, &word| {
                let word = u64::from_le_bytes(word);
                let top_bits = (((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS;
                mask << 8 | (top_bits.wrapping_mul(GATHER) >> 56) as u32
            }),
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn nonzero_bytes(block: &[u8; 32]) -> u32 {
        // SAFETY: both types are 32 bytes of plain integers.
        let block = unsafe { transmute::<[u8; 32], __m256i>(*block) };
        !_mm256_movemask_epi8(_mm256_cmpeq_epi8(block, _mm256_setzero_si256())) as u32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::fixtures::{row, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_level_finds_the_bytes(bytes in row()) {
            let bytes: [u8; GROUP] = std::array::from_fn(|i| bytes[i % bytes.len()]);
            let expected: Vec<u8> = (0..=255).filter(|&place| bytes[usize::from(place)] != 0).collect();
            for cpu in Cpu::supported() {
                let mut places = Places::default();
                prop_assert_eq!(cpu.find_nonzero(&bytes, &mut places), &expected);
            }
        }
    }
}
