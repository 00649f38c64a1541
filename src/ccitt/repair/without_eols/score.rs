//! How much sense a reading of the data makes.
//!
//! Each bit that decodes is a point of evidence, and each stray code costs many. A lone 1, the code for "as above",
//! earns nothing, since it fits any reference row.

use std::ops::Range;

/// What a stray code costs. Misread bits give one more often than this, so their score falls.
pub(super) const STRAY_PENALTY: i32 = 250;
/// A score that misread bits seldom reach.
pub(super) const CONFIRMED: i32 = 1500;

/// How many rows the page has.
#[derive(Clone, Copy)]
pub(super) enum Height {
    Exactly(u32),
    /// Rows may have been lost on the way, so fewer are no surprise.
    AtMost(u32),
}

impl Height {
    pub(super) fn limit(self) -> u32 {
        match self {
            Self::Exactly(rows) | Self::AtMost(rows) => rows,
        }
    }
}

/// How a walk is scored, and when it stops.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) height: Height,
    /// Evidence counts from this bit on, and strays from that one.
    pub(super) evidence_from: usize,
    pub(super) strays_from: usize,
    /// The evidence that is enough. A page that ends as it should has that much.
    pub(super) horizon: i32,
    /// How many strays' worth the score may fall below its best.
    pub(super) patience: i32,
    /// What a stray costs that a small slip can cause.
    pub(super) slight_penalty: i32,
}

impl Rules {
    /// Stops at the first stray.
    pub(super) fn strict(height: Height) -> Self {
        Self { height, evidence_from: 0, strays_from: 0, horizon: i32::MAX, patience: 0, slight_penalty: STRAY_PENALTY }
    }

    /// Stops only where the data cannot be read.
    pub(super) fn lenient(height: Height) -> Self {
        Self { evidence_from: usize::MAX, strays_from: usize::MAX, ..Self::strict(height) }
    }
}

/// The point at which a score was best.
#[derive(Clone, Copy, Default)]
pub(super) struct Peak {
    pub(super) score: i32,
    /// The strays before that point, and a bit from which on no code is one.
    pub(super) strays: u32,
    pub(super) sound_from: usize,
}

/// The running score of a walk.
pub(super) struct RunningScore<'a> {
    rules: &'a Rules,
    evidence: i64,
    penalties: i64,
    strays: u32,
    sound_from: usize,
    best: Peak,
}

impl<'a> RunningScore<'a> {
    pub(super) fn new(rules: &'a Rules) -> Self {
        Self { rules, evidence: 0, penalties: 0, strays: 0, sound_from: 0, best: Peak::default() }
    }

    /// Counts the bits of a code.
    #[inline(always)]
    pub(super) fn earn(&mut self, code: Range<usize>) {
        let len = code.end - code.start;
        let counts = (len > 1) & (code.start >= self.rules.evidence_from);
        self.evidence += len as i64 * i64::from(counts);
    }

    pub(super) fn earn_all(&mut self) {
        self.evidence = self.rules.horizon.into();
    }

    pub(super) fn is_at_horizon(&self) -> bool {
        self.evidence >= self.rules.horizon.into()
    }

    fn score(&self) -> i64 {
        self.evidence.min(self.rules.horizon.into()) - self.penalties
    }

    pub(super) fn peak(&self) -> Peak {
        if self.score() <= self.best.score.into() {
            return self.best;
        }
        Peak { score: self.score() as i32, strays: self.strays, sound_from: self.sound_from }
    }

    /// Counts a stray at `bit`, and tells whether the walk may go on.
    pub(super) fn bears(&mut self, bit: usize, is_slight: bool) -> bool {
        if bit < self.rules.strays_from {
            return true;
        }
        self.best = self.peak();
        self.penalties += i64::from(if is_slight { self.rules.slight_penalty } else { STRAY_PENALTY });
        (self.strays, self.sound_from) = (self.strays + 1, bit + 1);
        self.score() >= (self.best.score - self.rules.patience * STRAY_PENALTY).into()
    }
}
