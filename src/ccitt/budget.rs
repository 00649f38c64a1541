//! Keeps the work of searching, for a repair or for a stream's settings, in proportion to the data.
//!
//! Work is counted in steps of about a nanosecond, and not by the clock, so results are the same on any machine.
//! `docs/damage.md` gives the bound on time that the rates below are set to keep.

/// The steps that repair gets for a file however short it is. One burst or hole in MMR can use them all.
pub(crate) const STEPS_PER_FILE: u64 = 1_250_000_000;
/// The steps that each byte of fax data adds to those.
pub(crate) const STEPS_PER_BYTE: u64 = 2400;
/// The most steps that a stream may take for each of its bytes, so that a short strip leaves some for the others.
const MOST_STEPS_PER_BYTE: u64 = 96_000;

/// An account of steps. Work that must be done anyway is charged too, so it can be in debt.
#[derive(Default)]
pub(crate) struct StepBudget {
    income: u64,
    spent: u64,
    /// What each bit adds to the income as it is reached, and the bits of the current stream that have done so.
    per_bit: u64,
    paid_bits: usize,
    /// The length of the current stream, and the most that may have been spent by its end.
    stream_bits: usize,
    ceiling: u64,
    /// Some search was cut short or left out, for lack of income.
    ran_out: bool,
}

impl StepBudget {
    /// A budget that has all its steps from the start.
    pub(crate) fn new(steps: u64) -> Self {
        Self { income: steps, ceiling: u64::MAX, ..Self::default() }
    }

    /// The budget for repairing a page with this many bytes of data, in all its streams.
    ///
    /// Up to half of it is paid along the way, which keeps the top of the page from using up everything.
    pub(super) fn for_page(bytes: usize, most: u64) -> Self {
        let earned = STEPS_PER_BYTE.saturating_mul(bytes as u64);
        let total = most.min(STEPS_PER_FILE.saturating_add(earned));
        let withheld = earned.min(total / 2);
        Self { per_bit: withheld / (bytes as u64 * 8).max(1), ..Self::new(total - withheld) }
    }

    /// Goes on to the page's next stream.
    pub(super) fn start_stream(&mut self, bytes: usize) {
        self.reach(self.stream_bits);
        (self.paid_bits, self.stream_bits) = (0, bytes * 8);
        self.ceiling = self.spent.saturating_add(MOST_STEPS_PER_BYTE.saturating_mul(bytes as u64));
    }

    /// Collects from the bits of the current stream up to `bit`.
    pub(super) fn reach(&mut self, bit: usize) {
        self.earn(bit.saturating_sub(self.paid_bits) as u64 * self.per_bit);
        self.paid_bits = self.paid_bits.max(bit);
    }

    pub(crate) fn earn(&mut self, steps: u64) {
        self.income = self.income.saturating_add(steps);
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn ran_out(&self) -> bool {
        self.ran_out
    }

    /// All the steps that are left.
    pub(crate) fn balance(&self) -> u64 {
        self.income.min(self.ceiling).saturating_sub(self.spent)
    }

    /// The steps that a task may count on: the balance, up to what a `usize` holds on any machine.
    pub(crate) fn left(&self) -> usize {
        self.balance().min(u32::MAX.into()) as usize
    }

    /// Takes `steps` for work that is done, even if that makes a debt.
    pub(crate) fn charge(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    /// Whether `steps` are left for some search. If not, the budget has run out.
    pub(crate) fn affords(&mut self, steps: usize) -> bool {
        let is_affordable = steps <= self.left();
        self.ran_out |= !is_affordable && self.income < self.ceiling;
        is_affordable
    }

    /// Takes `steps` if there are as many left.
    pub(crate) fn spend(&mut self, steps: usize) -> bool {
        let is_affordable = self.affords(steps);
        if is_affordable {
            self.charge(steps);
        }
        is_affordable
    }

    /// Charges what was spent from a budget that was made of some of this one's steps.
    pub(crate) fn settle(&mut self, part: &Self) {
        self.spent += part.spent;
        self.ran_out |= part.ran_out;
    }

    /// Sets aside `steps` for one task, or half of what is left if that is less.
    pub(super) fn allow(&self, steps: usize) -> Allowance {
        let granted = steps.min(self.left() / 2);
        Allowance { until: self.spent + granted as u64, is_short: granted < steps && self.income < self.ceiling }
    }

    /// What remains of an allowance, all of which the caller means to use.
    pub(super) fn rest_of(&mut self, allowance: Allowance) -> usize {
        self.ran_out |= allowance.is_short;
        allowance.until.saturating_sub(self.spent) as usize
    }

    /// Whether a task that has more to do may go on.
    pub(super) fn covers(&mut self, allowance: Allowance) -> bool {
        let is_covered = self.spent < allowance.until;
        self.ran_out |= !is_covered && allowance.is_short;
        is_covered
    }
}

/// The part of a [`StepBudget`] that one task may use.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    until: u64,
    /// It is less than the task asked for, for lack of income.
    is_short: bool,
}
