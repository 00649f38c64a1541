//! Steps through a stream row by row, and stops at the first fault.

use std::mem;
use std::ops::Range;

use super::codes::{Pen, Quirks, read_run_code};
use super::framing::{Framing, Next};
use crate::ccitt::bits::{BitReader, EOL_ZEROS, next_one, window};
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
    /// The length and bits of a row that left the last row as it was.
    last_copy: Option<(usize, u64)>,
}

/// Where the code words of a row lie.
#[derive(Clone)]
#[cfg_attr(not(feature = "formats"), expect(dead_code))]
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
    #[inline]
    pub(in crate::ccitt) fn look(&mut self, data: &[u8]) -> Result<Step, Fault> {
        let Params { k, rows: height, end_of_block, .. } = self.params;
        let coding = self.params.coding();
        let full = height > 0 && self.rows == height;
        // Group 3 pages may start with any number of EOLs, such as a seventh from the page before.
        let marks = (end_of_block || height == 0) && (self.rows > 0 || coding == Coding::Mmr);
        let (start, eols) = match self.framing.next(data, self.position, coding, marks) {
            Next::End { end, mark } if mark || !full => return Ok(Step::End { end, mark }),
            Next::Row { start, eols } if !full => (start, eols),
            _ => return Ok(Step::End { end: self.position, mark: false }),
        };

        let mut bits = BitReader::new(data, start);
        let one_dimensional = match coding {
            Coding::Mr if eols > 0 || self.framing.tags => {
                let tag = bits.peek(1);
                bits.skip(1);
                tag == 1
            }
            Coding::Mr => self.rows.is_multiple_of(k as u32),
            _ => coding == Coding::Mh,
        };
        let first_code = bits.position();
        let (draft, reference) = (&mut *self.draft, &*self.row);
        // Each loop is compiled by itself, and works on its own copy of the reader, so that all of it stays in registers.
        let (mut result, mut bits, len, a0, quirks) = if one_dimensional {
            self.cpu.run(
                #[inline(always)]
                move |_| {
                    let (mut bits, mut pen) = (bits, Pen::new(draft));
                    (pen.read_1d(&mut bits), bits, pen.len, pen.a0, pen.quirks)
                },
            )
        } else {
            self.cpu.run(
                #[inline(always)]
                move |cpu| {
                    let (mut bits, mut pen) = (bits, Pen::new(draft));
                    (pen.read_2d(cpu, &mut bits, reference), bits, pen.len, pen.a0, pen.quirks)
                },
            )
        };
        let is_plain = result.is_ok() && quirks == Quirks::default();
        self.met_uncompressed_mode |= result.is_ok() && quirks.uncompressed_mode;
        self.plain_codes = is_plain.then(|| Codes { bits: first_code..bits.position(), one_dimensional });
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
        let (len, eol) = (self.position - start, if self.framing.eols { EOL_ZEROS } else { 0 });
        let goes_by_k = self.params.k > 0 && !self.framing.tags;
        let is_repeatable = len + eol <= 57 && !goes_by_k && len & (self.framing.align - 1) == 0 && self.rows > 1;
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
