//! The row loops in AVX2 and AVX-512.

use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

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
    const GROUP: usize = 256;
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
            let bits = _mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64));
            let changed = _mm512_xor_si512(bits, _mm512_shldi_epi64::<1>(bits, _mm512_alignr_epi64::<7>(bits, before)));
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

#[inline]
#[target_feature(enable = "avx512f,avx512bw,pclmulqdq")]
pub(super) fn carry_colours(blocks: &mut [[u8; 64]], mut carry: i64) -> i64 {
    for block in blocks {
        // SAFETY: both types are 64 bytes of plain integers.
        let old = unsafe { transmute::<[u8; 64], __m512i>(*block) };
        let low_bits = _mm512_test_epi8_mask(old, _mm512_set1_epi8(1));
        // A carry-less product with all ones is the running XOR.
        let odd = _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(low_bits as i64), _mm_set1_epi8(-1)));
        let new = _mm512_xor_si512(old, _mm512_movm_epi8((odd << 1 ^ carry) as u64));
        // SAFETY: as above.
        *block = unsafe { transmute::<__m512i, [u8; 64]>(new) };
        carry ^= odd >> 63;
    }
    carry
}

#[inline]
#[target_feature(enable = "avx2,bmi1")]
pub(super) fn add_offsets(reference: &[u32; 10], offsets: &[i8; 8], a0: u32, changes: &mut [u32; 8]) -> usize {
    // SAFETY: each load reads eight values that its array has.
    let (offsets, [lower, b1, upper]) = unsafe {
        (
            _mm_loadl_epi64(offsets.as_ptr().cast()),
            [0, 1, 2].map(|i| _mm256_loadu_si256(reference[i..].as_ptr().cast())),
        )
    };
    let a1 = _mm256_add_epi32(b1, _mm256_cvtepi8_epi32(offsets));
    // SAFETY: the array is 32 bytes long.
    unsafe { _mm256_storeu_si256(changes.as_mut_ptr().cast(), a1) };
    let before = _mm256_permutevar8x32_epi32(a1, _mm256_setr_epi32(0, 0, 1, 2, 3, 4, 5, 6));
    let before = _mm256_blend_epi32::<1>(before, _mm256_set1_epi32(a0 as i32));
    let inside = _mm256_andnot_si256(_mm256_cmpgt_epi32(lower, a1), _mm256_cmpgt_epi32(upper, a1));
    let in_step = _mm256_and_si256(inside, _mm256_cmpgt_epi32(a1, before));
    _mm256_movemask_ps(_mm256_castsi256_ps(in_step)).trailing_ones() as usize
}
