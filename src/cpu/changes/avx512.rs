//! Finds changes with the instructions of AVX-512 that compress a vector.

use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

use crate::cpu::vectors::fetch_ahead;

/// The most bytes that are taken together, so that a byte can name a place among them.
const GROUP: usize = 256;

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
            fetch_ahead(block);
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
