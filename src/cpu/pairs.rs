//! Entries of the MH decoder's table, and the changes that a row of them makes.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use super::{Cpu, Level, vectors};

/// Whole MH code words that make up to two changes. Its fields lie where the loops that read them need least work.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(crate) struct Pair(u32);

const SECOND_AT: u32 = 6;
const BLACK_IS_NEXT: u32 = 1 << 12;
const CHANGES_AT: u32 = 13;
const TOTAL_AT: u32 = 16;
const TOTAL_MASK: u32 = 0xFFF;
const ZERO_RUN: u32 = 1 << 30;
/// By the number of changes: the sign bit of each half tells whether the pair makes that change.
const SIGNS: [u32; 3] = [0, 1 << 15, 1 << 15 | 1 << 31];

impl Pair {
    /// `second` is the run between two changes, and 0 if there are fewer.
    pub(crate) const fn new(len: u32, changes: u32, next_colour: u32, second: u32, total: u32) -> Self {
        let flags = SIGNS[changes as usize] | if changes > 0 && total == 0 { ZERO_RUN } else { 0 };
        Self(
            flags
                | total << TOTAL_AT
                | changes << CHANGES_AT
                | (next_colour * BLACK_IS_NEXT)
                | second << SECOND_AT
                | len,
        )
    }

    /// The length of the codes, in the low six bits.
    #[inline(always)]
    pub(crate) fn len(self) -> u32 {
        self.0
    }

    /// Whether the bits start with no code word that a pair can hold.
    #[inline(always)]
    pub(crate) fn is_empty(self) -> bool {
        self.0 & 63 == 0
    }

    #[inline(always)]
    pub(crate) fn changes(self) -> usize {
        (self.0 >> CHANGES_AT & 3) as usize
    }

    /// The colour of the next run, times 4096.
    #[inline(always)]
    pub(crate) const fn next_table(self) -> usize {
        (self.0 & BLACK_IS_NEXT) as usize
    }

    #[inline(always)]
    pub(crate) fn second(self) -> u32 {
        self.0 >> SECOND_AT & 63
    }

    /// Pixels in all the codes.
    #[inline(always)]
    pub(crate) fn total(self) -> u32 {
        self.0 >> TOTAL_AT & TOTAL_MASK
    }

    /// Whether it is a terminating code of 0.
    #[inline(always)]
    pub(crate) fn is_zero_run(self) -> bool {
        self.0 & ZERO_RUN != 0
    }

    /// A value that is empty if both are, and a run of 0 if either is.
    #[inline(always)]
    pub(crate) fn merge(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

// SAFETY, for each call into `x86`: a `Cpu` of a level exists only after its features were detected.
impl Cpu {
    /// Stores the changes that `pairs` make from pixel `a0` on, moves `a0` past them, and returns their number.
    #[inline(always)]
    pub(crate) fn place_pairs(self, pairs: &[Pair; 16], a0: &mut u32, changes: &mut [u32; 32]) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::place_16(pairs, a0, changes) },
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => {
                let mut count = 0;
                for pairs in pairs.as_chunks().0 {
                    count += unsafe { x86::place_8(pairs, a0, &mut changes[count..][..16]) };
                }
                count
            }
            Level::Portable => match vectors::portable() {
                Some(simd) => place(simd, pairs, a0, changes),
                None => place_plainly(pairs, a0, changes),
            },
        }
    }
}

#[inline(always)]
fn place_plainly(pairs: &[Pair; 16], a0: &mut u32, changes: &mut [u32; 32]) -> usize {
    let mut count = 0;
    for pair in pairs {
        *a0 += pair.total();
        (changes[count], changes[count + 1]) = (*a0 - pair.second(), *a0);
        count += pair.changes();
    }
    count
}

/// A running sum gives the end of each pair. The starts of their second runs go between, and the real changes are kept.
#[inline(always)]
fn place<S: Simd>(simd: S, pairs: &[Pair; 16], a0: &mut u32, changes: &mut [u32; 32]) -> usize {
    let mut count = 0;
    for pairs in pairs.as_chunks::<4>().0 {
        let four = u32x4::load_array(simd, pairs.map(|pair| pair.0));
        let totals = four >> TOTAL_AT & TOTAL_MASK;
        let sums = totals + totals.shift_elements_right::<1>(0);
        let sums = sums + sums.shift_elements_right::<2>(0);
        let ends = sums + *a0;
        *a0 += sums[3];
        let (low, high) = (ends - (four >> SECOND_AT & 63)).interleave(ends);
        // SSE2 cannot gather lanes by a table, so each pair is stored over what the last one did not need.
        for (both, pair) in low.combine(high).as_array().as_chunks::<2>().0.iter().zip(pairs) {
            changes[count..count + 2].copy_from_slice(both);
            count += pair.changes();
        }
    }
    count
}

/// The same in wider vectors, which can drop the unreal changes at once.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Pair, SECOND_AT, TOTAL_AT, TOTAL_MASK};
    use crate::cpu::ones::ONES;

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,popcnt")]
    pub(super) fn place_16(pairs: &[Pair; 16], a0: &mut u32, changes: &mut [u32; 32]) -> usize {
        // SAFETY: both types are 64 bytes of plain integers.
        let pairs = unsafe { transmute::<[Pair; 16], __m512i>(*pairs) };
        let totals = _mm512_and_si512(_mm512_srli_epi32::<TOTAL_AT>(pairs), _mm512_set1_epi32(TOTAL_MASK as i32));
        let seconds = _mm512_and_si512(_mm512_srli_epi32::<SECOND_AT>(pairs), _mm512_set1_epi32(63));

        let zero = _mm512_setzero_si512();
        let sums = _mm512_add_epi32(totals, _mm512_alignr_epi32::<15>(totals, zero));
        let sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<14>(sums, zero));
        let sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<12>(sums, zero));
        let sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<8>(sums, zero));
        let ends = _mm512_add_epi32(sums, _mm512_set1_epi32(*a0 as i32));
        *a0 += _mm_extract_epi32::<3>(_mm512_extracti32x4_epi32::<3>(sums)) as u32;

        let firsts = _mm512_sub_epi32(ends, seconds);
        let in_turn = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        let signs = _mm512_movepi16_mask(pairs);
        let mut count = 0;
        for half in 0..2 {
            let both = _mm512_permutex2var_epi32(firsts, _mm512_add_epi32(in_turn, _mm512_set1_epi32(8 * half)), ends);
            let real = (signs >> (16 * half)) as u16;
            let slots = &mut changes[count..][..16];
            // SAFETY: the slots are 64 bytes long.
            unsafe { _mm512_storeu_si512(slots.as_mut_ptr().cast(), _mm512_maskz_compress_epi32(real, both)) };
            count += real.count_ones() as usize;
        }
        count
    }

    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn place_8(pairs: &[Pair; 8], a0: &mut u32, changes: &mut [u32]) -> usize {
        // SAFETY: both types are 32 bytes of plain integers.
        let pairs = unsafe { transmute::<[Pair; 8], __m256i>(*pairs) };
        let totals = _mm256_srli_epi32::<{ TOTAL_AT as i32 }>(pairs);
        let totals = _mm256_and_si256(totals, _mm256_set1_epi32(TOTAL_MASK as i32));
        let seconds = _mm256_and_si256(_mm256_srli_epi32::<{ SECOND_AT as i32 }>(pairs), _mm256_set1_epi32(63));

        // Shifts work within each half, so the last step adds the low half's sum to the high one.
        let sums = _mm256_add_epi32(totals, _mm256_slli_si256::<4>(totals));
        let sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
        let sums = _mm256_add_epi32(sums, _mm256_shuffle_epi32::<0xFF>(_mm256_permute2x128_si256::<0x08>(sums, sums)));
        let ends = _mm256_add_epi32(sums, _mm256_set1_epi32(*a0 as i32));
        *a0 += _mm256_extract_epi32::<7>(sums) as u32;

        let firsts = _mm256_sub_epi32(ends, seconds);
        let (low, high) = (_mm256_unpacklo_epi32(firsts, ends), _mm256_unpackhi_epi32(firsts, ends));
        let halves = [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)];
        let signs = _mm_packs_epi16(_mm256_castsi256_si128(pairs), _mm256_extracti128_si256::<1>(pairs));
        let mut count = 0;
        for (both, real) in halves.into_iter().zip((_mm_movemask_epi8(signs) as u16).to_le_bytes()) {
            // SAFETY: both types are 16 bytes of plain integers.
            let order =
                _mm256_cvtepu16_epi32(unsafe { transmute::<[u16; 8], __m128i>(ONES.places[usize::from(real)]) });
            let slots = &mut changes[count..][..8];
            // SAFETY: the slots are 32 bytes long.
            unsafe { _mm256_storeu_si256(slots.as_mut_ptr().cast(), _mm256_permutevar8x32_epi32(both, order)) };
            count += real.count_ones() as usize;
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use proptest::array::uniform16;
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::fixtures::{levels_and_twin, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_level_places_the_pairs(parts in uniform16((0..3_u32, 0..2561_u32, 1..64_u32)), start in 0..1_u32 << 24) {
            let (mut end, mut expected) = (start, Vec::<u32>::new());
            let pairs = parts.map(|(changes, first, second)| {
                let second = if changes == 2 { second } else { 0 };
                expected.extend(&[end + first, end + first + second][..changes as usize]);
                end += first + second;
                Pair::new(12, changes, changes % 2, second, first + second)
            });
            for cpu in levels_and_twin() {
                let (mut a0, mut changes) = (start, [0; 32]);
                let count = match cpu {
                    Some(cpu) => cpu.place_pairs(&pairs, &mut a0, &mut changes),
                    None => place_plainly(&pairs, &mut a0, &mut changes),
                };
                prop_assert_eq!((&changes[..count], a0), (&expected[..], end));
            }
        }
    }
}
