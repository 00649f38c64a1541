//! The loops over fax rows that vector instructions do better, each with its safe twin.

#[cfg(target_arch = "x86_64")]
mod x86;

use super::{Cpu, Level};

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
            _ => find_changes(pixels, white, changes),
        }
    }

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
            _ => carry_colours(bytes, carry),
        }
    }

    /// Stores `reference[i + 1] + offsets[i]` as `changes[i]`, and returns how many from the first are in step:
    /// from `reference[i]` up to but not at `reference[i + 2]`, and past the change before. The first must be past `a0`.
    #[inline(always)]
    pub(crate) fn add_offsets(
        self,
        reference: &[u32; 10],
        offsets: &[i8; 8],
        a0: u32,
        changes: &mut [u32; 8],
    ) -> usize {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { x86::add_offsets(reference, offsets, a0, changes) },
            Level::Portable => add_offsets(reference, offsets, a0, changes),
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
fn add_offsets(reference: &[u32; 10], offsets: &[i8; 8], a0: u32, changes: &mut [u32; 8]) -> usize {
    let (mut before, mut out_of_step) = (a0 as i32, 1_u32 << 8);
    for i in 0..8 {
        let change = reference[i + 1] as i32 + i32::from(offsets[i]);
        let is_in_step = (change >= reference[i] as i32) & (change < reference[i + 2] as i32) & (change > before);
        out_of_step |= u32::from(!is_in_step) << i;
        (changes[i], before) = (change as u32, change);
    }
    out_of_step.trailing_zeros() as usize
}

#[cfg(test)]
mod tests {
    use proptest::array::{uniform8, uniform10};
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn row() -> impl Strategy<Value = Vec<u8>> {
        let run = (prop_oneof![Just(0), Just(0xFF), Just(0x55), any::<u8>()], prop_oneof![1..4_usize, 1..300_usize]);
        vec(run, 1..20).prop_map(|runs| runs.into_iter().flat_map(|(byte, len)| vec![byte; len]).collect())
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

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
        fn every_level_adds_the_offsets(steps in uniform10(1..9_u32), offsets in uniform8(-3..=3_i8), a0 in 0..4_u32) {
            let reference = std::array::from_fn(|i| steps[..=i].iter().sum::<u32>() - 1);
            let mut expected = [0; 8];
            let in_step = add_offsets(&reference, &offsets, a0, &mut expected);
            for cpu in Cpu::supported() {
                let mut changes = [0; 8];
                prop_assert_eq!((cpu.add_offsets(&reference, &offsets, a0, &mut changes), changes), (in_step, expected));
            }
        }
    }
}
