//! Lists the 1 bits of a mask, without a branch for each.

use fearless_simd::prelude::*;
use fearless_simd::u16x8;

/// The bits of a mask, and so the bytes that are tested at once.
pub(super) const BLOCK: usize = 64;
/// The room that [`list_ones`] needs: eight places after any count that a byte can hold.
pub(super) const SPARE_PLACES: usize = 256 + 8;

/// For each byte, the places of its 1 bits, counted from the lowest, and their number.
#[repr(C, align(16))]
pub(super) struct Ones {
    pub(super) places: [[u16; 8]; 256],
    /// Not every processor can count bits at once.
    pub(super) counts: [u8; 256],
}

pub(super) const ONES: Ones = {
    let (mut table, mut byte) = (Ones { places: [[0; 8]; 256], counts: [0; 256] }, 0);
    while byte < 256 {
        let mut rest = byte as u8;
        while rest != 0 {
            table.places[byte][table.counts[byte] as usize] = rest.trailing_zeros() as u16;
            table.counts[byte] += 1;
            rest &= rest - 1;
        }
        byte += 1;
    }
    table
};

/// Stores the place of each 1 bit in a mask of `len` bits, whose lowest has the place `start`. Returns their number.
#[inline(always)]
pub(super) fn list_ones<S: Simd>(simd: S, mut mask: u64, len: usize, start: u16, places: &mut [u16]) -> usize {
    let (mut count, mut start) = (0_u8, u16x8::splat(simd, start));
    for _ in 0..len.div_ceil(8) {
        let byte = usize::from(mask as u8);
        // Eight are always stored, and only the real ones are counted.
        (u16x8::load_array_ref(simd, &ONES.places[byte]) + start).store_slice(&mut places[usize::from(count)..][..8]);
        (count, start, mask) = (count + ONES.counts[byte], start + 8, mask >> 8);
    }
    count.into()
}
