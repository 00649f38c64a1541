//! Finds the changes in a row of pixels. They are the 1 bits of `x ^ (x >> 1)`.

use super::Cpu;
#[cfg(target_arch = "x86_64")]
use super::Level;

/// Slots that [`Cpu::find_changes`] may write beyond one for each pixel.
pub(crate) const SPARE_CHANGES: usize = 80;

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
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 if pixels.len() > x86::BLOCK => unsafe { x86::find_changes_by_table(pixels, white, changes) },
            _ => find_changes(pixels, white, changes),
        }
    }
}

#[inline(always)]
fn find_changes(pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
    let (words, tail) = pixels.as_chunks::<8>();
    let mut last = [white; 8];
    last.iter_mut().zip(tail).for_each(|(last, byte)| *last = *byte);
    let (mut len, mut start, mut before) = (0, 0, u64::from(white));
    for word in words.iter().chain((!tail.is_empty()).then_some(&last)) {
        let word = u64::from_be_bytes(*word);
        let mut edges = word ^ (word >> 1 | before << 63);
        before = word;
        if edges != 0 {
            edges = edges.reverse_bits();
            let mut at = len;
            len += edges.count_ones() as usize;
            // Taking several at a time, wanted or not, saves most of the mispredicted loop exits.
            while at < len {
                for slot in &mut changes[at..at + 8] {
                    *slot = start + edges.trailing_zeros();
                    edges &= edges.wrapping_sub(1);
                }
                at += 8;
            }
        }
        start += 64;
    }
    len
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::{MaybeUninit, transmute};

    pub(super) use crate::cpu::nonzero::BLOCK;
    use crate::cpu::nonzero::{GROUP, ONES, Places};

    /// Rows lie one after another, and a page is too large for the nearest caches: this many bytes ahead are fetched.
    const AHEAD: usize = 2048;

    /// For each byte, its pixels that are 1, counted from the left.
    static PIXELS: [[u8; 8]; 256] = {
        let (mut table, mut byte) = ([[0; 8]; 256], 0);
        while byte < 256 {
            table[byte] = ONES[(byte as u8).reverse_bits() as usize];
            byte += 1;
        }
        table
    };

    /// Lists the bytes that hold a change, and then looks up the changes of each. The row must be longer than a block.
    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn find_changes_by_table(pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
        assert!(pixels.len() > BLOCK && changes.len() >= 8 * pixels.len() + 8);
        // A row's last block overlaps the one before, so that it is whole. Hence the room before the group.
        let (mut edges, mut masks, mut places) = ([0_u8; BLOCK + GROUP], [[0; 4]; GROUP / BLOCK], Places::default());
        let mut len = 0;
        for start in (0..pixels.len()).step_by(GROUP) {
            let size = (pixels.len() - start).min(GROUP);
            let mut any = 0;
            for (block, mask) in masks[..size.div_ceil(BLOCK)].iter_mut().enumerate() {
                let overlap = ((block + 1) * BLOCK).saturating_sub(size);
                // SAFETY: the block ends with the group at the latest, and the row is longer than a block.
                let changed = unsafe { edges_at(pixels, start + block * BLOCK - overlap, white) };
                // SAFETY: an overlap is less than a block, and a group has room for all its blocks.
                unsafe { _mm256_storeu_si256(edges.as_mut_ptr().add((block + 1) * BLOCK - overlap).cast(), changed) };
                let wanted = !_mm256_movemask_epi8(_mm256_cmpeq_epi8(changed, _mm256_setzero_si256())) as u32;
                *mask = (wanted >> overlap).to_le_bytes();
                any |= wanted;
            }
            if any == 0 {
                continue;
            }
            for &place in places.of_ones(&masks.as_flattened()[..size.div_ceil(8)]) {
                let edges = edges[BLOCK + usize::from(place)];
                let eight = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(PIXELS[usize::from(edges)])));
                let first = _mm256_set1_epi32(8 * (start as i32 + i32::from(place)));
                // SAFETY: no byte of the row is listed twice, so `len` is at most the number of its pixels.
                unsafe { _mm256_storeu_si256(changes.as_mut_ptr().add(len).cast(), _mm256_add_epi32(first, eight)) };
                len += edges.count_ones() as usize;
            }
        }
        len
    }

    /// Sets the bit of each pixel that differs from the one before it, in the block from byte `at` on.
    ///
    /// # Safety
    ///
    /// The block must lie within `pixels`.
    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn edges_at(pixels: &[u8], at: usize, white: u8) -> __m256i {
        let block = pixels.as_ptr().wrapping_add(at);
        _mm_prefetch::<_MM_HINT_T0>(block.wrapping_add(AHEAD).cast());
        // SAFETY: the caller sees to it.
        let bytes = unsafe { _mm256_loadu_si256(block.cast()) };
        let before = if at == 0 {
            _mm256_alignr_epi8::<15>(bytes, _mm256_permute2x128_si256::<0x20>(_mm256_set1_epi8(white as i8), bytes))
        } else {
            // SAFETY: the row has a byte before the block.
            unsafe { _mm256_loadu_si256(block.sub(1).cast()) }
        };
        let top_bits = _mm256_set1_epi8(i8::MIN);
        let own = _mm256_andnot_si256(top_bits, _mm256_srli_epi16::<1>(bytes));
        _mm256_xor_si256(bytes, _mm256_or_si256(own, _mm256_and_si256(top_bits, _mm256_slli_epi16::<7>(before))))
    }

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
                _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(AHEAD).cast());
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
