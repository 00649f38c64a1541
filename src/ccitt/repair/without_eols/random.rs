//! Numbers that look random, and are the same in every run.

use std::ops::Range;

/// A linear congruential generator, with Knuth's constants.
#[derive(Default)]
pub(super) struct Random(u64);

impl Random {
    /// A number below `bound`, or 0 if there is none.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    pub(super) fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.below(range.len())
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// A number from 1 up to about `most`, as often of one order of magnitude as of another.
    pub(super) fn size(&mut self, most: usize) -> usize {
        let least = 1 << self.below(most.max(1).ilog2() as usize + 1);
        least + self.below(least)
    }
}
