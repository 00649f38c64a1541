//! Goes down the page, and at each trouble takes the smallest repair that the rows below confirm.

use std::cmp::Reverse;

use super::burst::{self, Cut};
use super::correction::{self, Candidate, Correction, CorrectionSearch, Unit};
use super::guess::Guess;
use super::improve::Improver;
use super::layout::Gap;
use super::pricer::Pricer;
use super::random::Random;
use super::restart::{Restart, RestartSearch};
use super::score::{CONFIRMED, Height, Rules, STRAY_PENALTY};
use super::stream::LONGEST_END_MARK;
use super::track::Track;
use super::walk::{Outcome, Stop, Walker};
use crate::ccitt::bits::next_one;
use crate::ccitt::repair::model::Model;
use crate::ccitt::repair::rows::{Health, PageEnd, finish_row};

/// How many bits before the trouble a wrong bit is looked for, a wrong byte, and a wrong byte if nothing else is found.
const BIT_REACH: usize = 16_000;
const BYTE_REACH: usize = 1000;
const FAR_BYTE_REACH: usize = 6000;
/// How many bits before the first trouble the second of two wrong bits is looked for.
const PAIR_REACH: usize = 1000;
/// Corrections that get only a little way are tried with another after them, this many of them.
const FIRST_OF_PAIR: usize = 4;
/// From this many wrong bits on, a page is taken to have no other damage until that is shown.
const MANY_BITS: usize = 4;
/// The score at which a repair is taken for want of a confirmed one.
const PROMISING: i32 = 700;
/// More zeros in a row than a burst makes.
const HOLE: usize = 96;
/// The most bits from the start of a code to the zeros that spoil it.
const LONGEST_CODE: usize = 40;
/// An edge goes on in the next row if that has one within this many pixels, as far as vertical mode reaches.
const EDGE_REACH: u32 = 3;
/// The most rows below a guess that are reported for going on with its edges.
const MOST_DOUBTED: usize = 48;

/// Where the reading of a page ended.
pub(super) struct Finish {
    pub(super) end: PageEnd,
    /// The track reaches the page's last row.
    pub(super) is_bottom: bool,
}

pub(super) struct Mender<'a> {
    pub(super) walker: Walker,
    pub(super) track: Track,
    pub(super) gaps: Vec<Gap>,
    earlier: &'a [u8],
    pricer: Option<Pricer>,
    random: Random,
    /// The bits that were changed.
    corrected: Vec<usize>,
    /// The first row of the last restart, if that is known to go astray. Mending it would only hide the flaw.
    flawed_from: Option<usize>,
    /// The end of the page, as it was last looked for.
    end: Option<PageEnd>,
}

impl<'a> Mender<'a> {
    pub(super) fn new(walker: Walker, track: Track, earlier: &'a [u8]) -> Self {
        Self {
            walker,
            track,
            gaps: Vec::new(),
            earlier,
            pricer: None,
            random: Random::default(),
            corrected: Vec::new(),
            flawed_from: None,
            end: None,
        }
    }

    /// Reads to the end of the page.
    pub(super) fn run(&mut self) -> Finish {
        let finish = loop {
            let outcome = self.track.advance(&mut self.walker);
            self.walker.budget.reach(outcome.bit);
            let draft = self.walker.row.clone();
            match outcome.stop {
                Stop::End(end) => break Finish { end, is_bottom: true },
                Stop::Full => break Finish { end: PageEnd { bit: outcome.bit, mark: false }, is_bottom: true },
                Stop::Cut => {
                    self.add_draft(&draft, &outcome);
                    break Finish { end: PageEnd { bit: self.walker.stream.bits(), mark: false }, is_bottom: false };
                }
                _ => {}
            }
            let after_hole = self.hole_at(outcome.bit);
            if after_hole.is_none() && self.flawed_from.is_none() && self.mend(outcome.bit) {
                continue;
            }
            self.add_draft(&draft, &outcome);
            if let Err(end) = self.restart(outcome.bit, after_hole.unwrap_or(outcome.bit + 1)) {
                break Finish { end, is_bottom: false };
            }
        };
        for &bit in &self.corrected {
            self.track.mark(self.track.index_at(bit), Health::Repaired);
        }
        finish
    }

    /// The end of the zeros, if a long run of them spoils the code at `trouble`.
    fn hole_at(&self, trouble: usize) -> Option<usize> {
        next_one(&self.walker.stream.data, trouble + LONGEST_CODE).filter(|&one| one > trouble + HOLE)
    }

    /// Adds the row in which a walk stopped, finished from the row above, unless the data ends there.
    fn add_draft(&mut self, draft: &[u32], outcome: &Outcome) {
        let next = self.track.start(self.track.len());
        let rest = if outcome.stop == Stop::Cut { &[] } else { next.reference };
        let row = finish_row(draft, outcome.x, rest, self.walker.stream.width());
        let health = if outcome.x > 0 { Health::Repaired } else { Health::Lost };
        self.track.push(&row, outcome.bit, next.number + 1, health);
    }

    /// Makes sure of a model that knows the page around `trouble`, with the help of the rows that `lead` gives.
    fn learn(&mut self, trouble: usize, lead: Option<Candidate>) {
        if self.pricer.as_ref().is_some_and(|pricer| pricer.is_fresh_at(trouble))
            || !self.walker.budget.affords(Model::STEPS)
        {
            return;
        }
        let correction = lead.map_or(Correction::NONE, |lead| lead.correction);
        let ahead = lead.map(|lead| self.track.start(lead.row));
        correction.toggle(&mut self.walker);
        self.pricer = Some(Pricer::learn(&mut self.walker, &self.track, ahead, self.earlier));
        correction.toggle(&mut self.walker);
    }

    /// Gets past the code at bit `trouble` without losing rows, if that can be done.
    fn mend(&mut self, trouble: usize) -> bool {
        if !self.walker.budget.affords(1) {
            return false;
        }
        let ranked = self.find_corrections(trouble);
        let best = ranked.first().copied();
        if let Some(best) = best.filter(is_certain) {
            self.apply(best, trouble);
            return true;
        }
        for &first in ranked.iter().take(FIRST_OF_PAIR) {
            if self.apply_with_second(first, trouble) {
                return true;
            }
        }
        let best_score = best.map_or(0, |best| best.outcome.score);
        self.learn(trouble, None);
        let burst = self.pricer.as_mut().and_then(|pricer| {
            burst::search(
                &self.track,
                trouble,
                &mut Improver::new(&self.track, &mut self.walker, pricer, &mut self.random),
            )
        });
        match (burst, best) {
            (Some(burst), _)
                if burst.outcome.bit > trouble && burst.outcome.score >= CONFIRMED.max(best_score + STRAY_PENALTY) =>
            {
                self.splice(burst.guess, burst.origin, burst.outcome)
            }
            (_, Some(best)) if best_score >= PROMISING => self.apply(best, trouble),
            _ => return false,
        }
        true
    }

    /// The likeliest corrections for the code at bit `trouble`, carrying on among them.
    fn find_corrections(&mut self, trouble: usize) -> Vec<Candidate> {
        let search = CorrectionSearch { track: &self.track, trouble };
        let mut found = vec![search.carry_on(&mut self.walker)];
        found.extend(search.try_each(&mut self.walker, Unit::Bit, 0..BIT_REACH));
        // On a page with many wrong bits, bytes would take the work that the later bits need.
        if self.corrected.len() < MANY_BITS || !found.iter().any(is_certain) {
            found.extend(search.try_each(&mut self.walker, Unit::Byte, 0..BYTE_REACH));
        }
        if !found.iter().any(is_certain) {
            found.extend(search.try_each(&mut self.walker, Unit::Byte, BYTE_REACH..FAR_BYTE_REACH));
        }
        found.retain(|candidate| candidate.outcome.score > 0);
        self.rank(trouble, found)
    }

    fn rank(&mut self, trouble: usize, mut found: Vec<Candidate>) -> Vec<Candidate> {
        found.sort_by_key(|candidate| Reverse(candidate.outcome.score));
        self.learn(trouble, found.first().copied());
        match &mut self.pricer {
            Some(pricer) => CorrectionSearch { track: &self.track, trouble }.rank(&mut self.walker, pricer, found),
            None => found,
        }
    }

    fn apply(&mut self, candidate: Candidate, trouble: usize) {
        candidate.correction.toggle(&mut self.walker);
        self.corrected.extend(candidate.correction.bits());
        self.track.truncate(candidate.row);
        if candidate.outcome.strays == 0 {
            return;
        }
        self.track.forgiven = candidate.outcome.sound_from;
        if candidate.outcome.strays > 1 {
            // Codes that were misread for a while may have made too many rows, or too few.
            let first = self.track.len();
            self.add_rows_up_to(None, candidate.outcome.sound_from);
            self.add_gap(first, candidate.outcome.sound_from - trouble, false);
        }
    }

    /// Applies `first` if another wrong bit explains why it gets only a little way.
    fn apply_with_second(&mut self, first: Candidate, trouble: usize) -> bool {
        if first.correction.wrong_bits() != 1
            || first.outcome.bit <= trouble
            || is_certain(&first)
            || !self.walker.budget.affords(1)
        {
            return false;
        }
        self.reread(first);
        let second = first.outcome.bit;
        let search = CorrectionSearch { track: &self.track, trouble: second };
        let found = search.try_each(&mut self.walker, Unit::Bit, 0..second - trouble + PAIR_REACH);
        let is_pair = found.iter().any(is_certain);
        if is_pair {
            self.corrected.extend(first.correction.bits());
            self.track.truncate(first.row);
        } else {
            self.reread(first);
        }
        is_pair
    }

    /// Applies a correction or takes it back, and reads up to the trouble that follows.
    fn reread(&mut self, candidate: Candidate) {
        candidate.correction.toggle(&mut self.walker);
        self.track.truncate(candidate.row);
        self.track.advance(&mut self.walker);
    }

    fn splice(&mut self, guess: Guess, Cut { entry, rows }: Cut, outcome: Outcome) {
        self.track.truncate(entry.row);
        for back in (0..rows).rev() {
            self.track.push(&guess.row, entry.bit, guess.number - back, Health::Repaired);
        }
        self.add_rows_up_to(Some(&guess), outcome.sound_from);
        self.add_gap(entry.row, outcome.sound_from.max(guess.bit) - entry.bit, false);
    }

    /// Goes on after the bits from `trouble` on are given up. The error is the end of the page, if it is all lost.
    fn restart(&mut self, trouble: usize, from: usize) -> Result<(), PageEnd> {
        let end = self.end_after(trouble);
        self.learn(trouble, None);
        let search = RestartSearch::new(&self.track, self.flawed_from.unwrap_or(self.track.len()), &mut self.walker);
        let needs_bottom = self.gaps.iter().any(|gap| gap.is_lost);
        let blank = search.below_blank(from..end.bit, needs_bottom, &mut self.walker);
        let bits = from..blank.as_ref().map_or(end.bit, |blank| blank.guess.bit);
        let guessed = self.pricer.as_mut().and_then(|pricer| {
            search
                .below_guess(bits.clone(), &mut Improver::new(&self.track, &mut self.walker, pricer, &mut self.random))
        });
        let Restart { guess, outcome, is_flawed } = guessed.or(blank).ok_or(end)?;

        let lost_at = self.track.len();
        self.add_gap(lost_at - 1, guess.bit - trouble, true);
        self.flawed_from = is_flawed.then_some(lost_at);
        self.add_rows_up_to(Some(&guess), outcome.sound_from);
        self.track.floor = self.track.len();
        Ok(())
    }

    /// The end of the page. Looking for it anew at each trouble would take quadratic time.
    fn end_after(&mut self, trouble: usize) -> PageEnd {
        let known = self.end.filter(|end| trouble + LONGEST_END_MARK <= end.bit);
        *self.end.insert(known.unwrap_or_else(|| self.walker.stream.end_after(trouble)))
    }

    /// Adds the rows from a guess or from the track's end, through the one that holds bit `last`, as repaired.
    fn add_rows_up_to(&mut self, guess: Option<&Guess>, last: usize) {
        let next = self.track.start(self.track.len());
        let plain = Guess {
            row: next.reference.to_vec(),
            head: 0,
            free: 0..0,
            bit: next.bit(),
            number: next.number,
            two_dimensional: None,
        };
        let guess = guess.unwrap_or(&plain);
        let mut doubted = guess.row[guess.free.clone()].to_vec();
        let is_guessed = guess.two_dimensional.is_some() || !doubted.is_empty();
        let (track, mut rows) = (&mut self.track, 0);
        let rules = Rules { strays_from: last, ..Rules::lenient(track.height) };
        self.walker.walk(guess.start(), &rules, |row| {
            doubted = row.changes.iter().copied().filter(|&x| goes_on(x, &doubted)).collect();
            let is_doubted = row.end <= last || rows == 0 && is_guessed || !doubted.is_empty() && rows < MOST_DOUBTED;
            track.add(&row);
            if is_doubted {
                track.mark(track.len() - 1, Health::Repaired);
            }
            rows += 1;
            is_doubted
        });
        self.track.forgiven = last;
    }

    /// Notes that the track's rows from `first` on may be too many or too few, and that none of them is read again.
    fn add_gap(&mut self, first: usize, bits: usize, is_lost: bool) {
        let guessed = first..self.track.len();
        self.track.height = Height::AtMost(self.track.height.limit().saturating_add(guessed.len() as u32));
        self.track.floor = self.track.len();
        self.gaps.push(Gap { guessed, bits, is_lost });
    }
}

/// Whether a correction leaves no reason to look for a larger repair.
fn is_certain(candidate: &Candidate) -> bool {
    let Outcome { score, strays, .. } = candidate.outcome;
    match candidate.correction.wrong_bits() {
        0 => score >= CONFIRMED && strays == 1,
        1 => score >= CONFIRMED,
        _ => score >= correction::HORIZON,
    }
}

/// Whether the change at `x` goes on with one of the `edges` above it.
fn goes_on(x: u32, edges: &[u32]) -> bool {
    edges.get(edges.partition_point(|&edge| edge + EDGE_REACH < x)).is_some_and(|&edge| edge <= x + EDGE_REACH)
}
