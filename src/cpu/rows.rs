//! Finds the colour changes in a row of packed pixels.

use super::{Cpu, Level};

/// Slots that [`Cpu::find_changes`] may write beyond one for each pixel.
pub(crate) const SPARE_CHANGES: usize = 80;

impl Cpu {
    /// Stores each pixel that differs from the one before it, and returns their number.
    ///
    /// The row counts as lying between bytes of `white`.
    #[inline(always)]
    pub(crate) fn find_changes(self, pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
        match self.0 {
            // SAFETY: a `Cpu` of this level exists only after its features were detected.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512::find_changes(pixels, white, changes) },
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
mod avx512 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,gfni,bmi2,popcnt")]
    pub(super) fn find_changes(pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
        let white = _mm512_set1_epi8(white as i8);
        // SAFETY: both are 64 bytes of plain integers.
        let offsets = unsafe { transmute::<[u8; 64], __m512i>(std::array::from_fn(|i| i as u8)) };
        let (mut len, mut before) = (0, white);
        for (block, start) in pixels.chunks(64).zip((0..).step_by(512)) {
            // SAFETY: the mask covers only the block's bytes, and a masked load touches no others.
            let bytes =
                unsafe { _mm512_mask_loadu_epi8(white, _bzhi_u64(!0, block.len() as u32), block.as_ptr().cast()) };
            // With each byte reversed, pixel n is bit n of the vector.
            let bits = _mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64));
            let edges = _mm512_xor_si512(bits, _mm512_shldi_epi64::<1>(bits, _mm512_alignr_epi64::<7>(bits, before)));
            before = bits;
            if _mm512_test_epi64_mask(edges, edges) == 0 {
                continue;
            }
            // SAFETY: both are 64 bytes of plain integers.
            let words = unsafe { transmute::<__m512i, [u64; 8]>(edges) };
            let mut start = _mm512_set1_epi32(start);
            for word in words {
                let mut found = _mm512_maskz_compress_epi8(word, offsets);
                let mut at = len;
                len += word.count_ones() as usize;
                loop {
                    let sixteen = _mm512_add_epi32(_mm512_cvtepu8_epi32(_mm512_castsi512_si128(found)), start);
                    // SAFETY: the slice is 64 bytes long.
                    unsafe { _mm512_storeu_si512(changes[at..at + 16].as_mut_ptr().cast(), sixteen) };
                    at += 16;
                    if at >= len {
                        break;
                    }
                    found = _mm512_alignr_epi32::<4>(found, found);
                }
                start = _mm512_add_epi32(start, _mm512_set1_epi32(64));
            }
        }
        len
    }
}
