//! The two-pass byte coder's vector routines: packing code words, and closing the gaps between decoded bytes.

use super::Cpu;
#[cfg(target_arch = "x86_64")]
use super::Level;

/// A power of two above the size of any stream, so that a mask can stand in for a bounds check.
const SPAN: usize = 1 << 15;

/// The bytes that [`Cpu::pack_words`] may write to.
pub(crate) const PACK_ROOM: usize = SPAN + 64;

/// A code for bytes, with words of up to 12 bits.
pub(crate) struct ByteCode {
    bits: [u64; 256],
    lengths: [u8; 256],
}

impl ByteCode {
    /// `word` gives the bits and the length for a byte value.
    pub(crate) fn new(word: impl Fn(usize) -> (u16, u32)) -> Self {
        Self {
            bits: std::array::from_fn(|value| word(value).0.into()),
            lengths: std::array::from_fn(|value| word(value).1 as u8),
        }
    }
}

impl Cpu {
    /// Writes the words of up to 16 KiB of bytes, first bit highest and filled up with zeros, and gives their size.
    ///
    /// Each of the bytes must have a word.
    pub(crate) fn pack_words(self, code: &ByteCode, bytes: &[u8], out: &mut [u8; PACK_ROOM]) -> usize {
        let (writer, rest) = match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => {
                let (batches, rest) = bytes.as_chunks();
                // SAFETY: a `Cpu` of this level exists only after its features were detected.
                (unsafe { avx512::pack_words(code, batches, out) }, rest)
            }
            _ => (Writer::default(), bytes),
        };
        self.run(
            #[inline(always)]
            |_| writer.finish(code, rest, out),
        )
    }

    /// Whether [`compact`](Self::compact) has a vector instruction to do it with.
    pub(crate) fn compacts_fast(self) -> bool {
        self != self.without_gathers()
    }

    /// Writes the bytes of each entry one after another, and gives their number.
    ///
    /// An entry has up to three bytes, from the top down, and their number in bits 6 and 7. `out` needs room for three
    /// from each, and 16 more.
    pub(crate) fn compact(self, entries: &[[u32; 16]], out: &mut [u8]) -> usize {
        match self.0 {
            // SAFETY: a `Cpu` of this level exists only after its features were detected.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { avx512::compact(entries, out) },
            _ => entries.as_flattened().iter().fold(0, |at, &entry| {
                out[at..][..4].copy_from_slice(&entry.to_be_bytes());
                at + usize::from(entry as u8 >> 6)
            }),
        }
    }

    /// This level, short of AVX-512. Given that, the compiler turns side-by-side table look-ups into gathers, which
    /// take three times as long.
    pub(crate) fn without_gathers(self) -> Self {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => Self(Level::Avx2),
            _ => self,
        }
    }
}

/// Writes bits without a branch: each step stores eight bytes, and the next step overwrites the unfinished ones.
#[derive(Default)]
struct Writer {
    /// The latest bits, the last in the lowest place.
    recent: u64,
    /// The number of finished bytes.
    at: usize,
    /// The number of bits after them.
    unfinished: usize,
}

impl Writer {
    #[inline(always)]
    fn finish(mut self, code: &ByteCode, bytes: &[u8], out: &mut [u8; PACK_ROOM]) -> usize {
        let (groups, rest) = bytes.as_chunks::<16>();
        for group in groups {
            for four in group.as_chunks::<4>().0 {
                self.put(code, four, out);
            }
        }
        for byte in rest {
            self.put(code, &[*byte], out);
        }
        // The vector code stores only finished bytes.
        out[self.at] = (self.recent << (8 - self.unfinished)) as u8;
        self.at + usize::from(self.unfinished > 0)
    }

    /// Appends the words of one to four bytes.
    #[inline(always)]
    fn put(&mut self, code: &ByteCode, bytes: &[u8], out: &mut [u8; PACK_ROOM]) {
        // Joining the words first keeps them off the chain of steps that runs through `recent`.
        let (bits, length) = bytes.iter().fold((0, 0), |(bits, total), &byte| {
            let length = usize::from(code.lengths[usize::from(byte)]);
            (bits << length | code.bits[usize::from(byte)], total + length)
        });
        let total = self.unfinished + length;
        self.recent = self.recent << length | bits;
        self.at %= SPAN;
        out[self.at..][..8].copy_from_slice(&(self.recent << (64 - total)).to_be_bytes());
        self.at += total / 8;
        self.unfinished = total % 8;
    }
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{ByteCode, PACK_ROOM, Writer};

    /// Takes eight steps of [`Writer::put`] at once, one in each 64-bit lane.
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
    pub(super) fn pack_words(code: &ByteCode, batches: &[[u8; 64]], out: &mut [u8; PACK_ROOM]) -> Writer {
        // As two tables of bytes, the whole code stays in eight registers.
        let word = |value: usize| code.bits[value] << 4 | u64::from(code.lengths[value]);
        let low_table: [_; 4] = std::array::from_fn(|part| load(std::array::from_fn(|i| word(64 * part + i) as u8)));
        let high_table: [_; 4] =
            std::array::from_fn(|part| load(std::array::from_fn(|i| (word(64 * part + i) >> 8) as u8)));
        let lowest_of_lane = load(std::array::from_fn(|i| i as u8 & 8));
        let byte_ends = load(std::array::from_fn(|i| 8 * (i as u8 % 8 + 1)));

        let zero = _mm512_setzero_si512();
        let (mut at, mut position, mut last_bits, mut last_pairs) = (0, zero, zero, zero);
        for &batch in batches {
            // Unpacking works within each 16 bytes. This order undoes that in advance.
            let bytes = _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), load(batch));
            let (low, high) = (look_up(&low_table, bytes), look_up(&high_table, bytes));
            for words in [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)] {
                let (bits, lengths) = join(words);

                let mut sums = _mm512_add_epi64(lengths, _mm512_alignr_epi64::<7>(lengths, zero));
                sums = _mm512_add_epi64(sums, _mm512_alignr_epi64::<6>(sums, zero));
                sums = _mm512_add_epi64(sums, _mm512_alignr_epi64::<4>(sums, zero));
                let starts = _mm512_add_epi64(position, _mm512_sub_epi64(sums, lengths));
                let totals = _mm512_add_epi64(_mm512_and_si512(starts, _mm512_set1_epi64(7)), lengths);
                position = _mm512_add_epi64(position, _mm512_permutexvar_epi64(_mm512_set1_epi64(7), sums));

                // A lane has at least 4 bits, so the two before it hold all of its unfinished byte.
                let after = |now, last| _mm512_sllv_epi64(_mm512_alignr_epi64::<7>(now, last), lengths);
                let pairs = _mm512_or_si512(after(bits, last_bits), bits);
                let recent = _mm512_or_si512(after(pairs, last_pairs), bits);
                (last_bits, last_pairs) = (bits, pairs);

                // Byte n of a lane lies `total - 8(n + 1)` bits up, and is finished unless that is negative.
                let shifts = _mm512_sub_epi8(_mm512_shuffle_epi8(totals, lowest_of_lane), byte_ends);
                let finished = !_mm512_movepi8_mask(shifts);
                let packed = _mm512_maskz_compress_epi8(finished, _mm512_multishift_epi64_epi8(shifts, recent));
                out[at..][..64].copy_from_slice(&store(packed));
                at += finished.count_ones() as usize;
            }
        }
        // The lowest byte of the last lane.
        Writer { recent: store(last_pairs)[56].into(), at, unfinished: usize::from(store(position)[56] % 8) }
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    pub(super) fn compact(entries: &[[u32; 16]], out: &mut [u8]) -> usize {
        let lowest_of_entry = load(std::array::from_fn(|i| i as u8 & 12));
        let reversed = load(std::array::from_fn(|i| i as u8 ^ 3));
        // Byte n is wanted if the count is above n, whatever the 6 bits below the count are.
        let thresholds = load(std::array::from_fn(|i| (i as u8 % 4) << 6 | 63));
        let mut at = 0;
        for &group in entries {
            // SAFETY: both are 64 bytes of plain integers.
            let group = unsafe { transmute::<[u32; 16], __m512i>(group) };
            let wanted = _mm512_cmpgt_epu8_mask(_mm512_shuffle_epi8(group, lowest_of_entry), thresholds);
            let packed = _mm512_maskz_compress_epi8(wanted, _mm512_shuffle_epi8(group, reversed));
            out[at..][..64].copy_from_slice(&store(packed));
            at += wanted.count_ones() as usize;
        }
        at
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn look_up(table: &[__m512i; 4], bytes: __m512i) -> __m512i {
        let below_128 = _mm512_permutex2var_epi8(table[0], bytes, table[1]);
        let from_128 = _mm512_permutex2var_epi8(table[2], bytes, table[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), below_128, from_128)
    }

    /// Joins neighbours twice: 32 words, each `bits << 4 | length`, become 16 pairs, then 8 fours and their lengths.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    fn join(words: __m512i) -> (__m512i, __m512i) {
        let (bits, lengths) = (_mm512_srli_epi16::<4>(words), _mm512_and_si512(words, _mm512_set1_epi16(15)));

        let first = _mm512_and_si512(bits, _mm512_set1_epi32(0xffff));
        let first = _mm512_sllv_epi32(first, _mm512_srli_epi32::<16>(lengths));
        let bits = _mm512_or_si512(first, _mm512_srli_epi32::<16>(bits));
        let pair_lengths = _mm512_madd_epi16(lengths, _mm512_set1_epi16(1));

        let first = _mm512_and_si512(bits, _mm512_set1_epi64(0xffff_ffff));
        let first = _mm512_sllv_epi64(first, _mm512_srli_epi64::<32>(pair_lengths));
        (_mm512_or_si512(first, _mm512_srli_epi64::<32>(bits)), _mm512_sad_epu8(lengths, _mm512_setzero_si512()))
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn load(bytes: [u8; 64]) -> __m512i {
        // SAFETY: both are 64 bytes of plain integers.
        unsafe { transmute(bytes) }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn store(vector: __m512i) -> [u8; 64] {
        // SAFETY: both are 64 bytes of plain integers.
        unsafe { transmute(vector) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn word(value: usize) -> (u16, u32) {
        let length = (value * 7 % 12 + 1) as u32;
        ((value as u16).wrapping_mul(40503) >> (16 - length), length)
    }

    fn pack_bit_by_bit(bytes: &[u8]) -> Vec<u8> {
        let words = bytes.iter().map(|&byte| word(byte.into()));
        let bits: Vec<_> =
            words.flat_map(|(bits, length)| (0..length).rev().map(move |at| (bits >> at) as u8 & 1)).collect();
        bits.chunks(8).map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum()).collect()
    }

    #[test]
    fn every_level_packs_the_same_bits() {
        let code = ByteCode::new(word);
        let sizes = (0..300).chain([16 * 1024 - 1, 16 * 1024]);
        // Steps of 12 stay among words of one length for a while, and steps of 0 for ever. Value 5 has the longest.
        for (size, step) in sizes.flat_map(|size| [0, 1, 12, 77].map(|step| (size, step))) {
            for start in [5, size] {
                let bytes: Vec<_> = (0..size).map(|place| (start + place * step) as u8).collect();
                for cpu in Cpu::supported() {
                    let mut out = [0xff; PACK_ROOM];
                    let packed = cpu.pack_words(&code, &bytes, &mut out);
                    assert_eq!(out[..packed], pack_bit_by_bit(&bytes), "{cpu:?}, {size} bytes from {start} by {step}");
                }
            }
        }
    }

    #[test]
    fn every_level_compacts_the_same_bytes() {
        let entries: Vec<_> = (0..4096_u32).map(|i| i.wrapping_mul(0x9e37_79b9)).chain([u32::MAX; 16]).collect();
        let bytes = |&entry: &u32| entry.to_be_bytes().into_iter().take(entry as usize % 256 / 64);
        for cpu in Cpu::supported() {
            for group in entries.chunks(48) {
                let mut out = vec![0; 3 * group.len() + 16];
                let size = cpu.compact(group.as_chunks().0, &mut out);
                assert_eq!(out[..size], group.iter().flat_map(bytes).collect::<Vec<_>>(), "{cpu:?}");
            }
        }
    }
}
