//! Finds the changes in a row of pixels: first the bytes that hold any, and then the changes in those bytes.

use std::mem;

use super::nonzero::{BLOCK, GROUP, ONES, Places};
use super::{Cpu, Level};

/// Slots that [`Cpu::find_changes`] may write beyond one for each pixel.
pub(crate) const SPARE_CHANGES: usize = 80;

/// For each byte, its pixels that are 1, counted from the left.
static PIXELS: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut i = 0;
    while i < 256 * 8 {
        table[i / 8][i % 8] = ONES[((i / 8) as u8).reverse_bits() as usize][i % 8] as u32;
        i += 1;
    }
    table
};

// SAFETY, for each call into `x86`: a `Cpu` of a level exists only after its features were detected.
impl Cpu {
    /// Stores each pixel that differs from the one before it, and returns their number.
    ///
    /// The row counts as following a byte of `white`. A change just past its last byte may be stored too.
    #[inline(always)]
    pub(crate) fn find_changes(self, pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::find_changes(pixels, white, changes) },
            _ => self.find_changes_by_table(pixels, white, changes),
        }
    }

    #[inline(always)]
    fn find_changes_by_table(self, pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
        let (mut len, mut before) = (0, white);
        let (mut edges, mut places) = ([0; GROUP], Places::default());
        for (group, start) in pixels.chunks(GROUP).zip((0..).step_by(8 * GROUP)) {
            if !mark_edges(group, mem::replace(&mut before, group[group.len() - 1]), &mut edges) {
                continue;
            }
            for &place in self.find_nonzero(&edges.as_chunks().0[..group.len().div_ceil(BLOCK)], &mut places) {
                // Eight are always stored, and only the real ones are counted, so there is nothing to mispredict.
                let (edges, first) = (edges[usize::from(place)], start + 8 * u32::from(place));
                let mut eight = PIXELS[usize::from(edges)];
                eight.iter_mut().for_each(|pixel| *pixel += first);
                changes[len as usize..len as usize + 8].copy_from_slice(&eight);
                len += self.count_ones(edges) as u32;
            }
        }
        len as usize
    }
}

/// Sets the bit of each pixel that differs from the one before it, and clears the rest of the last block.
/// Returns whether there is any.
#[inline(always)]
fn mark_edges(group: &[u8], before: u8, edges: &mut [u8; GROUP]) -> bool {
    let edge = |before: u8, byte: u8| byte ^ (byte >> 1 | before << 7);
    let last_block = (group.len() - 1) / BLOCK;
    edges.as_chunks_mut().0[last_block] = [0; BLOCK];
    edges[0] = edge(before, group[0]);
    if group.len() <= BLOCK {
        (1..group.len()).for_each(|i| edges[i] = edge(group[i - 1], group[i]));
        return true;
    }
    let mut any = [edges[0]; BLOCK];
    // The last block overlaps the one before, so that all are whole.
    for at in (0..group.len() - 1).step_by(BLOCK).map(|at| at.min(group.len() - 1 - BLOCK)) {
        let (bytes, edges) = (&group[at..=at + BLOCK], &mut edges[at + 1..][..BLOCK]);
        for i in 0..BLOCK {
            edges[i] = edge(bytes[i], bytes[i + 1]);
            any[i] |= edges[i];
        }
    }
    any != [0; BLOCK]
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::{MaybeUninit, transmute};

    use super::GROUP;

    /// The bytes 0 to 63.
    // SAFETY: both types are 64 bytes of plain integers.
    const IOTA: __m512i = unsafe {
        let (mut bytes, mut i) = ([0_u8; 64], 0);
        while i < 64 {
            bytes[i] = i as u8;
            i += 1;
        }
        transmute::<[u8; 64], __m512i>(bytes)
    };

    /// Two rounds of compression: first to the bytes that hold a change, then, eight of those at a time, to the changes.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,gfni,bmi2,popcnt")]
    pub(super) fn find_changes(pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
        let white = _mm512_set1_epi8(white as i8);
        let (mut len, mut before) = (0, white);
        let (mut edges, mut places) =
            (MaybeUninit::<[u8; GROUP + 64]>::uninit(), MaybeUninit::<[u8; GROUP + 64]>::uninit());
        let (edges, places) = (edges.as_mut_ptr().cast::<u8>(), places.as_mut_ptr().cast::<u8>());
        for (index, group) in pixels.chunks(GROUP).enumerate() {
            let (mut count, mut place) = (0, IOTA);
            for block in group.chunks(64) {
                // SAFETY: the mask covers only the block's bytes, and a masked load touches no others.
                let bytes =
                    unsafe { _mm512_mask_loadu_epi8(white, _bzhi_u64(!0, block.len() as u32), block.as_ptr().cast()) };
                // Rows lie one after another, and a page is too large for the nearest caches.
                _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(2048).cast());
                // With each byte reversed, pixel n is bit n of the vector.
                let bits =
                    _mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64));
                let changed =
                    _mm512_xor_si512(bits, _mm512_shldi_epi64::<1>(bits, _mm512_alignr_epi64::<7>(bits, before)));
                let wanted = _mm512_test_epi8_mask(changed, changed);
                // SAFETY: `count` is at most the bytes of the group before this block, so 64 more fit.
                unsafe {
                    _mm512_storeu_si512(edges.add(count).cast(), _mm512_maskz_compress_epi8(wanted, changed));
                    _mm512_storeu_si512(places.add(count).cast(), _mm512_maskz_compress_epi8(wanted, place));
                }
                count += wanted.count_ones() as usize;
                (before, place) = (bits, _mm512_add_epi8(place, _mm512_set1_epi8(64)));
            }
            // SAFETY: `count` is at most `GROUP`.
            unsafe {
                edges.add(count).write_bytes(0, 8);
                places.add(count).write_bytes(0, 8);
            }

            let start = _mm512_set1_epi32((index * GROUP * 8) as i32);
            for at in (0..count).step_by(8) {
                // SAFETY: both buffers are written up to `count + 8`.
                let (word, eight) =
                    unsafe { (edges.add(at).cast::<u64>().read_unaligned(), _mm_loadl_epi64(places.add(at).cast())) };
                let firsts = _mm512_add_epi32(_mm512_slli_epi32::<3>(_mm512_cvtepu8_epi32(eight)), start);
                let mut found = _mm512_maskz_compress_epi8(word, IOTA);
                let end = len + word.count_ones() as usize;
                loop {
                    for slots in changes[len..len + 32].as_chunks_mut::<16>().0 {
                        let bit = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(found));
                        let first = _mm512_permutexvar_epi32(_mm512_srli_epi32::<3>(bit), firsts);
                        let sixteen = _mm512_or_si512(first, _mm512_and_si512(bit, _mm512_set1_epi32(7)));
                        // SAFETY: the slots are 64 bytes long.
                        unsafe { _mm512_storeu_si512(slots.as_mut_ptr().cast(), sixteen) };
                        found = _mm512_alignr_epi32::<4>(found, found);
                    }
                    len += 32;
                    if len >= end {
                        break;
                    }
                }
                len = end;
            }
        }
        len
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
        fn every_level_finds_the_changes(pixels in row(), white in prop_oneof![Just(0_u8), Just(0xFF)]) {
            let width = pixels.len() as u32 * 8;
            let pixel = |x: u32| (pixels[x as usize / 8] ^ white) << (x % 8) >= 0x80;
            let expected: Vec<u32> = (0..width).filter(|&x| pixel(x) != (x > 0 && pixel(x - 1))).collect();
            for cpu in Cpu::supported() {
                let mut changes = vec![0; width as usize + SPARE_CHANGES];
                let len = cpu.find_changes(&pixels, white, &mut changes);
                prop_assert_eq!(changes[..len].strip_suffix(&[width]).unwrap_or(&changes[..len]), &expected);
            }
        }

    }
}
