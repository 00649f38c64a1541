//! Finds the width of a stream.

use std::collections::BTreeMap;
use std::mem;

use super::detection::Detection;
use super::proposal::{CHANCE, PAGE_ROWS, Proposal, SHORT_RTC, T4_WIDTHS, TELLING_ROWS, USUAL_WIDTH};
use crate::ccitt::bits::{BitReader, WINDOW_BITS, eols};
use crate::ccitt::budget::StepBudget;
use crate::ccitt::decode::codes::RowBuilder;
use crate::ccitt::decode::cursor::{Cursor, Step};
use crate::ccitt::decode::framing::{Framing, no_row_follows};
use crate::ccitt::decode::trial::Trial;
use crate::ccitt::row::Row;
use crate::ccitt::{Coding, Fault, MAX_SIDE, Params};

/// Stands for "wider than the page" in a stream without EOLs. A wider page needs its width given.
const ENDLESS: u32 = 1 << 17;
/// The widest page that is looked for one width after another.
const WIDEST_SEARCHED: u32 = 10_240;
/// The bits that the search may decode for each byte of data, the most bytes that count, and the bits that starting a
/// trial is worth. A fuzzer would spend nearly all its time on one width after another, so it tries only a few.
const EFFORT: usize = if cfg!(fuzzing) { 10 } else { 2000 };
const EFFORT_BYTES: usize = 8 << 10;
const EFFORT_PER_TRIAL: usize = 200;
/// What it costs to make room for two rows, and to take a vote.
const PIXELS_CLEARED_PER_STEP: usize = 4;
const VOTE_STEPS_PER_BYTE: usize = 4;
/// Bits that the noise after a fault may pass for at the luckiest of all widths.
const LUCK: usize = 4096;

/// With EOLs, the width is what most one-dimensional rows add up to.
pub(super) fn by_vote(data: &[u8], params: &Params, budget: &mut StepBudget) -> Option<u32> {
    let coding = params.coding();
    // A change takes a bit at least, and the last code may reach past the data.
    let mut row = Row::with_room(MAX_SIDE, data.len() * 8 + WINDOW_BITS);
    let mut votes: BTreeMap<u32, u32> = BTreeMap::new();
    budget.charge(VOTE_STEPS_PER_BYTE * data.len());
    let mut bare_eols = 0;
    let eol_ends = eols(data).map(|(_, end)| end);
    for start in std::iter::once(0).chain(eol_ends) {
        bare_eols = if no_row_follows(data, start, coding) { bare_eols + 1 } else { 0 };
        if bare_eols >= SHORT_RTC && !votes.is_empty() {
            break;
        }
        let mut bits = BitReader::new(data, if params.encoded_byte_align { start.next_multiple_of(8) } else { start });
        if coding == Coding::Mr {
            if bits.peek(1) == 0 {
                continue;
            }
            bits.skip(1);
        }
        let mut builder = RowBuilder::new(&mut row);
        if matches!(builder.read_1d(&mut bits), Ok(()) | Err(Fault::TooShort)) && builder.a0 > 0 {
            *votes.entry(builder.a0).or_default() += 1;
        }
    }
    votes.into_iter().max_by_key(|&(width, votes)| (votes, T4_WIDTHS.contains(&width))).map(|(width, _)| width)
}

/// A cursor, whose rows are paid for.
pub(super) fn new_cursor(params: &Params, budget: &mut StepBudget) -> Cursor {
    budget.charge(params.columns as usize / PIXELS_CLEARED_PER_STEP);
    Cursor::new(params)
}

/// Without EOLs, the width is the one at which the data decodes furthest.
pub(super) fn by_trial(data: &[u8], params: Params, known: Option<u32>, budget: &mut StepBudget) -> Proposal {
    let propose = |columns, trial: Trial, width_assumed, width_unknown| {
        let detection =
            Detection { params: Params { columns, ..params }, start: 0, width_assumed, has_end_mark: trial.end_mark };
        Proposal { detection, trial, width_unknown }
    };
    let mut framings = Framing::candidates(&params);
    framings.retain(|framing| framing.eols == params.end_of_line);
    let cursor = new_cursor(&Params { columns: known.unwrap_or(ENDLESS), ..params }, budget);
    let mut search = WidthSearch { data, framings, cursor, budget };
    if let Some(columns) = known {
        return propose(columns, search.try_width(columns), false, false);
    }

    let (endless, usual) = (search.try_width(ENDLESS), search.try_width(USUAL_WIDTH));
    let is_proven = usual.varied_rows >= PAGE_ROWS && endless.good_bits + LUCK < usual.good_bits;
    let is_settled = usual.is_whole() || endless.is_whole() || is_proven;
    let Best { columns, trial, has_rival } = if is_settled { Best::usual(usual) } else { search.try_others(usual) };

    if endless.is_whole() && !trial.is_whole() || endless.good_bits > trial.good_bits + luck(&usual).max(CHANCE) {
        return propose(ENDLESS, endless, true, true);
    }
    let worth = |trial: &Trial| (trial.is_whole(), trial.good_bits);
    let unproven = worth(&search.try_width(columns + 1)) >= worth(&trial);
    propose(columns, trial, unproven || has_rival, unproven && columns != USUAL_WIDTH)
}

/// The bits by which the luckiest of all widths may outbid the usual one, on the noise after a real fault.
fn luck(usual: &Trial) -> usize {
    (LUCK / CHANCE * usual.good_bits).min(LUCK)
}

/// The width that has fared best so far.
struct Best {
    columns: u32,
    trial: Trial,
    /// The whole stream decodes at some other width too.
    has_rival: bool,
}

impl Best {
    fn usual(trial: Trial) -> Self {
        Self { columns: USUAL_WIDTH, trial, has_rival: false }
    }

    fn compare(&mut self, columns: u32, trial: Trial, usual: &Trial) {
        let is_better = if self.trial.is_whole() {
            self.has_rival |= trial.is_whole() && columns != self.columns;
            // A narrower page fits a few rows by chance when it takes them for more.
            trial.is_whole() && trial.good_rows < self.trial.good_rows
        } else {
            let margin = match self.columns {
                USUAL_WIDTH if T4_WIDTHS.contains(&columns) => usual.good_bits.min(CHANCE),
                USUAL_WIDTH => luck(usual),
                _ => 0,
            };
            trial.is_whole() || trial.good_bits > self.trial.good_bits + margin
        };
        if is_better {
            (self.columns, self.trial) = (columns, trial);
        }
    }
}

/// Tries one coding at one width after another.
struct WidthSearch<'a> {
    data: &'a [u8],
    framings: Vec<Framing>,
    /// It has room for the widest that is tried.
    cursor: Cursor,
    budget: &'a mut StepBudget,
}

impl WidthSearch<'_> {
    fn try_width(&mut self, columns: u32) -> Trial {
        self.cursor.narrow(columns);
        let trial = self.cursor.choose_among(&self.framings, self.data);
        self.budget.charge(mem::take(&mut self.cursor.trial_steps));
        trial
    }

    /// The best of all widths, given how the usual one fared.
    fn try_others(&mut self, usual: Trial) -> Best {
        let is_mmr = self.cursor.params.coding() == Coding::Mmr;
        // In MMR a width may show only through the rows below, so in the end each is tried.
        let every = 1..=if is_mmr { WIDEST_SEARCHED } else { 0 };
        let mut effort = EFFORT * self.data.len().min(EFFORT_BYTES);
        let mut best = Best::usual(usual);
        self.cursor.narrow(ENDLESS);
        for columns in suspects(&mut self.cursor, &self.framings, self.data).into_iter().chain(T4_WIDTHS).chain(every) {
            if effort == 0 || !self.budget.affords(1) {
                break;
            }
            let trial = self.try_width(columns);
            best.compare(columns, trial, &usual);
            effort = effort.saturating_sub(self.framings.len() * (trial.end + EFFORT_PER_TRIAL));
            if best.trial.is_whole() && (!is_mmr || best.trial.varied_rows >= TELLING_ROWS) {
                break;
            }
        }
        best
    }
}

/// Widths at which a row could have ended, found by decoding as if rows were endless.
///
/// A run that is coded up to the right edge then shows as a change, to the right of all changes before it.
fn suspects(cursor: &mut Cursor, framings: &[Framing], data: &[u8]) -> Vec<u32> {
    let mut suspects = Vec::new();
    for &framing in framings {
        cursor.framing = framing;
        cursor.rewind();
        let mut rightmost = 0;
        loop {
            let step = cursor.look(data);
            // Changes near the endless edge were placed from that edge, and say nothing about the width.
            for &change in cursor.draft.changes().iter().filter(|&&change| change < ENDLESS / 2) {
                if change > rightmost {
                    suspects.push(change);
                    rightmost = change;
                }
            }
            if step != Ok(Step::Row) {
                break;
            }
            cursor.accept();
        }
    }
    suspects.sort_unstable();
    suspects.dedup();
    suspects
}
