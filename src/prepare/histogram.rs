//! Quantiles of greys and of other small numbers.

/// How much weight each value has.
pub(super) struct Histogram([u64; 256]);

impl Histogram {
    /// Counts each value once.
    pub(super) fn of(values: impl Iterator<Item = u8>) -> Self {
        Self::weighted(values.map(|value| (value, 1)))
    }

    /// Takes pairs of a value and its weight.
    pub(super) fn weighted(pairs: impl Iterator<Item = (u8, u64)>) -> Self {
        let mut weights = [0; 256];
        pairs.for_each(|(value, weight)| weights[usize::from(value)] += weight);
        Self(weights)
    }

    /// The least value that `percent` of the weight does not exceed, or 0 if there is none.
    pub(super) fn quantile(&self, percent: u64) -> u8 {
        let total: u64 = self.0.iter().sum();
        self.first_to_reach((total * percent).div_ceil(100), 0..=255)
    }

    /// The highest value that has `weight` at or above it, or 0 if there is none.
    pub(super) fn top(&self, weight: u64) -> u8 {
        self.first_to_reach(weight, (0..=255).rev())
    }

    fn first_to_reach(&self, weight: u64, mut values: impl Iterator<Item = u8>) -> u8 {
        let mut seen = 0;
        let first = values.find(|&value| {
            seen += self.0[usize::from(value)];
            seen >= weight.max(1)
        });
        first.unwrap_or(0)
    }
}
