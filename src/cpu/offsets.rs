//! Several vertical codes at once.

use fearless_simd::prelude::*;
use fearless_simd::{i8x16, u32x8, u64x2};

use super::Cpu;
use super::vectors::with_vectors;

impl Cpu {
    /// Stores `reference[i + 1]` plus an offset as `changes[i]`, and sets bit i of the result if it is less than a
    /// gap past `reference[i]`. `steps[i]` is 16 times the offset, plus the gap.
    #[inline(always)]
    pub(crate) fn add_offsets(self, reference: &[u32; 9], steps: &[i8; 8], changes: &mut [u32; 8]) -> u8 {
        with_vectors!(
            self,
            simd => add_offsets(simd, reference, steps, changes),
            add_offsets_plainly(reference, steps, changes)
        )
    }
}

#[inline(always)]
fn add_offsets_plainly(reference: &[u32; 9], steps: &[i8; 8], changes: &mut [u32; 8]) -> u8 {
    let mut too_close = 0;
    for i in 0..8 {
        let (step, b1) = (i32::from(steps[i]), reference[i + 1]);
        changes[i] = b1.wrapping_add_signed(step >> 4);
        too_close |= u8::from((b1.wrapping_sub(reference[i]) as i32) < step & 15) << i;
    }
    too_close
}

#[inline(always)]
fn add_offsets<S: Simd>(simd: S, reference: &[u32; 9], steps: &[i8; 8], changes: &mut [u32; 8]) -> u8 {
    let before = u32x8::from_slice(simd, &reference[..8]).cast_signed();
    let b1 = u32x8::from_slice(simd, &reference[1..]).cast_signed();
    // Widened lane by lane, the steps would not become one instruction.
    let steps: i8x16<S> = u64x2::splat(simd, u64::from_ne_bytes(steps.map(i8::cast_unsigned))).bitcast();
    let (low, high) = steps.widen().0.widen();
    let steps = low.combine(high);
    (b1 + (steps >> 4)).cast_unsigned().store_array(changes);
    (b1 - before).simd_lt(steps & 15).to_bitmask() as u8
}

#[cfg(test)]
mod tests {
    use proptest::array::{uniform8, uniform9};
    use proptest::prelude::*;

    use super::*;
    use crate::cpu::fixtures::{levels_and_twin, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_level_adds_the_offsets(runs in uniform9(0..9_u32), offsets in uniform8(-3..=3_i8), gaps in uniform8(0..8_i8)) {
            let reference: [u32; 9] = std::array::from_fn(|i| 3 + runs[..=i].iter().sum::<u32>());
            let steps = std::array::from_fn(|i| 16 * offsets[i] + gaps[i]);
            let expected = std::array::from_fn(|i| reference[i + 1].wrapping_add_signed(offsets[i].into()));
            let too_close = (0..8).map(|i| u8::from(runs[i + 1] < gaps[i] as u32) << i).sum::<u8>();
            for cpu in levels_and_twin() {
                let mut changes = [0; 8];
                let found = match cpu {
                    Some(cpu) => cpu.add_offsets(&reference, &steps, &mut changes),
                    None => add_offsets_plainly(&reference, &steps, &mut changes),
                };
                prop_assert_eq!((found, changes), (too_close, expected));
            }
        }
    }
}
