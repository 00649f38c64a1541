//! Steps through a stream row by row, and stops at the first fault.

use std::mem;
use std::ops::Range;

use super::attempt::{Attempt, read_1d, read_2d};
use super::codes::{RowBuilder, read_run_code};
use super::framing::{Framing, Next};
use super::lanes::Lanes;
use super::modes;
use crate::ccitt::bits::{BitReader, EOL_ZEROS, WINDOW_BITS, next_one, window};
use crate::ccitt::row::Row;
use crate::ccitt::{Coding, Fault, Params};
use crate::cpu::Cpu;

/// A place between two rows of MSB-first data.
pub(in crate::ccitt) struct Cursor {
    cpu: Cpu,
    pub(in crate::ccitt) params: Params,
    pub(in crate::ccitt) framing: Framing,
    /// The bit after the last row.
    pub(in crate::ccitt) position: usize,
    /// The number of rows so far.
    pub(in crate::ccitt) rows: u32,
    /// The last row, which is the reference for the next.
    pub(in crate::ccitt) row: Box<Row>,
    /// The row being decoded. After a fault, as much of it as decoded.
    pub(in crate::ccitt) draft: Box<Row>,
    /// The bit and the pixel that the draft reached.
    pub(in crate::ccitt) reached: (usize, u32),
    /// The code words of the row last looked at, if any decoder would read them as we do.
    pub(in crate::ccitt) plain_codes: Option<Codes>,
    /// Whether a whole row used uncompressed mode, since the top of the page.
    pub(in crate::ccitt) met_uncompressed_mode: bool,
    /// Lanes that an earlier strip needed, and the bytes of all strips so far.
    pub(super) spare_lanes: Option<Lanes>,
    pub(super) bytes_seen: usize,
    /// The steps that trials have taken, and that no budget has been charged for yet.
    pub(in crate::ccitt) trial_steps: usize,
    /// The length and bits of a row that left the last row as it was.
    last_copy: Option<(usize, u64)>,
}

/// Where the code words of a row lie.
#[derive(Clone)]
#[cfg_attr(not(any(test, feature = "formats")), expect(dead_code))]
pub(in crate::ccitt) struct Codes {
    pub(in crate::ccitt) bits: Range<usize>,
    pub(in crate::ccitt) one_dimensional: bool,
}

/// What [`Cursor::look`] found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ccitt) enum Step {
    Row,
    End { end: usize, mark: bool },
}

impl Cursor {
    pub(in crate::ccitt) fn new(params: &Params) -> Self {
        let (row, draft) = (Row::new(params.columns).into(), Row::new(params.columns).into());
        let framing = Framing::candidates(params)[0];
        Self {
            cpu: Cpu::best(),
            params: *params,
            framing,
            position: 0,
            rows: 0,
            row,
            draft,
            reached: (0, 0),
            plain_codes: None,
            met_uncompressed_mode: false,
            spare_lanes: None,
            bytes_seen: 0,
            trial_steps: 0,
            last_copy: None,
        }
    }

    /// Goes back to the top of a page.
    pub(in crate::ccitt) fn rewind(&mut self) {
        (self.position, self.rows, self.last_copy) = (0, 0, None);
        self.met_uncompressed_mode = false;
        self.row.close(0);
    }

    /// Changes the width to one that is no greater than the first.
    pub(in crate::ccitt) fn narrow(&mut self, columns: u32) {
        (self.params.columns, self.row.width, self.draft.width) = (columns, columns, columns);
    }

    /// Decodes the next row into the draft, without moving.
    pub(in crate::ccitt) fn look(&mut self, data: &[u8]) -> Result<Step, Fault> {
        let Params { rows: height, end_of_block, .. } = self.params;
        let coding = self.params.coding();
        let full = height > 0 && self.rows == height;
        // Group 3 pages may start with any number of EOLs, such as a seventh from the page before.
        let marks = (end_of_block || height == 0) && (self.rows > 0 || coding == Coding::Mmr);
        let (start, eols) = match self.framing.next(data, self.position, coding, marks) {
            Next::End { end, mark } if mark || !full => return Ok(Step::End { end, mark }),
            Next::Row { start, eols } if !full => (start, eols),
            _ => return Ok(Step::End { end: self.position, mark: false }),
        };

        let (first_code, one_dimensional) = self.read_tag(data, start, eols);
        let attempt = if one_dimensional {
            read_1d(self.cpu, data, first_code, RowBuilder::new(&mut self.draft))
        } else {
            read_2d(self.cpu, data, first_code, &self.row, &mut self.draft)
        };
        let Attempt { mut result, end, len, a0, quirks } = attempt;
        self.plain_codes = attempt.is_plain().then_some(Codes { bits: first_code..end, one_dimensional });
        self.met_uncompressed_mode |= result.is_ok() && quirks.uncompressed_mode;
        let mut bits = BitReader::new(data, end);
        // Some machines leave out the run of 0 that should follow a last make-up code.
        if result == Err(Fault::TooShort) && a0 == self.params.columns && next_one(data, bits.position()).is_some() {
            result = Ok(());
        }
        // Anything may follow the last row of a page of known height.
        if result.is_ok() && self.framing.eols && self.rows + 1 != height {
            result = expect_eol(&mut bits, !len & 1);
        }
        self.reached = (bits.position(), a0);
        self.draft.close(len);

        match result {
            _ if self.reached.0 > data.len() * 8 => Err(Fault::Cut),
            // One wrong bit turns a blank MR row into a second EOL.
            Ok(()) if eols > 1 && coding == Coding::Mr && self.rows > 0 && marks => Err(Fault::TooShort),
            Ok(()) => Ok(Step::Row),
            Err(_) if next_one(data, self.reached.0 + EOL_ZEROS).is_none() => Err(Fault::Cut),
            Err(fault) => Err(fault),
        }
    }

    /// A quicker [`look`](Self::look) for a page that is not yet full. It finds only plain rows with no more than one
    /// EOL before them, which are nearly all. `lanes` may be given once a row has shown that an EOL comes next.
    #[inline(always)]
    pub(super) fn look_for_plain_row(&mut self, cpu: Cpu, data: &[u8], lanes: Option<&mut Lanes>) -> Option<()> {
        let coding = self.params.coding();
        let (first_code, one_dimensional) = if lanes.is_some() && coding == Coding::Mh {
            // The lanes know where the row starts.
            (self.position, true)
        } else {
            let next = self.framing.next(data, self.position, coding, true);
            let Next::Row { start, eols: eols @ ..=1 } = next else { return None };
            self.read_tag(data, start, eols)
        };
        let bits = if !one_dimensional {
            first_code..modes::read_plain(cpu, data, first_code, &self.row, &mut self.draft)?
        } else if let Some(lanes) = lanes {
            lanes.take(cpu, data, self.position, &mut self.draft)?
        } else {
            first_code..read_1d(cpu, data, first_code, RowBuilder::new(&mut self.draft)).close_plain(&mut self.draft)?
        };
        if bits.end > data.len() * 8 || self.framing.eols && window(data, bits.end) >> (64 - EOL_ZEROS) != 0 {
            return None;
        }
        self.reached = (bits.end, self.params.columns);
        self.plain_codes = Some(Codes { bits, one_dimensional });
        Some(())
    }

    /// Where the code words of the row at `start` begin, and whether it is one-dimensional (T.4, 4.2.2).
    #[inline(always)]
    fn read_tag(&self, data: &[u8], start: usize, eols: u32) -> (usize, bool) {
        match self.params.coding() {
            Coding::Mr if eols > 0 || self.framing.tags => (start + 1, window(data, start) >> 63 == 1),
            Coding::Mr => (start, self.rows.is_multiple_of(self.params.k as u32)),
            coding => (start, coding == Coding::Mh),
        }
    }

    /// Moves past the row that [`look`](Self::look) found.
    #[inline(always)]
    pub(in crate::ccitt) fn accept(&mut self) {
        mem::swap(&mut self.row, &mut self.draft);
        self.position = self.reached.0;
        self.rows += 1;
    }

    /// Moves past up to `most` rows that are copies of the last one, which began at `start`. Returns their number.
    ///
    /// If a row equals its reference row, the same bits again must give the same row again. Margins are like that.
    #[inline(always)]
    pub(in crate::ccitt) fn skip_copies(&mut self, data: &[u8], start: usize, most: u32) -> u32 {
        // Most rows are too long to be compared in one word.
        if (self.position - start > WINDOW_BITS) | (self.row.len != self.draft.len) {
            self.last_copy = None;
            return 0;
        }
        self.skip_short_copies(data, start, most)
    }

    fn skip_short_copies(&mut self, data: &[u8], start: usize, most: u32) -> u32 {
        let (len, eol) = (self.position - start, if self.framing.eols { EOL_ZEROS } else { 0 });
        let goes_by_k = self.params.k > 0 && !self.framing.tags;
        let is_repeatable =
            len + eol <= WINDOW_BITS && !goes_by_k && len & (self.framing.align - 1) == 0 && self.rows > 1;
        if !is_repeatable || !self.row.changes().iter().eq(self.draft.changes()) {
            self.last_copy = None;
            return 0;
        }
        let bits_at = |position, len: usize| window(data, position) >> (64 - len - eol);
        let copy = (len, bits_at(start, len));
        // In MR a copy comes in two codings.
        let other = self.last_copy.replace(copy).unwrap_or(copy);
        let mut copies = 0;
        while copies < most
            && let Some((len, _)) = [copy, other].into_iter().find(|&(len, bits)| bits_at(self.position, len) == bits)
            && self.position + len <= data.len() * 8
        {
            self.position += len;
            copies += 1;
        }
        self.rows += copies;
        copies
    }
}

/// Checks that an EOL comes next. Some machines send runs of 0 after a full row, starting with `colour`.
#[inline(always)]
fn expect_eol(bits: &mut BitReader, mut colour: usize) -> Result<(), Fault> {
    loop {
        bits.refill();
        if bits.peek(EOL_ZEROS as u32) == 0 {
            return Ok(());
        }
        let mut ahead = *bits;
        if read_run_code(&mut ahead, colour) != Some(0) {
            return Err(Fault::TooLong);
        }
        *bits = ahead;
        colour ^= 1;
    }
}
