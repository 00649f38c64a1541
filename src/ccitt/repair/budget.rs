//! Keeps the work of repair in proportion to the data. When it runs out, rows get only a rough repair.
//!
//! Work is counted in steps of about a nanosecond, and not by the clock, so results are the same on any machine.

/// What a kind of repair may spend, in steps.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    /// What each bit of data pays.
    pub(super) per_bit: usize,
    /// What a page gets besides, since a short one has little to pay with.
    pub(super) grant: usize,
    /// The most of that grant that one bit can claim.
    pub(super) grant_per_bit: usize,
}

/// The grant that all strips of a page share.
#[derive(Default)]
pub(in crate::ccitt) struct Grant {
    given: usize,
}

impl Grant {
    /// The budget for a stream of `bits` bits.
    pub(super) fn open(&mut self, bits: usize, rates: Rates) -> StepBudget {
        let share = rates.grant.saturating_sub(self.given).min(bits.saturating_mul(rates.grant_per_bit));
        self.given += share;
        StepBudget { income: share as u64, spent: 0, share, per_bit: rates.per_bit as u64, paid: 0 }
    }

    /// Takes back what a stream did not need.
    pub(super) fn close(&mut self, budget: &StepBudget) {
        self.given -= budget.left().min(budget.share);
    }
}

/// The account of one stream.
pub(super) struct StepBudget {
    income: u64,
    spent: u64,
    /// The part of the income that came from the page's grant.
    share: usize,
    per_bit: u64,
    /// The bits that have paid so far.
    paid: usize,
}

impl StepBudget {
    /// Collects from the bits up to `bit`. Paying along the way keeps the top of a page from using up everything.
    pub(super) fn reach(&mut self, bit: usize) {
        self.income += bit.saturating_sub(self.paid) as u64 * self.per_bit;
        self.paid = self.paid.max(bit);
    }

    pub(super) fn left(&self) -> usize {
        usize::try_from(self.income.saturating_sub(self.spent)).unwrap_or(usize::MAX)
    }

    /// Takes `steps` for work that is done, even if that makes a debt.
    pub(super) fn charge(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    /// Takes `steps` if there are as many left.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        let is_affordable = steps <= self.left();
        if is_affordable {
            self.charge(steps);
        }
        is_affordable
    }

    /// Sets aside `steps` for one task, or half of what is left if that is less.
    pub(super) fn allow(&self, steps: usize) -> Allowance {
        Allowance { until: self.spent + steps.min(self.left() / 2) as u64 }
    }

    /// What remains of an allowance.
    pub(super) fn rest_of(&self, allowance: Allowance) -> usize {
        allowance.until.saturating_sub(self.spent) as usize
    }

    pub(super) fn covers(&self, allowance: Allowance) -> bool {
        self.spent < allowance.until
    }
}

/// The part of a [`StepBudget`] that one task may use.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    until: u64,
}
