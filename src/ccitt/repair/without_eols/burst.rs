//! Explains trouble by a burst: keeps the codes on both sides of it, and guesses the pixels between.
//!
//! Neither end of the burst is known, nor how many changes it held. Many such cuts are tried with the pixels taken
//! from the row above, and those after which the data decodes furthest are improved.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::guess::Guess;
use super::improve::{self, Constraints, Contender, Improver};
use super::random::Random;
use super::score::{CONFIRMED, Height};
use super::track::{Place, Replay, Track};
use super::walk::Walker;

/// How many bits before the trouble a burst may start, and how many bits are cut out at most.
const LOOK_BACK: usize = 2048;
const LONGEST_CUT: usize = 96;
/// Most cuts are shorter than this, and most cause trouble within this many bits after them.
const USUAL_CUT: usize = 64;
const USUAL_DELAY: usize = 32;
/// One guess in this many has another length, and one in as many has a longer delay.
const UNUSUAL_ODDS: usize = 4;
/// The guesses that are improved.
const CONTENDERS: usize = 128;
/// Guesses that stop at the same bit are taken for one if their exits and their entries lie in the same span of so many
/// bits. Entries are told apart over this many spans, which is more than the longest cut.
const ALIKE_EXIT_BITS: usize = 8;
const ALIKE_ENTRY_BITS: usize = 16;
const ENTRY_CLASSES: usize = 8;
/// The score from which the best guess is refined.
const WORTH_REFINING: i32 = CONFIRMED / 4;
/// The most steps for finding the guesses, improving them, and refining the best. The first takes no more than one in
/// so many of the steps that are left.
const SEEDING_SHARE: usize = 10;
const SEEDING_STEPS: usize = 80_000_000;
const IMPROVING_STEPS: usize = 250_000_000;
const REFINING_STEPS: usize = 200_000_000;
/// The steps that making a guess takes, apart from copying the row.
const GUESS_STEPS: usize = 80;

/// Where a burst starts, and how far down it reaches.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) entry: Place,
    /// The rows that end inside it.
    pub(super) rows: u32,
}

/// The best guess at a burst before the code at bit `trouble`.
pub(super) fn search<'a>(track: &'a Track, trouble: usize, improver: &mut Improver) -> Option<Contender<'a, Cut>> {
    let top = track.rows_before(trouble, LOOK_BACK).last()?;
    let earnings = improver.earnings(track, top..track.len());
    let Improver { walker, random, .. } = improver;
    let mut replays: Vec<Replay> =
        track.rows_before(trouble, LOOK_BACK).map(|row| track.replay(row, trouble, walker)).collect();
    replays.reverse();
    let places: Vec<(&Replay, Place)> =
        replays.iter().flat_map(|replay| replay.places.iter().map(move |&place| (replay, place))).collect();

    // Of the guesses that stop at the same bit, only the best is kept: the others are much like it.
    let mut by_stop: BTreeMap<(usize, usize, usize), (i32, Contender<Cut>)> = BTreeMap::new();
    let allowance = walker.budget.allow(SEEDING_STEPS.min(walker.budget.left() / SEEDING_SHARE));
    while walker.budget.covers(allowance) {
        // Most bursts show at once.
        let late = if random.one_in(UNUSUAL_ODDS) { random.size(LOOK_BACK / 2) } else { random.below(USUAL_DELAY) };
        let exit = (trouble + USUAL_CUT).saturating_sub(late + random.below(USUAL_CUT));
        let len = if random.one_in(UNUSUAL_ODDS) {
            random.within(1..LONGEST_CUT)
        } else {
            random.within(USUAL_CUT / 2..USUAL_CUT)
        };
        let &(replay, entry) = places.get(places.partition_point(|(_, place)| place.bit + len <= exit).max(1) - 1)?;
        let (guess, cut) = cut_from(entry, exit.max(entry.bit + 1), replay, track, walker, random);
        walker.budget.charge(GUESS_STEPS + guess.row.len() / 2);
        let height = if cut.rows == 0 { track.height } else { Height::AtMost(track.height.limit()) };
        if guess.number >= height.limit() {
            continue;
        }
        let rules = improve::rules(height);
        let outcome = walker.score(guess.start(), &rules);
        let given_up = guess.bit - entry.bit;
        // Evidence from before the trouble is no merit: the old reading has it too.
        let handicap = (given_up + trouble.saturating_sub(guess.bit)) as i32;
        let worth = outcome.score - handicap;
        let key = (outcome.bit, guess.bit / ALIKE_EXIT_BITS, entry.bit / ALIKE_ENTRY_BITS % ENTRY_CLASSES);
        if worth > 0 && by_stop.get(&key).is_none_or(|rival| worth > rival.0) {
            let above = track.above(entry.row);
            let handicap = handicap + earnings[entry.row - top..].iter().sum::<i32>();
            let constraints = Constraints {
                rules,
                above,
                patterns: &[],
                has_own_row: cut.rows > 0,
                first_bit: track.start(entry.row).bit(),
                given_up,
                widest_black: u32::MAX,
                handicap,
            };
            by_stop.insert(key, (worth, Contender::new(guess, cut, outcome, constraints)));
        }
    }
    let mut seeds: Vec<_> = by_stop.into_values().collect();
    seeds.sort_by_key(|seed| Reverse(seed.0));
    let allowance = walker.budget.allow(IMPROVING_STEPS);
    let mut best = improver.best_of(seeds.into_iter().map(|seed| seed.1).collect(), CONTENDERS, allowance)?;
    if best.outcome.score >= WORTH_REFINING {
        improver.refine(&mut best, improver.walker.budget.allow(REFINING_STEPS));
    }
    Some(best)
}

/// Cuts out some bits from `entry` on, and copies some changes from the row above in their place.
fn cut_from(
    entry: Place,
    exit: usize,
    replay: &Replay,
    track: &Track,
    walker: &Walker,
    random: &mut Random,
) -> (Guess, Cut) {
    let start = track.start(entry.row);
    let a0 = entry.reader.map_or(-1, |reader| reader.a0);
    let passed = start.reference.partition_point(|&x| x as i32 <= a0);
    let b1 = start.reference.len().min(passed + (passed + entry.len) % 2);
    let row = [&replay.changes[..entry.len], &start.reference[b1..]].concat();

    let bits = exit - entry.bit;
    // A change takes a bit at least, and the end of a row counts as one.
    let changes = if random.one_in(2) { random.below(bits + 1) } else { random.below(bits / 2 + 1) };
    let (rows, head) = ((entry.len + changes) / (row.len() + 1), (entry.len + changes) % (row.len() + 1));
    let number = start.number + rows as u32;
    let two_dimensional = match entry.reader {
        _ if head == 0 && random.one_in(2) => None,
        Some(reader) if rows == 0 => Some(reader.two_dimensional),
        _ => Some(walker.stream.is_two_dimensional(number) || walker.stream.framing.tags && random.one_in(2)),
    };
    let free = if rows == 0 { entry.len..head } else { 0..row.len() };
    let guess = Guess { row, head, free, bit: exit, number, two_dimensional };
    (guess, Cut { entry, rows: rows as u32 })
}
