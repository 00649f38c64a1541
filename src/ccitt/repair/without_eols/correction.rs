//! Explains trouble by one wrong bit or byte before it: tries each, and keeps those after which the data decodes.

use std::ops::Range;

use super::pricer::{Pricer, USUAL_COST_PER_BIT};
use super::score::{Rules, STRAY_PENALTY};
use super::track::Track;
use super::walk::{Outcome, Start, Stop, Walker};

/// The evidence that a correction is tried on at first, and that the likeliest few are tried on.
pub(super) const HORIZON: i32 = 4000;
const FAR_HORIZON: i32 = 300_000;
const FINALISTS: usize = 8;
/// The strays in a row that carrying on may meet.
const PATIENCE: i32 = 6;
/// Scores that differ by less may have been stopped by the same thing.
const SLACK: i32 = STRAY_PENALTY + 50;
/// A correction that gets less far has mended nothing.
const LEAST_SCORE: i32 = 30;
/// The longest that a mode with its runs usually is, in bits.
const LONGEST_MODE: usize = 56;
/// Bits after the trouble whose rows are priced.
const PRICED_BITS: usize = 3000;
/// The steps that one search may take, and one choice.
const SEARCH_STEPS: usize = 150_000_000;
const PRICING_STEPS: usize = 100_000_000;

// The bits that it takes to describe a wrong bit, a wrong byte, a quirk of the encoder, and more damage further on.
const BIT_COST: f32 = 14.0;
const BYTE_COST: f32 = 20.0;
const QUIRK_COST: f32 = 12.0;
const FURTHER_COST: f32 = 25.0;

/// What may be wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Bit,
    Byte,
}

/// Bits of one byte that are inverted. With none, the data is read as it is.
#[derive(Clone, Copy)]
pub(super) struct Correction {
    byte: usize,
    mask: u8,
}

impl Correction {
    pub(super) const NONE: Self = Self { byte: 0, mask: 0 };

    /// Applies the correction, or takes it back.
    pub(super) fn toggle(self, walker: &mut Walker) {
        if let Some(byte) = walker.stream.data.get_mut(self.byte) {
            *byte ^= self.mask;
        }
    }

    /// The bits that it changes.
    pub(super) fn bits(self) -> impl Iterator<Item = usize> {
        (0..8).filter(move |bit| self.mask << bit >= 0x80).map(move |bit| self.byte * 8 + bit)
    }

    pub(super) fn wrong_bits(self) -> u32 {
        self.mask.count_ones()
    }
}

/// A correction, and how the data decodes with it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) correction: Correction,
    /// The first row that it changes.
    pub(super) row: usize,
    pub(super) outcome: Outcome,
}

impl Candidate {
    fn noise_cost(&self) -> f32 {
        match self.correction.wrong_bits() {
            0 => QUIRK_COST * self.outcome.strays as f32,
            1 => BIT_COST,
            _ => BYTE_COST,
        }
    }
}

/// A search around the code at bit `trouble`, which lies in the row that follows the track.
pub(super) struct CorrectionSearch<'a> {
    pub(super) track: &'a Track,
    pub(super) trouble: usize,
}

impl CorrectionSearch<'_> {
    fn rules(&self, correction: Correction, horizon: i32) -> Rules {
        let rules = Rules { evidence_from: self.trouble, horizon, ..Rules::strict(self.track.height) };
        if correction.mask == 0 { Rules { strays_from: self.trouble, patience: PATIENCE, ..rules } } else { rules }
    }

    /// Takes the trouble for a quirk of the encoder.
    pub(super) fn carry_on(&self, walker: &mut Walker) -> Candidate {
        let (correction, row) = (Correction::NONE, self.track.len());
        Candidate { correction, row, outcome: walker.score(self.track.start(row), &self.rules(correction, HORIZON)) }
    }

    /// Tries each `unit` that starts `back` bits before the trouble, the nearest first.
    pub(super) fn try_each(&self, walker: &mut Walker, unit: Unit, back: Range<usize>) -> Vec<Candidate> {
        let allowance = walker.budget.allow(SEARCH_STEPS);
        let last = (self.trouble + LONGEST_MODE).min(walker.stream.bits());
        let wanted = last.saturating_sub(back.end)..last.saturating_sub(back.start);
        let mut found = Vec::new();
        let mut next_place = last;
        for row in self.track.rows_before(last, back.end) {
            let replay = self.track.replay(row, self.trouble, walker);
            for &place in replay.places.iter().rev() {
                for bit in (place.bit.max(wanted.start)..next_place.min(wanted.end)).rev() {
                    if !walker.budget.covers(allowance) {
                        return found;
                    }
                    // Each correction is tried at the first bit that it changes.
                    let first = 0x80_u8 >> (bit % 8);
                    let masks =
                        if unit == Unit::Bit { first..=first } else { first.saturating_add(1)..=first | (first - 1) };
                    for correction in masks.map(|mask| Correction { byte: bit / 8, mask }) {
                        let outcome = self.attempt(walker, correction, replay.start(place, self.track));
                        if outcome.score >= LEAST_SCORE && outcome.stop != Stop::Told {
                            found.push(Candidate { correction, row, outcome });
                        }
                    }
                }
                next_place = place.bit;
            }
        }
        found
    }

    fn attempt(&self, walker: &mut Walker, correction: Correction, start: Start) -> Outcome {
        correction.toggle(walker);
        let is_past = |end: usize| end >= (correction.byte + 1) * 8;
        // A reading that comes back to the old one will meet the same trouble.
        let outcome =
            walker.walk(start, &self.rules(correction, HORIZON), |row| !(is_past(row.end) && self.track.meets(&row)));
        correction.toggle(walker);
        outcome
    }

    /// The candidates that get about as far as the best, the likeliest first.
    pub(super) fn rank(&self, walker: &mut Walker, pricer: &mut Pricer, mut found: Vec<Candidate>) -> Vec<Candidate> {
        let best = found.iter().map(|candidate| candidate.outcome.score).max().unwrap_or(0);
        found.retain(|candidate| candidate.outcome.score + SLACK >= best && candidate.outcome.score >= best / 2);
        if found.len() < 2 {
            return found;
        }
        let mut priced = self.price(walker, pricer, &found);
        priced.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let cheapest = priced[0].cost;
        priced.truncate(FINALISTS);
        priced.retain(|entry| entry.cost <= cheapest + FURTHER_COST);

        // A wrong correction can leave an edge out of place, or add a blank row, and that may show much further down.
        if priced.len() > 1 && walker.budget.affords(1) {
            let reach: Vec<i32> = priced.iter().map(|entry| self.look_far(walker, entry.candidate)).collect();
            let furthest = reach.iter().copied().max().unwrap_or(0);
            for (entry, reach) in priced.iter_mut().zip(reach) {
                entry.cost += if reach + SLACK < furthest { FURTHER_COST } else { 0.0 };
            }
            priced.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        }
        priced.into_iter().map(|entry| entry.candidate).collect()
    }

    fn look_far(&self, walker: &mut Walker, candidate: Candidate) -> i32 {
        candidate.correction.toggle(walker);
        let outcome = walker.score(self.track.start(candidate.row), &self.rules(candidate.correction, FAR_HORIZON));
        candidate.correction.toggle(walker);
        outcome.score
    }

    /// Prices at least the first candidate, and as many more as the budget allows, all over the same bits.
    fn price(&self, walker: &mut Walker, pricer: &mut Pricer, found: &[Candidate]) -> Vec<Priced> {
        let track = self.track;
        let top = found.iter().map(|candidate| candidate.row).min().unwrap_or(track.len());
        let until = found.iter().map(|candidate| candidate.outcome.bit).fold(self.trouble + PRICED_BITS, usize::min);

        // The cost of the rows above each row, which a correction in that row leaves as they are.
        let mut above = vec![0.0];
        for cost in pricer.costs(track, top..track.len(), walker) {
            above.push(above[above.len() - 1] + cost);
        }

        let allowance = walker.budget.allow(PRICING_STEPS);
        let mut priced = Vec::new();
        for &candidate in found {
            pricer.start_below(track.above(candidate.row));
            candidate.correction.toggle(walker);
            let start = track.start(candidate.row);
            let (mut rest, mut end) = (0.0, start.bit());
            pricer.price(walker, start, until, |cost, bit| (rest, end) = (rest + cost, bit));
            // This evens out readings whose rows end at different bits.
            rest += USUAL_COST_PER_BIT * (until as i64 - end as i64) as f32;
            candidate.correction.toggle(walker);
            priced.push(Priced { candidate, cost: above[candidate.row - top] + rest + candidate.noise_cost() });
            if !walker.budget.covers(allowance) {
                break;
            }
        }
        priced
    }
}

struct Priced {
    candidate: Candidate,
    cost: f32,
}
