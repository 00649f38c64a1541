//! Finds the bytes in which an EOL ends.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::Cpu;
use super::ones::{BLOCK, SPARE_PLACES, list_ones};
use super::vectors::with_vectors;

/// Bytes that are searched together.
pub(crate) const GROUP: usize = 256;

/// Room for a list of places in a group.
pub(crate) struct Places([u16; GROUP + SPARE_PLACES]);

impl Default for Places {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Cpu {
    /// The bytes of a group whose first 1 follows at least 11 zeros. `bytes` starts two bytes before the group.
    #[inline(always)]
    pub(crate) fn find_eols<'a>(self, bytes: &[u8; 2 + GROUP], places: &'a mut Places) -> &'a [u16] {
        let count = with_vectors!(self, simd => find_eols(simd, bytes, places), find_eols_plainly(bytes, places));
        &places.0[..count]
    }
}

#[inline(always)]
fn find_eols_plainly(bytes: &[u8; 2 + GROUP], places: &mut Places) -> usize {
    let mut count = 0;
    for place in 0..GROUP {
        let (before, byte) = (u16::from_be_bytes([bytes[place], bytes[place + 1]]), bytes[place + 2]);
        places.0[count] = place as u16;
        count += usize::from((byte != 0) & (before.trailing_zeros() + byte.leading_zeros() >= 11));
    }
    count
}

#[inline(always)]
fn find_eols<S: Simd>(simd: S, bytes: &[u8; 2 + GROUP], places: &mut Places) -> usize {
    let mut count = 0;
    for start in (0..GROUP).step_by(BLOCK) {
        let first = u8x64::from_slice(simd, &bytes[start..][..BLOCK]);
        let second = u8x64::from_slice(simd, &bytes[start + 1..][..BLOCK]);
        let byte = u8x64::from_slice(simd, &bytes[start + 2..][..BLOCK]);
        // Each zero before the byte, from the fourth on, lets its first 1 stand one place higher.
        let from_first = second.simd_eq(0).select(last_zeros(first) << 5, u8x64::splat(simd, 0));
        let highest = from_first | last_zeros(second) >> 3;
        // A byte of 0 wraps around, and so is left out.
        let mask = (byte - 1).simd_lt(highest).to_bitmask();
        count += list_ones(simd, mask, BLOCK, start as u16, &mut places.0[count % GROUP..]);
    }
    count
}

/// Sets the bits after the last 1 of each byte.
#[inline(always)]
fn last_zeros<S: Simd>(bytes: u8x64<S>) -> u8x64<S> {
    (bytes - 1) & !bytes
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::fixtures::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_level_finds_the_eols(bytes in vec((any::<u8>(), 0..8, 0..8), 2 + GROUP)) {
            let bytes: [u8; 2 + GROUP] = std::array::from_fn(|i| bytes[i].0 >> bytes[i].1 << bytes[i].2);
            let mut expected = Places::default();
            let count = find_eols_plainly(&bytes, &mut expected);
            for cpu in Cpu::supported() {
                let mut places = Places::default();
                prop_assert_eq!(cpu.find_eols(&bytes, &mut places), &expected.0[..count]);
            }
        }
    }
}
