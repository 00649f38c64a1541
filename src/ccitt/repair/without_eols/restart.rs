//! Finds the first place after lost data from which the page decodes again.
//!
//! That takes the bit at which a row starts, and the row above it. Below a blank row the bit is enough. Forms and
//! drawings may have no blank row, so rows from before the damage are tried too, and improved until they fit.

use std::cmp::Reverse;
use std::ops::Range;

use super::evolve::{self, Breeder, Contender, Setting};
use super::guess::Guess;
use super::track::Track;
use super::walk::{CONFIRMED, Height, Outcome, Rules, Stop, Walker};

/// The bits in which rows other than a blank one are tried, and the stretches that these are cut into.
const LONGEST_SEARCH: usize = 120_000;
const STRETCHES: usize = 12;
const SHORTEST_STRETCH: usize = 1500;
/// The guesses in a stretch that are improved.
const CONTENDERS: usize = 128;
/// The most steps for one stretch.
const STRETCH_STEPS: usize = 120_000_000;
/// How far up rows are looked for that may come again.
const LOOK_UP: [usize; 6] = [1, 8, 32, 128, 512, 2048];
/// A guess at more changes than this is hopeless.
const MOST_CHANGES: usize = 48;
/// A guess that was bent to fit needs more evidence than a blank row.
const CONFIRMED_GUESS: i32 = 2 * CONFIRMED;
/// The fewest bits that must stand before the end of the page.
const SHORTEST_TAIL: usize = 100;

/// Where the page decodes again.
pub(super) struct Restart {
    pub(super) guess: Guess,
    pub(super) outcome: Outcome,
}

pub(super) struct Search<'a> {
    pub(super) track: &'a Track,
    /// The number that the first row gets. It is never more than the true one.
    pub(super) number: u32,
}

impl Search<'_> {
    fn height(&self) -> Height {
        Height::AtMost(self.track.height.limit())
    }

    fn guess(&self, row: &[u32], bit: usize) -> Guess {
        Guess { row: row.to_vec(), head: 0, free: 0..row.len(), bit, number: self.number, two_dimensional: None }
    }

    /// The first of `bits` from which the data decodes below a blank row.
    pub(super) fn below_blank(&self, bits: Range<usize>, walker: &mut Walker) -> Option<Restart> {
        const BLACK: &[u32] = &[0];
        let rules = Rules { horizon: CONFIRMED, ..Rules::strict(self.height()) };
        let mut guesses = vec![self.guess(&[], 0)];
        if self.patterns().contains(&BLACK) {
            guesses.push(self.guess(BLACK, 0));
        }
        for bit in row_starts(bits, walker) {
            walker.budget.reach(bit);
            for guess in &mut guesses {
                if walker.budget.left() == 0 {
                    break;
                }
                guess.bit = bit;
                let outcome = walker.score(guess.start(), &rules);
                if outcome.score >= CONFIRMED && !is_chance_end(guess, &outcome) {
                    return Some(Restart { guess: guess.clone(), outcome });
                }
            }
        }
        None
    }

    /// The plainest rows above the damage. They hold the lines that run down the page.
    fn patterns(&self) -> Vec<&[u32]> {
        let track = self.track;
        let plainest =
            |rows: usize| (0..track.len()).rev().take(rows).map(|row| track.row(row)).min_by_key(|row| row.len());
        let mut patterns: Vec<&[u32]> = LOOK_UP.into_iter().filter_map(plainest).chain([&[][..]]).collect();
        patterns.retain(|row| row.len() <= MOST_CHANGES);
        patterns.dedup();
        patterns
    }

    /// A place among `bits` from which the data decodes below some other row.
    pub(super) fn below_guess(&self, bits: Range<usize>, breeder: &mut Breeder) -> Option<Restart> {
        let bits = bits.start..bits.end.min(bits.start + LONGEST_SEARCH);
        let stretch = (bits.len() / STRETCHES + 1).max(SHORTEST_STRETCH);
        let mut fallback: Option<Restart> = None;
        for from in bits.clone().step_by(stretch) {
            let stretches_left = (bits.end - from).div_ceil(stretch);
            let steps = (breeder.walker.budget.left() * 3 / 4 / stretches_left).min(STRETCH_STEPS);
            let allowance = breeder.walker.budget.allow(steps);
            let seeds = self.seeds(from..bits.end.min(from + stretch), steps / 3, breeder.walker);
            let Some(mut best) = breeder.evolve(seeds, CONTENDERS, allowance) else { continue };
            // A wrong guess also scores well if it falls into step at the blank row that follows these bits.
            let is_own = bits.end - best.guess.bit > CONFIRMED as usize * (1 + best.outcome.strays as usize);
            if best.outcome.score < CONFIRMED_GUESS || !is_own || is_chance_end(&best.guess, &best.outcome) {
                continue;
            }
            breeder.refine(&mut best, breeder.walker.budget.allow(STRETCH_STEPS));
            let is_settled = best.outcome.score > 60_000 && best.outcome.sound_from < best.guess.bit + 3000
                || best.is_flawless() && matches!(best.outcome.stop, Stop::End(_));
            let restart = Restart { guess: best.guess, outcome: best.outcome };
            if is_settled {
                return Some(restart);
            }
            if restart.outcome.score > 10_000
                && fallback.as_ref().is_none_or(|old| restart.outcome.bit > old.outcome.bit + 10_000)
            {
                fallback = Some(restart);
            }
        }
        fallback
    }

    /// Each pattern at each of `bits`, as far as `steps` go, the most promising first.
    fn seeds(&self, bits: Range<usize>, steps: usize, walker: &mut Walker) -> Vec<Contender<'_, ()>> {
        let rules = evolve::rules(self.height());
        let allowance = walker.budget.allow(steps);
        let patterns = self.patterns();
        let mut guesses: Vec<Guess> = patterns.iter().map(|pattern| self.guess(pattern, 0)).collect();
        let mut seeds = Vec::new();
        for bit in row_starts(bits, walker) {
            if !walker.budget.covers(allowance) {
                break;
            }
            for (guess, &pattern) in guesses.iter_mut().zip(&patterns) {
                guess.bit = bit;
                let outcome = walker.score(guess.start(), &rules);
                if outcome.score > 100 {
                    let setting = Setting { rules, above: [pattern; 2], has_own_row: true, handicap: 0 };
                    seeds.push(Contender::new(guess.clone(), (), outcome, setting));
                }
            }
        }
        // Guesses that stop at the same bit are much alike.
        seeds.sort_by_key(|seed| (seed.outcome.bit, Reverse(seed.merit())));
        seeds.dedup_by_key(|seed| seed.outcome.bit);
        seeds.sort_by_key(|seed| Reverse(seed.merit()));
        seeds
    }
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
