//! Finds where one page of a stream ends and the next begins, without decoding either.

use super::detection::Detection;
use super::proposal::SHORT_RTC;
use crate::ccitt::Coding;
use crate::ccitt::bits::{EOL_LEN, TAGGED_EOL_LEN, eols, next_one, window};
use crate::ccitt::decode::framing::no_row_follows;

/// An EOL after a whole end mark is a spare one if it ends within this many bits, fill included.
const LONGEST_SPARE_EOL: usize = 32;

impl Detection {
    /// The bit after the end mark of the page that `data` starts with, and after any spare EOLs.
    ///
    /// In RTC, one damaged EOL is tolerated.
    pub(crate) fn page_end(&self, data: &[u8]) -> Option<usize> {
        let coding = self.params.coding();
        let data = &self.params.bit_order.to_msb_first(data)[..];
        let after_tag = |end: usize| end + usize::from(coding == Coding::Mr && next_one(data, end) == Some(end));
        let mut eols = eols(data).peekable();
        // The end of the last EOL. Group 3 pages may start with spare ones.
        let mut last = 0;
        while let Some((_, end)) = eols.next_if(|&(zeros, _)| coding != Coding::Mmr && zeros <= last + 1) {
            last = end;
        }

        // EOLs in a row so far, and whether one among them is damaged.
        let (mut count, mut is_damaged) = (0, false);
        while let Some((zeros, end)) = eols.next() {
            (count, is_damaged) = match count {
                // Without EOLs there is no fill either, so more zeros than EOFB has are a hole in the data.
                1.. if !self.params.end_of_line && coding == Coding::Mmr && end - last != EOL_LEN => (1, false),
                1.. if zeros <= after_tag(last) => (count + 1, is_damaged),
                1.. if !is_damaged && is_eol_with_flip(data, after_tag(last), end, coding) => (count + 2, true),
                _ => (1, false),
            };
            let is_whole = count >= coding.eols_in_end_mark();
            if count >= SHORT_RTC && self.params.end_of_line && !no_row_follows(data, end, coding) {
                // Unless padding follows a whole mark, this EOL stands before the next page's first row.
                let is_padded =
                    window(data, after_tag(end)).leading_zeros() as usize >= after_tag(end).wrapping_neg() % 8;
                return Some(after_tag(if is_whole && is_padded && end - last <= TAGGED_EOL_LEN { end } else { last }));
            }
            last = end;
            if is_whole {
                let is_spare = |last, (zeros, end)| {
                    zeros <= after_tag(last) && end - last < LONGEST_SPARE_EOL && no_row_follows(data, end, coding)
                };
                while let Some((_, end)) = eols.next_if(|&eol| is_spare(last, eol)) {
                    last = end;
                }
                return Some(after_tag(last));
            }
        }
        None
    }
}

/// Whether the bits from `start` to `end` are two EOLs of RTC, the first with one 0 turned to 1.
fn is_eol_with_flip(data: &[u8], start: usize, end: usize, coding: Coding) -> bool {
    let (len, pattern) = match coding {
        Coding::Mh => (2 * EOL_LEN, 1 << EOL_LEN | 1),
        Coding::Mr => (TAGGED_EOL_LEN + EOL_LEN, 0b11 << EOL_LEN | 1),
        Coding::Mmr => return false,
    };
    end - start == len && (window(data, start) >> (64 - len) ^ pattern).count_ones() == 1
}
