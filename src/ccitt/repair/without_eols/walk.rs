//! Decodes from any place for as long as the codes make sense, and scores how much sense they made.
//!
//! Each bit that decodes is a point of evidence, and each stray code costs many. A lone 1, the code for "as above",
//! earns nothing, since it fits any reference row.

use std::mem;

use super::pen::{Pen, Reading, Stray};
use super::stream::{Lead, Stream};
use crate::ccitt::repair::budget::Budget;
use crate::ccitt::repair::rows::{PageEnd, drop_empty_runs};

/// What a stray code costs. Misread bits give one more often than this, so their score falls.
pub(super) const STRAY_PENALTY: i32 = 300;
/// A score that misread bits seldom reach.
pub(super) const CONFIRMED: i32 = 1500;

const STEPS_PER_WALK: usize = 40;
const STEPS_PER_ROW: usize = 10;
const STEPS_PER_BIT: usize = 3;

/// Where a walk starts.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    /// The number of the row, and the row above it.
    pub(super) number: u32,
    pub(super) reference: &'a [u32],
    pub(super) entry: Entry<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    /// At this bit, before the row and its padding.
    Before(usize),
    /// After these changes.
    Within(&'a [u32], Pen),
}

impl Start<'_> {
    pub(super) fn bit(&self) -> usize {
        match self.entry {
            Entry::Before(bit) => bit,
            Entry::Within(_, pen) => pen.bit,
        }
    }
}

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
}

impl Rules {
    /// Stops at the first stray.
    pub(super) fn strict(height: Height) -> Self {
        Self { height, evidence_from: 0, strays_from: 0, horizon: i32::MAX, patience: 0 }
    }

    /// Stops only where the data cannot be read.
    pub(super) fn lenient(height: Height) -> Self {
        Self { evidence_from: usize::MAX, strays_from: usize::MAX, ..Self::strict(height) }
    }
}

/// Why a walk stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Horizon,
    End(PageEnd),
    /// The page has all its rows, but the data goes on.
    Full,
    Cut,
    Invalid,
    /// At one stray too many.
    Astray(Stray),
    /// The caller had seen enough.
    Told,
}

/// How a walk fared.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    pub(super) stop: Stop,
    /// The first bit of the code at which it stopped, and the pixel before that code.
    pub(super) bit: usize,
    pub(super) x: u32,
    /// The best score on the way, the strays before that point, and the bit after the first of the last of them.
    pub(super) score: i32,
    pub(super) strays: u32,
    pub(super) sound_from: usize,
}

/// A row that a walk has finished.
pub(super) struct Finished<'a> {
    pub(super) changes: &'a [u32],
    pub(super) number: u32,
    /// The bit after it.
    pub(super) end: usize,
    /// It has a code that is open to more than one reading.
    pub(super) is_ambiguous: bool,
}

/// The running score of a walk.
#[derive(Default)]
struct Tally {
    evidence: i32,
    strays: u32,
    after_stray: usize,
    best: i32,
    strays_at_best: u32,
    after_stray_at_best: usize,
}

impl Tally {
    /// Notes the score so far, and returns it.
    fn settle(&mut self) -> i32 {
        let score = self.evidence.saturating_sub(STRAY_PENALTY.saturating_mul(self.strays as i32));
        if score > self.best {
            (self.best, self.strays_at_best, self.after_stray_at_best) = (score, self.strays, self.after_stray);
        }
        score
    }

    /// Counts a stray at `bit`, and tells whether the walk may go on.
    fn bears(&mut self, bit: usize, rules: &Rules) -> bool {
        if bit < rules.strays_from {
            return true;
        }
        let score = self.settle() - STRAY_PENALTY;
        (self.strays, self.after_stray) = (self.strays + 1, bit + 1);
        score >= self.best - rules.patience * STRAY_PENALTY
    }
}

/// Walks through a stream, and pays for it.
pub(super) struct Walker {
    pub(super) stream: Stream,
    pub(super) budget: Budget,
    /// The row at which the last walk stopped, as far as it got.
    pub(super) row: Vec<u32>,
    above: Vec<u32>,
}

impl Walker {
    pub(super) fn new(stream: Stream, budget: Budget) -> Self {
        Self { stream, budget, row: Vec::new(), above: Vec::new() }
    }

    pub(super) fn score(&mut self, start: Start, rules: &Rules) -> Outcome {
        self.walk(start, rules, |_| true)
    }

    /// Shows each row to `goes_on`, and stops if that returns `false`.
    pub(super) fn walk(&mut self, start: Start, rules: &Rules, mut goes_on: impl FnMut(Finished) -> bool) -> Outcome {
        let Self { stream, row, above, .. } = self;
        let mut tally = Tally::default();
        let (mut number, mut entry) = (start.number, start.entry);
        let mut pen = Pen::new(start.bit(), true);
        let (stop, at) = 'rows: loop {
            row.clear();
            match entry {
                Entry::Within(changes, within) => {
                    row.extend(changes);
                    pen = within;
                }
                Entry::Before(bit) => {
                    let before = Pen::new(bit, true);
                    match stream.lead(bit, number) {
                        Lead::End(end) => break (Stop::End(end), before),
                        Lead::Row { .. } if number >= rules.height.limit() => break (Stop::Full, before),
                        Lead::Row { pen: first, is_stray } => {
                            pen = first;
                            if is_stray && !stream.habits.contains(&Stray::Eol) && !tally.bears(bit, rules) {
                                break (Stop::Astray(Stray::Eol), before);
                            }
                        }
                    }
                }
            }

            let sheet = stream.sheet(if number == start.number { start.reference } else { above });
            let mut is_ambiguous = false;
            while pen.a0 < sheet.width {
                let before = pen;
                match pen.step(sheet, row) {
                    Reading::Sound => {}
                    Reading::Invalid if stream.is_cut_at(pen.bit) => break 'rows (Stop::Cut, before),
                    Reading::Invalid => break 'rows (Stop::Invalid, before),
                    Reading::Stray(stray) => {
                        is_ambiguous |= stray.is_ambiguous();
                        if !stream.habits.contains(&stray) && !tally.bears(before.bit, rules) {
                            break 'rows (Stop::Astray(stray), before);
                        }
                    }
                }
                let len = pen.bit - before.bit;
                let counts = (len > 1) & (before.bit >= rules.evidence_from);
                tally.evidence = tally.evidence.wrapping_add(len as i32 * i32::from(counts));
            }
            if pen.bit > stream.bits() {
                break (Stop::Cut, pen);
            }

            while row.pop_if(|&mut last| last >= stream.width()).is_some() {}
            if is_ambiguous && !stream.keeps_empty_runs {
                drop_empty_runs(row);
            }
            if !goes_on(Finished { changes: row, number, end: pen.bit, is_ambiguous }) {
                break (Stop::Told, pen);
            }
            if tally.evidence >= rules.horizon {
                break (Stop::Horizon, pen);
            }
            mem::swap(row, above);
            (number, entry) = (number + 1, Entry::Before(pen.bit));
        };

        if let Stop::End(_) = stop {
            let is_short = matches!(rules.height, Height::Exactly(rows) if number < rows);
            if !is_short || tally.bears(at.bit, rules) {
                tally.evidence = rules.horizon;
            }
        }
        tally.evidence = tally.evidence.min(rules.horizon);
        if !matches!(stop, Stop::Astray(_)) {
            tally.settle();
        }
        let (bits, rows) = (pen.bit - start.bit(), (number - start.number) as usize);
        self.budget.charge(STEPS_PER_WALK + start.reference.len() / 4 + STEPS_PER_BIT * bits + STEPS_PER_ROW * rows);
        let Tally { best: score, strays_at_best: strays, after_stray_at_best: sound_from, .. } = tally;
        Outcome { stop, bit: at.bit, x: at.a0.max(0) as u32, score, strays, sound_from }
    }
}
