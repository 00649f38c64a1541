//! The bits under repair, and how their encoder wrote rows.

use super::codes::{CodeReader, RowContext, Stray};
use crate::ccitt::bits::{EOL_ZEROS, after_last_one, next_eol, window};
use crate::ccitt::decode::cursor::Cursor;
use crate::ccitt::decode::framing::{Framing, Next};
use crate::ccitt::repair::rows::PageEnd;
use crate::ccitt::{Coding, Params};

/// Zero bytes after the last 1 that may still belong to a code, or to padding.
const LAST_ZEROS: usize = 4;
/// The most bits that RTC takes, with fill that makes each EOL end a byte.
pub(super) const LONGEST_END_MARK: usize = 128;

/// What stands where a row may start.
pub(super) enum Lead {
    Row { reader: CodeReader, is_stray: bool },
    End(PageEnd),
}

pub(super) struct Stream {
    /// A copy in which bits can be changed.
    pub(super) data: Vec<u8>,
    pub(super) params: Params,
    pub(super) framing: Framing,
    /// Strays that this encoder writes all the time, and that say nothing about damage.
    pub(super) habits: Vec<Stray>,
    /// The encoder counted runs of 0 among the changes of its reference row. By the standard only pixels count.
    pub(super) keeps_empty_runs: bool,
    /// The bit after the last 1.
    last_one: usize,
}

impl Stream {
    pub(super) fn new(cursor: &Cursor, data: &[u8]) -> Self {
        let last_one = after_last_one(data);
        Self {
            data: data[..data.len().min(last_one / 8 + LAST_ZEROS)].to_vec(),
            params: cursor.params,
            framing: cursor.framing,
            habits: Vec::new(),
            keeps_empty_runs: true,
            last_one,
        }
    }

    pub(super) fn bits(&self) -> usize {
        self.data.len() * 8
    }

    pub(super) fn width(&self) -> u32 {
        self.params.columns
    }

    pub(super) fn context<'a>(&'a self, reference: &'a [u32]) -> RowContext<'a> {
        RowContext { data: &self.data, reference, width: self.width() as i32 }
    }

    /// Whether a code that fails at `bit` does so for lack of data.
    pub(super) fn is_cut_at(&self, bit: usize) -> bool {
        bit + EOL_ZEROS >= self.last_one
    }

    /// The rows from one MH row to the next, where only counting tells which they are.
    pub(super) fn period(&self) -> u32 {
        if self.params.coding() == Coding::Mr && !self.framing.tags { self.params.k as u32 } else { 1 }
    }

    /// The coding of the row with this number, unless a tag bit tells it.
    pub(super) fn is_two_dimensional(&self, number: u32) -> bool {
        self.params.coding() == Coding::Mmr || !number.is_multiple_of(self.period())
    }

    /// Passes over what stands between `bit` and the first code of the row with this number.
    #[inline(always)]
    pub(super) fn lead(&self, bit: usize, number: u32) -> Lead {
        let coding = self.params.coding();
        let is_bare = self.framing.align == 1 && window(&self.data, bit) >> (64 - EOL_ZEROS) != 0;
        let (start, eols) = match if is_bare { Next::Row { start: bit, eols: 0 } } else { self.next(bit, number) } {
            Next::Row { start, eols } => (start, eols),
            Next::End { end, mark } => return Lead::End(PageEnd { bit: end, mark }),
        };
        let reader = if coding == Coding::Mr && (eols > 0 || self.framing.tags) {
            CodeReader::new(start + 1, window(&self.data, start) >> 63 == 0)
        } else {
            CodeReader::new(start, self.is_two_dimensional(number))
        };
        Lead::Row { reader, is_stray: number > 0 && (eols > 0) != self.framing.eols }
    }

    fn next(&self, bit: usize, number: u32) -> Next {
        let coding = self.params.coding();
        // Group 3 pages may start with any number of EOLs.
        let heeds_mark = (self.params.end_of_block || self.params.rows == 0) && (number > 0 || coding == Coding::Mmr);
        self.framing.next(&self.data, bit, coding, heeds_mark)
    }

    /// The first end mark from `bit` on, or else the end of the data.
    pub(super) fn end_after(&self, mut bit: usize) -> PageEnd {
        while let Some((_, end)) = next_eol(&self.data, bit) {
            // Only a tight mark counts: a hole of zeros reads as fill and an EOL.
            let start = end - EOL_ZEROS - 1;
            match self.framing.next(
                &self.data[..self.data.len().min((start + LONGEST_END_MARK) / 8)],
                start,
                self.params.coding(),
                true,
            ) {
                Next::End { end, mark: true } => return PageEnd { bit: end, mark: true },
                _ => bit = end,
            }
        }
        PageEnd { bit: self.bits(), mark: false }
    }
}
