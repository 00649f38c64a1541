//! Tries settings on data, to see how much of it they explain.

use super::cursor::{Cursor, Step};
use super::framing::{Framing, no_row_follows};
use crate::ccitt::bits::{TAGGED_EOL_LEN, next_eol};
use crate::ccitt::{Coding, Fault};

// What a trial costs. These were timed on the CCITT test pages, and checked on streams that were made to be slow.
const STEPS_PER_TRIAL: usize = 80;
const STEPS_PER_ROW: usize = 20;
const STEPS_PER_BIT: usize = 1;
/// The good bits after which an end mark with fill in it is believed.
const BITS_BEFORE_LOOSE_MARK: usize = 256;
/// With this many good rows to each bad one, a stream has EOLs and no other framing is tried.
const GOOD_ROWS_PER_BAD: u32 = 8;

/// How a cursor fared.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ccitt) struct Trial {
    pub(in crate::ccitt) good_rows: u32,
    pub(in crate::ccitt) bad_rows: u32,
    /// Bits of the good rows, with their EOLs.
    pub(in crate::ccitt) good_bits: usize,
    /// Good rows that differ from the row before. A repeated pattern can pass for many rows, but not for many of these.
    pub(in crate::ccitt) varied_rows: u32,
    /// An end mark came after the rows, and not just scattered 1 bits that count as one.
    pub(in crate::ccitt) end_mark: bool,
    /// The data ends inside a row, which is not counted as bad.
    pub(in crate::ccitt) cut: bool,
    /// EOLs stand before the rows. A stream without any can pass for one very long row, which does not count.
    pub(in crate::ccitt) eols: bool,
    /// The bit where the trial stopped.
    pub(in crate::ccitt) end: usize,
}

impl Trial {
    pub(in crate::ccitt) fn is_clean(&self) -> bool {
        self.good_rows > 0 && self.bad_rows == 0
    }

    fn steps(&self) -> usize {
        STEPS_PER_TRIAL + STEPS_PER_BIT * self.end + STEPS_PER_ROW * (self.good_rows + self.bad_rows) as usize
    }

    /// Whether the page decoded to its end.
    pub(in crate::ccitt) fn is_whole(&self) -> bool {
        self.is_clean() && !self.cut
    }
}

impl Cursor {
    /// Bytes that are enough to judge a framing by: some rows, even if each pixel is a change.
    pub(in crate::ccitt) fn sample_bytes(&self) -> usize {
        (4 * self.params.columns as usize).max(32 << 10)
    }

    /// Decodes from the top without keeping rows. After a bad row it goes on at the next EOL, where there are EOLs.
    pub(in crate::ccitt) fn trial(&mut self, data: &[u8]) -> Trial {
        self.rewind();
        let mut trial = Trial { eols: self.framing.eols && no_row_follows(data, 0, Coding::Mh), ..Trial::default() };
        loop {
            match self.look(data) {
                Ok(Step::Row) => {
                    trial.good_rows += 1;
                    trial.eols |= self.framing.eols && self.rows > 0;
                    trial.good_bits += self.reached.0 - self.position;
                    trial.varied_rows += u32::from(self.draft.changes() != self.row.changes());
                    self.accept();
                }
                Ok(Step::End { end, mark }) => {
                    let is_tight =
                        end - self.position < TAGGED_EOL_LEN * self.params.coding().eols_in_end_mark() as usize + 8;
                    return Trial {
                        end,
                        end_mark: mark && (is_tight || trial.good_bits >= BITS_BEFORE_LOOSE_MARK),
                        ..trial
                    };
                }
                Err(Fault::Cut) => return Trial { end: self.reached.0, cut: true, ..trial },
                Err(_) => {
                    trial.bad_rows += 1;
                    // The search starts a little early, since the fault may lie in the EOL's own zeros.
                    let from = self.reached.0.saturating_sub(8).max(self.position + 8);
                    let resumable = self.framing.eols && self.params.coding() != Coding::Mmr;
                    match resumable.then(|| next_eol(data, from)).flatten() {
                        Some((zeros, _)) => (self.position, self.rows) = (zeros, self.rows + 1),
                        None => return Trial { end: self.reached.0, ..trial },
                    }
                }
            }
        }
    }

    /// Picks the framing that fits the data best, and goes back to the top.
    pub(in crate::ccitt) fn choose_framing(&mut self, data: &[u8]) -> Trial {
        self.choose_among(&Framing::candidates(&self.params), data)
    }

    pub(in crate::ccitt) fn choose_among(&mut self, framings: &[Framing], data: &[u8]) -> Trial {
        let mut best: Option<(Framing, Trial)> = None;
        for &framing in framings {
            self.framing = framing;
            let trial = self.trial(data);
            self.trial_steps += trial.steps();
            let whole = trial.is_whole();
            // A framing that does not insist on EOLs gets one row further into any damage, which proves nothing.
            if whole || best.is_none_or(|(_, best)| trial.good_rows > best.good_rows + best.good_rows.min(1)) {
                best = Some((framing, trial));
            }
            // Where nearly every row has its EOL, the others are damaged, even if they could be read without.
            if whole || trial.eols && trial.good_rows >= GOOD_ROWS_PER_BAD * (trial.bad_rows + 1) {
                break;
            }
        }
        let (framing, trial) = best.unwrap_or((self.framing, Trial::default()));
        self.framing = framing;
        self.rewind();
        trial
    }
}
