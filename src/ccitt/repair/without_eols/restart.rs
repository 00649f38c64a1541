//! Finds the first place after lost data from which the page decodes again.
//!
//! That takes the bit at which a row starts, and the row above it. Below a blank row the bit is enough. Forms and
//! drawings may have no blank row, so rows from before the damage are tried too, and improved until they fit.

use std::cmp::Reverse;
use std::ops::Range;

use super::guess::{Guess, distances, widest_black};
use super::improve::{self, Constraints, Contender, Improver};
use super::score::{CONFIRMED, Height, Rules};
use super::track::Track;
use super::walk::{Outcome, Stop, Walker};

/// The bits in which rows other than a blank one are tried, and the stretches that these are cut into.
const LONGEST_SEARCH: usize = 120_000;
const STRETCHES: usize = 12;
const SHORTEST_STRETCH: usize = 1500;
/// The guesses in a stretch that are improved, and the score that they must have to start with.
const CONTENDERS: usize = 128;
const LEAST_SCORE: i32 = 100;
/// The most steps for one stretch. Finding its first guesses takes one in so many of them.
const STRETCH_STEPS: usize = 120_000_000;
const SEEDING_SHARE: usize = 3;
/// The quarters of the budget that all stretches may take. The rest is for refining, and for further damage.
const SEARCH_QUARTERS: usize = 3;
/// How many rows up the plainest row is looked for, to serve as a pattern.
const LOOK_UP: [usize; 6] = [1, 8, 32, 128, 512, 2048];
/// A guess at more changes than this is hopeless.
const MOST_CHANGES: usize = 48;
/// A guessed black run may be wider than those of its pattern by this many pixels, and by one in so many of theirs.
const WIDEST_STROKE: u32 = 24;
const GROWTH_SHARE: u32 = 4;
/// A black run across this part of the page may be the top of a black area.
const AREA_SHARE: u32 = 8;
/// A guess that was bent to fit needs more evidence than a blank row.
const CONFIRMED_GUESS: i32 = 2 * CONFIRMED;
/// The bits after a guess in which it may meet strays.
const SETTLING_BITS: usize = 3000;
/// How many pixels a line may drift sideways over the lost rows, and of how many edges one may be new.
const DRIFT: u32 = 12;
const EDGES_PER_NEW_ONE: usize = 4;
/// The bits that prove a guess. Failing that, one is taken only if its edges are those of its pattern.
const PROVEN_BITS: usize = 50_000;
/// The bits after a proven guess in which a start below a plain pattern may take its place.
const RIVAL_BITS: usize = PROVEN_BITS / 4;
/// The fewest bits that must stand before the end of the page.
const SHORTEST_TAIL: usize = 100;

/// What looking at a bit costs, even when there are no steps left for a walk from it.
const STEPS_PER_START: usize = 3;

const BLACK: &[u32] = &[0];

/// Where the page decodes again.
pub(super) struct Restart {
    pub(super) guess: Guess,
    pub(super) outcome: Outcome,
    /// It goes astray further down, and so has some edge out of place.
    pub(super) is_flawed: bool,
}

pub(super) struct RestartSearch {
    /// The number that the first row gets, which is never more than the true one.
    number: u32,
    height: Height,
    /// The plainest rows above the damage. They hold the lines that run down the page.
    patterns: Vec<Vec<u32>>,
}

impl RestartSearch {
    /// A search for what follows `track`, whose first `trusted` rows are free of guesses.
    pub(super) fn new(track: &Track, trusted: usize, walker: &mut Walker) -> Self {
        let last_rows = |rows: usize| (0..trusted).rev().take(rows).map(|row| track.row(row));
        let plainest = |rows: usize| last_rows(rows).min_by_key(|row| row.len());
        let mut patterns: Vec<Vec<u32>> = LOOK_UP.into_iter().filter_map(plainest).map(<[u32]>::to_vec).collect();
        patterns.retain(|row| row.len() <= MOST_CHANGES);
        patterns.push(Vec::new());
        patterns.dedup();
        let width = walker.stream.width();
        if width >= AREA_SHARE && last_rows(2).any(|row| widest_black(row, width) > width / AREA_SHARE) {
            patterns.push(vec![0, width - 1]);
        }
        walker.budget.charge(2 * last_rows(LOOK_UP.iter().sum()).len() + last_rows(2).map(<[u32]>::len).sum::<usize>());
        let next = track.start(track.len()).number;
        Self { number: next - next % walker.stream.period(), height: Height::AtMost(track.height.limit()), patterns }
    }

    fn guess(&self, row: &[u32], bit: usize) -> Guess {
        Guess { row: row.to_vec(), head: 0, free: 0..row.len(), bit, number: self.number, two_dimensional: None }
    }

    /// The first of `bits` from which the data decodes below a blank row. With `needs_bottom`, even a few rows at the
    /// end of the page will do, since they help to put rows further up at their height.
    pub(super) fn below_blank(&self, bits: Range<usize>, needs_bottom: bool, walker: &mut Walker) -> Option<Restart> {
        let rules = Rules { horizon: CONFIRMED, ..Rules::strict(self.height) };
        let blanks = self.patterns.iter().filter(|row| *row == BLACK).take(1);
        let mut guesses: Vec<Guess> = blanks.chain([&Vec::new()]).map(|row| self.guess(row, 0)).collect();
        for bit in row_starts(bits, walker) {
            walker.budget.reach(bit);
            walker.budget.charge(STEPS_PER_START);
            for guess in &mut guesses {
                if !walker.budget.affords(1) {
                    break;
                }
                guess.bit = bit;
                let outcome = walker.score(guess.start(), &rules);
                if outcome.score >= CONFIRMED && outcome.has_row && (needs_bottom || !is_chance_end(guess, &outcome)) {
                    return Some(Restart { guess: guess.clone(), outcome, is_flawed: false });
                }
            }
        }
        None
    }

    /// A place among `bits` from which the data decodes below some other row.
    pub(super) fn below_guess(&self, bits: Range<usize>, improver: &mut Improver) -> Option<Restart> {
        let bits = bits.start..bits.end.min(bits.start + LONGEST_SEARCH);
        let stretch = (bits.len() / STRETCHES + 1).max(SHORTEST_STRETCH);
        let patterns: Vec<&[u32]> = self.patterns.iter().map(Vec::as_slice).collect();
        // A wrong guess also scores well if it falls into step at the blank row that follows these bits.
        let has_own_evidence = |bit: usize, strays: u32| bits.end - bit > CONFIRMED as usize * (1 + strays as usize);
        let mut fallback = None;
        for from in bits.clone().step_by(stretch).filter(|&from| has_own_evidence(from, 0)) {
            let stretches_left = (bits.end - from).div_ceil(stretch);
            let left = improver.walker.budget.left();
            let steps = (left / 4 * SEARCH_QUARTERS / stretches_left).min(STRETCH_STEPS);
            let allowance = improver.walker.budget.allow(steps);
            let seeds =
                self.seeds(&patterns, from..bits.end.min(from + stretch), steps / SEEDING_SHARE, improver.walker);
            let Some(mut best) = improver.best_of(seeds, CONTENDERS, allowance) else { continue };
            if best.outcome.score < CONFIRMED_GUESS || !has_own_evidence(best.guess.bit, best.outcome.strays) {
                continue;
            }
            improver.refine(&mut best, improver.walker.budget.allow(STRETCH_STEPS));
            let Contender { guess, origin: pattern, outcome, .. } = best;
            let new_edges = distances(&guess.row, &[pattern]).filter(|&distance| distance > DRIFT).count();
            let is_familiar = new_edges * EDGES_PER_NEW_ONE <= guess.row.len() && outcome.score >= improve::HORIZON;
            let has_ended = matches!(outcome.stop, Stop::End(_));
            let is_proven = has_ended || outcome.bit >= bits.end.min(guess.bit + PROVEN_BITS);
            if !outcome.has_row || outcome.sound_from >= guess.bit + SETTLING_BITS {
                continue;
            }
            if is_proven {
                let found = Restart { guess, outcome, is_flawed: false };
                return Some(self.put_in_place(&found, improver.walker).unwrap_or(found));
            }
            if is_familiar && fallback.is_none() {
                fallback = Some(Restart { guess, outcome, is_flawed: outcome.stop != Stop::Horizon });
            }
        }
        fallback
    }

    /// A later start below a pattern as it is, if that decodes as far as `found`, whose lines lie elsewhere there.
    ///
    /// To gain a few rows, a guess may have been bent so that all below it is moved sideways.
    fn put_in_place(&self, found: &Restart, walker: &mut Walker) -> Option<Restart> {
        let last_bit = found.outcome.bit.min(found.guess.bit + RIVAL_BITS);
        let mut rivals = Vec::new();
        walker.walk(found.guess.start(), &Rules::lenient(self.height), |row| {
            for pattern in &self.patterns {
                if is_moved(row.changes, pattern) {
                    rivals.push(self.guess(pattern, row.end));
                }
            }
            rivals.len() < CONTENDERS && row.end < last_bit
        });
        let rules = Rules { horizon: found.outcome.score, ..Rules::strict(self.height) };
        let allowance = walker.budget.allow(STRETCH_STEPS);
        for guess in rivals {
            if !walker.budget.covers(allowance) {
                break;
            }
            let outcome = walker.score(guess.start(), &rules);
            if outcome.score == rules.horizon && outcome.has_row {
                return Some(Restart { guess, outcome, is_flawed: false });
            }
        }
        None
    }

    /// Each pattern at each of `bits`, as far as `steps` go, the most promising first.
    fn seeds<'a>(
        &self,
        patterns: &'a [&[u32]],
        bits: Range<usize>,
        steps: usize,
        walker: &mut Walker,
    ) -> Vec<Contender<'a, &'a [u32]>> {
        let rules = improve::rules(self.height);
        let allowance = walker.budget.allow(steps);
        let mut guesses: Vec<Guess> = patterns.iter().map(|pattern| self.guess(pattern, 0)).collect();
        let mut seeds = Vec::new();
        for bit in row_starts(bits, walker) {
            if !walker.budget.covers(allowance) {
                break;
            }
            for (guess, &pattern) in guesses.iter_mut().zip(patterns) {
                guess.bit = bit;
                let outcome = walker.score(guess.start(), &rules);
                if outcome.score < LEAST_SCORE {
                    continue;
                }
                let widest = widest_black(pattern, walker.stream.width());
                let constraints = Constraints {
                    rules,
                    above: [pattern; 2],
                    patterns,
                    has_own_row: true,
                    first_bit: bit,
                    given_up: 0,
                    widest_black: WIDEST_STROKE + widest + widest / GROWTH_SHARE,
                    handicap: 0,
                };
                seeds.push(Contender::new(guess.clone(), pattern, outcome, constraints));
            }
        }
        // Guesses that stop at the same bit are much alike.
        seeds.sort_by_key(|seed| (seed.outcome.bit, Reverse(seed.merit())));
        seeds.dedup_by_key(|seed| seed.outcome.bit);
        seeds.sort_by_key(|seed| Reverse(seed.merit()));
        seeds
    }
}

/// Whether a row has as many changes as a pattern, but some of them elsewhere.
fn is_moved(row: &[u32], pattern: &[u32]) -> bool {
    row.len() == pattern.len() && row.iter().zip(pattern).any(|(a, b)| a.abs_diff(*b) > DRIFT)
}

/// The bits at which a row may start.
fn row_starts(bits: Range<usize>, walker: &Walker) -> impl Iterator<Item = usize> + use<> {
    let align = walker.stream.framing.align;
    (bits.start.next_multiple_of(align)..bits.end).step_by(align)
}

/// Whether a walk came to the end of the page so soon that any bits might have.
fn is_chance_end(guess: &Guess, outcome: &Outcome) -> bool {
    matches!(outcome.stop, Stop::End(_)) && outcome.bit < guess.bit + SHORTEST_TAIL
}
