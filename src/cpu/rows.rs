//! The decoder's loops over rows that vector instructions do better, each with its safe twin.

use super::{Cpu, Level};

// SAFETY, for each call into `x86`: a `Cpu` of a level exists only after its features were detected.
impl Cpu {
    /// Inverts each byte if an odd number of the bytes before it end in a 1 bit, and once more if `white` is 0xFF.
    #[inline(always)]
    pub(crate) fn carry_colours(self, bytes: &mut [u8], white: u8) {
        let carry = i64::from(white as i8);
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => {
                let (blocks, tail) = bytes.as_chunks_mut();
                carry_colours(tail, unsafe { x86::carry_colours(blocks, carry) });
            }
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => {
                let (blocks, tail) = bytes.as_chunks_mut();
                carry_colours(tail, unsafe { x86::carry_colours_by_32(blocks, carry) });
            }
            Level::Portable => carry_colours(bytes, carry),
        }
    }

    /// Stores `reference[i + 1]` plus an offset as `changes[i]`, and sets bit i of the result if it is less than a
    /// gap past `reference[i]`. `steps[i]` is 16 times the offset, plus the gap.
    #[inline(always)]
    pub(crate) fn add_offsets(self, reference: &[u32; 9], steps: &[i8; 8], changes: &mut [u32; 8]) -> u8 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { x86::add_offsets(reference, steps, changes) },
            Level::Portable => add_offsets(reference, steps, changes),
        }
    }
}

#[inline(always)]
fn carry_colours(bytes: &mut [u8], mut carry: i64) {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    let (words, tail) = bytes.as_chunks_mut::<8>();
    for bytes in words {
        let word = u64::from_le_bytes(*bytes);
        // The product holds in each byte the sum of the low bits up to that byte.
        let odd = ((word & LOW_BITS).wrapping_mul(LOW_BITS) & LOW_BITS) * 0xFF;
        *bytes = (word ^ odd << 8 ^ carry as u64).to_le_bytes();
        carry ^= odd as i64 >> 63;
    }
    for byte in tail {
        (*byte, carry) = (*byte ^ carry as u8, carry ^ -i64::from(*byte & 1));
    }
}

#[inline(always)]
fn add_offsets(reference: &[u32; 9], steps: &[i8; 8], changes: &mut [u32; 8]) -> u8 {
    let mut too_close = 0;
    for i in 0..8 {
        let (step, b1) = (i32::from(steps[i]), reference[i + 1]);
        changes[i] = b1.wrapping_add_signed(step >> 4);
        too_close |= u8::from((b1.wrapping_sub(reference[i]) as i32) < step & 15) << i;
    }
    too_close
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,pclmulqdq")]
    pub(super) fn carry_colours(blocks: &mut [[u8; 64]], mut carry: i64) -> i64 {
        for block in blocks {
            // SAFETY: both types are 64 bytes of plain integers.
            let old = unsafe { transmute::<[u8; 64], __m512i>(*block) };
            let odd = running_xor(_mm512_test_epi8_mask(old, _mm512_set1_epi8(1)) as i64);
            let new = _mm512_xor_si512(old, _mm512_movm_epi8((odd << 1 ^ carry) as u64));
            // SAFETY: as above.
            *block = unsafe { transmute::<__m512i, [u8; 64]>(new) };
            carry ^= odd >> 63;
        }
        carry
    }

    #[inline]
    #[target_feature(enable = "avx2,pclmulqdq")]
    pub(super) fn carry_colours_by_32(blocks: &mut [[u8; 32]], mut carry: i64) -> i64 {
        const EACH_BYTE: i64 = 0x0101_0101_0101_0101;
        let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
        let own_byte = _mm256_setr_epi64x(0, EACH_BYTE, 2 * EACH_BYTE, 3 * EACH_BYTE);
        for block in blocks {
            // SAFETY: both types are 32 bytes of plain integers.
            let old = unsafe { transmute::<[u8; 32], __m256i>(*block) };
            let odd = running_xor((_mm256_movemask_epi8(_mm256_slli_epi16::<7>(old)) as u32).into());
            // Bit n of the mask becomes byte n.
            let mask = _mm256_shuffle_epi8(_mm256_set1_epi32((odd << 1 ^ carry) as i32), own_byte);
            let new = _mm256_xor_si256(old, _mm256_cmpeq_epi8(_mm256_and_si256(mask, own_bit), own_bit));
            // SAFETY: as above.
            *block = unsafe { transmute::<__m256i, [u8; 32]>(new) };
            carry ^= odd >> 63;
        }
        carry
    }

    /// Each bit becomes the XOR of those up to it, which is a carry-less product with all ones.
    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    fn running_xor(bits: i64) -> i64 {
        _mm_cvtsi128_si64(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(bits), _mm_set1_epi8(-1)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn add_offsets(reference: &[u32; 9], steps: &[i8; 8], changes: &mut [u32; 8]) -> u8 {
        // SAFETY: each load reads eight values that its array has.
        let (before, b1, steps) = unsafe {
            (
                _mm256_loadu_si256(reference.as_ptr().cast()),
                _mm256_loadu_si256(reference[1..].as_ptr().cast()),
                _mm256_cvtepi8_epi32(_mm_loadl_epi64(steps.as_ptr().cast())),
            )
        };
        let (offsets, gaps) = (_mm256_srai_epi32::<4>(steps), _mm256_and_si256(steps, _mm256_set1_epi32(15)));
        // SAFETY: the array is 32 bytes long.
        unsafe { _mm256_storeu_si256(changes.as_mut_ptr().cast(), _mm256_add_epi32(b1, offsets)) };
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(gaps, _mm256_sub_epi32(b1, before)))) as u8
    }
}

#[cfg(test)]
mod tests {
    use proptest::array::{uniform8, uniform9};
    use proptest::prelude::*;

    use crate::cpu::Cpu;
    use crate::cpu::fixtures::{row, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_level_carries_the_colours(bytes in row(), white in prop_oneof![Just(0_u8), Just(0xFF)]) {
            let is_odd = |i: usize| bytes[..i].iter().filter(|&byte| byte & 1 == 1).count() % 2 == 1;
            let expected: Vec<u8> = (0..bytes.len()).map(|i| if is_odd(i) { !bytes[i] } else { bytes[i] } ^ white).collect();
            for cpu in Cpu::supported() {
                let mut bytes = bytes.clone();
                cpu.carry_colours(&mut bytes, white);
                prop_assert_eq!(&bytes, &expected);
            }
        }

        #[test]
        fn every_level_adds_the_offsets(runs in uniform9(0..9_u32), offsets in uniform8(-3..=3_i8), gaps in uniform8(0..8_i8)) {
            let reference: [u32; 9] = std::array::from_fn(|i| 3 + runs[..=i].iter().sum::<u32>());
            let steps = std::array::from_fn(|i| 16 * offsets[i] + gaps[i]);
            let expected = std::array::from_fn(|i| reference[i + 1].wrapping_add_signed(offsets[i].into()));
            let too_close = (0..8).map(|i| u8::from(runs[i + 1] < gaps[i] as u32) << i).sum::<u8>();
            for cpu in Cpu::supported() {
                let mut changes = [0; 8];
                prop_assert_eq!((cpu.add_offsets(&reference, &steps, &mut changes), changes), (too_close, expected));
            }
        }
    }
}
