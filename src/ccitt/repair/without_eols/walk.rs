//! Decodes from any place for as long as the codes make sense.

use std::mem;

use super::codes::{CodeReader, Reading, Stray};
use super::score::{Height, Peak, Rules, RunningScore};
use super::stream::{Lead, Stream};
use crate::ccitt::budget::StepBudget;
use crate::ccitt::repair::rows::{PageEnd, drop_empty_runs};

// What a walk costs. These were timed on the CCITT test pages, and checked on streams that were made to be slow.
const COPIED_CHANGES_PER_STEP: usize = 4;
const STEPS_PER_WALK: usize = 40;
const STEPS_PER_ROW: usize = 14;
const STEPS_PER_CODE: usize = 6;
const STEPS_PER_BIT: usize = 1;
/// What a byte costs if each of its bits is a row.
pub(super) const MOST_STEPS_PER_BYTE: usize = 8 * (STEPS_PER_ROW + STEPS_PER_CODE + STEPS_PER_BIT);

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
    Within(&'a [u32], CodeReader),
}

impl Start<'_> {
    pub(super) fn bit(&self) -> usize {
        match self.entry {
            Entry::Before(bit) => bit,
            Entry::Within(_, reader) => reader.bit,
        }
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
    /// It got to the end of a row. A very wide one can give a high score without that.
    pub(super) has_row: bool,
    /// Its [`Peak`].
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

/// Walks through a stream, and pays for it.
pub(super) struct Walker {
    pub(super) stream: Stream,
    pub(super) budget: StepBudget,
    /// The row at which the last walk stopped, as far as it got.
    pub(super) row: Vec<u32>,
    above: Vec<u32>,
}

impl Walker {
    pub(super) fn new(stream: Stream, budget: StepBudget) -> Self {
        Self { stream, budget, row: Vec::new(), above: Vec::new() }
    }

    pub(super) fn score(&mut self, start: Start, rules: &Rules) -> Outcome {
        self.walk(start, rules, |_| true)
    }

    /// Shows each row to `goes_on`, and stops if that returns `false`.
    pub(super) fn walk(&mut self, start: Start, rules: &Rules, mut goes_on: impl FnMut(Finished) -> bool) -> Outcome {
        let Self { stream, row, above, .. } = self;
        let mut running = RunningScore::new(rules);
        let (mut number, mut entry) = (start.number, start.entry);
        let mut reader = CodeReader::new(start.bit(), true);
        let head = if let Entry::Within(changes, _) = start.entry { changes.len() } else { 0 };
        let mut codes = 0;
        let (stop, at) = 'rows: loop {
            row.clear();
            match entry {
                Entry::Within(changes, within) => {
                    row.extend(changes);
                    reader = within;
                }
                Entry::Before(bit) => {
                    let before = CodeReader::new(bit, true);
                    match stream.lead(bit, number) {
                        Lead::End(end) => break (Stop::End(end), before),
                        Lead::Row { reader: first, is_stray } => {
                            reader = first;
                            if number >= rules.height.limit() {
                                break (Stop::Full, before);
                            }
                            if is_stray && !stream.habits.contains(&Stray::Eol) && !running.bears(bit, false) {
                                break (Stop::Astray(Stray::Eol), before);
                            }
                        }
                    }
                }
            }

            let context = stream.context(if number == start.number { start.reference } else { above });
            let mut is_ambiguous = false;
            while reader.a0 < context.width {
                let before = reader;
                codes += 1;
                match reader.step(context, row) {
                    Reading::Sound => {}
                    Reading::Invalid if stream.is_cut_at(reader.bit) => break 'rows (Stop::Cut, before),
                    Reading::Invalid => break 'rows (Stop::Invalid, before),
                    Reading::Stray(stray) => {
                        is_ambiguous |= stray.is_ambiguous();
                        if !stream.habits.contains(&stray) && !running.bears(before.bit, stray.is_slight()) {
                            break 'rows (Stop::Astray(stray), before);
                        }
                    }
                }
                running.earn(before.bit..reader.bit);
            }
            if reader.bit > stream.bits() {
                break (Stop::Cut, reader);
            }

            while row.pop_if(|&mut last| last >= stream.width()).is_some() {}
            if is_ambiguous && !stream.keeps_empty_runs {
                drop_empty_runs(row);
            }
            if !goes_on(Finished { changes: row, number, end: reader.bit, is_ambiguous }) {
                break (Stop::Told, reader);
            }
            if running.is_at_horizon() {
                break (Stop::Horizon, reader);
            }
            mem::swap(row, above);
            (number, entry) = (number + 1, Entry::Before(reader.bit));
        };

        if let Stop::End(_) = stop {
            let is_short = matches!(rules.height, Height::Exactly(rows) if number < rows);
            if !is_short || running.bears(at.bit, false) {
                running.earn_all();
            }
        }
        // The fill before a row was looked through, even if the walk stopped there.
        let last_bit = match stop {
            Stop::End(end) => end.bit.max(reader.bit),
            _ => reader.bit,
        };
        self.budget.charge(
            STEPS_PER_WALK
                + (start.reference.len() + head) / COPIED_CHANGES_PER_STEP
                + STEPS_PER_ROW * (number - start.number) as usize
                + STEPS_PER_CODE * codes
                + STEPS_PER_BIT * (last_bit - start.bit()),
        );
        let Peak { score, strays, sound_from } = running.peak();
        let has_row = number > start.number || matches!(stop, Stop::Horizon | Stop::Told);
        Outcome { stop, has_row, bit: at.bit, x: at.a0.max(0) as u32, score, strays, sound_from }
    }
}
