//! Keeps the work of repair in proportion to the data. When it runs out, rows get only a rough repair.
//!
//! Work is counted in steps of about a nanosecond, and not by the clock, so results are the same on any machine.

/// Steps that a bit of data pays for.
const STEPS_PER_BIT: usize = 1200;
/// Steps that a page gets besides, since a short one has little to pay with, and the most that one bit can claim.
const PAGE_GRANT: usize = 300_000_000;
const GRANT_PER_BIT: usize = 10_000;

pub(in crate::ccitt) struct Budget {
    steps: usize,
    /// The bits that have paid so far.
    paid: usize,
}

impl Budget {
    /// The grant that all strips of a page share.
    pub(in crate::ccitt) fn for_page() -> Self {
        Self { steps: PAGE_GRANT, paid: 0 }
    }

    /// The budget for a stream of `bits` bits, with its share of the page's grant.
    pub(super) fn open(&mut self, bits: usize) -> Self {
        let steps = self.steps.min(bits.saturating_mul(GRANT_PER_BIT));
        self.steps -= steps;
        Self { steps, paid: 0 }
    }

    /// Collects from the bits up to `bit`. Paying along the way keeps the top of a page from using up everything.
    pub(super) fn reach(&mut self, bit: usize) {
        self.steps = self.steps.saturating_add(bit.saturating_sub(self.paid).saturating_mul(STEPS_PER_BIT));
        self.paid = self.paid.max(bit);
    }

    /// Takes `steps` if there are as many left.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.steps.checked_sub(steps).map(|left| self.steps = left).is_some()
    }
}
